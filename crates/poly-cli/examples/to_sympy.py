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
    """The sum of the terms, or the quotient of two sums.

    Every name becomes a plain symbol, also `I`, `pi` or `lambda`.
    """
    terms: dict[str, list[Expr]] = {"numerator": [], "denominator": []}
    part = "numerator"
    for line in lines:
        record = json.loads(line)
        if "part" in record:
            part = record["part"]
        elif "output" not in record:
            powers = (Symbol(name) ** exponent for name, exponent in record["powers"].items())
            terms[part].append(Mul(Rational(record["coefficient"]), *powers))
        elif record["output"] > 1:
            raise ValueError("there are several outputs; pass the lines of each in turn, without its heading")
    numerator = Add(*terms["numerator"])
    return numerator / Add(*terms["denominator"]) if part == "denominator" else numerator


if __name__ == "__main__":
    print(read_polynomial(sys.stdin))
