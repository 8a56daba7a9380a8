"""Reads what mesh-export wrote with VTK, meshio and an XML parser."""
import re
from xml.etree import ElementTree

import numpy as np
from reports import close, rows, same
from vtkmodules.vtkCommonCore import reference, vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

# By VTK's type: the dimension, and how many of the first axes form a simplex.
REFERENCE = {kind: shape for shape, kinds in {
    (1, 1): (3, 21, 68), (2, 2): (5, 22, 69), (2, 1): (9, 23, 28, 70), (3, 3): (10, 24, 71),
    (3, 1): (12, 25, 29, 72, 14, 27), (3, 2): (13, 73)}.items() for kind in kinds}
WEDGE = 13  # the one cell whose own axes are left-handed


def read_grid(path):
    messages, reader = vtkStringOutputWindow(), vtkXMLUnstructuredGridReader()
    vtkOutputWindow.SetInstance(messages)
    reader.SetFileName(path)
    reader.Update()
    assert not messages.GetOutput(), messages.GetOutput()
    return reader.GetOutput()


def field(grid, name):
    array = grid.GetCellData().GetArray(name) or grid.GetPointData().GetArray(name)
    return [array.GetValue(i) for i in range(array.GetNumberOfTuples())]


def cells(grid):
    return (grid.GetCell(c) for c in range(grid.GetNumberOfCells()))


def points(cell):
    return np.array([cell.GetPoints().GetPoint(k) for k in range(cell.GetNumberOfPoints())])


def locate(cell, at):
    x = [0.0] * 3
    cell.EvaluateLocation(reference(0), [*at, 0, 0][:3], x, [0.0] * cell.GetNumberOfPoints())
    return np.array(x)


def quadrature(cell, step=1e-5):
    """Yields positions, tangents and weights, by VTK's own map of the cell."""
    dim, simplex = REFERENCE[cell.GetCellType()]
    nodes, weights = np.polynomial.legendre.leggauss(3)
    for index in np.ndindex(*[3] * dim):
        at, weight, room = (nodes[[*index]] + 1) / 2, np.prod(weights[[*index]] / 2), 1
        for a in range(simplex):
            at[a], weight, room = at[a] * room, weight * room, room * (1 - at[a])
        tangents = [locate(cell, at + step * e) - locate(cell, at - step * e) for e in np.eye(dim)]
        yield locate(cell, at), np.array(tangents) / (2 * step), weight


def measure(cell):
    """The length or the area, or the volume with its sign."""
    sign = -1 if cell.GetCellType() == WEDGE else 1
    return sum(w * (sign * np.linalg.det(t) if len(t) == 3 else np.linalg.det(t @ t.T) ** 0.5)
               for _, t, w in quadrature(cell))


def check_measure(path, expected):
    sizes = [measure(cell) for cell in cells(read_grid(path))]
    assert min(sizes) > 0, f"{path} has a cell of size {min(sizes)}"
    close(sum(sizes), expected, 1e-6)


def enclosed_volume(path):
    return sum(w * x @ np.cross(*t) / 3
               for cell in cells(read_grid(path)) for x, t, w in quadrature(cell))


def unbend(x):
    """Undoes bend() of export.c."""
    before = x[..., 0] - x[..., 1] ** 2 / 5
    return np.stack([before, x[..., 1], x[..., 2] / (1 + before / 4)], -1)


def comparable(grid):
    """Inside a pyramid of 13 nodes VTK's basis is not Gmsh's, so its edges stand for it."""
    for cell in cells(grid):
        yield from map(cell.GetEdge, range(8)) if cell.GetCellType() == 27 else [cell]


def check_maps(path):
    """Unbent, each cell is the linear one on its corners, so every point is in its right place."""
    from vtkmodules import vtkCommonDataModel as model
    linear = {(1, 1): model.vtkLine, (2, 2): model.vtkTriangle, (2, 1): model.vtkQuad,
              (3, 3): model.vtkTetra, (3, 1): model.vtkHexahedron, (3, 2): model.vtkWedge}
    for cell in comparable(read_grid(path)):
        straight = linear[REFERENCE[cell.GetCellType()]]()
        for c in range(straight.GetNumberOfPoints()):
            straight.GetPoints().SetPoint(c, unbend(points(cell)[c]))
        for at in (0.11, 0.23, 0.37), (0.57, 0.13, 0.19):
            close(unbend(locate(cell, at)), locate(straight, at), 1e-9)


def check_nodes_survive(vtu, path):
    """Each cell has all of its nodes, with their tags and positions."""
    import h5py
    grid = read_grid(vtu)
    tags = field(grid, "node_tag")
    with h5py.File(path) as file:
        mesh = file["mesh"]
        same(grid.GetNumberOfCells(), len(mesh["cell_tag"]))
        for cell, row in zip(cells(grid), rows(mesh["cell2node"])):
            found = {tags[cell.GetPointId(k)]: x.tolist() for k, x in enumerate(points(cell))}
            found.pop(-1, None)
            same(found, dict(zip(mesh["node_tag"][:][row], mesh["coords"][:][row].tolist())))


def check_fields(vtu, path, part=None):
    import h5py
    grid = read_grid(vtu)
    with h5py.File(path) as file:
        mesh = file["mesh"]
        starts, zones = mesh["cell_range"][:], rows(mesh["zone2group"])
        shown = np.arange(starts[-1])
        if part is not None:
            layout = file["ghost/cell"]
            held = np.r_[starts[part]:starts[part + 1], rows(layout["ghosts"])[part]]
            rings = file["ghost/cell_ring"][slice(*layout["start"][part:part + 2])]
            same(field(grid, "ring"), rings[held.argsort()].tolist())
            shown = np.sort(held)
        same(field(grid, "part"), (np.searchsorted(starts, shown, "right") - 1).tolist())
        for name in "tag", "zone", "level":
            values = np.array(mesh.get(f"cell_{name}", np.zeros(starts[-1])))
            same(field(grid, name), values[shown].tolist())
        same(field(grid, "group"), [min(mesh["group_tag"][:][zones[z]], default=-1)
                                    for z in mesh["cell_zone"][:][shown]])


def check_parents(surface, solid):
    """Each face lies on the cell that it names, and has that cell's part."""
    faces, grid = read_grid(surface), read_grid(solid)
    parents = field(faces, "parent")
    for face, parent in zip(cells(faces), parents):
        assert set(map(tuple, points(face))) < set(map(tuple, points(grid.GetCell(parent))))
    for name, of_parent in ("part", "part"), ("parent_tag", "tag"):
        same(field(faces, name), [field(grid, of_parent)[parent] for parent in parents])


def contents(path):
    """A meshprep file's mesh, free of its numbering."""
    import h5py
    with h5py.File(path) as file:
        mesh = {name: rows(item) if isinstance(item, h5py.Group) else item[:]
                for name, item in file["mesh"].items()}
    groups = list(zip(mesh["group_dim"], mesh["group_tag"], mesh["group_name"]))
    result = {"groups": groups, "nodes": sorted(mesh["node_tag"]),
              "sets": [sorted(mesh["node_tag"][row]) for row in mesh["group2node"]]}
    for kind in "cell", "bnd", "wire":
        nodes = np.concatenate(mesh[f"{kind}2node"]).astype(int)
        x = np.c_[mesh["coords"][nodes], np.ones(len(nodes))]
        for t, transform in reversed(list(enumerate(mesh.get("transforms", [])))):
            moved = mesh[f"{kind}2node_pbi"] >> t & 1 > 0
            x[moved] = x[moved] @ transform.T
        slots = iter(zip(mesh["node_tag"][nodes], x.round(12).tolist()))
        result[kind] = sorted(
            (tag, kind, [groups[g] for g in mesh["zone2group"][zone]], [next(slots) for _ in row])
            for tag, kind, zone, row in zip(*(mesh[kind + name] for name in
                                              ("_tag", "_type", "_zone", "2node"))))
    return result


def check_same_mesh(path, original):
    found, expected = contents(path), contents(original)
    for name in expected:
        assert found[name] == expected[name], f"{name}: {found[name]}"[:900]


def marks(path):
    """Yields the class or the fill, and the points in the mesh's sense, of each mark."""
    for element in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}path"):
        for mark in element.get("d").split("M")[1:]:
            steps = np.array(re.findall(r"-?\d+", mark.replace("h0", "")), int).reshape(-1, 2)
            yield element.get("class") or element.get("fill"), steps.cumsum(0) * [1, -1]


def drawn(path, width):
    """For a mesh of this width, the area of each fill, the length of each class of line, and the
    positions of the dots."""
    every = list(marks(path))
    low = np.concatenate([x for _, x in every]).min(0)
    scale = width / np.ptp(np.concatenate([x for _, x in every])[:, 0])
    areas, lengths, dots = {}, {}, []
    for style, x in ((style, (x - low) * scale) for style, x in every):
        if style == "dot":
            dots.append(x[0].tolist())
        elif style.startswith("#"):
            areas[style] = areas.get(style, 0) + np.cross(x, np.roll(x, -1, 0)).sum() / 2
        else:
            lengths[style] = lengths.get(style, 0) + np.hypot(*np.diff(x, axis=0).T).sum()
    return areas, lengths, sorted(dots)
