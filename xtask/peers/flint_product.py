"""Times FLINT's sums, products and powers on the expression on standard input."""

import sys

from expression import Expression
from timing import least_time


def main() -> None:
    expression = Expression(sys.stdin.read())
    seconds, product = least_time(lambda: expression.evaluate(expression.ring.gens(), {}))
    expression.report(seconds, [[product]])


main()
