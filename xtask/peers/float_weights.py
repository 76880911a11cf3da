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
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment
from timing import least_time, peak_megabytes

Array: TypeAlias = NDArray[np.float64]


def square(order: int) -> Array:
    return np.random.default_rng(0).random((order, order))


def complete(order: int) -> Array:
    upper = np.triu(square(order), 1)
    return upper + upper.T


def grid(side: int) -> Array:
    path = np.eye(side, k=1) + np.eye(side, k=-1)
    return complete(side * side) * (np.kron(path, np.eye(side)) + np.kron(np.eye(side), path))


def bipartite(matrix: Array) -> list[tuple[int, int, float]]:
    """The edges from the rows to the columns, which are numbered after them."""
    rows = matrix.tolist()
    return [(row, column, weight) for row, own in enumerate(rows) for column, weight in enumerate(own, len(rows))]


def our_total(graph: Any) -> float:
    return float(polyenum.count("matchings", graph, weighted=True, threads=1))


def by_thewalrus(function: str, matrix: Array) -> float:
    # Only these tasks should pay for its import.
    import thewalrus

    return float(getattr(thewalrus, function)(matrix).real)


def our_probabilities(matrix: Array) -> float:
    """The sum of their squares, since their plain sum is the same for all weights."""
    chances = polyenum.marginals("trees", matrix, weighted=True, probabilities=True, threads=1)
    return sum(float(chance) ** 2 for chance in chances.values())


def probabilities_by_inverse(matrix: Array) -> float:
    """The chance of an edge is its weight times the effective resistance between its ends."""
    laplacian = np.diag(matrix.sum(axis=1)) - matrix
    inverse = np.pad(np.linalg.inv(laplacian[1:, 1:]), (1, 0))
    diagonal = inverse.diagonal()
    chances = matrix * (diagonal[:, None] + diagonal - 2 * inverse)
    return float(np.vdot(chances, chances)) / 2


def our_assignments(costs: Array, wanted: int) -> float:
    best = polyenum.solutions("matchings", bipartite(costs), order="weight", limit=wanted, threads=1)
    return float(sum(cost for assignment in best for _, _, cost in assignment))


def assignment_by_scipy(costs: Array) -> float:
    return float(costs[linear_sum_assignment(costs)].sum())


@dataclass
class Task:
    weights: Callable[[int], Array]
    ours: Callable[[Array], float]
    peer: Callable[[Array], float] | None


TASKS = {
    "permanent": Task(square, lambda matrix: our_total(bipartite(matrix)), lambda matrix: by_thewalrus("perm", matrix)),
    "hafnian": Task(complete, our_total, lambda matrix: by_thewalrus("hafnian", matrix)),
    "complete": Task(complete, our_probabilities, probabilities_by_inverse),
    "grid": Task(grid, our_probabilities, probabilities_by_inverse),
    "assignment": Task(square, lambda costs: our_assignments(costs, 1), assignment_by_scipy),
    "assignments": Task(square, lambda costs: our_assignments(costs, 1000), None),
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
    print(*least_time(lambda: work(weights)), peak_megabytes())


main()
