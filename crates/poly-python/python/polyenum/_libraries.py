"""The graphs of networkx, igraph, rustworkx and XGI. None of those libraries is imported here."""

from collections.abc import Hashable
from typing import Any

from ._edges import Edges, numbered, with_indices_if_repeated


def of_networkx(graph: Any, name: str) -> tuple[Edges, bool]:
    # Iterating a view directly would first ask for its length, which takes as long.
    keys = [edge for edge in (graph.edges(keys=True) if graph.is_multigraph() else graph.edges)]
    ends = [end for edge in keys for end in edge[:2]]
    return numbered(
        graph, keys, ends, lambda: [graph.edges[edge].get(name) for edge in keys]
    ), graph.is_directed()


def of_igraph(graph: Any, name: str) -> tuple[Edges, bool]:
    names = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    pairs = graph.get_edgelist()
    keys = with_indices_if_repeated([(names[a], names[b]) for a, b in pairs], range(len(pairs)))
    ends = [end for pair in pairs for end in pair]
    return Edges(
        list(names), keys, ends, lambda: [edge.attributes().get(name) for edge in graph.es]
    ), graph.is_directed()


def of_rustworkx(graph: Any, name: str) -> tuple[Edges, bool]:
    edges = dict(graph.edge_index_map())
    pairs = [edge[:2] for edge in edges.values()]

    def weights() -> list[Any]:
        return [data.get(name) if isinstance(data, dict) else data for _, _, data in edges.values()]

    keys, ends = with_indices_if_repeated(pairs, edges), [end for pair in pairs for end in pair]
    return numbered(graph.node_indices(), keys, ends, weights), hasattr(graph, "in_degree")


def of_xgi(graph: Any, arity: int, is_directed: bool, name: str) -> Edges:
    members = _xgi_arcs(graph) if is_directed else graph.edges.members(dtype=dict)
    for key, own in members.items():
        if len(own) != arity:
            raise ValueError(f"the edge {key!r} has {len(own)} vertices, not {arity}")
    ends = [end for own in members.values() for end in own]
    return numbered(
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
