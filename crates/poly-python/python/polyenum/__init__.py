"""Lists, counts and samples combinatorial objects, and expands polynomials that can only be evaluated."""

from ._field import Residue
from ._interpolation import interpolate
from ._matrices import det, pfaffian
from ._polynomials import Polynomial, Quotient
from ._questions import (
    Picture,
    Shard,
    batches,
    count,
    draw,
    edges,
    marginals,
    sample,
    shards,
    solutions,
)

__all__ = [
    "Picture",
    "Polynomial",
    "Quotient",
    "Residue",
    "Shard",
    "batches",
    "count",
    "det",
    "draw",
    "edges",
    "interpolate",
    "marginals",
    "pfaffian",
    "sample",
    "shards",
    "solutions",
]
