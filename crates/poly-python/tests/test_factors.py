"""Factors and linear systems, against SymPy."""

import pickle
import random
from fractions import Fraction

import polyenum
import pytest
import sympy

x, y, z, w = SYMBOLS = sympy.symbols("x y z w")


def random_factor(rng, symbols):
    def term():
        return rng.randint(-9, 9) * sympy.prod(rng.choice([1, *symbols]) for _ in range(rng.randint(1, 3)))

    return sum(term() for _ in range(rng.randint(1, 4))) or x


def as_set(factors):
    """Each up to its sign."""
    return {
        (frozenset([sympy.expand(factor), sympy.expand(-factor)]), exponent) for factor, exponent in factors
    }


@pytest.mark.parametrize("seed", range(12))
def test_random_products_have_the_factors_that_sympy_finds(seed):
    rng = random.Random(seed)
    groups = [SYMBOLS, SYMBOLS[:2], SYMBOLS[2:], SYMBOLS[:1]]
    product = sympy.Rational(rng.randint(1, 99), rng.randint(1, 9)) * y ** rng.randint(0, 2)
    for _ in range(3):
        product *= random_factor(rng, rng.choice(groups)) ** rng.randint(1, 2)
    expanded = sympy.expand(product)
    found = polyenum.factor(expanded, seed=seed)
    assert as_set((factor.to_sympy(), power) for factor, power in found.factors) == as_set(
        sympy.factor_list(expanded)[1]
    )
    assert sympy.expand(found.to_sympy()) == expanded


def test_a_function_a_quotient_and_a_list():
    constant, factors = found = polyenum.factor(lambda a, b: (a * a - b * b) / (6 * a * b + 2) ** 2, [x, y])
    assert (constant, [exponent for _, exponent in factors]) == (Fraction(1, 4), [1, 1, -2])
    assert found.to_sympy() == (x - y) * (x + y) / (4 * (3 * x * y + 1) ** 2)
    assert pickle.loads(pickle.dumps(found)) == found
    assert str(polyenum.factor("2*x + 2").to_sympy()) == "2*(x + 1)"
    assert [len(own.factors) for own in polyenum.factor("[x^6 - 1, 0, 7]")] == [4, 0, 0]
    assert [own.constant for own in polyenum.factor(lambda a: (2 * a, 3 * a), 1, outputs=2)] == [2, 3]


def test_solve_and_inverse():
    matrix, right = (sympy.Matrix([[x, 1, 0], [y, x + z, 2], [0, 0, 1 / (w + 1)]]), [1, y, z])
    assert (
        (polyenum.solve(matrix, right) - matrix.LUsolve(sympy.Matrix(right)))
        .applyfunc(sympy.cancel)
        .is_zero_matrix
    )
    assert (polyenum.inverse(matrix) * matrix).applyfunc(sympy.cancel) == sympy.eye(3)
    assert polyenum.solve([[1, 2], [3, 4]], [5, 6]) == [-4, Fraction(9, 2)]
    assert polyenum.inverse([[1, 2], [3, 4]]) == [[-2, 1], [Fraction(3, 2), Fraction(-1, 2)]]
    assert polyenum.solve([["a", 0], [1, 1]], ["a*b", 0]) == polyenum.interpolate("[b + 0*a, -b]")
    with pytest.raises(ValueError, match="singular"):
        polyenum.inverse([[x, y], [2 * x, 2 * y]])
    with pytest.raises(ValueError, match="right sides"):
        polyenum.solve([[1, 2], [3, 4]], [1])
