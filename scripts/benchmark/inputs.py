"""Generated inputs. They are kept in the benchmark's folder, under names that hold their sizes."""

import itertools
import math
import os
import struct
from collections.abc import Callable
from pathlib import Path

from .measure import Bench, note

HEXAHEDRON = [(x, y, z) for z in (0, 1) for x, y in [(0, 0), (1, 0), (1, 1), (0, 1)]]
SHELL_TREES = 4


def cached(bench: Bench, name: str, make: Callable[[Path], object]) -> Path:
    path = bench.folder / name
    if not path.exists():
        note("generating", name)
        make(Path(name))
        os.replace(name, path)
    return path


def tetrahedra(bench: Bench, millions: float = 1, algorithm: str = "del3d", order: int = 1) -> Path:
    """A box with a spherical hole, in binary MSH 4.1."""
    size = f"{0.0162 / (bench.size * millions) ** (1 / 3):.3g}"
    geometry = Path(__file__).with_name("holed_box.geo")
    options = ["-3", "-algo", algorithm, "-clmin", size, "-clmax", size, "-format", "msh41", "-bin"]
    return cached(
        bench,
        f"tetrahedra-{algorithm}-{size}{f'-order{order}' if order > 1 else ''}.msh",
        lambda path: bench.run("gmsh", geometry, *options, "-order", order, "-o", path),
    )


def xdmf(bench: Bench, mesh: Path) -> Path:
    """The same tetrahedra as XDMF, whose numbers are in a second file."""

    def convert(path: Path) -> None:
        bench.python("xdmf.py", mesh, path)
        numbers = path.with_suffix(".h5")
        os.replace(numbers, bench.folder / numbers)

    return cached(bench, mesh.with_suffix(".xdmf").name, convert)


def exodus(bench: Bench, mesh: Path) -> Path:
    """The same tetrahedra as Exodus II."""
    name = mesh.with_suffix(".exo").name
    return cached(bench, name, lambda path: bench.python("exodus.py", mesh, path))


def pipe(bench: Bench, order: int) -> Path:
    """A million hexahedra in a pipe, whose axis is equally far from all of its wall."""
    side = scaled_side(bench, 37)
    geometry = Path(__file__).with_name("pipe.geo")
    options = ["-3", "-order", order, "-setnumber", "n", side, "-format", "msh41", "-bin"]
    return cached(
        bench,
        f"pipe-{side}-order{order}.msh",
        lambda path: bench.run("gmsh", geometry, *options, "-o", path),
    )


def write_brick(path: Path, side: int) -> None:
    """The cells' tags follow the z curve, as the trees of p4est's brick do."""
    spread = [int(f"{i:b}", 8) for i in range(side)]
    row = side + 1
    nodes, cells = row**3, side**3
    steps = [x + row * (y + row * z) for x, y, z in HEXAHEDRON]
    with path.open("wb") as file:
        file.write(b"$MeshFormat\n4.1 1 8\n" + struct.pack("=i", 1) + b"\n$EndMeshFormat\n")
        file.write(b"$Nodes\n" + struct.pack("=4Q3iQ", 1, nodes, 1, nodes, 3, 1, 0, nodes))
        file.writelines(struct.pack("=Q", tag + 1) for tag in range(nodes))
        for z, y, x in itertools.product(range(row), repeat=3):
            file.write(struct.pack("=3d", x, y, z))
        file.write(b"\n$EndNodes\n$Elements\n")
        file.write(struct.pack("=4Q3iQ", 1, cells, 1, 7 * spread[-1] + 1, 3, 1, 5, cells))
        for z, y, x in itertools.product(range(side), repeat=3):
            tag = 1 + spread[x] + 2 * spread[y] + 4 * spread[z]
            origin = 1 + x + row * (y + row * z)
            file.write(struct.pack("=9Q", tag, *(origin + step for step in steps)))
        file.write(b"\n$EndElements\n")


def brick(bench: Bench, side: int) -> Path:
    return cached(bench, f"brick-{side}.msh", lambda path: write_brick(path, side))


def scaled_side(bench: Bench, side: int) -> int:
    return max(2, round(side * bench.size ** (1 / 3)))


def shell_level(bench: Bench) -> int:
    return max(1, 6 + round(math.log(bench.size, 4)))


def shell_spec(bench: Bench) -> Path:
    """Asks for the leaves that p4est's driver has before it balances them."""
    level = shell_level(bench)
    octants = cached(
        bench,
        f"shell-{level}.txt",
        lambda path: bench.run("p8est", SHELL_TREES, level, 0, path, ranks=1),
    )
    text = f"refine: [{{octants: {octants.name}}}]\n"
    return cached(bench, f"shell-{level}.yaml", lambda path: path.write_text(text))
