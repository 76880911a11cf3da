"""Times FLINT on the determinant of A + x·B, for integer matrices A and B, which is on standard input."""

import sys
from itertools import pairwise

from expression import Expression
from flint import fmpz_mat, fmpz_poly
from timing import least_time


def by_interpolation(constant: fmpz_mat, linear: fmpz_mat) -> fmpz_poly:
    """Newton's interpolation from integer determinants at the points nearest to zero."""
    order = constant.nrows()
    points = range(-(order // 2), order - order // 2 + 1)
    differences = [(constant + linear * point).det() for point in points]
    result, basis = fmpz_poly(0), fmpz_poly(1)
    for distance, point in enumerate(points, 1):
        result += basis * differences[0]
        basis *= fmpz_poly([-point, 1])
        differences = [(right - left) // distance for left, right in pairwise(differences)]
    return result


def determinant(constant: fmpz_mat, linear: fmpz_mat) -> fmpz_poly:
    return (-constant).charpoly() if linear.is_one() else by_interpolation(constant, linear)


def main() -> None:
    expression = Expression(sys.stdin.read())
    matrix = expression.matrix()
    constant = fmpz_mat([[entry[(0,)] for entry in row] for row in matrix])
    linear = fmpz_mat([[entry[(1,)] for entry in row] for row in matrix])
    seconds, result = least_time(lambda: determinant(constant, linear))
    terms = {(exponent,): value for exponent, value in enumerate(result.coeffs())}
    expression.report(seconds, [[expression.ring.from_dict(terms)]])


main()
