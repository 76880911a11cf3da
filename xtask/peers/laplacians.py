"""The chance of each edge to be in a random tree or arborescence: by the inverse of the Laplacian, and by polyenum."""

from typing import Any

import numpy as np
import polyenum


def edges_by_inverse(matrix: Any) -> Any:
    """The chance of an edge is its weight times the effective resistance between its ends."""
    laplacian = np.diag(matrix.sum(axis=1)) - matrix
    inverse = np.pad(np.linalg.inv(laplacian[1:, 1:]), (1, 0))
    diagonal = inverse.diagonal()
    return matrix * (diagonal[:, None] + diagonal - 2 * inverse)


def arcs_by_inverse(matrix: Any) -> Any:
    """For arborescences from vertex 0."""
    laplacian = np.diag(matrix.sum(axis=0)) - matrix
    inverse = np.pad(np.linalg.inv(laplacian[1:, 1:]), (1, 0))
    return matrix * (inverse.diagonal() - inverse.T)


def our_edges(matrix: Any, exact: bool = False) -> Any:
    return polyenum.marginals("trees", matrix, weighted=True, probabilities=True, exact=exact, array=True)


def our_arcs(matrix: Any, exact: bool = False) -> Any:
    return polyenum.marginals(
        "arborescences", matrix, root=0, weighted=True, probabilities=True, exact=exact, array=True
    )
