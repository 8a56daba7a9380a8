"""How time and memory grow. Unless a case says otherwise, it takes a million tetrahedra
through mesh-prepare, into 64 parts by the default method."""

import os
import shlex
from functools import partial
from pathlib import Path

from . import inputs
from .measure import Bench, Run, agree, at_least, at_most, fresh, note, show, speedup

PARTS = 64
STAGES = ["mesh-partition", "mesh-ghost", "mesh-faces", "mesh-lnodes -d 3"]


def cell_count(bench: Bench) -> int:
    return bench.last_number("out.h5", "/mesh/cell_range")


def compare_ranks(bench: Bench, mesh: Path) -> float:
    """How many times as fast 2 ranks are as 1."""
    runs = bench.in_turns(*(partial(bench.prepare, mesh, count, PARTS) for count in (1, 2)))
    note("cells", f"{cell_count(bench):,}")
    totals, work = [], []
    for count, each in enumerate(runs, 1):
        totals.append(show(f"mesh-prepare on {count}", each))
        work.append(show("less starting MPI", [run.timed_by(r": total: (\S+) s") for run in each]))
    note("times as fast on 2, less starting MPI", f"{speedup(*work):8.2f}")
    return speedup(*totals)


def ten_million(bench: Bench) -> Path:
    return inputs.tetrahedra(bench, 12, "hxt")


def ranks(bench: Bench) -> None:
    """1 and 2 ranks, with one and with ten million tetrahedra."""
    note("times as fast on 2", f"{compare_ranks(bench, inputs.tetrahedra(bench)):8.2f}")
    at_least("times as fast on 2", compare_ranks(bench, ten_million(bench)), 1.7)


def memory(bench: Bench) -> None:
    """Peak memory on 1 and on 8 ranks, with ten million tetrahedra."""
    job = partial(bench.prepare, ten_million(bench), parts=PARTS)
    one, eight = map(show, ["1 rank", "8 ranks"], bench.in_turns(lambda: job(1), lambda: job(8)))
    at_most("bytes per tetrahedron on 1 rank", one.megabytes * 1e6 / cell_count(bench), 300)
    at_most("the largest of 8, as a share of that", eight.megabytes / one.megabytes, 0.25)


def bisect(bench: Bench) -> None:
    """Bisecting a million tetrahedra into eight million, on 2 ranks."""
    Path("bisect.yaml").write_text("mesh: {bisect: 1}\n")
    mesh = inputs.tetrahedra(bench)
    words = ["mesh-partition", "-v", "-m", "hilbert", "-n", PARTS, mesh]
    bench.run(*words, "-o", "out.h5", ranks=2)
    before = cell_count(bench)
    (runs,) = bench.in_turns(
        lambda: bench.run(*words, "-c", "bisect.yaml", "-o", fresh("out.h5"), ranks=2)
    )
    agree("cells", cell_count(bench), 8 * before)
    show("mesh-partition -m hilbert", runs)
    phase = show("its phase 'bisect'", [run.phase("bisect") for run in runs])
    at_most("seconds", phase.seconds, 1.5)


def sizing(bench: Bench) -> None:
    """Each step's peak on 2 ranks, in bytes per cell of a rank, over that for a tiny mesh."""
    Path("bisect.yaml").write_text("mesh: {bisect: 1}\n")
    methods = ["hilbert -c bisect.yaml", "scotch", "metis", "multilevel", "hilbert"]
    later = ["mesh-faces", "mesh-faces --edges"]
    later += [f"mesh-lnodes -d {d}" for d in (1, 3, 7, "3 --coords", "7 --coords")]

    def peak(step: str, *files: object) -> float:
        return bench.run(*step.split(), *files, ranks=2).megabytes

    def partition(method: str, mesh: Path) -> float:
        return peak(f"mesh-partition -m {method}", "-n", PARTS, "-o", "out.h5", mesh)

    idle = partition("hilbert", inputs.brick(bench, 5))
    note("a tiny mesh", f"{idle:8.0f} MB")

    def per_cell(megabytes: float) -> float:
        return (megabytes - idle) * 2e6 / cell_count(bench)

    def column(mesh: Path) -> dict[str, float]:
        rows = {f"mesh-partition -m {m}": per_cell(partition(m, mesh)) for m in methods}
        rows["mesh-ghost"] = per_cell(peak("mesh-ghost", "-i", "out.h5"))
        return rows | {step: per_cell(peak(step, "-o", "more.h5", "out.h5")) for step in later}

    tetrahedra = column(inputs.tetrahedra(bench))
    hexahedra = column(inputs.brick(bench, inputs.scaled_side(bench, 100)))
    for step in tetrahedra:
        note(step, f"{tetrahedra[step]:8.0f} per tetrahedron {hexahedra[step]:8.0f} per hexahedron")


def parts(bench: Bench) -> None:
    """64, 4,096 and 100,000 parts on 2 ranks."""
    counts = [PARTS, 4096, 100_000]
    mesh = inputs.tetrahedra(bench)
    runs = bench.in_turns(*(partial(bench.prepare, mesh, 2, count) for count in counts))
    few, many, _ = map(show, [f"{count:,} parts" for count in counts], runs)
    at_most("times as long for 4,096 as for 64", speedup(many, few), 4)
    show("mesh-info --check of 100,000", [bench.run("mesh-info", "--check", "out.h5", ranks=2)])


def tenfold(bench: Bench) -> None:
    """One and ten million tetrahedra on 2 ranks, both from Gmsh's faster mesher, HXT."""
    meshes = [inputs.tetrahedra(bench, millions, "hxt") for millions in (1.16, 12)]
    cells = {}

    def job(mesh: Path) -> Run:
        run = bench.prepare(mesh, 2, PARTS)
        cells[mesh] = cell_count(bench)
        return run

    runs = bench.in_turns(*(partial(job, mesh) for mesh in meshes))
    small, large = map(show, [f"{cells[mesh]:,} cells" for mesh in meshes], runs)
    to_ten = 10 * cells[meshes[0]] / cells[meshes[1]]
    at_most("times the time, per ten times the cells", to_ten * speedup(large, small), 13)
    at_most("times the memory, likewise", to_ten * large.megabytes / small.megabytes, 11)


def pipe(bench: Bench, mesh: Path, stages: int, output: str, threads: int = 0) -> Run:
    first = f"{STAGES[0]} -m hilbert -n {PARTS} {shlex.quote(str(mesh))}"
    line = " | ".join([first, *STAGES[1:stages]]) + f" > {fresh(output)}"
    return bench.run("bash", "-o", "pipefail", "-c", line, threads=threads)


def threads(bench: Bench) -> None:
    """Single processes in a pipe, with one thread and with all cores."""
    mesh = inputs.tetrahedra(bench)
    counts = [1, len(os.sched_getaffinity(0))]
    for stages, name in (1, "mesh-partition"), (3, "the pipe"):
        runs = bench.in_turns(*(partial(pipe, bench, mesh, stages, f"{n}.h5", n) for n in counts))
        one, all_cores = map(show, [f"{name}, OMP_NUM_THREADS={n}" for n in counts], runs)
        note("times as fast", f"{speedup(one, all_cores):8.2f}")
    bench.run("h5diff", *(f"{n}.h5" for n in counts))
    note("h5diff", "no difference")


def tiny(bench: Bench) -> None:
    """A pipe of all four stages on 125 hexahedra."""
    (runs,) = bench.in_turns(partial(pipe, bench, inputs.brick(bench, 5), 4, "out.h5"))
    at_most("seconds", show("partition, ghost, faces, lnodes", runs).seconds, 0.5)


def huge(bench: Bench) -> None:
    """Over 2^31 nodes and entries of element_nodes, checked; one run, and 12 GB of disk."""
    side, degree = inputs.scaled_side(bench, 81), 16
    mesh = inputs.brick(bench, side)
    bench.run("mesh-partition", "-m", "hilbert", "-n", PARTS, "-o", "out.h5", mesh, ranks=2)
    show("mesh-lnodes", [bench.run("mesh-lnodes", "-v", "-d", degree, "-i", "out.h5", ranks=2)])
    entries = bench.last_number("out.h5", f"/lnodes/{degree}/element_nodes/offsets")
    agree("entries of element_nodes", entries, (side * (degree + 1)) ** 3)
    nodes = bench.last_number("out.h5", f"/lnodes/{degree}/node/range")
    agree("nodes", nodes, (side * degree + 1) ** 3)
    header = bench.run("h5dump", "-pH", "-d", f"/lnodes/{degree}/element_nodes/values", "out.h5")
    at_least("entries over 2^31", entries / 2**31, 1)
    at_least("GiB in their dataset", header.total(r"^ *SIZE (\d+)") / 2**30, 4)
    show("mesh-info --check", [bench.run("mesh-info", "--check", "out.h5", ranks=2)])


CASES = [ranks, memory, bisect, sizing, parts, tenfold, threads, tiny, huge]
