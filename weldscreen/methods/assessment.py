"""What every method is given, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from weldscreen.job.schema import Job
from weldscreen.loading.loads import Loading
from weldscreen.stress.local import LocalStress
from weldscreen.support.arrays import Array, Labels, take
from weldscreen.welds.locations import Locations, Weld


@dataclass(frozen=True)
class Note:
    """One step of a single location's calculation, for a reader."""

    title: str
    equation: str
    values: dict[str, Any]
    table: dict[str, Array] | None = None
    curve: Array | None = None  # rows of (cycles, range), to plot a table of ranges against


@dataclass(frozen=True, kw_only=True)
class Case:
    job: Job
    welds: list[Weld]
    locations: Locations
    stress: LocalStress
    loading: Loading
    notes: list[Note] | None = None  # for a single location: the method writes its steps here

    def note(
        self, title: str, equation: str = "", table: dict[str, Array] | None = None, **values: Any
    ) -> None:
        """Values are numbers, text, or arrays by location."""
        if self.notes is not None:
            first = {k: v[0] if isinstance(v, np.ndarray) else v for k, v in values.items()}
            self.notes.append(Note(title, equation, first, table))

    def at(self, rows: Array) -> "Case":
        """The same case at some of its locations."""
        bending = None if self.stress.bending is None else self.stress.bending[rows]
        stress = LocalStress(
            steps=self.stress.steps, total=self.stress.total[rows], bending=bending
        )
        return replace(self, locations=take(self.locations, rows), stress=stress)

    def require_constant_amplitude(self, method: str) -> None:
        if self.loading.histories:
            cause = f"{method} takes constant-amplitude loads and spectra, but no history"
            raise self.job.error(
                f"method.{method}", cause, "Use hot_spot, or an interaction method."
            )

    @property
    def root(self) -> Array:
        return self.locations.kind == "root"

    def by_location(self, key: str, default: Any) -> Array:
        """A [[weld]] key's value at each location."""
        values = [self.job.weld_setting(weld.name, key, default) for weld in self.welds]
        return np.array(values)[self.locations.weld]

    @property
    def _columns(self) -> Array:
        return Labels(np.array(self.stress.steps)).find(np.array(self.loading.steps))

    def bending(self, needed_by: str) -> Array:
        if self.stress.bending is None:
            cause = "the stress table does not say which part of the stress is bending"
            raise self.job.error(needed_by, cause, "Add the _bending columns to it.")
        return self.stress.bending[:, self._columns]

    def design_stress(self) -> Array:
        """(locations, the loading's steps, 4), with the job's corrections of the throats."""
        stress = self.stress.total[:, self._columns]
        change = np.where(self.root, self.by_location("throat_bending", 1.0) - 1, 0.0)
        if change.any():
            stress[..., :3] += change[:, None, None] * self.bending("throat_bending")
        stress *= np.where(self.root, self.by_location("k_w", 1.0), 1.0)[:, None, None]
        return stress


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """Damage is 1 at the limit, and NaN at a kind of location that the method does not cover."""

    parts: Array  # (locations, the loading's parts)
    strength: Array | float  # the range that gives damage 1 in 2e6 cycles, MPa
    slope: Array | float
    flags: Array | int = 0
    settings: dict[str, Any]  # every value that was used
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def damage(self) -> Array:
        return self.parts.sum(axis=1)

    @property
    def utilisation(self) -> Array:
        """Stress over strength (Pedersen 2018, Eq. 5.4.4), along the curve's first slope."""
        return self.damage ** (1 / self.slope)


Method = Callable[[Case], Assessment]


def by_kind(case: Case, toes: Method, roots: Method | None) -> Assessment:
    """One assessment from those of the toes and of the roots."""
    count = len(case.locations)
    parts, flags = np.full((count, case.loading.parts), np.nan), np.zeros(count, int)
    strength, slope = np.full((2, count), np.nan)
    settings: dict[str, Any] = {}
    warnings: dict[str, None] = {}
    for method, rows in ((toes, np.flatnonzero(~case.root)), (roots, np.flatnonzero(case.root))):
        if method and len(rows):
            found = method(case.at(rows))
            parts[rows], flags[rows] = found.parts, found.flags
            strength[rows], slope[rows] = found.strength, found.slope
            settings |= found.settings
            warnings |= dict.fromkeys(found.warnings)
    return Assessment(
        parts=parts,
        strength=strength,
        slope=slope,
        flags=flags,
        settings=settings,
        warnings=list(warnings),
    )
