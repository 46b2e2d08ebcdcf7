"""Joints that have beads on a part of their outline, and are fused along the rest."""

from dataclasses import replace

import numpy as np

from weldscreen.findings import Finding, Place, unscreened
from weldscreen.mesh.skin import Skin
from weldscreen.support.arrays import TINY, Array, components, dot, groups_of, sum_by
from weldscreen.welds.solids.corners import Corners
from weldscreen.welds.solids.roots import STOCKY, Fillets
from weldscreen.welds.solids.survey import Survey

PARALLEL = 0.8  # squared cosine
BARE = 0.15  # of the beads' length; shorter corners take too little to matter
UNDER_A_MOMENT = 3.0  # beads near the neutral axis get so many times more than by their area


def fused_beyond_beads(
    skin: Skin,
    found: Survey,
    corners: Corners,
    fillets: Fillets,
    weld: Array,
    names: list[str],
    welded: Array,
) -> list[Finding]:
    """One for each weld with beads in such a joint. `welded` marks flanks that the job so calls.

    A flat, slender plate's sections hold all of its force, so it may be bare beside its beads.
    """
    rows = np.flatnonzero(corners.rooted & (weld >= 0))
    bead, length = found.at_a_bead[rows], found.flanks.length[rows]
    bare = ~bead & ~(welded | corners.gap)[rows]
    at_a_slit = _ends_at_a_slit(skin, found, corners, rows) & bead
    if not (bead.any() and (bare | at_a_slit).any()):
        return []
    joint = _outlines(skin, found, corners, rows)
    slender = corners.abuts & (corners.room > STOCKY * corners.thickness)
    in_plane = _faces_as_the_beads(found.flanks.normal[rows], length * bead, joint)
    bare &= ~(in_plane & (fillets.beside_a_bead & slender)[rows])
    across = np.where(corners.laps, corners.room, corners.thickness)[rows]
    throat = np.nan_to_num(corners.throat[rows])
    beaded, unbeaded, fused, throats = (
        np.bincount(joint, length * own) for own in (bead, bare, across / 2, throat * bead)
    )
    crowding = UNDER_A_MOMENT * np.maximum(fused / np.maximum(throats, TINY), 1.0)
    members, doubted = groups_of(joint, len(beaded)), bead & (unbeaded > BARE * beaded)[joint]
    doubted |= at_a_slit
    return [
        replace(
            unscreened.FUSED_BEYOND_BEADS.of(
                names[own], Place.of(skin.mesh, found.flanks.face[rows[members[k]]])
            ),
            crowding=float(crowding[k]),
        )
        for own, k in dict(zip(weld[rows[doubted]].tolist(), joint[doubted].tolist())).items()
    ]


def _ends_at_a_slit(skin: Skin, found: Survey, corners: Corners, rows: Array) -> Array:
    """Whether each is of a fused lap whose far end is in a gap, where no corner counts as bare."""
    fused = (corners.laps & ~corners.gap)[rows] & np.isfinite(corners.room[rows])
    if not (fused.any() and len(found.gap_ends)):
        return np.zeros(len(rows), bool)
    from scipy.spatial import KDTree

    own, ends = rows[fused], skin.edges.frames(found.gap_ends)
    far = corners.root[own] - corners.room[own, None] * found.flanks.inward[own]
    distance, near = KDTree(ends.middle).query(far)
    fused[fused] = distance < ends.length[near] / 2 + corners.thickness[own]
    return fused


def _faces_as_the_beads(normal: Array, beaded: Array, joint: Array) -> Array:
    """Whether each flank is parallel to those that have its joint's beads, by their length."""
    squares = (normal[:, :, None] * normal[:, None]).reshape(len(normal), -1)
    summed = sum_by(joint, beaded[:, None] * squares, joint.max() + 1)
    return dot(squares, summed[joint]) > PARALLEL * np.bincount(joint, beaded)[joint]


def _outlines(skin: Skin, found: Survey, corners: Corners, rows: Array) -> Array:
    """For those flanks, a number that is the same all round one part on one face of another."""
    notches = np.flatnonzero(found.notch)
    start, end = skin.edges.nodes(found.flanks.side[notches])
    # A tied edge has other nodes on its two flanks, and a bead on its two toes.
    other = np.where(corners.other[notches] >= 0, corners.other[notches], notches)
    beside = (found.flanks.twin[notches], other)
    linked = [end, *(skin.edges.nodes(found.flanks.side[own])[0] for own in beside)]
    chain = components(len(skin.mesh.points), np.tile(start, len(linked)), np.concatenate(linked))
    chain = chain[skin.edges.nodes(found.flanks.side[rows])[0]]
    base = found.shapes.panel[np.where(corners.laps[rows], rows, corners.other[rows])]
    return np.unique(np.column_stack([chain, base]), axis=0, return_inverse=True)[1].ravel()
