"""Times expansion by shared minors on FLINT's polynomials.

Standard input has `det([[...], ...])`, a benchmark case that is evaluated as Python.
Prints seconds, the number of terms, and peak megabytes.
"""

import re
import sys

from flint import fmpz_mpoly, fmpz_mpoly_ctx
from timing import least_time, peak_megabytes

Matrix = list[list[fmpz_mpoly]]


def parse(text: str) -> Matrix:
    names = list(dict.fromkeys(re.findall(r"[A-Za-z]\w*", text)))
    names.remove("det")
    ring = fmpz_mpoly_ctx.get(names, "lex")
    scope = {"det": list, **dict(zip(names, ring.gens(), strict=True))}
    rows = eval(text.strip().replace("^", "**"), {"__builtins__": {}}, scope)
    return [[ring.constant(0) + entry for entry in row] for row in rows]


def count_terms(matrix: Matrix) -> int:
    """Sorting the rows may change the determinant's sign, but not its number of terms."""
    rows = [{column: entry for column, entry in enumerate(row) if not entry.is_zero()} for row in matrix]
    rows.sort(key=lambda row: min(row, default=0))
    # The minors of the rows so far, by the bit mask of their columns.
    minors = {0: matrix[0][0].context().constant(1)}
    for index, row in enumerate(rows):
        # A minor that lacks a column which no later row has cannot be completed.
        later = {column for other in rows[index + 1 :] for column in other}
        needed = sum(1 << column for column in range(len(rows)) if column not in later)
        signed = [(1 << column, (entry, -entry)) for column, entry in row.items()]
        larger: dict[int, fmpz_mpoly] = {}
        while minors:
            columns, minor = minors.popitem()
            for bit, entries in signed:
                key = columns | bit
                if key == columns or needed & ~key:
                    continue
                term = minor * entries[(columns // bit).bit_count() % 2]
                larger[key] = larger[key] + term if key in larger else term
        minors = larger
    return sum(len(minor) for minor in minors.values())


def main() -> None:
    matrix = parse(sys.stdin.read())
    print(*least_time(lambda: count_terms(matrix)), peak_megabytes())


main()
