"""From a model to its welds and their locations."""

from dataclasses import dataclass, replace

import numpy as np

from weldscreen.errors import InputError, some
from weldscreen.job.schema import Job
from weldscreen.mesh.edges import Edges
from weldscreen.mesh.plates import divide
from weldscreen.mesh.skin import Skin, skin_of
from weldscreen.model import SOLIDS, Model
from weldscreen.support.arrays import Array, mask_of, stack, take
from weldscreen.welds.locations import Locations, Reading, Sites, Unscreened, Weld, unscreened
from weldscreen.welds.names import Parts, natural_order, parts_of
from weldscreen.welds.sets import throat_groups
from weldscreen.welds.shells.lines import find_lines
from weldscreen.welds.shells.welds import Described, describe
from weldscreen.welds.solids.welds import solid_welds
from weldscreen.welds.tagged.unnamed import add_unnamed_throats
from weldscreen.welds.tagged.welds import tag_welds
from weldscreen.welds.toes import toe_lines, toe_sites


@dataclass(frozen=True, kw_only=True)
class Layout:
    """A model's welds, with their sites in order along each line."""

    welds: list[Weld]
    sites: Sites
    edges: Edges
    skin: Skin | None
    unscreened: list[Unscreened]
    warnings: list[str]
    names: list[str]  # of every weld that was found, assessed or not

    @property
    def on_solid(self) -> Array:
        return np.isin(self.sites.reading, [Reading.SOLID_TOE, Reading.SOLID_ROOT])

    @property
    def elements(self) -> Array:
        """Each site's element of the user's mesh."""
        elements = self.sites.element.copy()
        if self.skin:
            elements[self.on_solid] = self.skin.owner[elements[self.on_solid]]
        return elements

    def without(self, model: Model, rows: Array, what: str, reason: str) -> "Layout":
        """The layout with these sites reported as not screened, by weld. Empty welds go."""
        notes, elements, weld = list(self.unscreened), self.elements, self.sites.weld
        for k in np.unique(weld[rows]):
            own = elements[rows & (weld == k)]
            notes.append(unscreened(model.mesh, f"{what} {self.welds[k].name}", reason, own))
        sites = take(self.sites, np.flatnonzero(~rows))
        kept = sorted(
            np.unique(sites.weld).tolist(), key=lambda k: natural_order(self.welds[k].name)
        )
        place = np.zeros(len(self.welds), int)
        place[kept] = np.arange(len(kept))
        sites = replace(sites, weld=place[sites.weld])
        sites = take(sites, np.lexsort((sites.order, sites.line, sites.root, sites.weld)))
        notes.sort(key=lambda note: natural_order(note.what))
        return replace(self, welds=[self.welds[k] for k in kept], sites=sites, unscreened=notes)

    def locations(self, model: Model, scale: float) -> Locations:
        """`scale` is millimetres per unit of the model."""
        sites = self.sites
        line = np.array([weld.name for weld in self.welds], str)[sites.weld] + ":" + sites.line
        return Locations(
            name=line + ":" + sites.label,
            weld=sites.weld,
            kind=np.where(sites.root, "root", "toe"),
            element=model.mesh.element_ids[self.elements],
            position=sites.position,
            thickness=sites.thickness * scale,
            following=sites.following,
            flags=sites.flags,
        )


def lay_out(job: Job, model: Model) -> Layout:
    edges, parts = Edges(model), parts_of(model)
    found, warnings = _shell_welds(job, model, edges, parts)
    solids = np.isin(model.mesh.cell_types, SOLIDS)
    skin = skin_of(model) if solids.any() else None
    if skin:
        found.append(solid_welds(job, model, skin, parts))
    welds = [weld for group in found for weld in group.welds]
    starts = np.cumsum([0, *(len(group.welds) for group in found)])
    layout = Layout(
        welds=welds,
        sites=stack([replace(g.sites, weld=g.sites.weld + k) for g, k in zip(found, starts)]),
        edges=edges,
        skin=skin,
        unscreened=[note for group in found for note in group.unscreened]
        + _others(job, model, solids),
        warnings=warnings,
        names=[weld.name for weld in welds],
    )
    reported = {note.what.partition(" ")[2] for note in layout.unscreened}
    for k in np.setdiff1d(np.arange(len(welds)), layout.sites.weld):
        if welds[k].name not in reported:
            layout.unscreened.append(
                Unscreened(what=f"weld {welds[k].name}", reason="it has no plate to read")
            )
    layout.warnings.extend(_unused_side(job, welds))
    excluded = np.array([job.weld_setting(weld.name, "exclude", False) for weld in welds], bool)
    layout = layout.without(model, excluded[layout.sites.weld], "weld", "the job excludes it")
    no_shear = layout.sites.root & ~layout.on_solid & bool(model.no_shear_cure)
    reason = f"the results hold no transverse shear. {model.no_shear_cure}"
    layout = layout.without(model, no_shear, "the root of", reason)
    no_stress = layout.on_solid & (model.solid_stress is None) & (not model.problems)
    return layout.without(model, no_stress, "weld", "the results hold no stresses for solids")


def _shell_welds(
    job: Job, model: Model, edges: Edges, parts: Parts
) -> tuple[list[Described], list[str]]:
    groups, plates = throat_groups(job, model, edges), divide(model, edges, parts)
    if job.joints.find:
        add_unnamed_throats(model, plates, parts, groups)
    tagged = tag_welds(job, model, edges, groups)
    if tagged.throat.any():
        plates = divide(model, Edges(model, ~tagged.throat), parts)
    toes = toe_sites(model, plates.edges, toe_lines(model, edges, tagged.toes), tagged.ends)
    lines, ties = find_lines(job, model, plates, parts, tagged, edges)
    modelled = Described(tagged.welds, stack([toes, tagged.roots]), tagged.unscreened + ties)
    for weld in tagged.welds:
        for entry in job.entries_for(weld.name):
            if entry.given("type", "side", "throat", "toe_distance"):
                cause = "type, side, throat and toe_distance are for welds that are not modelled"
                raise job.error(f"weld '{entry.label}'", cause, "Remove them; k_w scales a throat.")
    return [modelled, describe(job, model, plates.edges, lines)], tagged.warnings


def _unused_side(job: Job, welds: list[Weld]) -> list[str]:
    names = [
        w.name for w in welds if w.facts.get("type") == "single_fillet" and "side" not in w.facts
    ]
    unused = f"The side in [joints] names neither face of {some(names, 3)}, so the worse counts."
    return [unused] if job.joints.side and names else []


def _others(job: Job, model: Model, solids: Array) -> list[Unscreened]:
    """What may be welded, but is of a kind that we do not assess."""
    mesh = model.mesh
    notes = [unscreened(mesh, u.cause, u.cure, u.elements) for u in model.unassessed]
    of_solids = mask_of(mesh.cells[solids], len(mesh.points) + 1)
    of_solids[-1] = False  # the padding
    if solids.any() and len(
        mixed := np.flatnonzero(model.is_shell & of_solids[mesh.cells].any(axis=1))
    ):
        reason = "joints between shells and solids are not assessed"
        notes.append(unscreened(mesh, "shells that share nodes with solids", reason, mixed))
    if not job.joints.find:
        notes.append(Unscreened(what="joints that the job does not name", reason="find is false"))
    return notes


def obstacles(model: Model, layout: Layout) -> list[InputError]:
    """What keeps these welds from being screened."""
    found = []
    for limitation in model.limitations:
        if len(rows := np.flatnonzero(np.isin(layout.elements, limitation.elements))):
            weld = layout.welds[layout.sites.weld[rows[0]]].name
            place = f"element {model.mesh.element_ids[layout.elements[rows[0]]]} at weld {weld}"
            found.append(InputError(model.path, limitation.cause, limitation.cure, place))
    if not layout.welds:
        reasons = "".join(f"; {item.what}: {item.reason}" for item in layout.unscreened[:3])
        cure = (
            'If the geometry does not show it, name its nodes in a job: [[weld]] nodes = "SET". '
            f"The node sets are: {some(model.node_sets)}."
        )
        found.append(InputError(model.path, f"no weld can be screened{reasons}", cure))
    return found
