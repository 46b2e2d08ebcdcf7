"""Parent metal (Pedersen 2018, chapters 2 to 4 and 6)."""

from dataclasses import replace

import numpy as np

from weldscreen.findings import Finding, warnings
from weldscreen.job.methods import Parent
from weldscreen.job.values import values_of
from weldscreen.methods.assessment import Assessment, Case
from weldscreen.methods.directions import covariance
from weldscreen.methods.parent import criteria
from weldscreen.methods.resistance import Resistance, resistance
from weldscreen.strength import law, synthetic
from weldscreen.stress.local import GRADIENT
from weldscreen.support.arrays import Array

RULES = {"linear": law.LINEAR, "goodman": law.GOODMAN, "gerber": law.GERBER}
STEP = 1.002  # locations this alike share a law


def _gradient(case: Case, stress: Array) -> Array:
    """The share by which the varying stress falls in 1 mm (Eq. 3.2.5); 0 where it is unknown."""
    slopes = np.nan_to_num(np.stack([case.column(name) for name in GRADIENT], axis=2))
    products = covariance(
        case, np.concatenate([stress, slopes], axis=2) * np.tile([1, 1, 2**0.5], 2)
    )
    own, cross = (np.trace(products[:, :3, k : k + 3], axis1=1, axis2=2) for k in (0, 3))
    return np.clip(-cross / np.maximum(own, 1e-300), 0, 10)


def _synthetic(case: Case, options: Parent, stress: Array) -> tuple[Resistance, Array]:
    """The curves, and the factor k_size n that the stress is divided by."""
    given, tensile = options.synthetic, case.tensile_strength("method.parent")
    assert given
    gradient = _gradient(case, stress) * given.notch_support
    factors = synthetic.factors(
        given.material,
        tensile,
        given.roughness,
        given.reliability,
        case.locations.thickness,
        gradient,
    )
    limit = synthetic.material_limit(given.material, tensile) * given.treatment * given.environment
    limit *= factors["k_surf"][0] * factors["k_reliab"][0]
    slopes, which = np.unique(np.floor(4 * factors["slope"]) / 4, return_inverse=True)
    curves = [synthetic.curve(given.material, limit, slope) for slope in slopes.tolist()]
    against = resistance(case, curves[0], across=False, size_effect=False)
    case.note(
        "Synthetic curve",
        "amplitude limit = k_reliab k_env k_treat k_surf (alpha R_m + beta), and the "
        "stress is divided by "
        "k_size n (Eq. 4.3.9); n = 1 + alpha gradient^beta (Eq. 4.1.8); slope by Eq. "
        "4.1.4 and 4.3.6, rounded down to a quarter",
        None,
        limit=limit,
        gradient=gradient,
        **factors,
    )
    constant = case.constant_amplitude
    laws = [law.law_of(curve, constant) for curve in curves]
    local = factors["n"] * factors["k_size"]
    factor = against.factor / local
    return replace(against, curves=curves, laws=laws, which=which, factor=factor), local


def _past_yield(case: Case, stress: Array) -> list[Finding]:
    peak, strength = criteria.peak_stress(case, stress), case.settings.material.yield_strength
    if not (count := int(np.sum(peak > strength))):
        return []
    where = f"{count:,} location{'s' * (count > 1)}"
    name = case.locations.name[peak.argmax()]
    return [warnings.PARENT_PAST_YIELD.of(name, where=where, peak=peak.max())]


def assess(case: Case) -> Assessment:
    options, stress = case.settings.options("parent", Parent), case.raw_stress()[..., :3]
    curve = options.curve or "IIW FAT160"
    against, local = (
        _synthetic(case, options, stress)
        if options.synthetic
        else (resistance(case, curve, lambda weld: weld.curve, across=False), np.ones(len(stress)))
    )
    rule = options.mean_stress or ("linear" if options.synthetic else "none")
    rule = "none" if options.criterion in criteria.WITH_MEAN else rule
    sensitivity = options.sensitivity
    if sensitivity is None and (rule == "linear" or options.criterion == "sines"):
        material = options.synthetic.material if options.synthetic else "rolled_steel"
        sensitivity = synthetic.sensitivity(material, case.tensile_strength("method.parent"))
    if rule != "none":
        value: Array | float = sensitivity or 0.0
        if rule == "linear":
            against = against.with_rule(RULES[rule], value)
        else:  # k_size n raises the fatigue strength alone, not the mean that R_m bears
            stepped = STEP ** np.ceil(np.log(local) / np.log(STEP))
            against = against.with_rule(
                RULES[rule], case.tensile_strength("method.parent") / stepped
            )
            value = case.tensile_strength("method.parent") * local / stepped
        case.note(
            "Mean stress",
            "linear: amplitude + M mean; Goodman: amplitude / (1 - mean / R_m); "
            "Gerber: the same with a square (Eq. 2.2.2 to 2.2.5). The mean is that of the "
            "model, times the partial factors; R_m is rounded down by up to 0.2 %",
            None,
            rule=rule,
            **{"M" if rule == "linear" else "R_m": value},
        )
    used = {"mean_stress": rule} | ({} if options.synthetic else {"curve": against.curves[0].name})
    return Assessment(
        parts=criteria.damage(case, options, stress, against, sensitivity or 0.0),
        strength=against.strength,
        slope=against.slope,
        settings=values_of(options) | used | ({"sensitivity": sensitivity} if sensitivity else {}),
        warnings=against.warnings
        + _past_yield(case, stress)
        + [warnings.SIGNED_VON_MISES.of()] * (options.criterion == "signed_von_mises"),
    )
