"""Calls of the functions of an expression, whose last argument may be a variable."""

from collections.abc import Sequence
from typing import Any

from ._interpolation import interpolate, of_written
from ._symbolic import Writer, is_scalar, is_sympy
from ._values import Settings, exact, is_number, number_text, require_known


class Call:
    """Writes arguments that are numbers, and either strings or SymPy's expressions. The result is of the same kind."""

    def __init__(self, values: Sequence[Any], *variables: Any) -> None:
        for variable in variables:
            if not isinstance(variable, str) and not is_scalar(variable):
                raise TypeError(f"the variable must be a name or a SymPy symbol, not {variable!r}")
        one_of_each_type = {type(value): value for value in [*values, *variables]}.values()
        self._writer = Writer() if any(map(is_sympy, one_of_each_type)) else None
        self._variables = variables

    def write(self, value: Any) -> str:
        """The text of one polynomial."""
        if self._writer is not None:
            if isinstance(value, str):
                raise TypeError(f"the string {value!r} cannot stand beside SymPy's expressions or symbols")
            return self._writer.write(value)
        if not isinstance(value, str) and not is_number(value):
            raise TypeError(f"{value!r} is no number, string or SymPy expression")
        return f"({value})" if isinstance(value, str) else number_text(exact(value))

    def name(self, name: str) -> str:
        """The text of a variable that the caller has not named."""
        return name if self._writer is None else self._written_variable(self._writer, name)

    def result(self, function: str, arguments: Sequence[str], explain: bool, settings: Settings) -> Any:
        """The function of these texts and the variables. Several results give a list."""
        writer = self._writer
        variables = [
            own if writer is None else self._written_variable(writer, own) for own in self._variables
        ]
        return self.expanded(f"{function}({', '.join([*arguments, *variables])})", explain, settings)

    def expanded(self, text: str, explain: bool, settings: Settings) -> Any:
        """The result of a text that uses what has been written."""
        require_known(settings, Settings.__optional_keys__)
        writer = self._writer
        if writer is None:
            return interpolate(text, explain=explain, **settings)
        found = of_written(writer, text, settings, explain)
        return [result.to_sympy() for result in found] if isinstance(found, list) else found.to_sympy()

    def _written_variable(self, writer: Writer, symbol: Any) -> str:
        """A name stands for the symbol of that name in the arguments, whatever its assumptions."""
        import sympy

        if isinstance(symbol, str):
            symbols = {free for other in writer.symbols.values() for free in other.free_symbols}
            named = [free for free in symbols if str(free) == symbol]
            if len(named) > 1:
                raise ValueError(f"several symbols are called {symbol}; pass the one that is meant")
            symbol = named[0] if named else sympy.Symbol(symbol)
        name = writer.write(symbol)
        if name not in writer.symbols:
            raise ValueError(f"{symbol} is no variable")
        for other in writer.symbols.values():
            # The writer would take it for a variable of its own.
            if other != symbol and other.has(symbol):
                raise ValueError(f"{other} is no polynomial in {symbol}")
        return name
