"""Hypergraphs whose edges have any size."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import Any

from ._doubts import doubt
from ._edges import Edges, numbered
from ._reading import Reading


def of_members(
    vertices: Iterable[Hashable],
    keys: list[Any],
    members: Sequence[Collection[Hashable]],
    weight: Callable[[Any], Any],
    reading: Reading,
) -> Edges:
    """Each edge has a key and `members`, and `weight` takes its key. The `vertices` may be in no edge."""
    largest = reading.largest_edge
    if largest is not None and any(len(own) > largest for own in members):
        kept = [index for index, own in enumerate(members) if len(own) <= largest]
        lost = {end for own in members for end in own} - {end for index in kept for end in members[index]}
        doubt(f"largest_edge left out {len(keys) - len(kept)} of {len(keys)} edges, and {len(lost)} vertices")
        vertices = [vertex for vertex in vertices if vertex not in lost]
        keys, members = [keys[index] for index in kept], [members[index] for index in kept]
    edges = numbered(vertices, keys, [end for own in members for end in own], lambda: [weight(key) for key in keys])
    sizes = [len(own) for own in members]
    edges.sizes = None if set(sizes) <= {reading.arity} else sizes
    return edges
