"""The stopwatch of the Python peers; it follows the same rule as ours."""

import functools
import os
import resource
import signal
import sys
import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")


def least_time(work: Callable[[], Result]) -> tuple[float, Result]:
    """A run that passes POLYENUM_TIME_LIMIT seconds of CPU time ends the process with SIGPROF."""
    quick = "POLYENUM_QUICK" in os.environ
    limit = float(os.environ.get("POLYENUM_TIME_LIMIT", "0"))
    on_cpu = "POLYENUM_CPU_TIME" in os.environ
    clock = time.process_time if on_cpu else time.perf_counter
    budget = 1 if on_cpu else 6
    started, least, runs = clock(), float("inf"), 0
    while True:
        signal.setitimer(signal.ITIMER_PROF, limit)
        before = clock()
        result = work()
        now = clock()
        signal.setitimer(signal.ITIMER_PROF, 0)
        least, runs, spent = min(least, now - before), runs + 1, now - started
        if spent > 0.05 if quick else spent > budget or (runs >= 3 and spent > budget / 12):
            return least, result
        # Two results at once would double the peak memory.
        del result


def least_time_in_batches(work: Callable[[], Result]) -> tuple[float, Result]:
    """The same for work that may be short. While the time limit is set, CPU time advances in ticks of milliseconds."""
    seconds, result = least_time(work)
    repeats = 1
    while seconds < 0.1:
        repeats *= 4
        seconds, _ = least_time(functools.partial(_repeat, work, repeats))
    return seconds / repeats, result


def _repeat(work: Callable[[], object], repeats: int) -> None:
    for _ in range(repeats):
        work()


def peak_megabytes() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / (1 << 20)
