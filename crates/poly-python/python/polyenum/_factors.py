"""Irreducible factors over the rationals."""

from collections.abc import Sequence
from concurrent.futures import Executor
from typing import Any, NamedTuple, Unpack

from . import _native
from ._doubts import doubt
from ._functions import Function
from ._polynomials import Polynomial
from ._symbolic import Writer, is_sympy
from ._terms import NativeTerms
from ._values import Number, Settings, native_settings, require_known


class Factorization(NamedTuple):
    """A constant times powers of distinct irreducible polynomials. An exponent is negative in a denominator.

    Each polynomial has coprime integer coefficients, of which the first is positive.
    """

    constant: Number
    factors: list[tuple[Polynomial, int]]

    def to_sympy(self) -> Any:
        """The product, with each factor as `Polynomial.to_sympy` gives it."""
        import sympy

        powers = [polynomial.to_sympy() ** exponent for polynomial, exponent in self.factors]
        constant = sympy.Rational(self.constant.numerator, self.constant.denominator)
        # SymPy would multiply a number into a single sum.
        is_distributed = len(powers) == 1 and powers[0].is_Add and abs(constant) != 1
        return sympy.Mul(constant, *powers, evaluate=not is_distributed)


def _factorization(found: _native.Factors, variables: Sequence[Any], settings: Settings) -> Factorization:
    factors = [
        (Polynomial(NativeTerms(terms, None, settings), variables), exponent)
        for terms, exponent in found.factors()
    ]
    return Factorization(found.constant(), factors)


def factor(
    source: Any,
    variables: int | Sequence[Any] | None = None,
    *,
    outputs: int | None = None,
    executor: Executor | None = None,
    jobs: int | None = None,
    explain: bool = False,
    **settings: Unpack[Settings],
) -> Any:
    """The `Factorization` of a polynomial or quotient, which is given as to `interpolate` and is never expanded.

    Several results give a list.
    """
    require_known(settings, Settings.__optional_keys__)
    if not isinstance(source, str) and not is_sympy(source):
        function = Function(source, variables, outputs, executor, jobs)
        found = _native.factors_of_callable(
            function.replies, function.shape, explain, native_settings(settings)
        )
        results = [_factorization(own, function.variables, settings) for own in found]
        return results[0] if outputs is None else results

    if (variables, outputs, executor, jobs) != (None,) * 4:
        raise TypeError("an expression takes none of the arguments for a function")
    writer = Writer()
    text = source if isinstance(source, str) else writer.text(writer.write(source))
    names, found, is_list, notes = _native.factors_of_text(text, explain, native_settings(settings))
    for note in notes:
        doubt(note)
    symbols = names if isinstance(source, str) else [writer.symbols[name] for name in names]
    results = [_factorization(own, symbols, settings) for own in found]
    return results if is_list else results[0]
