"""Finds the polynomial or quotient that a text, a SymPy expression or a function is."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from typing import Any, Unpack

from . import _native
from ._functions import Function
from ._polynomials import Polynomial, Quotient
from ._symbolic import Writer, is_sympy
from ._terms import NativeTerms, Source, of_text
from ._values import Settings, native_settings, natural, require_known, shard_in_range


def _result(
    sides: Sequence[NativeTerms], variables: Sequence[Any], modulus: int | None = None
) -> Polynomial | Quotient:
    numerator, *denominator = (Polynomial(side, variables, modulus) for side in sides)
    return Quotient(numerator, denominator[0]) if denominator else numerator


def _of_source(source: Source, symbols: Mapping[str, Any] | None, settings: Settings, explain: bool) -> Any:
    names, found, is_list = of_text(source, settings, explain)
    results = [
        _result(sides, names if symbols is None else [symbols[name] for name in names]) for sides in found
    ]
    return results if is_list else results[0]


def of_written(
    writer: Writer, result: str, settings: Settings, explain: bool, shard: tuple[int, int] | None = None
) -> Any:
    """What the writer has been given, in the caller's symbols."""
    return _of_source(Source(writer.text(result), shard), writer.symbols, settings, explain)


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

    A string that is a list, `solve(M, b)` or `inverse(M)` gives a list.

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
            return _of_source(Source(source, shard), None, settings, explain)
        writer = Writer()
        return of_written(writer, writer.write(source), settings, explain, shard)
    function = Function(source, variables, outputs, executor, jobs)
    if shard is not None:
        raise TypeError("only an expression has shards, and a function has none")
    if sparse and outputs is not None:
        raise ValueError("sparse and outputs exclude each other")
    prime = None if modulus is None else natural("modulus", modulus, 2, 1 << 63)
    found = _native.of_callable(
        function.replies, function.shape, prime, sparse, explain, native_settings(settings)
    )
    results = [
        _result([NativeTerms(side, None, settings) for side in sides], function.variables, prime)
        for sides in found
    ]
    return results[0] if outputs is None else results
