"""For methods that judge one whole cycle of the stress tensor at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from weldscreen.methods.assessment import Case
from weldscreen.support.arrays import Array


@dataclass(frozen=True)
class Cycle:
    name: str
    swings: Array  # (locations, groups, 4), complex: independent groups of loads
    mean: Array  # (locations, 4)
    count: float


def _cycles(case: Case, stress: Array) -> Iterator[tuple[int, Cycle]]:
    loading = case.loading
    for k, event in enumerate(loading.events):
        yield k, Cycle(f"Event {k + 1}", event.groups @ stress, event.mean @ stress, event.cycles)
    static = loading.static @ stress
    for k, spectrum in enumerate(loading.spectra, len(loading.events)):
        unit = stress[:, spectrum.column]
        for i, (span, mean, count) in enumerate(spectrum.blocks, 1):
            name = f"{spectrum.name}, block {i}"
            yield k, Cycle(name, (span / 2 + 0j) * unit[:, None], static + mean * unit, count)


def cycle_parts(case: Case, stress: Array, damage_of: Callable[[Cycle], Array]) -> Array:
    """Damage by event and spectrum, from the damage of each single cycle."""
    parts = np.zeros((len(stress), case.loading.parts - len(case.loading.histories)))
    for k, cycle in _cycles(case, stress):
        parts[:, k] += cycle.count * damage_of(cycle)
    return parts
