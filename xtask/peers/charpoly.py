"""Times `flint` or `sympy` on the `charpoly([[...], ...], x)` on standard input, modulo the second argument unless it is 0."""

import re
import sys
from collections.abc import Callable
from typing import Any

from flint import fmpq, fmpq_mat, fmpz_mat, nmod_mat
from timing import least_time_in_batches, peak_megabytes


def number(text: str) -> Any:
    return fmpq(*map(int, text.split("/"))) if "/" in text else int(text)


def by_flint(rows: list[list[Any]], modulus: int) -> Callable[[], Any]:
    matrix: Any
    if modulus:
        matrix = nmod_mat(rows, modulus)
    else:
        matrix = fmpq_mat(rows) if isinstance(rows[0][0], fmpq) else fmpz_mat(rows)
    return lambda: matrix.charpoly().coeffs()


def by_sympy(rows: list[list[Any]]) -> Callable[[], Any]:
    from sympy import ZZ
    from sympy.polys.matrices import DomainMatrix

    entries = {i: {j: ZZ(value) for j, value in enumerate(row) if value} for i, row in enumerate(rows) if any(row)}
    matrix = DomainMatrix(entries, (len(rows), len(rows)), ZZ)
    return lambda: matrix.charpoly()


def main() -> None:
    system, modulus = sys.argv[1:]
    rows = [list(map(number, row.split(","))) for row in re.findall(r"\[([^][]+)]", sys.stdin.read())]
    work = by_flint(rows, int(modulus)) if system == "flint" else by_sympy(rows)
    seconds, coefficients = least_time_in_batches(work)
    print(seconds, sum(coefficient != 0 for coefficient in coefficients), peak_megabytes())


main()
