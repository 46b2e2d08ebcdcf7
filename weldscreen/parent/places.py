"""Which nodes are parent metal: those of the chosen elements that are left to no weld."""

import numpy as np

from weldscreen.job.methods import Parent
from weldscreen.job.settings import Settings
from weldscreen.mesh.parts import parts_of
from weldscreen.model import Model
from weldscreen.parent.surfaces import SUFFIX, on_shells, on_solids
from weldscreen.support.arrays import Array, mask_of, stack
from weldscreen.welds.at_nodes import Nodal
from weldscreen.welds.layout import Layout
from weldscreen.welds.locations import Locations
from weldscreen.welds.sets import element_mask
from weldscreen.welds.sites import Reading

CLEAR = 0.4  # plate thicknesses from a weld's location, where its notch's own stress has died away


def parent_metal(
    settings: Settings, model: Model, layout: Layout, at_welds: list[Locations]
) -> list[Nodal]:
    """`at_welds` holds every location at a weld or a notch."""
    options, mesh, scale = settings.options("parent", Parent), model.mesh, settings.mm_per_unit
    chosen = element_mask(settings, options.elements, model, "method.parent, elements")
    excluded = element_mask(settings, options.exclude, model, "method.parent, exclude")
    chosen = (chosen | (not options.elements)) & ~excluded
    _refuse_what_cannot_be_assessed(settings, model, chosen)
    # An excluded element's nodes go too, since their stress may be a mean that includes it.
    free = ~mask_of(mesh.cells[excluded], len(mesh.points) + 1)
    free &= ~_is_left_to_a_weld(model, layout, stack(at_welds), scale)
    found = []
    if len(shells := np.flatnonzero(chosen & model.is_shell)):
        found.append(on_shells(model, layout.edges, shells, free, scale))
    if layout.skin and len(faces := np.flatnonzero(chosen[layout.skin.owner])):
        found.append(on_solids(model, layout.skin, faces, free, scale))
    return found


def _refuse_what_cannot_be_assessed(settings: Settings, model: Model, chosen: Array) -> None:
    for limitation in model.limitations:
        if chosen[limitation.elements].any():
            cure = f"{limitation.cure} Or exclude those elements."
            raise settings.error("method.parent", limitation.cause, cure)
    for name in (part + SUFFIX for part in parts_of(model).names):
        if settings.weld(name).exclude.value:
            cure = "Use exclude in [method.parent]."
            raise settings.error(f"weld '{name}'", "this is parent metal", cure)


def _is_left_to_a_weld(model: Model, layout: Layout, at_welds: Locations, scale: float) -> Array:
    """By node. A plate's free edge is not, however near to a weld it comes."""
    from scipy.spatial import KDTree

    mesh, edges, sites = model.mesh, layout.edges, layout.sites
    left = mask_of(mesh.cells[np.isin(mesh.element_ids, at_welds.element)], len(mesh.points) + 1)
    if len(at_welds):
        distance, near = KDTree(at_welds.position).query(mesh.points)
        left[:-1] |= distance * scale <= CLEAR * np.nan_to_num(at_welds.thickness)[near]
    left[np.concatenate(edges.nodes(edges.free_sides()))] = False
    left[np.concatenate(edges.nodes(edges.junction_sides()))] = True
    toes = sites.side[(sites.reading == Reading.TOE) & (sites.edge >= 0)]
    left[np.concatenate(edges.nodes(toes))] = True
    left[mesh.cells[sites.element[sites.reading == Reading.THROAT]]] = True
    return left
