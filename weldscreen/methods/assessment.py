"""What every method is given, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from weldscreen.findings import Finding, distinct, warnings
from weldscreen.job.settings import Settings, WeldSettings
from weldscreen.job.values import settings_of
from weldscreen.loading.loads import Loading
from weldscreen.stress.local import LocalStress
from weldscreen.support.arrays import Array, Labels, take
from weldscreen.welds.locations import Locations
from weldscreen.welds.weld import Weld


@dataclass(frozen=True)
class Note:
    """One step of a single location's calculation, for a reader."""

    title: str
    equation: str
    values: dict[str, Any]
    table: dict[str, Array] | None = None
    curve: Array | None = None  # rows of (cycles, range), to plot a table of ranges against
    growth: Array | None = None  # rows of (cycles, crack depth), to plot


@dataclass(frozen=True, kw_only=True)
class Case:
    settings: Settings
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
        return replace(self, locations=take(self.locations, rows), stress=self.stress.at(rows))

    def require_constant_amplitude(self, method: str) -> None:
        if self.loading.histories:
            cause = f"{method} takes constant-amplitude loads and spectra, but no history"
            raise self.settings.error(
                f"method.{method}", cause, "Use hot_spot, or an interaction method."
            )

    @property
    def root(self) -> Array:
        return self.locations.kind == "root"

    def by_location(self, value: Callable[[WeldSettings], Any]) -> Array:
        """A setting of each location's weld. Only the welds that have a location are asked."""
        welds, which = self._welds_here
        return np.array([value(weld) for weld in welds])[which]

    @cached_property
    def _welds_here(self) -> tuple[list[WeldSettings], Array]:
        here = np.bincount(self.locations.weld, minlength=len(self.welds)) > 0
        welds = [self.settings.weld(self.welds[k].name) for k in np.flatnonzero(here)]
        return welds, (np.cumsum(here) - 1)[self.locations.weld]

    @property
    def _columns(self) -> Array:
        return Labels(np.array(self.stress.steps)).find(np.array(self.loading.steps))

    def bending(self, needed_by: str) -> Array:
        if self.stress.bending is None:
            cause = "the stress table does not say which part of the stress is bending"
            cure = "Give all three of sigma_perp_bending, sigma_par_bending and tau_par_bending."
            raise self.settings.error(needed_by, cause, cure)
        return self.stress.bending[:, self._columns]

    def column(self, name: str) -> Array:
        """A further column of the stress table, (locations, the loading's steps); NaN if absent."""
        if name not in self.stress.more:
            return np.broadcast_to(np.nan, (len(self.locations), len(self.loading.steps)))
        return self.stress.more[name][:, self._columns]

    def thickness(self, needed_by: str) -> Array:
        if not (self.locations.thickness > 0).all():
            cause = "the stress table has no thickness, which this method needs"
            raise self.settings.error(needed_by, cause, "Add the column thickness, in mm.")
        return self.locations.thickness

    def tensile_strength(self, needed_by: str) -> float:
        if self.settings.material.tensile_strength is None:
            cure = "Add tensile_strength, in MPa, to [material]."
            raise self.settings.error(needed_by, "it needs the tensile strength", cure)
        return self.settings.material.tensile_strength

    @property
    def constant_amplitude(self) -> bool:
        given = self.settings.corrections.amplitude
        return self.loading.constant if given is None else given == "constant"

    def ignoring(self, method: str, *keys: str) -> list[Finding]:
        """A warning for each correction that the job asks for and a method does not take."""
        sections = [settings_of(s) for s in (self.settings.corrections, *self.settings.entries)]
        given = [key for key in keys if any(section[key].peek for section in sections)]
        return [warnings.CORRECTION_IGNORED.of(key, method=method) for key in given]

    def raw_stress(self) -> Array:
        """(locations, the loading's steps, 4). What is too small to be squared is zero."""
        stress = self.stress.total[:, self._columns]
        return np.where(np.abs(stress) < 1e-30, 0.0, stress)

    def design_stress(self) -> Array:
        """The same, with the job's corrections of the throats."""
        stress = self.raw_stress()
        change = np.where(
            self.root, self.by_location(lambda weld: weld.throat_bending.value) - 1, 0.0
        )
        if change.any():
            stress[..., :3] += change[:, None, None] * self.bending("throat_bending")
        stress *= np.where(self.root, self.by_location(lambda weld: weld.k_w.value), 1.0)[
            :, None, None
        ]
        return stress


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """Damage is 1 at the limit, and NaN at a kind of location that the method does not cover."""

    parts: Array  # (locations, the loading's parts)
    strength: Array | float  # the range that gives damage 1 in 2e6 cycles, MPa
    slope: Array | float
    flags: Array | int = 0
    settings: dict[str, Any]  # every value that was used
    warnings: list[Finding] = field(default_factory=list)
    columns: dict[str, Array] = field(default_factory=dict)  # further ones for locations.csv
    notch_factors: dict[int, float] = field(default_factory=dict)  # measured at toes, by weld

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
    kinds = (toes, np.flatnonzero(~case.root)), (roots, np.flatnonzero(case.root))
    return joined(case, [(rows, way(case.at(rows))) for way, rows in kinds if way and len(rows)])


def joined(case: Case, pieces: list[tuple[Array, Assessment]]) -> Assessment:
    """One assessment from those of some rows each. Other rows are not covered."""
    count = len(case.locations)
    parts, flags = np.full((count, case.loading.parts), np.nan), np.zeros(count, int)
    strength, slope = np.full((2, count), np.nan)
    whole = Assessment(parts=parts, strength=strength, slope=slope, flags=flags, settings={})
    for rows, found in pieces:
        parts[rows], flags[rows] = found.parts, found.flags
        strength[rows], slope[rows] = found.strength, found.slope
        whole.settings.update(found.settings)
        whole.notch_factors.update(found.notch_factors)
        whole.warnings[:] = distinct(whole.warnings + found.warnings)
        for name, values in found.columns.items():
            whole.columns.setdefault(name, np.full(count, np.nan))[rows] = values
    return whole
