"""From a file's columns to factors on the steps. A worker of a cluster can do this alone."""

import re
from collections import OrderedDict
from dataclasses import dataclass, field
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np

from weldscreen.errors import InputError, some
from weldscreen.findings import Finding, distinct, warnings
from weldscreen.loading.quality import Trace, doubts_of
from weldscreen.loading.units import conversion, has_a_multiplier
from weldscreen.support.arrays import Array
from weldscreen.support.files import require
from weldscreen.tables.signals.clock import running
from weldscreen.tables.signals.formats import open_record, record_in_memory
from weldscreen.tables.signals.record import TIME, Dialect, Record, Samples, columns_named

KEPT = 1 << 29  # bytes of channels that a process keeps, so as not to read their files again
SAME_RATE = 0.01
OTHER_CLOCKS = (1e-9, 1e-6, 1e-3, 60, 3600, 86400)  # s; the job's rate shows a time to be in these
# In s between samples. Beyond these, a time is as likely in a spreadsheet's days, or in ms.
USUAL_STEPS = 2e-5, 0.5
MULTIPLIER_IN_A_NAME = re.compile(r"(?:(?<![^\s(\]])x|[*/])\s*1(?:00+|0\^|e-?\d)|'000")
MOST_UNNAMED = 32  # columns; a wider table with fewer rows has a channel in each row
OUTSIDE = 1.5  # samples by which a window may reach past its record


@dataclass(frozen=True)
class Wanted:
    """One channel. Its factor is scale x (value + offset)."""

    name: str
    scale: float | None  # None if the job gives none
    offset: float
    unit: str  # that the value is brought to, or none


@dataclass(frozen=True)
class Recipe:
    path: Path
    dialect: Dialect
    channels: tuple[Wanted, ...]
    rate: float | None = None  # Hz
    window: tuple[float, float] | None = None  # s
    factor: float = 1.0  # on all of its channels
    data: Any = field(default=None, compare=False)  # in place of a file


@dataclass(frozen=True)
class Measured:
    channels: Array  # (channels, samples)
    traces: tuple[Trace, ...]
    doubts: tuple[Finding, ...]
    names: tuple[str, ...]  # of the columns, as the file has them
    time: Array | None  # s, where it has one for each sample


def measure(recipe: Recipe, judged: bool = True) -> Measured:
    record = _record(recipe)
    columns = [record.column(own.name) for own in recipe.channels]
    found = record.fetch(columns, (), ())
    _require_upright(record, len(found.values[0]))
    rows, duration = _window(recipe, found)
    if (count := rows.stop - rows.start) < 2:
        raise InputError(record.path, "it has one sample or none, which is no history", "Add rows.")
    channels, traces, doubts = np.empty((len(columns), count)), [], notes_of(record, found)
    for out, wanted, column in zip(channels, recipe.channels, columns):
        raw = found.values.pop(0)[rows]
        np.multiply(raw, _conversion(record, column, wanted), out)
        if judged:
            traces.append(Trace.of(wanted.name, wanted.unit or record.units[column], out, duration))
            doubts += doubts_of(f"'{wanted.name}' of {record.path.name}", raw, duration is not None)
            if wanted.unit and not record.units[column].strip("-"):
                subject = f"'{wanted.name}' of {record.path.name}"
                doubts.append(warnings.UNIT_NOT_STATED.of(subject, unit=wanted.unit))
        out += wanted.offset
        out *= recipe.factor * (1.0 if wanted.scale is None else wanted.scale)
    time = None if found.time is None else found.time[rows]
    paused = np.ptp(time) - duration if time is not None and duration and not recipe.rate else 0.0
    if paused > 0:
        doubts.append(warnings.PAUSES.of(record.path.name, seconds=paused))
    if recipe.window and duration:
        doubts += doubts_of_its_clock(recipe, duration, count)
    names = tuple(record.names[column].casefold() for column in columns)
    return Measured(channels, tuple(traces), tuple(doubts), names, time)


def doubts_of_its_clock(recipe: Recipe, duration: float, samples: int) -> list[Finding]:
    """For a record whose time decides how much of it counts."""
    step = duration / (samples - 1)
    is_usual = recipe.rate or USUAL_STEPS[0] <= step < USUAL_STEPS[1]
    return [] if is_usual else [warnings.SLOW_CLOCK.of(recipe.path.name, step=step)]


def _require_upright(record: Record, rows: int) -> None:
    unnamed = sum(not re.search(r"[^\d.]", record.names[k]) for k in record.numeric)
    if unnamed > max(rows, MOST_UNNAMED):
        cause = f"it has {rows} rows of {unnamed} columns, so it may be turned"
        raise InputError(record.path, cause, "Give one row for each sample, or name the columns.")


def survey(path: Path) -> tuple[list[Trace], list[Finding]]:
    """Each column of numbers in a file, under the name or the number that a job would give it."""
    record, traces, doubts = open_record(require(path), Dialect()), [], []
    faults: list[InputError] = []
    for column in record.numeric:
        name = record.names[column] or str(column + 1)
        name = name if len(record.find(name)) < 2 else f"{column + 1} ({name})"
        try:
            found = record.fetch([column], (), ())
        except InputError as fault:
            faults.append(fault)
            doubts.append(warnings.CHANNEL_UNREAD.of(name, why=fault.cause, where=fault.place))
            continue
        if len(values := found.values[0]):
            duration = _window(Recipe(path, Dialect(), ()), found)[1]
            traces.append(Trace.of(name, record.units[column], values, duration))
            doubts += notes_of(record, found)
            if not TIME.fullmatch(name):
                doubts += doubts_of(f"'{name}'", values, duration is not None)
    if faults and not traces:
        raise faults[0]
    return traces, distinct(doubts)


def notes_of(record: Record, found: Samples) -> list[Finding]:
    """On how a file was read."""
    name = record.path.name
    notes = [warnings.ENCODING_GUESSED.of(name, encoding=found.encoding)] * bool(found.encoding)
    notes += [warnings.FOOTER_MAY_SCALE.of(name, words=found.footer)] * bool(found.footer)
    return notes + [warnings.ROWS_SKIPPED.of(name, rows=some(found.skipped, 3))] * bool(
        found.skipped
    )


def _record(recipe: Recipe) -> Record:
    if recipe.data is not None:
        return record_in_memory(str(recipe.path), recipe.data, recipe.dialect)
    names = [own.name for own in recipe.channels]

    def sought(titles: list[str]) -> bool:
        return all(columns_named(titles, name) for name in names)

    return open_record(require(recipe.path), recipe.dialect, sought)


def _window(recipe: Recipe, found: Samples) -> tuple[slice, float | None]:
    """The rows that count, and their duration."""
    count, time = len(found.values[0]), found.time
    if recipe.rate and time is not None and count > 1:
        ratio = (count - 1) / recipe.rate / (running(time) or np.nan)
        if np.isclose(ratio, OTHER_CLOCKS, SAME_RATE, 0).any():
            time = None
        elif not np.isclose(ratio, 1, SAME_RATE):
            cause = f"its time gives {ratio * recipe.rate:.4g} Hz, and the job {recipe.rate:g}"
            raise InputError(recipe.path, cause, "Remove the key rate, or correct it.")
    time = np.arange(count) / recipe.rate if recipe.rate and time is None else time
    if time is None or count < 2:
        if recipe.window:
            raise InputError(recipe.path, "it has no time for a window", "Give its rate, in Hz.")
        return slice(0, count), found.duration
    first, last = recipe.window or (time[0], time[-1])
    slack = OUTSIDE * (time[-1] - time[0]) / (count - 1)
    if first < time[0] - slack or last > time[-1] + slack:
        cause = (
            f"it runs from {time[0]:g} to {time[-1]:g} s, and the window from {first:g} to {last:g}"
        )
        raise InputError(recipe.path, cause, "Keep the window within the record.")
    rows = slice(int(np.searchsorted(time, first)), int(np.searchsorted(time, last, "right")))
    return rows, running(time[rows]) if rows.stop > rows.start + 1 else None


def _conversion(record: Record, column: int, wanted: Wanted) -> float:
    unit = record.units[column]
    multiplier = record.factors.get(column) or (unit if has_a_multiplier(unit) else "")
    if MULTIPLIER_IN_A_NAME.search(record.titles[column]):
        multiplier = multiplier or record.titles[column]
    if multiplier and wanted.scale is None:
        cause = f"'{wanted.name}' is headed '{multiplier}', so it may be as written, or scaled"
        raise InputError(
            record.path,
            cause,
            "Give its scale: 1 takes them as written. For a vibration, convert it.",
        )
    factor = conversion(unit, wanted.unit) if unit.strip("-") and wanted.unit else 1.0
    if factor is None:
        cause = f"'{wanted.name}' is in {unit}, which is not converted to {wanted.unit}"
        raise InputError(
            record.path, cause, "Convert the file; or in a [[history]], give scale and no unit."
        )
    return factor


@dataclass(frozen=True)
class Stamped:
    """A recipe, with its file as it was when it was first read."""

    recipe: Recipe
    stamp: tuple[int, int]

    @classmethod
    def of(cls, recipe: Recipe) -> "Stamped":
        status = require(recipe.path).stat()
        return cls(recipe, (status.st_size, status.st_mtime_ns))

    def channels(self) -> Array:
        with _lock:
            if self in _kept:
                _kept.move_to_end(self)
                return _kept[self]
        if Stamped.of(self.recipe) != self:
            raise InputError(self.recipe.path, "it has changed during the run", "Start again.")
        return self.keeping(measure(self.recipe, judged=False).channels)

    def keeping(self, channels: Array) -> Array:
        global _size
        with _lock:
            _size += channels.nbytes * (self not in _kept)
            _kept[self] = channels
            while _size > KEPT:
                _size -= _kept.popitem(last=False)[1].nbytes
        return channels


_kept, _size, _lock = OrderedDict[Stamped, Array](), 0, Lock()
