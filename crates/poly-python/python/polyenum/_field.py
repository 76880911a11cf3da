"""The numbers that a callable is given."""

from collections.abc import Callable, Sequence
from typing import Any

from ._doubts import doubt
from ._values import exact, is_number, is_rounded


class Residue:
    """An integer modulo a prime. It has `+ - * / **` with its own kind, integers and fractions."""

    __slots__ = ("modulus", "value")

    def __init__(self, value: int, modulus: int) -> None:
        self.value = value % modulus
        self.modulus = modulus

    def _combined(self, other: Any, operation: Callable[[int, int], int]) -> Any:
        if type(other) is not Residue and not is_number(other):
            return NotImplemented
        return Residue(operation(self.value, residue_of(other, self.modulus)), self.modulus)

    def __add__(self, other: Any) -> Any:
        return self._combined(other, int.__add__)

    def __sub__(self, other: Any) -> Any:
        return self._combined(other, int.__sub__)

    def __rsub__(self, other: Any) -> Any:
        return self._combined(other, int.__rsub__)

    def __mul__(self, other: Any) -> Any:
        return self._combined(other, int.__mul__)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        return self._combined(other, lambda own, divisor: own * _inverse(divisor, self.modulus))

    def __rtruediv__(self, other: Any) -> Any:
        return self._combined(other, lambda own, dividend: dividend * _inverse(own, self.modulus))

    def __pow__(self, exponent: float) -> "Residue":
        # `lambdify` writes 1/x as x**(-1.0).
        whole = exact(exponent) if type(exponent) is not int and is_number(exponent) else exponent
        if type(whole) is not int:
            raise TypeError(f"an exponent must be an integer, not {exponent!r}")
        base = self.value if whole >= 0 else _inverse(self.value, self.modulus)
        return Residue(pow(base, abs(whole), self.modulus), self.modulus)

    def __neg__(self) -> "Residue":
        return Residue(-self.value, self.modulus)

    def __pos__(self) -> "Residue":
        return self

    def __bool__(self) -> bool:
        return self.value != 0

    def __eq__(self, other: object) -> bool:
        difference = self.__sub__(other)
        return difference is not NotImplemented and not difference

    def __hash__(self) -> int:
        return hash(self.value)

    def __repr__(self) -> str:
        return f"Residue({self.value}, {self.modulus})"


def _inverse(value: int, modulus: int) -> int:
    if value % modulus == 0:
        raise ZeroDivisionError("division by a residue that is zero")
    return pow(value, -1, modulus)


def residue_of(value: Any, modulus: int) -> int:
    """Of a `Residue` or of any real number."""
    if type(value) is Residue:
        return value.value
    if type(value) is int:
        return value % modulus
    fraction = exact(value)
    if is_rounded(value):
        doubt(
            f"the float {value} looks rounded, and counts as exactly this decimal; use a Fraction, "
            "or pass a SymPy expression itself and not what lambdify makes of it"
        )
    return fraction.numerator * _inverse(fraction.denominator, modulus) % modulus


def reply(
    function: Callable[..., Any], outputs: int | None, modulus: int, point: Sequence[int]
) -> list[int] | None:
    """The values at one point, or `None` at a pole. An executor can pickle this function."""
    try:
        result = function(*(Residue(value, modulus) for value in point))
        values = [result] if outputs is None else list(result)
        if len(values) != (outputs or 1):
            raise ValueError(f"the function returned {len(values)} values, not {outputs}")
        return [residue_of(value, modulus) for value in values]
    except ZeroDivisionError:
        return None
