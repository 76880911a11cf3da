"""The entries of other libraries' matrices."""

from typing import Any


def matrix_entries(matrix: Any) -> dict[tuple[int, int], Any]:
    """The entries of a NumPy or SciPy matrix that are not zero."""
    if hasattr(matrix, "todok"):
        return {
            (int(row), int(column)): value
            for (row, column), value in sorted(matrix.todok().items())
            if value != 0
        }
    return {
        (row, column): value
        for row, own in enumerate(rows_of(matrix))
        for column, value in enumerate(own)
        if value != 0
    }


def rows_of(matrix: Any) -> list[Any]:
    """The rows of a dense matrix. NumPy's floats keep their type, since as Python's they would print with other digits."""
    if hasattr(matrix, "to_numpy"):
        matrix = matrix.to_numpy()
    if getattr(getattr(matrix, "dtype", None), "kind", None) == "f":
        values, width = list(matrix.flat), matrix.shape[1]
        return [values[row * width : (row + 1) * width] for row in range(matrix.shape[0])]
    return list(matrix.tolist() if hasattr(matrix, "tolist") else matrix)
