"""Characteristic polynomials, resultants and discriminants, against SymPy."""

import random
from fractions import Fraction

import numpy as np
import polyenum
import pytest
import scipy.sparse
import sympy

x, a, b = sympy.Symbol("lambda", positive=True), sympy.Symbol("a"), sympy.Symbol("b")


def random_polynomial(degree, rng):
    leading = rng.choice([1, a, sympy.Rational(-2, 3), a + b])
    lower = (rng.randint(-3, 3) * rng.choice([1, a, b, a * b]) * x**power for power in range(degree))
    return leading * x**degree + sum(lower)


@pytest.mark.parametrize("seed", range(8))
def test_they_agree_with_sympy(seed):
    rng = random.Random(seed)
    f, g = random_polynomial(1 + seed % 4, rng), random_polynomial(min(seed % 3, 1 + seed % 4), rng)
    assert polyenum.resultant(f, g, x) == sympy.expand(sympy.resultant(f, g, x))
    assert polyenum.discriminant(f, x) == sympy.expand(sympy.discriminant(f, x))
    matrix = sympy.Matrix(seed // 2 + 1, seed // 2 + 1, lambda *_: rng.choice([0, 1, -2, a, b / 2]))
    assert polyenum.charpoly(matrix, x) == sympy.expand(sympy.Poly(matrix.charpoly().all_coeffs(), x).as_expr())


def test_large_matrices_of_numbers():
    array = np.random.default_rng(0).integers(-9, 10, (20, 20))
    for matrix in (array, array * (array > 7)):
        expected = sympy.Matrix(matrix).charpoly("t").as_expr()
        assert polyenum.charpoly(matrix, "t").to_sympy() == expected
        assert polyenum.charpoly(scipy.sparse.csr_array(matrix), "t").to_sympy() == expected
        assert polyenum.charpoly(sympy.Matrix(matrix), "t") == expected


def test_strings_give_polynomials_and_names_find_symbols():
    assert list(polyenum.charpoly([[0.5, "y"], [1, 0]], "x")) == [(1, (2, 0)), (Fraction(-1, 2), (1, 0)), (-1, (0, 1))]
    found = polyenum.discriminant("x^3 + p*x + q", "x")
    assert found.variables == ("p", "q") and found == polyenum.interpolate("-4*p^3 - 27*q^2")
    assert polyenum.resultant("x/(a + 1) - 1", 2, "x") == polyenum.interpolate("2")
    assert polyenum.resultant(sympy.Poly(x - a, x), x**3 - b, "lambda") == a**3 - b


@pytest.mark.parametrize(
    ("function", "arguments", "error", "message"),
    [
        (polyenum.charpoly, ([[1, 2]], "x"), ValueError, "row 0"),
        (polyenum.charpoly, ([[1]], 3), TypeError, "variable"),
        (polyenum.charpoly, ([[None]], "x"), TypeError, "no number"),
        (polyenum.charpoly, (scipy.sparse.identity(10**5), "x"), ValueError, "limit"),
        (polyenum.resultant, ("x", a, "x"), TypeError, "beside"),
        (polyenum.resultant, (x + sympy.sin(x), x, x), ValueError, "no polynomial"),
        (polyenum.resultant, (x, x, x + 1), ValueError, "no variable"),
        (polyenum.resultant, (1 / x, x, x), ValueError, "divisor"),
        (polyenum.discriminant, ("y^2", "x"), ValueError, "degree 1 or more"),
    ],
)
def test_bad_arguments(function, arguments, error, message):
    with pytest.raises(error, match=message):
        function(*arguments)
