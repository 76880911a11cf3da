"""Frames, arrays, views and records are read as they are meant, or the doubt is named."""

import collections
import contextlib
import itertools
import math
import re
import warnings
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polyenum
import pytest
import rustworkx
import scipy.sparse
import sympy
import xgi
from polyenum import count

COSTS = np.array([[0, 5, 9], [5, 0, 2], [9, 2, 0]])
ROADS = pd.DataFrame({"weight": [2, 3, 5], "to": list("bca"), "from": list("abc")})
MULTIGRAPH = nx.MultiGraph([(0, 1, {"weight": 5}), (0, 1, {"weight": 7}), (1, 2, {"weight": 2})])


def test_tables_go_by_the_names_of_their_columns():
    rows = [ROADS.to_dict("records"), list(ROADS.rename(columns={"from": "source"}).itertuples(index=False))]
    for table in [ROADS, ROADS.set_axis(list("xyz")), *rows]:
        assert count("trees", table, weighted=True) == 31
        assert polyenum.edges("cycle-covers", table) == [("a", "b"), ("b", "c"), ("c", "a")]
    assert count("trees", pd.DataFrame({"source": list("abc"), "target": list("bcd")})) == 1
    assert count("trees", pd.DataFrame([(0, 1, 2), (1, 2, 3)]), weighted=True) == 6
    assert count("hypertrees", pd.DataFrame({"p": [0, 2], "q": [1, 3], "r": [2, 4]})) == 1
    twice = pd.DataFrame({"u": [2**53 + 1] * 2, "v": [2**53] * 2, "weight": [0.5, 1]})
    assert polyenum.edges("trees", twice) == [(2**53 + 1, 2**53, 0), (2**53 + 1, 2**53, 1)]
    with pytest.warns(UserWarning, match=r"\['Index'\] are ignored"):
        assert count("trees", pd.DataFrame({"source": [5, 6], "target": [6, 7]}).itertuples()) == 1
    road = collections.namedtuple("road", "here there toll")
    assert polyenum.edges("trees", [road("a", "b", 2)]) == [("a", "b", 2)]


def test_ends_settles_unknown_columns():
    lines = pd.DataFrame({"line": [7, 8], "here": [0, 1], "there": [1, 2], "cost": [2, 3], "km": [5, 7]})
    with pytest.raises(ValueError, match="ends="):
        count("trees", lines)
    assert count("trees", lines, ends=["here", "there"], weighted=True) == 6
    assert count("trees", lines, ends=["here", "there"], weight="km", weighted=True) == 35
    assert count("arborescences", lines, ends=["there", "here"], root=2, weighted=False) == 1


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "header", ["id,Target,Source", "name,src,dst", "line,from_bus,to_bus", "to_node,from_node,cost", "a,b,c"]
)
def test_a_frame_is_read_as_its_file_is(header, tmp_path):
    def edges(graph):
        try:
            return [tuple(map(str, edge)) for edge in polyenum.edges("cycle-covers", graph)]
        except ValueError:
            return "refused"

    path = tmp_path / "table.csv"
    path.write_text(f"{header}\n7,3,4\n9,4,5\n")
    assert edges(pd.read_csv(path)) == edges(path)


def test_frames_as_matrices(tmp_path):
    grid = nx.to_pandas_adjacency(nx.grid_2d_graph(3, 3))
    assert count("trees", grid) == count("trees", grid.iloc[:, ::-1]) == 192
    assert count("trees", grid, include=[((0, 1), (0, 0))]) == 136
    assert count("trees", grid.replace(0, np.nan)) == 192
    assert count("trees", grid.reset_index(drop=True), input_format="matrix") == 192
    nx.to_pandas_adjacency(nx.petersen_graph()).to_csv(tmp_path / "petersen.csv")
    assert count("trees", pd.read_csv(tmp_path / "petersen.csv", index_col=0)) == 2000
    tasks = pd.DataFrame([[4, 1], [2, 9]], index=["ann", "bob"], columns=["wash", "cook"])
    with pytest.warns(UserWarning, match="bipartite"):
        assert list(polyenum.solutions("matchings", tasks, optimal=True)) == [
            (("ann", "cook"), ("bob", "wash"))
        ]


def test_views_and_attributes():
    assert count("trees", nx.Graph(MULTIGRAPH).edges(data=True), weighted=True) == 14
    views = [MULTIGRAPH.edges, MULTIGRAPH.edges(data="weight"), MULTIGRAPH.edges(keys=True, data="weight")]
    for edges in [MULTIGRAPH, *views, list(MULTIGRAPH.edges(keys=True, data=True))]:
        assert count("trees", edges, weighted=True) == 24
    with_attributes = [(0, 1, {"km": 2}), (1, 2, {"km": 3})]
    assert list(polyenum.solutions("trees", with_attributes, include=with_attributes)) == [
        tuple(with_attributes)
    ]
    assert polyenum.marginals("trees", with_attributes, weight="km", weighted=True) == {(0, 1): 6, (1, 2): 6}


@pytest.mark.parametrize("kind", [int, float])
def test_a_masked_entry_is_no_edge(kind):
    assert count("trees", np.ma.masked_equal(np.array([[0, 9, 1], [9, 0, 1], [1, 1, 0]], kind), 9)) == 1


def test_zero_and_infinite_costs():
    assert count("cycle-covers", COSTS, zeros="edges", weighted=False) == 6
    assert count("cycle-covers", COSTS, zeros="absent", weighted=False) == 2
    assert count("cycle-covers", COSTS, weighted=True) == 180
    assert next(polyenum.solutions("cycle-covers", COSTS, order="weight", zeros="edges")) == (
        (0, 0),
        (1, 1),
        (2, 2),
    )
    stored = scipy.sparse.coo_array(([0, 0], ([0, 1], [1, 0])), shape=(2, 2))
    assert count("cycle-covers", stored, zeros="edges", weighted=False) == 1
    path = nx.to_numpy_array(nx.path_graph(3), nonedge=np.inf)
    assert list(polyenum.solutions("trees", path, order="weight")) == [((0, 1), (1, 2))]


def test_a_rectangle_is_a_bipartite_graph():
    for ones in (np.ones((2, 3)), scipy.sparse.csr_array(np.ones((2, 3))), sympy.ones(2, 3)):
        assert count("matchings", ones, maximum=True) == 6
    costs = [[4, 1, 7], [2, 9, 8]]
    best = polyenum.solutions("matchings", costs, input_format="matrix", maximum=True, optimal=True)
    assert list(best) == [((0, 1), (1, 0))]
    assert polyenum.edges("trees", np.array(costs), input_format="edge-list") == [(4, 1, 7), (2, 9, 8)]
    assert (
        count("cycle-covers", [[1, 2, 3], [4, 5, 6], [7, 8, 9]], input_format="matrix", weighted=True) == 450
    )


def test_opposite_edges_are_told_apart_or_merged():
    twice = rustworkx.PyGraph()
    twice.add_nodes_from("ab")
    twice.add_edges_from([(0, 1, 1), (1, 0, 2)])
    with pytest.warns(UserWarning, match="an arc in each direction"):
        assert sorted(polyenum.solutions("arborescences", twice, root=0)) == [((0, 1, 0),), ((0, 1, 1),)]
    both_ways = list(itertools.permutations(range(4), 2))
    assert count("trees", both_ways, merge_opposite=True) == 16


def test_the_input_is_left_as_it_was():
    matrix = scipy.sparse.coo_array(([1, 1, 2], ([0, 0, 1], [1, 1, 0])))
    assert (count("trees", matrix, weighted=True), polyenum.det(matrix)) == (2, -4)
    assert matrix.nnz == 3


@pytest.mark.parametrize(
    ("problem", "graph", "options", "answer", "doubt"),
    [
        ("arborescences", [("b", "a")], {}, 1, "the root is the first vertex, 'b'"),
        ("trees", nx.to_numpy_array(nx.path_graph(3), nonedge=np.inf), {}, 1, "infinite"),
        ("trees", nx.to_numpy_array(nx.path_graph(3), nonedge=np.inf), {"weighted": True}, 1, "infinite"),
        ("trees", nx.Graph([(0, 1, {"length": 5})]), {"weight": "length"}, 1, "weighted=True"),
        ("trees", [(0, 1, 5)], {}, 1, "weighted=True"),
        ("trees", [(0, 1, 1), (1, 2)], {}, 1, "not every edge has one"),
        ("cycle-covers", COSTS, {"optimal": True}, 2, 'zeros="edges"'),
        ("trees", np.ma.masked_equal([[9, 0], [0, 9]], 9), {}, 0, 'zeros="edges"'),
        ("trees", scipy.sparse.coo_array(([0, 0], ([0, 1], [1, 0]))), {}, 0, "stored zero"),
        ("cycle-covers", [[1, 2, 3], [4, 5, 6], [7, 8, 9]], {"weighted": True}, 0, 'input_format="matrix"'),
        ("trees", nx.DiGraph([(0, 1)]), {}, 1, "directions are ignored"),
        ("trees", [(0, 1), (1, 0)], {}, 2, "merge_opposite=True"),
        ("cycle-covers", nx.complete_graph(4), {}, 9, "undirected=True"),
        ("cycle-covers", nx.path_graph(2).edges, {}, 0, "pass the graph itself"),
        ("cycle-covers", [{0, 1}], {}, 0, "is a set"),
        ("trees", {("a", "b")}, {"shard": (0, 1)}, 1, "shards()"),
        ("trees", [("a", "b"), ("B", "c")], {}, 0, "'b' and 'B'"),
        ("trees", nx.Graph([("1", "2"), ("2.0", "3")]), {}, 0, "'2' and '2.0'"),
        ("trees", pd.DataFrame({"u": [1, 2], "v": ["2", "3"]}), {}, 0, "'2' and 2"),
        ("trees", [("\u00e9", "e\u0301")], {}, 1, "look alike"),
        ("trees", [("7", "007")], {}, 1, "look alike"),
        ("trees", [("St.", "St ")], {}, 1, "look alike"),
        ("trees", [(1, math.nan)], {}, 1, "NaN"),
    ],
)
def test_a_doubt_is_one_warning_at_the_callers_line(problem, graph, options, answer, doubt):
    with pytest.warns(UserWarning, match=re.escape(doubt)) as warned:
        assert count(problem, graph, **options) == answer
    assert [warning.filename for warning in warned] == [__file__]


@pytest.mark.parametrize(
    ("graph", "options", "error", "cause"),
    [
        (nx.grid_2d_graph(2, 3).adj, {}, TypeError, "networkx.Graph"),
        (nx.grid_2d_graph(2, 3).nodes, {}, TypeError, "no graph"),
        (nx.path_graph(3).degree, {}, TypeError, "no graph"),
        (MULTIGRAPH.edges([0], keys=True), {"weighted": True}, ValueError, "no weight"),
        (np.array([[0, 1], [1, 2], [2, 3]]), {}, ValueError, "input_format"),
        (np.array([[0, 1, 2, 3], [1, 2, 3, 4]]), {}, ValueError, "input_format"),
        (np.array([["a", "b"], ["b", "a"]]), {}, ValueError, "not a number"),
        (pd.DataFrame([[0, 1], [1, 2]]), {}, ValueError, "input_format"),
        (pd.DataFrame({"source": [0, 1], "target": [1, None]}), {}, ValueError, "row 1 lacks an end"),
        (ROADS, {"weight": "km"}, ValueError, "no column 'km'"),
        (ROADS, {"ends": ["to", "fro"]}, ValueError, "'fro' names 0"),
        (ROADS, {"ends": "to"}, TypeError, "column names"),
        ([(0, 1, 2), (1, 0, 3)], {"merge_opposite": True}, ValueError, "different weights"),
        ([(0, 1)], {"zeros": "edges"}, ValueError, "zeros is not for"),
        ([(0, 1)], {"header": True}, ValueError, "header is not for"),
        (COSTS, {"zeros": "free"}, ValueError, "edges, absent"),
    ],
)
def test_what_cannot_be_read_is_refused(graph, options, error, cause):
    with pytest.raises(error, match=cause):
        count("trees", graph, **options)


def test_a_file_is_doubted_in_pythons_words(tmp_path):
    def file(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    sizes = file("sizes.txt", "3 2\n1 2\n2 3\n")
    with pytest.raises(ValueError, match="header=True or header=False"):
        count("trees", sizes)
    assert count("trees", sizes, header=True) == 1
    costs = file("costs.txt", "0 5 9\n5 0 2\n9 2 0\n")
    with pytest.raises(ValueError, match='input_format="matrix" or input_format="edge-list"'):
        count("trees", costs)
    with pytest.warns(UserWarning, match='zeros="edges"'):
        count("cycle-covers", costs, input_format="matrix", weighted=False)
    with pytest.warns(UserWarning, match="weighted=True"):
        assert count("cycle-covers", costs, input_format="matrix", zeros="edges") == 6
    assert count("trees", file("twice.txt", "a b\nb a\n"), merge_opposite=True) == 1
    assert count("trees", file("towns.txt", "New York,Los Angeles\n"), separator="comma") == 1
    with pytest.warns(UserWarning, match="only_triples=True left out 1"):
        assert count("hypertrees", file("sets.txt", "a b c\na b\n"), only_triples=True) == 1
    with pytest.warns(UserWarning, match="read as an edge list"):
        assert count("trees", file("apart.txt", "a b\nc d\n")) == 0
    # Only the extension says that the third number is a neighbour.
    assert count("trees", file("triangle.adjlist", "0 1 2\n1 2\n2\n")) == 3


def test_the_ends_of_a_file_are_chosen(tmp_path):
    path = tmp_path / "lines.csv"
    path.write_text("here,line,there\na,1,b\nb,2,c\nc,3,a\n")
    for ends in (["there", "here"], ("3", "1")):
        with pytest.warns(UserWarning, match='the column "line" is ignored'):
            edges = polyenum.edges("trees", path, ends=ends, header=True)
        assert edges == [("b", "a"), ("c", "b"), ("a", "c")]
    with pytest.raises(ValueError, match='there is no column "where"'):
        count("trees", path, ends=["here", "where"])
    with pytest.raises(ValueError, match="ends takes 2 different columns"):
        count("trees", path, ends=["here"])
    with pytest.raises(TypeError, match='"1" is the first'):
        count("trees", path, ends=[1, 3])


def test_a_files_weights_may_be_fractions(tmp_path):
    path = tmp_path / "fractions.txt"
    path.write_text("a b 1/3\nb c 0.5\nc a 2/7\n")
    ab, bc, ca = Fraction(1, 3), Fraction(1, 2), Fraction(2, 7)
    assert count("trees", path, weighted=True) == ab * bc + bc * ca + ca * ab
    assert polyenum.marginals("trees", path, weighted=True)["a", "b"] == ab * (bc + ca)
    assert count("cycle-covers", path, undirected=True, weighted=True) == ab * bc * ca
    assert list(polyenum.solutions("trees", path, optimal=True)) == [(("a", "b"), ("c", "a"))]
    assert len(set(polyenum.sample("trees", path, 200, weighted=True, seed=1))) == 3
    with pytest.warns(UserWarning, match="the weights are ignored"):
        assert count("trees", path) == 3


def odd_values():
    x, graph, ring = sympy.Symbol("x"), nx.path_graph(3), igraph.Graph.Ring(3)
    cycle, triple = rustworkx.generators.cycle_graph(3), xgi.Hypergraph([[1, 2, 3]])
    yield from [None, 1.5, 1j, b"ab", object(), int, {}, {0: [1]}, [[]], [{}], [None], range(3), math]
    yield from [graph.adj, graph.adj[0], graph.nodes, graph.degree, graph.edges, graph.adj.items(), nx.Graph]
    yield from [
        ring,
        ring.es,
        ring.vs,
        ring.get_adjacency(),
        ring.components(),
        triple,
        triple.edges,
        triple.nodes,
    ]
    yield from [
        cycle.node_indices(),
        cycle.edge_index_map(),
        cycle.edge_list(),
        xgi.DiHypergraph([([1], [2])]),
    ]
    yield from [np.float64(1), np.array(1), np.ones(2), np.ones((2, 2, 2)), np.ones((0, 2)), np.eye(2).flat]
    yield from [np.dtype(int), np.ma.masked, np.zeros(2, "i4,i4"), np.eye(2, dtype=complex), np.ndarray]
    yield from [scipy.sparse.coo_array([1, 2]), scipy.sparse.lil_array((2, 2)), scipy.sparse.csr_array]
    yield from [scipy.sparse.linalg.aslinearoperator(np.eye(2)), pd.DataFrame, pd.NA, ROADS.groupby("to")]
    yield from [ROADS, ROADS["to"], ROADS.index, ROADS.T, pd.DataFrame(), ROADS.set_index(["to", "from"])]
    yield from [
        x,
        x > 1,
        sympy.true,
        sympy.sin,
        sympy.Lambda(x, x),
        sympy.FiniteSet(1),
        sympy.Tuple(x),
        sympy.QQ,
    ]
    yield from [
        sympy.MatrixSymbol("A", x, x),
        sympy.Array([x]),
        sympy.GF(5)(2),
        sympy.ZZ_I(1, 1),
        sympy.Poly(x),
    ]
    yield from [
        sympy.eye(2).to_DM(),
        sympy.eye(2).to_DM().rep,
        sympy.QQ[x].gens[0],
        sympy.QQ[x],
        sympy.Symbol,
    ]


@pytest.mark.parametrize("value", list(odd_values()), ids=lambda value: type(value).__name__)
def test_any_value_is_taken_or_refused_with_a_documented_error(value):
    calls = [
        lambda: count("trees", value),
        lambda: count("cycle-covers", value, weighted=True),
        lambda: count("hypertrees", value),
        lambda: count("trees", value, input_format="matrix"),
        lambda: count("trees", [value]),
        lambda: count("trees", [(0, 1, value)], weighted=True),
        lambda: count("trees", [(0, 1, value)]),
        lambda: count("trees", [(0, value)]),
        lambda: polyenum.det(value),
        lambda: polyenum.det([[value]]),
        lambda: polyenum.interpolate(value),
        lambda: polyenum.interpolate(lambda _: value, 1),
        lambda: polyenum.interpolate(lambda a: a, [value]).to_sympy(),
        *(
            lambda name=name: count("trees", ROADS, **{name: value})
            for name in ("weight", "ends", "include", "seed")
        ),
    ]
    for call in calls:
        with warnings.catch_warnings(action="ignore"), contextlib.suppress(TypeError, ValueError):
            assert call() is not None
