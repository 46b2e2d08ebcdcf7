"""The Peak Stress Method (Vecchiato et al. 2021), for steel in the as-welded state."""

from dataclasses import replace

import numpy as np

from weldscreen.findings import Finding, warnings
from weldscreen.job.methods import PeakStress
from weldscreen.job.values import values_of
from weldscreen.methods.assessment import Assessment, Blind, Case
from weldscreen.methods.classes import is_aluminium
from weldscreen.methods.local.williams import constants
from weldscreen.methods.resistance import ADVERSE, resistance
from weldscreen.methods.signals import power_sum
from weldscreen.strength.curves import REFERENCE, Curve
from weldscreen.support.arrays import Array

CURVES = {"characteristic": (156.0, 257.0), "mean": (214.0, 354.0)}  # Table 2
SLOPES = (3.0, 5.0, 5.0)  # of the three modes
COMPONENTS = (0, 3, 2)
THINNEST = 2.0  # mm, of the plates that the curves were fitted to


def _factors(case: Case, options: PeakStress) -> tuple[Array, dict[str, Array]]:
    """f_w of Eq. 5, (locations, modes), and what it is made of."""
    count, poisson = len(case.locations), case.settings.material.poisson
    opening = case.column("opening_angle")[:, 0]
    size = (
        np.full(count, options.element_size)
        if options.element_size
        else case.column("element_size")[:, 0]
    )
    k_fe = (
        np.tile(options.k_fe, (count, 1))
        if options.k_fe
        else np.column_stack([case.column(f"k_fe_{m}")[:, 0] for m in (1, 2, 3)])
    )
    if not (k_fe > 0).all():
        cause = "K_FE is calibrated only for CalculiX's C3D10"
        raise case.settings.error(
            "method.peak_stress", cause, "Give k_fe = [I, II, III] for your solver."
        )
    if not ((size > 0) & (opening >= 0) & (opening < 170)).all():
        cause = "each location needs an element_size, and an opening_angle from 0 to 170"
        raise case.settings.error("method.peak_stress", cause, "Correct the stress table.")
    angles, which = np.unique(opening.round(1), return_inverse=True)
    table = np.array([[constants(m, a, poisson) for m in (1, 2, 3)] for a in angles.tolist()])
    exponent, e = np.moveaxis(table[which], 2, 0)
    f = k_fe * np.sqrt(2 * e / (1 - poisson**2)) * (size[:, None] / options.r0) ** (1 - exponent)
    case.note(
        "Notch",
        "d is the mean edge of the elements at the three nodes",
        opening_angle=opening,
        d=size,
        R0=options.r0,
    )
    return f, {"K_FE": k_fe, "lambda": exponent, "e": e, "f_w": f}


def _warnings(case: Case, of_opening: Array, damage: Array) -> list[Finding]:
    found = [warnings.PEAK_STRESS_FOR_STEEL.of()] if case.by_location(is_aluminium).any() else []
    if (relieved := of_opening > damage).any():
        worst = np.where(relieved, of_opening, 0.0).argmax()
        figures = {"of_opening": of_opening[worst], "found": damage[worst]}
        name, count = case.locations.name[worst], int(relieved.sum())
        found.append(
            warnings.PEAK_STRESS_RELIEVED.of(at=name, count=count, **figures).up_to(
                of_opening[worst]
            )
        )
    if (case.locations.thickness < THINNEST).any():
        found.append(warnings.PEAK_STRESS_TOO_THIN.of())
    return found


def _cycles_that_matter(case: Case, signal: Array) -> Array:
    """The count of equal cycles that have the same sums of range^3 and of range^5.

    Eq. 8 counts every cycle, so a trifling load of many cycles would lower the damage at will.
    """
    third, fifth = (power_sum(case, signal, k).sum(axis=1) for k in (3.0, 5.0))
    return third * (third / np.maximum(fifth, 1e-300)) ** 1.5


def _by_mode(case: Case, options: PeakStress, partial: Array) -> tuple[Array, Array, Array]:
    """The sums of range^slope (locations, modes, parts), n0, and each mode's equivalent range."""
    factors, shown = _factors(case, options)
    signals = [
        (partial * factors[:, m])[:, None] * case.raw_stress()[..., c]
        for m, c in enumerate(COMPONENTS)
    ]
    sums = np.stack([power_sum(case, signal, k) for signal, k in zip(signals, SLOPES)], axis=1)
    counts = np.column_stack([_cycles_that_matter(case, signal) for signal in signals])
    fewest = np.where(counts > 0, counts, np.inf).min(axis=1)
    fewest[np.isinf(fewest)] = 1.0
    by_mode = (sums.sum(axis=2) / fewest[:, None]) ** (1 / np.array(SLOPES))  # Eq. 7 and 8
    case.note(
        "Equivalent peak stress of each mode",
        "f_w = K_FE sqrt(2 e / (1 - nu^2)) (d / R0)^(1 - lambda) (Eq. 5); "
        "range = (sum of n / n0 (f_w x peak range)^k)^(1 / k), k = 3, 5, 5 (Eq. 7 and 8); "
        "n0 is the least n, which is (sum of range^3)^2.5 / (sum of range^5)^1.5",
        {"mode": np.array(["I", "II", "III"])}
        | {k: v[0] for k, v in (shown | {"n": counts, "range": by_mode}).items()},
        n0=fewest,
        factor_on_stress=partial,
    )
    return sums, fewest, by_mode


def assess(case: Case) -> Assessment:
    options = case.settings.options("peak_stress", PeakStress)
    against = resistance(
        case, Curve(name="", fat=1.0, steel=True), replace(ADVERSE, thickness=False)
    )
    partial = against.factor / against.each(lambda curve: curve.fat)
    sums, fewest, by_mode = _by_mode(case, options, partial)
    squares = (by_mode**2).sum(axis=1)
    biaxiality = (squares - by_mode[:, 0] ** 2) / np.maximum(by_mode[:, 0] ** 2, 1e-30)
    allowed, (steep, flat) = against.allowed, CURVES[options.curve]
    # The curve for mixed modes is the stronger one, so more shear can give more life.
    opening = np.sqrt(np.minimum(squares, (1 + options.pure_opening) * by_mode[:, 0] ** 2))
    of_opening = fewest / REFERENCE * (opening / steep) ** 3 / allowed
    of_all = fewest / REFERENCE * (np.sqrt(squares) / flat) ** 5 / allowed
    mixed = biaxiality > options.pure_opening
    if options.opening_floor:
        mixed &= of_all > of_opening
    damage = np.where(mixed, of_all, of_opening)
    fat, slope = np.where(mixed, flat, steep), np.where(mixed, 5.0, 3.0)
    case.note(
        "Damage",
        "range = sqrt(I^2 + II^2 + III^2), biaxiality = (II^2 + III^2) / I^2 (Eq. 9 and 10); "
        "opening = the lesser of range and I sqrt(1 + pure_opening); "
        f"D3 = n0 / 2e6 x (opening / {steep:g})^3 / allowed_sum; "
        f"D5 = n0 / 2e6 x (range / {flat:g})^5 / allowed_sum (Table 2); "
        "D3 counts up to a biaxiality of pure_opening, and above it "
        + ("the larger" if options.opening_floor else "D5"),
        range=np.sqrt(squares),
        biaxiality=biaxiality,
        pure_opening=options.pure_opening,
        opening=opening,
        allowed_sum=allowed,
        D3=of_opening,
        D5=of_all,
    )
    shares = by_mode**2 / np.maximum(squares[:, None] * sums.sum(axis=2), 1e-300)
    return Assessment(
        parts=damage[:, None] * np.einsum("lm,lmp->lp", shares, sums),
        strength=fat / partial * allowed ** (1 / slope),
        slope=slope,
        columns={"peak_stress_range": np.sqrt(squares) / partial, "biaxiality": biaxiality},
        settings=values_of(options),
        warnings=against.warnings + _warnings(case, of_opening, damage),
        blind=Blind.ALONG,
        may_fall=True,
    )
