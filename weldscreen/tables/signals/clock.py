"""A record's time: its unit, and the pauses in it."""

import warnings

import numpy as np

from weldscreen.support.arrays import Array

SECONDS_PER = {"": 1.0, "none": 1.0, "s": 1.0, "sec": 1.0, "seconds": 1.0, "min": 60.0, "h": 3600.0}
SECONDS_PER |= {
    "hours": 3600.0,
    "minutes": 60.0,
    "ms": 1e-3,
    "msec": 1e-3,
    "us": 1e-6,
    "\N{GREEK SMALL LETTER MU}s": 1e-6,
    "ns": 1e-9,
}
LATEST_EPOCH = 1e11  # s, which is the year 5138; a larger count is of smaller units
PAUSE = 2.5  # times the usual step
MOST_STEPS = 1 << 20  # by which the usual one is judged
JITTER, MOSTLY = 0.2, 0.7  # an even clock has so many of its steps so near to the usual one


def in_seconds(time: Array | None, unit: str) -> Array | None:
    """None if the unit is not known to be one of time."""
    per = SECONDS_PER.get(unit.strip().casefold())
    if time is None or per is None or (len(time) and per * time[0] > LATEST_EPOCH):
        return None
    return time if per == 1 else time * per


def clock_of(column: int, clocks: list[int], width: int) -> int:
    """Of a table's columns of times, the one before it; or after it, if each ends a group."""
    if clocks[0] > 0 and clocks[-1] == width - 1:
        return min(k for k in clocks if k >= column)
    return max((k for k in clocks if k <= column), default=clocks[0])


def clock_named_for(name: str, names: list[str]) -> int | None:
    """The column that is a channel's time by its name: time_Fx for Fx, or run.time for run.Fx."""
    group, dot, own = name.casefold().rpartition(".")
    wanted = [f"{group}{dot}{form}" for form in (f"time_{own}", f"{own}_time", f"t_{own}")]
    wanted += [f"{group}.time", f"{group}.t"] * bool(dot)
    plain = [other.casefold() for other in names]
    return next((plain.index(form) for form in wanted if form in plain), None)


def at_the_same_times(a: Array | None, b: Array | None) -> bool:
    if a is None or b is None or a is b:
        return True
    return len(a) == len(b) and np.allclose(a, b, 0, np.ptp(a) / max(len(a), 1) / 100)


def is_even(time: Array) -> bool:
    steps = np.diff(time)
    return bool(np.abs(time - np.linspace(time[0], time[-1], len(time))).max() <= steps.mean())


def usual_step(steps: Array) -> float:
    """Of an even clock, or else infinite. Where stamps repeat, it is their last digit."""
    sample = steps[:MOST_STEPS]
    if not (sample > 0).any():
        return np.inf
    if not (usual := float(np.median(sample))):
        return float(sample[sample > 0].min())
    return usual if np.mean(np.abs(sample / usual - 1) < JITTER) >= MOSTLY else np.inf


def paused(steps: Array, usual: float) -> float:
    return float((steps[steps > PAUSE * usual] - usual).sum())


def running(time: Array) -> float:
    """How long it ran. Only a clock that is even otherwise has pauses."""
    steps = np.diff(time)
    return float(np.ptp(time)) - paused(steps, usual_step(steps))


class Stamps:
    """How long time stamps as in ISO 8601 have run, from stretch after stretch of them."""

    def __init__(self) -> None:
        self._last, self._usual = np.zeros(0, "M8[us]"), np.inf
        self.seconds = 0.0  # NaN once one is of another form

    def add(self, cells: Array) -> None:
        try:
            with warnings.catch_warnings(action="error"):  # of a time zone
                stamps = np.r_[self._last, np.strings.rstrip(cells, "Z").astype("M8[us]")]
        except (ValueError, Warning):
            self.seconds = np.nan
            return
        steps, self._last = np.diff(stamps) / np.timedelta64(1, "s"), stamps[-1:]
        self._usual = min(self._usual, usual_step(steps))
        self.seconds += steps.sum() - paused(steps, self._usual)
