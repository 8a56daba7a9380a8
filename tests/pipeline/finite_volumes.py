"""Writes meshes by their faces, as OpenFOAM and Fluent do, and checks what became of them.

A mesh is made of cells with known corners, so the expected result needs no other reader.
"""
import gzip
import itertools
import os
import random

import h5py
import numpy as np

# Faces that point outwards, by the dimension and the number of corners.
FACES = {(2, 3): "01 12 20", (2, 4): "01 12 23 30", (2, 5): "01 12 23 34 40",
         (3, 4): "021 013 123 203", (3, 5): "0321 014 124 234 304",
         (3, 6): "021 345 0143 1254 2035", (3, 8): "0321 4567 0154 1265 2376 3047",
         (3, 10): "04321 56789 0165 1276 2387 3498 4059"}


class Mesh:
    """`sides` has the nodes of each patch. Faces are (nodes, owner, neighbour or -1), in the order
    that OpenFOAM wants, and begin at any corner."""

    def __init__(self, points, cells, sides=None, periodic=()):
        self.points, self.cells, self.periodic = np.array(points, float), cells, periodic
        self.dim = self.points.shape[1]
        found, chance = {}, random.Random(1)
        for c, cell in enumerate(cells):
            for word in FACES[self.dim, len(cell)].split():
                nodes = [cell[int(k)] for k in word]
                start = chance.randrange(len(nodes)) if self.dim == 3 else 0
                face = found.setdefault(frozenset(nodes), [nodes[start:] + nodes[:start], c, -1])
                face[2] = c if face[1] != c else -1
        self.faces = [face for face in found.values() if face[2] >= 0]
        self.inner, self.patches = len(self.faces), {}
        rest = [face for face in found.values() if face[2] < 0]
        for name, nodes in {**(sides or {}), "walls": range(len(points))}.items():
            own = sorted((f for f in rest if set(f[0]) <= set(nodes)), key=lambda f: sorted(f[0]))
            rest = [face for face in rest if face not in own]
            self.patches[name] = range(len(self.faces), len(self.faces) + len(own))
            self.faces += own


def mixed():
    points = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
    points += [(.5, .5, 2), (2, .5, 0), (2, .5, 1), (.5, -1, 1.5)]
    cells = [range(8), (4, 5, 6, 7, 8), (1, 9, 2, 5, 10, 6), (4, 5, 8, 11)]
    return Mesh(points, cells, {"floor": (0, 1, 2, 3, 9)})


def flat():
    return Mesh([(0, 0), (1, 0), (1, 1), (0, 1), (2, .5)], [(0, 1, 2, 3), (1, 4, 2)],
                {"floor": (0, 1)})


def block(shape, place, periodic):
    """A grid whose sides across the axes in `periodic` are pairs of patches."""
    at = np.arange(np.prod(np.add(shape, 1))).reshape(np.add(shape, 1))
    steps = [(0, 0), (1, 0), (1, 1), (0, 1)]
    steps = steps if len(shape) == 2 else [s + (z,) for z in (0, 1) for s in steps]
    cells = [[at[tuple(np.add(i, s))] for s in steps] for i in np.ndindex(*shape)]
    sides = {f"{end}{a}": at.take(i, a).ravel() for a in periodic
             for end, i in (("low", 0), ("high", -1))}
    points = [place(*np.divide(i, shape))[:len(shape)] for i in np.ndindex(*at.shape)]
    return Mesh(points, cells, sides, [(f"low{a}", f"high{a}") for a in periodic])


def sector(r, turn, z=0):
    """A third of a ring, twisted along its axis."""
    angle = 2 * np.pi / 3 * turn + z / 5
    return (1 + r) * np.cos(angle), (1 + r) * np.sin(angle), z / 10


def slender(degrees, shape=(1, 6, 1), lean=0):
    """A part of a ring with one face at each end. If that leans, its plane misses the axis."""
    def place(r, turn, z=0):
        angle = np.radians(degrees) * turn + lean * z
        return (1 + r) * np.cos(angle), (1 + r) * np.sin(angle), z / 2
    return block(shape, place, (1,))


def check_turn(name, degrees):
    """The one transform is the rotation about z by that angle, either way."""
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    with h5py.File(name + ".h5") as file:
        matrix = file["mesh/transforms"][:].reshape(4, 4)[:3]
    assert any(np.allclose(matrix, [[c, -v, 0, 0], [v, c, 0, 0], [0, 0, 1, 0]])
               for v in (s, -s)), (name, matrix)


def pentagon(dim):
    ring = [(0, 0), (2, 0), (3, 1), (1, 2), (-1, 1)]
    points = ring if dim == 2 else [p + (z,) for z in (0, 1) for p in ring]
    return Mesh(points, [range(len(points))])


def foam_list(values, layout):
    """`layout` is "ascii", "bare" for text without counts, or the types of labels and scalars."""
    values = np.asarray(values)
    count = b"" if layout == "bare" else b"%d" % len(values)
    if not isinstance(layout, str):
        data = values.astype(layout[values.dtype.kind == "f"]).tobytes()
        return b"\n" + count + (b"\n(" + data + b")" if data else b"\n")
    items = [str(v) if values.ndim == 1 else "(%s)" % " ".join(map(str, v)) for v in values]
    if count and len(items) > 1 and len(set(items)) == 1:
        return count + b"{%s}" % items[0].encode()
    return count + b"( // 1 (\n%s/* ) */)" % " ".join(items).encode()


def write_foam(case, mesh, layout="ascii", compact=False, arch="", cyclic="cyclic", save=None):
    def put(name, kind, body):
        os.makedirs(os.path.dirname(f"{case}/{name}"), exist_ok=True)
        text = ("/* C++ *\\\n\\*/\nFoamFile\n{\n version 2.0;\n format %s;\n class %s;\n%s}\n"
                % ("ascii" if isinstance(layout, str) else "binary", kind,
                   arch and f' arch "{arch}";\n')).encode() + body + b"\n\n// *** //\n"
        with open(f"{case}/{name}", "wb") as file:
            file.write(save(text) if save else text)

    def patch(name, first, count, entries):
        return f"{name}\n{{ {entries} inGroups 1(a); nFaces {count}; startFace {first}; }}\n"

    def zones(kind, **members):
        flips = b"flipMap List<bool> " + (b"2{0}" if isinstance(layout, str) else b"\n2\n(\0\1)")
        put(f"{home}{kind}Zones", "regIOobject", b"%d(%s)" % (len(members), b"".join(
            f"{name} {{ type {kind}Zone; {kind}Labels List<label> ".encode() +
            foam_list(np.array(labels, int), layout) + b"; " + flips + b"; }\n"
            for name, labels in members.items())))

    home = "constant/polyMesh/"
    loops, owner, neighbour = zip(*mesh.faces)
    put(home + "points", "vectorField", foam_list(mesh.points, layout))
    put(home + "owner", "labelList", foam_list(owner, layout))
    put(home + "neighbour", "labelList",
        foam_list(neighbour if layout == "bare" else neighbour[:mesh.inner], layout))
    if compact:
        put(home + "faces", "faceCompactList", foam_list(np.cumsum([0, *map(len, loops)]), layout) +
            b"\n\n" + foam_list(np.concatenate(loops), layout))
    else:
        put(home + "faces", "faceList", b"%s(\n%s\n)" % (
            b"" if layout == "bare" else b"%d" % len(loops),
            b"\n".join(foam_list(loop, layout) for loop in loops)))
    partner = {a: b for pair in mesh.periodic for a, b in (pair, pair[::-1])}
    patches = []
    for name, faces in mesh.patches.items():
        if name not in partner:
            patches.append(patch(name, faces.start, len(faces), "type wall;"))
        elif cyclic != "old":
            patches.append(patch(name, faces.start, len(faces),
                                 f"type {cyclic}; neighbourPatch {partner[name]};"))
        elif name.startswith("low"):
            patches.append(patch(name, faces.start, 2 * len(faces), "type cyclic;"))
    put(home + "boundary", "polyBoundaryMesh", f"{len(patches)}\n({''.join(patches)})".encode())
    if len(mesh.cells) != 4:
        return
    zones("cell", ends=[3, 0], first=[0], none=[])
    zones("face", cut=[0, len(loops) - 1])
    zones("point", tips=[8, 11])
    for time in "0", "2", "10":
        put(f"{time}/p", "volScalarField", b'#include "units"\ndimensions [0 2 -2 0 0 0 0];\n'
            b"internalField uniform %s;\nboundaryField { }" % time.encode())
    put("10/U", "volVectorField", b"internalField nonuniform List<vector> " +
        foam_list(np.arange(12.0).reshape(4, 3), layout) + b";")
    put("10/x", "pointScalarField", b"internalField nonuniform List<scalar> " +
        foam_list(mesh.points[:, 0], layout) + b";")
    put("10/k", "volScalarField", b"internalField uniform $k;")
    put("10/uniform/time", "dictionary", b"value 10;")


def write_fluent(path, mesh, real="", turned=False, more=""):
    """`real` is a type such as "<f4" for a binary file."""
    def section(index, header, rows, kind="i"):
        header = " ".join(f"{n:x}" for n in header)
        if not real:
            body = "\n".join(" ".join(f"{v:x}" if kind == "i" else str(v) for v in row)
                             for row in rows)
            return f"({index} ({header})(\n{body}\n))\n".encode()
        index += 2000 if real.endswith("4") else 3000
        data = np.concatenate(rows).astype(real[0] + "i4" if kind == "i" else real).tobytes()
        return b"(%d (%s)\n(%s)\nEnd of Binary Section   %d)\n" % (
            index, header.encode(), data, index)

    nodes, cells = len(mesh.points), len(mesh.cells)
    text = (f'(0 "a :) in C:\\")\n(4 ({80 if ">" in real else 60} 0 0 1 2 4 4 4 8 4 4))\n'
            f'(2 {mesh.dim})\n(37 ((a "(\\"") (b #\\()))\n(10 (0 1 {nodes:x} 0))\n'
            f"(12 (1a 1 {cells:x} 1))\n(39 (26 fluid air 1)((c . #f)))\n{more}").encode()
    text += section(10, (2, 4, nodes, 1, mesh.dim), mesh.points[3:], "f")
    text += section(10, (1, 1, 3, 1), mesh.points[:3], "f")
    kinds = {name: kind for pair in mesh.periodic
             for name, kind in zip(pair, ((12, "periodic"), (8, "shadow")))}
    kinds["inside"] = 2, "interior"
    zones = {"inside": range(mesh.inner), **mesh.patches}
    number = {name: 9 + i for i, name in enumerate(zones)}
    for name, faces in zones.items():
        if not faces:
            continue
        rows = []
        for loop, *sides in (mesh.faces[f] for f in faces):
            sides = sides[::-1] if (mesh.dim == 3) != turned else sides
            rows.append([len(loop), *np.add(loop + sides, 1)])
        form = rows[0][0] if len({row[0] for row in rows}) == 1 and rows[0][0] < 5 else 0
        code, kind = kinds.get(name, (3, "wall"))
        text += section(13, (number[name], faces.start + 1, faces.stop, code, form),
                        [row[form > 0:] for row in rows])
        text += f"(45 ({number[name]} {kind} {name})())\n".encode()
    for a, b in mesh.periodic:
        text += section(18, (1, len(zones[a]), number[a], number[b]),
                        np.transpose([zones[a], zones[b]]) + 1)
    with open(path, "wb") as file:
        file.write(text)


def windows(text):
    return text.decode().replace("\n", "\r\n").encode("utf-16")


def box():
    return block((3, 2, 1), lambda *x: x, (0, 1, 2))


def write_foam_cases():
    write_foam("text", mixed())
    write_foam("bare", mixed(), "bare", save=windows)
    write_foam("narrow", mixed(), ("<i4", "<f4"), compact=True)
    write_foam("wide", mixed(), ("<i8", "<f8"))
    write_foam("big", mixed(), (">i8", ">f4"), compact=True, arch="MSB;label=64;scalar=32")
    write_foam("packed", mixed(), ("<i4", "<f8"), compact=True, save=gzip.compress)
    write_foam("box", box())
    write_foam("ring", block((2, 6, 3), sector, (1,)))
    write_foam("old", block((2, 6, 3), sector, (1,)), cyclic="old")
    write_foam("bend", slender(150))
    write_foam("half", slender(180))
    write_foam("leaning", slender(150, lean=1))
    write_foam("ami", box(), cyclic="cyclicAMI")
    write_foam("poly", pentagon(3))


def write_fluent_files():
    write_fluent("text", mixed())
    write_fluent("narrow", mixed(), "<f4", turned=True)
    write_fluent("big", mixed(), ">f8")
    write_fluent("flat", flat())
    write_fluent("box", box(), "<f8")
    write_fluent("ring", block((2, 6, 3), sector, (1,)), turned=True)
    write_fluent("arc", block((2, 6), sector, (1,)))
    write_fluent("bend", slender(150, (1, 6)), turned=True)
    write_fluent("poly", pentagon(3))
    write_fluent("gon", pentagon(2))
    write_fluent("tree", flat(), more="(58 (1 1 1a 1b)(1 2))")
    with open("text", "rb") as source, open("windows", "wb") as copy:
        copy.write(windows(source.read()))
    with h5py.File("a.cas.h5", "w") as file:
        file.create_group("meshes/1/nodes")


def rows(group):
    offsets, values = group["offsets"][:], group["values"][:]
    return [values[a:b] for a, b in itertools.pairwise(offsets)]


def groups_of(file):
    """The elements of each group that has any, as sets of node tags."""
    mesh, found = file["mesh"], {}
    names, tags = mesh["group_name"].asstr()[:], mesh["node_tag"][:]
    zones = rows(mesh["zone2group"])
    for kind in "cell", "bnd":
        for nodes, zone in zip(rows(mesh[kind + "2node"]), mesh[kind + "_zone"][:]):
            for g in zones[zone]:
                found.setdefault(names[g], set()).add(frozenset(tags[nodes]))
    for name, nodes in zip(names, rows(mesh["group2node"])):
        if len(nodes):
            found[name] = {frozenset([tag]) for tag in tags[nodes]}
    return found


def check(name, mesh, first_tag, **groups):
    """The file has the mesh's cells, each with its corners in an order that gives its faces."""
    def outward(cell):
        loops = ([cell[int(k)] for k in word] for word in FACES[mesh.dim, len(cell)].split())
        if mesh.dim == 2:
            return set(map(tuple, loops))
        return {tuple(np.roll(loop, -np.argmin(loop))) for loop in loops}

    groups.update({n: [mesh.faces[f][0] for f in faces] for n, faces in mesh.patches.items()})
    with h5py.File(name + ".h5") as file:
        nodes = file["mesh/node_tag"][:] - first_tag
        assert np.array_equal(file["mesh/coords"][:, :mesh.dim], mesh.points[nodes]), name
        cells = dict(zip(file["mesh/cell_tag"][:] - first_tag, rows(file["mesh/cell2node"])))
        assert [outward(nodes[cells[c]]) for c in sorted(cells)] == [*map(outward, mesh.cells)]
        assert groups_of(file) == {n: {frozenset(np.add(e, first_tag)) for e in elements}
                                   for n, elements in groups.items()}, (name, groups_of(file))


def check_foam_cases(*names):
    check_turn("bend", 150)
    check_turn("half", 180)
    mesh = mixed()
    for name in names:
        check(name, mesh, 0, ends=[mesh.cells[0], mesh.cells[3]], first=mesh.cells[:1],
              cut=[mesh.faces[0][0], mesh.faces[-1][0]], tips=[[8], [11]])
        with h5py.File(name + ".h5") as file:
            fields = file["fields"]
            assert set(fields) == {"U", "p", "x"}, name
            assert np.array_equal(fields["U"], 3 * file["mesh/cell_tag"][:][:, None] + [0, 1, 2])
            assert np.array_equal(np.ravel(fields["x"]), file["mesh/coords"][:, 0])
            assert np.array_equal(np.ravel(fields["p"]), [10] * 4)


def check_fluent_files(*names):
    check_turn("bend", 150)
    for name in names:
        mesh = flat() if name == "flat" else mixed()
        skin = [face[0] for face in mesh.faces[mesh.inner:]]
        check(name, mesh, 1, air=mesh.cells, **{"type:fluid": mesh.cells, "type:wall": skin})
