"""A graph as numbered vertices and edges, whatever it came from."""

import itertools
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._axes import Axes
from ._values import is_number


@dataclass
class Cells:
    """Where each edge is in the caller's matrix."""

    matrix: Any
    axes: Axes
    rows: Sequence[int]
    columns: Sequence[int]
    #: Whether it is in the opposite cell too.
    is_symmetric: bool
    #: The same cells as a boolean array of NumPy, which is quicker to index by.
    mask: Any = None


@dataclass
class Edges:
    """A graph with the caller's names for its vertices and edges."""

    vertices: list[Hashable]
    keys: Sequence[Any]
    #: The numbers of the ends of each edge in turn.
    ends: Sequence[int]
    #: The weight of each edge, which is only looked up if it is needed.
    weights: Callable[[], Sequence[Any]]
    #: What the graph says of itself. A list, a table or a matrix says nothing, and is read as the problem needs.
    is_directed: bool | None = None
    #: The index of each edge, if its key is no more than its ends and so may be that of another.
    indices: list[int] | None = None
    #: The edges that are infinite entries of a matrix.
    infinite: list[int] = field(default_factory=list)
    #: The number of ends of each edge, unless all have the usual number for the problem.
    sizes: list[int] | None = None
    #: The weights as a vector of NumPy, if they came in an array of numbers.
    numbers: Any = None
    cells: Cells | None = None
    #: Whether the order of its vertices or edges is that of a set.
    is_in_set_order: bool = False
    #: A graph from a file is native already.
    native: _native.Graph | None = None
    #: The format of that file, in words.
    description: str = ""

    def has_weights(self) -> bool:
        """Whether some edge has a weight other than 1."""
        if self.native is not None:
            return self.native.has_weights()
        if self.numbers is not None:
            return self.numbers.dtype.kind != "c" and bool((self.numbers != 1).sum() > len(self.infinite))
        infinite = set(self.infinite)
        for index, weight in enumerate(self.weights()):
            if weight is not None and is_number(weight) and weight != 1 and index not in infinite:
                return True
        return False

    def each_ends(self, arity: int) -> list[Sequence[int]]:
        return runs(self.ends, self.sizes or [arity] * len(self.keys))

    def tell_parallel_edges_apart(self) -> None:
        """If two edges have the same key, every key gets the index of its edge."""
        if self.indices is not None and len(set(self.keys)) < len(self.keys):
            self.keys = [(*key, index) for key, index in zip(self.keys, self.indices)]


def runs(items: Sequence[Any], lengths: Sequence[int]) -> list[Sequence[Any]]:
    """The items cut into runs of these lengths."""
    return [items[end - length : end] for length, end in zip(lengths, itertools.accumulate(lengths))]


def numbered(
    vertices: Iterable[Hashable],
    keys: list[Any],
    ends: Iterable[Hashable],
    weights: Callable[[], Sequence[Any]],
) -> Edges:
    """The graph whose vertices are numbered as they first occur, among `vertices` and then among `ends`."""
    numbers = {vertex: number for number, vertex in enumerate(vertices)}
    try:
        end_numbers = [numbers.setdefault(end, len(numbers)) for end in ends]
    except TypeError as error:
        raise TypeError(f"a vertex must be hashable: {error}") from None
    return Edges(list(numbers), keys, end_numbers, weights)


def hashable(key: Any) -> Any:
    """An edge without the dict of attributes that it may end in."""
    has_attributes = isinstance(key, tuple) and len(key) > 2 and isinstance(key[-1], Mapping)
    return key[:-1] if has_attributes and not isinstance(key[-1], Hashable) else key
