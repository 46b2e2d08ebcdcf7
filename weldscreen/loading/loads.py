"""A job's loads, spectra and histories, as factors on the solved steps."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path

import numpy as np

from weldscreen.errors import InputError, some
from weldscreen.job import loads as keys
from weldscreen.job.schema import MOST_LOADS, Job
from weldscreen.loading.rainflow import rainflow
from weldscreen.loading.spectra import blocks_of
from weldscreen.model import INCREMENTS, Step
from weldscreen.support.arrays import Array
from weldscreen.support.files import require
from weldscreen.support.progress import track
from weldscreen.tables.reading import read_table


@dataclass(frozen=True, kw_only=True)
class Event:
    """Loads that act together for some cycles. Each group swings as the real part of z e^(i t).

    Loads of known phase are one group. Groups are independent, so their worst combination counts.
    """

    groups: Array  # (groups, steps), complex
    mean: Array  # (steps,)
    cycles: float
    loads: Array  # indices of the loads in it


@dataclass(frozen=True, kw_only=True)
class Spectrum:
    name: str
    column: int  # of its step
    blocks: Array  # rows of (range, mean, cycles)


@dataclass(frozen=True, kw_only=True)
class History:
    name: str
    columns: Array  # of its steps
    channels: Array  # (steps, samples); with no rows, the steps themselves are the samples
    repeats: float

    @cached_property
    def covariance(self) -> Array:
        return np.atleast_2d(np.cov(self.channels, bias=True))

    def signals(self, factors: Array) -> Array:
        """The samples of stresses whose last axis is the loading's steps."""
        own = factors[..., self.columns]
        return own @ self.channels if len(self.channels) else own


@dataclass(frozen=True, kw_only=True)
class Loading:
    """Loads are in order of cycles, fewest first, and then of step, whatever the job's order.

    The loads act together. Each spectrum and each history acts alone, and damage adds up.
    """

    steps: tuple[int, ...]  # those that are used
    loads: tuple[keys.Load, ...]
    amplitude: Array  # (loads, steps): factors on the steps
    mean: Array  # (loads, steps)
    cycles: Array  # (loads,); 0 for a static load
    spectra: tuple[Spectrum, ...] = ()
    histories: tuple[History, ...] = ()
    files: tuple[Path, ...] = ()

    @cached_property
    def groups(self) -> list[Array]:
        """The varying loads. Those with equal cycles are one group if any of them has a phase."""
        groups = []
        for cycles in np.unique(self.cycles[self.cycles > 0]):
            rows = np.flatnonzero(self.cycles == cycles)
            phased = any(self.loads[i].phase is not None for i in rows)
            groups += [rows] if phased else list(rows[:, None])
        return groups

    @cached_property
    def phasors(self) -> Array:
        """(loads, steps): the amplitudes with their phases."""
        turns = np.exp(1j * np.radians([load.phase or 0.0 for load in self.loads])).round(15)
        return turns[:, None] * self.amplitude

    @property
    def static(self) -> Array:
        """(steps,): the static loads, which also act under every spectrum and history."""
        return self.mean[self.cycles == 0].sum(axis=0)

    @cached_property
    def events(self) -> list[Event]:
        """Event j holds group j and all after it (Yanchukovich 2021, Table 4.2)."""
        swings = np.array([self.phasors[rows].sum(axis=0) for rows in self.groups])
        counts = np.diff([0.0, *(self.cycles[rows[0]] for rows in self.groups)])
        return [
            Event(
                groups=swings[j:],
                mean=self.mean.sum(axis=0),
                cycles=n,
                loads=np.concatenate(self.groups[j:]),
            )
            for j, n in enumerate(counts)
            if n > 0
        ]

    @property
    def parts(self) -> int:
        """Damage is kept apart for each event, then each spectrum, then each history."""
        return len(self.events) + len(self.spectra) + len(self.histories)

    @property
    def names(self) -> list[str]:
        """Of each varying load, spectrum and history, made distinct."""
        loads = [load.label for load in self.loads if not load.static]
        names = [
            *loads,
            *(item.name for item in self.spectra),
            *(item.name for item in self.histories),
        ]
        counts = Counter(names)
        return [f"{name} ({k})" if counts[name] > 1 else name for k, name in enumerate(names, 1)]

    def shares(self, parts: Array, stress: Array) -> Array:
        """Each of `names`'s share of the damage. An event's goes to its loads by their stress."""
        sizes = np.linalg.norm(self.amplitude @ stress, axis=2)
        of_loads = np.zeros_like(sizes)
        for event, damage in zip(self.events, parts.T):
            own = sizes[:, event.loads]
            of_loads[:, event.loads] += (
                own * (damage / np.maximum(own.sum(axis=1), 1e-300))[:, None]
            )
        damage = np.hstack([of_loads[:, self.cycles > 0], parts[:, len(self.events) :]])
        return damage / np.maximum(parts.sum(axis=1, keepdims=True), 1e-300)

    @cached_property
    def constant(self) -> bool:
        """Whether the whole loading is one cycle, repeated."""
        if self.parts > 1:
            return False
        if self.spectra:
            return bool(np.ptp(self.spectra[0].blocks[:, 0]) == 0)
        if not self.histories:
            return True
        counts = []
        for channel in self.histories[0].channels:
            ranges, _, cycles = rainflow(channel).T
            largest = ranges >= 0.99 * ranges.max(initial=0)
            if cycles[~largest].sum() > 1:  # the two ends may be parts of a cycle
                return False
            counts += [cycles.sum()] if len(ranges) else []
        return len(counts) > 0 and np.ptp(counts) <= 1


def build_loading(job: Job, steps: Sequence[Step], more: tuple[History, ...] = ()) -> Loading:
    """The job's loading, or else each static step as a load from 0 to 1.

    Any `more` histories are over all the steps.
    """
    known, results = {step.number: step for step in steps}, job.path(job.results)
    static = [number for number in known if number < INCREMENTS]
    given = job.load or job.spectrum or job.history or more
    if not given and not 0 < len(static) <= MOST_LOADS:
        cause = f"it holds {len(static)} static steps, and a run takes 1 to {MOST_LOADS} as loads"
        cure = "Solve a static step for each load, or choose in a job: `weldscreen init`."
        raise InputError(results, cause, cure)
    loads = sorted(job.load if given else [keys.Load(step=number) for number in static], key=_order)
    wanted = [
        *((f"load '{load.label}'", _steps_of(load)) for load in loads),
        *((f"spectrum '{spectrum.label}'", [spectrum.step]) for spectrum in job.spectrum),
        *(
            (f"history '{history.label}'", _states_of(job, history, list(known)))
            for history in job.history
        ),
    ]
    for place, numbers in wanted:
        for number in numbers:
            if number not in known:
                cause = f"{results.name} has no static step {number}"
                raise job.error(place, cause, f"Its steps are: {some(static, 30)}.")
            if problem := known[number].problem:
                raise problem
    if not (job.spectrum or job.history or more) and all(load.static for load in loads):
        raise job.error("load", "every load has min = max", "Give a load that varies.")
    used = sorted(known if more else {number for _, numbers in wanted for number in numbers})
    column = {number: k for k, number in enumerate(used)}
    low, high = np.zeros((2, len(loads), len(used)))
    for i, load in enumerate(loads):
        first, last = (column[_steps_of(load)[k]] for k in (0, -1))
        low[i, first], high[i, last] = (1, 1) if load.steps else (load.min, load.max)
    names = [*(s.file for s in job.spectrum), *(h.file for h in job.history)]
    states = (numbers for _, numbers in wanted[len(wanted) - len(job.history) :])
    histories = track(zip(job.history, states), "Reading histories", len(job.history))
    return Loading(
        steps=tuple(used),
        loads=tuple(loads),
        amplitude=(high - low) / 2,
        mean=(high + low) / 2,
        cycles=np.array([0.0 if load.static else load.cycles for load in loads]),
        spectra=tuple(
            Spectrum(name=s.label, column=column[s.step], blocks=blocks_of(job, s))
            for s in job.spectrum
        ),
        histories=(
            *(_history(job, h, np.array([column[n] for n in numbers])) for h, numbers in histories),
            *more,
        ),
        files=tuple(require(job.path(name)) for name in names if name),
    )


def _steps_of(load: keys.Load) -> list[int]:
    return load.steps or [load.step or 0]


def _order(load: keys.Load) -> tuple:
    notches = load.notch_toe or 0, load.notch_root or 0
    return not load.static, load.cycles, sorted(_steps_of(load)), load.max - load.min, notches


def _states_of(job: Job, history: keys.History, known: list[int]) -> list[int]:
    if history.channels:
        return list(history.channels.values())
    if history.steps:
        states = [number for number in known if history.steps[0] <= number <= history.steps[1]]
    else:
        states = [number for number in known if number // INCREMENTS == history.increments]
    if len(states) < 2:
        cause = f"the results hold {len(states)} of these states, which is no history"
        raise job.error(f"history '{history.label}'", cause, "Write stresses at every increment.")
    return sorted(states)


def _history(job: Job, history: keys.History, columns: Array) -> History:
    channels = np.zeros((0, 0))
    if history.channels:
        table = read_table(
            require(job.path(history.file or "")), list(history.channels), sheet=history.sheet
        )
        scale = (
            history.scale
            if isinstance(history.scale, dict)
            else dict.fromkeys(history.channels, history.scale)
        )
        channels = np.array(
            [
                scale.get(name, 1.0) * table.numbers(name.strip().casefold())
                for name in history.channels
            ]
        )
        if channels.shape[1] < 2:
            raise InputError(table.path, "it has one sample, which is no history", "Add rows.")
    return History(name=history.label, columns=columns, channels=channels, repeats=history.repeats)


def equivalent_loads(loading: Loading, slopes: Array, cycles: float) -> Array:
    """(steps, slopes): the range that does the damage in so many cycles (Pedersen 2018, Eq.
    5.4.3).
    """
    moments = np.zeros((len(loading.steps), len(slopes)))
    for event in loading.events:
        moments += event.cycles * (2 * np.abs(event.groups).sum(axis=0))[:, None] ** slopes
    counted = [(spectrum.column, spectrum.blocks) for spectrum in loading.spectra]
    of_histories = (
        (column, rainflow(history.channels[history.columns == column].sum(axis=0), history.repeats))
        for history in loading.histories
        for column in np.unique(history.columns[: len(history.channels)])
    )
    for column, blocks in chain(counted, of_histories):
        moments[column] += blocks[:, 2] @ blocks[:, :1] ** slopes
    return (moments / cycles) ** (1 / slopes)
