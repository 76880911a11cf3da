"""A question with its graph converted and its options checked."""

import math
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from . import _native
from ._graphs import convert
from ._values import Settings, native_settings, require_known
from ._weights import decimal_weights

Solution = tuple[Any, ...]

PROBLEMS = ("trees", "arborescences", "matchings", "cycle-covers", "hypertrees")


class Options(Settings, total=False):
    """What every question takes, with the meanings of the command line's options. Edges go by their keys."""

    root: Hashable
    any_root: bool
    towards: bool
    undirected: bool
    include: Iterable[Any]
    exclude: Iterable[Any]
    maximum: bool
    #: The name of the attribute that holds the weights.
    weight: str


KNOWN = Options.__optional_keys__
ONLY_FOR = {
    "root": "arborescences",
    "any_root": "arborescences",
    "towards": "arborescences",
    "undirected": "cycle-covers",
}
#: The infinite weight that forbids an edge under each use of the weights.
WORST = {"ascending": math.inf, "lightest": math.inf, "descending": -math.inf, "heaviest": -math.inf}


class Posed:
    """A question in native form. `use` names the weighting or the order, which tells what the weights are needed for."""

    def __init__(
        self, problem: str, graph: Any, options: Options, use: str | None, labelled: bool = False
    ) -> None:
        require_known(options, KNOWN)
        if problem not in PROBLEMS:
            raise ValueError(f"the problem must be one of {', '.join(PROBLEMS)}, not {problem!r}")
        for name, value in options.items():
            if ONLY_FOR.get(name, problem) != problem and value is not False:
                raise ValueError(f"{name} is for {ONLY_FOR[name]} only")
        self.problem = "undirected-cycle-covers" if options.get("undirected") else problem
        self.edges = edges = convert(self.problem, graph, options.get("weight"))
        included, excluded = (
            self._indices(options.get("include", ())),
            self._indices(options.get("exclude", ())),
        )
        self.scale, native = 1, edges.native
        if native is None:
            texts = None
            if use not in (None, "uniform"):
                weights = decimal_weights(edges, WORST.get(use or ""))
                texts, self.scale, excluded = weights.texts, weights.scale, excluded + weights.forbidden
            labels = [str(vertex) for vertex in edges.vertices] if labelled else []
            are_distinct = labelled and len(set(labels)) == len(labels)
            arity = 3 if problem == "hypertrees" else 2
            native = _native.Graph(
                arity, len(edges.vertices), edges.ends, texts, labels if are_distinct else None
            )
        towards, maximum = bool(options.get("towards")), bool(options.get("maximum"))
        settings = native_settings(options)
        self.native = _native.Question(
            self.problem, native, self._root(options), towards, (included, excluded), maximum, settings
        )

    def _root(self, options: Options) -> int | None:
        if options.get("any_root"):
            if "root" in options:
                raise ValueError("root and any_root exclude each other")
            return None
        if "root" not in options:
            return 0
        # The vertices of a file are strings.
        root = options["root"] if self.edges.native is None else str(options["root"])
        if root not in self.edges.vertices:
            raise ValueError(f"the root {root!r} is not a vertex")
        return self.edges.vertices.index(root)

    def _indices(self, keys: Iterable[Any]) -> list[int]:
        """An edge may also be named without its weight or key, or against its direction, if no other has those ends."""
        wanted = [tuple(key) if isinstance(key, list) else key for key in keys]
        if not wanted:
            return []
        arity = 3 if self.problem == "hypertrees" else 2
        ends_of: Any = tuple if self.problem in ("arborescences", "cycle-covers") else frozenset
        by_key: dict[Any, list[int]] = {}
        by_ends: dict[Any, list[int]] = {}
        for index, key in enumerate(self.edges.keys):
            by_key.setdefault(key, []).append(index)
            ends = self.edges.ends[arity * index : arity * (index + 1)]
            by_ends.setdefault(ends_of(self.edges.vertices[end] for end in ends), []).append(index)
        indices = []
        for key in wanted:
            found = by_key.get(key) or (by_ends.get(ends_of(key), []) if isinstance(key, tuple) else [])
            if len(found) != 1:
                raise ValueError(f"{key!r} names {len(found)} edges, not one")
            indices += found
        return indices

    def tuples(self, stream: _native.SolutionStream) -> Iterator[Solution]:
        while (batch := stream.next_tuples(self.edges.keys)) is not None:
            yield from batch

    def totals(self, weighting: str, with_marginals: bool) -> tuple[int, list[int], int]:
        """The total and the marginals, and their common denominator."""
        total, through, places = self.native.totals(weighting, with_marginals)
        if weighting != "product" or self.scale == 1:
            return total, through, 10**places
        self.require_one_size(weighting)
        first = next(self.tuples(self.native.list(None, None, 1)), ())
        return total, through, 10**places * self.scale ** len(first)

    def require_one_size(self, weighting: str) -> None:
        """Scaling all weights is harmless only if all solutions have as many edges."""
        if weighting == "product" and self.scale != 1 and self.problem == "undirected-cycle-covers":
            raise ValueError("the weights of undirected cycle covers must be decimals")
