"""What the rows and columns of a matrix stand for, and what may be wrong with its entries."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from ._doubts import doubt
from ._reading import Reading


@dataclass
class Axes:
    """The labels of the rows and columns. The first vertices are those of the rows."""

    rows: Sequence[Hashable]
    columns: Sequence[Hashable]
    vertices: list[Hashable]
    vertex_of_column: Sequence[int]
    is_bipartite: bool

    def key(self, row: int, column: int) -> tuple[Hashable, Hashable]:
        return self.rows[row], self.columns[column]

    def must_be_symmetric(self, reading: Reading) -> bool:
        return not reading.is_directed and not self.is_bipartite

    def no_number(self, row: int, column: int) -> ValueError:
        return ValueError(f"the entry {self.key(row, column)} is not a number")

    def asymmetry(self, row: int, column: int, reading: Reading) -> ValueError:
        remedy = "; directed=True reads its entries as arcs" if reading.follows_the_graph else ""
        return ValueError(
            f"this problem needs a symmetric matrix, and the entry {self.key(row, column)} is not{remedy}"
        )


def doubt_zeros(are_stored: bool) -> None:
    """For a zero that could have been in a solution."""
    if are_stored:
        doubt('a stored zero is read as no edge, which zeros="absent" confirms; zeros="edges" reads it as an edge')
    else:
        doubt(
            'a zero is read as no edge, which zeros="absent" confirms; '
            'zeros="edges" reads it as a free edge, as in a cost matrix'
        )


def numbered_axes(height: int, width: int) -> Axes:
    if height == width:
        return Axes(range(height), range(width), list(range(height)), range(width), False)
    return _bipartite_axes(range(height), range(width))


def _bipartite_axes(rows: Sequence[Hashable], columns: Sequence[Hashable]) -> Axes:
    vertices = [*rows, *columns]
    if len(set(vertices)) < len(vertices):
        vertices = [*(f"r{label}" for label in rows), *(f"c{label}" for label in columns)]
    return Axes(rows, columns, vertices, range(len(rows), len(vertices)), True)


def same_labels(rows: Sequence[Hashable], columns: Sequence[Hashable]) -> bool:
    """In any order. A CSV file may have left numbers on one side as text."""
    return len(rows) == len(columns) and (
        set(rows) == set(columns) or set(map(str, rows)) == set(map(str, columns))
    )


def labelled_axes(rows: list[Hashable], columns: list[Hashable]) -> Axes:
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
        return Axes(rows, [rows[number] for number in numbers], rows, numbers, False)
    are_numbered = rows == list(range(len(rows))) and columns == list(range(len(columns)))
    if not are_numbered and not set(rows).isdisjoint(columns):
        doubt(
            "only some labels are on both a row and a column, and the matrix is read as a bipartite graph; "
            "for an adjacency matrix, reindex both sides by all labels"
        )
    elif is_square:
        doubt("the rows and the columns have different labels, so the matrix is read as a bipartite graph")
    return _bipartite_axes(rows, columns)
