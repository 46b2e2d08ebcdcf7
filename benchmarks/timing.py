"""Timing, and a row of docs/performance.md."""

import os
import time
from collections.abc import Callable
from typing import Any
from unittest.mock import patch

Work = Callable[[], Any]


def on_threads(threads: int, work: Work) -> Work:
    def limited() -> Any:
        with patch.dict(os.environ, NUMBA_NUM_THREADS=str(threads)):
            return work()

    return limited


def race(repeats: int, *works: Work) -> tuple[list[float], list[Any]]:
    """The least seconds of each work on one thread, and the results.

    They take turns, so that a slow spell of the machine meets them all.
    """
    least, results = [float("inf")] * len(works), [None] * len(works)
    for _ in range(repeats):
        for k, work in enumerate(works):
            start, results[k] = time.perf_counter(), on_threads(1, work)()
            least[k] = min(least[k], time.perf_counter() - start)
    return least, results


def report(what: str, ours: float, beside: float, note: str = "") -> None:
    print(f"| {what} | {ours:.3g} s | {beside:.3g} s | {beside / ours:.3g} | {note}", flush=True)
