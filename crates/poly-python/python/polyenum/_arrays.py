"""The graph of a NumPy or SciPy matrix of numbers, by the rules of `_adjacency` but with no object for each entry."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any, overload

import numpy

from ._axes import Axes, doubt_zeros
from ._edges import Cells, Edges
from ._entries import values_of
from ._reading import Reading

Key = tuple[Hashable, Hashable]


class _Keys(Sequence[Key]):
    """The labels of each cell, which are only looked up if they are needed."""

    def __init__(self, cells: Cells) -> None:
        self._axes, self._rows, self._columns = cells.axes, cells.rows, cells.columns

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, index: int) -> Key: ...
    @overload
    def __getitem__(self, index: slice) -> list[Key]: ...
    def __getitem__(self, index: int | slice) -> Key | list[Key]:
        if isinstance(index, slice):
            return list(self)[index]
        return self._axes.key(self._rows[index], self._columns[index])

    def __iter__(self) -> Iterator[Key]:
        rows, columns = list(self._axes.rows), list(self._axes.columns)
        return zip(map(rows.__getitem__, self._rows), map(columns.__getitem__, self._columns))


def of_dense(matrix: Any, array: Any, axes: Axes, reading: Reading) -> Edges:
    """`array` has the entries of the caller's `matrix`."""
    entries = numpy.asarray(array)
    is_edge = numpy.ones(entries.shape, bool) if reading.zeros == "edges" else entries != 0
    is_given = ~array.mask if hasattr(array, "mask") and array.mask.any() else None
    if is_given is not None:
        is_edge &= is_given
    if reading.doubts_zeros and not is_edge.all():
        _doubt_dense_zeros(entries, is_edge, is_given, axes, reading)
    if axes.must_be_symmetric(reading):
        is_edge = _upper_half(entries, is_edge, axes, reading)
    indices: Any = numpy.indices(entries.shape, numpy.uint32, sparse=True)
    rows, columns = (numpy.broadcast_to(index, entries.shape)[is_edge] for index in indices)
    edges = _of_cells(matrix, rows, columns, entries[is_edge], axes, reading)
    return replace(edges, cells=edges.cells and replace(edges.cells, mask=is_edge))


def _doubt_dense_zeros(entries: Any, is_edge: Any, is_given: Any | None, axes: Axes, reading: Reading) -> None:
    is_zero = ~is_edge if is_given is None else is_given & ~is_edge
    if not reading.uses_loops and not axes.is_bipartite:
        is_zero[axes.vertex_of_column, range(len(axes.columns))] = False
    # Among nothing but zeros and ones, a zero is no cost.
    if is_zero.any() and (is_given is not None or (is_edge & (entries != 1)).any()):
        doubt_zeros(are_stored=False)


def _upper_half(entries: Any, is_edge: Any, axes: Axes, reading: Reading) -> Any:
    """Which entries are edges whose row is no later a vertex than their column. The other half must be the same."""
    vertices = numpy.asarray(axes.vertex_of_column, numpy.uint32)
    order: Any = slice(None) if isinstance(axes.vertex_of_column, range) else numpy.argsort(vertices)
    square, is_arc = entries[:, order], is_edge[:, order]
    is_faulty = square != square.T
    is_faulty |= ~is_arc.T
    is_faulty &= is_arc
    if is_faulty.any():
        rows, columns = numpy.nonzero(is_edge)
        _require_numbers(rows, columns, entries[is_edge], axes)
        row, column = numpy.argwhere(is_faulty[:, vertices])[0].tolist()
        raise axes.asymmetry(row, column, reading)
    return is_edge & (numpy.arange(len(vertices), dtype=numpy.uint32)[:, None] <= vertices)


def of_sparse(matrix: Any, axes: Axes, reading: Reading) -> Edges:
    """Only an entry that is stored can be an edge."""
    # Adding up repeated entries changes SciPy's matrix. It also sorts them by row.
    stored = matrix.tocoo(copy=True).tocsr()
    stored.sum_duplicates()
    stored = stored.tocoo()
    rows, columns, values = stored.row.astype(numpy.int64), stored.col.astype(numpy.int64), stored.data
    if reading.zeros != "edges":
        is_zero = values == 0
        could_be_chosen = is_zero if reading.uses_loops or axes.is_bipartite else is_zero & (rows != columns)
        if reading.doubts_zeros and could_be_chosen.any():
            doubt_zeros(are_stored=True)
        rows, columns, values = rows[~is_zero], columns[~is_zero], values[~is_zero]
    if axes.must_be_symmetric(reading) and len(values):
        _require_numbers(rows, columns, values, axes)
        cells, opposite = rows * len(axes.rows) + columns, columns * len(axes.rows) + rows
        found = numpy.searchsorted(cells, opposite).clip(max=len(cells) - 1)
        faults = numpy.flatnonzero((cells[found] != opposite) | (values[found] != values))
        if len(faults):
            raise axes.asymmetry(rows[faults[0]], columns[faults[0]], reading)
        is_upper = rows <= columns
        rows, columns, values = rows[is_upper], columns[is_upper], values[is_upper]
    return _of_cells(matrix, rows.astype(numpy.uint32), columns.astype(numpy.uint32), values, axes, reading)


def _require_numbers(rows: Any, columns: Any, values: Any, axes: Axes) -> None:
    faults = numpy.flatnonzero(numpy.isnan(values))
    if len(faults):
        raise axes.no_number(rows[faults[0]], columns[faults[0]])


def _of_cells(matrix: Any, rows: Any, columns: Any, values: Any, axes: Axes, reading: Reading) -> Edges:
    infinite = []
    if not numpy.isfinite(values).all():
        _require_numbers(rows, columns, values, axes)
        infinite = numpy.flatnonzero(numpy.isinf(values)).tolist()
    ends = numpy.empty(2 * len(rows), numpy.uint32)
    ends[::2] = rows
    vertices = axes.vertex_of_column
    if isinstance(vertices, range):
        numpy.add(columns, vertices.start, out=ends[1::2])
    else:
        ends[1::2] = numpy.asarray(vertices)[columns]
    cells = Cells(matrix, axes, memoryview(rows), memoryview(columns), axes.must_be_symmetric(reading))
    return Edges(
        axes.vertices,
        _Keys(cells),
        ends.data,
        lambda: values_of(values),
        infinite=infinite,
        numbers=values,
        cells=cells,
    )


def in_shape(cells: Cells, values: Any) -> Any:
    """A matrix like the caller's, with one of the `values` in the cells of each edge and zeros elsewhere."""
    axes, matrix = cells.axes, cells.matrix
    rows, columns = numpy.asarray(cells.rows, numpy.uint32), numpy.asarray(cells.columns, numpy.uint32)
    shape = (len(axes.rows), len(axes.columns))
    if hasattr(matrix, "tocoo") and values.dtype != object:
        if cells.is_symmetric:
            proper = rows != columns
            rows, columns = numpy.append(rows, columns[proper]), numpy.append(columns, rows[proper])
            values = numpy.append(values, values[proper])
        return type(matrix.tocoo())((values, (rows, columns)), shape).asformat(matrix.format)
    result = numpy.zeros(shape, values.dtype)
    result[(rows, columns) if cells.mask is None else cells.mask] = values
    if cells.is_symmetric and cells.mask is not None and isinstance(axes.vertex_of_column, range):
        result.T[cells.mask] = values
    elif cells.is_symmetric:
        vertices = numpy.asarray(axes.vertex_of_column, numpy.intp)
        result[vertices[columns], numpy.argsort(vertices)[rows]] = values
    return type(matrix)(result, matrix.index, matrix.columns) if hasattr(type(matrix), "columns") else result
