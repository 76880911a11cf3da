"""Interpolation and determinants, against SymPy."""

from fractions import Fraction

import numpy as np
import pandas as pd
import polyenum
import pytest
import scipy.sparse
import sympy

x, y, z = sympy.Symbol("lambda"), sympy.Symbol("y y", positive=True), sympy.Dummy("I")


@pytest.mark.parametrize(
    "matrix",
    [
        sympy.Matrix(3, 3, sympy.symbols("a:9")),
        sympy.Matrix(4, 4, lambda i, j: [x, y, z, 2][abs(i - j)]),
        sympy.Matrix([[1 / x + y, -y], [-y, y + z / 3]]),
        sympy.Matrix([[1 / (x + 1), sympy.sin(y)], [sympy.I, x / (y - x)]]),
        sympy.Matrix([[sympy.Function("f")(x), 1], [1, x]]),
        sympy.Matrix([[x, y], [2 * x, 2 * y]]),
        sympy.Matrix([[1, sympy.Rational(1, 2)], [3, 4]]),
    ],
)
def test_det_stands_in_for_sympys(matrix):
    assert sympy.simplify(polyenum.det(matrix) - matrix.det()) == 0
    found = polyenum.interpolate(x * sympy.Determinant(matrix))
    assert sympy.simplify(found.to_sympy(nested=True) - x * matrix.det()) == 0


def test_numbers_and_strings():
    assert polyenum.det([[10**5000, 1], [1, 1]]) == 10**5000 - 1
    assert polyenum.det(np.array([[0.1, 2], [3, 4]])) == Fraction(-28, 5)
    assert polyenum.det(sympy.Matrix([[1 + 2**-52, 1], [1, 1]])) == sympy.Rational(2, 10**16)
    assert polyenum.det([[sympy.Float("1e-400", 15)]]) == Fraction(1, 10**400)
    assert polyenum.det(scipy.sparse.identity(50, dtype=int) * 2) == 2**50
    assert (polyenum.det([]), polyenum.pfaffian([[0, 3], [-3, 0]]), polyenum.pfaffian([[0, x], [-x, 0]])) == (
        1,
        3,
        x,
    )
    assert sorted(polyenum.det([["a", 2], ["b", "1/a"]])) == [(-2, (0, 1)), (1, (0, 0))]
    for bad in ([[1, 2]], [[0, 1], [1, 0]]):
        with pytest.raises(ValueError):
            polyenum.pfaffian(bad)


def test_matrices_that_are_no_plain_table():
    one, a = sympy.eye(1), sympy.MatrixSymbol("a", 2, 2)
    blocks = sympy.BlockMatrix([[2 * one, one], [one, 7 * one]])
    assert polyenum.det(blocks) == polyenum.interpolate(sympy.Determinant(blocks)).to_sympy() == 13
    assert polyenum.det(sympy.BlockDiagMatrix(2 * sympy.eye(2), x * one)) == 4 * x
    assert polyenum.det(2 * a) == 4 * a[0, 0] * a[1, 1] - 4 * a[0, 1] * a[1, 0]
    in_domain = sympy.Matrix([[x, 1], [1, 2]]).to_DM()
    assert polyenum.det(in_domain) == polyenum.det(in_domain.to_list()) == 2 * x - 1
    assert polyenum.det([[sympy.QQ(1, 2), 0], [0, 4]]) == 2
    with pytest.warns(UserWarning, match="not reduced"):
        assert polyenum.det((2 * sympy.eye(3)).to_DM(sympy.GF(5))) == 8
    assert polyenum.det(pd.DataFrame({"a": [2**53 + 1, 0], "b": [0.0, 1.0]})) == 2**53 + 1
    assert polyenum.det(pd.DataFrame({"a": np.float32([0.1, 0]), "b": [0, 1.0]})) == Fraction(1, 10)
    assert polyenum.det(scipy.sparse.csr_matrix([[0.5, 1], [1, 4]]).todense()) == 1


def test_a_rounded_float_in_a_function_is_doubted():
    a = sympy.Symbol("a")
    for function in (sympy.lambdify([a], a / 3), lambda b: b * np.float32(1 / 3), lambda b: b + 2**0.5):
        with pytest.warns(UserWarning, match="looks rounded"):
            polyenum.interpolate(function, 1)
    for expression in (a / 8 + 10**20, 1 / a, a / 10 + a**-2):
        found = polyenum.interpolate(sympy.lambdify([a], expression), [a])
        assert sympy.cancel(found.to_sympy() - expression) == 0


def test_a_huge_determinant_is_counted_and_iterated_lazily():
    found = polyenum.det([[f"x{i}_{j}" for j in range(13)] for i in range(13)])
    assert len(found) == 6_227_020_800 and sum(next(iter(found))[1]) == 13
    assert len(polyenum.interpolate("(1 + a + b + c + d)^14").to_sympy().args) == 3060


def test_functions():
    found = polyenum.interpolate(lambda a, b: (a + b / 3 + 10**30) ** 5, [x, y])
    assert found.to_sympy() == sympy.expand((x + y / 3 + 10**30) ** 5)
    quotient = polyenum.interpolate(lambda a, b: (a**2 - b**2) / (a - b) / (1 - 0.5 * a), variables=2)
    assert (list(quotient.numerator), list(quotient.denominator)) == (
        [(-2, (1, 0)), (-2, (0, 1))],
        [(1, (1, 0)), (-2, (0, 0))],
    )
    assert [
        list(one) for one in polyenum.interpolate(lambda a: (-a, 0), 1, outputs=2, modulus=1_000_003)
    ] == [[(1_000_002, (1,))], []]
    assert list(polyenum.interpolate(lambda a: a**10**9, 1, sparse=True)) == [(1, (10**9,))]


@pytest.mark.parametrize("own", [KeyError("mine"), StopIteration()])
def test_an_exception_comes_back_as_itself(own):
    def fail(_):
        raise own

    with pytest.raises(type(own)) as raised:
        polyenum.interpolate(fail, 1)
    assert raised.value is own


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: polyenum.interpolate("x +"), ValueError, "line 1, column 4"),
        (lambda: polyenum.interpolate(lambda a: "text", 1), TypeError, "no real number"),
        (lambda: polyenum.interpolate(lambda a: a), TypeError, "variables"),
        (lambda: polyenum.interpolate(lambda a, b: a, ["a", "a"]), ValueError, "distinct"),
        (lambda: polyenum.interpolate(lambda a, b: a, [1, 2]), TypeError, "names"),
        (lambda: polyenum.interpolate(lambda a: a, 1, executor=5), TypeError, "no executor"),
        (lambda: polyenum.interpolate(lambda a: a / 0, 1), ValueError, "pole at every point"),
        (lambda: polyenum.interpolate(lambda a: a**0.5, 1), TypeError, "must be an integer"),
        (lambda: polyenum.interpolate(sympy.Eq(x, 1)), TypeError, "no scalar"),
        (lambda: polyenum.det(np.ma.masked_equal([[1.0, 2], [3, 4]], 2)), ValueError, "masked"),
        (lambda: polyenum.det([{0: 5, 1: 6}, {0: 7, 1: 8}]), TypeError, "row 0"),
        (lambda: polyenum.det(["12", "34"]), TypeError, "row 0"),
        (lambda: polyenum.det([["x", x], [1, 1]]), TypeError, "beside strings"),
    ],
)
def test_bad_input_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_the_plan_is_explained_on_request(capfd):
    product = "*".join(f"(x{index} + y{index}^2)" for index in range(40))
    assert polyenum.interpolate(product).terms == 2**40
    assert capfd.readouterr().err == ""
    polyenum.interpolate(product, explain=True)
    assert "structure: a product of 40 factors" in capfd.readouterr().err
    polyenum.interpolate(lambda x: x**2, 1, sparse=True, explain=True)
    assert "method: ben-or-tiwari" in capfd.readouterr().err


def test_a_constant_of_another_system_is_doubted():
    with pytest.warns(UserWarning, match="line 1, column 5: 'Pi' is taken as a variable"):
        assert len(polyenum.interpolate("x + Pi")) == 2
    assert len(polyenum.interpolate("symbols Pi; x + Pi")) == 2
