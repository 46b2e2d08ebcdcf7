"""The exception that bad input raises, and helpers for its wording."""

from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice
from os import PathLike


class InputError(ValueError):
    """Input that weldscreen refuses: the file, the place in it, the cause and the cure."""

    def __init__(self, file: str | PathLike[str], cause: str, cure: str, place: str = "") -> None:
        super().__init__(file, cause, cure, place)
        self.file, self.cause, self.cure, self.place = str(file), cause, cure, place

    def __str__(self) -> str:
        where = f"{self.file}, {self.place}" if self.place else self.file
        return f"{where}: {self.cause}. {self.cure}"


class MissingShellData(InputError):
    """The results lack the shells' thickness or axes, which a job's [shells] can give."""


def some(items: Iterable[object], most: int = 8) -> str:
    """The first few items, for a message."""
    shown = [str(item) for item in islice(items, most + 1)]
    return ", ".join(shown[:most]) + (", ..." if len(shown) > most else "") if shown else "none"


def suggest(name: str, known: Iterable[str]) -> str:
    """A cure for an unknown name: the nearest known one, or else the choice."""
    by_case = {option.casefold(): option for option in known}
    if nearest := get_close_matches(name.casefold(), by_case, n=1):
        return f"Did you mean '{by_case[nearest[0]]}'?"
    return f"Choose from: {some(by_case.values(), 20)}."
