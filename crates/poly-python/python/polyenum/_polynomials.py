"""Polynomials and quotients, as the caller gets them."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from . import _native
from ._values import Number


class Polynomial:
    """Iterating gives each term as its coefficient and a tuple with the exponent of each of `variables`.

    An exponent is negative where the input divides by a variable. For most determinants with distinct variables, the terms
    are found only as they are asked for.
    """

    def __init__(self, terms: _native.Terms, variables: Sequence[Any]) -> None:
        self._terms = terms
        #: Names, or the caller's own symbols.
        self.variables = tuple(variables)

    @functools.cached_property
    def terms(self) -> int:
        """The number of terms. Unlike `len`, it may pass 2**63."""
        return self._terms.count()

    def __len__(self) -> int:
        return self.terms

    def __iter__(self) -> Iterator[tuple[Number, tuple[int, ...]]]:
        for batch in iter(self._terms.stream().next_terms, None):
            yield from batch

    def __repr__(self) -> str:
        return f"<Polynomial in {', '.join(map(str, self.variables)) or 'no variables'}>"

    def to_sympy(self, *, factored: bool = False) -> Any:
        """The sum of the terms. A name becomes a plain symbol, also `I` or `lambda`.

        With `factored` it is the nested sums and products of the diagram, where there is one. That shares its parts, and
        so may be exponentially smaller.
        """
        import sympy

        symbols = [
            sympy.Symbol(variable) if isinstance(variable, str) else variable for variable in self.variables
        ]
        power = functools.cache(lambda index, exponent: symbols[index] ** exponent)

        def term(coefficient: Number, exponents: tuple[int, ...]) -> Any:
            powers = (power(index, exponent) for index, exponent in enumerate(exponents) if exponent)
            return sympy.Mul(sympy.Rational(coefficient.numerator, coefficient.denominator), *powers)

        nested = self._terms.factored(term) if factored else None
        return sympy.Add(*(term(*pair) for pair in self)) if nested is None else nested


@dataclass(frozen=True)
class Quotient:
    """A quotient in lowest terms. The first term of its denominator has the coefficient 1."""

    numerator: Polynomial
    denominator: Polynomial

    def __len__(self) -> int:
        return len(self.numerator) + len(self.denominator)

    def to_sympy(self, *, factored: bool = False) -> Any:
        """One side over the other, each as `Polynomial.to_sympy` gives it."""
        return self.numerator.to_sympy(factored=factored) / self.denominator.to_sympy(factored=factored)
