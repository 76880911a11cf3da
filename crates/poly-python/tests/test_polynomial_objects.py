"""A polynomial or a quotient is a value: it can be pickled, copied, compared and hashed."""

import copy
import math
import pickle

import pytest
import sympy
from polyenum import det, interpolate

x, y = sympy.symbols("x y")


def generic(order, letter="x"):
    return [[f"{letter}{row}_{column}" for column in range(order)] for row in range(order)]


@pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
@pytest.mark.parametrize(
    "value",
    [
        interpolate("(x + y)^2"),
        interpolate("x - x"),
        interpolate("1/x + y/3"),
        interpolate("1/(x + 1)"),
        interpolate((sympy.sin(x) + sympy.Dummy("d")) ** 2),
        interpolate(lambda a, b: a / (b + 2), [x, y], modulus=1_000_003),
        det(generic(3)),
    ],
)
def test_a_clone_is_the_same_value(clone, value):
    twin = clone(clone(value))
    assert (twin, hash(twin), len(twin)) == (value, hash(value), len(value))
    assert twin.to_sympy() == value.to_sympy()
    assert twin.to_sympy(nested=True) == value.to_sympy(factored=True)


def test_equal_values_are_equal_however_they_were_written():
    def modular(function, names):
        return interpolate(function, names, modulus=1_000_003)

    groups = [
        [interpolate("(x + 2*y)^2"), interpolate("(2*y + x)^2 + z - z"), interpolate((x + 2 * y) ** 2)],
        [interpolate("(x + 3*y)^2")],
        [interpolate("(2*x + y)^2")],
        [interpolate((sympy.Symbol("x", positive=True) + 2 * y) ** 2)],
        [modular(lambda a, b: (a + 2 * b) ** 2, "xy")],
        [interpolate("1/(x + 2*y)"), interpolate("2/(4*y + 2*x)")],
        [interpolate("2/(x + 2*y)")],
        [interpolate("1/(x + 1)"), interpolate("2/(2*x + 2)")],
        [modular(lambda a, b: 1 / (a + 2 * b), "xy"), modular(lambda b, a: 1 / (a + 2 * b), "yx")],
        [det(generic(3)), det(list(zip(*generic(3))))],
    ]
    for group in groups:
        assert len(set(group)) == 1
        for other in groups:
            assert (group[0] == other[-1]) == (group is other)


def test_a_huge_determinant_is_not_listed():
    huge = det(generic(13))
    twin = pickle.loads(pickle.dumps(huge))
    assert twin.terms == math.factorial(13)
    assert len({huge, twin, copy.deepcopy(huge), det(generic(13, "y"))}) == 2
    with pytest.raises(MemoryError, match="too large to compare"):
        assert huge == det(list(zip(*generic(13))))
