"""Fits the directions of a graph of pairs to those of the problem, as the readers of files do."""

from dataclasses import replace
from typing import Any

from ._doubts import doubt
from ._edges import Edges
from ._reading import Reading


def fit_directions(edges: Edges, reading: Reading) -> Edges:
    """The arcs that a directed problem sees, or the edges that an undirected one does."""
    if reading.is_directed:
        return _both_ways(edges, reading) if edges.is_directed is False else edges
    if edges.is_directed is False or (edges.is_directed and reading.follows_the_graph):
        return edges
    if edges.is_directed:
        doubt("the graph is directed, and the directions are ignored")
    pairs = _opposite_pairs(edges)
    if reading.merge_opposite:
        return _merged(edges, pairs)
    is_every_edge = bool(pairs) and 2 * len(pairs) == len(_proper(edges))
    if is_every_edge or (pairs and edges.is_directed):
        which = "every edge appears" if is_every_edge else "some edges appear"
        doubt(
            f"{which} in both directions, which is read as two parallel edges; "
            "merge_opposite=True reads them as one"
        )
    return edges


def _proper(edges: Edges) -> list[int]:
    """The edges that are no loops."""
    return [index for index in range(len(edges.keys)) if edges.ends[2 * index] != edges.ends[2 * index + 1]]


def _both_ways(edges: Edges, reading: Reading) -> Edges:
    """An arc in each direction for every edge that is no loop."""
    proper = _proper(edges)
    if proper:
        remedy = "; undirected=True covers the graph as it is" if reading.problem == "cycle-covers" else ""
        doubt(f"the graph is undirected, so each edge is read as an arc in each direction{remedy}")
    keys = [(key[1], key[0], *key[2:]) for key in (edges.keys[index] for index in proper)]
    ends = [edges.ends[2 * index + side] for index in proper for side in (1, 0)]

    def weights() -> list[Any]:
        own = list(edges.weights())
        return own + [own[index] for index in proper]

    indices = edges.indices and edges.indices + [edges.indices[index] for index in proper]
    return replace(
        edges, keys=[*edges.keys, *keys], ends=[*edges.ends, *ends], weights=weights, indices=indices
    )


def _opposite_pairs(edges: Edges) -> list[tuple[int, int]]:
    """Each arc with a later, opposite one. No arc is in two pairs, and no loop in any."""
    arcs = list(zip(edges.ends[::2], edges.ends[1::2]))
    answered = set(arcs).intersection(zip(edges.ends[1::2], edges.ends[::2]))
    if not answered:
        return []
    between: dict[tuple[int, int], list[int]] = {}
    for index, (tail, head) in enumerate(arcs):
        if tail != head and (tail, head) in answered:
            between.setdefault((tail, head), []).append(index)
    return [
        (min(pair), max(pair))
        for (tail, head), forward in between.items()
        if tail < head
        for pair in zip(forward, between[head, tail])
    ]


def _merged(edges: Edges, pairs: list[tuple[int, int]]) -> Edges:
    """Keeps the first of each pair."""
    if not pairs:
        return edges
    weights = edges.weights()
    for first, later in pairs:
        if weights[first] != weights[later]:
            raise ValueError(
                f"the arc {edges.keys[later]!r} and its opposite have different weights, so they cannot be merged"
            )
    left_out = {later for _, later in pairs}
    kept = [index for index in range(len(edges.keys)) if index not in left_out]
    return replace(
        edges,
        keys=[edges.keys[index] for index in kept],
        ends=[edges.ends[2 * index + side] for index in kept for side in (0, 1)],
        weights=lambda: [weights[index] for index in kept],
        indices=edges.indices and [edges.indices[index] for index in kept],
    )
