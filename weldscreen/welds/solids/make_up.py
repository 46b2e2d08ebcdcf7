"""How each weld in solids is made: as its bead shows, as the job says, or else as is assumed."""

from dataclasses import dataclass, replace

import numpy as np

from weldscreen.job.settings import Settings, WeldSettings
from weldscreen.job.values import Setting, settings_of
from weldscreen.support.arrays import Array, take
from weldscreen.welds.fillets import NAMES_A_FACE, throat_for
from weldscreen.welds.flags import Flag
from weldscreen.welds.sites import MakeUp, Sites
from weldscreen.welds.weld import MODELLED, Weld

FULL = "full_penetration"
ONE_SIZE = 0.03  # share by which the measured throats of one even bead differ


@dataclass(frozen=True)
class Seen:
    """What the model shows of one weld."""

    bead: bool
    gap: bool  # at most of its roots
    butt: bool
    thinner: float  # of its two plates, mm


def made_up(settings: Settings, weld: Weld, seen: Seen, roots: Sites) -> tuple[Weld, Sites]:
    """With its type and throat, and those of its roots that it then has."""
    own, scale = settings.weld(weld.name), settings.mm_per_unit
    _refuse_measured_keys(settings, own, seen.bead)
    if seen.butt and own.type.peek != FULL:
        return replace(weld, type=MODELLED), take(roots, np.zeros(0, int))
    # What the job says of all joints does not close a gap that the model shows under a bead.
    shows_a_gap = seen.bead and seen.gap and not own.type.of_one_weld
    if not (shows_a_gap and own.type.peek == FULL) and own.type.value == FULL:
        return replace(weld, type=MODELLED if seen.bead else FULL), take(roots, np.zeros(0, int))
    if not len(roots):
        return replace(weld, type=MODELLED), roots
    if own.type.peek != FULL and own.type.value == "single_fillet":
        roots = replace(
            roots, make_up=np.where(roots.make_up == MakeUp.DOUBLE, MakeUp.SINGLE, roots.make_up)
        )
    if seen.bead:
        roots = replace(roots, throat=_evened(roots.throat))
        throat = round(float(np.median(roots.throat)) * scale, 3)
        return replace(weld, type=MODELLED, throat=throat), roots
    return _with_no_bead(own, weld, seen, roots, scale)


def _evened(throat: Array) -> Array:
    """Facets and rounding make one bead look uneven."""
    usual = np.nanmedian(throat)
    return np.where(np.abs(throat / usual - 1) < ONE_SIZE, usual, np.nan_to_num(throat, nan=usual))


def _with_no_bead(
    own: WeldSettings, weld: Weld, seen: Seen, roots: Sites, scale: float
) -> tuple[Weld, Sites]:
    """A gap that ends inside the plate shows the throat of a partial penetration."""
    size: Setting = own.legs if own.by_its_legs else own.throat
    throat = throat_for(own, seen.thinner)
    shown = np.isfinite(roots.throat) & (not size.given)
    double = np.sum(roots.make_up == MakeUp.DOUBLE) > np.sum(roots.make_up <= MakeUp.LAP) / 2
    kind = own.type.given_or("double_fillet" if double else "single_fillet")
    if kind == "double_fillet" and own.type.of_one_weld:
        kept = roots.make_up >= MakeUp.LAP
        roots = replace(roots, make_up=np.where(kept, roots.make_up, MakeUp.DOUBLE))
    assumed = [key.name for key in (own.type, size) if not key.given and not shown.all()]
    roots = replace(
        roots,
        throat=np.where(shown, roots.throat, throat / scale),
        flags=roots.flags | (Flag.ASSUMED if assumed else 0),
    )
    if kind == "single_fillet" and isinstance(own.side.peek, list):
        toward = np.array(own.side.value) / (np.linalg.norm(own.side.peek) or 1.0)
        roots = take(roots, np.flatnonzero(roots.normal @ toward > -NAMES_A_FACE))
    throat = round(float(np.median(roots.throat)) * scale, 3) if len(roots) else throat
    return replace(weld, type=kind, throat=throat, assumed=assumed), roots


def _refuse_measured_keys(settings: Settings, weld: WeldSettings, bead: bool) -> None:
    keys = ("side", "throat", "toe_distance") if bead else ("toe_distance",)
    for entry in weld.entries:
        if given := [key for key in keys if settings_of(entry)[key].given]:
            cause = f"{given[0]} is measured from a solid{' with a bead' * bead}, not given"
            raise settings.error(f"weld '{entry.label}'", cause, "Remove it.")
