"""Graphs from files, which the command's readers read."""

import os
import warnings

from . import _native
from ._edges import Edges, with_indices_if_repeated


def of_file(problem: str, path: "str | os.PathLike[str]", arity: int, weight: str | None) -> Edges:
    try:
        native, notes = _native.Graph.read(problem, path, weight)
    except OSError as error:
        raise type(error)(f"{os.fspath(path)}: {error}") from None
    for note in notes:
        warnings.warn(f"{os.fspath(path)}: {note}", stacklevel=5)
    labels, ends = native.labels(), native.ends()
    keys = [tuple(labels[end] for end in ends[first : first + arity]) for first in range(0, len(ends), arity)]
    return Edges(list(labels), with_indices_if_repeated(keys, range(len(keys))), ends, list, native)
