"""Throat stresses of fillets that are not modelled, from the abutting plate's line forces."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from weldscreen.support.arrays import TINY, Array
from weldscreen.welds.weld import Weld

ROOT2 = 2**0.5
# A throat's bending is a structural stress, of class 80 (Fricke, Kahl and Paetzold 2006, from
# memory). It is brought to the class 45 on which the energy method judges a nominal stress.
BENDING_AS_NOMINAL = 45 / 80
SMALLEST = 3.0  # mm (EN 1993-1-8), or the thickness of a thinner sheet
LARGEST = 1.5  # thicknesses of the abutting plate; nobody lays a larger fillet on it
OUTWARD = {"outside": 1, "inside": -1}
NARROWEST = 0.5  # of its wall's perimeter, that a throat inside a tube may have


def girth(welds: Sequence[Weld], weld: Array, plate: Array, throat: Array) -> Array:
    """By fillet: its throat's length over its wall's, on one side of a closed section."""
    way = np.array([OUTWARD.get(str(own.side), 0) * own.closed for own in welds])[weld]
    length = np.array([own.length for own in welds], float)[weld]
    arm = np.where(way, way * (plate / 2 + throat / (2 * ROOT2)) / np.maximum(length, TINY), 0.0)
    return np.maximum(1 + 2 * np.pi * arm, NARROWEST)


def weldable(plate: Array) -> tuple[Array, Array]:
    """The least and the largest throat that can be laid on a plate."""
    return np.minimum(SMALLEST, plate), LARGEST * plate


@dataclass(frozen=True, kw_only=True)
class Fillets:
    """The abutting plate at the junction, in its axes with n toward the fillet; mm and MPa."""

    location: Array
    membrane: Array  # (fillets, steps, 4)
    bending: Array  # (fillets, steps): of sigma_perp, on the fillet's face
    twist: Array  # (fillets, steps): the same of tau_par, which two fillets carry as a couple
    plate: Array  # its thickness
    through: Array  # from the junction to the surface that the fillet stands on
    double: Array
    restrained: Array  # the plate is a closed section's wall, which takes the offset's moment
    bends: Array  # the share of a single fillet's bending stress that counts

    @property
    def weldable(self) -> tuple[Array, Array]:
        return weldable(self.plate)

    def throat_stress(self, throat: Array) -> tuple[Array, Array]:
        """Total (fillets, steps, 4) and bending (fillets, steps, 3) on the root side.

        The throat stands at 45 degrees. Two fillets share the forces and carry the moment as a
        couple. A single one carries all, with the moment about its own centre.
        """
        t, a, double = self.plate[:, None], throat[:, None], self.double[:, None]
        normal, _, along, shear = np.moveaxis(self.membrane * t[..., None], 2, 0)
        arm, height = t / 2 + a / (2 * ROOT2), self.through[:, None] + a / (2 * ROOT2)
        moment = self.bending * t**2 / 6 + height * shear
        share = np.where(double, 0.5, 1.0)
        pull = np.where(double, (normal + moment / arm) / 2, normal)
        offset = np.where(self.restrained[:, None], 0.0, arm * normal)
        flexure = np.where(double, 0.0, -6 * (moment - offset) / a**2) * self.bends[:, None]
        total = [
            (pull - share * shear) / (ROOT2 * a) + flexure,
            self.membrane[..., 1],
            (share * along + double * self.twist * t**2 / (12 * arm)) / a,
            -(pull + share * shear) / (ROOT2 * a),
        ]
        return np.stack(total, axis=2), np.stack([flexure, 0 * flexure, 0 * flexure], axis=2)
