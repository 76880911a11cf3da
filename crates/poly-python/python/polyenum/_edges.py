"""A graph as numbered vertices and edges, whatever it came from."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from . import _native


@dataclass
class Edges:
    """A graph with the caller's names for its vertices and edges."""

    vertices: list[Hashable]
    keys: list[Any]
    #: The numbers of the ends of each edge in turn.
    ends: list[int]
    #: The weight of each edge, which is only looked up if it is needed.
    weights: Callable[[], Sequence[Any]]
    #: A graph from a file is native already.
    native: _native.Graph | None = None


def numbered(
    vertices: Iterable[Hashable],
    keys: list[Any],
    ends: Iterable[Hashable],
    weights: Callable[[], Sequence[Any]],
) -> Edges:
    numbers = {vertex: number for number, vertex in enumerate(vertices)}
    numbered = [numbers.setdefault(end, len(numbers)) for end in ends]
    return Edges(list(numbers), keys, numbered, weights)


def with_indices_if_repeated(keys: Sequence[tuple[Any, ...]], indices: Iterable[int]) -> list[Any]:
    return list(keys) if len(set(keys)) == len(keys) else [(*key, index) for key, index in zip(keys, indices)]


def both_ways(edges: Edges) -> Edges:
    """An arc in each direction for every edge that is no loop."""
    proper = [index for index in range(len(edges.keys)) if edges.ends[2 * index] != edges.ends[2 * index + 1]]
    keys = [(key[1], key[0], *key[2:]) for key in (edges.keys[index] for index in proper)]
    ends = [edges.ends[2 * index + side] for index in proper for side in (1, 0)]

    def weights() -> list[Any]:
        own = list(edges.weights())
        return own + [own[index] for index in proper]

    return Edges(edges.vertices, edges.keys + keys, edges.ends + ends, weights)
