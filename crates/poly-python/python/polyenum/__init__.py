"""Lists, counts and samples combinatorial objects, and expands polynomials that can only be evaluated."""

from ._factors import Factorization, factor
from ._field import Residue
from ._interpolation import interpolate
from ._matrices import charpoly, det, pfaffian
from ._polynomials import Polynomial, Quotient
from ._questions import (
    Picture,
    batches,
    count,
    draw,
    edges,
    marginals,
    polynomial,
    sample,
    solutions,
)
from ._resultants import discriminant, resultant
from ._shards import Shard, shards
from ._systems import inverse, solve

__all__ = [
    "Factorization",
    "Picture",
    "Polynomial",
    "Quotient",
    "Residue",
    "Shard",
    "batches",
    "charpoly",
    "count",
    "det",
    "discriminant",
    "draw",
    "edges",
    "factor",
    "interpolate",
    "inverse",
    "marginals",
    "pfaffian",
    "polynomial",
    "resultant",
    "sample",
    "shards",
    "solutions",
    "solve",
]
