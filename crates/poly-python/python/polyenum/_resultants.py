"""Resultants and discriminants."""

from typing import Any, Unpack

from ._calls import Call
from ._values import Settings


def resultant(f: Any, g: Any, x: Any, *, explain: bool = False, **settings: Unpack[Settings]) -> Any:
    """The resultant of two polynomials in `x`, whose coefficients may be any expressions.

    `x` is a name or a SymPy symbol. If anything is from SymPy, the result is an expanded SymPy expression. Strings give a
    `Polynomial` or `Quotient` in the other variables. `explain` prints the plan to standard error.
    """
    call = Call([f, g], x)
    return call.result("resultant", [call.write(f), call.write(g)], explain, settings)


def discriminant(f: Any, x: Any, *, explain: bool = False, **settings: Unpack[Settings]) -> Any:
    """The discriminant of a polynomial of degree 1 or more in `x`, which is given as to `resultant`."""
    call = Call([f], x)
    return call.result("discriminant", [call.write(f)], explain, settings)
