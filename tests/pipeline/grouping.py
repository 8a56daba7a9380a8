"""A block of quadratic hexahedra without boundary elements, and its groups; see grouping.c."""
import itertools

import h5py
import meshio
import numpy as np

SIZE = np.array([3, 2, 2])
CORNERS = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0],
                    [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]])
EDGES = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4),
         (0, 4), (1, 5), (2, 6), (3, 7)]
NODES = np.array([*CORNERS, *(CORNERS[list(edge)].mean(0) for edge in EDGES)])
BULGE = (1.5, 2, 2)  # this node is lifted out of the top
ORIGINS = list(itertools.product(*map(range, SIZE)))


def rock_at(origin):
    return [3, 9, 20][(origin[0] + origin[2]) % 3]


def write_block(path):
    numbers = {}
    cells = [[numbers.setdefault(tuple(origin + node), len(numbers)) for node in NODES]
             for origin in ORIGINS]
    points = np.array(list(numbers))
    points[numbers[BULGE], 2] += 0.1
    data = {"rock": [[rock_at(origin) for origin in ORIGINS]],
            "depth": [[origin[2] + 0.5 for origin in ORIGINS]]}
    meshio.write(path, meshio.Mesh(points, [("hexahedron20", cells)], cell_data=data))


def expected_groups():
    """By name, or else by tag: the centres of a group's elements."""
    groups = {}
    for origin in ORIGINS:
        rock = rock_at(origin)
        for name in [rock, f"bed_{rock}"] + ["hard"] * (rock in (3, 9)):
            groups.setdefault(name, set()).add(tuple(np.add(origin, 0.5)))
        for axis, end in itertools.product(range(3), (0, 1)):
            face = origin + NODES[NODES[:, axis] == end]
            if face[0, axis] not in (0, SIZE[axis]):
                continue
            x, y, z = face.T
            for name, inside in [("left", x == 0), ("right", x == 3),
                                 ("patch", (x >= 1) & (y <= 1)),
                                 ("patch", np.linalg.norm(face, axis=1) <= 1.5),
                                 ("top", (z == 2) & (face != BULGE).any(1))]:
                if inside.all():
                    groups.setdefault(name, set()).add(tuple(face.mean(0)))
    return groups


def rows(ragged):
    return np.split(ragged["values"][:], ragged["offsets"][1:-1])


def positions(mesh, kind):
    """Of each element's nodes, with the one periodic translation undone."""
    ragged = mesh[kind + "2node"]
    x = mesh["coords"][:][ragged["values"][:]]
    if kind + "2node_pbi" in mesh:
        x += np.outer(mesh[kind + "2node_pbi"], mesh["transforms"][0, :3, 3])
    return np.split(x, ragged["offsets"][1:-1])


def check_block(path):
    with h5py.File(path) as file:
        mesh = file["mesh"]
        tags = mesh["group_tag"][:]
        names = [name.decode() or tag for name, tag in zip(mesh["group_name"], tags)]
        zones = rows(mesh["zone2group"])
        found = {}
        for kind, corners in ("cell", 8), ("bnd", 4):
            for x, zone in zip(positions(mesh, kind), mesh[kind + "_zone"]):
                assert len(zones[zone]) > 0
                for group in zones[zone]:
                    found.setdefault(names[group], []).append(tuple(x[:corners].mean(0)))
        for x in positions(mesh, "bnd"):
            assert np.cross(x[1] - x[0], x[3] - x[0]) @ (x[0] - SIZE / 2) > 0
            assert len(x) == 8 and np.allclose(x[4:], (x[:4] + x[[1, 2, 3, 0]]) / 2)
        wanted = {name: sorted(centres) for name, centres in expected_groups().items()}
        assert {name: sorted(centres) for name, centres in found.items()} == wanted
        assert tags[names.index("right")] == 40 and len(set(tags)) == len(tags)
        element_tags = [*mesh["cell_tag"], *mesh["bnd_tag"]]
        assert len(set(element_tags)) == len(element_tags)


def check_same(first, second):
    with h5py.File(first) as a, h5py.File(second) as b:
        def compare(name, item):
            if isinstance(item, h5py.Dataset):
                assert np.array_equal(item[()], b["mesh"][name][()]), name
        a["mesh"].visititems(compare)
