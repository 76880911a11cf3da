"""The stopwatch of the Python peers; it follows the same rule as ours."""

import os
import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")


def least_time(work: Callable[[], Result]) -> tuple[float, Result]:
    quick = "POLYENUM_QUICK" in os.environ
    started, least, runs = time.perf_counter(), float("inf"), 0
    while True:
        before = time.perf_counter()
        result = work()
        now = time.perf_counter()
        least, runs, spent = min(least, now - before), runs + 1, now - started
        if spent > 0.05 if quick else spent > 6 or (runs >= 3 and spent > 0.5):
            return least, result
