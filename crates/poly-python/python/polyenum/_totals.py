"""The questions about all solutions together: their total, and the part of it that each edge has."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Literal, Unpack, overload

from ._edges import hashable
from ._posed import Posed, Problem, QuestionOptions
from ._uses import Order, shard_of, weighting_of
from ._values import Number, as_float, logarithm, simplest


class CountOptions(QuestionOptions, total=False):
    """The arguments of `count` that do not change the type of its result."""

    weighted: bool | None
    reliability: bool
    optimal: bool
    order: Order | None
    shard: tuple[int, int] | None


@overload
def count(
    problem: Problem,
    graph: Any,
    *,
    by_size: Literal[False] = False,
    exact: Literal[True] = True,
    log: Literal[False] = False,
    **options: Unpack[CountOptions],
) -> Number: ...


@overload
def count(
    problem: Problem,
    graph: Any,
    *,
    by_size: Literal[True],
    exact: Literal[True] = True,
    log: Literal[False] = False,
    **options: Unpack[CountOptions],
) -> dict[int, Number]: ...


@overload
def count(
    problem: Problem,
    graph: Any,
    *,
    by_size: Literal[False] = False,
    exact: bool = True,
    log: bool = False,
    **options: Unpack[CountOptions],
) -> Any: ...


@overload
def count(
    problem: Problem,
    graph: Any,
    *,
    by_size: Literal[True],
    exact: bool = True,
    log: bool = False,
    **options: Unpack[CountOptions],
) -> dict[int, Any]: ...


def count(
    problem: Problem,
    graph: Any,
    *,
    weighted: bool | None = None,
    reliability: bool = False,
    by_size: bool = False,
    optimal: bool = False,
    order: Order | None = None,
    shard: tuple[int, int] | None = None,
    exact: bool = True,
    log: bool = False,
    **options: Unpack[QuestionOptions],
) -> Any:
    """The number of solutions, as an `int`.

    With `weighted` it is the sum of the products of their weights, as a `Fraction`. With `reliability` each weight is the
    chance that its edge is present, and the result is the chance that the present edges are a solution. With `optimal` only
    the lightest count, or with `order="weight-desc"` the heaviest. `by_size` gives a dict with the result for each number
    of edges. `shard=(i, n)` counts part i of n. A graph with weights is warned of unless an option says what becomes of them.

    With `exact=False` the result is a `float` within a relative 1e-9, and with `log` its natural logarithm, which cannot
    overflow.
    """
    weighting = weighting_of(weighted, optimal, order, reliability)
    posed = Posed(problem, graph, options, weighting)
    if shard is not None:
        if by_size:
            raise ValueError("a shard is not counted by size")
        return _shown(posed.native.count_of_shard(shard_of(posed, shard, weighting)), exact, log)
    if weighted is None and weighting == "uniform":
        posed.doubt_ignored_weights(options)
    if not exact and posed.scale == 1:
        sizes, values = posed.floats(weighting, "sizes" if by_size else "total", log)
        return dict(zip(sizes, values)) if by_size else values[0]
    is_fraction = weighted or reliability
    if by_size:
        totals = posed.totals_by_size(weighting).items()
        return {size: _shown(own if is_fraction else simplest(own), exact, log) for size, own in totals}
    if weighted and posed.scale != 1 and not posed.has_one_size:
        return _shown(sum(posed.totals_by_size(weighting).values(), Fraction(0)), exact, log)
    total, _, denominator = posed.totals(weighting, False)
    return _shown(Fraction(total, denominator) if is_fraction else total, exact, log)


def _shown(value: Number, exact: bool, log: bool) -> Number | float:
    if log:
        return logarithm(value)
    return value if exact else as_float(value)


def marginals(
    problem: Problem,
    graph: Any,
    *,
    weighted: bool | None = None,
    reliability: bool = False,
    optimal: bool = False,
    order: Order | None = None,
    probabilities: bool = False,
    exact: bool = True,
    array: bool = False,
    **options: Unpack[QuestionOptions],
) -> Any:
    """A dict with what `count` gives for the solutions through each edge. Equal tuples of a list are added up.

    An edge that ends in a dict of attributes is named without it. With `probabilities` each is divided by the total. With
    `exact=False` they are floats, within 1e-9 of the total. With `array`, the result is a matrix like the one that was given,
    or else a NumPy vector in the order of `edges`.
    """
    weighting = weighting_of(weighted, optimal, order, reliability)
    posed = Posed(problem, graph, options, weighting)
    if weighted is None and weighting == "uniform":
        posed.doubt_ignored_weights(options)
    values: Sequence[Any]
    if not exact and posed.scale == 1:
        _, values = posed.floats(weighting, "probabilities" if probabilities else "marginals", False)
    else:
        total, through, denominator = posed.totals(weighting, True)
        if probabilities and total == 0:
            raise ValueError("the total is zero, so there are no probabilities")
        values = [Fraction(value, total if probabilities else denominator) for value in through]
        if not exact:
            values = [float(value) for value in values]
        elif not (weighted or reliability or probabilities):
            values = [simplest(value) for value in values]
    return _as_array(posed, values, float if not exact else object) if array else _by_key(posed, values)


def _by_key(posed: Posed, values: Sequence[Any]) -> dict[Any, Any]:
    if posed.edges.cells is not None:
        return dict(zip(posed.edges.keys, values))
    sums: dict[Any, Any] = {}
    for key, value in zip(map(hashable, posed.edges.keys), values):
        sums[key] = sums[key] + value if key in sums else value
    return sums


def _as_array(posed: Posed, values: Sequence[Any], kind: type) -> Any:
    import numpy

    from ._arrays import in_shape

    vector: Any = numpy.asarray(values, kind)
    return vector if posed.edges.cells is None else in_shape(posed.edges.cells, vector)
