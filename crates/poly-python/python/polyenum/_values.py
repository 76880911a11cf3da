"""Exact numbers from the types that callers hold, and the settings of a run."""

import math
import numbers
import operator
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypedDict, cast

from . import _native

Number = int | Fraction


class Settings(TypedDict, total=False):
    """The options of every run, as the command line has them. `memory` is in bytes."""

    seed: int | None
    epsilon: float
    memory: int
    threads: int


def natural(name: str, value: Any, least: int = 0, below: int = 1 << 64) -> int:
    """An integer argument, which must be in range."""
    if not isinstance(value, (int, numbers.Integral)):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if not least <= int(value) < below:
        raise ValueError(f"{name} must be from {least} to {below - 1}, not {value}")
    return int(value)


def shard_in_range(shard: tuple[int, int]) -> tuple[int, int]:
    """The index of a shard and the number of shards."""
    index, number = shard
    number = natural("the number of shards", number, 1, 65_537)
    return natural("the index of a shard", index, 0, number), number


def native_settings(options: Settings) -> _native.Settings:
    """The settings among these options."""
    seed, epsilon = options.get("seed"), options.get("epsilon", 1e-9)
    if not 0 < epsilon < 1:
        raise ValueError(f"epsilon must lie strictly between 0 and 1, not {epsilon}")
    return _native.Settings(
        None if seed is None else natural("seed", seed),
        epsilon,
        natural("memory", options.get("memory", 1 << 30)),
        natural("threads", options.get("threads", 1), 1, 1025),
    )


def settings_among(options: Settings) -> Settings:
    """Without the other options, which may be large or impossible to pickle."""
    return cast(
        Settings, {name: value for name, value in options.items() if name in Settings.__optional_keys__}
    )


def require_known(options: Settings, known: frozenset[str]) -> None:
    """Refuses a misspelt option, as a function without `**options` would."""
    if not options.keys() <= known:
        raise TypeError(f"unexpected keyword argument {min(options.keys() - known)!r}")


def libraries_of(value: Any) -> set[str]:
    """The packages that define its class and the classes above that. A class that is made at run time may have none."""
    return {(kind.__module__ or "").partition(".")[0] for kind in type(value).__mro__}


def is_number(value: Any) -> bool:
    """Whether `exact` takes it. SymPy registers its numbers with `numbers` too, but not those of its domains."""
    return (
        isinstance(value, (int, float, numbers.Real, Decimal))
        or type(value).__name__ in ("bool", "bool_", "Float")
        or _is_fraction(value)
    )


def _is_fraction(value: Any) -> bool:
    return hasattr(value, "numerator") and hasattr(getattr(value, "denominator", None), "__index__")


def exact(value: Any) -> Number:
    """A float counts as the decimal that it prints as, so 0.1 is 1/10."""
    if not is_number(value):
        raise TypeError(f"{value!r} is no real number")
    if _is_fraction(value):
        return simplest(Fraction(operator.index(value.numerator), operator.index(value.denominator)))
    if not math.isfinite(value):
        raise ValueError(f"{value!r} is not finite")
    if getattr(value, "_prec", None) == sys.float_info.mant_dig and value == float(value):
        # SymPy prints a float with 15 digits, which do not tell all floats apart. Its exponent may be too low for Python's.
        value = float(value)
    return int(value) if str(value) in ("True", "False") else simplest(Fraction(Decimal(str(value))))


def is_rounded(value: Any) -> bool:
    """Whether it is a float that needs nearly all its digits, as 1/3 does and 0.1 does not."""
    if _is_fraction(value) or isinstance(value, Decimal) or str(value) in ("True", "False"):
        return False
    # The digits that NumPy's narrow floats can hold, by their bytes. SymPy and mpmath may drop a last zero of 15.
    most = {2: 4, 4: 7}.get(getattr(value, "itemsize", 8), 14)
    is_exactly_whole = value == int(value) and abs(int(value)) <= 10**most
    return len(Decimal(str(value)).normalize().as_tuple().digits) >= most and not is_exactly_whole


def simplest(value: Fraction) -> Number:
    """An `int` if it is whole."""
    return value.numerator if value.denominator == 1 else value


def as_float(value: Number) -> float:
    """The nearest float, unless the number is beyond their range."""
    if value and not sys.float_info.min <= abs(Fraction(value)) <= sys.float_info.max:
        raise OverflowError("the result is beyond the range of a float; log=True gives its logarithm")
    return float(value)


def logarithm(value: Number) -> float:
    """The natural one, also beyond the range of a float."""
    if value < 0:
        raise ValueError("the result is negative, so it has no logarithm")
    if sys.float_info.min <= value <= sys.float_info.max:
        return math.log(value)
    return math.log(value.numerator) - math.log(value.denominator) if value else -math.inf


def number_text(value: Number) -> str:
    """As a factor in an expression. `Decimal` prints more digits than `int` is allowed to."""
    if value.denominator == 1:
        return f"({Decimal(value.numerator):f})" if value else "0"
    return f"({Decimal(value.numerator):f}/{Decimal(value.denominator):f})"
