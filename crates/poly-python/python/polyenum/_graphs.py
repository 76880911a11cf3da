"""The graphs of other libraries as numbered vertices and edges. None of those libraries is imported here."""

import math
import os
import warnings
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from . import _native
from ._values import Number, exact, is_number, libraries_of

DIRECTED = ("arborescences", "cycle-covers")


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


def convert(problem: str, graph: Any, weight: str | None) -> Edges:
    """`weight` names the attribute that holds the weights."""
    arity, is_directed = 3 if problem == "hypertrees" else 2, problem in DIRECTED
    if isinstance(graph, (list, tuple)):
        return _of_tuples(graph, arity)
    if isinstance(graph, (str, os.PathLike)):
        return _of_file(problem, graph, arity, weight)
    libraries = libraries_of(graph)
    name = weight or "weight"
    if "xgi" in libraries:
        return _of_xgi(graph, arity, is_directed, name)
    for library, reader in (("networkx", _of_networkx), ("igraph", _of_igraph), ("rustworkx", _of_rustworkx)):
        # A view of edges is read as a list of them.
        if library in libraries and not type(graph).__name__.endswith(("View", "List")):
            edges, has_arcs = reader(graph, name)
            return _pairs_only(_both_ways(edges) if is_directed and not has_arcs else edges, arity)
    if libraries & {"numpy", "scipy"}:
        return _pairs_only(_of_matrix(graph, is_directed), arity)
    if isinstance(graph, Iterable) and not isinstance(graph, (bytes, dict)):
        return _of_tuples(list(graph), arity)
    raise TypeError(f"a {type(graph).__name__} is no graph, matrix, list of edges or path")


def _pairs_only(edges: Edges, arity: int) -> Edges:
    if arity != 2:
        raise TypeError("hypertrees need triples: a list of them, an XGI hypergraph or a path")
    return edges


def _numbered(
    vertices: Iterable[Hashable],
    keys: list[Any],
    ends: Iterable[Hashable],
    weights: Callable[[], Sequence[Any]],
) -> Edges:
    numbers = {vertex: number for number, vertex in enumerate(vertices)}
    numbered = [numbers.setdefault(end, len(numbers)) for end in ends]
    return Edges(list(numbers), keys, numbered, weights)


def _of_tuples(edges: Sequence[Any], arity: int) -> Edges:
    """A further item of a tuple is its weight."""
    if _is_symmetric_table(edges):
        raise ValueError(
            "these lists may be edges or a matrix; give edges as tuples, or a matrix as a NumPy array"
        )
    keys = [edge if type(edge) is tuple else _as_tuple(edge) for edge in edges]
    for edge in keys:
        if not arity <= len(edge) <= arity + 1:
            raise ValueError(f"the edge {edge!r} must have {arity} vertices, and may have a weight")
    ends = [end for edge in keys for end in edge[:arity]]
    return _numbered((), keys, ends, lambda: [edge[arity] if len(edge) > arity else None for edge in keys])


def _is_symmetric_table(rows: Sequence[Any]) -> bool:
    is_square = all(type(row) is list and len(row) == len(rows) and all(map(is_number, row)) for row in rows)
    return len(rows) > 0 and is_square and list(rows) == [list(column) for column in zip(*rows)]


def _as_tuple(edge: Any) -> tuple[Any, ...]:
    if isinstance(edge, (str, bytes)) or not isinstance(edge, Iterable):
        raise TypeError(f"the edge {edge!r} is no tuple of vertices")
    return tuple(edge)


def _of_file(problem: str, path: "str | os.PathLike[str]", arity: int, weight: str | None) -> Edges:
    try:
        native, notes = _native.Graph.read(problem, path, weight)
    except OSError as error:
        raise type(error)(f"{os.fspath(path)}: {error}") from None
    for note in notes:
        warnings.warn(f"{os.fspath(path)}: {note}", stacklevel=5)
    labels, ends = native.labels(), native.ends()
    keys = [tuple(labels[end] for end in ends[first : first + arity]) for first in range(0, len(ends), arity)]
    return Edges(list(labels), _with_indices_if_repeated(keys, range(len(keys))), ends, list, native)


def _with_indices_if_repeated(keys: Sequence[tuple[Any, ...]], indices: Iterable[int]) -> list[Any]:
    return list(keys) if len(set(keys)) == len(keys) else [(*key, index) for key, index in zip(keys, indices)]


def _of_networkx(graph: Any, name: str) -> tuple[Edges, bool]:
    # Iterating a view directly would first ask for its length, which takes as long.
    keys = [edge for edge in (graph.edges(keys=True) if graph.is_multigraph() else graph.edges)]
    ends = [end for edge in keys for end in edge[:2]]
    return _numbered(
        graph, keys, ends, lambda: [graph.edges[edge].get(name) for edge in keys]
    ), graph.is_directed()


def _of_igraph(graph: Any, name: str) -> tuple[Edges, bool]:
    names = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    pairs = graph.get_edgelist()
    keys = _with_indices_if_repeated([(names[a], names[b]) for a, b in pairs], range(len(pairs)))
    ends = [end for pair in pairs for end in pair]
    return Edges(
        list(names), keys, ends, lambda: [edge.attributes().get(name) for edge in graph.es]
    ), graph.is_directed()


def _of_rustworkx(graph: Any, name: str) -> tuple[Edges, bool]:
    edges = dict(graph.edge_index_map())
    pairs = [edge[:2] for edge in edges.values()]

    def weights() -> list[Any]:
        return [data.get(name) if isinstance(data, dict) else data for _, _, data in edges.values()]

    keys, ends = _with_indices_if_repeated(pairs, edges), [end for pair in pairs for end in pair]
    return _numbered(graph.node_indices(), keys, ends, weights), hasattr(graph, "in_degree")


def _of_xgi(graph: Any, arity: int, is_directed: bool, name: str) -> Edges:
    members = _xgi_arcs(graph) if is_directed else graph.edges.members(dtype=dict)
    for key, own in members.items():
        if len(own) != arity:
            raise ValueError(f"the edge {key!r} has {len(own)} vertices, not {arity}")
    ends = [end for own in members.values() for end in own]
    return _numbered(
        graph.nodes, list(members), ends, lambda: [graph.edges[key].get(name) for key in members]
    )


def _xgi_arcs(graph: Any) -> dict[Any, list[Hashable]]:
    if not hasattr(graph.edges, "dimembers"):
        raise TypeError("this problem needs directions, so an XGI hypergraph must be a DiHypergraph")
    arcs = {}
    for key, (tails, heads) in graph.edges.dimembers(dtype=dict).items():
        if len(tails) != 1 or len(heads) != 1:
            raise ValueError(f"the edge {key!r} must have one tail and one head")
        arcs[key] = [*tails, *heads]
    return arcs


def _of_matrix(matrix: Any, is_directed: bool) -> Edges:
    """An adjacency matrix, in which zero is no edge."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"an adjacency matrix must be square, not of shape {matrix.shape}; give edges as a list"
        )
    entries = matrix_entries(matrix)
    for place, value in entries.items():
        if value != value:  # noqa: PLR0124 (true of NaN alone)
            raise ValueError(f"the entry {place} is not a number")
    if not is_directed:
        for (row, column), value in entries.items():
            if entries.get((column, row)) != value:
                raise ValueError(
                    f"this problem needs a symmetric matrix, and the entry ({row}, {column}) is not"
                )
        entries = {(row, column): value for (row, column), value in entries.items() if row <= column}
    keys = list(entries)
    return Edges(
        list(range(matrix.shape[0])),
        keys,
        [end for key in keys for end in key],
        lambda: list(entries.values()),
    )


def matrix_entries(matrix: Any) -> dict[tuple[int, int], Any]:
    """The entries of a NumPy or SciPy matrix that are not zero."""
    if hasattr(matrix, "todok"):
        return {
            (int(row), int(column)): value
            for (row, column), value in sorted(matrix.todok().items())
            if value != 0
        }
    return {
        (row, column): value
        for row, own in enumerate(rows_of(matrix))
        for column, value in enumerate(own)
        if value != 0
    }


def rows_of(matrix: Any) -> list[Any]:
    """The rows of a dense matrix. NumPy's floats keep their type, since as Python's they would print with other digits."""
    if hasattr(matrix, "to_numpy"):
        matrix = matrix.to_numpy()
    if getattr(getattr(matrix, "dtype", None), "kind", None) == "f":
        values, width = list(matrix.flat), matrix.shape[1]
        return [values[row * width : (row + 1) * width] for row in range(matrix.shape[0])]
    return list(matrix.tolist() if hasattr(matrix, "tolist") else matrix)


def _both_ways(edges: Edges) -> Edges:
    """An arc in each direction for every edge that is no loop."""
    proper = [index for index in range(len(edges.keys)) if edges.ends[2 * index] != edges.ends[2 * index + 1]]
    keys = [(key[1], key[0], *key[2:]) for key in (edges.keys[index] for index in proper)]
    ends = [edges.ends[2 * index + side] for index in proper for side in (1, 0)]

    def weights() -> list[Any]:
        own = list(edges.weights())
        return own + [own[index] for index in proper]

    return Edges(edges.vertices, edges.keys + keys, edges.ends + ends, weights)


@dataclass
class Weights:
    """Weights as decimals, after all are multiplied by `scale`, and the edges that an infinite one forbids."""

    texts: list[str]
    scale: int
    forbidden: list[int]


def decimal_weights(edges: Edges, worst: float | None) -> Weights:
    """`worst` is the infinite weight that forbids an edge, if there is one."""
    values: list[Number] = []
    forbidden = []
    for index, (key, weight) in enumerate(zip(edges.keys, edges.weights())):
        if weight is None:
            raise ValueError(f"the edge {key!r} has no weight")
        if weight == worst:
            forbidden.append(index)
        try:
            values.append(0 if weight == worst else exact(weight))
        except (TypeError, ValueError) as error:
            raise type(error)(f"the weight of the edge {key!r}: {error}") from None
    denominator = math.lcm(*(value.denominator for value in values))
    # What is left without the twos and fives has to be cleared.
    scale = denominator // math.gcd(denominator, 10 ** denominator.bit_length())
    return Weights([_decimal(value * scale) for value in values], scale, forbidden)


def _decimal(value: Number) -> str:
    places = value.denominator.bit_length() - 1
    digits = f"{Decimal(value.numerator * 10**places // value.denominator):f}"
    significant = digits.rstrip("0") or "0"
    return f"{significant}e{len(digits) - len(significant) - places}"
