"""Running programs, and printing what they cost."""

import contextlib
import os
import re
import shlex
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median

# Both sides start with these under the launcher, unless the user has set them. A rank gets one
# core, and without the second Open MPI spends 0.2 s looking for a network.
LAUNCHER_DEFAULTS = {
    "OMP_NUM_THREADS": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
}

# A Python that has DOLFINx, meshio, netCDF4 and h5py.
PYTHON = os.environ.get("BENCH_PYTHON", "/usr/bin/python3")


class Failure(Exception):
    """A program failed, or two results that should agree do not."""


@dataclass
class Run:
    """One or more processes, one after another."""

    seconds: float
    megabytes: float
    output: str

    def __add__(self, other: "Run") -> "Run":
        peak = max(self.megabytes, other.megabytes)
        return Run(self.seconds + other.seconds, peak, self.output + other.output)

    def total(self, pattern: str) -> float:
        """The sum of the numbers that the pattern's group finds in the output."""
        found = re.findall(pattern, self.output, re.MULTILINE)
        if not found:
            raise Failure(f"nothing like '{pattern}' in:\n{self.output[-2000:]}")
        return sum(float(number) for number in found)

    def timed_by(self, pattern: str) -> "Run":
        """The same, with the time that the program itself reports."""
        return Run(self.total(pattern), self.megabytes, self.output)

    def phase(self, name: str) -> "Run":
        return self.timed_by(rf": phase {name}: (\S+) s")


@dataclass
class Bench:
    programs: list[Path]
    folder: Path
    launcher: list[str]
    size: float
    repeat: int
    verbose: bool

    @contextlib.contextmanager
    def scratch(self) -> Iterator[None]:
        """Works in a folder that is removed afterwards, on the file system of the inputs."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=self.folder, prefix="scratch-") as scratch:
            os.chdir(scratch)
            try:
                yield
            finally:
                os.chdir(self.folder)

    def run(self, *words: object, ranks: int = 0, threads: int = 0) -> Run:
        """Runs a program, under the launcher unless `ranks` is 0."""
        launch = [*self.launcher, "-n", str(ranks)] if ranks else []
        command = launch + [str(word) for word in words]
        environment = (LAUNCHER_DEFAULTS if ranks else {}) | dict(os.environ)
        if threads:
            environment["OMP_NUM_THREADS"] = str(threads)
        environment["PATH"] = os.pathsep.join([*map(str, self.programs), os.environ["PATH"]])
        with tempfile.TemporaryFile("w+", errors="replace") as log:
            start = time.perf_counter()
            try:
                process = subprocess.Popen(
                    command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=environment
                )
            except OSError as error:
                raise Failure(f"{command[0]}: {error.strerror}") from error
            # This gives the peak of the largest descendant, not the sum.
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            log.seek(0)
            output = log.read()
        if process.returncode != 0:
            raise Failure(f"{shlex.join(command)}: status {process.returncode}\n{output[-2000:]}")
        if self.verbose:
            print(f"    $ {shlex.join(command)}")
            for line in re.findall(r"^mesh-\w+: (?:phase|total).*", output, re.MULTILINE):
                print(f"      {line}")
        return Run(seconds, usage.ru_maxrss * 1024 / 1e6, output)

    def python(self, script: str, *words: object, ranks: int = 0) -> Run:
        """Runs a script of this folder."""
        return self.run(PYTHON, Path(__file__).with_name(script), *words, ranks=ranks)

    def stages(self, mesh: Path, ranks: int, parts: int, *options: object) -> list[Run]:
        """Partition, ghost and faces, into out.h5. The options are those of the first."""
        fresh("out.h5")
        commands: list[list[object]] = [
            ["mesh-partition", "-n", parts, *options, mesh, "-o"],
            ["mesh-ghost", "-i"],
            ["mesh-faces", "-i"],
        ]
        return [self.run(*command, "out.h5", "-v", ranks=ranks) for command in commands]

    def prepare(self, mesh: Path, ranks: int, parts: int, *options: object) -> Run:
        """The same in one process."""
        words = ["-v", "-n", parts, *options, mesh, "-o", fresh("out.h5")]
        return self.run("mesh-prepare", *words, ranks=ranks)

    def in_turns(self, *jobs: Callable[[], Run]) -> list[list[Run]]:
        """Each job's runs. They alternate, so that a busy minute slows all of them alike."""
        rounds = [[job() for job in jobs] for _ in range(self.repeat)]
        return [list(runs) for runs in zip(*rounds)]

    def last_number(self, path: str, dataset: str) -> int:
        """The last entry of a dataset, such as a range."""
        length = self.run("h5dump", "-H", "-d", dataset, path).total(r"SIMPLE \{ \( (\d+) ")
        last = self.run("h5dump", "-A", 0, "-d", dataset, "-s", int(length) - 1, "-c", 1, path)
        return int(last.total(r"^ *\(\d+\): (\d+)"))


def fresh(path: str) -> str:
    """Removes an earlier output, so that no run is charged for freeing it."""
    Path(path).unlink(missing_ok=True)
    return path


def show(label: str, runs: list[Run]) -> Run:
    """Prints a row, and returns the median time with the highest peak."""
    times = [run.seconds for run in runs]
    typical = Run(median(times), max(run.megabytes for run in runs), runs[0].output)
    spread = f"({min(times):.3f} to {max(times):.3f})"
    note(label, f"{typical.seconds:8.3f} s {spread:20} {typical.megabytes:6.0f} MB")
    return typical


def note(label: str, text: str) -> None:
    print(f"  {label:44} {text}", flush=True)


def at_least(label: str, value: float, target: float) -> None:
    note(label, f"{value:8.2f}   target {target:g} or more: {verdict(value >= target)}")


def at_most(label: str, value: float, target: float) -> None:
    note(label, f"{value:8.2f}   target {target:g} or less: {verdict(value <= target)}")


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def speedup(slow: Run, fast: Run) -> float:
    """Phases are reported to the millisecond, and may round to nothing."""
    return slow.seconds / max(fast.seconds, 0.001)


def agree(what: str, ours: float, expected: float) -> None:
    if ours != expected:
        raise Failure(f"{ours:.0f} {what}, where {expected:.0f} were expected")
    note(what, f"{ours:,.0f}, as expected")
