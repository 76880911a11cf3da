"""Determinants, Pfaffians and characteristic polynomials of numbers or symbols."""

from typing import Any, Unpack

from . import _native
from ._calls import Call
from ._entries import is_sparse, rows_of, stored_entries
from ._interpolation import interpolate, of_written
from ._symbolic import Writer, is_sympy, matrix_text
from ._values import Settings, exact, is_number, number_text, require_known

_MAX_WRITTEN_ORDER = 2000


def det(matrix: Any, *, explain: bool = False, **settings: Unpack[Settings]) -> Any:
    """The exact determinant of nested lists, or of a NumPy, SciPy, pandas or SymPy matrix.

    Numbers give an `int` or a `Fraction`. Anything from SymPy gives an expanded SymPy expression, or a quotient of two.
    Entries that are strings are expressions, and give a `Polynomial` or `Quotient`. For all but numbers, `explain` prints
    the plan to standard error.
    """
    return _alternating("det", matrix, explain, settings)


def pfaffian(matrix: Any, *, explain: bool = False, **settings: Unpack[Settings]) -> Any:
    """The exact Pfaffian of a skew-symmetric matrix, which is given as to `det`."""
    return _alternating("pf", matrix, explain, settings)


def charpoly(matrix: Any, x: Any, *, explain: bool = False, **settings: Unpack[Settings]) -> Any:
    """The characteristic polynomial det(x*I - matrix), of a matrix that is given as to `det`.

    `x` is a name or a SymPy symbol. If anything is from SymPy, the result is an expanded SymPy expression, and otherwise a
    `Polynomial` or `Quotient`.
    """
    rows = written_rows(matrix)
    call = Call([matrix, *(value for row in rows for value in row)], x)
    return call.result("charpoly", [matrix_text(rows, call.write)], explain, settings)


def written_rows(matrix: Any) -> list[list[Any]]:
    """All entries of a square matrix."""
    _require_square_shape(matrix)
    return _filled_rows(matrix) if is_sparse(matrix) else _square_rows(matrix)


def _require_square_shape(matrix: Any) -> None:
    shape = getattr(matrix, "shape", None)
    if shape is not None and (len(shape) != 2 or shape[0] != shape[1]):
        raise ValueError(f"the matrix must be square, not of shape {shape}")


def _filled_rows(sparse: Any) -> list[list[Any]]:
    """An expression has every entry written out, so its limit on operations bounds the order."""
    order = sparse.shape[0]
    if order > _MAX_WRITTEN_ORDER:
        raise ValueError(f"the order {order} is above the limit of {_MAX_WRITTEN_ORDER} for an expression")
    rows: list[list[Any]] = [[0] * order for _ in range(order)]
    for (row, column), value in stored_entries(sparse).items():
        rows[row][column] = value
    return rows


def _alternating(function: str, matrix: Any, explain: bool, settings: Settings) -> Any:
    require_known(settings, Settings.__optional_keys__)
    _require_square_shape(matrix)
    if is_sparse(matrix):
        stored = stored_entries(matrix)
        entries = [(*position, exact(value)) for position, value in stored.items() if value != 0]
        return _native.alternating(function == "pf", matrix.shape[0], entries)
    rows = _square_rows(matrix)
    values = [value for row in rows for value in row]
    if any(isinstance(value, str) for value in values):
        if not all(isinstance(value, str) or is_number(value) for value in values):
            raise TypeError("beside strings, the entries of a matrix must be numbers")
        texts = (
            ", ".join(value if isinstance(value, str) else number_text(exact(value)) for value in row)
            for row in rows
        )
        return interpolate(f"{function}([[{'], ['.join(texts)}]])", explain=explain, **settings)
    if not all(map(is_number, values)):
        writer = Writer()
        return of_written(writer, writer.matrix(function, rows), settings, explain).to_sympy()
    entries = [(*divmod(index, len(rows)), exact(value)) for index, value in enumerate(values) if value != 0]
    result = _native.alternating(function == "pf", len(rows), entries)
    if is_sympy(matrix):
        import sympy

        return sympy.Rational(result.numerator, result.denominator)
    return result


def _square_rows(matrix: Any) -> list[list[Any]]:
    rows = rows_of(matrix)
    if rows and len(rows[0]) != len(rows):
        raise ValueError(f"the matrix has {len(rows)} rows, and its row 0 has {len(rows[0])} entries")
    for index, row in enumerate(rows):
        if hasattr(matrix, "shape") and any(value is None for value in row):
            raise ValueError(f"row {index} of the matrix has a masked or missing entry")
    return rows
