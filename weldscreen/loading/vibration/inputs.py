"""What shakes the model, in g or N: a PSD, a sine, or a measured record."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from weldscreen.errors import InputError, some
from weldscreen.findings import Finding
from weldscreen.job.settings import Settings
from weldscreen.job.vibration import Vibration
from weldscreen.loading.duty import dialect_of
from weldscreen.loading.measured import Recipe, Wanted, measure, notes_of
from weldscreen.loading.vibration.dynamics import place_of
from weldscreen.loading.vibration.transfer import PER_UNIT, unit_of
from weldscreen.support.arrays import TINY, Array
from weldscreen.support.files import require
from weldscreen.tables.signals.clock import clock_of, is_even
from weldscreen.tables.signals.formats import open_record
from weldscreen.tables.signals.record import Record

SECONDS_IN_AN_HOUR = 3600
SAME_LEVEL = 0.05  # share by which a PSD may miss the rms that the job states
A_STEP = 1e-9  # of the frequency, by which two corners at one frequency are set apart
FREQUENCY = re.compile(r"(f|hz|hertz)([ ._]\w+)?|(.*[ _])?fr[eé]q.*", re.IGNORECASE)
SQUARED = re.compile(r"\(?(g|m/s2|mm/s2|n|kn)\)?2/hz")
OTHER_SPELLINGS = {"m2/s4/hz": "(m/s2)2/hz", "m2/s3": "(m/s2)2/hz", "grms2/hz": "g2/hz"}
NOT_A_PSD = re.compile(r"\bdb\b|sqrt|√|rad|rpm|asd_?root|omega|ω|(two|double).sided", re.IGNORECASE)


@dataclass(frozen=True)
class Profile:
    """Straight between its points on log axes, and zero outside them."""

    hertz: Array
    level: Array

    def at(self, hertz: Array) -> Array:
        logs = np.interp(np.log(hertz), np.log(self.hertz), np.log(np.maximum(self.level, TINY)))
        # Beside a zero, which log axes do not have, it is straight on plain ones.
        beside_a_zero = np.interp(hertz, self.hertz, self.level == 0) > 0
        level = np.where(beside_a_zero, np.interp(hertz, self.hertz, self.level), np.exp(logs))
        return level * (hertz >= self.hertz[0]) * (hertz <= self.hertz[-1])

    def grid(self, step: float) -> Array:
        """Its own points, and more that are this share of the frequency apart."""
        count = int(np.log(self.hertz[-1] / self.hertz[0]) / step) + 2
        return np.union1d(np.geomspace(self.hertz[0], self.hertz[-1], count), self.hertz)

    @property
    def root_of_area(self) -> float:
        hertz = self.grid(0.005)
        return float(np.sqrt(np.trapezoid(self.at(hertz), hertz)))


@dataclass(frozen=True)
class Recorded:
    values: Array
    rate: float  # Hz
    start: float  # s; NaN if it has no time of its own
    doubts: tuple[Finding, ...]


def path_of(settings: Settings, entry: Vibration) -> Path | None:
    name = entry.file or entry.history
    return require(settings.origin.path(name)) if name else None


def sweep_of(settings: Settings, entry: Vibration) -> Profile:
    """Its amplitudes."""
    points = np.array(entry.sweep)
    points = points[::-1] if points[0, 0] > points[-1, 0] else points
    return _profile(settings, entry, points[:, 0], points[:, 1] * PER_UNIT[unit_of(entry)])


def psd_of(settings: Settings, entry: Vibration) -> tuple[Profile, list[Finding]]:
    path, size = path_of(settings, entry), PER_UNIT[unit_of(entry)]
    if path:
        hertz, level, doubts = _psd_table(path, entry)
    else:
        (hertz, level), doubts = np.array(entry.psd).T, []
    found = _profile(settings, entry, hertz, level * size**2)
    if entry.rms and abs(found.root_of_area / (entry.rms * size) - 1) > SAME_LEVEL:
        cause = (
            f"its PSD has {found.root_of_area / size:.3g} {unit_of(entry)} rms, not {entry.rms:g}"
        )
        cure = f"Check its points. They are Hz and ({unit_of(entry)})^2/Hz, one-sided."
        raise settings.error(place_of(entry), cause, cure)
    return found, doubts


def _profile(settings: Settings, entry: Vibration, hertz: Array, level: Array) -> Profile:
    if not (hertz[0] > 0 and hertz[-1] > hertz[0] and (np.diff(hertz) >= 0).all()):
        cause = "its frequencies do not rise from above zero"
        raise settings.error(place_of(entry), cause, "Give points of [Hz, level], in order.")
    if level.min() < 0 or not level.any():
        cause = "its levels are negative or zero"
        raise settings.error(place_of(entry), cause, "Give them as they are, and not in dB.")
    acting = np.flatnonzero(level)
    kept = slice(max(acting[0] - 1, 0), acting[-1] + 2)
    hertz = hertz * (1 + A_STEP * np.r_[0, np.diff(hertz) == 0])
    return Profile(hertz[kept], level[kept])


def _psd_table(path: Path, entry: Vibration) -> tuple[Array, Array, list[Finding]]:
    record = open_record(path, dialect_of(entry))
    named = [k for k in record.numeric if FREQUENCY.fullmatch(record.names[k])]
    named = named or record.numeric[:1]
    others = [k for k in record.numeric if k not in named]
    if not entry.channel and len(others) != 1:
        names = some(record.names[k] or k + 1 for k in others)
        cause = f"it has {len(others)} columns beside the frequency" + f" ({names})" * bool(others)
        raise InputError(path, cause, 'Give Hz and the PSD, or choose one: channel = "NAME".')
    column = record.column(entry.channel) if entry.channel else others[0]
    frequency = clock_of(column, named, len(record.titles))
    _require_the_units(record, frequency, column, entry)
    found = record.fetch([frequency, column], (), ())
    hertz, level = found.values
    if (kept := hertz != 0).sum() < 2:  # a measured PSD starts with its mean
        raise InputError(path, "it has fewer than two frequencies", "Add rows.")
    return hertz[kept], level[kept], notes_of(record, found)


def _require_the_units(record: Record, frequency: int, column: int, entry: Vibration) -> None:
    titles = [f"{record.names[k]} {record.units[k]}" for k in (frequency, column)]
    if record.units[frequency].casefold() not in ("", "hz", "1/s") or any(
        NOT_A_PSD.search(title.replace("_", " ")) for title in titles
    ):
        cause = "its columns '{}' and '{}' are not Hz and a one-sided PSD".format(
            *map(str.strip, titles)
        )
        raise InputError(record.path, cause, f"Convert them to Hz and ({unit_of(entry)})^2/Hz.")
    name = re.sub(r"[ _]per[ _]", "/", record.names[column], flags=re.IGNORECASE)
    stated = record.units[column] or name * ("/" in name)
    plain = re.sub(r"[\s^*·_]|^psd", "", stated.casefold().replace("²", "2").replace("⁴", "4"))
    match = SQUARED.fullmatch(OTHER_SPELLINGS.get(plain, plain))
    if plain and not (match and match[1] == unit_of(entry).casefold()):
        cause = f"its PSD is in '{stated}', and the job's in ({unit_of(entry)})^2/Hz"
        cure = "Set unit to the unit that is squared there, or convert the table."
        raise InputError(record.path, cause, cure)


def record_of(settings: Settings, entry: Vibration) -> Recorded:
    path, window = path_of(settings, entry), entry.window
    assert path
    wanted = Wanted(str(entry.channel), scale=None, offset=0.0, unit=unit_of(entry))
    span = (window[0], window[1]) if window else None
    found = measure(Recipe(path, dialect_of(entry), (wanted,), entry.rate, span))
    if not (duration := found.traces[0].duration):
        raise InputError(path, "it has no time, which the modes need", "Give its rate, in Hz.")
    if found.time is not None and not is_even(found.time):
        cause = "its samples are not evenly spaced in time"
        raise InputError(path, cause, "Resample it, or choose a stretch with window.")
    values = found.channels[0] * PER_UNIT[unit_of(entry)]
    start = np.nan if found.time is None else float(found.time[0])
    return Recorded(values, (len(values) - 1) / duration, start, found.doubts)
