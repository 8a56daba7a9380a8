"""The cases in which meshprep runs beside another tool. MPI programs get two ranks."""

import json
import re
from pathlib import Path

from . import inputs
from .measure import Bench, Run, agree, at_least, at_most, fresh, note, show, speedup

RANKS = 2


def cut_faces(bench: Bench, path: str) -> int:
    return int(json.loads(bench.run("mesh-info", "-q", "--json", path).output)["faces"]["cut"])


def dolfinx(bench: Bench) -> None:
    """A million tetrahedra into 2 parts, with a layer of ghosts via faces, faces and edges."""
    mesh = inputs.tetrahedra(bench)
    xdmf = inputs.xdmf(bench, mesh)
    theirs, ours = bench.in_turns(
        lambda: bench.python("dolfinx_job.py", xdmf, ranks=RANKS),
        lambda: bench.prepare(mesh, RANKS, RANKS, "--via", "face", "--edges"),
    )
    ranges = {"cells": "/mesh/cell_range", "faces": "/faces/face/range"}
    for name, dataset in (ranges | {"edges": "/faces/edge/range"}).items():
        agree(name, bench.last_number("out.h5", dataset), theirs[0].total(rf"^{name} (\d+)"))
    version = re.findall(r"^version (\S+)", theirs[0].output, re.MULTILINE)[0]
    whole = speedup(show(f"DOLFINx {version}, writing nothing", theirs), show("mesh-prepare", ours))
    at_least("times as fast", whole, 3.5)
    inside = show("DOLFINx, less starting", [run.timed_by(r"^seconds (\S+)") for run in theirs])
    work = show("mesh-prepare, less starting", [run.timed_by(r": total: (\S+) s") for run in ours])
    note("times as fast, less starting", f"{speedup(inside, work):8.2f}")


def adapt(bench: Bench) -> None:
    """Refining a tenth of a million tetrahedra, at one end of the mesh, and dividing them again."""
    mesh = inputs.tetrahedra(bench)
    xdmf = inputs.xdmf(bench, mesh)
    bench.run("mesh-partition", "-n", RANKS, mesh, "-o", "coarse.h5", ranks=RANKS)
    marks = bench.python("mark_tenth.py", "coarse.h5", "marks.txt")
    Path("marks.yaml").write_text("refine: [{marks: marks.txt}]\n")
    words = ["-v", "-c", "marks.yaml", "-n", RANKS, "coarse.h5", "-o"]
    theirs, ours = bench.in_turns(
        lambda: bench.python("dolfinx_refine.py", xdmf, marks.total(r"^bound (\S+)"), ranks=RANKS),
        lambda: bench.run("mesh-partition", *words, fresh("out.h5"), ranks=RANKS),
    )
    agree("marked cells", marks.total(r"^marked (\d+)"), theirs[0].total(r"^marked (\d+)"))
    their_cells = theirs[0].total(r"^cells (\d+)")
    note("cells", f"{bench.last_number('out.h5', '/mesh/cell_range'):,} against {their_cells:,.0f}")
    peer = show("DOLFINx's refine, in memory", [run.timed_by(r"^seconds (\S+)") for run in theirs])
    at_least("times as fast", speedup(peer, show("mesh-partition, file to file", ours)), 3)


def dmplex(bench: Bench) -> None:
    """A million tetrahedra into 2 parts, with a layer of ghosts, faces and edges."""
    mesh = inputs.tetrahedra(bench)
    theirs, ours = bench.in_turns(
        lambda: bench.run("dmplex", mesh, ranks=RANKS),
        lambda: bench.prepare(mesh, RANKS, RANKS, "--edges"),
    )
    note("cells", f"{bench.last_number('out.h5', '/mesh/cell_range'):,}")
    ratio = speedup(show("DMPlex, writing nothing", theirs), show("mesh-prepare", ours))
    at_least("times as fast", ratio, 18)


def gmsh(bench: Bench) -> None:
    """A million tetrahedra into 64 parts, with a layer of ghosts and faces."""
    mesh = inputs.tetrahedra(bench)
    options = ["-part", 64, "-part_ghosts", "-bin", "-save", "-o"]
    theirs, ours = bench.in_turns(
        lambda: bench.run("gmsh", mesh, *options, fresh("out.msh")),
        lambda: bench.prepare(mesh, RANKS, 64),
    )
    ratio = speedup(show("gmsh -part 64", theirs), show("mesh-prepare", ours))
    at_least("times as fast", ratio, 9)
    their_cut = theirs[0].total(r"(\d+) total edge-cuts")
    our_cut = cut_faces(bench, "out.h5")
    note("cut faces", f"{our_cut:,} against {their_cut:,.0f} by METIS in Gmsh")
    at_most("cut, per cent more", 100 * (our_cut / their_cut - 1), 5)


def metis(bench: Bench) -> None:
    """mesh-partition into 4,096 parts, by the default method and by `metis`."""
    mesh = inputs.tetrahedra(bench)

    def partition(output: str, *options: str) -> Run:
        words = ["-v", "-n", max(2, round(4096 * bench.size)), *options, mesh, "-o"]
        return bench.run("mesh-partition", *words, fresh(output), ranks=RANKS)

    theirs, ours = bench.in_turns(
        lambda: partition("metis.h5", "-m", "metis"), lambda: partition("out.h5")
    )
    at_least("times as fast", speedup(show("-m metis", theirs), show("the default", ours)), 5)
    their_cut, our_cut = cut_faces(bench, "metis.h5"), cut_faces(bench, "out.h5")
    note("cut faces", f"{our_cut:,} against {their_cut:,}")
    at_most("cut, per cent more", 100 * (our_cut / their_cut - 1), 10)


def partition_forest(bench: Bench, trees: int, *options: object) -> Run:
    mesh = inputs.brick(bench, trees)
    options += ("-n", RANKS, "-v", "-m", "morton", "-o", fresh("forest.h5"))
    return bench.run("mesh-partition", *options, mesh, ranks=RANKS)


def agree_on_leaves(bench: Bench, theirs: Run) -> None:
    leaves = bench.last_number("forest.h5", "/mesh/cell_range")
    agree("leaves", leaves, theirs.total(r"^leaves (\d+)"))


def compare_lnodes(bench: Bench, trees: int, level: int, degree: int) -> float:
    """How many times as fast the library's call is on forest.h5. Both sides work in memory."""
    seconds = r"^lnodes (\S+)"
    options = ["-d", degree, "forest.h5", "-o"]
    theirs, ours, stored = bench.in_turns(
        lambda: bench.run("p8est", trees, level, degree, ranks=RANKS).timed_by(seconds),
        lambda: bench.run("lnodes", "forest.h5", degree, ranks=RANKS).timed_by(seconds),
        lambda: bench.run("mesh-lnodes", *options, fresh("out.h5"), ranks=RANKS),
    )
    agree_on_leaves(bench, theirs[0])
    agree("nodes", ours[0].total(r"^nodes (\d+)"), theirs[0].total(r"^nodes (\d+)"))
    peer = show("p8est_ghost_new, p8est_lnodes_new", theirs)
    call = show("meshprep_lnodes_new", ours)
    show("mesh-lnodes, file to file", stored)
    return speedup(peer, call)


def compare_on_shell(bench: Bench, degree: int) -> float:
    partition_forest(bench, inputs.SHELL_TREES, "-c", inputs.shell_spec(bench))
    return compare_lnodes(bench, inputs.SHELL_TREES, inputs.shell_level(bench), degree)


def lnodes1(bench: Bench) -> None:
    """Lobatto nodes of degree 1 on a million leaves round a spherical shell, in memory."""
    at_least("times as fast", compare_on_shell(bench, 1), 4)


def lnodes3(bench: Bench) -> None:
    """Lobatto nodes of degree 3 on the shell."""
    at_least("times as fast", compare_on_shell(bench, 3), 8)


def lnodes7(bench: Bench) -> None:
    """Lobatto nodes of degree 7 on the shell."""
    at_least("times as fast", compare_on_shell(bench, 7), 20)


def brick(bench: Bench) -> None:
    """Lobatto nodes of degree 3 on 100 x 100 x 100 unrefined hexahedra."""
    side = inputs.scaled_side(bench, 100)
    partition_forest(bench, side)
    at_least("times as fast", compare_lnodes(bench, side, 0, 3), 10)


def balance(bench: Bench) -> None:
    """Refining and balancing the shell."""
    spec = inputs.shell_spec(bench)
    theirs, ours = bench.in_turns(
        lambda: bench.run("p8est", inputs.SHELL_TREES, inputs.shell_level(bench), 0, ranks=RANKS),
        lambda: partition_forest(bench, inputs.SHELL_TREES, "-c", spec),
    )
    agree_on_leaves(bench, theirs[0])
    alone = show("p8est_balance", [run.timed_by(r"^balance (\S+)") for run in theirs])
    both = show("with p8est_refine", [run.timed_by(r"^(?:refine|balance) (\S+)") for run in theirs])
    show("mesh-partition", ours)
    phase = show("its phase 'refine'", [run.phase("refine") for run in ours])
    note("times as fast as p8est_balance", f"{speedup(alone, phase):8.2f}")
    note("times as fast as both", f"{speedup(both, phase):8.2f}")


CASES = [dolfinx, adapt, dmplex, gmsh, metis, lnodes1, lnodes3, lnodes7, brick, balance]
