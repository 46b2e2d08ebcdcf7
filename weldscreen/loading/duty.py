"""A job's histories: one file, a pattern of names, or a table of events."""

import glob
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from weldscreen.errors import InputError
from weldscreen.findings import Finding, warnings
from weldscreen.job import loads as keys
from weldscreen.job.settings import Settings
from weldscreen.job.values import settings_of
from weldscreen.loading.histories import History, Member
from weldscreen.loading.measured import (
    Measured,
    Recipe,
    Stamped,
    Wanted,
    doubts_of_its_clock,
    measure,
)
from weldscreen.loading.quality import OUTLINE, Trace
from weldscreen.loading.units import conversion
from weldscreen.support.arrays import Array
from weldscreen.support.compute import map_each
from weldscreen.support.files import existing, require
from weldscreen.tables.reading import Table, read_table
from weldscreen.tables.signals.head import stated_factor
from weldscreen.tables.signals.record import Dialect

SECONDS_IN_AN_HOUR = 3600
MOSTLY_UNLISTED = 2.0  # times the listed hours, from which a job's worth contradicts them
EVENT_COLUMNS = {"name", "file", "repeats", "hours", "scale"}
FREE_COLUMNS = {"comment", "comments", "note", "notes", "remark", "remarks", "description"}


@dataclass(frozen=True)
class _Event:
    name: str
    recipe: Recipe
    amount: float  # its repeats, or its hours
    in_hours: bool = False


def history_of(
    settings: Settings, given: keys.History, columns: Array
) -> tuple[History, list[Path]]:
    """With the files that it is read from."""
    history = History(
        name=given.label, columns=columns, channels=np.zeros((0, 0)), repeats=given.repeats
    )
    if not given.channels:
        return history, []
    recipe = _recipe(settings, given)
    history = replace(
        history, scales=tuple(1.0 if own.scale is None else own.scale for own in recipe.channels)
    )
    if given.events:
        table = require(settings.origin.path(given.events))
        events, files = _listed(_table_of(table, given), recipe), [table]
    elif given.file and _is_a_pattern(recipe.path):
        events, files = (
            [_Event(p.name, replace(recipe, path=p), 1.0) for p in _matches(recipe.path)],
            [],
        )
    else:
        found = measure(recipe)
        files = [require(recipe.path)] if given.file else []
        return replace(
            history, channels=found.channels, traces=found.traces, doubts=found.doubts
        ), files
    history = _duty(history, events)
    listed = given.repeats * sum(event.amount * event.in_hours for event in events)
    worth = (settings.top.worth or {}).get("hours", 0.0)
    alone = len(settings.histories) == 1 and not (settings.loads or settings.spectra)
    if alone and worth > MOSTLY_UNLISTED * listed > 0:
        more = warnings.WORTH_MORE.of(given.label, listed=listed, worth=worth)
        more = replace(more, kind=replace(more.kind, margin=worth / listed))
        history = replace(history, doubts=(*history.doubts, more))
    return history, files + [require(event.recipe.path) for event in events]


def _recipe(settings: Settings, given: keys.History) -> Recipe:
    def of_channel(value: Any, name: str, default: Any) -> Any:
        return value.get(name, default) if isinstance(value, dict) else value

    scale = given.scale if settings_of(given)["scale"].given or given.scale != 1 else None
    channels = tuple(
        Wanted(
            name=name,
            scale=of_channel(scale, name, None),
            offset=of_channel(given.offset, name, 0.0),
            unit=of_channel(given.unit or "", name, ""),
        )
        for name in given.channels or ()
    )
    window = (given.window[0], given.window[1]) if given.window else None
    path = settings.origin.path(given.file) if given.file else Path(f"history '{given.label}'")
    data = given.data.table if given.data else None
    return Recipe(path, dialect_of(given, given.joined), channels, given.rate, window, data=data)


def dialect_of(given: keys.FromAFile, joined: bool = False) -> Dialect:
    lines = (given.lines[0], given.lines[1]) if given.lines else None
    where = tuple((name, str(value)) for name, value in (given.where or {}).items())
    return Dialect(given.sheet, given.decimal, lines, joined, where)


def _is_a_pattern(path: Path) -> bool:
    return not existing(path) and bool({"*", "?"} & set(str(path)))


def _matches(pattern: Path) -> list[Path]:
    """Brackets are plain letters, since folders have them in their names. A suffix has any case."""
    stem = str(pattern).removesuffix(pattern.suffix).replace("[", "[[]")
    suffix = "".join(f"[{c.lower()}{c.upper()}]" if c.isalpha() else c for c in pattern.suffix)
    found = sorted(map(Path, glob.glob(stem + suffix, recursive=True)))
    if not (found := [path for path in found if path.is_file()]):
        raise InputError(pattern, "no file has such a name", "Check the pattern and the folder.")
    twins = [path for path in found if path.suffix == ".sel" or path.suffix.startswith(".%")]
    for header in twins:  # and their data, which would count the record twice
        data = header.with_suffix(
            ".dat" if header.suffix == ".sel" else header.suffix.replace("%", "$")
        )
        found = [path for path in found if path != data]
    return found


def _table_of(path: Path, given: keys.History) -> Table:
    table = read_table(path, ["file"], unit_rows=0)
    for stated in filter(None, map(stated_factor, table.titles)):
        if not settings_of(given)["repeats"].given:
            cause = f"it is headed '{stated}', so its events may count as written, or more often"
            raise InputError(path, cause, "Give the history's repeats: 1 takes them as written.")
    return table


def _listed(table: Table, recipe: Recipe) -> list[_Event]:
    """A row's pattern stands for files that share its repeats, or its hours, equally."""
    amounts = [name for name in ("repeats", "hours") if name in table.columns]
    if len(amounts) != 1:
        raise InputError(
            table.path, "it needs either a column repeats, or hours", "Give one of them."
        )
    for name in EVENT_COLUMNS & table.repeated:
        raise InputError(table.path, f"two columns are named '{name}'", "Remove one.")
    if unknown := sorted(set(table.columns) - EVENT_COLUMNS - FREE_COLUMNS):
        cure = f"Remove it, or call it note. An event has: {', '.join(sorted(EVENT_COLUMNS))}."
        raise InputError(table.path, f"its column '{unknown[0]}' would have no effect", cure)
    for name in (amounts[0], "scale"):
        if table.units.get(name, "").casefold() not in (
            "",
            "-",
            "1",
            name,
            "h" * (name == "hours"),
        ):
            cause = f"its column {name} is in '{table.units[name]}'"
            raise InputError(table.path, cause, "Give plain numbers, with no unit in the header.")
    amount, files = table.numbers(amounts[0], counts=True), table.text("file")
    if (amount < 0).any() or not amount.any():
        raise table.error(int(amount.argmin()), amounts[0], "it is not positive", "Correct it.")
    for row in np.flatnonzero(files == "")[:1]:
        raise table.error(int(row), "file", "the cell is empty", "Name a file, or remove the row.")
    scale = table.numbers("scale", blank=True) if "scale" in table.columns else amount * np.nan
    for row in np.flatnonzero((scale == 0) & (amount > 0))[:1]:
        raise table.error(int(row), "scale", "it is zero", "Correct it, or remove the row.")
    names = table.text("name") if "name" in table.columns else files
    events = []
    for row in np.flatnonzero(amount):
        path = table.path.parent / files[row].replace("\\", "/")
        paths = _matches(path) if _is_a_pattern(path) else [path]
        for own in paths:
            name = own.name if len(paths) > 1 else str(names[row] or files[row])
            scaled = replace(recipe, path=own, factor=float(np.nan_to_num(scale[row], nan=1.0)))
            events.append(_Event(name, scaled, amount[row] / len(paths), amounts == ["hours"]))
    return events


def _member(whole: History, event: _Event) -> tuple[Member, Measured]:
    """With what was read, less its samples."""
    source, found = Stamped.of(event.recipe), measure(event.recipe)
    repeats, duration = whole.repeats * event.amount, found.traces[0].duration
    if event.in_hours:
        if not duration:
            raise InputError(
                event.recipe.path, "it has no time, which hours need", "Give its rate, in Hz."
            )
        repeats *= SECONDS_IN_AN_HOUR / duration
        slow = doubts_of_its_clock(event.recipe, duration, found.channels.shape[1])
        found = replace(found, doubts=(*found.doubts, *slow))
    own = replace(whole, channels=source.keeping(found.channels), repeats=float(repeats))
    member = Member(
        name=event.name,
        source=source,
        repeats=own.repeats,
        samples=own.samples,
        extremes=own.channels[:, own.peaks],
        swings=own.swings,
        moments=own.moments,
    )
    traces = tuple(replace(trace, outline=np.zeros((2, 0))) for trace in found.traces)
    return member, replace(found, channels=member.extremes, traces=traces, time=None)


def _duty(whole: History, events: list[_Event]) -> History:
    absolute = [replace(e, recipe=replace(e.recipe, path=e.recipe.path.absolute())) for e in events]
    members, read = zip(*map_each(partial(_member, whole), absolute, "Reading histories"))
    traces, doubts = [own.traces for own in read], [own.doubts for own in read]
    for event, own in zip(events, read):
        for name, first in zip(own.names, read[0].names):
            if name and first and name != first:
                cause = f"a column is '{name}' here, and '{first}' in {events[0].recipe.path.name}"
                raise InputError(
                    event.recipe.path, cause, "Name the channels, and not their numbers."
                )
    extremes = replace(whole, channels=np.hstack([member.extremes for member in members]))
    return replace(
        whole,
        channels=extremes.channels[:, extremes.peaks],
        repeats=sum(member.repeats for member in members),
        members=members,
        traces=tuple(_together(events, own) for own in zip(*traces)),
        doubts=_first_of_each_kind([finding for own in doubts for finding in own]),
    )


def _together(events: list[_Event], traces: tuple[Trace, ...]) -> Trace:
    """One channel of all records. Its outline has each record's extremes."""
    first = next((trace for trace in traces if trace.unit), traces[0])
    for event, trace in zip(events, traces):
        if trace.unit and conversion(trace.unit, first.unit) != 1:
            cause = f"'{trace.name}' is in {trace.unit} here, and in {first.unit} in another file"
            raise InputError(event.recipe.path, cause, "Say with the key unit which is meant.")
    ends = np.array([(trace.least, trace.largest) for trace in traces]).T
    starts = np.arange(0, len(traces), -(-len(traces) // OUTLINE))
    durations = [trace.duration or np.nan for trace in traces]
    return replace(
        first,
        samples=sum(trace.samples for trace in traces),
        duration=None if np.isnan(durations).any() else sum(durations),
        least=ends.min(),
        largest=ends.max(),
        outline=np.array(
            [np.minimum.reduceat(ends[0], starts), np.maximum.reduceat(ends[1], starts)]
        ),
    )


def _first_of_each_kind(findings: list[Finding]) -> tuple[Finding, ...]:
    by_kind: dict[str, list[Finding]] = {}
    for finding in findings:
        by_kind.setdefault(finding.code, []).append(finding)
    return tuple(
        replace(first, subject=first.subject + f" (and {len(rest)} more)" * bool(rest))
        for first, *rest in by_kind.values()
    )
