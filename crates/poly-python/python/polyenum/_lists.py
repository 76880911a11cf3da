"""Graphs from lists of edges."""

from collections.abc import Iterable, Sequence
from typing import Any

from ._edges import Edges, numbered
from ._values import is_number


def of_tuples(edges: Sequence[Any], arity: int) -> Edges:
    """A further item of a tuple is its weight."""
    if _is_symmetric_table(edges):
        raise ValueError(
            "these lists may be edges or a matrix; give edges as tuples, or a matrix as a NumPy array"
        )
    keys = [edge if type(edge) is tuple else _as_tuple(edge) for edge in edges]
    for edge in keys:
        if not arity <= len(edge) <= arity + 1:
            raise ValueError(f"the edge {edge!r} must have {arity} vertices, and may have a weight")
    ends = [end for edge in keys for end in edge[:arity]]
    return numbered((), keys, ends, lambda: [edge[arity] if len(edge) > arity else None for edge in keys])


def _is_symmetric_table(rows: Sequence[Any]) -> bool:
    is_square = all(type(row) is list and len(row) == len(rows) and all(map(is_number, row)) for row in rows)
    return len(rows) > 0 and is_square and list(rows) == [list(column) for column in zip(*rows)]


def _as_tuple(edge: Any) -> tuple[Any, ...]:
    if isinstance(edge, (str, bytes)) or not isinstance(edge, Iterable):
        raise TypeError(f"the edge {edge!r} is no tuple of vertices")
    return tuple(edge)
