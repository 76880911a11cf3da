"""Tells what kind of graph the caller has given, and has it converted."""

import os
from collections.abc import Iterable
from typing import Any

from ._adjacency import of_matrix
from ._edges import Edges, both_ways
from ._files import of_file
from ._libraries import of_igraph, of_networkx, of_rustworkx, of_xgi
from ._lists import of_tuples
from ._values import libraries_of

DIRECTED = ("arborescences", "cycle-covers")


def convert(problem: str, graph: Any, weight: str | None) -> Edges:
    """`weight` names the attribute that holds the weights."""
    arity, is_directed = 3 if problem == "hypertrees" else 2, problem in DIRECTED
    if isinstance(graph, (list, tuple)):
        return of_tuples(graph, arity)
    if isinstance(graph, (str, os.PathLike)):
        return of_file(problem, graph, arity, weight)
    libraries = libraries_of(graph)
    name = weight or "weight"
    if "xgi" in libraries:
        return of_xgi(graph, arity, is_directed, name)
    for library, reader in (("networkx", of_networkx), ("igraph", of_igraph), ("rustworkx", of_rustworkx)):
        # A view of edges is read as a list of them.
        if library in libraries and not type(graph).__name__.endswith(("View", "List")):
            edges, has_arcs = reader(graph, name)
            return _pairs_only(both_ways(edges) if is_directed and not has_arcs else edges, arity)
    if libraries & {"numpy", "scipy"}:
        return _pairs_only(of_matrix(graph, is_directed), arity)
    if isinstance(graph, Iterable) and not isinstance(graph, (bytes, dict)):
        return of_tuples(list(graph), arity)
    raise TypeError(f"a {type(graph).__name__} is no graph, matrix, list of edges or path")


def _pairs_only(edges: Edges, arity: int) -> Edges:
    if arity != 2:
        raise TypeError("hypertrees need triples: a list of them, an XGI hypergraph or a path")
    return edges
