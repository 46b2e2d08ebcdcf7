"""A surface crack at a toe, grown by Paris' law (Pedersen 2018, chapter 11)."""

from dataclasses import dataclass, replace

import numpy as np

from weldscreen.job.methods import CrackGrowth
from weldscreen.job.settings import WeldSettings
from weldscreen.job.values import values_of
from weldscreen.methods.assessment import Assessment, Blind, Case, Note, by_kind, by_weld
from weldscreen.methods.classes import is_aluminium, is_given
from weldscreen.methods.resistance import ADVERSE, resistance
from weldscreen.methods.signals import power_sum
from weldscreen.strength.curves import Curve
from weldscreen.support.arrays import Array

PARIS = {"steel": (5.21e-13, 63.0), "aluminium": (1.41e-11, 21.0)}  # Table 12, in N and mm
SHALLOW, DEEP = 24, 48  # steps of depth below and above the initial one
SMALLEST = 0.01  # mm


def geometry_factors(share: Array, aspect: float) -> tuple[Array, Array]:
    """For membrane and bending stress, at the deepest point of a half ellipse in a wide plate.

    `share` is the depth over the thickness, and `aspect` the depth over half the length (Newman and
    Raju 1981).
    """
    second, third = (
        -0.54 + 0.89 / (0.2 + aspect),
        0.5 - 1 / (0.65 + aspect) + 14 * (1 - aspect) ** 24,
    )
    membrane = (1.13 - 0.09 * aspect + second * share**2 + third * share**4) / np.sqrt(
        1 + 1.464 * aspect**1.65
    )
    curved = 0.55 - 1.05 * aspect**0.75 + 0.47 * aspect**1.5
    return membrane, membrane * (1 - (1.22 + 0.12 * aspect) * share + curved * share**2)


def magnification(share: Array) -> Array:
    """The weld's, for an attachment over twice the thickness long (Maddox and Andrews 1990).

    It is their factor for tension. The one for bending is up to 11 % below a modelled crack's.
    """
    return np.maximum(np.where(share <= 0.073, 0.615 * share**-0.31, 0.83 * share**-0.2), 1)


def _factors(case: Case, options: CrackGrowth, share: Array, initial: Array) -> tuple[Array, Array]:
    if not options.factors:
        membrane, bending = geometry_factors(share, options.aspect)
        return membrane * magnification(share), bending * magnification(share)
    at, membrane, bending = np.array(sorted(options.factors)).T
    if initial.min() < at[0] * (1 - 1e-9) or share.max() > at[-1] * (1 + 1e-9):
        cause = (
            f"they must cover depths from {initial.min():.3g} to {share.max():.3g} of the thickness"
        )
        raise case.settings.error("method.crack_growth, factors", cause, "Add rows.")
    return np.interp(share, at, membrane), np.interp(share, at, bending)


def _passes(depth: Array, growth: Array) -> Array:
    """Repeats of the loading from each depth to the last. Exact where growth is a power of
    depth.
    """
    moving = (growth[:, 1:] > 0) & (growth[:, :-1] > 0)
    per_log = depth / np.maximum(growth, 1e-200)
    rise = np.log(per_log[:, 1:] / per_log[:, :-1])
    rise = np.where(moving & (np.abs(rise) > 1e-9), rise, 1e-9)
    steps = np.where(
        moving, per_log[:, :-1] * np.expm1(rise) / rise * np.diff(np.log(depth)), np.inf
    )
    return np.pad(np.cumsum(steps[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1)))


def _tolerable(depth: Array, left: Array, growth: Array) -> Array:
    """The depth from which one repeat is left; NaN if even the least one has less."""
    rows, k = np.arange(len(depth)), np.maximum((left >= 1).sum(axis=1) - 1, 0)
    a, b, g, h = depth[rows, k], depth[rows, k + 1], growth[rows, k], growth[rows, k + 1]
    with np.errstate(all="ignore"):  # where the crack does not grow at `a`, that is the answer
        power = 1 - np.log(h / g) / np.log(b / a)
        power = np.where(np.abs(power) > 1e-9, power, 1e-9)
        found = a * (1 + power * (left[rows, k] - 1) * g / a) ** (1 / power)
    found = np.where(np.isfinite(left[rows, k]), found, np.where(h > 0, a, b))
    return np.where(left[:, 0] < 1, np.nan, found)


def assess(case: Case) -> Assessment:
    def surroundings(weld: WeldSettings) -> tuple[bool, bool]:
        return is_aluminium(weld), weld.corrosion.value

    return by_kind(case, lambda case: by_weld(case, surroundings, _toes), None)


@dataclass(frozen=True)
class _Crack:
    """Each location's crack at rising depths, of which the SHALLOW-th is the initial one."""

    depth: Array  # (locations, depths), mm
    for_membrane: Array  # the geometry factors there
    for_bending: Array


def _crack(case: Case, options: CrackGrowth) -> _Crack:
    thickness, initial = case.thickness("method.crack_growth"), options.initial_depth
    final = options.final_share * thickness
    if (final <= initial).any():
        cause = (
            f"it is not below the final depth, which is {final.min():.3g} mm in the thinnest plate"
        )
        place = "method.crack_growth, initial_depth"
        raise case.settings.error(place, cause, "Lower it, or exclude those welds.")
    shallow = np.geomspace(min(SMALLEST, initial / 2), initial, SHALLOW + 1)[:-1]
    depth = np.hstack(
        [np.tile(shallow, (len(final), 1)), np.geomspace(initial, final, DEEP + 1, axis=1)]
    )
    return _Crack(depth, *_factors(case, options, depth / thickness[:, None], initial / thickness))


def _paris(options: CrackGrowth, aluminium: bool, corrosion: bool) -> tuple[float, float, bool]:
    """The constant and the threshold, as given or the material's; and whether they are steel's.

    Corrosion leaves no threshold, as it leaves an S-N curve no knee.
    """

    def material() -> str:
        return "aluminium" if aluminium else options.material

    constant = options.constant or PARIS[material()][0]
    threshold = 0.0 if corrosion else options.threshold
    steel = not is_given(options, "constant") and material() == "steel"
    return constant, PARIS[material()][1] if threshold is None else threshold, steel


def _toes(case: Case, surroundings: tuple[bool, bool]) -> Assessment:
    options = case.settings.options("crack_growth", CrackGrowth)
    (constant, threshold, steel), crack = _paris(options, *surroundings), _crack(case, options)
    bending = case.bending("method.crack_growth")[..., 0]
    membrane = case.design_stress()[..., 0] - bending
    against = resistance(
        case, Curve(name="", fat=1.0, steel=steel), replace(ADVERSE, thickness=False)
    )
    partial = against.factor / against.each(lambda curve: curve.fat)
    allowed, depth = against.allowed, crack.depth
    growth, shares = np.empty(depth.shape), np.zeros((len(depth), case.loading.parts))
    for k in range(depth.shape[1]):
        stress = crack.for_membrane[:, [k]] * membrane + crack.for_bending[:, [k]] * bending
        intensity = (partial * np.sqrt(np.pi * depth[:, k]))[:, None] * stress
        parts = constant / allowed * power_sum(case, intensity, options.exponent, threshold)
        growth[:, k] = parts.sum(axis=1)
        if k == SHALLOW:
            shares = parts / np.maximum(growth[:, [k]], 1e-300)
    left = _passes(depth, growth)
    tolerable, damage = _tolerable(depth, left, growth), 1 / left[:, SHALLOW]
    if case.notes is not None:
        values = {
            "A": constant,
            "n": options.exponent,
            "threshold": threshold,
            "factor": partial[0],
            "allowed_sum": allowed,
            "cycles_in_a_repeat": power_sum(case, membrane + bending, 0.0).sum(),
            "tolerable_depth": tolerable[0],
        }
        case.notes.append(_note(crack, growth, left, values))
    parts = damage[:, None] * shares
    # A crack that stops at its deepest point may still grow along the surface.
    stops = np.where(parts.sum(axis=1) > 0, 0, Blind.ACROSS)
    return Assessment(
        parts=parts,
        warnings=against.warnings,
        blind=Blind.ALONG | Blind.SHEAR | stops,
        strength=np.nan,
        slope=options.exponent,
        columns={"tolerable_depth": tolerable},
        settings=values_of(options) | {"constant": constant, "threshold": threshold},
    )


def _note(crack: _Crack, growth: Array, left: Array, values: dict[str, float]) -> Note:
    own = np.s_[0, SHALLOW:]
    table = {
        "depth": crack.depth[own],
        "Y_membrane": crack.for_membrane[own],
        "Y_bending": crack.for_bending[own],
        "growth": growth[own],
        "repeats_left": left[own],
    }
    equation = (
        "K = factor (Y_membrane membrane + Y_bending bending) sqrt(pi depth) (Eq. 11.1.3); "
        "growth in a repeat of the loading = the sum of A range(K)^n over the "
        "threshold (Eq. 11.1.5); "
        "repeats left = the integral of d(depth) / growth (Eq. 11.1.7), and "
        "damage is 1 over the first"
    )
    note = Note("Crack growth", equation, values, {name: row[::4] for name, row in table.items()})
    if np.isinf(left[0, SHALLOW]):
        return note
    cycles = values["cycles_in_a_repeat"] * (left[0, SHALLOW] - left[own])
    return replace(note, growth=np.column_stack([cycles, crack.depth[own]]))
