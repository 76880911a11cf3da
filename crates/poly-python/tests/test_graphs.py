"""Questions about graphs, against networkx and brute force."""

import itertools
import math
import pickle
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import polyenum
import pytest
import rustworkx
import scipy.sparse
import xgi


def undirected(edges):
    return frozenset(frozenset(edge[:2]) for edge in edges)


def test_trees_are_those_of_networkx():
    graph = nx.relabel_nodes(nx.wheel_graph(6), {0: "hub", 1: (1, 2)})
    expected = {undirected(tree.edges) for tree in nx.SpanningTreeIterator(graph)}
    found = list(polyenum.solutions("trees", graph))
    assert len(found) == polyenum.count("trees", graph) == len(expected)
    assert set(map(undirected, found)) == expected
    keys = polyenum.edges("trees", graph)
    rows = np.concatenate(list(polyenum.batches("trees", graph)))
    assert {undirected(keys[index] for index in row) for row in rows} == expected


@pytest.mark.filterwarnings("ignore:the (graph|root) is")
def test_every_kind_of_graph(tmp_path):
    graph = nx.petersen_graph()
    path = tmp_path / "petersen.gml"
    nx.write_gml(graph, path)
    holed = rustworkx.PyGraph()
    holed.add_nodes_from(range(11))
    holed.add_edges_from_no_data([(a + 1, b + 1) for a, b in graph.edges])
    holed.remove_node(0)
    matrix = nx.to_numpy_array(graph)
    kinds = [graph, nx.DiGraph(list(graph.edges)), igraph.Graph.from_networkx(graph), holed, matrix]
    kinds += [scipy.sparse.csr_array(matrix), list(graph.edges), graph.edges, path, str(path)]
    assert [polyenum.count("trees", kind) for kind in kinds] == [2000] * len(kinds)
    assert polyenum.count("arborescences", graph, root=3) == polyenum.count("arborescences", holed) == 2000
    assert polyenum.count("arborescences", matrix, any_root=True) == 20_000
    assert polyenum.count("arborescences", rustworkx.generators.directed_cycle_graph(5), any_root=True) == 5


def test_arcs_of_xgi_keep_their_direction():
    for tail, head in ((1, 2), (2, 1)):
        graph = xgi.DiHypergraph([([tail], [head])])
        assert [polyenum.count("arborescences", graph, root=root) for root in (tail, head)] == [1, 0]


@pytest.mark.parametrize("kind", ["f2", "f4", "f8"])
def test_a_float_of_any_width_counts_as_it_prints(kind):
    matrix = np.array([[0, 0.1], [0.1, 0]], dtype=kind)
    assert polyenum.count("trees", matrix, weighted=True) == Fraction(1, 10)
    assert polyenum.det(matrix) == Fraction(-1, 100)


@pytest.mark.filterwarnings("ignore:the root is")
def test_parallel_edges_keep_their_keys():
    graph = nx.MultiDiGraph([("a", "b", "low", {}), ("a", "b", "high", {})])
    assert sorted(polyenum.solutions("arborescences", graph)) == [(("a", "b", "high"),), (("a", "b", "low"),)]
    assert polyenum.count("trees", nx.MultiGraph(graph), exclude=[("a", "b", "low")]) == 1
    hypergraph = xgi.Hypergraph({"p": [0, 1, 2], "q": [2, 3, 4], "r": [0, 3, 4]})
    assert sorted(polyenum.solutions("hypertrees", hypergraph)) == [("p", "q"), ("p", "r")]


@pytest.mark.parametrize("weights", [[2, 0.1, 1e-300, 7, 0.5], [Fraction(1, 3), Fraction(2, 7), 1, 4, -2]])
def test_weights_against_brute_force(weights):
    edges = [
        (*ends, weight) for ends, weight in zip(itertools.combinations("abcdef", 2), itertools.cycle(weights))
    ]
    matchings = [
        m for m in itertools.combinations(edges, 3) if len({end for edge in m for end in edge[:2]}) == 6
    ]

    def values(matching):
        return [Fraction(str(edge[2])) for edge in matching]

    assert polyenum.count("matchings", edges, weighted=True) == sum(math.prod(values(m)) for m in matchings)
    through = {edge: sum(math.prod(values(m)) for m in matchings if edge in m) for edge in edges}
    assert polyenum.marginals("matchings", edges, weighted=True) == through
    sums = sorted((sum(values(m)) for m in matchings), reverse=True)
    assert [sum(values(m)) for m in polyenum.solutions("matchings", edges, order="weight-desc")] == sums
    assert polyenum.count("matchings", edges, optimal=True) == sums.count(sums[-1])


def test_samples_constraints_and_infinite_weights():
    graph = nx.grid_2d_graph(4, 4)
    first, second = (polyenum.sample("trees", graph, 5, seed=1, include=[((0, 1), (0, 0))]) for _ in range(2))
    assert first == second and all(nx.is_tree(nx.Graph(tree)) and ((0, 0), (0, 1)) in tree for tree in first)
    assert sum(polyenum.marginals("trees", graph, probabilities=True).values()) == 15
    costs = [("a", "c", 1), ("a", "d", math.inf), ("b", "c", 1), ("b", "d", 1)]
    assert list(polyenum.solutions("matchings", costs, order="weight")) == [(costs[0], costs[3])]
    assert len(list(polyenum.solutions("cycle-covers", nx.complete_graph(4), undirected=True))) == 6
    assert polyenum.count("matchings", nx.star_graph(5), maximum=True) == 5
    assert (
        list(polyenum.solutions("trees", graph, limit=0)) == polyenum.sample("trees", nx.empty_graph(2)) == []
    )


def test_listing_is_lazy_and_shards_are_jobs():
    assert len(next(polyenum.solutions("trees", nx.complete_graph(30)))) == 29
    jobs = pickle.loads(pickle.dumps(polyenum.shards("trees", nx.complete_graph(6), 3)))
    assert sum(job.count() for job in jobs) == len({tree for job in jobs for tree in job.solutions()}) == 6**4
    assert polyenum.draw("trees", nx.cycle_graph(4))._repr_svg_().count("translate(") == 4


@pytest.mark.parametrize(
    ("arguments", "options", "error", "cause"),
    [
        (("tree", []), {}, ValueError, "one of"),
        (("trees", 5), {}, TypeError, "no graph"),
        (("trees", [(1,)]), {}, ValueError, "2 vertices"),
        (("trees", [(1, 2)]), {"weighted": True}, ValueError, "no weight"),
        (("trees", [(1, 2, math.nan)]), {"weighted": True}, ValueError, "not finite"),
        (("trees", [(1, 2)]), {"root": 1}, ValueError, "arborescences only"),
        (("trees", [(1, 2)]), {"include": [(1, 3)]}, ValueError, "0 edges"),
        (("trees", [(1, 2)]), {"seed": -1}, ValueError, "seed"),
        (("trees", [(1, 2)]), {"wieghted": True}, TypeError, "wieghted"),
        (("trees", np.array([[0, 1], [0, 0]])), {}, ValueError, "symmetric"),
        (("hypertrees", nx.path_graph(3)), {}, TypeError, "triples"),
        (("trees", "no/such/file"), {}, FileNotFoundError, "no/such/file"),
        (("trees", np.array([[0, np.nan], [np.nan, 0]])), {}, ValueError, "not a number"),
        (("trees", [[0, 1, 1], [1, 0, 1], [1, 1, 0]]), {}, ValueError, "edges or a matrix"),
        (("cycle-covers", xgi.Hypergraph([[1, 2]])), {}, TypeError, "DiHypergraph"),
        (("cycle-covers", [(1, 2)]), {"undirected": True, "shard": (0, 2)}, ValueError, "no shards"),
    ],
)
def test_bad_input_names_its_cause(arguments, options, error, cause):
    with pytest.raises(error) as raised:
        polyenum.count(*arguments, **options)
    assert cause in str(raised.value)


def test_explain_names_the_way(capsys):
    assert polyenum.count("matchings", nx.complete_graph(8), explain=True) == 105
    assert "way: program" in capsys.readouterr().err
