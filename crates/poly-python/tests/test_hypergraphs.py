"""Hypertrees with edges of any size."""

import itertools
import pickle
from fractions import Fraction

import hypernetx
import polyenum
import pytest
import xgi

COMPLETE = [edge for size in range(1, 6) for edge in itertools.combinations("abcde", size)]


def test_lists_hypergraphs_and_files_agree_with_oeis_a030019(tmp_path):
    path = tmp_path / "edges.txt"
    path.write_text("".join(" ".join(edge) + "\n" for edge in COMPLETE))
    for graph, options in ((COMPLETE, {"mixed": True}), (xgi.Hypergraph(COMPLETE), {}), (path, {"mixed": True})):
        assert polyenum.count("hypertrees", graph, **options) == 311
        assert len(set(polyenum.solutions("hypertrees", graph, **options))) == 311
        assert sum(len(batch) for batch in polyenum.batches("hypertrees", graph, **options)) == 311
        jobs = pickle.loads(pickle.dumps(polyenum.shards("hypertrees", graph, 3, **options)))
        assert sum(job.count() for job in jobs) == 311
        with pytest.warns(UserWarning, match="largest_edge left out 16 of 31 edges"):
            assert polyenum.count("hypertrees", graph, largest_edge=2, **options) == 125


def test_constraints_weights_and_pictures():
    assert polyenum.count("hypertrees", COMPLETE, mixed=True, include=[tuple("dcba")]) == 4
    graph = xgi.Hypergraph()
    graph.add_edges_from([([1, 2, 3, 4], {"weight": 0.5}), ([1, 2], {"weight": 3}), ([2, 3, 4], {"weight": 0.1})])
    assert polyenum.count("hypertrees", graph, weighted=True) == Fraction(4, 5)
    assert list(polyenum.solutions("hypertrees", graph, order="weight")) == [(0,), (1, 2)]
    assert "<path" in polyenum.draw("hypertrees", graph).svg
    with pytest.raises(ValueError, match="mixed=True"):
        polyenum.count("hypertrees", COMPLETE)


def test_hypernetx():
    weights = {"all": {"weight": 2}, "left": {"weight": 3}, "right": {"weight": 5}}
    graph = hypernetx.Hypergraph({"all": list("abcd"), "left": list("ab"), "right": list("bcd")}, edge_properties=weights)
    assert sorted(map(sorted, polyenum.solutions("hypertrees", graph))) == [["all"], ["left", "right"]]
    assert polyenum.count("hypertrees", graph, weighted=True) == 17
