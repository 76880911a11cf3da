"""The graphs of networkx, igraph, rustworkx, XGI and HyperNetX. None of those libraries is imported here."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

from ._doubts import doubt
from ._edges import Edges, numbered
from ._hyperedges import of_members
from ._reading import Reading


def of_networkx(graph: Any, reading: Reading) -> Edges:
    view = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    # Making a list of a view would first ask for its length, which takes as long.
    with_attributes = list(iter(view))
    keys = [edge[:-1] for edge in with_attributes]
    ends = [end for edge in keys for end in edge[:2]]
    name = reading.weight_name

    def weights() -> list[Any]:
        return [edge[-1].get(name) for edge in with_attributes]

    edges = numbered(graph, keys, ends, weights)
    edges.is_directed = graph.is_directed()
    # A view, such as a subgraph, is frozen.
    edges.is_in_set_order = getattr(graph, "frozen", False)
    return edges


def of_networkx_edges(view: Any, reading: Reading) -> Edges:
    """A view of edges is a list of them, in which a multigraph's key is no weight."""
    keys = [edge for edge in view]
    if keys and reading.is_directed and not type(view).__name__.startswith(("Out", "In")):
        doubt(
            "each edge of this undirected view is read as one arc; for both directions, pass the graph itself"
        )
    name = reading.weight_name

    def weight(edge: tuple[Any, ...]) -> Any:
        if isinstance(view, Mapping):
            return view[edge].get(name)
        has_data = len(edge) > (3 if getattr(view, "keys", False) else 2)
        if not has_data:
            return None
        return edge[-1].get(name) if isinstance(edge[-1], Mapping) else edge[-1]

    return numbered(
        (), keys, (end for edge in keys for end in edge[:2]), lambda: [weight(edge) for edge in keys]
    )


def of_igraph(graph: Any, reading: Reading) -> Edges:
    names = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    pairs = graph.get_edgelist()
    name = reading.weight_name
    return Edges(
        list(names),
        [(names[tail], names[head]) for tail, head in pairs],
        [end for pair in pairs for end in pair],
        lambda: graph.es[name] if name in graph.es.attributes() else [None] * len(pairs),
        is_directed=graph.is_directed(),
        indices=list(range(len(pairs))),
    )


def of_rustworkx(graph: Any, reading: Reading) -> Edges:
    by_index = dict(graph.edge_index_map())
    pairs = [edge[:2] for edge in by_index.values()]
    name = reading.weight_name

    def weights() -> list[Any]:
        return [data.get(name) if isinstance(data, dict) else data for _, _, data in by_index.values()]

    edges = numbered(graph.node_indices(), pairs, (end for pair in pairs for end in pair), weights)
    return replace(edges, is_directed=hasattr(graph, "in_degree"), indices=list(by_index))


def of_xgi(graph: Any, reading: Reading) -> Edges:
    members = _xgi_arcs(graph) if reading.is_directed else graph.edges.members(dtype=dict)
    for key, own in members.items():
        if reading.arity == 2 and len(own) != 2:
            raise ValueError(f"the edge {key!r} has {len(own)} vertices, not 2")
    name = reading.weight_name
    edges = of_members(
        graph.nodes, list(members), list(members.values()), lambda key: graph.edges[key].get(name), reading
    )
    if hasattr(graph.edges, "dimembers") and not reading.is_directed:
        doubt("the hypergraph is directed, and the directions are ignored")
    return replace(edges, is_directed=reading.is_directed, is_in_set_order=True)


def of_hypernetx(graph: Any, reading: Reading) -> Edges:
    if reading.arity == 2:
        raise TypeError("a hypergraph of HyperNetX is for hypertrees")
    members, name = graph.incidence_dict, reading.weight_name

    def weight(key: Any) -> Any:
        return graph.get_properties(key, level=0, prop_name=name)

    return of_members(graph.nodes, list(members), list(members.values()), weight, reading)


def _xgi_arcs(graph: Any) -> dict[Any, list[Hashable]]:
    if not hasattr(graph.edges, "dimembers"):
        raise TypeError("this problem needs directions, so an XGI hypergraph must be a DiHypergraph")
    arcs = {}
    for key, (tails, heads) in graph.edges.dimembers(dtype=dict).items():
        if len(tails) != 1 or len(heads) != 1:
            raise ValueError(f"the edge {key!r} must have one tail and one head")
        arcs[key] = [*tails, *heads]
    return arcs
