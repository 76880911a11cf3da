"""The graph of a matrix. A square one is an adjacency matrix, and any other joins its rows to its columns."""

import math
from typing import Any

from ._axes import Axes, doubt_zeros, labelled_axes, numbered_axes
from ._edges import Cells, Edges
from ._entries import is_sparse, numeric_array, rows_of
from ._lists import of_tuples
from ._reading import Reading
from ._values import is_number

#: By row and column.
Entries = dict[tuple[int, int], Any]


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
        from ._arrays import of_sparse

        return of_sparse(matrix, numbered_axes(*matrix.shape), reading)
    if shape is None:
        matrix = rows_of(matrix)
        shape = (len(matrix), len(matrix[0]) if matrix else 0)
    height, width = map(int, shape)
    is_narrow = height != width and min(height, width) <= 3
    if is_narrow and reading.input_format is None and _may_be_edges(rows_of(matrix)):
        raise ValueError(
            f"an array of shape {shape} may be edges or a bipartite graph's matrix; "
            'pass input_format="matrix", or input_format="edge-list" with an edge in each row'
        )
    return _of_dense(matrix, numbered_axes(height, width), reading)


def of_labelled_matrix(frame: Any, reading: Reading) -> Edges:
    """The matrix of a data frame."""
    if reading.arity != 2:
        raise TypeError("hypertrees need triples, and a matrix has pairs")
    return _of_dense(frame, labelled_axes(frame.index.tolist(), frame.columns.tolist()), reading)


def _of_dense(matrix: Any, axes: Axes, reading: Reading) -> Edges:
    array = numeric_array(matrix)
    if array is None:
        return _of_entries(matrix, _listed_entries(rows_of(matrix), axes, reading), axes, reading)
    from ._arrays import of_dense

    return of_dense(matrix, array, axes, reading)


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


def _listed_entries(rows: list[list[Any]], axes: Axes, reading: Reading) -> Entries:
    """A masked or missing entry is no edge, and by default neither is a zero."""
    keeps_zeros = reading.zeros == "edges"
    entries = {
        (row, column): value
        for row, values in enumerate(rows)
        for column, value in enumerate(values)
        if value is not None and (keeps_zeros or value != 0)
    }
    if reading.doubts_zeros:
        # Among nothing but zeros and ones, a zero is no cost.
        are_costs = any(value != 1 for value in entries.values()) or any(None in values for values in rows)
        if are_costs and any(
            value == 0 and (reading.uses_loops or row != axes.vertex_of_column[column])
            for row, values in enumerate(rows)
            for column, value in enumerate(values)
        ):
            doubt_zeros(are_stored=False)
    return entries


def _of_entries(matrix: Any, entries: Entries, axes: Axes, reading: Reading) -> Edges:
    for position, value in entries.items():
        if isinstance(value, (str, bytes)) or value != value:  # noqa: PLR0124 (true of NaN alone)
            raise axes.no_number(*position)
    vertex_of_column = axes.vertex_of_column
    is_symmetric = axes.must_be_symmetric(reading)
    if is_symmetric:
        arcs = {(row, vertex_of_column[column]): value for (row, column), value in entries.items()}
        for (row, column), value in entries.items():
            if arcs.get((vertex_of_column[column], row)) != value:
                raise axes.asymmetry(row, column, reading)
        entries = {at: value for at, value in entries.items() if at[0] <= vertex_of_column[at[1]]}
    weights = list(entries.values())
    return Edges(
        axes.vertices,
        [axes.key(*position) for position in entries],
        [end for row, column in entries for end in (row, vertex_of_column[column])],
        lambda: weights,
        infinite=[index for index, weight in enumerate(weights) if weight in (math.inf, -math.inf)],
        cells=Cells(matrix, axes, [row for row, _ in entries], [column for _, column in entries], is_symmetric),
    )
