"""A function of the caller as a black box."""

import functools
import os
from collections.abc import Sequence
from concurrent.futures import Executor
from typing import Any

from ._field import reply
from ._symbolic import is_scalar
from ._values import natural


class Function:
    """It checks the arguments that describe the function."""

    def __init__(
        self,
        function: Any,
        variables: int | Sequence[Any] | None,
        outputs: int | None,
        executor: Executor | None,
        jobs: int | None,
    ) -> None:
        if not callable(function):
            raise TypeError(f"a {type(function).__name__} is no string, SymPy expression or function")
        if variables is None:
            raise TypeError("a function needs variables: their number, or their names")
        if not isinstance(variables, Sequence):
            variables = [f"x{index + 1}" for index in range(natural("variables", variables, 0, 1_000_001))]
        if not all(isinstance(variable, str) or is_scalar(variable) for variable in variables):
            raise TypeError("variables must be a number, or names or SymPy symbols")
        if len(set(variables)) < len(variables):
            raise ValueError("the variables must be distinct")
        if executor is not None and not hasattr(executor, "map"):
            raise TypeError(f"{executor!r} is no executor")
        width = 1 if outputs is None else natural("outputs", outputs, 1, 1_000_001)
        parallel = natural("jobs", jobs or (os.cpu_count() or 1 if executor else 1), 1, 1 << 20)
        self._reply = functools.partial(reply, function, outputs)
        self._executor = executor
        self.variables = variables
        #: The numbers of variables, of outputs and of calls that can be made at once.
        self.shape = (len(variables), width, parallel)

    def replies(self, modulus: int, points: list[list[int]]) -> list[list[int] | None]:
        call = functools.partial(self._reply, modulus)
        return (
            [call(point) for point in points]
            if self._executor is None
            else list(self._executor.map(call, points))
        )
