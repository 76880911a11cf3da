"""Graphs from files, which the command's readers read."""

import os

from . import _native
from ._doubts import doubt
from ._edges import Edges, runs
from ._reading import Reading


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
        raise kind(f"{path}: {error}") from None
    for note in notes:
        doubt(f"{path}: {note}")
    labels, ends, sizes = native.labels(), native.ends(), native.sizes()
    each_ends = runs(ends, sizes or [reading.arity] * (len(ends) // reading.arity))
    keys = [tuple(labels[end] for end in own) for own in each_ends]
    indices = list(range(len(keys)))
    edges = Edges(list(labels), keys, ends, list, indices=indices, native=native, description=description)
    edges.is_directed, edges.sizes = native.has_arcs(), sizes
    return edges
