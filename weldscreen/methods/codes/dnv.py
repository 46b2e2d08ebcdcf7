"""The stress ranges that go with DNV-RP-C203's curves.

The standard was not at hand. The toe's formula is from one transcription of section 4.3.4 and the
throat's is unconfirmed, so each counts only where it is worse than the method's own rule.
"""

import numpy as np

from weldscreen.findings import Finding, warnings
from weldscreen.methods.assessment import Case, worse
from weldscreen.methods.codes.throat import resultant_of_three
from weldscreen.methods.fans import normal_stresses, resultants, worst_of
from weldscreen.methods.resistance import Resistance
from weldscreen.methods.signals import explain_signal
from weldscreen.strength.curves import Curve
from weldscreen.support.arrays import Array

SHEAR_AT_A_TOE, SHEAR_IN_A_THROAT = 0.81, 0.2  # weights of tau_par^2
ALPHA = {"C": 0.72, "C1": 0.80, "C2": 0.90}  # by the class for stress along the weld; else 1


def _rows(against: Resistance) -> Array:
    return np.flatnonzero(against.each(lambda curve: curve.family.startswith("DNV")))


def _alpha(curve: Curve) -> float:
    return ALPHA.get(curve.name.split()[1], 1.0) if curve.family.startswith("DNV") else ALPHA["C2"]


def at_toes(case: Case, stress: Array, against: Resistance, along: Resistance) -> Array:
    """Damage by part; none where the curve is not DNV's."""
    parts, rows = np.zeros((len(stress), case.loading.parts)), _rows(against)
    if not len(rows):
        return parts
    stress, against, alpha = stress[rows], against.at(rows), along.each(_alpha)[rows]
    across = worst_of(
        case, resultants(stress[..., 0], SHEAR_AT_A_TOE**0.5 * stress[..., 2]), against
    )
    principal = worst_of(case, normal_stresses(alpha[:, None, None] * stress), against)
    for worst, equation in (
        (across, "sqrt(perp^2 + 0.81 tau^2)"),
        (principal, f"{alpha[0]:g} x the principal range"),
    ):
        explain_signal(case, "DNV's range, if it is worse", equation, worst.signal, against)
    parts[rows] = worse(across.parts, principal.parts)
    return parts


def in_throats(case: Case, stress: Array, against: Resistance) -> Array:
    parts, rows = np.zeros((len(stress), case.loading.parts)), _rows(against)
    if len(rows):
        perp, _, tau, tau_perp = np.moveaxis(stress[rows], 2, 0)
        vector, against = (perp, tau_perp, SHEAR_IN_A_THROAT**0.5 * tau), against.at(rows)
        worst, equation = (
            resultant_of_three(case, vector, against),
            "sqrt(perp^2 + tau_perp^2 + 0.2 tau^2)",
        )
        explain_signal(case, "DNV's range, if it is worse", equation, worst.signal, against)
        parts[rows] = worst.parts
    return parts


def notice(against: Resistance) -> list[Finding]:
    return [warnings.DNV_WORSE_OF_TWO.of()] if len(_rows(against)) else []
