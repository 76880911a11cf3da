"""Times FLINT on the `resultant(f, g, x)` on standard input."""

import sys

from expression import Expression
from timing import least_time_in_batches, peak_megabytes


def main() -> None:
    expression = Expression(sys.stdin.read().removeprefix("resultant"))
    f, g, x = expression.evaluate(expression.ring.gens(), {})
    seconds, resultant = least_time_in_batches(lambda: f.resultant(g, str(x)))
    print(seconds, len(resultant), peak_megabytes())


main()
