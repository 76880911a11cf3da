"""The graph of a matrix."""

from typing import Any

from ._edges import Edges
from ._entries import matrix_entries


def of_matrix(matrix: Any, is_directed: bool) -> Edges:
    """An adjacency matrix, in which zero is no edge."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"an adjacency matrix must be square, not of shape {matrix.shape}; give edges as a list"
        )
    entries = matrix_entries(matrix)
    for place, value in entries.items():
        if value != value:  # noqa: PLR0124 (true of NaN alone)
            raise ValueError(f"the entry {place} is not a number")
    if not is_directed:
        for (row, column), value in entries.items():
            if entries.get((column, row)) != value:
                raise ValueError(
                    f"this problem needs a symmetric matrix, and the entry ({row}, {column}) is not"
                )
        entries = {(row, column): value for (row, column), value in entries.items() if row <= column}
    keys = list(entries)
    return Edges(
        list(range(matrix.shape[0])),
        keys,
        [end for key in keys for end in key],
        lambda: list(entries.values()),
    )
