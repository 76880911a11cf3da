"""Everything that can be asked about a problem on a graph.

A problem is "trees", "arborescences", "matchings", "cycle-covers", "hypertrees", "paths", "cycles", "connected" or
"forests". A graph is one of networkx, igraph, rustworkx or XGI, a matrix, a data frame, a list of tuples or of records, or
the path of a file.
"""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, Unpack, overload

from . import _native
from ._calls import Call
from ._doubts import doubt
from ._edges import hashable
from ._posed import Posed, Problem, QuestionOptions, Solution
from ._shards import Shard, checked_shard  # noqa: F401 (stored pickles look for Shard in this module)
from ._values import Number, natural, settings_among, simplest

Order = Literal["weight", "weight-desc"]


def _order(order: Order | None, optimal: bool) -> str | None:
    if order not in (None, "weight", "weight-desc"):
        raise ValueError(f"order must be 'weight' or 'weight-desc', not {order!r}")
    if optimal:
        return "heaviest" if order == "weight-desc" else "lightest"
    return order and {"weight": "ascending", "weight-desc": "descending"}[order]


def _weighting(weighted: bool | None, optimal: bool, order: Order | None, reliability: bool) -> str:
    if reliability and (weighted or optimal):
        raise ValueError("reliability excludes weighted and optimal")
    if weighted and optimal:
        raise ValueError("weighted and optimal exclude each other")
    if order is not None and not optimal:
        raise ValueError("here order only says which end optimal means")
    if reliability:
        return "reliability"
    return _order(order, optimal) or ("product" if weighted else "uniform")


def _shard(posed: Posed, shard: tuple[int, int], use: str | None) -> tuple[int, int]:
    if use not in (None, "uniform"):
        raise ValueError("a shard takes no weights and no order")
    checked = checked_shard(posed.problem, shard)
    if posed.edges.is_in_set_order and not all(isinstance(vertex, int) for vertex in posed.edges.vertices):
        doubt(
            "the order of this graph may differ between processes, and then its shards do not add up; "
            "the jobs of shards() carry one order"
        )
    return checked


def _listing(
    posed: Posed, order: str | None, shard: tuple[int, int] | None, limit: int | None
) -> Callable[[], _native.SolutionStream]:
    """Checks the arguments, and returns the function that starts the work."""
    part = shard and _shard(posed, shard, order)
    most = None if limit is None else natural("limit", limit)
    return functools.partial(posed.native.list, order, part, most)


@overload
def count(
    problem: Problem,
    graph: Any,
    *,
    weighted: bool | None = None,
    reliability: bool = False,
    by_size: Literal[False] = False,
    optimal: bool = False,
    order: Order | None = None,
    shard: tuple[int, int] | None = None,
    **options: Unpack[QuestionOptions],
) -> Number: ...


@overload
def count(
    problem: Problem,
    graph: Any,
    *,
    weighted: bool | None = None,
    reliability: bool = False,
    by_size: Literal[True],
    optimal: bool = False,
    order: Order | None = None,
    shard: tuple[int, int] | None = None,
    **options: Unpack[QuestionOptions],
) -> dict[int, Number]: ...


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
    **options: Unpack[QuestionOptions],
) -> Number | dict[int, Number]:
    """The number of solutions, as an `int`.

    With `weighted` it is the sum of the products of their weights, as a `Fraction`. With `reliability` each weight is the
    chance that its edge is present, and the result is the chance that the present edges are a solution. With `optimal` only
    the lightest count, or with `order="weight-desc"` the heaviest. `by_size` gives a dict with the result for each number
    of edges. `shard=(i, n)` counts part i of n. A graph with weights is warned of unless an option says what becomes of them.
    """
    weighting = _weighting(weighted, optimal, order, reliability)
    posed = Posed(problem, graph, options, weighting)
    if shard is not None:
        if by_size:
            raise ValueError("a shard is not counted by size")
        return posed.native.count_of_shard(_shard(posed, shard, weighting))
    if weighted is None and weighting == "uniform":
        posed.doubt_ignored_weights(options)
    if by_size:
        totals = posed.totals_by_size(weighting).items()
        return {size: total if weighted or reliability else simplest(total) for size, total in totals}
    if weighted and posed.scale != 1 and not posed.has_one_size:
        return sum(posed.totals_by_size(weighting).values(), Fraction(0))
    total, _, denominator = posed.totals(weighting, False)
    return Fraction(total, denominator) if weighted or reliability else total


def marginals(
    problem: Problem,
    graph: Any,
    *,
    weighted: bool | None = None,
    reliability: bool = False,
    optimal: bool = False,
    order: Order | None = None,
    probabilities: bool = False,
    **options: Unpack[QuestionOptions],
) -> dict[Any, Number]:
    """For each edge, what `count` gives for the solutions through it. Equal tuples of a list are added up.

    An edge that ends in a dict of attributes is named without it. With `probabilities` each is divided by the total.
    """
    weighting = _weighting(weighted, optimal, order, reliability)
    posed = Posed(problem, graph, options, weighting)
    if weighted is None and weighting == "uniform":
        posed.doubt_ignored_weights(options)
    total, through, denominator = posed.totals(weighting, True)
    if probabilities and total == 0:
        raise ValueError("the total is zero, so there are no probabilities")
    keys = [hashable(key) for key in posed.edges.keys]
    sums = dict.fromkeys(keys, 0)
    for key, value in zip(keys, through):
        sums[key] += value
    values = {key: Fraction(value, total if probabilities else denominator) for key, value in sums.items()}
    is_fraction = weighted or reliability or probabilities
    return {key: value if is_fraction else simplest(value) for key, value in values.items()}


def solutions(
    problem: Problem,
    graph: Any,
    *,
    limit: int | None = None,
    order: Order | None = None,
    optimal: bool = False,
    shard: tuple[int, int] | None = None,
    **options: Unpack[QuestionOptions],
) -> Iterator[Solution]:
    """Each solution in turn, as a tuple of the graph's own edges. They are found as they are asked for.

    `order` sorts them by weight, and `optimal` keeps only the first ties. The run is certified when it reaches its end
    or its `limit`.
    """
    use = _order(order, optimal)
    posed = Posed(problem, graph, options, use)
    return posed.numbered.tuples(_listing(posed, use, shard, limit))


def batches(
    problem: Problem,
    graph: Any,
    *,
    limit: int | None = None,
    order: Order | None = None,
    optimal: bool = False,
    shard: tuple[int, int] | None = None,
    **options: Unpack[QuestionOptions],
) -> Iterator[Any]:
    """The same as `solutions`, as NumPy arrays with a row for each. A row has indices into `edges`, in no order.

    The solutions of one array have the same size.
    """
    import numpy

    use = _order(order, optimal)
    start = _listing(Posed(problem, graph, options, use), use, shard, limit)

    def arrays() -> Iterator[Any]:
        stream = start()
        while (parts := stream.next_words(use is not None)) is not None:
            for words, rows, size in parts:
                yield numpy.frombuffer(words, numpy.uint32).reshape(rows, size)

    return arrays()


def edges(problem: Problem, graph: Any, **options: Unpack[QuestionOptions]) -> list[Any]:
    """The graph's own edges, in the order in which `batches` numbers them."""
    return Posed(problem, graph, options, None).edges.keys


def sample(
    problem: Problem,
    graph: Any,
    samples: int = 1,
    *,
    weighted: bool | None = None,
    reliability: bool = False,
    optimal: bool = False,
    order: Order | None = None,
    **options: Unpack[QuestionOptions],
) -> list[Solution]:
    """Independent solutions, each exactly as likely as `count` weighs it. The list is empty if that total is zero."""
    weighting = _weighting(weighted, optimal, order, reliability)
    posed = Posed(problem, graph, options, weighting)
    if weighted is None and weighting == "uniform":
        posed.doubt_ignored_weights(options)
    posed.require_one_size(weighting)
    number = natural("the number of samples", samples)
    return list(posed.numbered.tuples(lambda: posed.native.sample(weighting, number)))


def polynomial(problem: Problem, graph: Any, **options: Unpack[QuestionOptions]) -> Any:
    """The sum over the solutions of the product of their weights, which are numbers, strings or SymPy's expressions.

    An edge without a weight is `x1`, `x2`, … by its place in `edges`. If any weight is from SymPy, the result is an expanded
    SymPy expression. Otherwise it is a `Polynomial`, or a `Quotient` if a weight divides by a variable.
    """
    posed = Posed(problem, graph, options, "symbolic")
    weights = list(posed.edges.weights())
    call = Call([weight for weight in weights if weight is not None])
    texts = [
        call.name(f"x{number}") if weight is None else call.write(weight) for number, weight in enumerate(weights, 1)
    ]
    text = posed.native.polynomial(None if posed.edges.native else texts)
    return call.expanded(text, bool(options.get("explain")), settings_among(options))


@dataclass(frozen=True)
class Picture:
    """A sheet of solutions. A notebook displays it."""

    svg: str

    def _repr_svg_(self) -> str:
        return self.svg


def draw(
    problem: Problem,
    graph: Any,
    *,
    limit: int = 12,
    order: Order | None = None,
    optimal: bool = False,
    **options: Unpack[QuestionOptions],
) -> Picture:
    """The first solutions, each highlighted on the graph."""
    use = _order(order, optimal)
    posed = Posed(problem, graph, options, use, labelled=True)
    stream = _listing(posed, use, None, natural("limit", limit, 1, 1001))()
    indices = list(range(len(posed.edges.keys)))
    found = [solution for batch in iter(lambda: stream.next_tuples(indices), None) for solution in batch]
    return Picture(posed.native.draw(found))
