"""Progress of long work. Silent unless the caller installs a display."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")
Display = Callable[[Iterable[Any], str, int], Iterable[Any]]

_display: ContextVar[Display | None] = ContextVar("display", default=None)

# Said once, from whichever thread first compiles a kernel.
before_compiling: list[Callable[[], None]] = []


@contextmanager
def displayed_by(display: Display) -> Iterator[None]:
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)


def track(items: Iterable[T], description: str, total: int) -> Iterable[T]:
    """The items, with a bar that advances as they are taken."""
    display = _display.get()
    return display(items, description, total) if display else items


@contextmanager
def busy(description: str) -> Iterator[None]:
    """Show that one undivided piece of work is under way."""
    for _ in track([None], description, 1):
        yield
