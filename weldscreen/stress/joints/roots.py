"""Fillets whose root stress comes from their cross-sections, and not from the beam formula."""

from dataclasses import replace
from functools import cache
from itertools import chain

import numpy as np

from weldscreen.job.methods import curve_of
from weldscreen.job.settings import Settings, WeldSettings
from weldscreen.job.values import Setting, settings_of
from weldscreen.sections.notches import FACES, groups
from weldscreen.sections.shape import Force
from weldscreen.sections.throat import ROOT_FACTOR, in_the_throat
from weldscreen.strength.curves import NOTCH_CLASS
from weldscreen.stress.fillets import girth, weldable
from weldscreen.stress.joints.handover import Handover, OnSections
from weldscreen.stress.joints.make_up import Sizes
from weldscreen.stress.local import ON_THE_SECTION, LocalStress
from weldscreen.support.arrays import TINY, Array, Labels, norm, take, unit
from weldscreen.welds.weld import MODELLED, Weld

ROUNDED_UP = 0.035  # in the logarithm; a throat within 0.1 mm above a rung counts as that
SHEAR_NOTCHES = (1.5, 6.0)  # the notch's shear over the throat's; beyond, that is not its cause


def takes_the_section(settings: Settings, weld: Weld, laps: bool) -> bool:
    """By default a single fillet does, and so does a shape that the formula does not know. Of
    throat rows, a lap does: its row's middle is far from the true throat, and has another moment.
    """
    own = settings.weld(weld.name)
    if weld.throat is None and weld.type != MODELLED:
        return False
    unusual = weld.type == "single_fillet" or bool(own.penetration.peek) or own.by_its_legs
    by_default = (
        (laps if weld.type == MODELLED else unusual)
        and own.stress.peek != "corner"
        and not _fitted_to_the_formula(settings, own)
    )
    return own.root_stress.given_or("section" if by_default else "formula") == "section"


def _fitted_to_the_formula(settings: Settings, weld: WeldSettings) -> bool:
    """Whether the job makes up for the formula's excess, which the section does not have."""
    others = (settings_of(keys).values() for keys in (*settings.methods.values(), *settings.loads))
    keys: list[Setting] = [weld.notch_root, weld.curve_root, *chain(*others)]
    return weld.throat_bending.given or any(_factor(key) < ROOT_FACTOR for key in keys if key.given)


def _factor(key: Setting) -> float:
    """The notch factor at roots that a key stands for."""
    if key.name == "notch_root" and key.peek != "section":
        return key.peek
    if key.name in ("curve_root", "fat_root"):
        return NOTCH_CLASS / (key.peek if key.name == "fat_root" else curve_of(key.peek).fat)
    return np.inf


def raise_the_toes(handover: Handover, found: OnSections, stress: LocalStress) -> None:
    """In place. A wall that restrains a fillet's offset is bent by it, which no mid-surface model
    shows. So the abutting plate's stress at its toe counts, in each step where it is the larger.
    """
    layout, settings = handover.layout, handover.settings
    by_default = np.array([not settings.weld(weld.name).stress.given for weld in layout.welds])
    raised = by_default[layout.sites.weld[found.site]] & found.corrected
    found = take(found, raised & ~found.at_an_end)
    for solved, name, rows in groups(found.solved, found.notch):
        if name.endswith("toe_plate") and name in solved.notches and stress.bending is not None:
            (arm, face), site = FACES[name], found.site[rows]
            forces, t = found.forces[rows, :, arm], solved.limbs[arm].thickness
            bending = -6 * face * forces[..., Force.MOMENT] / t**2
            total = forces[..., Force.NORMAL] / t + bending
            larger = np.abs(total) > np.abs(stress.total[site, :, 0])
            stress.total[site, :, 0] = np.where(larger, total, stress.total[site, :, 0])
            stress.bending[site, :, 0] = np.where(larger, bending, stress.bending[site, :, 0])


class SectionRoots:
    """Of the marked welds, also with other throats. Near a weld's end, a root is not among them."""

    def __init__(self, handover: Handover, welds: Array, sizes: Sizes, found: OnSections) -> None:
        self.handover, self.welds, self.sizes = handover, welds, sizes
        self.site, self._stress = self._of(found)
        self._weld = handover.layout.sites.weld[self.site]
        self._at_rung = cache(self._solved_at)

    def _of(self, found: OnSections) -> tuple[Array, Array]:
        """Sites, and their (sites, steps, 3): sigma_perp, tau_perp, and the notch's shear."""
        found = take(found, self.handover.layout.sites.root[found.site] & ~found.at_an_end)
        found = take(found, self._at_a_gap(found))
        stress = np.zeros((*found.forces.shape[:2], 3))
        for solved, name, rows in groups(found.solved, found.notch):
            stress[rows, :, :2], stress[rows, :, 2] = in_the_throat(
                solved, name, found.forces[rows]
            )
        return found.site, stress

    def _at_a_gap(self, found: OnSections) -> Array:
        """A fused section has no throat. Throat rows then keep their own stress."""
        layout, fused = self.handover.layout, np.zeros(len(found.site), bool)
        for solved, name, rows in groups(found.solved, found.notch):
            section = solved.section
            branch = (name.startswith("opposite") and section.opposite) or section.branch
            fused[rows] = branch.is_fused
        for k in np.unique(layout.sites.weld[found.site[fused]]).tolist():
            if (weld := layout.welds[k]).type != MODELLED:
                cause = f"it fuses the whole plate, and a {weld.type} has a gap"
                cure = 'Write type = "full_penetration", or give less.'
                raise self.handover.settings.error(f"weld '{weld.name}', penetration", cause, cure)
        return ~fused

    def in_place_of_the_formula(self, stress: LocalStress) -> LocalStress:
        """Its arrays are changed in place."""
        if not len(self.site):
            return stress
        formula, factor = (
            np.abs(stress.total[self.site, :, 2]),
            np.full(stress.total.shape[:2], np.nan),
        )
        factor[self.site] = np.clip(
            self._stress[..., 2] / np.maximum(formula, 1e-30), *SHEAR_NOTCHES
        )
        self._put(stress, self.site, np.arange(len(self.site)), self._stress)

        def resize(own: LocalStress, location: Array, throat: Array) -> None:
            self._put(own, *self._with_throats(location, throat))

        more = stress.more | {"shear_notch": factor}
        return replace(stress, more=more, resizers=(*stress.resizers, resize))

    def _put(self, stress: LocalStress, at: Array, rows: Array, found: Array) -> None:
        """A torque's shear flow follows the area that the throat encloses (Bredt), and not that of
        the wall. The formula's shear already has that where it is the smaller.
        """
        layout, weld = self.handover.layout, self._weld[rows]
        plate = layout.sites.thickness[self.site[rows]] * self.handover.scale
        wider = girth(layout.welds, weld, plate, self.sizes.throat[weld])
        stress.total[at, :, 0], stress.total[at, :, 3] = found[..., 0], found[..., 1]
        stress.total[at, :, 2] /= np.maximum(wider, 1.0)[:, None] ** 2
        if stress.bending is not None:
            stress.bending[at] = 0.0

    def resize_the_forces(self, stress: LocalStress, location: Array, throat: Array) -> None:
        """In place: the forces on each root's section, so that its notch has another throat's
        stress.
        """
        at, rows, found = self._with_throats(location, throat)
        new, old = (
            np.array([norm(own[..., :2]), own[..., 2]]) for own in (found, self._stress[rows])
        )
        across, along = np.where(old > 0, new / np.maximum(old, TINY), 1.0)
        for name in set(ON_THE_SECTION) & set(stress.more):
            stress.more[name][at] *= along if name.endswith(("along", "twist")) else across

    @property
    def _rungs(self) -> Array:
        """(4, welds + 1): the throats that are solved, rising; the second is the weld's."""
        sites, plate = self.handover.layout.sites, np.ones(len(self.sizes.throat))
        plate[self._weld] = sites.thickness[self.site] * self.handover.scale
        own, (least, most) = self.sizes.throat, weldable(plate)
        most = np.fmax(most, own)
        return np.array([np.minimum(least, own), own, np.sqrt(own * most), most])

    def _solved_at(self, rung: int) -> Array:
        """NaN where that section cannot be built."""
        if rung == 1:
            return self._stress
        fillets = self.welds & np.array(
            [weld.throat is not None for weld in self.handover.layout.welds]
        )
        throats = np.where(np.append(fillets, False), self._rungs[rung], self.sizes.throat)
        site, stress = self._of(
            self.handover.on_sections(fillets, self.sizes.with_throats(throats))
        )
        return np.concatenate([stress, np.full((1, *stress.shape[1:]), np.nan)])[
            Labels(site).find(self.site)
        ]

    def _with_throats(self, location: Array, throat: Array) -> tuple[Array, Array, Array]:
        """Those of the locations whose sections can be built, their rows here, and their stress."""
        rows = Labels(self.site).find(location)
        at, rows = np.flatnonzero(rows >= 0), rows[rows >= 0]
        rungs, found = np.log(self._rungs[:, self._weld[rows]]), np.empty_like(self._stress[rows])
        wanted = np.log(throat[at])
        below = (wanted > rungs[1:3] + ROUNDED_UP).sum(axis=0)
        for rung in np.unique(below).tolist():
            own = np.flatnonzero(below == rung)
            low, high = rungs[rung : rung + 2, own]
            share = np.clip((wanted[own] - low) / np.maximum(high - low, 1e-9), 0, 1)[:, None]
            first, last = (self._at_rung(k)[rows[own]] for k in (rung, rung + 1))
            for part in (slice(2), slice(2, 3)):
                found[own, :, part] = _between(first[..., part], last[..., part], share)
        built = ~np.isnan(found).any(axis=(1, 2))
        return at[built], rows[built], found[built]


def _between(first: Array, last: Array, share: Array) -> Array:
    """Vectors whose length follows a power of the throat."""
    size = (norm(first) + TINY) ** (1 - share) * (norm(last) + TINY) ** share
    return size[..., None] * unit(unit(first) + share[..., None] * (unit(last) - unit(first)))
