"""Graphs from files, which the command's readers read."""

import os
import re

from . import _native
from ._doubts import doubt
from ._edges import Edges
from ._reading import Reading

#: How the readers name an option, and how Python does. The first pattern that fits a quoted phrase is used.
_PHRASES = {
    r"(\w+) = true": r"\1=True",
    r"(\w+) = false": r"\1=False",
    r"(?:format = )?EdgeList": 'input_format="edge-list"',
    r"(?:format = )?AdjacencyList": 'input_format="adjacency-list"',
    r"format = (Matrix|Graph6)": r'input_format="\1"',
    r"(separator|zeros) = (\w+)": r'\1="\2"',
    r"ReadOptions::format": "input_format",
    r"ReadOptions::(\w+)": r"\1",
    r"Problem::UndirectedCycleCovers": "undirected=True",
}


def of_file(file: "str | os.PathLike[str]", reading: Reading) -> Edges:
    """Each of the reader's notes becomes a warning."""
    # A number could count from 0, as pandas names columns, or from 1, as the command does.
    if not all(isinstance(column, str) for column in reading.ends or ()):
        raise TypeError(f'the columns of a file go by strings, where "1" is the first, not {reading.ends!r}')
    path = os.fsdecode(file)
    try:
        native, description, notes = _native.read_file(path, reading)
    except (OSError, ValueError) as error:
        kind = type(error) if isinstance(error, OSError) else ValueError
        raise kind(f"{path}: {_in_python_words(str(error))}") from None
    for note in notes:
        doubt(f"{path}: {_in_python_words(note)}")
    labels, ends, arity = native.labels(), native.ends(), reading.arity
    keys = [tuple(labels[end] for end in ends[first : first + arity]) for first in range(0, len(ends), arity)]
    indices = list(range(len(keys)))
    return Edges(list(labels), keys, ends, list, indices=indices, native=native, description=description)


def _in_python_words(message: str) -> str:
    return re.sub(r"`([^`]*)`", _option, message)


def _option(quoted: re.Match[str]) -> str:
    for pattern, words in _PHRASES.items():
        if phrase := re.fullmatch(pattern, quoted[1]):
            # The name of a choice is in lower case.
            return re.sub(r'"\w+"', lambda choice: choice[0].lower(), phrase.expand(words))
    return quoted[0]
