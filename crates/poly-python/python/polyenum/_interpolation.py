"""Finds the polynomial or quotient that a text, a SymPy expression or a function is."""

import functools
import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import Any, Unpack

from . import _native
from ._field import reply
from ._polynomials import Polynomial, Quotient
from ._symbolic import Writer, is_scalar, is_sympy
from ._terms import NativeTerms, Source, of_text
from ._values import Settings, native_settings, natural, require_known, shard_in_range


def _result(
    sides: Sequence[NativeTerms], variables: Sequence[Any], modulus: int | None = None
) -> Polynomial | Quotient:
    numerator, *denominator = (Polynomial(side, variables, modulus) for side in sides)
    return Quotient(numerator, denominator[0]) if denominator else numerator


def of_written(
    writer: Writer, result: str, settings: Settings, explain: bool, shard: tuple[int, int] | None = None
) -> Polynomial | Quotient:
    """What the writer has been given, in the caller's symbols."""
    names, sides = of_text(Source(writer.text(result), shard), settings, explain)
    return _result(sides, [writer.symbols[name] for name in names])


def interpolate(
    source: Any,
    variables: int | Sequence[Any] | None = None,
    *,
    shard: tuple[int, int] | None = None,
    outputs: int | None = None,
    modulus: int | None = None,
    sparse: bool = False,
    executor: Executor | None = None,
    jobs: int | None = None,
    explain: bool = False,
    **settings: Unpack[Settings],
) -> Any:
    """The `Polynomial` or `Quotient` that `source` is: an expression as a string or from SymPy, or a function.

    `explain` prints the plan to standard error. `shard=(i, n)` gives only the i-th of n parts of an expression's terms,
    counted from 0. The parts are disjoint and together complete, in whichever processes they are found.

    The other arguments are for a function. It gets one `Residue` for each of `variables`, which is their number or their
    names or symbols, and may raise `ZeroDivisionError` at a pole. With `outputs` it returns as many values, and the result
    is a list. `modulus` is a prime to work modulo. `sparse` promises a polynomial, whose degree may then pass 4,000.
    An `executor` makes the calls, in batches that are filled up to a multiple of `jobs`.
    """
    require_known(settings, Settings.__optional_keys__)
    if isinstance(source, str) or is_sympy(source):
        if (variables, outputs, modulus, executor, jobs) != (None,) * 5 or sparse:
            raise TypeError("an expression takes none of the arguments for a function")
        shard = None if shard is None else shard_in_range(shard)
        if isinstance(source, str):
            names, sides = of_text(Source(source, shard), settings, explain)
            return _result(sides, names)
        writer = Writer()
        return of_written(writer, writer.write(source), settings, explain, shard)
    if not callable(source):
        raise TypeError(f"a {type(source).__name__} is no string, SymPy expression or function")
    if shard is not None:
        raise TypeError("only an expression has shards, and a function has none")
    if variables is None:
        raise TypeError("a function needs variables: their number, or their names")
    if sparse and outputs is not None:
        raise ValueError("sparse and outputs exclude each other")
    if not isinstance(variables, Sequence):
        variables = [f"x{index + 1}" for index in range(natural("variables", variables, 0, 1_000_001))]
    if not all(isinstance(variable, str) or is_scalar(variable) for variable in variables):
        raise TypeError("variables must be a number, or names or SymPy symbols")
    if len(set(variables)) < len(variables):
        raise ValueError("the variables must be distinct")
    if executor is not None and not hasattr(executor, "map"):
        raise TypeError(f"{executor!r} is no executor")
    width = 1 if outputs is None else natural("outputs", outputs, 1, 1_000_001)
    parallel = natural("jobs", jobs or (os.cpu_count() or 1 if executor else 1), 1, 1 << 20)
    prime = None if modulus is None else natural("modulus", modulus, 2, 1 << 63)
    replies = _replies(source, outputs, executor)
    found = _native.of_callable(
        replies, (len(variables), width, parallel), prime, sparse, explain, native_settings(settings)
    )
    results = [
        _result([NativeTerms(side, None, settings) for side in sides], variables, prime) for sides in found
    ]
    return results[0] if outputs is None else results


def _replies(
    function: Callable[..., Any], outputs: int | None, executor: Executor | None
) -> Callable[[int, list[list[int]]], list[list[int] | None]]:
    def replies(modulus: int, points: list[list[int]]) -> list[list[int] | None]:
        call = functools.partial(reply, function, outputs, modulus)
        return [call(point) for point in points] if executor is None else list(executor.map(call, points))

    return replies
