"""Compiled kernels, and running one over blocks of rows on all cores."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numba

from weldscreen.support.progress import track

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile on first use, cache on disk, and run without the interpreter's lock."""
    try:
        return cast(F, numba.njit(function, cache=True, nogil=True, error_model="numpy"))
    except RuntimeError:  # no folder for the cache can be written
        return cast(F, numba.njit(function, nogil=True, error_model="numpy"))


def thread_count() -> int:
    return int(os.environ.get("NUMBA_NUM_THREADS") or numba.config.NUMBA_NUM_THREADS)


def blocks(rows: int, workers: int) -> list[slice]:
    """Slices that cover the rows, several for each worker."""
    size = min(max(16, -(-rows // (8 * workers))), 16384)
    return [slice(start, start + size) for start in range(0, rows, size)]


def in_blocks(work: Callable[[slice], None], rows: int, description: str) -> None:
    """Call `work` for slices that cover the rows, on NUMBA_NUM_THREADS threads.

    Plain threads compile faster than numba's `prange`, survive a fork, and let a bar advance.
    """
    parts, pool = blocks(rows, thread_count()), ThreadPoolExecutor(thread_count())
    try:
        for _ in track(pool.map(work, parts), description, len(parts)):
            pass
    finally:
        pool.shutdown(cancel_futures=True)
