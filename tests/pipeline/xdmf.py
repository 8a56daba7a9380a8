"""XDMF files from meshio, DOLFINx and by hand, and what must become of them.

Most hold a box of 4 by 2 by 1 unit cubes. Its fields are functions of position.
"""
import gzip
import json
import pathlib

import h5py
import numpy as np

POINTS = np.array([[i, j, k] for k in range(2) for j in range(3) for i in range(5)], float)
HEXES = np.array([i + 5 * j + np.array([0, 1, 6, 5, 15, 16, 21, 20])
                  for j in range(2) for i in range(4)])
MIDDLES = POINTS[HEXES].mean(axis=1)
MATERIALS = np.where(MIDDLES[:, 0] < 1, 1, 2)
SIDES = np.vstack([HEXES[::4][:, [0, 3, 7, 4]], HEXES[:4][:, [0, 1, 5, 4]]])
SIDE_TAGS = np.array([5, 5, 6, 6, 6, 6])
CELL_GROUPS = [(3, 1, "", 2), (3, 2, "", 6)]
SIDE_GROUPS = [(2, 5, "", 2), (2, 6, "", 4)]


def linear(x):
    return x @ [1, 10, 100]


def item(values, **attributes):
    values = np.asarray(values)
    attributes = {"Dimensions": " ".join(map(str, values.shape)),
                  "NumberType": "Float" if values.dtype.kind == "f" else "Int", **attributes}
    text = attributes.pop("text", " ".join(map(str, values.ravel())))
    return tag("DataItem", f"\n{text}\n", **attributes)


def tag(name, *inside, **attributes):
    listed = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{name}{listed}>{''.join(inside)}</{name}>\n"


def topology(cells, kind="Hexahedron", **attributes):
    return tag("Topology", item(cells), TopologyType=kind, **attributes)


def geometry(points):
    return tag("Geometry", item(points))


def attribute(name, values, center="Node"):
    return tag("Attribute", item(values), Name=name, Center=center)


def fields(points=POINTS, middles=MIDDLES):
    return attribute("u", linear(points)) + attribute("c", linear(middles), "Cell")


def write(name, *grids, head=""):
    pathlib.Path(name).write_text(head + tag("Xdmf", tag("Domain", *grids), Version="3.0"), "utf-8")


BOX = topology(HEXES) + geometry(POINTS)


def write_with_meshio():
    import meshio
    data = {"point_data": {"u": linear(POINTS)},
            "cell_data": {"c": [linear(MIDDLES)], "f": [MATERIALS]}}
    for form in "HDF", "XML", "Binary":
        meshio.xdmf.write(f"{form}.xdmf", meshio.Mesh(POINTS, [("hexahedron", HEXES)], **data),
                          data_format=form)
    used, local = np.unique(-SIDES, return_inverse=True)
    for name, points, sides in (("single", POINTS.astype("f4") * np.float32(1 + 2e-7), SIDES),
                                ("pruned", POINTS[-used], local.reshape(-1, 4)),
                                ("moved", POINTS + 0.5, SIDES)):
        meshio.write(f"{name}.xdmf", meshio.Mesh(points, [("quad", sides)],
                                                 cell_data={"f": [SIDE_TAGS]}))
    wedges = np.vstack([HEXES[4:][:, [0, 1, 2, 4, 5, 6]], HEXES[4:][:, [0, 2, 3, 4, 6, 7]]])
    blocks = [("vertex", [[3]]), ("line", [[0, 1]]), ("quad", SIDES), ("hexahedron", HEXES[:4]),
              ("wedge", wedges)]
    physical = [[9], [8], SIDE_TAGS, [1] * 4, [2] * 8]
    meshio.write("mixed.xdmf", meshio.Mesh(POINTS, blocks, cell_data={"gmsh:physical": physical}))
    with meshio.xdmf.TimeSeriesWriter("series.xdmf") as series:
        series.write_points_cells(POINTS, [("hexahedron", HEXES)])
        for step in range(3):
            series.write_data(step / 2, point_data={"u": linear(POINTS) * step})


def write_with_dolfinx():
    from dolfinx import io, mesh
    from mpi4py import MPI
    box = mesh.create_box(MPI.COMM_SELF, [np.zeros(3), np.array([4., 2, 1])], [4, 2, 1],
                          mesh.CellType.hexahedron)
    box.topology.create_connectivity(2, 3)
    sides = mesh.locate_entities_boundary(box, 2, lambda x: x[0] < 0.1)
    side_tags = mesh.meshtags(box, 2, np.sort(sides), np.full(2, 5, np.int32))
    cells = np.sort(mesh.locate_entities(box, 3, lambda x: x[0] < 1.1))
    cell_tags = mesh.meshtags(box, 3, cells, np.full(2, 1, np.int32))
    side_tags.name, cell_tags.name = "sides", "cells"
    with io.XDMFFile(box.comm, "dolfinx.xdmf", "w") as file:
        file.write_mesh(box)
        file.write_meshtags(cell_tags)
    with io.XDMFFile(box.comm, "dolfinx_sides.xdmf", "w") as file:
        file.write_meshtags(side_tags)


def write_lattices():
    axes = [np.arange(n, dtype=float) for n in (5, 3, 2)]
    for name, kind, how, arrays in (("regular", "3DCoRectMesh", "ORIGIN_DXDYDZ", None),
                                    ("planes", "3DRectMesh", "VXVYVZ", axes),
                                    ("curved", "3DSMesh", "X_Y_Z", POINTS.T)):
        scale, origin = (np.array([2, 1, 0.5]), [1, 2, 3]) if arrays is None else (1, 0)
        arrays = [[3., 2, 1], [0.5, 1, 2]] if arrays is None else arrays
        write(f"{name}.xdmf", tag("Grid", tag("Topology", Type=kind, Dimensions="2 3 5"),
                                  tag("Geometry", *map(item, arrays), Type=how),
                                  fields(POINTS * scale + origin, MIDDLES * scale + origin)))


def write_indirect():
    """Entities, a Reference, an included file, a HyperSlab, chunks, raw numbers and Sets."""
    steps = np.zeros((2, 30, 5))
    steps[1, :, ::2] = POINTS
    with h5py.File("heavy.h5", "w") as file:
        file.create_dataset("a/steps", data=steps, chunks=(1, 7, 2), compression="gzip")
        file["cells"] = (HEXES + 1.0).reshape(2, 4, 8)
        file["link"] = h5py.ExternalLink("HDF.h5", "/data0")
        file.create_dataset("unwritten", (30, 3), "f8")
    pathlib.Path("u.bin").write_bytes(b"abc" + linear(POINTS).astype(">i2").tobytes())
    slab = tag("DataItem", item([[1, 0, 0], [1, 1, 2], [1, 30, 3]]),
               item(steps, Format="HDF", text="heavy.h5:/a/steps"), ItemType="HyperSlab")
    pathlib.Path("points.xml.gz").write_bytes(gzip.compress(tag("Geometry", slab).encode()))
    raw = item([0] * 30, Format="Binary", Precision=2, Endian="Big", Seek=3, text="u.bin")
    write("indirect.xdmf", item(HEXES, Name="cells", Format="HDF", text="&heavy;:cells"),
          tag("Grid", tag("Topology", tag("DataItem", "//DataItem[@Name='cells']", Reference="XML"),
                          Type="Hexahedron", BaseOffset=1),
              tag("xi:include", href="points.xml"), tag("Attribute", raw, Name="u"),
              attribute("short", [1.0, 2]),
              tag("Set", item([7, 0, 3]), Name="some", SetType="Cell"),
              tag("Set", item([29, 0]), Name="ends", SetType="Node")),
          head='<!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" [<!ENTITY heavy "heavy.h5">]>')
    for name in "link", "unwritten":
        write(f"{name}.xdmf", tag("Grid", topology(HEXES), tag("Geometry", item(
            POINTS, Format="HDF", text=f"heavy.h5:/{name}"))))


def write_collections():
    pieces = []
    for cells in HEXES[:3], HEXES[3:]:
        used, local = np.unique(cells, return_inverse=True)
        pieces.append(tag("Grid", topology(local.reshape(-1, 8)), geometry(POINTS[used]),
                          fields(POINTS[used], POINTS[cells].mean(axis=1))))
    write("pieces.xdmf", tag("Grid", tag("Grid", topology(HEXES[:1]), geometry(POINTS)),
                             tag("Grid", *pieces, GridType="Collection"),
                             GridType="Collection", CollectionType="Temporal"))
    pathlib.Path("wide.xdmf").write_bytes(
        pathlib.Path("pieces.xdmf").read_text().replace("\n", "\r\n").encode("utf-16"))

    # The second grid has a crack, which ends at two nodes of the first.
    apart = topology(np.arange(16).reshape(2, 8)) + geometry(POINTS[HEXES[4:6].ravel()])
    first = topology([range(8)]) + geometry(POINTS[HEXES[0]])
    write("crack.xdmf", tag("Grid", first), tag("Grid", apart))

    # DOLFIN's MeshFunction lists every facet.
    faces = [[0, 3, 7, 4], [0, 1, 5, 4], [1, 2, 6, 5], [3, 2, 6, 7], [0, 1, 2, 3], [4, 5, 6, 7]]
    facets = np.unique(HEXES[:, faces].reshape(-1, 4), axis=0)
    values = [sum(SIDE_TAGS[(SIDES == facet).all(axis=1)]) for facet in facets]
    marks = topology(facets, "Quadrilateral") + attribute("f", values, "Cell")
    write("function.xdmf", tag("Grid", marks, geometry(POINTS)))
    write("both.xdmf", tag("Grid", BOX, fields()),
          tag("Grid", marks, tag("Geometry", "/Xdmf/Domain/Grid/Geometry", Reference="XML")))
    stream = [n for cell in HEXES for n in [16, 6, *np.insert(cell[faces], 0, 4, axis=1).ravel()]]
    joined = tag("DataItem", *map(item, POINTS.T), ItemType="Function", Function="JOIN($0, $1,$2)")
    write("polyhedra.xdmf", tag("Grid", topology(stream, "Mixed"), tag("Geometry", joined),
                                fields()))


# XDMF's name, VTK's class, and the measure of the cell whose points are its parametric ones.
QUADRATIC = [("Edge_3", "QuadraticEdge", 1), ("Tri_6", "QuadraticTriangle", 1 / 2),
             ("Quad_8", "QuadraticQuad", 1), ("Quadrilateral_9", "BiQuadraticQuad", 1),
             ("Tet_10", "QuadraticTetra", 1 / 6), ("Pyramid_13", "QuadraticPyramid", 1 / 3),
             ("Wedge_15", "QuadraticWedge", 1 / 2),
             ("Wedge_18", "BiQuadraticQuadraticWedge", 1 / 2),
             ("Hex_20", "QuadraticHexahedron", 1), ("Hexahedron_27", "TriQuadraticHexahedron", 1)]


def write_quadratic():
    from vtkmodules import vtkCommonDataModel
    for kind, name, _ in QUADRATIC:
        cell = getattr(vtkCommonDataModel, "vtk" + name)()
        points = np.reshape(cell.GetParametricCoords(), (-1, 3))
        if "Pyramid" in kind:  # VTK's is a cube with its top collapsed.
            points[:, :2] *= 1 - points[:, 2:]
        write(f"{kind}.xdmf", tag("Grid", topology([range(len(points))], kind), geometry(points)))


def write_faulty():
    write("node.xdmf", tag("Grid", topology(HEXES + 1), geometry(POINTS)))
    write("count.xdmf", tag("Grid", topology(HEXES, NumberOfElements=9), geometry(POINTS)))
    write("cut.xdmf", tag("Grid", topology([9, *HEXES[0], 9, 1, 2], "Mixed"), geometry(POINTS)))
    write("pentagon.xdmf", tag("Grid", topology([3, 5, 0, 1, 7, 11, 5], "Mixed"), geometry(POINTS)))
    write("circle.xdmf", tag("Grid", Reference="/Xdmf/Domain/Grid"))
    steps = tag("Geometry", 2 * item([1, 1, 1]), Type="ORIGIN_DXDYDZ")
    write("lattice.xdmf",
          tag("Grid", tag("Topology", Type="3DCoRectMesh", Dimensions="999 999 999"), steps))
    for name, where in (("text", {}), ("hdf", {"Format": "HDF", "text": "HDF.h5:/data0"}),
                        ("raw", {"Format": "Binary", "text": "u.bin"}),
                        ("outside", {"Format": "Binary", "text": __file__})):
        write(f"{name}.xdmf", tag("Grid", topology(HEXES), tag("Geometry", item(
            POINTS, Dimensions="3000000000 3", **where))))
    write("stranger.xdmf", tag("Grid", topology([[0, 2, 7, 5, 15, 17, 22, 20]]), geometry(POINTS),
                               attribute("f", [1], "Cell")))


def write_named():
    write("named.xdmf", tag("Grid", BOX, fields(), attribute("f", MATERIALS, "Cell"),
                            tag("Set", item([0, 1]), Name="&lt;é&quot;", SetType="Cell"),
                            tag("Set", item([4]), Name="pin", SetType="Node"),
                            tag("Information", '<![CDATA[<main><map key="left" dim="2">5'
                                               "</map></main>]]>")),
          tag("Grid", topology(SIDES, "Quadrilateral"), geometry(POINTS),
              attribute("sides", SIDE_TAGS, "Cell"), Name="sides"))


def box(groups=(), names="uc", cells=8, measure=8):
    return {"groups": list(groups), "names": names, "cells": cells, "measure": measure}


NAMED = CELL_GROUPS + [(0, 8, "pin", 1), (2, 5, "left", 2), SIDE_GROUPS[1], (3, 7, '<é"', 2)]
# What follows mesh-partition, and what it must find.
CASES = {
    "HDF.xdmf": box(CELL_GROUPS), "XML.xdmf": box(CELL_GROUPS), "Binary.xdmf": box(CELL_GROUPS),
    "HDF.xdmf --tags single.xdmf": box(CELL_GROUPS + SIDE_GROUPS),
    "XML.xdmf --tags function.xdmf": box(CELL_GROUPS + SIDE_GROUPS),
    "both.xdmf": box(SIDE_GROUPS),
    "HDF.xdmf -c tags.yaml": box(CELL_GROUPS + SIDE_GROUPS),
    "mixed.xdmf": box([(0, 9, "", 1), (1, 8, "", 1), (2, 5, "", 2), (2, 6, "", 4), (3, 1, "", 4),
                       (3, 2, "", 8)], "", 12),
    "series.xdmf -c time.yaml": box(names="u"),
    "dolfinx.xdmf --tags dolfinx_sides.xdmf": box([(2, 5, "", 2), (3, 1, "", 2)], ""),
    "regular.xdmf": box(), "planes.xdmf": box(), "curved.xdmf": box(), "pieces.xdmf": box(),
    "wide.xdmf": box(), "polyhedra.xdmf": box(), "named.xdmf": box(NAMED),
    "indirect.xdmf": box([(0, 2, "ends", 2), (3, 1, "some", 3)], "u"),
    **{f"{kind}.xdmf": box([], "", 1, measure) for kind, _, measure in QUADRATIC},
}
WRITTEN = ["named.xdmf", "mixed.xdmf"] + [f"{kind}.xdmf" for kind, _, _ in QUADRATIC]


def write_all():
    for writer in (write_with_meshio, write_with_dolfinx, write_lattices, write_indirect,
                   write_collections, write_quadratic, write_faulty, write_named):
        writer()
    pathlib.Path("tags.yaml").write_text("mesh: {tags: pruned.xdmf}")
    pathlib.Path("time.yaml").write_text("mesh: {fields: {time: 0.5}}")
    pathlib.Path("cases").write_text("\n".join(CASES))
    pathlib.Path("written").write_text(" ".join(WRITTEN))


def check(stem, case):
    wanted = CASES[case]
    info = json.loads(pathlib.Path(stem + ".json").read_text())
    groups = [(g["dim"], g["tag"], g["name"], g["elements"]) for g in info["groups"]]
    assert groups == sorted(wanted["groups"]), (stem, case, groups)
    assert info["cells"] == wanted["cells"] and not any(info["defects"].values()), (stem, case)
    assert abs(info["measure"] - wanted["measure"]) < 1e-12, (stem, case, info["measure"])
    with h5py.File(stem + ".h5") as file:
        x = file["mesh/coords"][:]
        assert len(x) == 30 or wanted["cells"] == 1, (stem, case)
        if "u" in wanted["names"]:
            assert np.allclose(file["fields/u"][:].ravel(), linear(x)), (stem, case)
        if "c" in wanted["names"]:
            middles = x[file["mesh/cell2node/values"][:].reshape(-1, 8)].mean(axis=1)
            assert np.allclose(file["fields/c"][:].ravel(), linear(middles)), (stem, case)


def check_dolfinx_reads(name):
    from dolfinx import io, mesh
    from mpi4py import MPI
    with io.XDMFFile(MPI.COMM_SELF, name, "r") as file:
        read = file.read_mesh()
        read.topology.create_connectivity(2, 3)
        cells, sides = (file.read_meshtags(read, n) for n in ("cell_tags", "facet_tags"))
    assert len(cells.indices) == 8 and len(sides.indices) == 6
    middles = mesh.compute_midpoints(read, 3, cells.indices)
    assert sorted(map(tuple, middles)) == sorted(map(tuple, MIDDLES))
    assert (cells.values == np.where(middles[:, 0] < 1, 1, 2)).all()
    middles = mesh.compute_midpoints(read, 2, sides.indices)
    assert (middles[:, :2].min(axis=1) == 0).all()
    assert (sides.values == np.where(middles[:, 0] == 0, 5, 6)).all()


def check_wedges_are_positive(name):
    with h5py.File(name) as file:
        x = file["geometry_0"][:][file["topology_1"][0]]
    assert np.linalg.det(x[1:4] - x[0]) > 0


def check_all():
    for number, case in enumerate(CASES):
        check(f"read{number}", case)
        if case in WRITTEN:
            check(f"again{number}", case)
    check_dolfinx_reads(f"out{list(CASES).index('named.xdmf')}.xdmf")
    check_wedges_are_positive(f"out{list(CASES).index('Wedge_15.xdmf')}.h5")
