"""Every edge of a solid's skin that is concave, or bounds a part, with what becomes of it."""

from dataclasses import dataclass

import numpy as np

from weldscreen.findings import Finding, Place, unscreened
from weldscreen.job.settings import Settings
from weldscreen.mesh.edges import FLAT
from weldscreen.mesh.parts import Parts
from weldscreen.mesh.sides import element_of
from weldscreen.mesh.skin import Skin
from weldscreen.model import Model
from weldscreen.support.arrays import Array, join, mask_of, take
from weldscreen.welds.sets import named_lines
from weldscreen.welds.sites import NoWeld
from weldscreen.welds.solids import fates
from weldscreen.welds.solids.creases import Creases, creases_of
from weldscreen.welds.solids.faces import is_a_welds_face, with_their_ends
from weldscreen.welds.solids.fates import RULES, Fate
from weldscreen.welds.solids.flanks import Flanks, Origin
from weldscreen.welds.solids.outlines import outlines_of
from weldscreen.welds.solids.plates import is_a_sectors_cut, just_beside
from weldscreen.welds.solids.shapes import Shapes, shapes_of

ACROSS_A_PLATE = 60.0  # degrees; the skin turns by 90 at a cut through a plate, and by 45 at a bead


@dataclass(frozen=True)
class Survey:
    """By flank, unless it says otherwise."""

    shapes: Shapes
    fate: Array
    notch: Array  # its edge is concave, and open to the welder
    weld_face: Array
    panel: Array  # a weld's faces count as one
    part_of_face: Array
    entry: Array  # the job's [[weld]] whose node set holds it, or -1
    gap_ends: Array  # sides at the ends of unfused gaps
    no_welds: list[NoWeld]
    unscreened: list[Finding]

    @property
    def flanks(self) -> Flanks:
        return self.shapes.flanks

    @property
    def part(self) -> Array:
        return self.part_of_face[self.flanks.face]

    @property
    def one_part(self) -> Array:
        return self.part == self.part[self.flanks.twin]

    @property
    def at_a_bead(self) -> Array:
        return self.flanks.either(self.weld_face)


def survey(settings: Settings, model: Model, skin: Skin, parts: Parts) -> Survey:
    scale, named = settings.mm_per_unit, named_lines(settings, model)
    creases = creases_of(skin, scale)
    outlines = outlines_of(model, skin, creases, scale)
    found = Flanks.together([_on_one_body(skin, creases, parts), outlines.flanks])
    flanks = Flanks.together([found, _only_named(skin, creases, found, named)])
    of_outlines = np.flatnonzero(flanks.origin >= Origin.TIE)
    shapes = shapes_of(model, skin, creases, flanks)

    concave = flanks.angle < FLAT
    ahead = skin.through_air(*just_beside(skin, flanks, shapes.width), fates.WIDEST_GAP / scale)
    across_a_gap = fates.faces_a_gap(ahead, shapes.plates.depth, scale)
    in_gap = (concave | (flanks.origin >= Origin.TIE)) & flanks.either(
        across_a_gap | shapes.along_its_strip(across_a_gap)
    )
    in_gap |= concave & _spans_a_gap(skin, flanks, in_gap, scale)
    notch = concave & ~in_gap
    weld_face, panel = with_their_ends(shapes, creases, is_a_welds_face(shapes, notch, scale))

    of_notches, weld_face = fates.of_notches(shapes, weld_face, notch, scale)
    a, b = flanks.neighbours(skin)
    of_flush = fates.of_flush_edges(shapes, weld_face, mask_of(a[notch[b]], len(flanks)))
    fate = np.select([notch, in_gap], [of_notches, Fate.GAP], of_flush)
    fate[_joined_by_beads(flanks, outlines.body, weld_face)] = Fate.UNFUSED
    fate[of_outlines[outlines.in_contact]] = Fate.CONTACT
    fate[of_outlines[outlines.repeated]] = Fate.REPEATED
    entry = _entries(skin, flanks, named)
    entry[(fate == Fate.REPEATED) | (fate == Fate.ON_BEADS)] = -1
    entry[(fate == Fate.END_OF_JOINT) & (flanks.origin != Origin.NAMED)] = -1
    fate[entry >= 0] = Fate.TOE
    tips = creases.a[
        creases.slit & ~np.isin(creases.a, flanks.side) & ~np.isin(creases.b, flanks.side)
    ]
    gap_ends = [flanks.side[fate == Fate.GAP], tips, outlines.gap_ends]
    listed = outlines.unscreened + _listed(skin, flanks, fate) + _on_a_cut(model, skin, creases)
    return Survey(
        shapes=shapes,
        fate=fate,
        notch=notch,
        weld_face=weld_face & (flanks.origin != Origin.NAMED),
        panel=panel,
        part_of_face=parts.index[skin.owner],
        entry=entry,
        gap_ends=np.concatenate(gap_ends),
        no_welds=_no_welds(skin, creases, flanks, fate, tips, scale),
        unscreened=listed if settings.joints.find else [],
    )


def _on_one_body(skin: Skin, creases: Creases, parts: Parts) -> Flanks:
    """Its concave creases, and its other edges between two parts."""
    first, second = (parts.index[skin.owner[element_of(s)]] for s in (creases.a, creases.b))
    rows = np.flatnonzero(creases.re_entrant | ((first != second) & ~creases.slit))
    own = take(creases, rows)
    origin = np.select(
        [own.before_a_curve, own.re_entrant], [Origin.CURVE, Origin.CREASE], Origin.SHARED
    )
    turn = np.where(own.re_entrant, own.turn, np.minimum(own.turn, 0))
    return Flanks.between(skin, own.a, own.b, turn, origin)


def _spans_a_gap(skin: Skin, flanks: Flanks, in_gap: Array, scale: float) -> Array:
    """Whether an edge only leads from one face of a gap to the other, in its corner."""
    nodes = mask_of(np.ravel(skin.edges.nodes(flanks.side[in_gap])), len(skin.mesh.points))
    return skin.edges.between(flanks.side, nodes) & (scale * flanks.length < fates.WIDEST_GAP)


def _joined_by_beads(flanks: Flanks, body: Array, weld_face: Array) -> Array:
    """The edges at which two bodies only touch, where one bead is tied to both."""
    own, other = body[flanks.face], body[flanks.face[flanks.twin]]
    ties = np.unique(
        np.column_stack([own, other])[weld_face & (flanks.origin == Origin.TIE)], axis=0
    )
    i, j = join(ties[:, 0], ties[:, 0])
    count = body.max() + 1
    joined = np.isin(own * count + other, ties[i, 1] * count + ties[j, 1])
    return joined & (flanks.origin == Origin.TOUCH)


def _only_named(
    skin: Skin, creases: Creases, found: Flanks, named: list[tuple[int, Array]]
) -> Flanks:
    """The edges between a [[weld]]'s nodes are its toes, however smooth. But not those that only
    lead from one of its toes to another, as across a bead.
    """
    chosen, notches = np.zeros(len(creases.a), bool), found.side[found.angle < FLAT]
    for _, nodes in named:
        toes = skin.edges.nodes(notches[skin.edges.between(notches, nodes)])
        on_toes = mask_of(np.ravel(toes), len(nodes))
        chosen |= skin.edges.between(creases.a, nodes) & ~skin.edges.between(creases.a, on_toes)
    own = take(creases, chosen & ~np.isin(creases.a, found.side) & ~np.isin(creases.b, found.side))
    return Flanks.between(skin, own.a, own.b, np.minimum(own.turn, 0), Origin.NAMED)


def _entries(skin: Skin, flanks: Flanks, named: list[tuple[int, Array]]) -> Array:
    entry = np.full(len(flanks), -1)
    for index, nodes in named:
        entry[skin.edges.between(flanks.side, nodes)] = index
    return entry


def _listed(skin: Skin, flanks: Flanks, fate: Array) -> list[Finding]:
    kinds = (
        (unscreened.ROUNDED_CORNER, flanks.face[fate == Fate.ROUNDED]),
        (unscreened.DOUBTFUL_RADIUS, flanks.face[fate == Fate.RADIUS]),
        (unscreened.SHARED_EDGE, element_of(skin.edges.junction_sides())),
    )
    return [
        kind.of(place=Place.of(skin.mesh, faces), radius=fates.ROUNDED)
        for kind, faces in kinds
        if len(faces)
    ]


def _on_a_cut(model: Model, skin: Skin, creases: Creases) -> list[Finding]:
    """Edges of a sector's cut that are concave in the whole, as where it follows a rib's face."""
    blunt = np.flatnonzero(creases.turn > -ACROSS_A_PLATE)
    a, b = (element_of(own[blunt]) for own in (creases.a, creases.b))
    cut = is_a_sectors_cut(model, skin, np.arange(len(skin.owner)))
    faces = a[cut[a] != cut[b]]
    return [unscreened.CORNER_ON_A_CUT.of(place=Place.of(skin.mesh, faces))] * bool(len(faces))


def _no_welds(
    skin: Skin, creases: Creases, flanks: Flanks, fate: Array, tips: Array, scale: float
) -> list[NoWeld]:
    first = np.arange(len(flanks)) < len(flanks) // 2
    sides = {own: flanks.side[first & (fate == own)] for own in RULES}
    sides[Fate.CURVE] = creases.a[creases.in_a_curve]
    sides[Fate.GAP] = np.r_[sides[Fate.GAP], tips]
    return [
        NoWeld(
            rule=RULES[own],
            length=scale * float(skin.edges.frames(side).length.sum()),
            place=Place.of(skin.mesh, element_of(side)),
        )
        for own, side in sides.items()
        if len(side)
    ]
