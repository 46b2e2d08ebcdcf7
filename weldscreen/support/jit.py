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


def in_blocks(work: Callable[[slice], None], rows: int, description: str) -> None:
    """Call `work` for slices that cover the rows, on NUMBA_NUM_THREADS threads.

    Plain threads compile faster than numba's `prange`, survive a fork, and let a bar advance.
    """
    threads = int(os.environ.get("NUMBA_NUM_THREADS") or numba.config.NUMBA_NUM_THREADS)
    size = min(max(64, -(-rows // (8 * threads))), 16384)
    blocks = [slice(start, start + size) for start in range(0, rows, size)]
    pool = ThreadPoolExecutor(threads)
    try:
        for _ in track(pool.map(work, blocks), description, len(blocks)):
            pass
    finally:
        pool.shutdown(cancel_futures=True)
