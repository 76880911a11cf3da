"""The options that say how a graph is read."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Literal, TypedDict, get_args

from ._values import natural

InputFormat = Literal["edge-list", "matrix", "adjacency-list", "graph6"]
Separator = Literal["space", "tab", "comma", "semicolon"]
Zeros = Literal["edges", "absent"]

#: The problems whose edges are arcs.
DIRECTED = ("arborescences", "cycle-covers", "directed-paths", "directed-cycles")


class ReadingOptions(TypedDict, total=False):
    """They settle a doubt about the graph, as the command line's options of the same names do."""

    #: The name of the attribute or column that holds the weights.
    weight: str
    #: The names of the columns that hold an edge's ends, in a data frame, in records or in a file.
    ends: Sequence[Hashable]
    input_format: InputFormat
    zeros: Zeros
    merge_opposite: bool
    header: bool
    separator: Separator
    only_triples: bool
    mixed: bool
    largest_edge: int


@dataclass
class Reading:
    """The reading options with their defaults, and the problem that the graph is read for."""

    problem: str
    weight: str | None
    ends: Sequence[Hashable] | None
    input_format: InputFormat | None
    zeros: Zeros | None
    merge_opposite: bool
    header: bool | None
    separator: Separator | None
    only_triples: bool
    mixed: bool
    largest_edge: int | None
    #: Whether an edge of weight zero could change the answer.
    zeros_matter: bool
    #: Whether the weights are expected to be names or expressions.
    symbols: bool

    @property
    def arity(self) -> int:
        return 3 if self.problem == "hypertrees" else 2

    @property
    def is_directed(self) -> bool:
        return self.problem in DIRECTED

    @property
    def follows_the_graph(self) -> bool:
        """Whether a graph that says it is directed makes the problem so."""
        return self.problem in ("paths", "cycles") and not self.merge_opposite

    @property
    def uses_loops(self) -> bool:
        """Only cycles, their covers and connected sets can have a loop."""
        return self.problem.endswith(("cycle-covers", "cycles", "connected"))

    @property
    def doubts_zeros(self) -> bool:
        return self.zeros is None and self.zeros_matter

    @property
    def weight_name(self) -> str:
        return self.weight or "weight"

    def refuse(self, graph: str, *options: str) -> None:
        """Raises if one of these options is given, since it would do nothing for this kind of graph."""
        for name in options:
            if getattr(self, name) is not None:
                raise ValueError(f"{name} is not for {graph}")


def reading_of(problem: str, options: ReadingOptions, zeros_matter: bool, symbols: bool) -> Reading:
    """The reading options among these, checked."""
    for name, kind in (("input_format", InputFormat), ("separator", Separator), ("zeros", Zeros)):
        value = options.get(name)
        if value is not None and value not in get_args(kind):
            raise ValueError(f"{name} must be one of {', '.join(get_args(kind))}, not {value!r}")
    header, ends = options.get("header"), options.get("ends")
    if header is not None and not isinstance(header, bool):
        raise TypeError(f"header must be True or False, not {header!r}")
    if ends is not None and not isinstance(ends, (list, tuple)):
        raise TypeError(f"ends must be a list or tuple of column names, not {ends!r}")
    if not isinstance(options.get("weight"), Hashable):
        raise TypeError(
            f"weight must name an attribute or a column, not be a {type(options['weight']).__name__}"
        )
    largest = options.get("largest_edge")
    return Reading(
        problem=problem,
        weight=options.get("weight"),
        ends=ends,
        input_format=options.get("input_format"),
        zeros=options.get("zeros"),
        merge_opposite=bool(options.get("merge_opposite")),
        header=header,
        separator=options.get("separator"),
        only_triples=bool(options.get("only_triples")),
        mixed=bool(options.get("mixed")),
        largest_edge=None if largest is None else natural("largest_edge", largest, 2),
        zeros_matter=zeros_matter,
        symbols=symbols,
    )
