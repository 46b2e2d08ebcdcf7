"""A method's S-N curves, with the job's corrections of each weld."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from weldscreen.findings import Finding, warnings
from weldscreen.job.methods import CurveChoice, curve_of
from weldscreen.job.settings import WeldSettings
from weldscreen.job.values import Setting
from weldscreen.methods.assessment import Case
from weldscreen.strength.corrections import QUALITY, RESIDUAL, corrected, thickness_factor
from weldscreen.strength.curves import Curve
from weldscreen.strength.law import Law, cycle_damages, law_of
from weldscreen.support.arrays import Array


@dataclass(frozen=True)
class Resistance:
    """Each location's corrected curve, and the factor on its stress."""

    curves: list[Curve]
    laws: list[Law]
    which: Array
    factor: Array
    allowed: float  # damage sum
    warnings: list[Finding]

    @property
    def slope(self) -> Array:
        return np.array([curve.slope for curve in self.curves])[self.which]

    @property
    def strength(self) -> Array:
        fat = np.array([curve.fat for curve in self.curves])[self.which]
        return fat / self.factor * self.allowed ** (1 / self.slope)

    @cached_property
    def groups(self) -> list[tuple[Law, Array]]:
        """Each law in use, with its locations."""
        order = np.argsort(self.which, kind="stable")
        kinds, starts = np.unique(self.which[order], return_index=True)
        return [(self.laws[k], rows) for k, rows in zip(kinds, np.split(order, starts[1:]))]

    def at(self, rows: Array) -> "Resistance":
        return replace(self, which=self.which[rows], factor=self.factor[rows])

    def with_rule(self, rule: int, *terms: Array | float) -> "Resistance":
        """With a rule for the mean stress, whose constants may differ by location."""
        rows = np.column_stack(np.broadcast_arrays(self.which, *terms, *[0.0] * (4 - len(terms))))
        kinds, which = np.unique(rows, axis=0, return_inverse=True)
        laws = [
            self.laws[int(k)]._replace(rule=rule, terms=tuple(own)) for k, *own in kinds.tolist()
        ]
        return replace(
            self, curves=[self.curves[int(k)] for k in kinds[:, 0]], laws=laws, which=which
        )

    def cycle(self, low: Array, high: Array) -> Array:
        """The damage of one cycle between two stresses, shape (locations, ...)."""
        out, factor = np.empty(low.shape), self.factor.reshape(-1, *[1] * (low.ndim - 1))
        low, high = factor * low, factor * high
        for law, rows in self.groups:
            found = np.empty((len(rows), *low.shape[1:]))
            cycle_damages(low[rows].ravel(), high[rows].ravel(), law, found.ravel())
            out[rows] = found / self.allowed
        return out


def resistance(
    case: Case,
    default: CurveChoice | Curve,
    own_curve: Callable[[WeldSettings], Setting] | None = None,
    across: bool = True,
    size_effect: bool = True,
) -> Resistance:
    """A [[weld]] may give its `own_curve`. Only normal stress `across` a toe is corrected for
    misalignment, quality and treatment. A local stress holds its own size effect.
    """
    shared, at_toe = case.settings.corrections, across and not case.root.any()
    kinds: dict[tuple[Curve, str], int] = {}
    rows = []
    for weld in (case.settings.weld(weld.name) for weld in case.welds):
        choice = own_curve(weld).given_or(default) if own_curve else default
        curve = choice if isinstance(choice, Curve) else curve_of(choice)
        curve = corrected(curve, weld.treatment.value if at_toe else "none", weld.corrosion.value)
        kind = kinds.setdefault((curve, weld.residual_stress.value), len(kinds))
        factor = weld.misalignment.value / _quality(weld) if at_toe else 1.0
        exponent = (
            weld.thickness_exponent.given_or(curve.thickness_exponent) if size_effect else 0.0
        )
        rows.append(
            (kind, factor, exponent, curve.reference_thickness, weld.thickness_exponent.given)
        )
    which, factor, exponent, reference, given = np.array(rows, float)[case.locations.weld].T
    thickness, doubts = case.locations.thickness, []
    factor = factor * thickness_factor(thickness, exponent, reference)
    factor = factor * (shared.gamma_ff or 1) * (shared.gamma_mf or 1)
    if (np.isnan(thickness) & (exponent > 0)).any():
        doubts.append(warnings.TABLE_HAS_NO_THICKNESS.of())
    if at_toe and ((thickness > reference) & (given == 0) & (exponent == 0)).any():
        doubts.append(warnings.NO_THICKNESS_EXPONENT.of())
    curves = [curve for curve, _ in kinds]
    doubts += [
        warnings.CURVE_NOT_CONFIRMED.of(c.name) for c in curves if across and not c.confirmed
    ]
    laws = [law_of(curve, case.constant_amplitude, RESIDUAL[residual]) for curve, residual in kinds]
    return Resistance(curves, laws, which.astype(int), factor, shared.damage_sum or 1.0, doubts)


def _quality(weld: WeldSettings) -> float:
    given = weld.quality.value
    return QUALITY[given] if isinstance(given, str) else given
