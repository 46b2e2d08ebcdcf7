"""The stresses that a method starts from."""

from dataclasses import dataclass

from weldscreen.stress.fillets import Fillets
from weldscreen.support.arrays import Array

COMPONENTS = ("sigma_perp", "sigma_par", "tau_par", "tau_perp")


@dataclass(frozen=True, kw_only=True)
class LocalStress:
    """Stress in weld axes, MPa, for each step at factor 1, before any notch factor.

    At a toe it is the structural stress on the weld's face of the plate, with no tau_perp. At a
    root it is the throat's nominal stress on its root side, and tau_perp is the section's mean.
    """

    steps: tuple[int, ...]
    total: Array  # (locations, steps, 4) in the order of COMPONENTS
    bending: Array | None  # (locations, steps, 3): the bending part of `total`, where it is known
    fillets: Fillets | None = None  # the roots that have another stress with another throat
