"""Writes MED files into the working folder, with h5py and with meshio; med.c reads them."""
import h5py
import meshio
import numpy as np

STEP = "%020d%020d"
WHOLE = "MED_NO_PROFILE_INTERNAL"


def table(parent, name, rows):
    rows = np.asarray(rows)
    parent.create_dataset(name, data=rows.flatten(order="F")).attrs["NBR"] = len(rows)


class Med:
    def __init__(self, path, points=None, major=4, name="mesh"):
        self.file = h5py.File(path, "a")
        self.major, self.name = major, name
        self.file.require_group("INFOS_GENERALES").attrs.update(MAJ=major, MIN=3, REL=0)
        self.mesh = self.file.create_group("ENS_MAA/" + name)
        self.step = self.mesh if major == 2 else self.mesh.create_group(STEP % (-1, -1))
        self.nodes = self.step.create_group("NOE")
        if points is not None:
            table(self.nodes, "COO", np.asarray(points, float))

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.file.close()

    def block(self, path, **tables):
        group = self.step.require_group(path)
        for name, rows in tables.items():
            table(group, name, rows)

    def family(self, number, *names):
        home = self.mesh.require_group("FAS") if self.major == 2 else self.file.require_group(
            "FAS/" + self.name)
        family = home.create_group("%s/F%d" % ("NOEUD" if number > 0 else "ELEME", number))
        family.attrs["NUM"] = number
        family.create_group("GRO").attrs["NBR"] = len(names)
        letters = np.frombuffer(b"".join(name.ljust(80) for name in names), np.int8)
        if self.major == 2:
            family["GRO/NOM"] = np.append(letters, np.int8(0))
        else:
            family.create_dataset("GRO/NOM", (len(names),), "80int8")[:] = letters.reshape(-1, 80)

    def field(self, name, block, values, step=(-1, -1), time=0.0, profile=None, points=1):
        values = np.asarray(values).reshape(len(values), -1)
        field = self.file.require_group("CHA/" + name)
        field.attrs.update(NCO=values.shape[1], TYP=6 if values.dtype == float else 26)
        label = WHOLE if self.major > 2 else " " * 32
        if profile:
            label = "%s%s%d" % (name, block, step[0])
            table(self.file.require_group("PROFILS/" + label), "PFL", profile)
        if self.major == 2:
            when = field.require_group("%s/%20d%20d" % (block, *step))
            group = when.create_group(self.name)
            group.attrs["PFL"] = np.bytes_(label)
        else:
            field.attrs["MAI"] = np.bytes_(self.name)
            when = field.require_group(STEP % step)
            group = when.create_group(block + "/" + label)
        when.attrs.update(NDT=step[0], NOR=step[1], PDT=time)
        group.attrs["NGA"] = points
        table(group, "CO", values)


def write_types():
    """Each type has its corners, and the corners that each further node is amid, as in the figures
    of MED's documentation. Seen from the rest of a solid, its first face goes clockwise."""
    triangle = [(0, 0, 0), (0, 1, 0), (1, 0, 0)]
    square = [(0, 0, 0), (0, 1, 0), (1, 1, 0), (1, 0, 0)]

    def extruded(base):
        return base + [(x, y, 1) for x, y, _ in base]

    shapes = [
        ({"TE4": 4, "T10": 10}, triangle + [(0, 0, 1)], "12 23 31 14 24 34"),
        ({"PY5": 5, "P13": 13}, square + [(0, 0, 1)], "12 23 34 41 15 25 35 45"),
        ({"PE6": 6, "P15": 15, "P18": 18}, extruded(triangle),
         "12 23 31 45 56 64 14 25 36 1254 2365 3146"),
        ({"HE8": 8, "H20": 20, "H27": 27}, extruded(square),
         "12 23 34 41 56 67 78 85 15 26 37 48 1234 1265 2376 3487 4158 5678 12345678"),
        ({"TR3": 3, "TR6": 6, "TR7": 7}, triangle, "12 23 31 123"),
        ({"QU4": 4, "QU8": 8, "QU9": 9}, square, "12 23 34 41 1234"),
        ({"PO1": 1, "SE2": 2, "SE3": 3}, triangle[:2], "12"),
        ({"SE4": 4}, triangle[:2], "112 122"),
    ]
    points, blocks = [], {}
    for sizes, corners, words in shapes:
        corners = np.array(corners, float)
        nodes = [*corners] + [corners[[int(c) - 1 for c in w]].mean(0) for w in words.split()]
        for name, size in sizes.items():
            blocks[name] = [len(points) + 1 + np.arange(size)]
            points += [x + (2 * len(blocks), 0, 0) for x in nodes[:size]]
    with Med("types.med", points) as med:
        for name, nodes in blocks.items():
            med.block("MAI/" + name, NOD=nodes)


def strip(path, major=4, name="mesh"):
    """Two squares and two triangles in a row. The node at (x, y) has the number 100 + 10 y - x."""
    points = [(x, y) for y in range(2) for x in range(4)]
    med = Med(path, points, major, name)
    med.block("NOE", NUM=[100 + 10 * y - x for x, y in points], FAM=[1, 0, 0, 0, 0, 0, 0, 1])
    med.block("MAI/QU4", NOD=[(1, 2, 6, 5), (2, 3, 7, 6)], NUM=[41, 42], FAM=[-1, -2])
    med.block("MAI/TR3", NOD=[(3, 4, 8), (3, 7, 8)], NUM=[31, 32], FAM=[-2, 0])
    med.block("ARE/SE2", NOD=[(1, 2), (2, 3), (3, 4)], FAM=[-3, -3, -2])
    med.family(1, b"pins\0junk")
    med.family(-1, b"caf\xe9", b"w" * 80)
    med.family(-2, b"w" * 80)
    med.family(-3, b"floor")
    return med


def write_strips():
    points = np.array([(x, y) for y in range(2) for x in range(4)], float)
    for major in 2, 3, 4:
        with strip("strip%d.med" % major, major) as med:
            med.field("at", "NOE", points * 5, (1, 1), 0.5)
            med.field("at", "NOE", points * 7, (2, 1), 1.5)
            med.field("at", "NOE", points, (2, 2), 1.5)
            med.field("tag", "MAI.QU4", [41, 42])
            med.field("tag", "MAI.TR3", [32, 31], profile=[2, 1])
            med.field("stress", "MAI.QU4", [0.0] * 8, points=4)
            med.field("short", "NOE", [0.0] * 7)
            med.field("astray", "MAI.TR3", [0.0], profile=[3])
    with strip("two.med", name="second") as med:
        med.field("theirs", "MAI.QU4", [41, 42])
    with Med("two.med", [(0,), (1,)], name="first") as med:
        med.block("MAI/SE2", NOD=[(1, 2)])
    with strip("repeats.med") as med:
        med.nodes["NUM"][7] = 100


def write_grids():
    lines = [0.0, 1, 3], [0.0, 1, 2, 4], [0.0, 5]
    with Med("cartesian.med") as med:
        med.mesh.attrs.update(TYP=1, GTY=0, DIM=3)
        med.block("NOE", IN1=lines[0], IN2=lines[1], IN3=lines[2])
        med.block("MAI/HE8", FAM=[0, -1, 0, 0, 0, 0])
        med.family(-1, b"second")
    points = [(x, y, z) for z in lines[2] for y in lines[1] for x in lines[0]]
    with Med("curvilinear.med", points) as med:
        med.mesh.attrs.update(TYP=1, GTY=2, DIM=3)
        med.block("NOE", IN1=[3], IN2=[4], IN3=[2])
        med.block("MAI/HE8", FAM=[0, -1, 0, 0, 0, 0])
        med.family(-1, b"second")
    with Med("huge.med") as med:
        med.mesh.attrs.update(TYP=1, GTY=0, DIM=3)
        med.block("NOE", **{"IN%d" % a: np.arange(2000.0) for a in (1, 2, 3)})


def starts(lists):
    return np.cumsum([1] + [len(one) for one in lists])


def write_house(path, cells):
    """A unit cube with a prism for a roof. The nodes are named by letters."""
    points = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1),
              (0, 1, 1), (0, .5, 2), (1, .5, 2)]
    cells = [cell.split() for cell in cells]
    faces = [face for cell in cells for face in cell]
    with Med(path, points) as med:
        med.block("MAI/POE", IFN=starts(cells), INN=starts(faces),
                  NOD=[ord(c) - ord("a") + 1 for c in "".join(faces)])
        med.block("MAI/POG", INN=[1, 5, 8], NOD=[1, 2, 3, 4, 5, 9, 8])


def write_faults():
    with strip("node.med") as med:
        med.step["MAI/TR3/NOD"][5] = 9
    with strip("count.med") as med:
        med.step["MAI/QU4/NOD"].attrs["NBR"] = 2**40
    with strip("descending.med") as med:
        med.step.move("MAI/QU4/NOD", "MAI/QU4/DES")
    with strip("type.med") as med:
        med.step.move("MAI/QU4", "MAI/QU5")
    with strip("polar.med") as med:
        med.mesh.attrs["REP"] = 1
    with strip("old.med") as med:
        med.file["INFOS_GENERALES"].attrs.update(MAJ=2, MIN=1)
    with strip("link.med") as med:
        del med.nodes["COO"]
        med.nodes["COO"] = h5py.ExternalLink("strip4.med", med.nodes.name + "/COO")
    with strip("polygon.med") as med:
        med.block("MAI/POG", INN=[1, 6, 11], NOD=[1, 2, 3, 7, 5, 2, 3, 4, 8, 6])
    with strip("index.med") as med:
        med.block("MAI/POG", INN=[1, 99], NOD=[1, 2, 3])


def write_with_meshio():
    points = np.array([(0, 0), (2, 0), (0, 2), (1, 0), (1, 1), (0, 1)], float)
    meshio.write("meshio.med", meshio.Mesh(
        points, [("triangle6", [range(6)]), ("line3", [(0, 1, 3)])], point_data={"at": points},
        cell_data={"cell_tags": [np.array([7]), np.array([-4])]}))


write_types()
write_strips()
write_grids()
write_house("house.med", ["aehd bcgf abfe cdhg adcb efgh", "efgh eih fgj efji ghij"])
write_house("polyhedron.med", ["aeihd bcgjf abfe cdhg adcb efji ghij"])
write_faults()
write_with_meshio()
