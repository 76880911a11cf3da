"""The caller's weights in a form that the native graph takes."""

import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, SupportsFloat

from ._edges import Edges
from ._values import Number, exact, is_number

#: Smaller integers are doubles that print as themselves.
_WHOLE_DOUBLES = 1 << 53


@dataclass
class Weights:
    """The weights after all are multiplied by `scale`, and the edges that an infinite one forbids."""

    #: A buffer of floats, or a list of decimals and fractions as text.
    values: Any
    forbidden: list[int]
    #: It is 1 unless a denominator is too long for the native graph.
    scale: int = 1


def native_weights(edges: Edges, worst: float | None) -> Weights:
    """`worst` is the infinite weight that forbids an edge. Without one, a matrix's infinite entries are forbidden."""
    floats = None if edges.numbers is None else _vector_of_floats(edges.numbers)
    if floats is not None and (worst is None or (floats[edges.infinite] == worst).all()):
        if edges.infinite:
            floats = floats.copy()
            floats[edges.infinite] = 0
        return Weights(floats, edges.infinite)
    weights = edges.weights()
    if all(map(_is_double, weights)):
        return Weights(array("d", weights), [])
    return _as_text(edges, weights, worst)


def complex_parts(edges: Edges) -> tuple[Edges, Edges] | None:
    """The graph with the real parts of its weights, and with the imaginary ones, if any weight is complex."""
    if edges.numbers is not None:
        if edges.numbers.dtype.kind != "c":
            return None
        real, imaginary = edges.numbers.real, edges.numbers.imag
        return (
            replace(edges, numbers=real, weights=lambda: list(real)),
            replace(edges, numbers=imaginary, weights=lambda: list(imaginary)),
        )
    weights = edges.weights()
    if all(is_number(weight) or not hasattr(weight, "imag") for weight in weights):
        return None
    return (
        replace(edges, weights=lambda: [getattr(weight, "real", weight) for weight in weights]),
        replace(edges, weights=lambda: [getattr(weight, "imag", 0) for weight in weights]),
    )


def _vector_of_floats(numbers: Any) -> Any | None:
    """As doubles or singles, if those print as the numbers do."""
    kind = numbers.dtype.kind
    if kind == "f" and numbers.itemsize in (4, 8):
        return numbers.astype(f"=f{numbers.itemsize}", copy=False)
    is_whole = kind in "biu" and -_WHOLE_DOUBLES < int(numbers.min(initial=0))
    return numbers.astype(float) if is_whole and int(numbers.max(initial=0)) < _WHOLE_DOUBLES else None


def _is_double(weight: Any) -> bool:
    return math.isfinite(weight) if isinstance(weight, float) else type(weight) is int and abs(weight) < _WHOLE_DOUBLES


def _as_text(edges: Edges, weights: Sequence[Any], worst: float | None) -> Weights:
    absent = set(edges.infinite if worst is None else ())
    values: list[Number] = []
    forbidden = []
    for index, (key, weight) in enumerate(zip(edges.keys, weights)):
        if weight is None:
            raise ValueError(f"the edge {key!r} has no weight")
        is_forbidden = index in absent or (isinstance(weight, SupportsFloat) and bool(weight == worst))
        if is_forbidden:
            forbidden.append(index)
        try:
            values.append(0 if is_forbidden else exact(weight))
        except (TypeError, ValueError) as error:
            raise type(error)(f"the weight of the edge {key!r}: {error}") from None
    fractions = [value for value in values if _without_tens(value.denominator) > 1]
    if all(value.denominator < 1 << 64 and abs(value.numerator) < 1 << 126 for value in fractions):
        return Weights([_text(value) for value in values], forbidden)
    scale = _without_tens(math.lcm(*(value.denominator for value in fractions)))
    return Weights([_text(value * scale) for value in values], forbidden, scale)


def _without_tens(denominator: int) -> int:
    """What is left without the twos and fives."""
    return denominator // math.gcd(denominator, 10 ** denominator.bit_length())


def _text(value: Number) -> str:
    if _without_tens(value.denominator) > 1:
        return str(value)
    decimals = value.denominator.bit_length() - 1
    digits = f"{Decimal(value.numerator * 10**decimals // value.denominator):f}"
    significant = digits.rstrip("0") or "0"
    return f"{significant}e{len(digits) - len(significant) - decimals}"
