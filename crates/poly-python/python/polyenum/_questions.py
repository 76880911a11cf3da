"""The solutions of a problem on a graph: listed, sampled, drawn, or as a polynomial.

A problem is "trees", "arborescences", "matchings", "cycle-covers", "hypertrees", "paths", "cycles", "connected" or
"forests". A graph is one of networkx, igraph, rustworkx or XGI, a matrix, a data frame, a list of tuples or of records, or
the path of a file.
"""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Unpack

from . import _native
from ._calls import Call
from ._posed import Posed, Problem, QuestionOptions, Solution
from ._shards import Shard  # noqa: F401 (stored pickles look for Shard in this module)
from ._uses import Order, order_of, shard_of, weighting_of
from ._values import natural, settings_among


def _listing(
    posed: Posed, order: str | None, shard: tuple[int, int] | None, limit: int | None
) -> Callable[[], _native.SolutionStream]:
    """Checks the arguments, and returns the function that starts the work."""
    part = shard and shard_of(posed, shard, order)
    most = None if limit is None else natural("limit", limit)
    return functools.partial(posed.native.list, order, part, most)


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
    use = order_of(order, optimal)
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

    use = order_of(order, optimal)
    start = _listing(Posed(problem, graph, options, use), use, shard, limit)

    def arrays() -> Iterator[Any]:
        stream = start()
        while (parts := stream.next_words(use is not None)) is not None:
            for words, rows, size in parts:
                yield numpy.frombuffer(words, numpy.uint32).reshape(rows, size)

    return arrays()


def edges(problem: Problem, graph: Any, **options: Unpack[QuestionOptions]) -> list[Any]:
    """The graph's own edges, in the order in which `batches` numbers them."""
    return list(Posed(problem, graph, options, None).edges.keys)


def sample(
    problem: Problem,
    graph: Any,
    samples: int = 1,
    *,
    weighted: bool | None = None,
    reliability: bool = False,
    optimal: bool = False,
    order: Order | None = None,
    exact: bool = True,
    **options: Unpack[QuestionOptions],
) -> list[Solution]:
    """Independent solutions, each exactly as likely as `count` weighs it. The list is empty if that total is zero.

    With `exact=False`, each decision may go by a chance that is rounded to within 1e-9.
    """
    weighting = weighting_of(weighted, optimal, order, reliability)
    posed = Posed(problem, graph, options, weighting)
    if weighted is None and weighting == "uniform":
        posed.doubt_ignored_weights(options)
    posed.require_one_size(weighting)
    number = natural("the number of samples", samples)
    return list(posed.numbered.tuples(lambda: posed.native.sample(weighting, number, bool(exact))))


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
    use = order_of(order, optimal)
    posed = Posed(problem, graph, options, use, labelled=True)
    stream = _listing(posed, use, None, natural("limit", limit, 1, 1001))()
    indices = list(range(len(posed.edges.keys)))
    found = [solution for batch in iter(lambda: stream.next_tuples(indices), None) for solution in batch]
    return Picture(posed.native.draw(found))
