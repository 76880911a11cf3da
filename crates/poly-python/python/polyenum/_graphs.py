"""Tells what kind of graph the caller has given, and has it converted."""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ._adjacency import of_matrix
from ._directions import fit_directions
from ._edges import Edges
from ._entries import is_frame
from ._files import of_file
from ._labels import doubt_labels
from ._libraries import (
    of_hypernetx,
    of_igraph,
    of_networkx,
    of_networkx_edges,
    of_rustworkx,
    of_xgi,
)
from ._lists import of_tuples
from ._reading import Reading
from ._tables import of_dicts, of_frame, of_named_tuples
from ._values import libraries_of

#: Each library, an attribute that tells its graphs from its other objects, and their converter.
_LIBRARIES: list[tuple[str, str, Callable[[Any, Reading], Edges]]] = [
    ("networkx", "is_multigraph", of_networkx),
    ("igraph", "get_edgelist", of_igraph),
    ("rustworkx", "edge_index_map", of_rustworkx),
    ("xgi", "num_edges", of_xgi),
    ("hypernetx", "incidence_dict", of_hypernetx),
]


def convert(graph: Any, reading: Reading) -> Edges:
    """What may not have been read as it was meant is warned of."""
    if isinstance(graph, (str, os.PathLike)):
        edges = of_file(graph, reading)
    else:
        reading.refuse("a graph in memory", "header", "separator")
        if reading.only_triples or reading.input_format not in (None, "edge-list", "matrix"):
            raise ValueError(
                f"{'only_triples' if reading.only_triples else reading.input_format} is for files"
            )
        edges = _of_object(graph, reading)
        doubt_labels(edges.vertices)
        if reading.arity == 2 and edges.cells is None:
            edges = fit_directions(edges, reading)
    edges.tell_parallel_edges_apart()
    return edges


def _of_object(graph: Any, reading: Reading) -> Edges:
    libraries, kind = libraries_of(graph), type(graph).__name__
    for library, attribute, converter in _LIBRARIES:
        if library in libraries and hasattr(graph, attribute):
            return _of_library(converter, graph, reading)
    if "networkx" in libraries and kind.endswith(("EdgeView", "EdgeDataView")):
        return _of_library(of_networkx_edges, graph, reading)
    if isinstance(graph, dict) or "networkx" in libraries or "xgi" in libraries:
        raise TypeError(
            f"a {kind} is no graph, matrix, list of edges or path; "
            "of an adjacency mapping, make a networkx.Graph or networkx.DiGraph"
        )
    if is_frame(graph):
        if reading.mixed:
            raise ValueError("mixed is for lists of edges and for files, not for a data frame")
        return of_frame(graph, reading)
    if hasattr(type(graph), "columns"):
        # Iterating another library's table may give its columns, which would pass for edges.
        raise TypeError(f"a {kind} is no data frame of pandas; convert it, or pass its rows as dicts")
    is_array = libraries & {"numpy", "scipy", "sympy"} or getattr(graph, "ndim", None) == 2
    if is_array and hasattr(graph, "shape"):
        reading.refuse("an array", "ends")
        return of_matrix(graph, reading)
    if isinstance(graph, Iterable) and not isinstance(graph, bytes):
        edges = _of_rows(list(graph), reading)
        edges.is_in_set_order |= isinstance(graph, (set, frozenset))
        return edges
    raise TypeError(f"a {kind} is no graph, matrix, list of edges or path")


def _of_library(converter: Callable[[Any, Reading], Edges], graph: Any, reading: Reading) -> Edges:
    if reading.arity != 2 and converter not in (of_xgi, of_hypernetx):
        raise TypeError("hypertrees need triples or other sets: a list of them, a hypergraph of XGI or HyperNetX, or a path")
    reading.refuse("a graph of a library", "ends", "input_format", "zeros")
    return converter(graph, reading)


def _of_rows(rows: list[Any], reading: Reading) -> Edges:
    if rows and isinstance(rows[0], Mapping) and not reading.mixed:
        return of_dicts(rows, reading)
    if reading.input_format == "matrix":
        return of_matrix(rows, reading)
    reading.refuse('a list of edges; for a matrix, pass input_format="matrix"', "zeros")
    if rows and isinstance(rows[0], tuple) and hasattr(rows[0], "_fields") and not reading.mixed:
        return of_named_tuples(rows, reading)
    if rows:
        reading.refuse("a list of tuples", "ends")
    return of_tuples(rows, reading)
