"""What each rank sends, reads and writes as the ranks grow, and a model of a large job from that.

Counts do not depend on the cores, so they can be taken on ranks that share a few. Times cannot.
"""

import math
from dataclasses import dataclass
from pathlib import Path

from . import inputs
from .measure import Bench, Failure, fresh, note

RANKS = [8, 64, 256]
# Where ranks take turns on a core, each step of a collective waits for all of them to have one.
# Open MPI's linear collectives have the fewest steps. The counts are the same without these.
SHARING_CORES = [
    "OMPI_MCA_mpi_yield_when_idle=1",
    "OMPI_MCA_coll=^tuned",
    f"OMPI_MCA_coll_basic_crossover={RANKS[-1]}",
]

# The job that is modelled, and the machine that is assumed for it.
MODEL_RANKS = 10_000
MODEL_CELLS = 10**10
SECONDS_PER_MESSAGE = 5e-6
NETWORK_BYTES_PER_SECOND = 1e8  # of one rank, while all send
SECONDS_PER_FILE_CALL = 1e-3
FILE_BYTES_PER_SECOND = 5e10  # of the whole file system
# A larger mesh has more levels of clusters, and each level takes more sweeps.
MORE_ROUNDS = 4

Counts = dict[str, int]


@dataclass
class Job:
    """The counts of one program; counter.c names them."""

    cells: int
    by_rank: list[Counts]

    def most(self, name: str, first_rank: int = 0) -> int:
        return max(counts[name] for counts in self.by_rank[first_rank:])

    def total(self, name: str) -> int:
        return sum(counts[name] for counts in self.by_rank)


def count(bench: Bench, ranks: int, *words: object) -> list[Counts]:
    """Runs a program as if on several machines, and gives the counts of each rank."""
    output = Path(fresh("counts"))
    variables = [
        f"LD_PRELOAD={bench.programs[-1].parent / 'counter.so'}",
        f"COUNTER_OUTPUT={output}",
        f"COUNTER_FILES={bench.folder}",
        "MESHPREP_IO_MODE=collective",
        *SHARING_CORES,
    ]
    bench.run("env", *variables, *words, ranks=ranks)
    lines = [[word.split("=") for word in line.split()] for line in output.read_text().splitlines()]
    if len(lines) != ranks:
        raise Failure(f"{len(lines)} of {ranks} ranks gave their counts")
    by_rank = [{name: int(value) for name, value in line} for line in lines]
    return sorted(by_rank, key=lambda counts: counts["rank"])


def prepare_and_load(bench: Bench, ranks: int) -> tuple[Job, Job]:
    mesh = inputs.tetrahedra(bench, ranks / RANKS[-1])
    prepare = count(bench, ranks, "mesh-prepare", "-n", ranks, mesh, "-o", fresh("out.h5"))
    load = count(bench, ranks, "load", "out.h5")
    cells = bench.last_number("out.h5", "/mesh/cell_range")
    return Job(cells, prepare), Job(cells, load)


def show_row(label: str, values: list[int]) -> None:
    note(label, "".join(f"{value:12,}" for value in values))


def show_counts(program: str, jobs: list[Job]) -> None:
    show_row(f"{program}: the most on one rank, of", [len(job.by_rank) for job in jobs])
    show_row("  cells in all", [job.cells for job in jobs])
    for name in jobs[0].by_rank[0]:
        if name != "rank":
            show_row(f"  {name}", [job.most(name) for job in jobs])
    for name in "reads", "read_bytes", "writes", "write_bytes":
        show_row(f"  {name}, but for rank 0", [job.most(name, 1) for job in jobs])
    for name in "read_bytes", "write_bytes":
        show_row(f"  {name}, on all ranks together", [job.total(name) for job in jobs])


def show_model(program: str, job: Job, more_rounds: int) -> None:
    """Scales each count by the law that the code follows; meshprep-performance(7) gives them."""
    more_ranks = MODEL_RANKS / len(job.by_rank)
    more_cells = MODEL_CELLS / job.cells
    messages = job.most("messages") * math.sqrt(more_ranks) * more_rounds
    sent = job.most("message_bytes") * more_cells / more_ranks
    collectives = job.most("collectives") * more_rounds
    reduced = job.most("collective_bytes") * more_ranks * more_rounds
    calls = job.most("reads") + job.most("writes")
    moved = (job.total("read_bytes") + job.total("write_bytes")) * more_cells
    # A reduction goes up a tree and down again, and a long one passes its bytes twice.
    steps = 2 * math.ceil(math.log2(MODEL_RANKS))
    note(f"{program}, a model", f"{MODEL_CELLS:.0e} cells on {MODEL_RANKS:,} ranks")
    for label, amount, seconds_each in [
        ("messages of a rank", messages, SECONDS_PER_MESSAGE),
        ("bytes in those", sent, 1 / NETWORK_BYTES_PER_SECOND),
        ("collectives", collectives, steps * SECONDS_PER_MESSAGE),
        ("bytes in those", reduced, 2 / NETWORK_BYTES_PER_SECOND),
        ("file calls of a rank", calls, SECONDS_PER_FILE_CALL),
        ("bytes read and written by all", moved, 1 / FILE_BYTES_PER_SECOND),
    ]:
        note(f"  {label}", f"{amount:12.2g} {amount * seconds_each:10.2f} s")


def traffic(bench: Bench) -> None:
    """Calls, messages and bytes on 8, 64 and 256 ranks, with 4,000 cells to each; one run."""
    jobs = [prepare_and_load(bench, ranks) for ranks in RANKS]
    prepares = [prepare for prepare, _ in jobs]
    loads = [load for _, load in jobs]
    show_counts("mesh-prepare", prepares)
    show_counts("a load", loads)
    show_model("mesh-prepare", prepares[-1], MORE_ROUNDS)
    show_model("a load", loads[-1], 1)


CASES = [traffic]
