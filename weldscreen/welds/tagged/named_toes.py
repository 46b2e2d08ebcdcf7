"""Toes whose elements the job names outright."""

from dataclasses import replace

import numpy as np

from weldscreen.findings import Finding, Place, unscreened
from weldscreen.job.schema import WeldEntry
from weldscreen.job.settings import Settings
from weldscreen.mesh.edges import FLAT, Edges
from weldscreen.mesh.plates import KINK
from weldscreen.mesh.sides import element_of
from weldscreen.model import Model
from weldscreen.support.arrays import Array, stack, take
from weldscreen.welds.flags import Flag
from weldscreen.welds.sets import node_mask, place_of, shells_in
from weldscreen.welds.tagged.welds import Tagged
from weldscreen.welds.toes import Toes, toe_lines
from weldscreen.welds.weld import Weld

ANY_STEP = (
    1e-3  # share of the thickness; the user has said that there is a toe, so any step will do
)


def with_named_toes(settings: Settings, model: Model, edges: Edges, tagged: Tagged) -> Tagged:
    """Named toes replace those found for the entry's weld, or make a weld of their own."""
    for entry in settings.entries:
        if not entry.toe_elements:
            continue
        elements = shells_in(settings, entry.toe_elements, model, place_of(entry, "toe_elements"))
        toes = _toes_of(settings, model, edges, entry, elements)
        on_toe = np.isin(model.mesh.cells[elements], np.ravel(edges.nodes(toes.side))).any(axis=1)
        if len(off := elements[~on_toe]):
            tagged = _noting(
                tagged, unscreened.ELEMENTS_OFF_TOE.of(entry.label, Place.of(model.mesh, off))
            )
        own = [
            k for k, weld in enumerate(tagged.welds) if entry in settings.weld(weld.name).entries
        ]
        if own:
            tagged = _replacing_toes(model, edges, tagged, entry.label, own, toes)
        else:
            tagged = _with_new_weld(model, edges, tagged, entry.label, toes, settings.mm_per_unit)
            tagged = _noting(
                tagged, unscreened.ONLY_NAMED_TOES.of(entry.label, Place.of(model.mesh, elements))
            )
    return tagged


def _noting(tagged: Tagged, finding: Finding) -> Tagged:
    return replace(tagged, unscreened=[*tagged.unscreened, finding])


def _replacing_toes(
    model: Model, edges: Edges, tagged: Tagged, label: str, welds: list[int], toes: Toes
) -> Tagged:
    """Each toe goes to the one of these welds whose throat is nearest."""
    from scipy.spatial import KDTree

    roots = take(tagged.roots, np.flatnonzero(np.isin(tagged.roots.weld, welds)))
    weld = roots.weld[KDTree(roots.position).query(edges.frames(toes.side).middle)[1]]
    replaced = np.isin(tagged.toes.weld, welds)
    if len(dropped := element_of(np.setdiff1d(tagged.toes.side[replaced], toes.side))):
        tagged = _noting(tagged, unscreened.TOE_NOT_NAMED.of(label, Place.of(model.mesh, dropped)))
    kept = take(tagged.toes, np.flatnonzero(~replaced))
    return replace(tagged, toes=stack([kept, replace(toes, weld=weld)]))


def _with_new_weld(
    model: Model, edges: Edges, tagged: Tagged, name: str, toes: Toes, scale: float
) -> Tagged:
    lines = toe_lines(model, edges, toes)
    length, closed = lines.line_length.max() * scale, bool(lines.closed.all())
    own = replace(toes, weld=np.full(len(toes.side), len(tagged.welds)))
    weld = Weld(name=name, length=length, closed=closed, joint="named")
    return replace(tagged, welds=[*tagged.welds, weld], toes=stack([tagged.toes, own]))


def _toes_of(
    settings: Settings, model: Model, edges: Edges, entry: WeldEntry, elements: Array
) -> Toes:
    """The toe edges of these elements, all with weld 0.

    A toe edge joins two of `toe_nodes`. Without those, it is an edge on a junction, a kink or a
    step in thickness. The face is the one that the joined part rises from, unless `toe_face` says.
    """
    sides, face = edges.sides_of(elements), entry.toe_face
    on_top, on_bottom = (wedges.angle < FLAT - KINK for wedges in edges.wedges(sides))
    if entry.toe_nodes:
        nodes = node_mask(settings, entry.toe_nodes, model, place_of(entry, "toe_nodes"))
        on_toe = edges.between(sides, nodes)
    else:
        on_toe = edges.is_junction(sides) | _meets_another_plate(
            model, edges, sides, elements, kinked=on_top | on_bottom
        )
    untold = ~(on_top | on_bottom) & (face is None)
    flags, parts = np.where(untold, Flag.BOTH_FACES, 0), []
    for sign, name, rises in ((1, "top", on_top), (-1, "bottom", on_bottom)):
        chosen = (rises | untold) if face is None else face in (name, "both")
        toes = Toes(sides, np.full(len(sides), sign), 0 * sides, flags)
        parts.append(take(toes, np.flatnonzero(on_toe & chosen)))
    if not on_toe.any():
        cause = "none of these elements has an edge on a toe"
        cure = 'Name the toe line\'s nodes too: toe_nodes = "SET".'
        raise settings.error(place_of(entry, "toe_elements"), cause, cure)
    return stack(parts)


def _meets_another_plate(
    model: Model, edges: Edges, sides: Array, elements: Array, kinked: Array
) -> Array:
    """Whether the one shell beyond each side is outside the set, and kinks or steps."""
    other, t = edges.across(sides), model.thickness
    steps = ~np.isclose(t[element_of(other)], t[element_of(sides)], rtol=ANY_STEP)
    return (other >= 0) & (kinked | steps) & ~np.isin(element_of(other), elements)
