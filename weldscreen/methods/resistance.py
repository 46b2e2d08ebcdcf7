"""A method's S-N curves, with the job's corrections of each weld."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from weldscreen.job.methods import CurveChoice, curve_of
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
    warnings: list[str]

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
    key: str = "",
    across: bool = True,
    size_effect: bool = True,
) -> Resistance:
    """A [[weld]] may give its own curve under `key`. Only normal stress `across` a toe is corrected
    for misalignment, quality and treatment. A local stress holds its own size effect.
    """
    job, shared = case.job, case.job.corrections
    at_toe = across and not case.root.any()
    kinds: dict[tuple[Curve, str], int] = {}
    rows = []
    for weld in case.welds:

        def own(key: str, default: object, name: str = weld.name) -> object:
            return job.weld_setting(name, key, default)

        choice = own(key, default) if key else default
        curve = choice if isinstance(choice, Curve) else curve_of(choice)  # type: ignore[arg-type]
        curve = corrected(
            curve,
            str(own("treatment", "none")) if at_toe else "none",
            bool(own("corrosion", False)),
        )
        quality = own("quality", 1.0)
        factor = own("misalignment", 1.0) / QUALITY.get(quality, quality) if at_toe else 1.0  # type: ignore[call-overload]
        which = kinds.setdefault((curve, str(own("residual_stress", "high"))), len(kinds))
        rows.append(
            (
                which,
                factor,
                own("thickness_exponent", curve.thickness_exponent) if size_effect else 0.0,
                curve.reference_thickness,
            )
        )
    which, factor, exponent, reference = np.array(rows, float)[case.locations.weld].T
    thickness, warnings = case.locations.thickness, []
    factor = (
        factor
        * thickness_factor(thickness, exponent, reference)
        * (shared.gamma_ff or 1)
        * (shared.gamma_mf or 1)
    )
    if (np.isnan(thickness) & (exponent > 0)).any():
        warnings.append(
            "The stress table has no thickness, so the thickness correction is left out."
        )
    if (
        at_toe
        and (
            (thickness > reference)
            & np.isnan(case.by_location("thickness_exponent", np.nan))
            & (exponent == 0)
        ).any()
    ):
        warnings.append(
            "Plates are over 25 mm thick, and no thickness_exponent is given in [corrections]."
        )
    warnings += [
        f"The curve {c.name} is not confirmed against the standard."
        for c, _ in kinds
        if not c.confirmed and across
    ]
    laws = [law_of(curve, case.constant_amplitude, RESIDUAL[residual]) for curve, residual in kinds]
    return Resistance(
        [c for c, _ in kinds], laws, which.astype(int), factor, shared.damage_sum or 1.0, warnings
    )
