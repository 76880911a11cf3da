"""The caller's weights as the decimals that the native graph takes."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import SupportsFloat

from ._edges import Edges
from ._values import Number, exact


@dataclass
class Weights:
    """Weights as decimals, after all are multiplied by `scale`, and the edges that an infinite one forbids."""

    texts: list[str]
    scale: int
    forbidden: list[int]


def decimal_weights(edges: Edges, worst: float | None) -> Weights:
    """`worst` is the infinite weight that forbids an edge. Without one, a matrix's infinite entries are forbidden."""
    absent = set(edges.infinite if worst is None else ())
    values: list[Number] = []
    forbidden = []
    for index, (key, weight) in enumerate(zip(edges.keys, edges.weights())):
        if weight is None:
            raise ValueError(f"the edge {key!r} has no weight")
        is_forbidden = index in absent or (isinstance(weight, SupportsFloat) and bool(weight == worst))
        if is_forbidden:
            forbidden.append(index)
        try:
            values.append(0 if is_forbidden else exact(weight))
        except (TypeError, ValueError) as error:
            raise type(error)(f"the weight of the edge {key!r}: {error}") from None
    denominator = math.lcm(*(value.denominator for value in values))
    # What is left without the twos and fives has to be cleared.
    scale = denominator // math.gcd(denominator, 10 ** denominator.bit_length())
    return Weights([_decimal(value * scale) for value in values], scale, forbidden)


def _decimal(value: Number) -> str:
    decimals = value.denominator.bit_length() - 1
    digits = f"{Decimal(value.numerator * 10**decimals // value.denominator):f}"
    significant = digits.rstrip("0") or "0"
    return f"{significant}e{len(digits) - len(significant) - decimals}"
