"""Everything that can be asked about a problem on a graph.

A problem is "trees", "arborescences", "matchings", "cycle-covers" or "hypertrees". A graph is one of networkx, igraph,
rustworkx or XGI, a NumPy or SciPy adjacency matrix, a list of tuples, or the path of a file.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, Unpack

from . import _native
from ._posed import Options, Posed, Solution
from ._values import Number, natural, simplest

Problem = Literal["trees", "arborescences", "matchings", "cycle-covers", "hypertrees"]
Order = Literal["weight", "weight-desc"]


def _order(order: Order | None, optimal: bool) -> str | None:
    if order not in (None, "weight", "weight-desc"):
        raise ValueError(f"order must be 'weight' or 'weight-desc', not {order!r}")
    if optimal:
        return "heaviest" if order == "weight-desc" else "lightest"
    return order and {"weight": "ascending", "weight-desc": "descending"}[order]


def _weighting(weighted: bool, optimal: bool, order: Order | None) -> str:
    if weighted and optimal:
        raise ValueError("weighted and optimal exclude each other")
    if order is not None and not optimal:
        raise ValueError("here order only says which end optimal means")
    return _order(order, optimal) or ("product" if weighted else "uniform")


def _shard(posed: Posed, shard: tuple[int, int], use: str | None) -> tuple[int, int]:
    if posed.problem == "undirected-cycle-covers":
        raise ValueError("undirected cycle covers have no shards")
    if use not in (None, "uniform"):
        raise ValueError("a shard takes no weights and no order")
    index, number = shard
    return natural(
        "the index of a shard", index, 0, natural("the number of shards", number, 1, 65_537)
    ), number


def _list(
    posed: Posed, order: str | None, shard: tuple[int, int] | None, limit: int | None
) -> _native.SolutionStream:
    return posed.native.list(
        order, shard and _shard(posed, shard, order), None if limit is None else natural("limit", limit)
    )


def count(
    problem: Problem,
    graph: Any,
    *,
    weighted: bool = False,
    optimal: bool = False,
    order: Order | None = None,
    shard: tuple[int, int] | None = None,
    **options: Unpack[Options],
) -> Number:
    """The number of solutions, as an `int`.

    With `weighted` it is the sum of the products of their weights, as a `Fraction`. With `optimal` only the lightest
    count, or with `order="weight-desc"` the heaviest. `shard=(i, n)` counts part i of n.
    """
    weighting = _weighting(weighted, optimal, order)
    posed = Posed(problem, graph, options, weighting)
    if shard is not None:
        return posed.native.count_of_shard(_shard(posed, shard, weighting))
    total, _, denominator = posed.totals(weighting, False)
    return Fraction(total, denominator) if weighted else total


def marginals(
    problem: Problem,
    graph: Any,
    *,
    weighted: bool = False,
    optimal: bool = False,
    order: Order | None = None,
    probabilities: bool = False,
    **options: Unpack[Options],
) -> dict[Any, Number]:
    """For each edge, what `count` gives for the solutions through it. Equal tuples of a list are added up.

    With `probabilities` each is divided by the total.
    """
    weighting = _weighting(weighted, optimal, order)
    posed = Posed(problem, graph, options, weighting)
    total, through, denominator = posed.totals(weighting, True)
    if probabilities and total == 0:
        raise ValueError("the total is zero, so there are no probabilities")
    sums = dict.fromkeys(posed.edges.keys, 0)
    for key, value in zip(posed.edges.keys, through):
        sums[key] += value
    values = {key: Fraction(value, total if probabilities else denominator) for key, value in sums.items()}
    return {key: value if weighted or probabilities else simplest(value) for key, value in values.items()}


def solutions(
    problem: Problem,
    graph: Any,
    *,
    limit: int | None = None,
    order: Order | None = None,
    optimal: bool = False,
    shard: tuple[int, int] | None = None,
    **options: Unpack[Options],
) -> Iterator[Solution]:
    """Each solution in turn, as a tuple of the graph's own edges. They are found as they are asked for.

    `order` sorts them by weight, and `optimal` keeps only the first ties. The run is certified when it reaches its end
    or its `limit`.
    """
    use = _order(order, optimal)
    posed = Posed(problem, graph, options, use)
    return posed.tuples(_list(posed, use, shard, limit))


def batches(
    problem: Problem,
    graph: Any,
    *,
    limit: int | None = None,
    order: Order | None = None,
    optimal: bool = False,
    shard: tuple[int, int] | None = None,
    **options: Unpack[Options],
) -> Iterator[Any]:
    """The same as `solutions`, as NumPy arrays with a row for each. A row has indices into `edges`, in no order."""
    import numpy

    use = _order(order, optimal)
    stream = _list(Posed(problem, graph, options, use), use, shard, limit)
    found = iter(stream.next_words, None)
    return (numpy.frombuffer(words, numpy.uint32).reshape(rows, size) for words, rows, size in found)


def edges(problem: Problem, graph: Any, **options: Unpack[Options]) -> list[Any]:
    """The graph's own edges, in the order in which `batches` numbers them."""
    return Posed(problem, graph, options, None).edges.keys


def sample(
    problem: Problem,
    graph: Any,
    samples: int = 1,
    *,
    weighted: bool = False,
    optimal: bool = False,
    order: Order | None = None,
    **options: Unpack[Options],
) -> list[Solution]:
    """Independent solutions, each exactly as likely as `count` weighs it. The list is empty if that total is zero."""
    weighting = _weighting(weighted, optimal, order)
    posed = Posed(problem, graph, options, weighting)
    posed.require_one_size(weighting)
    return list(posed.tuples(posed.native.sample(weighting, natural("the number of samples", samples))))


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
    **options: Unpack[Options],
) -> Picture:
    """The first solutions, each highlighted on the graph."""
    use = _order(order, optimal)
    posed = Posed(problem, graph, options, use, labelled=True)
    stream, indices = (
        _list(posed, use, None, natural("limit", limit, 1, 1001)),
        list(range(len(posed.edges.keys))),
    )
    found = [solution for batch in iter(lambda: stream.next_tuples(indices), None) for solution in batch]
    return Picture(posed.native.draw(found))


@dataclass(frozen=True)
class Shard:
    """A part of a problem's solutions. It can be pickled, and so be sent to another process or machine."""

    problem: Problem
    graph: Any
    index: int
    number: int
    options: Options

    def count(self) -> int:
        """The number of its solutions."""
        return int(count(self.problem, self.graph, shard=(self.index, self.number), **self.options))

    def solutions(self) -> Iterator[Solution]:
        """Each of its solutions in turn."""
        return solutions(self.problem, self.graph, shard=(self.index, self.number), **self.options)


def shards(problem: Problem, graph: Any, number: int, **options: Unpack[Options]) -> list[Shard]:
    """Jobs that are disjoint and together complete, and need no communication."""
    graph = list(graph) if isinstance(graph, Iterator) else graph
    options["include"] = list(options.get("include", ()))
    options["exclude"] = list(options.get("exclude", ()))
    _shard(Posed(problem, graph, options, None), (0, number), None)
    return [Shard(problem, graph, index, number, options) for index in range(number)]
