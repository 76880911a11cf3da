"""Times expansion by shared minors on FLINT's polynomials, for the `det([[...], ...])` on standard input.

With the argument `factor` it then factors the result, and reports the terms of all factors.
"""

import sys
from collections import defaultdict
from itertools import combinations

from expression import Expression, Matrix
from flint import fmpz_mpoly
from timing import least_time, peak_megabytes

Products = list[tuple[fmpz_mpoly, fmpz_mpoly]]


def add_up(products: Products) -> fmpz_mpoly:
    """Adds in place and by halves, so that a term is moved only a few times."""
    if len(products) == 1:
        minor, entry = products[0]
        return minor * entry
    half = len(products) // 2
    total = add_up(products[:half])
    total.iadd(add_up(products[half:]))
    return total


def determinant(matrix: Matrix) -> fmpz_mpoly:
    ring = matrix[0][0].context()
    rows = [{column: entry for column, entry in enumerate(row) if not entry.is_zero()} for row in matrix]
    swaps = sum(first_column(upper) > first_column(lower) for upper, lower in combinations(rows, 2))
    rows.sort(key=first_column)
    # The minors of the rows so far, by the bit mask of their columns.
    minors = {0: ring.constant((-1) ** swaps)}
    for index, row in enumerate(rows):
        # A minor that lacks a column which no later row has cannot be completed.
        later = {column for other in rows[index + 1 :] for column in other}
        needed = sum(1 << column for column in range(len(rows)) if column not in later)
        signed = [(1 << column, (entry, -entry)) for column, entry in row.items()]
        larger: dict[int, Products] = defaultdict(list)
        while minors:
            columns, minor = minors.popitem()
            for bit, entries in signed:
                key = columns | bit
                if key != columns and not needed & ~key:
                    larger[key].append((minor, entries[(columns // bit).bit_count() % 2]))
        # Each smaller minor is freed with the last product that needs it.
        while larger:
            key, products = larger.popitem()
            minors[key] = add_up(products)
    return minors.popitem()[1] if minors else ring.constant(0)


def first_column(row: dict[int, fmpz_mpoly]) -> int:
    return min(row, default=0)


def main() -> None:
    expression = Expression(sys.stdin.read())
    matrix = expression.matrix()
    if sys.argv[1:] == ["factor"]:
        seconds, (_, factors) = least_time(lambda: determinant(matrix).factor())
        print(seconds, sum(len(factor) for factor, _ in factors), peak_megabytes())
        return
    seconds, result = least_time(lambda: determinant(matrix))
    expression.report(seconds, [[result]])


main()
