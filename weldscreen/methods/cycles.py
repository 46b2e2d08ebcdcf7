"""For methods that judge one whole cycle of the stress tensor at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from weldscreen.methods.assessment import Case
from weldscreen.support.arrays import Array


@dataclass(frozen=True)
class Cycle:
    name: str
    swings: Array  # (locations, groups, components), complex: independent groups of loads
    slower: Array  # the same of the groups that it rides on
    mean: Array  # (locations, components)
    count: float

    def amplitude(self, weights: Array) -> Array:
        """Of a weighted sum of the components."""
        return np.abs(self.swings @ weights).sum(axis=1)

    def largest(self, weights: Array) -> Array:
        """The most that such a sum reaches, with the slower loads at their worst levels."""
        level = self.mean @ weights + np.abs(self.slower @ weights).sum(axis=1)
        return level + self.amplitude(weights)


def _cycles(case: Case, stress: Array) -> Iterator[tuple[int, Cycle]]:
    loading = case.loading
    for k, event in enumerate(loading.events):
        parts = event.groups @ stress, event.slower @ stress, event.mean @ stress
        yield k, Cycle(f"Event {k + 1}", *parts, event.cycles)
    static = loading.static @ stress
    for k, spectrum in enumerate(loading.spectra, len(loading.events)):
        unit = stress[:, spectrum.column]
        for i, (span, mean, count) in enumerate(spectrum.blocks, 1):
            swings, name = (span / 2 + 0j) * unit[:, None], f"{spectrum.name}, block {i}"
            yield k, Cycle(name, swings, swings[:, :0], static + mean * unit, count)


def cycle_parts(case: Case, stress: Array, damage_of: Callable[[Cycle], Array]) -> Array:
    """Damage by event and spectrum, from the damage of each single cycle."""
    parts = np.zeros((len(stress), case.loading.parts - len(case.loading.histories)))
    for k, cycle in _cycles(case, stress):
        parts[:, k] += cycle.count * damage_of(cycle)
    return parts
