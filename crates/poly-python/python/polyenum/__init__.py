"""Lists, counts and samples hypertrees, trees, matchings and other subgraphs, and expands polynomials."""

from ._factors import Factorization, factor
from ._field import Residue
from ._interpolation import interpolate
from ._matrices import charpoly, det, pfaffian
from ._permanents import ComplexFraction, hafnian, permanent
from ._polynomials import Polynomial, Quotient
from ._questions import (
    Picture,
    batches,
    draw,
    edges,
    polynomial,
    sample,
    solutions,
)
from ._resultants import discriminant, resultant
from ._shards import Shard, shards
from ._systems import inverse, solve
from ._totals import count, marginals

__all__ = [
    "ComplexFraction",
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
    "hafnian",
    "interpolate",
    "inverse",
    "marginals",
    "permanent",
    "pfaffian",
    "polynomial",
    "resultant",
    "sample",
    "shards",
    "solutions",
    "solve",
]
