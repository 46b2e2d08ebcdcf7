"""What every method is given, and what it returns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from weldscreen.job.schema import Job
from weldscreen.loading.loads import Loading
from weldscreen.stress.local import LocalStress
from weldscreen.support.arrays import Array
from weldscreen.welds.locations import Locations, Weld


@dataclass(frozen=True, kw_only=True)
class Case:
    job: Job
    welds: list[Weld]
    locations: Locations
    stress: LocalStress
    loading: Loading

    @property
    def root(self) -> Array:
        return self.locations.kind == "root"

    def by_location(self, key: str, default: Any) -> Array:
        """A [[weld]] key's value at each location."""
        values = [self.job.weld_setting(weld.name, key, default) for weld in self.welds]
        return np.array(values)[self.locations.weld]

    def design_stress(self) -> Array:
        """(locations, the loading's steps, 4), with the job's corrections of the throats."""
        columns = [self.stress.steps.index(step) for step in self.loading.steps]
        stress = self.stress.total[:, columns]
        change = np.where(self.root, self.by_location("throat_bending", 1.0) - 1, 0.0)
        if change.any():
            if self.stress.bending is None:
                cause = "the stress table does not say which part of the stress is bending"
                raise self.job.error("throat_bending", cause, "Add the _bending columns.")
            stress[..., :3] += change[:, None, None] * self.stress.bending[:, columns]
        stress *= np.where(self.root, self.by_location("k_w", 1.0), 1.0)[:, None, None]
        return stress


@dataclass(frozen=True, kw_only=True)
class Assessment:
    damage: Array  # (locations,)
    flags: Array
    settings: dict[str, Any]  # every value that was used
    warnings: list[str] = field(default_factory=list)
