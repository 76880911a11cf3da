"""Graphs from tables with named columns: data frames, and lists of dicts or of named tuples."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from . import _native
from ._adjacency import of_labelled_matrix
from ._axes import same_labels
from ._doubts import doubt
from ._edges import Edges, numbered
from ._entries import columns_of
from ._lists import of_tuples
from ._reading import Reading
from ._values import is_number


@dataclass
class _Columns:
    """The positions of the columns that hold an edge."""

    ends: list[int]
    weight: int | None


def of_frame(frame: Any, reading: Reading) -> Edges:
    """A data frame of pandas is a table of edges or a matrix."""
    if reading.input_format == "matrix" or _is_matrix(frame, reading):
        return of_labelled_matrix(frame, reading)
    return _of_table(frame.columns.tolist(), columns_of(frame), reading)


def _is_matrix(frame: Any, reading: Reading) -> bool:
    if reading.input_format is not None or reading.ends is not None or reading.arity != 2:
        return False
    names, index = frame.columns.tolist(), frame.index.tolist()
    if names and same_labels(index, names):
        if names == list(range(len(names))) and len(names) in (2, 3):
            raise ValueError(
                'this data frame may be edges or a matrix; pass input_format="matrix" or input_format="edge-list"'
            )
        return True
    has_numbered_rows = all(isinstance(label, int) for label in index)
    if has_numbered_rows or _recognised(names, reading) is not None:
        return False
    return all(value is None or is_number(value) for column in columns_of(frame) for value in column)


def of_dicts(records: Sequence[Any], reading: Reading) -> Edges:
    """Each dict is a row, by the names of its columns."""
    for record in records:
        if not isinstance(record, Mapping):
            raise TypeError(f"the edge {record!r} is no dict, as the first is")
    names = list(dict.fromkeys(name for record in records for name in record))
    return _of_table(names, [[record.get(name) for record in records] for name in names], reading)


def of_named_tuples(records: Sequence[Any], reading: Reading) -> Edges:
    """They are read as other tuples are, unless their names say that the ends or the weight are elsewhere."""
    names, arity = list(records[0]._fields), reading.arity
    if reading.ends is None:
        columns = _recognised(names, reading)
        is_like_a_tuple = columns is None or (columns.ends == list(range(arity)) and len(names) <= arity + 1)
        if is_like_a_tuple:
            return of_tuples(records, reading)
    return _of_table(names, [list(column) for column in zip(*records, strict=True)], reading)


def _of_table(names: list[Hashable], cells: list[list[Any]], reading: Reading) -> Edges:
    """`cells` has each column in turn."""
    columns = _columns(names, reading)
    if reading.weight is not None and columns.weight is None:
        raise ValueError(f"there is no column {reading.weight!r} among {names}")
    ignored = [name for at, name in enumerate(names) if at not in (*columns.ends, columns.weight)]
    if ignored and reading.ends is None:
        ends = [names[at] for at in columns.ends]
        doubt(
            f"the ends are read from the columns {ends}, and {ignored} are ignored; ends={ends} confirms that"
        )
    keys = list(zip(*(cells[at] for at in columns.ends)))
    for row, key in enumerate(keys):
        if any(end is None or (is_number(end) and end != end) for end in key):  # noqa: PLR0124 (true of NaN alone)
            raise ValueError(f"the edge in row {row} lacks an end")
    weights = [None] * len(keys) if columns.weight is None else cells[columns.weight]
    edges = numbered((), keys, (end for key in keys for end in key), lambda: weights)
    edges.indices = list(range(len(keys)))
    return edges


def _columns(names: list[Hashable], reading: Reading) -> _Columns:
    arity = reading.arity
    if reading.ends is not None:
        return _stated(names, reading.ends, reading)
    if (recognised := _recognised(names, reading)) is not None:
        return recognised
    is_unnamed = names == list(range(len(names)))
    if len(names) == arity or (
        len(names) == arity + 1 and (is_unnamed or reading.input_format == "edge-list")
    ):
        return _Columns(list(range(arity)), arity if len(names) > arity and reading.weight is None else None)
    matrix = '; for a matrix, pass input_format="matrix"' if arity == 2 else ""
    raise ValueError(f"the columns {names} do not say which hold the ends; name these in ends={matrix}")


def _stated(names: list[Hashable], ends: Sequence[Hashable], reading: Reading) -> _Columns:
    if len(set(ends)) != reading.arity or len(ends) != reading.arity:
        raise ValueError(f"ends must name {reading.arity} different columns, not {ends!r}")
    for name in ends:
        if names.count(name) != 1:
            raise ValueError(f"{name!r} names {names.count(name)} of the columns {names}, not one")
    # Under names that it knows for the ends, the reader also tells the column of the weights.
    renamed = [f"node{ends.index(name) + 1}" if name in ends else name for name in names]
    recognised = _recognised(renamed, reading)
    return _Columns([names.index(name) for name in ends], recognised.weight if recognised else None)


def _recognised(names: Sequence[Hashable], reading: Reading) -> _Columns | None:
    """The columns that a file with this header is read by."""
    weight = str(reading.weight) if reading.weight is not None and reading.weight in names else None
    found = _native.named_columns(reading.problem, [str(name) for name in names], weight)
    if found is None:
        return None
    ends, weight_column = found
    return _Columns(ends, weight_column if weight is not None or reading.weight is None else None)
