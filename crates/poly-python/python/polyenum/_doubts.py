"""Warnings about input that may not have been read as it was meant."""

import inspect
import warnings


def doubt(message: str) -> None:
    """Warns at the caller's own line, however deep in this package the doubt arose."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
