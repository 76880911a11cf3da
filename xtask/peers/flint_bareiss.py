"""Times Bareiss's elimination on FLINT's polynomials, for the `solve([[...], ...], [...])` on standard input."""

import sys

from expression import Expression, Matrix
from flint import fmpz_mpoly
from timing import least_time


def solve(augmented: Matrix) -> list[list[fmpz_mpoly]]:
    """The numerator and denominator of each unknown, in lowest terms. No leading minor may be zero."""
    rows = [list(row) for row in augmented]
    order = len(rows)
    determinant = rows[0][0].context().constant(1)
    for step, pivot_row in enumerate(rows):
        for row in rows[step + 1 :]:
            for column in range(step + 1, order + 1):
                row[column] = (row[column] * pivot_row[step] - row[step] * pivot_row[column]) / determinant
        determinant = pivot_row[step]
    numerators = {order - 1: rows[-1][order]}
    for step in reversed(range(order - 1)):
        known = sum(rows[step][column] * numerator for column, numerator in numerators.items())
        numerators[step] = (determinant * rows[step][order] - known) / rows[step][step]
    unknowns = []
    for step in range(order):
        common = numerators[step].gcd(determinant)
        unknowns.append([numerators[step] / common, determinant / common])
    return unknowns


def main() -> None:
    expression = Expression(sys.stdin.read())
    matrix = expression.matrix()
    expression.report(*least_time(lambda: solve(matrix)))


main()
