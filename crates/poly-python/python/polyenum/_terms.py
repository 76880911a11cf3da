"""The terms of a polynomial, in forms that can be pickled."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from . import _native
from ._doubts import doubt
from ._values import Number, Settings, native_settings

#: A coefficient, and the exponent of each variable.
Term = tuple[Number, tuple[int, ...]]


class Source(NamedTuple):
    """An expression, with the index of a shard and the number of shards if only those terms are meant."""

    text: str
    shard: tuple[int, int] | None = None


@dataclass(frozen=True)
class ListedTerms:
    """Terms that have been unpickled."""

    terms: list[Term]
    lazy_source = None

    def count(self) -> int:
        return len(self.terms)

    def __iter__(self) -> Iterator[Term]:
        return iter(self.terms)

    def factored(self, term: Callable[[Number, tuple[int, ...]], Any]) -> None:
        """A list has no diagram."""


class NativeTerms:
    """Terms that a run has found. They are pickled as a list, or if they are lazy as the text that they came from."""

    def __init__(self, native: _native.Terms, source: Source | None, settings: Settings) -> None:
        self._native = native
        self._settings = settings
        #: The expression, if its terms are found only as they are asked for.
        self.lazy_source = source if native.is_lazy() else None

    def count(self) -> int:
        return self._native.count()

    def __iter__(self) -> Iterator[Term]:
        for batch in iter(self._native.stream().next_terms, None):
            yield from batch

    def factored(self, term: Callable[[Number, tuple[int, ...]], Any]) -> Any | None:
        """The sums and products of the diagram, if there is one, on what `term` makes of each term."""
        return self._native.factored(term)

    def __reduce__(self) -> tuple[Any, ...]:
        if self.lazy_source is None:
            return ListedTerms, (list(self),)
        return _of_lazy_text, (self.lazy_source.text, self._settings, self.lazy_source.shard)

    def __deepcopy__(self, memo: dict[int, Any]) -> "NativeTerms":
        """They never change, so a copy can share them."""
        return self


def of_text(
    source: Source, settings: Settings, explain: bool
) -> tuple[list[str], list[list[NativeTerms]], bool]:
    """The names of a text's variables, the terms or the two sides of each result, and whether those are a list."""
    names, results, is_list, notes = _native.of_text(
        source.text, source.shard, explain, native_settings(settings)
    )
    for note in notes:
        doubt(note)
    own_source = None if is_list else source
    return names, [[NativeTerms(side, own_source, settings) for side in sides] for sides in results], is_list


def _of_lazy_text(text: str, settings: Settings, shard: tuple[int, int] | None = None) -> NativeTerms:
    _, ((terms,),), _, _ = _native.of_text(text, shard, False, native_settings(settings))
    return NativeTerms(terms, Source(text, shard), settings)
