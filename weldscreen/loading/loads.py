"""Loads, spectra and histories, as factors on the solved steps."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path

import numpy as np

from weldscreen.job import loads as keys
from weldscreen.loading.rainflow import rainflow
from weldscreen.support.arrays import Array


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
