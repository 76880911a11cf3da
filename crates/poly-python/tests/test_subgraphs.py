"""Paths, cycles, connected sets, forests and polynomials, against networkx, SymPy and brute force."""

import itertools
import math
import pickle
from collections import Counter
from fractions import Fraction

import networkx as nx
import polyenum
import pytest
import sympy


def as_sets(graph, solutions):
    ends = tuple if graph.is_directed() else frozenset
    return Counter(frozenset(map(ends, edges)) for edges in solutions)


def subsets(graph):
    return (edges for size in range(graph.size() + 1) for edges in itertools.combinations(graph.edges, size))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("most", [None, 4])
def test_paths_and_cycles_are_those_of_networkx(directed, most):
    graph = nx.gnm_random_graph(8, 24 if directed else 15, seed=3, directed=directed)
    paths = list(nx.all_simple_edge_paths(graph, 0, 7, most))
    cycles = [list(itertools.pairwise([*cycle, cycle[0]])) for cycle in nx.simple_cycles(graph, most)]
    for problem, ends, expected in [("paths", {"source": 0, "target": 7}, paths), ("cycles", {}, cycles)]:
        options = ends | {"max_size": most}
        wanted = as_sets(graph, expected)
        assert wanted and as_sets(graph, polyenum.solutions(problem, graph, **options)) == wanted
        assert polyenum.count(problem, graph, by_size=True, **options) == Counter(map(len, expected))
        keys = polyenum.edges(problem, graph)
        rows = [row for batch in polyenum.batches(problem, graph, **options) for row in batch]
        assert as_sets(graph, ([keys[index] for index in row] for row in rows)) == wanted
        jobs = pickle.loads(pickle.dumps(polyenum.shards(problem, graph, 3, **options)))
        assert as_sets(graph, (edges for job in jobs for edges in job.solutions())) == wanted
        assert sum(job.count() for job in jobs) == len(expected)


def test_the_shortest_paths_of_a_wide_graph_are_those_of_networkx():
    graph = nx.random_regular_graph(5, 200, seed=1)
    nx.set_edge_attributes(graph, {edge: 1 + number**2 % 101 for number, edge in enumerate(graph.edges)}, "weight")
    expected = itertools.islice(nx.shortest_simple_paths(graph, 0, 1, "weight"), 30)
    found = polyenum.solutions("paths", graph, source=0, target=1, order="weight", limit=30)
    lengths = [sum(graph.edges[edge]["weight"] for edge in edges) for edges in found]
    assert lengths == [nx.path_weight(graph, path, "weight") for path in expected]


def test_a_list_of_edges_is_directed_only_if_asked():
    edges = [(0, 1), (1, 2), (0, 2)]
    assert [polyenum.count("cycles", edges, directed=directed) for directed in (False, True)] == [1, 0]


def test_reliability_is_that_of_brute_force():
    graph = nx.wheel_graph(5)
    chances = {edge: Fraction(number, 10) for number, edge in enumerate(graph.edges, 1)}
    nx.set_edge_attributes(graph, chances, "weight")
    expected = sum(
        math.prod(chance if edge in edges else 1 - chance for edge, chance in chances.items())
        for edges in subsets(graph)
        if nx.has_path(nx.Graph([(1, 1), (3, 3), *edges]), 1, 3)
    )
    assert polyenum.count("connected", graph, terminals=[1, 3], reliability=True) == expected


def test_weights_that_are_no_decimals_count_for_each_edge():
    graph = nx.complete_graph(4)
    nx.set_edge_attributes(graph, Fraction(1, 3), "weight")
    assert polyenum.count("matchings", graph, any_size=True, weighted=True) == 1 + Fraction(6, 3) + Fraction(3, 9)
    assert polyenum.count("forests", graph, weighted=False) == 38
    assert polyenum.count("trees", graph, roots=[0, 1], weighted=True) == Fraction(8, 9)


def test_a_dimacs_file_says_which_paths(tmp_path):
    path = tmp_path / "square.col"
    path.write_text("p edge 4 5\ne 1 2\ne 2 3\ne 3 4\ne 4 1\ne 1 3\nl 2\nt 2 4\n")
    assert [polyenum.count("paths", path, max_size=most) for most in (None, 3)] == [2, 4]


def test_the_polynomial_of_a_kinetic_scheme_gives_its_steady_state():
    a, b, c, d, s = sympy.symbols("a b c d s")
    rates = [(0, 1, a * s), (1, 0, b), (1, 2, c), (2, 0, d + 1)]
    shares = [polyenum.polynomial("arborescences", rates, root=state, towards=True) for state in range(3)]
    for state in range(3):
        flow = sum(((head == state) - (tail == state)) * shares[tail] * rate for tail, head, rate in rates)
        assert shares[state] != 0 and sympy.expand(flow) == 0


def test_the_weights_of_a_polynomial_may_be_strings_or_missing(tmp_path):
    expected = polyenum.interpolate("x1*x2 + (x1 + x2)*(y + 1)")
    assert polyenum.polynomial("trees", [("a", "b", None), ("b", "c", None), ("c", "a", "y + 1")]) == expected
    path = tmp_path / "triangle.txt"
    path.write_text("a b x1\nb c x2\nc a y+1\n")
    assert polyenum.polynomial("trees", path) == expected


@pytest.mark.parametrize(
    ("problem", "options", "cause"),
    [
        ("paths", {"source": "z"}, "the source 'z' is not a vertex"),
        ("trees", {"roots": ["z"]}, "the root 'z' is not a vertex"),
        ("connected", {"terminals": ["z"]}, "the terminal 'z' is not a vertex"),
        ("connected", {"reliability": True}, "1.5"),
        ("trees", {"spanning": True}, "spanning is for paths and cycles only"),
        ("paths", {"max_size": -1}, "max_size"),
    ],
)
def test_errors_name_their_cause(problem, options, cause):
    with pytest.raises(ValueError, match=cause):
        polyenum.count(problem, [("a", "b", 1.5)], **options)
