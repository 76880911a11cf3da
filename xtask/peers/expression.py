"""Reads the benchmarks' expressions for the FLINT peers, and checks and prints their results."""

import random
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from flint import fmpq, fmpq_mat, fmpz_mpoly, fmpz_mpoly_ctx
from timing import peak_megabytes

Matrix = list[list[fmpz_mpoly]]

#: Evaluating a longer result would take longer than finding it, so only its number of terms is compared.
MOST_TERMS_TO_EVALUATE = 200_000


class Expression:
    """A benchmark case, which is evaluated as Python."""

    def __init__(self, text: str) -> None:
        python = " ".join(text.split()).replace("^", "**")
        definitions, _, value = python.replace("let ", "").rpartition(";")
        self.code = compile(f"{definitions}\nresult = {value}", "<case>", "exec")
        others = {"det", "solve", "let", *re.findall(r"let (\w+)", text)}
        self.names = [name for name in dict.fromkeys(re.findall(r"[A-Za-z]\w*", text)) if name not in others]
        self.ring = fmpz_mpoly_ctx.get(self.names, "lex")

    def evaluate(self, values: Sequence[Any], functions: Mapping[str, Callable[..., Any]]) -> Any:
        scope = {"__builtins__": {}, **functions, **dict(zip(self.names, values, strict=True))}
        exec(self.code, scope)  # noqa: S102 (the cases are this repository's own)
        return scope["result"]

    def matrix(self) -> Matrix:
        """The matrix of a `det`, or that of a `solve` with the right side as its last column."""
        rows = self.evaluate(self.ring.gens(), {"det": list, "solve": augmented})
        return [[self.ring.constant(0) + entry for entry in row] for row in rows]

    def report(self, seconds: float, results: Sequence[Sequence[fmpz_mpoly]]) -> None:
        """Prints seconds, all terms, and peak megabytes. A result is a polynomial, or a numerator and a denominator."""
        megabytes = peak_megabytes()
        terms = sum(len(side) for result in results for side in result)
        if terms <= MOST_TERMS_TO_EVALUATE:
            self.check(results)
        print(seconds, terms, megabytes)

    def check(self, results: Sequence[Sequence[fmpz_mpoly]]) -> None:
        point = [random.randrange(1 << 32) for _ in self.names]
        expected = self.evaluate(
            [fmpq(value) for value in point], {"det": lambda rows: fmpq_mat(rows).det(), "solve": solve_in_numbers}
        )
        found = [fmpq(*(side(*point) for side in result)) for result in results]
        if found != (expected if isinstance(expected, list) else [expected]):
            raise ArithmeticError("the result differs from the expression at a random point")


def augmented(rows: list[list[Any]], right: list[Any]) -> list[list[Any]]:
    return [[*row, last] for row, last in zip(rows, right, strict=True)]


def solve_in_numbers(rows: list[list[fmpq]], right: list[fmpq]) -> list[fmpq]:
    return list(fmpq_mat(rows).solve(fmpq_mat(len(right), 1, right)).entries())
