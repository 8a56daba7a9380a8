"""Files from VTK's and meshio's writers, for vtu.c."""
import base64
import itertools
import re
import struct
import zlib

import numpy as np
from vtkmodules import vtkCommonDataModel as model
from vtkmodules import vtkIOLegacy as legacy
from vtkmodules import vtkIOXML as xml
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkIdList, vtkPoints

CUBE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0],
                 [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]])
KINDS = "i1 u1 i2 u2 i4 u4 i8 u8 f4 f8".split()


def add(data, name, values):
    array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
    array.SetName(name)
    data.AddArray(array)
    return array


def with_points(grid, positions):
    points = vtkPoints()
    points.SetData(numpy_to_vtk(np.array(positions, float), deep=True))
    grid.SetPoints(points)
    return grid


def grid_of(positions, cells):
    grid = with_points(model.vtkUnstructuredGrid(), positions)
    for kind, points in cells:
        ids = vtkIdList()
        for point in points:
            ids.InsertNextId(int(point))
        grid.InsertNextCell(kind, ids)
    return grid


def add_data(grid):
    """On points, u is x + 10 y + 100 z. On cells, `material` is the least x of each."""
    x = np.array([grid.GetPoint(i) for i in range(grid.GetNumberOfPoints())])
    add(grid.GetPointData(), "u", x @ [1.0, 10, 100])
    least = [grid.GetCell(i).GetBounds()[0] for i in range(grid.GetNumberOfCells())]
    add(grid.GetCellData(), "material", np.array(least, "i4"))
    return grid


def bar(first, last):
    """Unit cubes from x = first to last."""
    points = [[x, y, z] for x in range(first, last + 1) for y in (0, 1) for z in (0, 1)]
    return add_data(grid_of(points, [(12, 4 * i + CUBE @ [4, 2, 1]) for i in range(last - first)]))


def save(name, grid, *settings):
    writer = (xml.vtkXMLUnstructuredGridWriter if name.endswith("vtu") else
              legacy.vtkDataSetWriter)()
    writer.SetFileName(name)
    writer.SetInputData(grid)
    for setting in settings:
        method, *arguments = setting.split()
        getattr(writer, method)(*map(int, arguments))
    assert writer.Write()


def read(name):
    with open(name, encoding="latin-1", newline="") as file:
        return file.read()


def write(name, text, encoding="latin-1"):
    with open(name, "w", encoding=encoding, newline="") as file:
        file.write(text)


def write_encodings():
    grid = bar(0, 7)
    for kind in KINDS:
        add(grid.GetCellData(), kind, np.full((7, 2), [100, 3 if "u" in kind else -3], kind))
    modes = ["SetDataModeToBinary"], ["EncodeAppendedDataOn"], ["EncodeAppendedDataOff"]
    for i, (mode, compressor, bits, order) in enumerate(itertools.product(
            modes, ("None", "ZLib", "LZMA", "LZ4"), (32, 64), ("Little", "Big"))):
        save(f"{compressor}-{i}.vtu", grid, *mode, "SetCompressorTypeTo" + compressor,
             f"SetHeaderTypeToUInt{bits}", f"SetByteOrderTo{order}Endian", "SetBlockSize 104")
    save("None-ascii.vtu", grid, "SetDataModeToAscii")
    text = read("None-ascii.vtu").replace("<Piece", "<!-- é --><Piece")
    write("None-windows.vtu", "\r\n" + text.replace("\n", "\r\n").replace("  ", "\t").rstrip())
    write("None-wide.vtu", text.replace("\n", "\r\n"), "utf-16")
    write("None-marked.vtu", text, "utf-8-sig")
    write("None-wrapped.vtu", re.sub(r"([\w+/]{37})", "\\1\n", read("None-0.vtu")))


def write_with_meshio():
    import meshio
    points = np.array([[x, y, z] for x in range(8) for y in (0, 1) for z in (0, 1)], "f4")
    cells = 4 * np.arange(7)[:, None] + CUBE @ [4, 2, 1]
    mesh = meshio.Mesh(points, [("hexahedron", cells)], {"u": points @ [1, 10, 100]},
                       {"material": [np.arange(7)]})
    for compression in None, "zlib", "lzma":
        mesh.write(f"meshio-{compression}.vtu", compression=compression)


def write_cells():
    """Each cell has its points at VTK's own parametric coordinates."""
    names = """Vertex Line Triangle Pixel Quad Tetra Voxel Hexahedron Wedge QuadraticEdge
        QuadraticTriangle QuadraticQuad QuadraticTetra QuadraticHexahedron QuadraticWedge
        BiQuadraticQuad TriQuadraticHexahedron BiQuadraticQuadraticWedge
        BiQuadraticQuadraticHexahedron BiQuadraticTriangle CubicLine"""
    cells = [getattr(model, "vtk" + name)() for name in names.split()]
    for n in range(1, 6):
        m = n + 1
        sizes = dict(Curve=m, Triangle=m * (m + 1) // 2, Quadrilateral=m * m, Hexahedron=m ** 3,
                     Tetra=m * (m + 1) * (m + 2) // 6, Wedge=m * m * (m + 1) // 2)
        for shape, size in sizes.items():
            cell = getattr(model, "vtkLagrange" + shape)()
            cell.GetPointIds().SetNumberOfIds(size)
            cell.GetPoints().SetNumberOfPoints(size)
            if hasattr(cell, "SetUniformOrderFromNumPoints"):
                cell.SetUniformOrderFromNumPoints(size)
            cell.Initialize()
            cells.append(cell)
    points, rows = [], []
    for cell in cells:
        count = cell.GetNumberOfPoints()
        rows.append((cell.GetCellType(), len(points) + np.arange(count)))
        points += list(np.reshape(cell.GetParametricCoords(), (count, 3)))
    grid = grid_of(points, rows)
    save("cells.vtu", grid, "SetDataModeToAscii")
    save("cells.vtk", grid)
    write("mislabelled.vtu", re.sub(r'version="2\.\d"', 'version="1.0"', read("cells.vtu")))
    # VTK takes that for an old file and exchanges the edges, which gives an old file's order.
    reader = xml.vtkXMLUnstructuredGridReader()
    reader.SetFileName("mislabelled.vtu")
    reader.Update()
    save("old.vtu", reader.GetOutput(), "SetDataModeToAscii")
    write("old.vtu", re.sub(r'version="2\.\d"', 'version="1.0"', read("old.vtu")))
    assert read("old.vtu") != read("mislabelled.vtu")
    uneven = grid_of(np.zeros((16, 3)), [(70, range(16))])
    degrees = add(uneven.GetCellData(), "HigherOrderDegrees", np.array([[1, 7, 0]]))
    save("uneven.vtk", uneven)  # The legacy writer leaves the array out once it has its role.
    uneven.GetCellData().SetHigherOrderDegrees(degrees)
    save("uneven.vtu", uneven)
    wedge = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1]]
    save("wedges.vtu", grid_of(wedge + [[x + 2, y, z] for x, y, z in wedge],
                               [(13, range(6)), (13, [6, 8, 7, 9, 11, 10])]))
    for name in "inverted.vtk", "inverted.vtu":
        save(name, grid_of(wedge + [[0, 0, 2]], [(13, [0, 2, 1, 3, 5, 4]), (10, [3, 5, 4, 6])]))


def data_array(name, values):
    return f'<DataArray type="Int64" Name="{name}">{" ".join(map(str, values))}</DataArray>'


def write_polyhedra():
    """The bar, with every cube but the second as a polyhedron."""
    sides = np.array([[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6],
                      [3, 0, 4, 7]])
    cubes = [4 * i + CUBE @ [4, 2, 1] for i in range(7)]
    points = [[x, y, z] for x in range(8) for y in (0, 1) for z in (0, 1)]

    def polyhedron(faces):
        return 42, [len(faces)] + [p for face in faces for p in (len(face), *face)]

    cells = [(12, c) if i == 1 else polyhedron(c[sides]) for i, c in enumerate(cubes)]
    grid = add_data(grid_of(points, cells))
    save("faces.vtu", grid, "SetDataModeToAscii")
    save("faces.vtk", grid)
    faces = np.concatenate([c[sides] for c in reversed(cubes)])
    numbers = [6 * (6 - i) + k for i in range(7) for k in range(6) if i != 1]
    arrays = (data_array("face_connectivity", faces.flat) +
              data_array("face_offsets", range(4, 4 * 43, 4)) +
              data_array("polyhedron_to_faces", numbers) +
              data_array("polyhedron_offsets", [6, *range(6, 37, 6)]))
    write("numbered.vtu", re.sub(r'<DataArray[^>]*"faces".*</Cells>', arrays + "</Cells>",
                                 read("faces.vtu"), flags=re.S))
    for i in 2, 6:
        cells[i] = polyhedron([*cubes[i][sides[1:]], cubes[i][[0, 3, 2]], cubes[i][[0, 2, 1]]])
    save("true.vtu", grid_of(points, cells))
    save("true.vtk", grid_of(points, cells))
    save("pentagon.vtu", grid_of(points, [(7, range(5))]))


def write_index(name, grids):
    for k, grid in enumerate(grids):
        save(f"{name}_{k}.vtu", grid, "SetCompressorTypeToNone", "SetDataModeToBinary")
    write(name + ".pvtu", '<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>'
          '<PPointData><PDataArray type="Float64" Name="u"/></PPointData>'
          '<PCellData><PDataArray type="Int32" Name="material"/></PCellData>' +
          "".join(f'<Piece Source="{name}_{k}.vtu"/>' for k in range(len(grids))) +
          "</PUnstructuredGrid></VTKFile>")


def write_pieces():
    write_index("plain", [bar(0, 1), model.vtkUnstructuredGrid(), bar(1, 3), bar(3, 4), bar(4, 7)])
    pieces = [re.search("<Piece.*</Piece>", read(f"plain_{k}.vtu"), re.S)[0] for k in (0, 2, 3, 4)]
    write("several.vtu", read("plain_0.vtu").replace(pieces[0], "".join(pieces)))
    grids = [bar(0, 4), bar(2, 7)]
    for grid, flags in zip(grids, ([0, 0, 0, 1], [1, 0, 0, 0, 0])):
        add(grid.GetCellData(), "vtkGhostType", np.array(flags, "u1"))
    write_index("ghosts", grids)
    for name, first_id in ("ids", 112), ("crack", 200), ("clash", 108):
        grids = [bar(0, 3), bar(3, 7)]
        grids[1].GetPoints().SetPoint(0, 3 + 1e-9, 0, 0)
        for grid, first in zip(grids, (100, first_id)):
            ids = first + np.arange(grid.GetNumberOfPoints())
            grid.GetPointData().SetGlobalIds(add(grid.GetPointData(), "numbers", ids))
        write_index(name, grids)
    apart = grid_of(np.concatenate([CUBE, CUBE + [1, 0, 0]]), [(12, range(8)), (12, range(8, 16))])
    write_index("apart", [add_data(apart), bar(2, 7)])


def write_grids():
    image = model.vtkImageData()
    image.SetExtent(2, 9, 0, 1, 0, 1)
    image.SetOrigin(-2, 0, 0)
    rectilinear = model.vtkRectilinearGrid()
    rectilinear.SetDimensions(8, 2, 2)
    for axis, size in zip("XYZ", (8, 2, 2)):
        getattr(rectilinear, f"Set{axis}Coordinates")(numpy_to_vtk(np.arange(size, dtype="f4"), 1))
    curved = with_points(model.vtkStructuredGrid(),
                         [[x, y, z] for x in range(8) for y in (0, 1) for z in (0, 1)])
    curved.SetDimensions(2, 2, 8)
    for k, grid in enumerate((image, rectilinear, curved)):
        save(f"grid-{k}-text.vtk", add_data(grid))
        save(f"grid-{k}-binary.vtk", grid, "SetFileTypeToBinary")


def write_damaged():
    def with_points_stored(name, *header):
        packed = zlib.compress(bytes(96))
        words = struct.pack("<4Q", *header, len(packed))
        write(name, '<VTKFile header_type="UInt64" compressor="vtkZLibDataCompressor">'
              '<UnstructuredGrid><Piece NumberOfPoints="8" NumberOfCells="0"><Points>'
              '<DataArray type="Float64" NumberOfComponents="3" format="binary">' +
              (base64.b64encode(words) + base64.b64encode(packed)).decode() +
              "</DataArray></Points></Piece></UnstructuredGrid></VTKFile>")

    with_points_stored("bomb.vtu", 1, 1 << 40, 0)
    with_points_stored("blocks.vtu", 1 << 40, 192, 0)
    with_points_stored("short.vtu", 1, 192, 0)
    write("cut.vtu", read("None-32.vtu")[:-100])


def write_all():
    for step in (write_encodings, write_with_meshio, write_cells, write_polyhedra, write_pieces,
                 write_grids, write_damaged):
        step()
