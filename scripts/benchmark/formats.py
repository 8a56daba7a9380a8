"""How fast the formats with an index load, beside binary MSH."""

from functools import partial
from pathlib import Path

from . import inputs, scale
from .measure import Bench, Run, agree, at_most, fresh, show, speedup


def partition(bench: Bench, mesh: Path, ranks: int) -> Run:
    words = ["-v", "-n", ranks, "-m", "hilbert", mesh, "-o", fresh(f"{mesh.suffix[1:]}.h5")]
    return bench.run("mesh-partition", *words, ranks=ranks)


def formats(bench: Bench) -> None:
    """Loading ten million tetrahedra from MSH, Exodus II and XDMF, on 1 and 2 ranks."""
    msh = scale.ten_million(bench)
    meshes = {"MSH": msh, "Exodus II": inputs.exodus(bench, msh), "XDMF": inputs.xdmf(bench, msh)}
    for ranks in 1, 2:
        jobs = [partial(partition, bench, mesh, ranks) for mesh in meshes.values()]
        loaded = {}
        for name, runs in zip(meshes, bench.in_turns(*jobs)):
            show(f"{name} on {ranks}, reading", [run.phase("read") for run in runs])
            both = [run.phase("(?:read|import)") for run in runs]
            loaded[name] = show("with the import", both)
        for name in list(meshes)[1:]:
            at_most(f"{name}, times as long as MSH", speedup(loaded[name], loaded["MSH"]), 2)
    cells = [bench.last_number(f"{kind}.h5", "/mesh/cell_range") for kind in ("msh", "exo", "xdmf")]
    for name, count in zip(list(meshes)[1:], cells[1:]):
        agree(f"cells from {name}", count, cells[0])


CASES = [formats]
