"""Graphs from lists of edges."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ._doubts import doubt
from ._edges import Edges, numbered
from ._hyperedges import of_members
from ._reading import Reading
from ._values import is_number

_CHOICE = 'pass input_format="matrix" or input_format="edge-list"'


def of_tuples(edges: Sequence[Any], reading: Reading) -> Edges:
    """A further item of a tuple is its weight, or a dict of attributes, which may follow a multigraph's key."""
    arity = reading.arity
    if arity == 2 and reading.input_format is None:
        _doubt_square(edges)
    keys = [edge if type(edge) is tuple else _as_tuple(edge) for edge in edges]
    has_sets = not {set, frozenset}.isdisjoint(map(type, edges))
    if reading.mixed:
        return replace(of_members((), keys, keys, lambda _: None, reading), is_in_set_order=has_sets)
    lengths = set(map(len, keys))
    if not lengths <= {arity, arity + 1}:
        _require_arity(keys, arity)
    if {arity, arity + 1} <= lengths:
        doubt("the last item of a longer edge is read as its weight, though not every edge has one")
    if has_sets and (reading.is_directed or lengths != {arity}):
        doubt("an edge is a set, so which of its items is the tail, the head or the weight is left to chance")

    def weight(edge: tuple[Any, ...]) -> Any:
        last = edge[-1] if len(edge) > arity else None
        return last.get(reading.weight_name) if last is not None and isinstance(last, Mapping) else last

    ends = [end for edge in keys for end in edge[:arity]]
    graph = numbered((), keys, ends, lambda: [weight(edge) for edge in keys])
    graph.is_in_set_order = has_sets
    return graph


def _require_arity(edges: list[tuple[Any, ...]], arity: int) -> None:
    for edge in edges:
        has_key_and_attributes = len(edge) == arity + 2 and isinstance(edge[-1], Mapping)
        if not arity <= len(edge) <= arity + 1 and not has_key_and_attributes:
            remedy = (
                '; for a matrix, pass input_format="matrix"'
                if arity == 2 and all(map(is_number, edge))
                else ""
            )
            remedy += "; mixed=True reads edges of any size" if arity == 3 else ""
            raise ValueError(f"the edge {edge!r} must have {arity} vertices, and may have a weight{remedy}")


def _doubt_square(rows: Sequence[Any]) -> None:
    """A square of numbers may be a matrix, unless its rows are tuples."""

    def is_row(row: Any) -> bool:
        is_list = isinstance(row, Collection) and not isinstance(row, (tuple, set, frozenset, Mapping))
        return is_list and len(row) == len(rows) and all(map(is_number, row))

    if not rows or not all(map(is_row, rows)):
        return
    if [list(row) for row in rows] == [list(column) for column in zip(*rows)]:
        raise ValueError(f"these lists may be edges or a matrix; {_CHOICE}")
    if len(rows) <= 3:
        doubt(f"this square of numbers is read as {len(rows)} edges; to be sure, {_CHOICE}")


def _as_tuple(edge: Any) -> tuple[Any, ...]:
    if isinstance(edge, (str, bytes)) or not isinstance(edge, Iterable):
        raise TypeError(f"the edge {edge!r} is no tuple of vertices")
    return tuple(edge)
