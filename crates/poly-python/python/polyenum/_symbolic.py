"""SymPy's expressions as the text of an expression file."""

from collections.abc import Callable, Sequence
from typing import Any

from ._entries import doubt_modulus, rows_of
from ._values import exact, is_number, libraries_of, number_text


def is_sympy(value: Any) -> bool:
    """Without importing SymPy."""
    return "sympy" in libraries_of(value)


def is_scalar(value: Any) -> bool:
    """Whether it is a SymPy expression for one value, unlike a matrix, an equation, a set or a function."""
    if not is_sympy(value):
        return False
    import sympy

    return isinstance(value, sympy.Expr) and not value.is_Matrix and not isinstance(value, sympy.Lambda)


def plain_name(variable: Any) -> Any:
    """The name of a symbol that has nothing but its name. Any other variable stays as it is."""
    if isinstance(variable, str):
        return variable
    import sympy

    return variable.name if variable.is_Symbol and variable == sympy.Symbol(variable.name) else variable


def matrix_text(rows: Sequence[Sequence[Any]], write: Callable[[Any], str]) -> str:
    """Each object is written once, since in a large matrix most entries are the same zero."""
    objects = {id(entry): entry for row in rows for entry in row}
    texts = {key: write(entry) for key, entry in objects.items()}
    return "[" + ", ".join("[" + ",".join([texts[id(entry)] for entry in row]) + "]" for row in rows) + "]"


class Writer:
    """Gives each subexpression a definition of its own, so that shared ones are written once and none nests deeply.

    The variables are called v0, v1 and so on, whatever their own names. Anything that is no sum, product, whole power or
    determinant, such as `sin(x)` or `I`, counts as a variable.
    """

    def __init__(self) -> None:
        self.symbols: dict[str, Any] = {}
        self._definitions: list[str] = []
        self._names: dict[Any, str] = {}

    def text(self, result: str) -> str:
        """The file whose result is this text, which may use what has been written."""
        return "\n".join([*self._definitions, result])

    def matrix(self, function: str, rows: Sequence[Sequence[Any]]) -> str:
        """The text of `det` or `pf` of these rows."""
        return f"{function}({matrix_text(rows, self.write)})"

    def write(self, value: Any) -> str:
        """A name or a number that stands for the value."""
        if is_sympy(value) and hasattr(value, "as_expr") and not is_scalar(value):
            # A `Poly`, or a member of a ring or field of polynomials.
            doubt_modulus(value)
            value = value.as_expr()
        if is_number(value):
            return number_text(exact(value))
        if not is_scalar(value):
            raise TypeError(f"{value!r} is no number and no scalar SymPy expression")
        if value not in self._names:
            formula = self._formula(value)
            if formula is None:
                self._names[value] = name = f"v{len(self.symbols)}"
                self.symbols[name] = value
            else:
                self._names[value] = name = f"d{len(self._definitions)}"
                self._definitions.append(f"let {name} = {formula};")
        return self._names[value]

    def _formula(self, value: Any) -> str | None:
        import sympy

        if not value.is_commutative or value in (sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
            raise ValueError(f"{value} is no finite, commutative value")
        if value.is_Add or value.is_Mul:
            return (" + " if value.is_Add else "*").join(self.write(operand) for operand in value.args)
        if value.is_Pow and value.exp.is_Integer:
            return f"{self.write(value.base)}^({value.exp})"
        if isinstance(value, sympy.Determinant):
            return self.matrix("det", rows_of(value.arg))
        return None
