"""Parts of a problem's solutions, as jobs for other processes."""

import functools
import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Unpack

from ._posed import Numbered, Posed, Problem, QuestionOptions, Solution
from ._values import shard_in_range


def checked_shard(problem: str, shard: tuple[int, int]) -> tuple[int, int]:
    """The index of a shard and the number of shards, which must be in range."""
    if problem == "undirected-cycle-covers":
        raise ValueError("undirected cycle covers have no shards")
    return shard_in_range(shard)


def _can_be_pickled(graph: Any) -> bool:
    try:
        pickle.dumps(graph)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
    return True


@dataclass(frozen=True)
class Shard:
    """A part of a problem's solutions. It can be pickled, and so be sent to another process or machine.

    It carries the graph as it was converted, since the same graph may have another order in another process.
    """

    problem: Problem
    graph: Any
    index: int
    number: int
    options: QuestionOptions

    @functools.cached_property
    def _numbered(self) -> Numbered:
        return Posed(self.problem, self.graph, self.options, None).numbered.with_lists()

    @functools.cached_property
    def _has_picklable_graph(self) -> bool:
        return _can_be_pickled(self.graph)

    def __getstate__(self) -> dict[str, Any]:
        """A graph that cannot be pickled, such as a filtered view, is replaced by the list of its edges."""
        graph = self.graph if self._has_picklable_graph else self._numbered.keys
        return vars(self) | {"graph": graph, "_numbered": self._numbered}

    def count(self) -> int:
        """The number of its solutions."""
        numbered = self._numbered
        shard = checked_shard(numbered.problem, (self.index, self.number))
        return numbered.question(numbered.graph()).count_of_shard(shard)

    def solutions(self) -> Iterator[Solution]:
        """Each of its solutions in turn."""
        numbered = self._numbered
        shard = checked_shard(numbered.problem, (self.index, self.number))
        return numbered.tuples(lambda: numbered.question(numbered.graph()).list(None, shard, None))


def shards(problem: Problem, graph: Any, number: int, **options: Unpack[QuestionOptions]) -> list[Shard]:
    """Jobs that are disjoint and together complete, and need no communication."""
    graph = list(graph) if isinstance(graph, Iterator) else graph
    options["include"] = list(options.get("include", ()))
    options["exclude"] = list(options.get("exclude", ()))
    for name in ("roots", "terminals"):
        if isinstance(options.get(name), Iterator):
            options[name] = list(options[name])
    numbered = Posed(problem, graph, options, None).numbered.with_lists()
    checked_shard(numbered.problem, (0, number))
    jobs = [Shard(problem, graph, index, number, options) for index in range(number)]
    # All share what each would otherwise work out and cache for itself.
    shared = {"_numbered": numbered, "_has_picklable_graph": _can_be_pickled(graph)}
    for job in jobs:
        vars(job).update(shared)
    return jobs
