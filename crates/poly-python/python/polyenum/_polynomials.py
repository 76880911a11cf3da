"""Polynomials and quotients, as the caller gets them."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ._symbolic import plain_name
from ._terms import ListedTerms, NativeTerms, Term
from ._values import Number

#: Each variable that occurs, with its exponent.
_Monomial = frozenset[tuple[Any, int]]

#: The most terms that are looked at for a hash, and the most that are listed to compare two lazy polynomials.
_MOST_HASHED = 10_000
_MOST_COMPARED = 1_000_000


class Polynomial:
    """Iterating gives each term as its coefficient and a tuple with the exponent of each of `variables`.

    An exponent is negative where the input divides by a variable. The terms of a large expansion are not held, but are
    found each time that they are asked for.

    Two are equal if they have the same terms and the same modulus, whatever the order of their variables.
    """

    def __init__(
        self, terms: NativeTerms | ListedTerms, variables: Sequence[Any], modulus: int | None = None
    ) -> None:
        self._terms = terms
        self._modulus = modulus
        #: Names, or the caller's own symbols.
        self.variables = tuple(variables)

    @functools.cached_property
    def terms(self) -> int:
        """The number of terms. Unlike `len`, it may pass 2**63."""
        return self._terms.count()

    def __len__(self) -> int:
        return self.terms

    def __iter__(self) -> Iterator[Term]:
        return iter(self._terms)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polynomial):
            return NotImplemented
        if self._modulus != other._modulus:
            return False
        are_lazy = self._terms.lazy_source is not None and other._terms.lazy_source is not None
        if are_lazy and self._terms.lazy_source == other._terms.lazy_source and self._names() == other._names():
            return True
        if self.terms != other.terms:
            return False
        if are_lazy and self.terms > _MOST_COMPARED:
            first, _ = next(self._named_terms())
            if not {name for name, _ in first} <= set(other._names()):
                return False
            raise MemoryError(f"two polynomials of {self.terms} terms are too large to compare")
        own = dict(self._named_terms())
        return all(own.get(monomial) == coefficient for monomial, coefficient in other._named_terms())

    def __hash__(self) -> int:
        """It leaves out the coefficients, so that it also serves the sides of a quotient, which have no fixed scale."""
        if self.terms > _MOST_HASHED:
            return hash(self.terms)
        return hash(frozenset(monomial for monomial, _ in self._named_terms()))

    def _names(self) -> list[Any]:
        return [plain_name(variable) for variable in self.variables]

    def _named_terms(self) -> Iterator[tuple[_Monomial, Number]]:
        names = self._names()
        for coefficient, exponents in self:
            yield frozenset((name, power) for name, power in zip(names, exponents) if power), coefficient

    def _times(self, factor: Number) -> dict[_Monomial, Number]:
        """The terms of a multiple."""
        products = {monomial: coefficient * factor for monomial, coefficient in self._named_terms()}
        if self._modulus is None:
            return products
        return {monomial: product % self._modulus for monomial, product in products.items()}

    def __repr__(self) -> str:
        return f"<Polynomial in {', '.join(map(str, self.variables)) or 'no variables'}>"

    def to_sympy(self, *, nested: bool = False, factored: bool = False) -> Any:
        """The sum of the terms. A name becomes a plain symbol, also `I` or `lambda`.

        With `nested` it is the nested sums and products of the diagram, where there is one. That shares its parts, and
        so may be exponentially smaller. `factored` is another name for `nested`.
        """
        import sympy

        symbols = [
            sympy.Symbol(variable) if isinstance(variable, str) else variable for variable in self.variables
        ]
        power = functools.cache(lambda index, exponent: symbols[index] ** exponent)

        def term(coefficient: Number, exponents: tuple[int, ...]) -> Any:
            powers = (power(index, exponent) for index, exponent in enumerate(exponents) if exponent)
            return sympy.Mul(sympy.Rational(coefficient.numerator, coefficient.denominator), *powers)

        shared = self._terms.factored(term) if nested or factored else None
        return sympy.Add(*(term(*pair) for pair in self)) if shared is None else shared


@dataclass(frozen=True)
class Quotient:
    """A quotient in lowest terms. The first term of its denominator has the coefficient 1."""

    numerator: Polynomial
    denominator: Polynomial

    def __len__(self) -> int:
        return len(self.numerator) + len(self.denominator)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Quotient):
            return NotImplemented
        # Which term comes first depends on the order of the variables, so equal quotients may differ in scale.
        monomial, own_scale = next(self.denominator._named_terms())
        other_scale = dict(other.denominator._named_terms()).get(monomial)
        return (
            other_scale is not None
            and self.denominator._modulus == other.denominator._modulus
            and self.denominator._times(other_scale) == other.denominator._times(own_scale)
            and self.numerator._times(other_scale) == other.numerator._times(own_scale)
        )

    def __hash__(self) -> int:
        return hash((self.numerator, self.denominator))

    def to_sympy(self, *, nested: bool = False, factored: bool = False) -> Any:
        """One side over the other, each as `Polynomial.to_sympy` gives it."""
        nested = nested or factored
        return self.numerator.to_sympy(nested=nested) / self.denominator.to_sympy(nested=nested)
