"""Linear systems and inverses, with numbers or symbols."""

from collections.abc import Sequence
from typing import Any, Unpack

from ._calls import Call
from ._entries import rows_of
from ._matrices import written_rows
from ._symbolic import is_sympy, matrix_text
from ._values import Settings, is_number


def solve(matrix: Any, right: Any, *, explain: bool = False, **settings: Unpack[Settings]) -> Any:
    """The exact x with `matrix * x == right`, where the matrix is given as to `det`. A singular one raises `ValueError`.

    Numbers give a list of numbers, and strings a list with a `Polynomial` or `Quotient` for each unknown. Anything from
    SymPy gives a SymPy column.
    """
    rows = written_rows(matrix)
    is_column = len(getattr(right, "shape", ())) == 2
    sides = [value for row in rows_of(right) for value in row] if is_column else list(right)
    values = [*sides, *(value for row in rows for value in row)]
    call = Call([matrix, right, *values])
    arguments = [matrix_text(rows, call.write), matrix_text([sides], call.write)]
    return _shaped(call.result("solve", arguments, explain, settings), values, None)


def inverse(matrix: Any, *, explain: bool = False, **settings: Unpack[Settings]) -> Any:
    """The exact inverse, as a list of rows or a SymPy matrix. Its entries are as those of `solve`."""
    rows = written_rows(matrix)
    values = [value for row in rows for value in row]
    call = Call([matrix, *values])
    return _shaped(
        call.result("inverse", [matrix_text(rows, call.write)], explain, settings), values, len(rows)
    )


def _shaped(results: list[Any], arguments: Sequence[Any], row_length: int | None) -> Any:
    is_symbolic = is_sympy(results[0])
    if not is_symbolic and all(map(is_number, arguments)):
        results = [sum(coefficient for coefficient, _ in result) for result in results]
    if row_length is not None:
        results = [results[start : start + row_length] for start in range(0, len(results), row_length)]
    if not is_symbolic:
        return results
    import sympy

    return sympy.Matrix(results)
