"""The largest error of a probability in floats, by polyenum and by NumPy's inverse, against the exact answer.

The arguments are the problem and the kind of weights. Prints no time, and then both errors.
"""

import sys
from typing import Any

import numpy as np
from laplacians import arcs_by_inverse, edges_by_inverse, our_arcs, our_edges

ORDER = 16
SEEDS = 5


def weights_of(kind: str, seed: int) -> Any:
    even = np.random.default_rng(seed).random((ORDER, ORDER))
    if kind == "halves":
        half = np.arange(ORDER) % 2
        return even * np.where(half[:, None] == half, 1, 1e-14)
    if kind == "signed":
        return 2 * even - 1
    return 10 ** (float(kind) * (2 * even - 1))


def main() -> None:
    problem, kind = sys.argv[1:]
    ours, by_inverse = (our_edges, edges_by_inverse) if problem == "trees" else (our_arcs, arcs_by_inverse)
    our_error, peer_error = 0.0, 0.0
    for seed in range(SEEDS):
        matrix = weights_of(kind, seed)
        np.fill_diagonal(matrix, 0)
        if problem == "trees":
            matrix = np.triu(matrix) + np.triu(matrix).T
        exact = ours(matrix, True).astype(float)
        our_error = max(our_error, abs(ours(matrix) - exact).max())
        try:
            peer_error = max(peer_error, np.nan_to_num(abs(by_inverse(matrix) - exact), nan=np.inf).max())
        except np.linalg.LinAlgError:
            peer_error = np.inf
    print(0, f"{our_error:.0e}", f"{peer_error:.0e}")


main()
