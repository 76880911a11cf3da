"""Times arithmetic on quotients of FLINT's polynomials, in lowest terms, on the expression on standard input."""

import sys
from contextlib import suppress
from dataclasses import dataclass

from expression import Expression
from flint import fmpz_mpoly
from flint.utils.flint_exceptions import DomainError
from timing import least_time

#: In more variables than this, dividing by each factor of a small polynomial is faster than FLINT's gcd with it.
MOST_VARIABLES_FOR_GCD = 8


def gcd_with_small(large: fmpz_mpoly, small: fmpz_mpoly) -> fmpz_mpoly:
    ring = large.context()
    if ring.nvars() <= MOST_VARIABLES_FOR_GCD:
        return large.gcd(small)
    common = ring.constant(1)
    for factor, exponent in small.factor()[1]:
        with suppress(DomainError):
            for _ in range(exponent):
                large /= factor
                common *= factor
    return common


@dataclass
class Quotient:
    """The two sides are coprime, but for a constant. The operations are Henrici's."""

    above: fmpz_mpoly
    below: fmpz_mpoly

    def coerce(self, other: "Quotient | int") -> "Quotient":
        ring = self.above.context()
        return other if isinstance(other, Quotient) else Quotient(ring.constant(other), ring.constant(1))

    def __add__(self, other: "Quotient | int") -> "Quotient":
        other = self.coerce(other)
        shared = self.below.gcd(other.below)
        own_part = self.below / shared
        above = self.above * (other.below / shared) + other.above * own_part
        # Only what the denominators share can cancel.
        common = gcd_with_small(above, shared)
        return Quotient(above if common.is_one() else above / common, own_part * (other.below / common))

    def __mul__(self, other: "Quotient | int") -> "Quotient":
        other = self.coerce(other)
        first, second = self.above.gcd(other.below), other.above.gcd(self.below)
        return Quotient((self.above / first) * (other.above / second), (self.below / second) * (other.below / first))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Quotient":
        return Quotient(-self.above, self.below)

    def __sub__(self, other: "Quotient | int") -> "Quotient":
        return self + -other

    def __rsub__(self, other: int) -> "Quotient":
        return -self + other

    def __truediv__(self, other: "Quotient") -> "Quotient":
        return self * Quotient(other.below, other.above)

    def __rtruediv__(self, other: int) -> "Quotient":
        return self.coerce(other) / self

    def __pow__(self, exponent: int) -> "Quotient":
        return Quotient(self.above**exponent, self.below**exponent)


def determinant(matrix: list[list[Quotient | int]], one: Quotient) -> Quotient:
    """Expands by shared minors."""
    minors = {0: one}
    for row in matrix:
        larger: dict[int, Quotient] = {}
        for columns, minor in minors.items():
            for column, entry in enumerate(row):
                key = columns | 1 << column
                if key != columns and entry != 0:
                    term = minor * (-entry if (columns >> column).bit_count() % 2 else entry)
                    larger[key] = larger[key] + term if key in larger else term
        minors = larger
    return minors.popitem()[1]


def main() -> None:
    expression = Expression(sys.stdin.read())
    unit = expression.ring.constant(1)
    variables = [Quotient(variable, unit) for variable in expression.ring.gens()]
    functions = {"det": lambda rows: determinant(rows, Quotient(unit, unit))}
    seconds, result = least_time(lambda: expression.evaluate(variables, functions))
    expression.report(seconds, [[result.above, result.below]])


main()
