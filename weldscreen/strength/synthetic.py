"""S-N curves for local stresses in parent metal, from its strength (Pedersen 2018, chapter 4)."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from weldscreen.strength.curves import REFERENCE, Curve
from weldscreen.support.arrays import Array


class Metal(NamedTuple):
    """Pairs of alpha and beta from Table 3, and the size exponent of Eq. 4.1.15."""

    limit: tuple[float, float]
    support: tuple[float, float]
    mean: tuple[float, float]
    knee: tuple[float, float]
    slope: tuple[float, float]
    size: float


METALS = {
    "rolled_steel": Metal((0.45, 0), (0.45, 0.30), (0.00035, -0.10), (6.4, 2.5), (12, 3), 0.1),
    "cast_steel": Metal((0.27, 85), (0.33, 0.65), (0.00035, 0.05), (6.8, 3.6), (5.5, 6), 0.15),
    "ductile_iron": Metal((0.27, 100), (0.32, 0.77), (0.00035, 0.08), (6.8, 3.6), (5.5, 6), 0.15),
}
SCATTER = 0.08  # of the strength, which gives Table 2


def material_limit(material: str, tensile: float) -> float:
    """An amplitude at no mean stress (Eq. 4.1.1)."""
    return METALS[material].limit[0] * tensile + METALS[material].limit[1]


def sensitivity(material: str, tensile: float) -> float:
    """M of Eq. 4.1.9."""
    return max(METALS[material].mean[0] * tensile + METALS[material].mean[1], 0.0)


def factors(
    material: str,
    tensile: float,
    roughness: float,
    reliability: float,
    thickness: Array,
    gradient: Array,
) -> dict[str, Array]:
    """By location. `roughness` is R_z in micrometres, and `gradient` a share per mm."""
    metal, log_z, t = METALS[material], np.log10(roughness), np.nan_to_num(thickness, nan=25.0)
    surface = min(
        1 - 0.22 * log_z**0.64 * np.log10(tensile) + 0.45 * log_z**0.53, 1.0
    )  # Eq. 4.1.10
    support = 1 + metal.support[0] * gradient ** metal.support[1]
    concentration = 10**0.066 * (gradient * t / 2) ** 0.36  # Eq. 4.3.5 and 4.3.6
    crack = np.maximum(concentration / support, 1) ** 2 - 1 + 1 / surface**2  # Eq. 4.1.3, squared
    return {
        "k_surf": np.full(len(t), surface),
        "k_reliab": np.full(len(t), 1 - SCATTER * NormalDist().inv_cdf(reliability / 100)),
        "k_size": np.minimum(25 / t, 1) ** metal.size,
        "n": support,
        "slope": metal.slope[0] / crack + metal.slope[1],
    }


def curve(material: str, limit: float, slope: float) -> Curve:
    """The curve of ranges whose knee is at an amplitude `limit` (Eq. 4.1.5 and 4.1.6)."""
    knee = 10 ** (METALS[material].knee[0] - METALS[material].knee[1] / slope)
    return Curve(
        name=f"synthetic, {material}",
        fat=2 * limit * (knee / REFERENCE) ** (1 / slope),
        slope=slope,
        knee=knee,
        variable_slope=2 * slope - 1,
        edition="Pedersen 2018",
        steel=True,
    )
