"""The options that name vertices or bound the size of a solution."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import TypedDict

from ._edges import Edges
from ._values import natural


class NarrowingOptions(TypedDict, total=False):
    """`source` and `target` are the command's `--from` and `--to`. The others have the names of its options."""

    source: Hashable
    target: Hashable
    spanning: bool
    roots: Iterable[Hashable]
    terminals: Iterable[Hashable]
    min_size: int
    max_size: int


@dataclass(frozen=True)
class Narrowing:
    """Those options, with the vertices by their numbers."""

    source: int | None = None
    target: int | None = None
    spanning: bool = False
    roots: tuple[int, ...] = ()
    terminals: tuple[int, ...] = ()
    min_size: int = 0
    max_size: int | None = None


def vertex_number(edges: Edges, role: str, vertex: Hashable) -> int:
    # The vertices of a file are strings.
    own = vertex if edges.native is None else str(vertex)
    if own not in edges.vertices:
        raise ValueError(f"the {role} {own!r} is not a vertex")
    return edges.vertices.index(own)


def _vertex_numbers(edges: Edges, role: str, vertices: Iterable[Hashable] | None) -> tuple[int, ...]:
    if vertices is None:
        return ()
    if isinstance(vertices, str) or not isinstance(vertices, Iterable):
        raise TypeError(f"{role}s takes a list of vertices, not {vertices!r}")
    numbers = tuple(vertex_number(edges, role, vertex) for vertex in vertices)
    if not numbers:
        raise ValueError(f"{role}s must name a vertex")
    return numbers


def narrowing_of(problem: str, edges: Edges, options: NarrowingOptions) -> Narrowing:
    """A DIMACS file may give the ends and the size of paths that the options leave open."""
    file = edges.native if problem == "paths" else None
    ends, most = file.wanted_paths() if file else (None, None)
    first, last = ends or (None, None)
    source, target, max_size = options.get("source"), options.get("target"), options.get("max_size")
    return Narrowing(
        source=first if source is None else vertex_number(edges, "source", source),
        target=last if target is None else vertex_number(edges, "target", target),
        spanning=bool(options.get("spanning")),
        roots=_vertex_numbers(edges, "root", options.get("roots")),
        terminals=_vertex_numbers(edges, "terminal", options.get("terminals")),
        min_size=natural("min_size", options.get("min_size", 0)),
        max_size=most if max_size is None else natural("max_size", max_size),
    )
