"""Whether a table's rows are one record, by the columns that tell: its time, and any station."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from weldscreen.errors import InputError, some
from weldscreen.support.arrays import Array
from weldscreen.tables.marks import NUMBER, POINT, as_numbers
from weldscreen.tables.signals.clock import (
    Stamps,
    at_the_same_times,
    clock_named_for,
    clock_of,
    in_seconds,
)
from weldscreen.tables.signals.head import Kind, Shape
from weldscreen.tables.signals.record import Dialect, Record, is_a_time
from weldscreen.tables.signals.rows import ONE_RECORD

STATION = re.compile(
    r"(station|sensor|channel|probe|ga(u)?ge|node|signal|point|units?)([ _]?(id|no|name))?",
    re.IGNORECASE,
)
MOSTLY = 0.7  # of the steps of an unnamed first column, which must be its usual one to be a time
EVEN = 0.01  # share by which those may differ
MOST_INTERLEAVED = 16  # rows with one time; more are a clock that is printed too coarsely


class Witnesses:
    """`numbers` and `words` are the further columns to read. A spectrum has none."""

    def __init__(
        self, record: Record, shape: Shape, dialect: Dialect, used: Sequence[int], counts: bool
    ) -> None:
        self._record, self._dialect = record, dialect
        free = [] if counts else [k for k in range(len(shape.kinds)) if k not in used]
        names = record.names
        clocks = [k for k in shape.numeric if is_a_time(names[k], record.units[k]) and not counts]
        own = {k: clock_named_for(names[k], names) for k in used if not counts}
        own |= {k: clock_of(k, clocks, len(shape.kinds)) for k in own if clocks and own[k] is None}
        self._named = sorted({k for k in own.values() if k is not None})
        first = [
            k
            for k in free[:1]
            if k == 0 and names[k].casefold() in ("", "t") and k in shape.numeric
        ]
        self.numbers = self._named or first
        self._wanted = {record.column(name): value for name, value in dialect.where}
        stations = [k for k in free if STATION.fullmatch(names[k]) and not dialect.joined]
        self._stamps = [k for k in free if shape.kinds[k] is Kind.STAMP][:1]
        self.words = list(dict.fromkeys([*self._wanted, *stations, *self._stamps]))
        self._seen = {k: set[str]() for k in stations if k not in self._wanted}
        self._clock = Stamps()

    def chosen(self, words: list[Array], lines: Array | range) -> Array:
        """Which of some rows the job asks for."""
        cells, keep = dict(zip(self.words, words)), np.ones(len(lines), bool)
        for k, value in self._wanted.items():
            if value and (blank := cells[k] == "").any():
                place = f"line {lines[int(blank.argmax())]}, column {self._record.label(k)}"
                cause = "the cell is empty, so its row may belong to the one above"
                raise InputError(self._record.path, cause, "Label every row.", place)
            keep &= _equal(cells[k], value)
        for k, seen in self._seen.items():
            seen.update(np.unique(cells[k][keep]).tolist())
            if len(seen) > 1:
                name = self._record.names[k]
                cause = (
                    f"its rows may be one record, or one for each {name}: {some(sorted(seen), 4)}"
                )
                choice = f'where = {{ "{name}" = "{min(seen)}" }}'
                cure = f"Choose one with {choice}, or write joined = true."
                raise InputError(self._record.path, cause, cure, f"line {lines[0]} and after")
        for k in self._stamps if keep.any() else ():
            self._clock.add(cells[k][keep])
        return keep

    @property
    def duration(self) -> float | None:
        return self._clock.seconds if self._clock.seconds > 0 else None

    def time(self, values: dict[int, Array], line_of: Callable[[int], int]) -> Array | None:
        if (
            not self.numbers
            or not np.isfinite(time := values[self.numbers[0]]).all()
            or len(time) < 2
        ):
            return None
        for k in (k for k in self.numbers if not at_the_same_times(time, values[k])):
            cause = f"its channels have two clocks, in columns {self.numbers[0] + 1} and {k + 1}"
            cure = "Resample them to one clock, at the higher rate."
            raise InputError(self._record.path, cause, cure)
        steps = np.diff(time)
        usual = np.median(steps[steps > 0]) if (steps > 0).any() else 0.0
        if (not self._named and np.isclose(steps, usual, EVEN, 0).mean() < MOSTLY) or not usual:
            return None
        if doubt := _several(time, steps):
            if not self._dialect.joined:
                raise InputError(self._record.path, doubt[1], doubt[2], f"line {line_of(doubt[0])}")
            time = np.r_[0, np.cumsum(np.where(steps < 0, usual, steps))] + time[0]
        return in_seconds(time, self._record.units[self.numbers[0]])


def _equal(cells: Array, value: str) -> Array:
    """In any letter case; and 1.0 is 1."""
    same: Array = np.strings.lower(cells) == value.lower()
    if NUMBER.fullmatch(value):
        same |= as_numbers(cells, POINT) == as_numbers(np.array([value]), POINT)
    return same


def _several(time: Array, steps: Array) -> tuple[int, str, str] | None:
    """The row from which there seem to be several records, why, and the cure."""
    if (steps < 0).any():
        row = int(np.argmax(steps < 0)) + 1
        cause = f"the time goes back to {time[row]:g}, so it may be one record or several"
        return row, cause, ONE_RECORD
    runs = np.diff(np.flatnonzero(np.r_[True, steps > 0, True])) if not steps.all() else np.ones(1)
    if 1 < runs[0] <= MOST_INTERLEAVED and (runs == runs[0]).all():
        cause = f"each time has {runs[0]} rows, so it may be one record or {runs[0]} in turns"
        return (
            1,
            cause,
            'If it is one, write joined = true; else choose with where = { COLUMN = "VALUE" }.',
        )
    return None
