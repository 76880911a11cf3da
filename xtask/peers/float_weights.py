"""Times one task on random floats, from a NumPy array to the answer.

The arguments are the task, its size, and `ours` or `peer`. Prints seconds, a float that sums the answer up, and peak
megabytes.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import polyenum
from laplacians import arcs_by_inverse, edges_by_inverse, our_arcs, our_edges
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from timing import least_time_in_batches, peak_megabytes

Array: TypeAlias = NDArray[Any]


def square(order: int) -> Array:
    return np.random.default_rng(0).random((order, order))


def complete(order: int) -> Array:
    upper = np.triu(square(order), 1)
    return upper + upper.T


def gaussian(order: int) -> Array:
    real, imaginary = np.random.default_rng(0).normal(size=(2, order, order))
    return np.asarray(real + 1j * imaginary)


def distances(order: int) -> Array:
    """Between two sets of random points in a square."""
    one, other = np.random.default_rng(0).random((2, order, 2))
    return np.asarray(np.linalg.norm(one[:, None] - other, axis=2))


def grid(side: int) -> Any:
    path = sparse.eye_array(side, k=1)
    upper = sparse.kronsum(path, path, "csr")
    upper.eliminate_zeros()
    upper.data = np.random.default_rng(0).random(upper.nnz)
    return upper + upper.T


def by_thewalrus(function: str, matrix: Array, **options: str) -> float:
    # Only these tasks should pay for its import.
    import thewalrus

    return float(abs(getattr(thewalrus, function)(matrix, **options)))


def squares(chances: Any) -> float:
    """The sum of their squares, since their plain sum is the same for all weights."""
    values = chances.data if sparse.issparse(chances) else chances
    return float(np.vdot(values, values))


def our_assignments(costs: Array, wanted: int) -> float:
    *_, last = polyenum.solutions("cycle-covers", costs, order="weight", limit=wanted)
    return float(costs[tuple(zip(*last))].sum())


@dataclass
class Task:
    weights: Callable[[int], Any]
    ours: Callable[[Any], float]
    peer: Callable[[Any], float] | None


def permanents(weights: Callable[[int], Array]) -> Task:
    return Task(
        weights,
        lambda matrix: abs(polyenum.permanent(matrix, exact=False)),
        lambda matrix: by_thewalrus("perm", matrix, method="bbfg"),
    )


def hafnians(weights: Callable[[int], Array]) -> Task:
    return Task(
        weights, lambda matrix: abs(polyenum.hafnian(matrix, exact=False)), lambda matrix: by_thewalrus("hafnian", matrix)
    )


def assignments(weights: Callable[[int], Array]) -> Task:
    return Task(
        weights, lambda costs: our_assignments(costs, 1), lambda costs: float(costs[linear_sum_assignment(costs)].sum())
    )


def whole_weights(order: int) -> Array:
    """From 1 to 9, in half of the cells."""
    return np.random.default_rng(0).integers(1, 10, (order, order)) * (square(order) < 0.5)


TASKS = {
    "trees": Task(complete, lambda matrix: squares(our_edges(matrix)), lambda matrix: squares(edges_by_inverse(matrix))),
    "arborescences": Task(
        square, lambda matrix: squares(our_arcs(matrix)), lambda matrix: squares(arcs_by_inverse(matrix))
    ),
    "grid": Task(
        grid, lambda matrix: squares(our_edges(matrix)), lambda matrix: squares(edges_by_inverse(matrix.toarray()))
    ),
    "assignment": assignments(square),
    "distances": assignments(distances),
    "assignments": Task(square, lambda costs: our_assignments(costs, 1000), None),
    "permanent": permanents(square),
    "complex-permanent": permanents(gaussian),
    "hafnian": hafnians(complete),
    "complex-hafnian": hafnians(lambda order: gaussian(order) + gaussian(order).T),
    "whole": Task(
        whole_weights,
        lambda matrix: float(polyenum.permanent(matrix)),
        lambda matrix: float(polyenum.permanent(matrix != 0)),
    ),
}


def main() -> None:
    name, size, side = sys.argv[1:]
    task = TASKS[name]
    work = task.ours if side == "ours" else task.peer
    if work is None:
        sys.exit(f"{name} has no peer")
    # A small run first, so that no import and no compilation by Numba is timed.
    work(task.weights(6))
    weights = task.weights(int(size))
    print(*least_time_in_batches(lambda: work(weights)), peak_megabytes())


main()
