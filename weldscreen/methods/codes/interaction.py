"""Interaction of normal and shear stress: Eurocode 3, IIW and BSK 99."""

from dataclasses import replace

import numpy as np

from weldscreen.job.methods import Bsk99, IiwInteraction, Interaction
from weldscreen.job.values import values_of
from weldscreen.methods.assessment import Assessment, Case, by_kind
from weldscreen.methods.directions import TURNING, main_swing, resultant_damage
from weldscreen.methods.resistance import Resistance, resistance
from weldscreen.methods.signals import component_damage
from weldscreen.strength.curves import Curve, named_curve
from weldscreen.support.arrays import Array
from weldscreen.welds.flags import Flag

NON_PROPORTIONAL_LIMIT = 0.5
BSK_LIMIT, BSK_SHEAR = 1.1, 0.6


def _like(name: str, fat: float, slope: float) -> Curve:
    model = named_curve(name)
    return replace(model, name=f"{model.family} class {fat:g}", fat=fat, slope=slope, cap=np.inf)


def _normal_and_shear(
    case: Case, options: Interaction, models: tuple[str, str]
) -> tuple[Array, Array, Resistance, Array]:
    """Each one's damage by part, the normal stress's curve, and the ratio of their path's axes."""
    stress, root = case.design_stress(), case.root.any()
    against = resistance(
        case, _like(models[0], options.fat_root if root else options.fat_normal, 3)
    )
    if root:
        normal, signal = resultant_damage(case, stress, against)
    else:
        signal = stress[..., 0]
        normal = component_damage(case, "sigma_perp", signal, against)
    in_shear = resistance(
        case, _like(models[1], options.fat_shear, options.slope_shear), across=False
    )
    shear = component_damage(case, "tau_par", stress[..., 2], in_shear)
    return (
        normal,
        shear,
        against,
        main_swing(case, np.stack([signal, 3**0.5 * stress[..., 2]], axis=2))[1],
    )


def ec3(case: Case) -> Assessment:
    """The two damages add (Gustafsson and Saarinen 2007, Eq. 4.5), whatever the phase."""
    options = case.settings.options("ec3_interaction", Interaction)

    def both(case: Case) -> Assessment:
        normal, shear, against, _ = _normal_and_shear(case, options, ("EC3 90", "EC3 80 shear"))
        case.note(
            "Interaction",
            "D = D_normal + D_shear",
            D_normal=normal.sum(axis=1),
            D_shear=shear.sum(axis=1),
        )
        return Assessment(
            parts=normal + shear,
            strength=against.strength,
            slope=against.slope,
            settings=values_of(options),
            warnings=against.warnings,
        )

    return by_kind(case, both, both)


def gough_pollard(
    normal: Array, shear: Array, slopes: tuple[Array | float, float], limit: Array
) -> Array:
    """The damage D at which (normal / D)^(2 / m1) + (shear / D)^(2 / m2) is the limit.

    The terms are the squared ratios of stress to strength (van Essen 2021, Eq. 2.25). The sum is
    convex and falls with log D, so Newton's method converges from either term's own root.
    """
    p, q = 2 / slopes[0], 2 / slopes[1]
    damage = np.maximum(np.maximum(normal / limit ** (1 / p), shear / limit ** (1 / q)), 1e-300)
    for _ in range(30):
        a, b = (normal / damage) ** p, (shear / damage) ** q
        damage = damage * np.exp(np.maximum(a + b - limit, 0) / np.maximum(p * a + q * b, 1e-300))
    return np.where(normal + shear > 0, damage, 0.0)


def iiw(case: Case) -> Assessment:
    """The limit is 1 for proportional stress and 0.5 otherwise (Gustafsson and Saarinen, Eq.
    5.17).
    """
    options = case.settings.options("iiw_interaction", IiwInteraction)

    def both(case: Case) -> Assessment:
        normal, shear, against, ratio = _normal_and_shear(
            case, options, ("IIW FAT90", "IIW FAT80 shear")
        )
        limit, parts = np.where(ratio > TURNING, NON_PROPORTIONAL_LIMIT, 1.0), normal + shear
        sums = normal.sum(axis=1), shear.sum(axis=1)
        damage, equation = sum(sums) / limit, "D = (D_normal + D_shear) / limit"
        if options.form == "gough_pollard":
            damage = gough_pollard(*sums, (against.slope, options.slope_shear), limit)
            equation = "(D_normal / D)^(2 / slope) + (D_shear / D)^(2 / slope_shear) = limit"
        case.note(
            "Interaction",
            equation,
            D_normal=sums[0],
            D_shear=sums[1],
            axis_ratio=ratio,
            limit=limit,
        )
        return Assessment(
            parts=parts * (damage / np.maximum(sum(sums), 1e-300))[:, None],
            strength=against.strength,
            slope=against.slope,
            flags=np.where(ratio > TURNING, Flag.TURNING, 0),
            settings=values_of(options),
            warnings=against.warnings,
        )

    return by_kind(case, both, both)


def bsk99(case: Case) -> Assessment:
    """The root of the summed squares of stress over strength is at most 1.1 (Gustafsson and
    Saarinen 2007, Eq. 4.7). All slopes are 3, and the strength in shear is 0.6 times the class.
    """
    options = case.settings.options("bsk99", Bsk99)
    parallel = options.fat_parallel or options.fat_normal

    def both(case: Case) -> Assessment:
        stress, fat = (
            case.design_stress(),
            options.fat_root if case.root.any() else options.fat_normal,
        )
        classes = {
            "sigma_perp": fat,
            "sigma_par": parallel,
            "tau_par": BSK_SHEAR * parallel,
            "tau_perp": BSK_SHEAR * fat,
        }
        curves = [Curve(name=f"class {c:g}", fat=c, edition="BSK 99") for c in classes.values()]
        each = [resistance(case, curve, across=k == 0) for k, curve in enumerate(curves)]
        parts = np.array(
            [
                component_damage(case, name, stress[..., k], each[k])
                for k, name in enumerate(classes)
            ]
        )
        ratio = np.sqrt((parts.sum(axis=2) ** (2 / 3)).sum(axis=0))
        case.note("Interaction", "ratio = sqrt(sum of D_i^(2/3)); D = (ratio / 1.1)^3", ratio=ratio)
        scale = (ratio / BSK_LIMIT) ** 3 / np.maximum(parts.sum(axis=(0, 2)), 1e-300)
        return Assessment(
            parts=parts.sum(axis=0) * scale[:, None],
            strength=BSK_LIMIT * each[0].strength,
            slope=3.0,
            settings=values_of(options, with_none=True) | {"fat_parallel": parallel},
            warnings=each[0].warnings,
        )

    return by_kind(case, both, both)
