"""Exodus II files, written with netCDF4, and what must be read from them.

The nodes of an element lie at the means of its corners. Which corners those are comes from the
Exodus manual for what is written, and from Gmsh's for what is read. VTK confirms the former, and
tells the nodes of each side.
"""
import gzip
import re
from pathlib import Path

import netCDF4
import numpy as np

HEX = "1 2 3 4 5 6 7 8 12 23 34 41 15 26 37 48 56 67 78 85 12345678 1234 5678 1485 2376 1265 3487"
WEDGE = "1 2 3 4 5 6 12 23 31 14 25 36 45 56 64 "
TETRA = "1 2 3 4 12 23 31 14 24 34 123 234 134 124 1234"
PYRAMID = "1 2 3 4 5 12 23 34 41 15 25 35 45 1234 125 235 345 415 12345"
QUAD, TRI = "1 2 3 4 12 23 34 41 1234", "1 2 3 12 23 31 123"
VTK_HEX = ("1 2 3 4 5 6 7 8 12 23 34 41 56 67 78 85 15 26 37 48 "
           "1485 2376 1265 3487 1234 5678 12345678")
VTK_WEDGE = "1 2 3 4 5 6 12 23 31 45 56 64 14 25 36"
GMSH = {
    "point": "1",
    "line": "1 2 12",
    "triangle": "1 2 3 12 23 31",
    "quadrangle": QUAD,
    "tetrahedron": "1 2 3 4 12 23 31 41 43 42",
    "pyramid": "1 2 3 4 5 12 14 15 23 25 34 35 45 1234",
    "prism": "1 2 3 4 5 6 12 13 14 23 25 36 45 46 56 1245 1346 2356",
    "hexahedron": "1 2 3 4 5 6 7 8 12 14 15 23 26 34 37 48 56 58 67 78 "
                  "1234 1256 1458 2367 3478 5678 12345678",
}
# The name, the nodes, those that are kept, their places, the sides, and whether VTK knows it.
TYPES = [
    ("hex", 8, 8, HEX, 6, True), ("HEX20", 20, 20, HEX, 6, True), ("HEX27", 27, 27, HEX, 6, True),
    ("TETRA", 4, 4, TETRA, 4, True), ("TETRA10", 10, 10, TETRA, 4, True),
    ("WEDGE", 6, 6, WEDGE, 5, True), ("WEDGE15", 15, 15, WEDGE, 5, True),
    ("PYRAMID", 5, 5, PYRAMID, 5, True), ("PYRAMID13", 13, 13, PYRAMID, 5, True),
    ("SHELL4", 4, 4, QUAD, 6, True), ("SHELL8", 8, 8, QUAD, 6, True),
    ("TRI3", 3, 3, TRI, 5, True), ("TRI6", 6, 6, TRI, 5, True),
    ("WEDGE18", 18, 18, WEDGE + "1254 2365 1463", 5, False),
    ("WEDGE20", 20, 18, WEDGE + "123 456 2365 1463 1254", 5, False),
    ("WEDGE21", 21, 18, WEDGE + "123456 123 456 2365 1463 1254", 5, False),
    ("TET14", 14, 10, TETRA, 4, False), ("PYRAMID14", 14, 14, PYRAMID, 5, False),
    ("PYRAMID19", 19, 14, PYRAMID, 5, False), ("SHELL9", 9, 9, QUAD, 6, False),
    ("TRISHELL7", 7, 6, TRI, 5, False), ("BAR3", 3, 3, "1 2 12", 2, False),
    ("HEX27", 27, 27, VTK_HEX, 6, False), ("WEDGE15", 15, 15, VTK_WEDGE, 5, False),
    ("SPHERE", 1, 1, "1", 0, False),
]
KINDS = ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4_CLASSIC",
         "NETCDF4"]


class Writer:
    def __init__(self, path, points, kind=KINDS[1], integer="i4", real="f8", joined=False):
        self.file = netCDF4.Dataset(path, "w", format=kind)
        self.integer, self.real = integer, real
        self.file.setncatts({"api_version": np.float32(7.2), "version": np.float32(7.2),
                             "floating_point_word_size": np.int32(real[1]), "title": "test",
                             "file_size": np.int32(not joined)})
        self.file.createDimension("time_step", None)
        self.file.createDimension("len_string", 33)
        self.file.createVariable("time_whole", real, "time_step")
        points = np.array(points, float)
        self.file.createDimension("num_dim", points.shape[1])
        if joined:
            self.put("coord", "num_dim num_nodes", points.T)
        for axis, values in zip("" if joined else "xyz", points.T):
            self.put("coord" + axis, "num_nodes", values)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.file.close()

    def put(self, name, dimensions, values):
        values = np.asarray(values)
        for dimension, length in zip(dimensions.split(), values.shape):
            if dimension not in self.file.dimensions:
                self.file.createDimension(dimension, length)
        kind = {"i": self.integer, "f": self.real, "S": "S1"}[values.dtype.kind]
        packed = self.file.data_model == "NETCDF4"
        variable = self.file.createVariable(name, kind, dimensions.split(), zlib=packed)
        variable[:] = values
        return variable

    def names(self, variable, dimension, names):
        rows = np.array([name.encode() for name in names], "S33")
        self.put(variable, dimension + " len_name", rows.view("S1").reshape(-1, 33))

    def listed(self, prefix, dimension, items):
        """Items begin with an id and a name, and end with members. Yields those that have any."""
        self.put(prefix + "_prop1", dimension, [item[0] for item in items]).setncattr("name", "ID")
        self.put(prefix + "_status", dimension, [int(len(item[-1]) > 0) for item in items])
        self.names(prefix + "_names", dimension, [item[1] for item in items])
        return [(n, *item[2:]) for n, item in enumerate(items, 1) if len(item[-1])]

    def blocks(self, *blocks):
        self.file.createDimension("num_elem", sum(len(block[-1]) for block in blocks))
        for n, kind, rows in self.listed("eb", "num_el_blk", blocks):
            self.put(f"connect{n}", f"num_el_in_blk{n} num_nod_per_el{n}", rows).elem_type = kind

    def side_sets(self, *sets):
        for n, pairs in self.listed("ss", "num_side_sets", sets):
            for name, column in zip(("elem", "side"), np.transpose(pairs)):
                self.put(f"{name}_ss{n}", f"num_side_ss{n}", column)

    def node_sets(self, *sets):
        for n, nodes in self.listed("ns", "num_node_sets", sets):
            self.put(f"node_ns{n}", f"num_nod_ns{n}", nodes)


def means(corners, words, count):
    return np.array([np.mean([corners[int(c) - 1] for c in word], axis=0)
                     for word in words.split()[:count]])


def write_types(path, types):
    """An element of each type, apart from the others. Side s of block b is the set 100 b + s."""
    random = np.random.default_rng(1)
    points, blocks, sets = [], [], []
    for b, (name, count, _, words, sides, _) in enumerate(types, 1):
        blocks.append((b, "", name, [len(points) + 1 + np.arange(count)]))
        points += list(means(random.random((8, 3)), words, count))
        sets += [(100 * b + side, "", [(b, side)]) for side in range(1, sides + 1)]
    with Writer(path, points) as out:
        out.blocks(*blocks)
        out.side_sets(*sets)


def write_strip(path, change=lambda out: None, **options):
    """Four squares in a row, the last of them cut into triangles."""
    with Writer(path, [(x, y) for y in (0, 1) for x in range(5)], **options) as out:
        out.blocks((7, "stål  ", "QUAD4", [[1, 2, 7, 6], [2, 3, 8, 7], [3, 4, 9, 8]]),
                   (8, "void", "NULL", []), (0, "", "tri", [[4, 5, 10], [4, 10, 9]]))
        out.side_sets((1, "floor", [(4, 1), (2, 1), (1, 1)]), (2, "none", []),
                      (7, "rim", [(5, 2), (1, 4), (1, 1)]))
        out.node_sets((1, "pin", [10, 1]))
        out.put("els_prop1", "num_elem_sets", [7])
        out.put("elem_els1", "num_ele_els1", [5])
        out.put("node_num_map", "num_nodes", 200 - 10 * np.arange(10))
        out.put("elem_num_map", "num_elem", [50, 40, 30, 20, 10])
        out.put("attrib1", "num_el_in_blk1 num_att_in_blk1", [[1., 5], [2, 4], [3, 3]])
        out.names("attrib_name1", "num_att_in_blk1", ["", "depth"])
        out.names("name_nod_var", "num_nod_var", ["u", "v"])
        out.names("name_elem_var", "num_elem_var", ["k"])
        out.put("elem_var_tab", "num_el_blk num_elem_var", [[0], [0], [1]])
        out.file["time_whole"][:] = [0, 0.5, 1, 1.5]
        steps = np.arange(1.0, 5)[:, None]
        u = steps * np.arange(10)
        if options.get("joined"):
            out.put("vals_nod_var", "time_step num_nod_var num_nodes", np.stack([u, -u], 1))
        else:
            out.put("vals_nod_var1", "time_step num_nodes", u)
            out.put("vals_nod_var2", "time_step num_nodes", -u)
        out.put("vals_elem_var1eb3", "time_step num_el_in_blk3", steps * [20, 10])
        change(out)


STRIP = "".join(f"node {n + 1}: {n % 5} {n // 5} 0\n" for n in range(10)) + """\
quadrangle 50: 1 2 7 6 in 7
line 50: 6 1 in 7
line 50: 1 2 in 1 7
quadrangle 40: 2 3 8 7 in 7
line 40: 2 3 in 1
quadrangle 30: 3 4 9 8 in 7
triangle 20: 4 5 10 in 0
line 20: 4 5 in 1
triangle 10: 4 10 9 in 0 3
line 10: 10 9 in 7
point 10: 10 in 1
point 1: 1 in 1
group 2 7 "stål"
group 2 8 "void"
group 2 0 ""
group 1 1 "floor"
group 1 2 "none"
group 1 7 "rim"
group 0 1 "pin"
group 2 3 "element_set_7"
warning: FILE: element set 7 is the group "element_set_7" with the tag 3, since its id is another \
group's
"""


def setting(variable, index, value):
    return lambda out: out.file[variable].__setitem__(index, value)


def unbacked(out):
    out.file.renameVariable("node_ns1", "old")
    out.file.renameDimension("num_nod_ns1", "older")
    out.file.createDimension("num_nod_ns1", 10**10)
    out.file.createVariable("node_ns1", "i4", "num_nod_ns1", zlib=True)


# What is done to the strip, and words that the result must have.
CHANGES = {
    "node": (setting("connect3", (1, 2), 11), "error: FILE: element 10 of block 0 has node 11"),
    "side": (setting("side_ss1", 0, 6), "error: FILE: side set 1 has side 6 of element 4"),
    "member": (setting("elem_ss3", 0, 6), "error: FILE: side set 7 has element 6"),
    "point": (setting("node_ns1", 1, 0), "error: FILE: node set 1 has node 0"),
    "blank": (setting("coordy", 9, np.ma.masked), "coordy has no value for node 10"),
    "type": (lambda out: out.file["connect1"].setncattr("elem_type", "HEX"), '"HEX" with 4 nodes'),
    "nsided": (lambda out: out.put("ebepecnt1", "num_el_in_blk1", [4, 4, 4]), "has 3 polygons"),
    "other": (lambda out: out.file.renameDimension("num_dim", "n"), "not an Exodus II file"),
    "piece": (lambda out: out.file.createDimension("num_processors", 4), "one of 4 Nemesis"),
}
WORDS = {name: words for name, (_, words) in CHANGES.items()} | {
    "header": "error: FILE: byte ",
    "short": "the file is cut short; it has",
    "short4": "error: FILE: the file is damaged or cut short",
    "steps": "has only 3 of its 4 time steps",
    "unbacked": "error: FILE: variable node_ns1 has 40000000000 bytes",
    "link": "error: FILE: the file is damaged or cut short, or refers to another",
    "stored": "error: FILE: variable node_num_map cannot be read",
    "plane": "triangle 1: 1 2 3 in 1\nline 1: 1 2 in 4\nline 1: 3 1 in 4\n",
    "beams": "line 1: 1 2 in 1\npoint 1: 2 in 4\npoint 2: 2 in 4\n",
}


def write_outside():
    """Files that take their nodes' ids from another, which is there to be read."""
    import h5py
    with h5py.File("ids.h5", "w") as file:
        file["ids"] = np.arange(1, 11, dtype="i4")
    np.arange(1, 11, dtype="i4").tofile("ids.bin")
    for name in "link", "stored":
        with Writer(name + ".e", np.arange(10)[:, None], KINDS[4]) as out:
            out.blocks((1, "", "BAR2", [[1, 2]]))
    with h5py.File("link.e", "a") as file:
        file["node_num_map"] = h5py.ExternalLink(str(Path("ids.h5").resolve()), "ids")
    with h5py.File("stored.e", "a") as file:
        file.create_dataset("node_num_map", (10,), "i4", external=[("ids.bin", 0, 40)])


def write_long(count=60000):
    """A row of lines in two blocks, too long for a rank to read at once."""
    numbers = np.arange(1, count + 1)
    lines = np.c_[numbers, numbers + 1]
    with Writer("long.exo", np.arange(count + 1)[:, None]) as out:
        out.blocks((1, "", "EDGE2", lines[:100]), (2, "", "EDGE2", lines[100:]))
        out.side_sets((1, "", np.c_[numbers, 0 * numbers + 2][::-3]))
        out.put("attrib2", "num_el_in_blk2 num_att_in_blk2", 0.5 * lines[100:, :1])


def check_long():
    import h5py
    with h5py.File("long.h5") as file:
        x, tags = file["mesh/coords"][:, 0], file["mesh/cell_tag"][:]
        ends = x[file["mesh/cell2node/values"][:]].reshape(-1, 2)
        assert len(tags) == 60000 and np.array_equal(ends, np.c_[tags - 1, tags])
        assert np.array_equal(file["fields/attribute_1"], np.where(tags > 100, tags / 2, np.nan),
                              equal_nan=True)
        sides = file["mesh/bnd_tag"][:]
        assert np.array_equal(np.sort(sides), np.arange(3, 60001, 3))
        assert np.array_equal(x[file["mesh/bnd2node/values"][:]], sides)


def write_all():
    write_long()
    write_types("types.e", TYPES)
    write_types("vtk.e", [row for row in TYPES if row[-1]])
    for k, kind in enumerate(KINDS):
        write_strip(f"strip{k}.e", kind=kind, integer="i8" if k in (2, 4) else "i4",
                    real="f8" if k % 2 else "f4", joined=k in (0, 3))
    Path("strip4.gz").write_bytes(gzip.compress(Path("strip4.e").read_bytes()))
    for name, (change, _) in CHANGES.items():
        write_strip(name + ".e", change)
    write_strip("unbacked.e", unbacked, kind=KINDS[4])
    write_strip("twice.exo", setting("node_num_map", 9, 200))
    whole = Path("strip1.e").read_bytes()
    record = 8 * (1 + 10 + 10 + 2)
    Path("header.e").write_bytes(whole[:500])
    Path("short.e").write_bytes(whole[:-4 * record - 4])
    Path("steps.e").write_bytes(whole[:-1])
    Path("short4.e").write_bytes(Path("strip4.e").read_bytes()[:-100])
    write_outside()
    with Writer("plane.e", np.eye(3)) as out:
        out.blocks((1, "", "TRI3", [[1, 2, 3]]))
        out.side_sets((4, "", [(1, 1), (1, 3)]))
    with Writer("beams.e", [[0], [1]]) as out:
        out.blocks((1, "", "BEAM2", [[1, 2]]))
        out.side_sets((4, "right", [(1, 2)]))
        out.node_sets((4, "right", [2]))


def dump(path):
    return Path(path + ".dump").read_text().replace(path, "FILE")


def parse(path):
    """The nodes' places, and for each group its one element, as a shape and nodes."""
    places, members = {}, {}
    for what, tag, numbers, groups in re.findall(r"^(\w+) (\d+): (.*?)(?: in (.*))?$", dump(path),
                                                 re.MULTILINE):
        if what == "node":
            places[int(tag)] = np.array(numbers.split(), float)
        for group in groups.split():
            members[int(group)] = what, [int(node) for node in numbers.split()]
    return places, members


def check_types():
    places, members = parse("types.e")
    assert len(members) == sum(1 + row[4] for row in TYPES)
    for b, (name, count, kept, *_) in enumerate(TYPES, 1):
        assert len(members[b][1]) == kept, name
        assert (f"block {b} keep only" in dump("types.e")) == (kept < count), name
    assert dump("types.e").count("VTK's order") == 2
    for tag, (shape, nodes) in members.items():
        x = np.array([places[node] for node in nodes])
        assert np.allclose(x, means(x, GMSH[shape], len(x))), (tag, shape)


def read_with_vtk(path):
    """Yields the cell of each block and then of each side set, with its nodes' numbers."""
    from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid
    from vtkmodules.vtkIOExodus import vtkExodusIIReader
    reader = vtkExodusIIReader()
    reader.SetFileName(path)
    reader.UpdateInformation()
    for i in range(reader.GetNumberOfObjects(reader.SIDE_SET)):
        reader.SetObjectStatus(reader.SIDE_SET, i, 1)
    reader.SetGenerateImplicitNodeIdArray(True)
    reader.Update()
    for kind, branch in (reader.ELEM_BLOCK, 0), (reader.SIDE_SET, 4):
        for i in range(reader.GetNumberOfObjects(kind)):
            grid = vtkUnstructuredGrid.SafeDownCast(reader.GetOutput().GetBlock(branch).GetBlock(i))
            cell, numbers = grid.GetCell(0), grid.GetPointData().GetArray("ImplicitNodeId")
            nodes = [numbers.GetValue(cell.GetPointId(k)) for k in range(cell.GetNumberOfPoints())]
            yield reader.GetObjectId(kind, i), cell, nodes


def check_beside_vtk():
    places, members = parse("vtk.e")
    for tag, cell, nodes in read_with_vtk("vtk.e"):
        assert sorted(nodes) == sorted(members.pop(tag)[1]), tag
        for e in range(cell.GetNumberOfEdges() if tag < 100 else 0):
            points = cell.GetEdge(e).GetPoints()
            x = np.array([points.GetPoint(k) for k in range(points.GetNumberOfPoints())])
            assert np.allclose(x, means(x, "1 2 12", len(x)), atol=1e-6), (tag, e)
    assert not members


def check_strip(path, step):
    from input_fields import expect
    expect(path,
           u=("node", lambda tag, x: step * (200 - tag) / 10),
           v=("node", lambda tag, x: -step * (x[:, 0] + 5 * x[:, 1])),
           k=("cell", lambda tag, x: np.where(tag < 30, step * tag, np.nan)),
           attribute_1=("cell", lambda tag, x: np.where(tag < 30, np.nan, 6 - tag / 10)),
           depth=("cell", lambda tag, x: np.where(tag < 30, np.nan, tag / 10)))


def check_all():
    check_long()
    check_types()
    check_beside_vtk()
    for k in range(len(KINDS)):
        assert dump(f"strip{k}.e") == STRIP, dump(f"strip{k}.e")
    for name, words in WORDS.items():
        assert words in dump(name + ".e"), (name, dump(name + ".e"))
    for path, step in ("last.h5", 4), ("step.h5", 2), ("time.h5", 3):
        check_strip(path, step)
