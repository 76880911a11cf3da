"""Times FLINT's integer determinants on a grid of points, and interpolation, for the `det` on standard input."""

import sys
from itertools import pairwise
from typing import Any

from expression import Expression
from flint import fmpz_mat
from timing import least_time

#: A matrix of polynomials, as the integer matrix of each monomial's exponents.
Parts = dict[tuple[int, ...], fmpz_mat]


def determinant(parts: Parts, variables: list[Any]) -> Any:
    """Newton's interpolation in the first variable, from the points nearest to zero."""
    if not variables:
        return parts[()].det()
    degree = max(exponents[0] for exponents in parts) * next(iter(parts.values())).nrows()
    points = range(-(degree // 2), degree - degree // 2 + 1)
    differences = [determinant(substituted(parts, point), variables[1:]) for point in points]
    newton = []
    for distance in range(1, len(points) + 1):
        newton.append(differences[0])
        differences = [(right - left) // distance for left, right in pairwise(differences)]
    result = 0
    for point, coefficient in zip(reversed(points), reversed(newton), strict=True):
        result = result * (variables[0] - point) + coefficient
    return result


def substituted(parts: Parts, point: int) -> Parts:
    """With `point` for the first variable."""
    rest: Parts = {}
    for exponents, matrix in parts.items():
        term, others = matrix * point ** exponents[0], exponents[1:]
        rest[others] = rest[others] + term if others in rest else term
    return rest


def main() -> None:
    expression = Expression(sys.stdin.read())
    matrix = expression.matrix()
    monomials = {tuple(map(int, exponents)) for row in matrix for entry in row for exponents in entry.monoms()}
    parts = {exponents: fmpz_mat([[entry[exponents] for entry in row] for row in matrix]) for exponents in monomials}
    seconds, result = least_time(lambda: determinant(parts, list(expression.ring.gens())))
    expression.report(seconds, [[result]])


main()
