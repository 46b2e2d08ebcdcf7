"""A job's vibrations as histories. Those that are linear in a PSD or a sine also keep that form."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from weldscreen.errors import InputError
from weldscreen.findings import Finding, distinct, vibration
from weldscreen.job.settings import Settings
from weldscreen.job.vibration import Vibration
from weldscreen.loading.histories import History
from weldscreen.loading.quality import Trace
from weldscreen.loading.vibration import guards, inputs, marching, synthetic
from weldscreen.loading.vibration.dynamics import Dynamics, place_of
from weldscreen.loading.vibration.inputs import SECONDS_IN_AN_HOUR, Profile
from weldscreen.loading.vibration.shaking import Shaking, Shown
from weldscreen.loading.vibration.spectral import Random, Sines, trapezoid_weights
from weldscreen.loading.vibration.transfer import (
    PER_UNIT,
    AsSolved,
    ByModes,
    Transfer,
    transfer_of,
    unit_of,
)
from weldscreen.support.arrays import Array

OF_THE_DAMPING = 0.5  # the grid's step, as a share of the frequency; it costs 0.004 % of damage
COARSEST, FOR_A_RESPONSE = 0.01, 0.001
ROUNDING = 1e-6  # share by which a band may reach past the solved frequencies
AT_A_FREQUENCY = 5e-4  # share by which a dwell may miss one
SAME_START = 0.1  # of a sample
BARELY_BEGUN = 0.005  # of a sweep
WITHOUT_COUNTING = {"hot_spot", "nominal"}  # methods that take a PSD's ranges from a formula


@dataclass(frozen=True)
class Together:
    """Vibrations that act at once."""

    settings: Settings
    dynamics: Dynamics
    entries: list[Vibration]
    transfers: list[Transfer]

    @property
    def steps(self) -> list[int]:
        return sorted({step for own in self.transfers for step in own.steps})

    @property
    def files(self) -> list[Path]:
        return list(filter(None, (inputs.path_of(self.settings, own) for own in self.entries)))

    def history(self, columns: Array) -> History:
        """`columns` are those of its `steps`."""
        name, kinds = (
            self.entries[0].group or self.entries[0].label,
            {e.input for e in self.entries},
        )
        empty = History(name=name, columns=columns, channels=np.zeros((0, 0)), repeats=1.0)
        if kinds == {"history"}:
            return _marched(self, empty)
        if len(self.entries) == 1 and kinds <= {"sweep", "dwell"}:
            return _sweep(self, empty) if "sweep" in kinds else _dwell(self, empty)
        if kinds & {"sweep", "history"}:
            cause = "only PSDs and dwells act together, or histories"
            raise self.error(cause, "Take this one out of its group.")
        return _random(self, empty)

    def error(self, cause: str, cure: str) -> InputError:
        return self.settings.error(place_of(self.entries[-1]), cause, cure)

    def shared(self, key: str) -> float | None:
        if len(values := {getattr(entry, key) for entry in self.entries}) > 1:
            raise self.error(f"its group has several values of {key}", "Give each the same.")
        return values.pop()

    def on_all_steps(self, transfer: Transfer, own: Array) -> Array:
        """From values whose last axis is one transfer's steps."""
        found = np.zeros((*own.shape[:-1], len(self.steps)), own.dtype)
        found[..., np.searchsorted(self.steps, transfer.steps)] = own
        return found

    def doubts(self, k: int, band: tuple[float, float]) -> list[Finding]:
        """Of its k-th input."""
        entry, transfer = self.entries[k], self.transfers[k]
        if isinstance(transfer, AsSolved):
            low, high = transfer.hertz[[0, -1]]
            if band[0] < low * (1 - ROUNDING) or band[1] > high * (1 + ROUNDING):
                cause = f"it reaches past the {low:.4g} to {high:.4g} Hz that were solved"
                raise self.settings.error(place_of(entry), cause, "Solve its whole band.")
            nearest = transfer.hertz[np.abs(transfer.hertz - band[0]).argmin()]
            if entry.dwell and abs(nearest / band[0] - 1) > AT_A_FREQUENCY:
                cause = f"{band[0]:g} Hz was not solved; the nearest is {nearest:.6g}"
                raise self.settings.error(place_of(entry), cause, "Take that, or use the modes.")
        return guards.doubts_of(entry, transfer, self.dynamics, band)

    def shaking(self, shown: list[Shown], hours: float) -> Shaking:
        modal = (own for own in self.transfers if isinstance(own, ByModes))
        hertz = {step: f for own in modal for step, f in zip(own.steps, own.hertz.tolist())}
        stated = {
            entry.label: self.on_all_steps(own, own.both_static_parts)
            for entry, own in zip(self.entries, self.transfers)
            if isinstance(own, ByModes) and len(own.static)
            if entry.solved_for or entry.participation or entry.modal_mass
        }
        return Shaking(inputs=tuple(shown), hours=hours, hertz=hertz, stated=stated)


def groups_of(settings: Settings, dynamics: Dynamics, known: Collection[int]) -> list[Together]:
    groups: dict[str | int, list[Vibration]] = {}
    for k, entry in enumerate(settings.vibrations):
        groups.setdefault(entry.group.casefold() if entry.group else k, []).append(entry)
    return [
        Together(settings, dynamics, own, [transfer_of(settings, e, dynamics, known) for e in own])
        for own in groups.values()
    ]


def _grid_step(transfer: Transfer) -> float:
    if isinstance(transfer, AsSolved):
        return FOR_A_RESPONSE
    return min(OF_THE_DAMPING * float(transfer.damping.min()), COARSEST)


def _base_unit(entry: Vibration) -> str:
    return "N" if unit_of(entry).endswith("N") else "g"


def _band(profile: Profile) -> tuple[float, float]:
    return float(profile.hertz[0]), float(profile.hertz[-1])


def _shown(entry: Vibration, profile: Profile, words: str, label: str) -> Shown:
    hertz = profile.grid(COARSEST)
    words = "{} from {:.4g} to {:.4g} Hz".format(words, *_band(profile))
    return Shown(
        name=entry.label, words=words, x=hertz, y=profile.at(hertz), x_label="Hz", y_label=label
    )


def _shown_dwell(entry: Vibration, hertz: float, amplitude: float) -> Shown:
    own = _base_unit(entry)
    words = f"a sine of {amplitude:.4g} {own} at {hertz:.4g} Hz"
    none = np.zeros(0)
    return Shown(name=entry.label, words=words, x=none, y=none, x_label="Hz", y_label=own)


def _sine_of(entry: Vibration) -> tuple[float, float]:
    """A dwell's frequency, and its amplitude in g or N."""
    assert entry.dwell
    return entry.dwell[0], entry.dwell[1] * PER_UNIT[unit_of(entry)]


def _dwell(group: Together, empty: History) -> History:
    [entry], [transfer] = group.entries, group.transfers
    (hertz, amplitude), hours = _sine_of(entry), entry.hours or 0.0
    sines = Sines(
        hertz=np.array([hertz]),
        phasors=amplitude * group.on_all_steps(transfer, transfer.at(np.array([hertz]))),
        counts=np.array([hertz * hours * SECONDS_IN_AN_HOUR]),
    )
    return replace(
        empty,
        channels=synthetic.OneCycle(sines.phasors[0]).channels(),
        repeats=float(sines.counts[0]),
        linear=sines,
        shaking=group.shaking([_shown_dwell(entry, hertz, amplitude)], hours),
        doubts=tuple(group.doubts(0, (hertz, hertz))),
    )


def _sweep(group: Together, empty: History) -> History:
    """Each frequency is taken in its steady state, which is safe for a quick sweep."""
    [entry], [transfer] = group.entries, group.transfers
    profile = inputs.sweep_of(group.settings, entry)
    hertz = profile.grid(_grid_step(transfer))
    if entry.octaves_per_minute:
        seconds = trapezoid_weights(np.log2(hertz)) * 60 / entry.octaves_per_minute
    else:
        seconds = trapezoid_weights(hertz) / (entry.hertz_per_second or np.nan)
    sweeps = entry.hours * SECONDS_IN_AN_HOUR / seconds.sum() if entry.hours else entry.repeats or 1
    begun = np.ceil(sweeps - BARELY_BEGUN) or 1.0  # a part of a sweep may hold the resonance
    phasors = profile.at(hertz)[:, None] * group.on_all_steps(transfer, transfer.at(hertz))
    sines = Sines(hertz=hertz, phasors=phasors, counts=begun * seconds * hertz)
    own, largest = _base_unit(entry), np.abs(phasors).argmax(axis=0)
    words = f"{sweeps:.4g} sweeps of up to {profile.level.max():.4g} {own}"
    return replace(
        empty,
        channels=np.hstack([synthetic.OneCycle(phasors[k]).channels() for k in np.unique(largest)]),
        repeats=float(sweeps),
        members=synthetic.members_of(sines, empty.columns),
        linear=sines,
        shaking=group.shaking(
            [_shown(entry, profile, words, own)], sweeps * seconds.sum() / SECONDS_IN_AN_HOUR
        ),
        doubts=tuple(group.doubts(0, _band(profile))),
    )


def _root(group: Together, transfer: Transfer, psd: Profile, hertz: Array) -> Array:
    return np.sqrt(psd.at(hertz))[:, None] * group.on_all_steps(transfer, transfer.at(hertz))


def _random(group: Together, empty: History) -> History:
    """With a dwell among them, no formula holds, and every method counts the synthetic history."""
    hours, roots = group.shared("hours") or 0.0, list[Callable[[Array], Array]]()
    grids, dwells, shown, doubts = [], dict[float, Array](), [], []
    _require_phases(group)
    for k, (entry, transfer) in enumerate(zip(group.entries, group.transfers)):
        if entry.dwell:
            hertz, amplitude = _sine_of(entry)
            phasor = amplitude * group.on_all_steps(transfer, transfer.at(np.array([hertz])))[0]
            dwells[hertz] = dwells.get(hertz, 0) + phasor * np.exp(
                1j * np.radians(entry.phase or 0)
            )
            shown.append(_shown_dwell(entry, hertz, amplitude))
            doubts += group.doubts(k, (hertz, hertz))
            continue
        (psd, notes), own = inputs.psd_of(group.settings, entry), _base_unit(entry)
        roots.append(partial(_root, group, transfer, psd))
        grids.append(psd.grid(_grid_step(transfer)))
        shown.append(_shown(entry, psd, f"{psd.root_of_area:.4g} {own} rms", f"{own}²/Hz"))
        doubts += notes + group.doubts(k, _band(psd)) + guards.odd_level(entry, psd.root_of_area)
    # An input's PSD ends in a step, so the grid has a point just beyond each end.
    ends = [own[[0, -1]] * [1 - ROUNDING, 1 + ROUNDING] for own in grids]
    grid = np.unique(np.concatenate([*grids, *ends, list(dwells)]))
    width = min(_narrowest_peak(transfer, grid) for transfer in group.transfers)
    counted = bool(dwells) or not set(group.settings.methods) <= WITHOUT_COUNTING
    seconds, samples = synthetic.seconds_for(width, grid[-1], len(group.steps), counted)
    channels = synthetic.random_history(roots, seconds, samples, len(group.steps))
    periods = 0
    for hertz in sorted(dwells):  # each on a line of its own, so that close ones still beat
        periods = max(round(hertz * seconds), periods + 1)
        channels += synthetic.sine_history(dwells[hertz], periods, samples)
    if counted and seconds * width < synthetic.LINES_IN_A_PEAK / 2:
        doubts.append(vibration.SHORT_SIGNAL.of(empty.name, seconds=seconds))
    linear = None
    if not dwells:
        linear = Random(
            hertz=grid,
            roots=np.array([root(grid) for root in roots]),
            seconds=hours * SECONDS_IN_AN_HOUR,
            estimator=str(group.shared("estimator")),
        )
    return replace(
        empty,
        channels=channels,
        repeats=hours * SECONDS_IN_AN_HOUR / seconds,
        linear=linear,
        shaking=group.shaking(shown, hours),
        doubts=tuple(distinct(doubts)),
    )


def _require_phases(group: Together) -> None:
    """Dwells of one frequency may add up, or cancel."""
    dwells = [entry for entry in group.entries if entry.dwell]
    frequencies = [_sine_of(entry)[0] for entry in dwells]
    for entry, hertz in zip(dwells, frequencies):
        if frequencies.count(hertz) > 1 and entry.phase is None:
            cause = f"its group has several dwells at {hertz:g} Hz, which may add up or cancel"
            cure = "Give each a phase, in degrees: 0 and 90 for a force that turns."
            raise group.settings.error(place_of(entry), cause, cure)


def _narrowest_peak(transfer: Transfer, grid: Array) -> float:
    """Hz, between its points of half power."""
    if isinstance(transfer, AsSolved):
        return float(2 * COARSEST * grid[0])
    within = (transfer.hertz > grid[0] / 2) & (transfer.hertz < 2 * grid[-1])
    return float((2 * transfer.damping * transfer.hertz)[within].min(initial=grid[0]))


def _marched(group: Together, empty: History) -> History:
    records = [inputs.record_of(group.settings, entry) for entry in group.entries]
    rate, count = records[0].rate, len(records[0].values)
    if any(len(own.values) != count or not np.isclose(own.rate, rate) for own in records):
        raise group.error("its group's records are on different clocks", "Give them one.")
    if any(abs(own.start - records[0].start) * rate > SAME_START for own in records):
        cause = "its group's records start at different times"
        raise group.error(cause, "Cut them to the time that they share, or give them one clock.")
    transfers = [own for own in group.transfers if isinstance(own, ByModes)]
    tops, highest = (
        [
            marching.top_of(record.values, rate, float(own.damping[-1]), share)
            for record, own in zip(records, transfers)
        ]
        for share in (marching.IN_ITS_BAND, marching.EXCITED)
    )
    period = min(marching.shortest_period(own, top, rate) for own, top in zip(transfers, highest))
    tail = max(marching.ringing(own, rate) for own in transfers)
    finer = marching.finer_by(period, (count + tail) * len(group.steps))
    repeats, loops = group.shared("repeats") or 1.0, group.shared("looped")
    march, length = (marching.looped, count) if loops else (marching.marched, count + tail)
    channels, margin = np.zeros((len(group.steps), length * finer)), 2 * tail if loops else tail
    shown, doubts = [], []
    for k, (entry, transfer, record) in enumerate(zip(group.entries, transfers, records)):
        rows = np.searchsorted(group.steps, transfer.steps)
        channels[rows] += march(transfer, record.values, rate, finer, margin)
        shown.append(_shown_record(entry, record))
        doubts += guards.of_a_record(entry, transfer, record, highest[k])
        doubts += [*record.doubts, *(f for f in group.doubts(k, (0.0, tops[k])) if _of_a_record(f))]
    if period * finer < marching.TOO_FEW:
        doubts.append(vibration.MARCHED_COARSELY.of(empty.name, samples=period * finer))
    if repeats > 1 and loops is None and count < marching.LONG_ENOUGH * tail:
        doubts.append(vibration.SHORT_RECORD.of(empty.name))
    return replace(
        empty,
        channels=channels,
        repeats=repeats,
        shaking=group.shaking(shown, repeats * (count - 1) / rate / SECONDS_IN_AN_HOUR),
        doubts=tuple(distinct(doubts)),
    )


def _of_a_record(finding: Finding) -> bool:
    """A record's band has no sharp end."""
    return finding.kind is not vibration.NEAR_A_RESONANCE


def _shown_record(entry: Vibration, record: inputs.Recorded) -> Shown:
    duration, own = (len(record.values) - 1) / record.rate, _base_unit(entry)
    trace = Trace.of(entry.label, own, record.values, duration)
    words = (
        f"{entry.repeats or 1:.4g} times {trace.samples:,} samples in {duration:.4g} s, "
        f"{trace.least:.4g} to {trace.largest:.4g} {own}"
    )
    time = np.repeat(np.linspace(0, duration, trace.outline.shape[1]), 2)
    y = trace.outline.T.ravel()
    return Shown(name=entry.label, words=words, x=time, y=y, x_label="s", y_label=own)
