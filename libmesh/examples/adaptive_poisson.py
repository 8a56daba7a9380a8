#!/usr/bin/python3
"""usage: [mpirun -n PARTS] adaptive_poisson.py MESH.h5 MARKS.txt

One step of adaptive_poisson.sh. Solves -div grad u = 0 on an L-shaped domain with quadratic
triangles, prints the error in the gradient, and marks the cells where it seems greatest. The
marks use only the computed solution.
"""
import sys

import meshprep
import numpy as np
from mpi4py import MPI

DEGREE = 2
MARKED_SHARE = 0.7  # of the estimate's square
world = MPI.COMM_WORLD


def exact(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The imaginary part of z^(2/3), and its gradient, which is infinite at the inner corner."""
    radius = np.maximum(np.hypot(x[..., 0], x[..., 1]), 1e-300)
    angle = (np.arctan2(x[..., 1], x[..., 0]) + np.pi / 4) % (2 * np.pi) - np.pi / 4
    direction = np.stack([-np.sin(angle / 3), np.cos(angle / 3)], axis=-1)
    slope = 2 / 3 * radius ** (-1 / 3)
    return radius ** (2 / 3) * np.sin(2 * angle / 3), slope[..., None] * direction


class Space:
    """The continuous functions of the degree on a part."""

    def __init__(self, part: meshprep.Part):
        self.part = part
        self.lnodes = meshprep.Lnodes(part, DEGREE, coords=True)
        self.basis = meshprep.Basis(meshprep.TRIANGLE, DEGREE)
        self.nodes = self.lnodes.element_nodes.table(self.basis.nodes)  # [cell, node]
        self.sum_over_parts = meshprep.Exchange(self.lnodes.layout, meshprep.TO_ALL)
        self.rule = meshprep.Quadrature(meshprep.TRIANGLE, 2 * DEGREE + 2)
        self.cells = part.map(self.rule.points)
        self.dx = self.cells.determinant * self.rule.weights  # [cell, point]

    def gradients(self, points: np.ndarray) -> np.ndarray:
        """Of the basis, at reference points: [cell, point, node, axis]."""
        return (self.basis.evaluate(points)[1] @ self.part.map(points).inverse)[..., :2]

    def assemble(self, by_cell: np.ndarray) -> np.ndarray:
        total = np.zeros(self.lnodes.layout.held)
        np.add.at(total, self.nodes, by_cell)
        return self.sum_over_parts(total)

    def dot(self, v: np.ndarray, w: np.ndarray) -> float:
        owned = self.lnodes.layout.owned
        return world.allreduce(v[:owned] @ w[:owned])


def solve(space: Space) -> np.ndarray:
    """Conjugate gradients, from the exact values on the wall."""
    assert space.lnodes.coords is not None
    gradients = space.gradients(space.rule.points)
    stiffness = np.einsum("cp,cpia,cpja->cij", space.dx, gradients, gradients, optimize=True)
    free = ~space.lnodes.group("wall")

    def apply(v: np.ndarray) -> np.ndarray:
        return free * space.assemble(np.einsum("cij,cj->ci", stiffness, v[space.nodes]))

    u = np.where(free, 0, exact(space.lnodes.coords)[0])
    residual = direction = -apply(u)
    size = first_size = space.dot(residual, residual)
    while size > 1e-22 * first_size:
        change = apply(direction)
        step = size / space.dot(direction, change)
        u, residual = u + step * direction, residual - step * change
        size, old_size = space.dot(residual, residual), size
        direction = residual + size / old_size * direction
    return u


def squared_errors(space: Space, u: np.ndarray, better: np.ndarray) -> np.ndarray:
    """For each cell, how far the gradient is from a better one at the points of the rule."""
    gradient = np.einsum("cpna,cn->cpa", space.gradients(space.rule.points), u[space.nodes])
    return np.einsum("cp,cpa->c", space.dx, (gradient - better) ** 2)


def smoothed_gradient(space: Space, u: np.ndarray) -> np.ndarray:
    """The continuous function whose value at a node is the mean of the cells' gradients there."""
    at_nodes = np.einsum("cpna,cn->acp", space.gradients(space.basis.points), u[space.nodes])
    cells_around = space.assemble(np.ones(space.nodes.shape))
    means = np.array([space.assemble(component) / cells_around for component in at_nodes])
    values = space.basis.evaluate(space.rule.points)[0]
    return np.einsum("pn,acn->cpa", values, means[:, space.nodes])


def write_marks(estimates: np.ndarray, path: str) -> None:
    """Marks the fewest cells that have their share of the estimate. Cells go part by part."""
    of_parts = world.gather(estimates)
    if of_parts is not None:
        of_cells = np.concatenate(of_parts)
        worst_first = np.argsort(-of_cells)
        count = 1 + np.searchsorted(of_cells[worst_first].cumsum(), MARKED_SHARE * of_cells.sum())
        np.savetxt(path, worst_first[:count], "%d 1")


def main(mesh: str, marks: str) -> None:
    space = Space(meshprep.Part(mesh))
    u = solve(space)
    error = world.allreduce(squared_errors(space, u, exact(space.cells.x)[1]).sum()) ** 0.5
    write_marks(squared_errors(space, u, smoothed_gradient(space, u)), marks)
    if world.rank == 0:
        print(f"{space.lnodes.layout.total} unknowns, error {error:.6e}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2])
