"""Reads the terms that `polyenum interpolate --output jsonl` prints into a SymPy expression.

As a script it prints that expression: `polyenum interpolate FILE --output jsonl | python3 to_sympy.py`.
"""

import json
import sys
from collections.abc import Iterable

from sympy import Add, Expr, Mul, Rational, Symbol

# Python otherwise refuses numbers of over 4,300 digits. Older versions have no such limit.
if hasattr(sys, "set_int_max_str_digits"):
    sys.set_int_max_str_digits(0)


def read_polynomial(lines: Iterable[str]) -> Expr:
    """The sum of the terms. Every name becomes a plain symbol, also `I`, `pi` or `lambda`."""
    terms = []
    for line in lines:
        term = json.loads(line)
        powers = (Symbol(name) ** exponent for name, exponent in term["powers"].items())
        terms.append(Mul(Rational(term["coefficient"]), *powers))
    return Add(*terms)


if __name__ == "__main__":
    print(read_polynomial(sys.stdin))
