"""Permanents and hafnians, which are the total weights of cycle covers and of perfect matchings."""

import cmath
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Unpack, cast

from ._entries import is_frame, is_sparse, numeric_array, rows_of
from ._posed import Posed, QuestionOptions
from ._values import Number, Settings, logarithm, require_known, simplest
from ._weights import complex_parts, native_weights


class _Options(Settings, total=False):
    explain: bool


@dataclass(frozen=True)
class ComplexFraction:
    """An exact complex number. `complex` rounds it."""

    real: Number
    imag: Number

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)


def permanent(matrix: Any, *, exact: bool = True, log: bool = False, **options: Unpack[_Options]) -> Any:
    """The sum over all permutations of the product of the entries that they pick from a square matrix.

    It is an `int` or a `Fraction`, or for complex entries a `ComplexFraction`. With `exact=False` it is a `float` or a
    `complex` within a relative 1e-9. `log` gives its natural logarithm, which cannot overflow.
    """
    return _total("cycle-covers", matrix, exact, log, options)


def hafnian(matrix: Any, *, exact: bool = True, log: bool = False, **options: Unpack[_Options]) -> Any:
    """The sum over all ways to pair up the indices of a symmetric matrix of the product of the pairs' entries.

    The diagonal is ignored. The result is as that of `permanent`.
    """
    return _total("matchings", matrix, exact, log, options)


def _square(matrix: Any) -> Any:
    """The matrix without labels."""
    if is_frame(matrix):
        array = numeric_array(matrix)
        matrix = rows_of(matrix) if array is None else array.data
    elif not is_sparse(matrix) and numeric_array(matrix) is None:
        matrix = rows_of(matrix)
    shape = getattr(matrix, "shape", None) or (len(matrix), len(matrix[0]) if matrix else 0)
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"the matrix must be square, not of the shape {shape}")
    return matrix


def _total(problem: str, matrix: Any, exact: bool, log: bool, options: _Options) -> Any:
    require_known(options, _Options.__optional_keys__)
    reading = cast(QuestionOptions, {"input_format": "matrix", "zeros": "absent", **options})
    posed = Posed(problem, _square(matrix), reading, "matrix")
    edges, numbered = posed.edges, posed.numbered
    if edges.infinite:
        raise ValueError(f"the entry {edges.keys[edges.infinite[0]]} is infinite")
    parts = [native_weights(part, None) for part in complex_parts(edges) or [edges]]
    if any(part.scale != 1 for part in parts):
        raise ValueError("the denominators of the entries must be below 2**64")
    real, *imaginary = [numbered.graph(part.values) for part in parts]
    question = posed.on(real)
    if imaginary and not exact:
        return question.complex_in_floats(imaginary[0], log)
    if imaginary:
        value = ComplexFraction(*question.complex_total(imaginary[0]))
        return _complex_logarithm(value) if log else value
    if not exact:
        return memoryview(question.floats("product", "total", log)[2]).cast("d")[0]
    total, _, denominator = question.totals("product", False)
    return logarithm(Fraction(total, denominator)) if log else simplest(Fraction(total, denominator))


def _complex_logarithm(value: ComplexFraction) -> complex:
    real, imaginary = Fraction(value.real), Fraction(value.imag)
    size = max(abs(real), abs(imaginary))
    if size == 0:
        return complex(-cmath.inf)
    return logarithm(size) + cmath.log(complex(real / size, imaginary / size))
