"""Floats, arrays, permanents and hafnians, against NumPy, SciPy and plain sums."""

import cmath
import itertools
import math
import pickle
import warnings
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import polyenum
import pytest
from scipy import optimize, sparse

CHANCES = {"weighted": True, "probabilities": True, "exact": False, "array": True}


def symmetric(order, seed=0):
    upper = np.triu(np.random.default_rng(seed).random((order, order)), 1)
    return upper + upper.T


def plain_permanent(rows):
    orders = itertools.permutations(range(len(rows)))
    return sum(math.prod(row[column] for row, column in zip(rows, order)) for order in orders)


def plain_hafnian(rows, left):
    if not left:
        return 1
    first, *rest = left
    return sum(rows[first][mate] * plain_hafnian(rows, [own for own in rest if own != mate]) for mate in rest)


def test_probabilities_have_the_shape_of_the_input():
    weights = symmetric(40)
    inverse = np.linalg.pinv(np.diag(weights.sum(1)) - weights)
    expected = weights * (inverse.diagonal()[:, None] + inverse.diagonal() - 2 * inverse)
    for given in (weights, np.asfortranarray(weights)):
        assert np.allclose(polyenum.marginals("trees", given, **CHANCES), expected, rtol=0, atol=1e-12)
    assert np.allclose(polyenum.marginals("trees", weights.tolist(), input_format="matrix", **CHANCES), expected)
    found = polyenum.marginals("trees", sparse.csc_array(weights), **CHANCES)
    assert found.format == "csc" and np.allclose(found.toarray(), expected)
    names = [f"v{index}" for index in range(40)]
    found = polyenum.marginals("trees", pd.DataFrame(weights, names, names)[names[::-1]], **CHANCES)
    assert list(found.columns) == names[::-1] and np.allclose(found[names], expected)
    graph = nx.from_numpy_array(weights)
    in_order = [expected[edge] for edge in polyenum.edges("trees", graph)]
    assert np.allclose(polyenum.marginals("trees", graph, **CHANCES), in_order)


def test_an_exact_array_has_fractions():
    found = polyenum.marginals("trees", 1 - np.eye(3), probabilities=True, array=True)
    assert found.tolist() == [[Fraction(2 * (row != column), 3) for column in range(3)] for row in range(3)]


@pytest.mark.parametrize("problem", ["trees", "cycle-covers", "matchings"])
@pytest.mark.parametrize("kind", [float, np.float32, np.float16, ">f8", np.int8, np.uint64, bool])
def test_arrays_are_read_as_nested_lists_are(problem, kind):
    def outcome(matrix, **options):
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always")
            try:
                answer = polyenum.marginals(problem, matrix, input_format="matrix", **options)
            except ValueError as error:
                answer = str(error)
        return answer, [str(doubt.message) for doubt in doubts]

    rng = np.random.default_rng(1)
    for trial in range(24):
        array = (rng.integers(0, 4, (4, 4 + trial % 4 // 3)) * 1.1).astype(kind)
        if trial % 4 < 2:
            array = np.maximum(array, array.T)
        if trial % 5 == 4 and array.dtype.kind == "f":
            array[1, 2] = array[2, 1] = (math.nan, math.inf)[trial % 2]
        rows = [list(row) for row in array]
        for options in ({}, {"weighted": True}, {"optimal": True}, {"optimal": True, "zeros": "edges"}):
            assert outcome(array, **options) == outcome(rows, **options)
        if array.dtype in (float, np.float32, np.int8):
            assert outcome(sparse.coo_array(array), weighted=True) == outcome(rows, weighted=True)


def test_totals_beyond_a_float_have_logarithms():
    weights = 1e40 * (1 - np.eye(30))
    expected = 28 * math.log(30) + 29 * math.log(1e40)
    for exact in (True, False):
        assert polyenum.count("trees", weights, weighted=True, exact=exact, log=True) == pytest.approx(expected)
        assert polyenum.count("trees", [(0, 1), (2, 3)], exact=exact, log=True) == -math.inf
    for scaled in (weights, weights * 1e-80):
        with pytest.raises(OverflowError, match="log=True"):
            polyenum.count("trees", scaled, weighted=True, exact=False)
        with pytest.raises(OverflowError, match="probabilities=True"):
            polyenum.marginals("trees", scaled, weighted=True, exact=False)


def test_other_questions_in_floats():
    links = [("a", "b", 0.9), ("b", "c", Fraction(1, 3)), ("c", "a", 0.5)]
    for options in ({"reliability": True}, {"weighted": True, "by_size": True}, {"optimal": True}):
        exact = polyenum.count("connected", links, **options)
        assert polyenum.count("connected", links, exact=False, **options) == pytest.approx(exact)
    assert polyenum.count("connected", links, reliability=True) == Fraction(37, 60)
    assert polyenum.sample("trees", [(0, 1, 1e40), (1, 2, 1e30), (2, 0, 1e-40)], 3, weighted=True, exact=False) == [
        ((0, 1, 1e40), (1, 2, 1e30))
    ] * 3
    long = [(0, 1, Fraction(1, 3**50)), (1, 2, Fraction(2, 3**50))]
    assert polyenum.count("trees", long, weighted=True, exact=False) == pytest.approx(2 / 3**100, abs=0)


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda: polyenum.marginals("trees", symmetric(3) * math.nan, **CHANCES), "not a number"),
        (lambda: polyenum.count("trees", [(0, 1, math.nan)], weighted=True, exact=False), "nan"),
        (lambda: polyenum.count("trees", [(0, 1, -0.5)], reliability=True, exact=False), "no chance"),
        (lambda: polyenum.sample("trees", [(0, 1, -0.5)], weighted=True, exact=False), "negative"),
        (lambda: polyenum.marginals("trees", [(0, 1, 1), (1, 2, 1), (2, 0, -0.5)], **CHANCES), "total is zero"),
        (lambda: polyenum.permanent([[-1]], exact=False, log=True), "negative"),
        (lambda: polyenum.permanent(np.ones((2, 3))), "square"),
        (lambda: polyenum.permanent([[math.inf]]), "infinite"),
        (lambda: polyenum.hafnian(np.triu(np.ones((4, 4)))), "symmetric"),
    ],
)
def test_errors_name_their_cause(ask, cause):
    with pytest.raises(ValueError, match=cause):
        ask()


@pytest.mark.parametrize("order", range(7))
def test_permanents_and_hafnians_equal_their_definitions(order):
    real, imaginary = np.random.default_rng(order).integers(-3, 4, (2, order, order))
    for matrix in (real, real / 4, real + 1j * imaginary):
        both = matrix + matrix.T
        for function, given, expected in (
            (polyenum.permanent, matrix, plain_permanent(matrix.tolist())),
            (polyenum.hafnian, both, plain_hafnian(both.tolist(), range(order))),
        ):
            assert complex(function(given)) == complex(function(given.tolist())) == expected
            assert function(given, exact=False) == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_complex_permanent_of_rank_one_is_a_product():
    rows, columns = np.exp(1j * np.random.default_rng(2).random((2, 14)))
    expected = math.factorial(14) * rows.prod() * columns.prod()
    assert polyenum.permanent(np.outer(rows, columns), exact=False) == pytest.approx(expected, rel=1e-9)
    found = polyenum.permanent(1e100 * np.outer(rows, columns), exact=False, log=True)
    assert found == pytest.approx(cmath.log(expected) + 1400 * math.log(10))
    assert polyenum.permanent([[2j]], log=True) == pytest.approx(cmath.log(2j))


@pytest.mark.parametrize("order", [30, 150])
def test_the_best_assignment_is_scipy_s(order):
    rng = np.random.default_rng(order)
    noise, points = rng.random((order, order)), rng.random((2, order))
    for costs in (noise, noise + 9 * points[0], abs(points[0][:, None] - points[1]) ** 2, np.exp(99 * noise)):
        best = next(polyenum.solutions("cycle-covers", costs, order="weight"))
        assert math.fsum(costs[cell] for cell in best) == pytest.approx(
            costs[optimize.linear_sum_assignment(costs)].sum(), rel=1e-12
        )


def test_the_shards_of_an_array_can_be_pickled():
    jobs = pickle.loads(pickle.dumps(polyenum.shards("trees", 1 - np.eye(5), 3)))
    assert sum(job.count() for job in jobs) == 125
