"""Timing, and a row of docs/performance.md."""

import os
import time
from collections.abc import Callable
from typing import Any


def best(work: Callable[[], Any], repeats: int = 3, threads: int = 1) -> tuple[float, Any]:
    """The least seconds that the work takes, and its result."""
    before, times = os.environ.copy(), []
    os.environ["NUMBA_NUM_THREADS"] = str(threads)
    for _ in range(repeats):
        start, result = time.perf_counter(), work()
        times.append(time.perf_counter() - start)
    os.environ.clear()
    os.environ.update(before)
    return min(times), result


def report(what: str, ours: float, beside: float, note: str = "") -> None:
    print(f"| {what} | {ours:.3g} s | {beside:.3g} s | {beside / ours:.3g} | {note}", flush=True)
