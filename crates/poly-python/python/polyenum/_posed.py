"""A question with its graph converted and its options checked."""

import math
from array import array
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal, get_args

from . import _native
from ._doubts import doubt
from ._edges import hashable
from ._graphs import convert
from ._narrowing import Narrowing, NarrowingOptions, narrowing_of, vertex_number
from ._reading import DIRECTED, ReadingOptions, reading_of
from ._values import Settings, native_settings, require_known, settings_among
from ._weights import native_weights

Problem = Literal[
    "trees", "arborescences", "matchings", "cycle-covers", "hypertrees", "paths", "cycles", "connected", "forests"
]
Solution = tuple[Any, ...]

PROBLEMS = get_args(Problem)


class QuestionOptions(Settings, ReadingOptions, NarrowingOptions, total=False):
    """What every question takes, with the meanings of the command line's options. Edges go by their keys."""

    root: Hashable
    any_root: bool
    towards: bool
    undirected: bool
    directed: bool
    any_size: bool
    include: Iterable[Any]
    exclude: Iterable[Any]
    maximum: bool
    explain: bool


KNOWN = QuestionOptions.__optional_keys__
ONLY_FOR = {
    "root": ["arborescences"],
    "any_root": ["arborescences"],
    "towards": ["arborescences"],
    "roots": ["trees", "arborescences"],
    "undirected": ["cycle-covers"],
    "any_size": ["matchings"],
    "only_triples": ["hypertrees"],
    "mixed": ["hypertrees"],
    "largest_edge": ["hypertrees"],
    "source": ["paths"],
    "target": ["paths"],
    "spanning": ["paths", "cycles"],
    "directed": ["paths", "cycles"],
    "terminals": ["connected"],
}
#: The problems whose solutions all have as many edges.
ONE_SIZE = ("trees", "arborescences", "matchings", "cycle-covers", "hypertrees")
#: The infinite weight that forbids an edge under each use of the weights.
WORST = {"ascending": math.inf, "lightest": math.inf, "descending": -math.inf, "heaviest": -math.inf}
_NO_NARROWING = Narrowing()


@dataclass
class Numbered:
    """A question whose vertices and edges go by their numbers. It can be pickled, and means the same in any process."""

    problem: str
    vertices: int
    ends: Sequence[int]
    #: The caller's name for each edge.
    keys: Sequence[Any]
    root: int | None
    towards: bool
    included: list[int]
    excluded: list[int]
    maximum: bool
    settings: Settings
    #: The pickles of earlier releases lack it, and get this default.
    narrowing: Narrowing = _NO_NARROWING
    #: The number of ends of each edge, unless all have the usual number. Earlier pickles lack it too.
    sizes: list[int] | None = None

    def with_lists(self) -> "Numbered":
        """The same without views of the caller's array, which cannot be pickled."""
        return replace(self, ends=list(self.ends), keys=list(self.keys))

    def graph(self, weights: Any = None, labels: list[str] | None = None) -> _native.Graph:
        sizes = self.sizes or (3 if self.problem == "hypertrees" else 2)
        ends = self.ends if isinstance(self.ends, memoryview) else array("I", self.ends)
        return _native.Graph(sizes, self.vertices, ends or None, weights if self.keys else None, labels)

    def question(self, graph: _native.Graph) -> _native.Question:
        constraints = (self.included, self.excluded)
        settings = native_settings(self.settings)
        question = _native.Question(
            self.problem, graph, self.root, self.towards, constraints, self.maximum, settings
        )
        return question.narrowed(self.narrowing)

    def tuples(self, start: Callable[[], _native.SolutionStream]) -> Iterator[Solution]:
        """The work starts when the first solution is asked for, so until then the iterator survives a fork."""
        stream = start()
        keys, looked_up = self.keys, 0
        while (batch := stream.next_tuples(keys)) is not None:
            yield from batch
            # The keys of an array are made one by one, until a list of all would have paid.
            if not isinstance(keys, list):
                looked_up += sum(map(len, batch))
                keys = list(keys) if 8 * looked_up > len(keys) else keys


def _variant(problem: str, options: QuestionOptions) -> str:
    """The native name of the problem."""
    if options.get("undirected"):
        return "undirected-cycle-covers"
    if options.get("any_size"):
        return "all-matchings"
    return f"directed-{problem}" if options.get("directed") else problem


class Posed:
    """A question in native form. `use` names the weighting or the order, which tells what the weights are needed for.

    Under "symbolic" and "matrix", the weights are left to the caller.
    """

    def __init__(
        self, problem: str, graph: Any, options: QuestionOptions, use: str | None, labelled: bool = False
    ) -> None:
        require_known(options, KNOWN)
        if problem not in PROBLEMS:
            raise ValueError(f"the problem must be one of {', '.join(PROBLEMS)}, not {problem!r}")
        for name, value in options.items():
            if problem not in ONLY_FOR.get(name, PROBLEMS) and value is not False:
                raise ValueError(f"{name} is for {' and '.join(ONLY_FOR[name])} only")
        self.problem = _variant(problem, options)
        maximum = bool(options.get("maximum"))
        zeros_matter = use not in ("product", "symbolic") or maximum
        reading = reading_of(self.problem, options, zeros_matter, symbols=use == "symbolic")
        self.edges = edges = convert(graph, reading)
        if reading.follows_the_graph and edges.is_directed:
            self.problem = f"directed-{problem}"
        included = self._indices(options.get("include", ()))
        excluded = self._indices(options.get("exclude", ()))
        if edges.infinite and use not in (*WORST, "matrix"):
            doubt("an infinite entry is read as no edge")
        values, self.scale, forbidden = None, 1, edges.infinite
        if edges.native is None and use not in (None, "uniform", "symbolic", "matrix"):
            weights = native_weights(edges, WORST.get(use or ""))
            values, self.scale, forbidden = weights.values, weights.scale, weights.forbidden
        if use == "reliability" and self.scale != 1:
            raise ValueError("the chances of the edges must be decimals, or fractions with denominators below 2**64")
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
            narrowing=narrowing_of(problem, edges, options),
            sizes=edges.sizes,
        )
        labels = [str(vertex) for vertex in edges.vertices] if labelled else []
        are_distinct = labelled and len(set(labels)) == len(labels)
        self._explains = bool(options.get("explain"))
        self.native = self.on(edges.native or self.numbered.graph(values, labels if are_distinct else None))

    def on(self, graph: _native.Graph) -> _native.Question:
        """The question on this graph, which has the same edges."""
        question = self.numbered.question(graph)
        return question.explained() if self._explains else question

    def _root(self, options: QuestionOptions) -> int | None:
        if "roots" in options:
            if "root" in options or options.get("any_root"):
                raise ValueError("roots excludes root and any_root")
            return 0
        if options.get("any_root"):
            if "root" in options:
                raise ValueError("root and any_root exclude each other")
            return None
        if "root" not in options:
            if self.problem == "arborescences" and self.edges.vertices:
                doubt(f"the root is the first vertex, {self.edges.vertices[0]!r}; root= chooses another")
            return 0
        return vertex_number(self.edges, "root", options["root"])

    def _indices(self, keys: Iterable[Any]) -> list[int]:
        """An edge may also be named without its weight or key, or against its direction, if no other has those ends."""
        if not isinstance(keys, Iterable):
            raise TypeError(f"include and exclude take a list of edges, not {keys!r}")
        wanted = [hashable(tuple(key) if isinstance(key, list) else key) for key in keys]
        if not wanted:
            return []
        arity = 3 if self.problem == "hypertrees" else 2
        ends_of: Any = tuple if self.problem in DIRECTED else frozenset
        by_key: dict[Any, list[int]] = {}
        by_ends: dict[Any, list[int]] = {}
        for index, (key, ends) in enumerate(zip(self.edges.keys, self.edges.each_ends(arity))):
            by_key.setdefault(hashable(key), []).append(index)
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
        if total == 0:
            self._doubt_the_file()
        if weighting != "product" or self.scale == 1:
            return total, through, denominator
        self.require_one_size(weighting)
        first = next(self.numbered.tuples(lambda: self.native.list(None, None, 1)), ())
        return total, through, denominator * self.scale ** len(first)

    def floats(self, weighting: str, wanted: str, log: bool) -> tuple[list[int], "memoryview[float]"]:
        """The sizes that there are if they are wanted, and a double for the total, for each size or for each edge."""
        is_zero, sizes, values = self.native.floats(weighting, wanted, log)
        if is_zero:
            self._doubt_the_file()
        return sizes, memoryview(values).cast("d")

    def _doubt_the_file(self) -> None:
        """A file that was misread usually falls apart, and then has no solution."""
        file = self.edges.native
        if file is not None and not file.is_connected():
            doubt(
                f"the graph is not connected; the file was read as {self.edges.description}, "
                f"with {len(self.edges.vertices)} vertices and {len(self.edges.keys)} edges"
            )

    def totals_by_size(self, weighting: str) -> dict[int, Fraction]:
        totals, denominator = self.native.totals_by_size(weighting)
        scale = self.scale if weighting == "product" else 1
        return {size: Fraction(total, denominator * scale**size) for size, total in totals}

    @property
    def has_one_size(self) -> bool:
        return (self.problem in ONE_SIZE and self.edges.sizes is None) or self.numbered.narrowing.spanning

    def require_one_size(self, weighting: str) -> None:
        """Scaling all weights is harmless only if all solutions have as many edges."""
        if weighting == "product" and self.scale != 1 and not self.has_one_size:
            raise ValueError("the denominators of the weights must be below 2**64, since the solutions differ in size")
