"""A question with its graph converted and its options checked."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from . import _native
from ._doubts import doubt
from ._edges import hashable
from ._graphs import convert
from ._reading import ReadingOptions, reading_of
from ._values import Settings, native_settings, require_known, settings_among
from ._weights import decimal_weights

Problem = Literal["trees", "arborescences", "matchings", "cycle-covers", "hypertrees"]
Solution = tuple[Any, ...]

PROBLEMS = ("trees", "arborescences", "matchings", "cycle-covers", "hypertrees")


class QuestionOptions(Settings, ReadingOptions, total=False):
    """What every question takes, with the meanings of the command line's options. Edges go by their keys."""

    root: Hashable
    any_root: bool
    towards: bool
    undirected: bool
    include: Iterable[Any]
    exclude: Iterable[Any]
    maximum: bool
    explain: bool


KNOWN = QuestionOptions.__optional_keys__
ONLY_FOR = {
    "root": "arborescences",
    "any_root": "arborescences",
    "towards": "arborescences",
    "undirected": "cycle-covers",
    "only_triples": "hypertrees",
}
#: The infinite weight that forbids an edge under each use of the weights.
WORST = {"ascending": math.inf, "lightest": math.inf, "descending": -math.inf, "heaviest": -math.inf}


@dataclass
class Numbered:
    """A question whose vertices and edges go by their numbers. It can be pickled, and means the same in any process."""

    problem: str
    vertices: int
    ends: list[int]
    #: The caller's name for each edge.
    keys: list[Any]
    root: int | None
    towards: bool
    included: list[int]
    excluded: list[int]
    maximum: bool
    settings: Settings

    def graph(self, weights: list[str] | None = None, labels: list[str] | None = None) -> _native.Graph:
        arity = 3 if self.problem == "hypertrees" else 2
        return _native.Graph(arity, self.vertices, self.ends, weights, labels)

    def question(self, graph: _native.Graph) -> _native.Question:
        constraints = (self.included, self.excluded)
        settings = native_settings(self.settings)
        return _native.Question(
            self.problem, graph, self.root, self.towards, constraints, self.maximum, settings
        )

    def tuples(self, start: Callable[[], _native.SolutionStream]) -> Iterator[Solution]:
        """The work starts when the first solution is asked for, so until then the iterator survives a fork."""
        stream = start()
        while (batch := stream.next_tuples(self.keys)) is not None:
            yield from batch


class Posed:
    """A question in native form. `use` names the weighting or the order, which tells what the weights are needed for."""

    def __init__(
        self, problem: str, graph: Any, options: QuestionOptions, use: str | None, labelled: bool = False
    ) -> None:
        require_known(options, KNOWN)
        if problem not in PROBLEMS:
            raise ValueError(f"the problem must be one of {', '.join(PROBLEMS)}, not {problem!r}")
        for name, value in options.items():
            if ONLY_FOR.get(name, problem) != problem and value is not False:
                raise ValueError(f"{name} is for {ONLY_FOR[name]} only")
        self.problem = "undirected-cycle-covers" if options.get("undirected") else problem
        maximum = bool(options.get("maximum"))
        reading = reading_of(self.problem, options, zeros_matter=use != "product" or maximum)
        self.edges = edges = convert(graph, reading)
        included = self._indices(options.get("include", ()))
        excluded = self._indices(options.get("exclude", ()))
        if edges.infinite and use not in WORST:
            doubt("an infinite entry is read as no edge")
        texts, self.scale, forbidden = None, 1, edges.infinite
        if edges.native is None and use not in (None, "uniform"):
            weights = decimal_weights(edges, WORST.get(use or ""))
            texts, self.scale, forbidden = weights.texts, weights.scale, weights.forbidden
        self.numbered = Numbered(
            problem=self.problem,
            vertices=len(edges.vertices),
            ends=edges.ends,
            keys=edges.keys,
            root=self._root(options),
            towards=bool(options.get("towards")),
            included=included,
            excluded=excluded + forbidden,
            maximum=maximum,
            settings=settings_among(options),
        )
        labels = [str(vertex) for vertex in edges.vertices] if labelled else []
        are_distinct = labelled and len(set(labels)) == len(labels)
        native = edges.native or self.numbered.graph(texts, labels if are_distinct else None)
        question = self.numbered.question(native)
        self.native = question.explained() if options.get("explain") else question

    def _root(self, options: QuestionOptions) -> int | None:
        if options.get("any_root"):
            if "root" in options:
                raise ValueError("root and any_root exclude each other")
            return None
        if "root" not in options:
            if self.problem == "arborescences" and self.edges.vertices:
                doubt(f"the root is the first vertex, {self.edges.vertices[0]!r}; root= chooses another")
            return 0
        # The vertices of a file are strings.
        root = options["root"] if self.edges.native is None else str(options["root"])
        if root not in self.edges.vertices:
            raise ValueError(f"the root {root!r} is not a vertex")
        return self.edges.vertices.index(root)

    def _indices(self, keys: Iterable[Any]) -> list[int]:
        """An edge may also be named without its weight or key, or against its direction, if no other has those ends."""
        if not isinstance(keys, Iterable):
            raise TypeError(f"include and exclude take a list of edges, not {keys!r}")
        wanted = [hashable(tuple(key) if isinstance(key, list) else key) for key in keys]
        if not wanted:
            return []
        arity = 3 if self.problem == "hypertrees" else 2
        ends_of: Any = tuple if self.problem in ("arborescences", "cycle-covers") else frozenset
        by_key: dict[Any, list[int]] = {}
        by_ends: dict[Any, list[int]] = {}
        for index, key in enumerate(self.edges.keys):
            by_key.setdefault(hashable(key), []).append(index)
            ends = self.edges.ends[arity * index : arity * (index + 1)]
            by_ends.setdefault(ends_of(self.edges.vertices[end] for end in ends), []).append(index)
        indices = []
        for key in wanted:
            found = by_key.get(key) or (by_ends.get(ends_of(key), []) if isinstance(key, tuple) else [])
            if len(found) != 1:
                raise ValueError(f"{key!r} names {len(found)} edges, not one")
            indices += found
        return indices

    def doubt_ignored_weights(self, options: QuestionOptions) -> None:
        """For a question that could have used the weights, and does not."""
        if options.get("weight") is not None or self.edges.has_weights():
            doubt(
                "the weights are ignored, which weighted=False confirms; "
                "weighted=True multiplies them, and optimal=True takes the lightest solutions"
            )

    def totals(self, weighting: str, with_marginals: bool) -> tuple[int, list[int], int]:
        """The total and the marginals, and their common denominator."""
        total, through, denominator = self.native.totals(weighting, with_marginals)
        file = self.edges.native
        # A file that was misread usually falls apart.
        if total == 0 and file is not None and not file.is_connected():
            doubt(
                f"the graph is not connected; the file was read as {self.edges.description}, "
                f"with {len(self.edges.vertices)} vertices and {len(self.edges.keys)} edges"
            )
        if weighting != "product" or self.scale == 1:
            return total, through, denominator
        self.require_one_size(weighting)
        first = next(self.numbered.tuples(lambda: self.native.list(None, None, 1)), ())
        return total, through, denominator * self.scale ** len(first)

    def require_one_size(self, weighting: str) -> None:
        """Scaling all weights is harmless only if all solutions have as many edges."""
        if weighting == "product" and self.scale != 1 and self.problem == "undirected-cycle-covers":
            raise ValueError("the weights of undirected cycle covers must be decimals")
