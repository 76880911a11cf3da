"""The graph of a matrix. A square one is an adjacency matrix, and any other joins its rows to its columns."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from ._doubts import doubt
from ._edges import Edges
from ._entries import is_sparse, rows_of, stored_entries
from ._lists import of_tuples
from ._reading import Reading
from ._values import is_number

#: By row and column.
Entries = dict[tuple[int, int], Any]


@dataclass
class _Axes:
    """What the rows and columns stand for. The first vertices are those of the rows."""

    rows: Sequence[Hashable]
    columns: Sequence[Hashable]
    vertices: list[Hashable]
    vertex_of_column: Sequence[int]
    is_bipartite: bool


def of_matrix(matrix: Any, reading: Reading) -> Edges:
    """Nested lists, or a matrix of NumPy, SciPy or SymPy."""
    shape = getattr(matrix, "shape", None)
    if shape is not None and len(shape) != 2:
        raise ValueError(f"a matrix must have two dimensions, not the shape {shape}")
    if reading.input_format == "edge-list":
        if is_sparse(matrix):
            raise ValueError("a sparse matrix is no list of edges")
        return of_tuples(rows_of(matrix), reading)
    if reading.arity != 2:
        raise TypeError('hypertrees need triples; input_format="edge-list" reads each row of an array as one')
    if is_sparse(matrix):
        axes = _numbered_axes(*matrix.shape)
        return _of_entries(_sparse_edges(stored_entries(matrix), axes, reading), axes, reading)
    rows = rows_of(matrix)
    height, width = map(int, shape) if shape is not None else (len(rows), len(rows[0]) if rows else 0)
    if height != width and reading.input_format is None and _may_be_edges(rows):
        raise ValueError(
            f"an array of shape {shape} may be edges or a bipartite graph's matrix; "
            'pass input_format="matrix", or input_format="edge-list" with an edge in each row'
        )
    axes = _numbered_axes(height, width)
    return _of_entries(_dense_edges(rows, axes, reading), axes, reading)


def of_labelled_rows(
    rows: list[list[Any]], index: list[Hashable], columns: list[Hashable], reading: Reading
) -> Edges:
    """The matrix of a data frame."""
    if reading.arity != 2:
        raise TypeError("hypertrees need triples, and a matrix has pairs")
    axes = _labelled_axes(index, columns)
    return _of_entries(_dense_edges(rows, axes, reading), axes, reading)


def _may_be_edges(rows: list[list[Any]]) -> bool:
    """Whether it has two or three columns, or two rows, that could name vertices other than 0 and 1."""
    if not rows or not rows[0]:
        return True
    if len(rows[0]) in (2, 3):
        ends = [end for row in rows for end in row[:2]]
    elif len(rows) == 2:
        ends = rows[0] + rows[1]
    else:
        return False
    are_labels = all(
        isinstance(end, str) or (is_number(end) and math.isfinite(end) and end % 1 == 0) for end in ends
    )
    return are_labels and any(end not in (0, 1) for end in ends)


def _numbered_axes(height: int, width: int) -> _Axes:
    if height == width:
        return _Axes(range(height), range(width), list(range(height)), range(width), False)
    return _bipartite_axes(range(height), range(width))


def _bipartite_axes(rows: Sequence[Hashable], columns: Sequence[Hashable]) -> _Axes:
    vertices = [*rows, *columns]
    if len(set(vertices)) < len(vertices):
        vertices = [*(f"r{label}" for label in rows), *(f"c{label}" for label in columns)]
    return _Axes(rows, columns, vertices, range(len(rows), len(vertices)), True)


def same_labels(rows: Sequence[Hashable], columns: Sequence[Hashable]) -> bool:
    """In any order. A CSV file may have left numbers on one side as text."""
    return len(rows) == len(columns) and (
        set(rows) == set(columns) or set(map(str, rows)) == set(map(str, columns))
    )


def _labelled_axes(rows: list[Hashable], columns: list[Hashable]) -> _Axes:
    if len(set(rows)) < len(rows) or len(set(columns)) < len(columns):
        raise ValueError("two rows or two columns have the same label")
    is_square = len(rows) == len(columns)
    if is_square and not same_labels(rows, columns):
        # pandas numbers a side that has been given no labels.
        numbers = list(range(len(rows)))
        rows, columns = columns if rows == numbers else rows, rows if columns == numbers else columns
    if same_labels(rows, columns):
        by_label = {label: number for number, label in enumerate(rows)}
        by_text = {str(label): number for number, label in enumerate(rows)}
        numbers = [by_label[label] if label in by_label else by_text[str(label)] for label in columns]
        return _Axes(rows, [rows[number] for number in numbers], rows, numbers, False)
    are_numbered = rows == list(range(len(rows))) and columns == list(range(len(columns)))
    if not are_numbered and not set(rows).isdisjoint(columns):
        doubt(
            "only some labels are on both a row and a column, and the matrix is read as a bipartite graph; "
            "for an adjacency matrix, reindex both sides by all labels"
        )
    elif is_square:
        doubt("the rows and the columns have different labels, so the matrix is read as a bipartite graph")
    return _bipartite_axes(rows, columns)


def _dense_edges(rows: list[list[Any]], axes: _Axes, reading: Reading) -> Entries:
    """A masked or missing entry is no edge, and by default neither is a zero."""
    keeps_zeros = reading.zeros == "edges"
    entries = {
        (row, column): value
        for row, values in enumerate(rows)
        for column, value in enumerate(values)
        if value is not None and (keeps_zeros or value != 0)
    }
    if reading.zeros is None and reading.zeros_matter:
        # Among nothing but zeros and ones, a zero is no cost.
        are_costs = any(value != 1 for value in entries.values()) or any(None in values for values in rows)
        zeros = (
            (row, column)
            for row, values in enumerate(rows)
            for column, value in enumerate(values)
            if value == 0
        )
        if are_costs and any(_could_be_chosen(position, axes, reading) for position in zeros):
            doubt(
                'a zero is read as no edge, which zeros="absent" confirms; '
                'zeros="edges" reads it as a free edge, as in a cost matrix'
            )
    return entries


def _sparse_edges(stored: Entries, axes: _Axes, reading: Reading) -> Entries:
    """Only an entry that is stored can be an edge."""
    if reading.zeros == "edges":
        return stored
    zeros = (position for position, value in stored.items() if value == 0)
    if (
        reading.zeros is None
        and reading.zeros_matter
        and any(_could_be_chosen(at, axes, reading) for at in zeros)
    ):
        doubt(
            'a stored zero is read as no edge, which zeros="absent" confirms; zeros="edges" reads it as an edge'
        )
    return {position: value for position, value in stored.items() if value != 0}


def _could_be_chosen(position: tuple[int, int], axes: _Axes, reading: Reading) -> bool:
    """Only cycles, their covers and connected sets can have a loop."""
    row, column = position
    return row != axes.vertex_of_column[column] or reading.problem.endswith(("cycle-covers", "cycles", "connected"))


def _of_entries(entries: Entries, axes: _Axes, reading: Reading) -> Edges:
    def key(row: int, column: int) -> tuple[Hashable, Hashable]:
        return axes.rows[row], axes.columns[column]

    for position, value in entries.items():
        if isinstance(value, (str, bytes)) or value != value:  # noqa: PLR0124 (true of NaN alone)
            raise ValueError(f"the entry {key(*position)} is not a number")
    if not reading.is_directed and not axes.is_bipartite:
        arcs = {(row, axes.vertex_of_column[column]): value for (row, column), value in entries.items()}
        for (row, column), value in entries.items():
            if arcs.get((axes.vertex_of_column[column], row)) != value:
                remedy = "; directed=True reads its entries as arcs" if reading.follows_the_graph else ""
                raise ValueError(
                    f"this problem needs a symmetric matrix, and the entry {key(row, column)} is not{remedy}"
                )
        entries = {
            (row, column): value
            for (row, column), value in entries.items()
            if row <= axes.vertex_of_column[column]
        }
    weights = list(entries.values())
    return Edges(
        axes.vertices,
        [key(*position) for position in entries],
        [end for row, column in entries for end in (row, axes.vertex_of_column[column])],
        lambda: weights,
        infinite=[index for index, weight in enumerate(weights) if weight in (math.inf, -math.inf)],
    )
