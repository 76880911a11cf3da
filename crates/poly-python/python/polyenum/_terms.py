"""The terms of a polynomial, in forms that can be pickled."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from . import _native
from ._doubts import doubt
from ._values import Number, Settings, native_settings

#: A coefficient, and the exponent of each variable.
Term = tuple[Number, tuple[int, ...]]


@dataclass(frozen=True)
class ListedTerms:
    """Terms that have been unpickled."""

    terms: list[Term]
    lazy_text = None

    def count(self) -> int:
        return len(self.terms)

    def __iter__(self) -> Iterator[Term]:
        return iter(self.terms)

    def factored(self, term: Callable[[Number, tuple[int, ...]], Any]) -> None:
        """A list has no diagram."""


class NativeTerms:
    """Terms that a run has found. They are pickled as a list, or if they are lazy as the text that they came from."""

    def __init__(self, native: _native.Terms, text: str | None, settings: Settings) -> None:
        self._native = native
        self._settings = settings
        #: The expression, if its terms are found only as they are asked for.
        self.lazy_text = text if native.is_lazy() else None

    def count(self) -> int:
        return self._native.count()

    def __iter__(self) -> Iterator[Term]:
        for batch in iter(self._native.stream().next_terms, None):
            yield from batch

    def factored(self, term: Callable[[Number, tuple[int, ...]], Any]) -> Any | None:
        """The sums and products of the diagram, if there is one, on what `term` makes of each term."""
        return self._native.factored(term)

    def __reduce__(self) -> tuple[Any, ...]:
        if self.lazy_text is None:
            return ListedTerms, (list(self),)
        return _of_lazy_text, (self.lazy_text, self._settings)

    def __deepcopy__(self, memo: dict[int, Any]) -> "NativeTerms":
        """They never change, so a copy can share them."""
        return self


def of_text(text: str, settings: Settings, explain: bool) -> tuple[list[str], list[NativeTerms]]:
    """The names of an expression's variables, and its terms, or those of its two sides."""
    names, sides, notes = _native.of_text(text, explain, native_settings(settings))
    for note in notes:
        doubt(note)
    return names, [NativeTerms(side, text, settings) for side in sides]


def _of_lazy_text(text: str, settings: Settings) -> NativeTerms:
    _, (terms,), _ = _native.of_text(text, False, native_settings(settings))
    return NativeTerms(terms, text, settings)
