"""Doubts about the labels of vertices."""

import re
import unicodedata
from collections.abc import Hashable, Sequence
from decimal import Decimal

from ._doubts import doubt
from ._values import is_number

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?")


def doubt_labels(vertices: Sequence[Hashable]) -> None:
    """Warns of a missing label, and of two that may be spellings of one, such as "a" and "A", or 2 and "2.0"."""
    if set(map(type, vertices)) <= {int, tuple}:
        return
    by_spelling: dict[str | Decimal, Hashable] = {}
    for vertex in vertices:
        if not isinstance(vertex, str) and not is_number(vertex):
            continue
        if vertex != vertex:  # noqa: PLR0124 (true of NaN alone)
            doubt("a label is NaN, and is read as a vertex; leave out the edges that lack an end")
            return
        first = by_spelling.setdefault(_plain(str(vertex)), vertex)
        if first is not vertex:
            doubt(f"the labels {first!r} and {vertex!r} look alike, and are read as different vertices")
            return


def _plain(label: str) -> str | Decimal:
    """Without what the readers of files take for a slip: its encoding, case, outer blanks and last full stop."""
    text = unicodedata.normalize("NFKC", label).lower().strip().rstrip(".")
    return Decimal(text) if _NUMBER.fullmatch(text) else text
