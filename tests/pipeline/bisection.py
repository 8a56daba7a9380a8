"""Checks for bisection.c: simplices that are refined and coarsened."""

import itertools
import json
import subprocess

import h5py
import numpy as np

from following import Mesh, partition, put

MARKS = "refine: [{marks: marks.txt}]\npartition: {parts: 4, method: hilbert}\nmesh: {strict: true}"
PLAIN = MARKS.split("\n", 1)[1]


def datasets(path, without=("spec",)):
    found = {}
    with h5py.File(path) as file:
        file.visititems(lambda name, member: found.update(
            {name: member[...]} if isinstance(member, h5py.Dataset) else {}))
    return {name: data for name, data in found.items() if not name.startswith(without)}


def assert_same(a, b):
    assert a.keys() == b.keys(), a.keys() ^ b.keys()
    for name in a:
        assert np.array_equal(a[name], b[name]), name


def adapt(source, target, marks, launcher=""):
    np.savetxt("marks.txt", np.c_[np.arange(len(marks)), marks], "%d")
    partition(source, target, MARKS, launcher)
    return Mesh(target)


def corners(mesh, dim, kind="cell"):
    """The nodes, the periodic bits and the true positions of each simplex's corners."""
    nodes = np.array(getattr(mesh, f"{kind}2node"))
    bits = np.reshape(getattr(mesh, f"{kind}2node_pbi", np.zeros_like(nodes)), nodes.shape)
    nodes, bits = nodes[:, :dim + 1], bits[:, :dim + 1]
    x = mesh.x[nodes]
    for t, transform in enumerate(getattr(mesh, "transforms", [])):
        moved = x @ transform[:3, :3].T + transform[:3, 3]
        x = np.where((bits >> t & 1)[..., None], moved, x)
    return nodes, bits, x


def volumes(x):
    """Of straight simplices, times the factorial of their dimension."""
    edges = x[:, 1:] - x[:, :1]
    return np.sqrt(np.linalg.det(edges @ edges.swapaxes(1, 2)))


def least_quality(x):
    longest = np.linalg.norm(x[:, None] - x[:, :, None], axis=3).max((1, 2))
    return (volumes(x) / longest ** (x.shape[1] - 1)).min()


def entities(mesh, dim, size):
    """How many cells have each distinct entity with `size` corners."""
    nodes, bits, _ = corners(mesh, dim)
    chosen = list(itertools.combinations(range(dim + 1), size))
    nodes, bits = nodes[:, chosen].reshape(-1, size), bits[:, chosen].reshape(-1, size)
    own_bits = bits & ~np.bitwise_and.reduce(bits, 1, keepdims=True)
    return np.unique(np.sort(nodes * 256 + own_bits, 1), axis=0, return_counts=True)[1]


def euler_characteristic(mesh, dim):
    return sum((-1) ** k * len(entities(mesh, dim, k + 1)) for k in range(dim + 1))


def measure_of(path):
    """That of the cells, by their curved maps. Also checks the file."""
    report = json.loads(subprocess.check_output(f"mesh-info -q --check --json {path}", shell=True))
    return report["measure"]


def group_sizes(mesh, dim):
    """The measure of each zone of straight boundary elements, and the length of the wires."""
    lines = [mesh.x[nodes[:2]] for nodes in mesh.wire2node if len(nodes) > 1]
    length = volumes(np.array(lines)).sum() if lines else 0
    return [*np.bincount(mesh.bnd_zone, volumes(corners(mesh, dim - 1, "bnd")[2])), length]


class Simplex:
    """The published scheme, on positions and with no thought for speed. The corners are in
    Maubach's order, and the first `old` of them are older than the simplex's level."""

    def __init__(self, points, depth=0):
        self.points, self.depth, self.halves = points, depth, None
        self.old = len(points) - depth % (len(points) - 1)

    def edge(self):
        if self.depth >= len(self.points) - 1:
            return self.points[0], self.points[self.old - 1]
        return max(itertools.combinations(self.points[:self.old], 2),
                   key=lambda ends: np.linalg.norm(np.subtract(*ends)))

    def split(self):
        ends = self.edge()
        old, new = self.points[:self.old], self.points[self.old:]
        self.halves = self.halves or [
            Simplex([p for p in old if p != lost] + [middle(*ends)] + new, self.depth + 1)
            for lost in ends]
        return self.halves

    def leaves(self, path=()):
        """Each leaf, with the choices that lead to it."""
        if not self.halves:
            return [(self, path)]
        return [leaf for k in (0, 1) for leaf in self.halves[k].leaves(path + (k,))]

    def require(self, path, depth):
        if self.depth < depth:
            for half in self.split() if not path else [self.split()[path[0]]]:
                half.require(path[1:], depth)


def middle(a, b):
    return tuple((p + q) / 2 for p, q in zip(a, b))


def conform(roots):
    while True:
        leaves = [leaf for root in roots for leaf, _ in root.leaves()]
        nodes = {point for leaf in leaves for point in leaf.points}
        hanging = [leaf for leaf in leaves if any(
            middle(*ends) in nodes for ends in itertools.combinations(leaf.points, 2))]
        if not hanging:
            return
        for leaf in hanging:
            leaf.split()


def all_shapes(root):
    """One of each shape that the pieces of a root ever have. Four levels have them all."""
    dim, shapes, pieces = len(root) - 1, {}, [Simplex(list(map(tuple, root)))]
    while pieces:
        piece = pieces.pop(0)
        edges = np.subtract(piece.points[1:], piece.points[0]) * 2 ** (piece.depth // dim)
        products = np.round(edges @ edges.T * 1e6 + 0.123).astype(int)
        key = piece.old, piece.depth < dim, products.tobytes()
        if key not in shapes:
            assert piece.depth < 4 * dim
            shapes[key] = piece.points
            pieces += piece.split()
    return np.array(list(shapes.values()))


def name_of(points):
    return frozenset(map(tuple, np.round(np.array(points) * 1e9 + 0.123).astype(np.int64)))


def random_marks(mesh, rng):
    """A few cells are refined, one of them among the deepest, and many are coarsened."""
    depth = getattr(mesh, "cell_depth", np.zeros(len(mesh.cell_tag)))
    marks = -(rng.random(len(depth)) < rng.choice([0.3, 0.9, 1])).astype(int)
    marks[rng.integers(len(depth), size=2)] = 1
    marks[np.argmax(depth + rng.random(len(depth)))] = 1
    return marks


def against_brute_force(msh, dim, seed, launcher):
    """The cells are those of the scheme: all that the marks ask for, and no more."""
    rng = np.random.default_rng(seed)
    partition(msh, "0.h5", PLAIN)
    mesh = Mesh("0.h5")
    inputs = [list(map(tuple, x)) for x in corners(mesh, dim)[2]]
    roots = [Simplex(points) for points in inputs]
    for step in range(4):
        marks = random_marks(mesh, rng) * rng.integers(1, 3 if dim < 3 else 2, len(mesh.cell_tag))
        mark_of = dict(zip(map(name_of, corners(mesh, dim)[2]), marks))
        old, roots = roots, [Simplex(points) for points in inputs]
        for old_root, root in zip(old, roots):
            for leaf, path in old_root.leaves():
                root.require(path, leaf.depth + dim * mark_of[name_of(leaf.points)])
        conform(roots)
        mesh = adapt(f"{step}.h5", f"{step + 1}.h5", marks, launcher)
        expected = {name_of(leaf.points): leaf.depth for root in roots for leaf, _ in root.leaves()}
        assert dict(zip(map(name_of, corners(mesh, dim)[2]), mesh.cell_depth)) == expected
        assert len(mesh.cell_depth) == len(expected)


def check_inheritance(old, new, dim, straight):
    """A new cell's origins are the old cells that it overlaps, and give it their values."""
    for cell, origins in enumerate(new.cell2origin):
        assert (old.cell_tag[origins] == new.cell_tag[cell]).all()
    assert np.array_equal(new.fields["cell_tag"], new.cell_tag)
    assert np.array_equal(new.fields["bnd_tag"], new.bnd_tag)
    assert np.allclose(new.fields["height"], new.x[:, 1], rtol=0, atol=1e-12)
    assert not straight or np.allclose(group_sizes(old, dim), group_sizes(new, dim), rtol=1e-9)
    for kind, size in ("cell", dim), ("bnd", dim - 1):
        if straight and size:
            integrals = [volumes(corners(mesh, size, kind)[2]) @ mesh.fields[f"{kind}_noise"]
                         for mesh in (old, new)]
            assert np.isclose(*integrals, rtol=1e-9), kind


def twenty_rounds(msh, dim, seed, launcher, straight):
    rng = np.random.default_rng(seed)
    partition(msh, "0.h5", PLAIN)
    mesh = Mesh("0.h5")
    put("0.h5", "cell", cell_tag=mesh.cell_tag)
    put("0.h5", "bnd", bnd_tag=mesh.bnd_tag)
    put("0.h5", "node", height=mesh.x[:, 1])
    euler, measure, qualities = euler_characteristic(mesh, dim), measure_of("0.h5"), []
    for step in range(20):
        put(f"{step}.h5", "cell", cell_noise=rng.random(len(mesh.cell_tag)))
        put(f"{step}.h5", "bnd", bnd_noise=rng.random(len(mesh.bnd_tag)))
        old = Mesh(f"{step}.h5")
        marks = random_marks(old, rng)
        adapt(f"{step}.h5", "other.h5", marks, launcher)
        mesh = adapt(f"{step}.h5", f"{step + 1}.h5", marks)
        assert_same(datasets(f"{step + 1}.h5"), datasets("other.h5"))
        assert euler_characteristic(mesh, dim) == euler and entities(mesh, dim, dim).max() == 2
        assert np.allclose(measure_of(f"{step + 1}.h5"), measure, rtol=1e-9 if straight else 1e-6)
        check_inheritance(old, mesh, dim, straight)
        qualities.append(least_quality(corners(mesh, dim)[2]))
    assert mesh.cell_depth.max() >= 20 * dim

    # The quality has stopped falling: no cell is worse than the scheme's few shapes. Curved cells
    # only come near theirs.
    bound = min(least_quality(all_shapes(root)) for root in corners(Mesh("0.h5"), dim)[2])
    assert min(qualities) >= bound * (1 - 1e-6 if straight else 0.7), (qualities, bound)

    adapt("20.h5", "back.h5", np.full(len(mesh.cell_tag), -29), launcher)
    changing = "spec", "mesh/cell2origin", "fields/cell_noise", "fields/bnd_noise"
    assert_same(datasets("back.h5", changing), datasets("0.h5", changing))


def check_region(path, dim, level, is_inside, is_far):
    """Cells with a corner inside have the level, and far ones are not cut at all."""
    mesh = Mesh(path)
    x = corners(mesh, dim)[2]
    inside, far = is_inside(x).any(1), is_far(x).all(1)
    assert inside.any() and far.any()
    assert (mesh.cell_depth[inside] == dim * level).all() and mesh.cell_depth.max() == dim * level
    assert (mesh.cell_depth[far] == 0).all()


def check_wall(path, dim, level):
    """The side x = 0 is cut into pieces of the level, and the cells away from it are coarser."""
    mesh = Mesh(path)
    x = corners(mesh, dim)[2]
    on_wall = (x[:, :, 0] == 0).sum(1) == dim
    assert on_wall.any() and (mesh.cell_depth[on_wall] == dim * level).all()
    assert (mesh.cell_depth[x[:, :, 0].min(1) > 0.5] < dim * level).all()


def check_deepest(path, dim):
    mesh = Mesh(path)
    x = corners(mesh, dim)[2]
    assert mesh.cell_depth.max() == 29 * dim
    sizes = volumes(x) * 2.0 ** mesh.cell_depth
    assert np.allclose(sizes, 1, rtol=1e-6)  # the roots fill unit boxes
