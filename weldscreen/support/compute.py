"""Spreading jobs over blocks of rows: on threads, or on a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from typing import Any

import numpy as np

from weldscreen.support.arrays import Array
from weldscreen.support.jit import blocks, thread_count
from weldscreen.support.progress import track

# A function, its arrays with a row for each location, and its further arguments.
Task = tuple[Callable[..., tuple[Array, ...]], Sequence[Array], Sequence[Any]]
TASKS_AT_ONCE = 64

_client: ContextVar[Any] = ContextVar("client", default=None)


@contextmanager
def on_cluster(client: Any) -> Iterator[None]:
    token = _client.set(client)
    try:
        yield
    finally:
        _client.reset(token)


def _call(function: Callable[..., tuple[Array, ...]], *arguments: Any) -> tuple[Array, ...]:
    """Kernels are compiled for writable, contiguous floats, which a worker's arrays may not be."""
    ready = [
        np.require(a, float, ["C", "W"]) if isinstance(a, np.ndarray) else a for a in arguments
    ]
    return function(*ready)


def map_blocks(tasks: Sequence[Task], description: str) -> Iterator[list[Array]]:
    """Each task's arrays, joined from those of its blocks. A row's result never depends on its
    block.
    """
    client = _client.get()
    workers = max(sum(client.nthreads().values()), 1) if client else thread_count()
    pool = None if client else ThreadPoolExecutor(workers)

    def submit(task: Task) -> list[Any]:
        function, rows, shared = task
        parts = blocks(len(rows[0]), -(-workers // min(len(tasks), TASKS_AT_ONCE)))
        if pool:
            return [pool.submit(_call, function, *(a[p] for a in rows), *shared) for p in parts]
        # The scheduler keeps each task's arguments, so it can run it again if its worker dies.
        held = [
            client.submit(np.asarray, a, pure=False) if isinstance(a, np.ndarray) else a
            for a in shared
        ]
        return [
            client.submit(_call, function, *(a[p] for a in rows), *held, pure=False) for p in parts
        ]

    try:
        waiting = iter(tasks)
        running = [submit(task) for task in islice(waiting, TASKS_AT_ONCE)]
        for _ in track(tasks, description, len(tasks)):
            futures = running.pop(0)
            running += map(submit, islice(waiting, 1))
            results = client.gather(futures) if client else [future.result() for future in futures]
            yield [np.concatenate(arrays) for arrays in zip(*results)]
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
