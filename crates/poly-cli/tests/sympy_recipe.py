"""Holds examples/to_sympy.py to SymPy's own expansions. It needs `polyenum` on the PATH."""

import runpy
import subprocess
import unittest
from pathlib import Path

from sympy import Expr, Integer, Rational, expand, symbols

read_polynomial = runpy.run_path(str(Path(__file__).parent.parent / "examples/to_sympy.py"))["read_polynomial"]


def interpolate(expression: str) -> Expr:
    command = ["polyenum", "interpolate", "-", "--output", "jsonl", "--seed", "1"]
    run = subprocess.run(command, input=expression, stdout=subprocess.PIPE, encoding="utf-8", check=True)
    return read_polynomial(run.stdout.splitlines())


class Recipe(unittest.TestCase):
    def test_names_that_mean_something_to_sympy_or_python_are_symbols(self) -> None:
        names = ["I", "E", "pi", "S", "N", "O", "Q", "lambda", "gamma", "oo", "None", "α"]
        expected = expand((sum(symbols(names)) - Rational(2, 3)) ** 2)
        self.assertEqual(interpolate(f"({' + '.join(names)} - 2/3)^2"), expected)

    def test_ten_thousand_terms(self) -> None:
        factors = [[f"{letter}{index}" for index in range(10)] for letter in "abcd"]
        found = interpolate("*".join(f"({' + '.join(names)})" for names in factors))
        a, b, c, d = (sum(symbols(names)) for names in factors)
        self.assertEqual(len(found.args), 10_000)
        self.assertEqual(found, expand(a * b * c * d))

    def test_a_coefficient_of_five_thousand_digits(self) -> None:
        self.assertEqual(interpolate("10^5000/3*x"), Integer(10) ** 5000 / 3 * symbols("x"))

    def test_constants(self) -> None:
        self.assertEqual(interpolate("x - x"), 0)
        self.assertEqual(interpolate("x - x - 1/2"), Rational(-1, 2))

    def test_quotients(self) -> None:
        x, y = symbols("x y")
        self.assertEqual(interpolate("1/x + 1/(x + 1)"), (2 * x + 1) / (x**2 + x))
        self.assertEqual(interpolate("(x^2 - y^2)/(x - y)"), x + y)
        self.assertEqual(interpolate("(x - x)/(y + 1)"), 0)
        self.assertEqual(interpolate("1/x + y"), 1 / x + y)

    def test_several_outputs_are_not_added_up(self) -> None:
        term = '{"coefficient":"2","powers":{"x":1}}'
        self.assertEqual(read_polynomial(['{"output":1}', term]), 2 * symbols("x"))
        with self.assertRaisesRegex(ValueError, "several outputs"):
            read_polynomial(['{"output":1}', term, '{"output":2}', term])


if __name__ == "__main__":
    unittest.main()
