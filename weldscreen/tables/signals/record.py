"""What every format of a load file offers."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from weldscreen.errors import InputError, suggest
from weldscreen.support.arrays import Array

UNIT = re.compile(r"[\s_]*[\[(]([^\[(]*)[\])]$")
LOAD_UNIT = r"(?:da|[kM])?N(?:mm?)?|lbf|[kM]Pa"
UNIT_IN_A_NAME = re.compile(rf"(?:[_/, \[] *)({LOAD_UNIT}|ms|(?<=_)g)(?:\].*)?$")  # as in F_kN
OF_TIME = re.compile(r"time|zeit", re.IGNORECASE)
TIME = re.compile(
    r"(.*\.)?(time|zeit|temps|tiempo|x_value|t_s|time_m?s|timestamp|seconds)([ ._]?\d+)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Dialect:
    """What a job says of how a file is to be read."""

    sheet: str | None = None
    decimal: str | None = None  # "point" or "comma"
    lines: tuple[int, int] | None = None  # the first and the last that hold its samples
    joined: bool = False  # what may be several records is one
    where: tuple[tuple[str, str], ...] = ()  # only the rows with these values in these columns


@dataclass(frozen=True)
class Samples:
    values: list[Array]  # by column that was asked for
    line_of: Callable[[int], int] | None = None  # by row, in a text
    time: Array | None = None  # s
    duration: float | None = None  # s, where time stamps tell only that
    skipped: list[str] = field(default_factory=list)  # rows with numbers that are no samples
    encoding: str = ""  # if it was guessed
    footer: str = ""  # one that may state a multiplier
    labelled: list[str] = field(default_factory=list)  # rows that only a label keeps from counting


@dataclass(frozen=True)
class Record:
    """`fetch` takes columns, and those among them that count cycles or may have empty cells."""

    path: Path
    titles: list[str]  # as written, or empty
    units: list[str]
    numeric: list[int]  # the columns that hold numbers
    fetch: Callable[[Sequence[int], Sequence[int], Sequence[int]], Samples]
    factors: dict[int, str] = field(default_factory=dict)  # that rows of the header state

    @property
    def names(self) -> list[str]:
        return [UNIT.sub("", title).strip() for title in self.titles]

    def find(self, name: str) -> list[int]:
        return columns_named(self.titles, name)

    def column(self, name: str) -> int:
        """By its title, its name, or its number from 1."""
        found = self.find(name)
        if len(found) > 1:
            cause = f"two columns are named '{name}'"
            cure = f"Rename one, or name it by its number: {found[0] + 1} or {found[1] + 1}."
            raise InputError(self.path, cause, cure)
        if found:
            return found[0]
        if name.strip().isdecimal():
            if 0 < int(name) <= len(self.titles):
                return int(name) - 1
            cure = f"It has {len(self.titles)} columns."
            raise InputError(self.path, f"it has no column {name}", cure)
        cure = "Add a header row, or name the columns by their numbers: channels = { 1 = 1 }."
        cure = (
            suggest(name.casefold(), (own.casefold() for own in self.names if own))
            if any(self.titles)
            else cure
        )
        raise InputError(self.path, f"no header names {name.casefold()}", cure)

    def error(self, found: Samples, row: int, column: int, cause: str, cure: str) -> InputError:
        at = f"line {found.line_of(row)}" if found.line_of else f"sample {row + 1}"
        return InputError(self.path, cause, cure, f"{at}, column {self.label(column)}")

    def label(self, column: int) -> str:
        return self.names[column].casefold() or str(column + 1)


def columns_named(titles: Sequence[str], name: str) -> list[int]:
    """In any letter case; by the whole title, or else without its unit."""
    wanted = name.strip().casefold()
    for forms in (titles, [UNIT.sub("", title) for title in titles]):
        if found := [k for k, form in enumerate(forms) if form.strip().casefold() == wanted]:
            return found
    return []


def is_a_time(name: str, unit: str) -> bool:
    """By one of the usual names, or by any with that word and with seconds for its unit."""
    return bool(TIME.fullmatch(name) or (OF_TIME.search(name) and unit in ("s", "ms")))


def unit_in(title: str) -> str:
    return match[1].strip() if (match := UNIT.search(title) or UNIT_IN_A_NAME.search(title)) else ""
