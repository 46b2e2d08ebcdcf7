"""The sites of fillets' roots in solids, and how each fillet is made."""

from dataclasses import dataclass, replace

import numpy as np

from weldscreen.mesh.skin import Skin
from weldscreen.support.arrays import Array, dot, norm, reject, stack, sum_by, take, unit
from weldscreen.welds.flags import Flag
from weldscreen.welds.sites import MakeUp, Reading, Sites
from weldscreen.welds.solids.corners import Corners
from weldscreen.welds.solids.doubts import opposite
from weldscreen.welds.solids.survey import Survey
from weldscreen.welds.solids.toes import sites_on
from weldscreen.welds.toes import FIRST_TOE

SKEWED = 0.86  # sine between the plates; a joint at just 60 degrees is not yet flagged
STOCKY = 3.0  # of its thickness; much of a lower part's load may enter below its two sections
CUT_WITHIN = 2.0  # of its thickness, the most that counts as its height for the cut
TOWARD_AN_END = 0.5  # of the way from an edge's middle; a cut on the end face itself is noisy
NO_THROAT = 1e-3  # of the plate's thickness
ROUND = 0.1  # share by which the toe of a round part differs from pi times its width
FOOT_WITH_NO_BEAD = 0.15  # of the part's height, at which it is cut
# Times the stress from a slender plate's sections. Where those hold all the load, the cut through
# the foot reads up to 1.12 times theirs.
FOOT_COUNTS_FROM = 1.15


@dataclass(frozen=True)
class Fillets:
    """By flank."""

    rooted: Array
    make_up: Array  # as the model shows it
    beside_a_bead: Array  # a bare corner of a joint that has beads, and so probably no weld
    unwelded: Array  # at a bead: the length of such corners in line with it, over the beads'


def fillets_of(found: Survey, corners: Corners, assessed: Array, inside: Array) -> Fillets:
    """`assessed` marks the flanks of welds, and `inside` those of corners in closed sections."""
    shapes, bead = found.shapes, found.at_a_bead
    abuts = corners.abuts & assessed

    def has_behind(among: Array) -> Array:
        return opposite(found, corners, among) >= 0

    behind_a_bead = shapes.along_its_strip(has_behind(abuts & bead)) & ~bead
    double = np.where(bead, has_behind(abuts & bead), has_behind(abuts & ~bead))
    double = double | shapes.along_its_strip(double) | shapes.plates.mirrored
    restrained = shapes.along_its_strip(has_behind(inside)) & ~corners.gap
    make_up = np.select(
        [corners.laps, double, restrained],
        [MakeUp.LAP, MakeUp.DOUBLE, MakeUp.RESTRAINED],
        MakeUp.SINGLE,
    )
    # Stitches on a fused joint have bare corners between them, on the same two faces.
    pair = shapes.panel * (shapes.panels.max() + 1) + shapes.panel[corners.other]
    pair, length = np.unique(pair, return_inverse=True)[1], found.flanks.length
    beaded, bare = (sum_by(pair, length * (abuts & own), len(pair))[pair] for own in (bead, ~bead))
    beside = found.flanks.either(abuts & ~bead & (behind_a_bead | (beaded > 0)))
    sound = (
        ~(corners.throat <= NO_THROAT * corners.thickness)
        & np.isfinite(corners.thickness)
        & (corners.thickness > 0)
    )
    return Fillets(
        rooted=corners.rooted & assessed & sound & ~beside,
        make_up=make_up,
        beside_a_bead=beside,
        unwelded=np.where(bead, bare, 0.0) / np.maximum(beaded, length),
    )


def root_sites(
    skin: Skin, found: Survey, corners: Corners, fillets: Fillets, weld: Array, flags: Array
) -> Sites:
    """A root's axes are those of the plate whose force its fillet takes."""
    flags = flags | np.where(corners.sine < SKEWED, Flag.SKEWED, 0)
    flags |= np.where(corners.crosses, Flag.CROSSING, 0)
    _, sites, row = sites_on(skin, found, np.flatnonzero(fillets.rooted), weld, flags)
    joined, laps = take(corners.joined, row), corners.laps[row, None]
    shift = sites.position - found.flanks.position[row]  # to the ends of a line
    number = np.strings.lstrip(sites.line, "toe")
    roots = replace(
        sites,
        line=np.where(sites.line == FIRST_TOE, "root", "root" + number),
        reading=np.full(len(sites), Reading.SOLID_ROOT),
        element=np.where(laps[:, 0], joined.face, sites.element),
        along=np.where(laps[..., None], joined.along[:, None], sites.along),
        normal=np.where(laps, joined.normal, sites.normal),
        start=joined.position + shift,
        position=corners.root[row] + shift,
        thickness=corners.thickness[row],
        on_plate_edge=np.zeros(len(sites), bool),
        room=corners.room[row],
        mirrored=sites.mirrored & ~corners.laps[row],
        throat=corners.throat[row],
        make_up=fillets.make_up[row],
        whole_at=corners.whole_at[row],
        spliced=corners.spliced[row],
        unwelded=fillets.unwelded[row],
        too_low=corners.slit[row],
    )
    feet = np.flatnonzero((corners.laps | (corners.other >= 0))[row])
    # A lap's own section may run off its plate at a weld's end.
    own = take(roots, np.flatnonzero(sites.on_an_edge | ~corners.laps[row]))
    alone = np.flatnonzero((roots.make_up == MakeUp.SINGLE) & (corners.gap & found.at_a_bead)[row])
    return stack(
        [
            own,
            _feet(found, corners, take(roots, feet), row[feet]),
            _throats(found, corners, take(roots, alone), row[alone]),
        ]
    )


def _throats(found: Survey, corners: Corners, roots: Sites, row: Array) -> Sites:
    r"""The same roots, with the force through a cut from the gap's end to the bead's face.

    Unlike the others, this cut does not take the part for a plate, which a hub is not. Between two
    beads it would also hold the force that the strain of their base shuts in.

        │  │\
        │  │/\  <- the cut
      ──┴══o──\───
    """
    along, root = found.flanks.along[row], corners.root[row]
    outward = reject(found.shapes.middle[found.flanks.twin[row]] - root, along)
    return replace(
        roots,
        line=np.strings.add(roots.line, "-throat"),
        normal=unit(outward),
        start=roots.position + TOWARD_AN_END * (root - roots.position),
        room=norm(outward),
        make_up=np.full(len(roots), MakeUp.THROAT),
    )


def _feet(found: Survey, corners: Corners, roots: Sites, row: Array) -> Sites:
    r"""The same roots, with the force through a cut from bead to bead.

    A lapping or a stocky part may take its load anywhere, also between its sections and the weld.
    So may any other, though it seldom does.

        │      │
      --/------\--  <- the cut
    ───o────────o───
    """
    flanks, laps = found.flanks, corners.laps[row]
    base = take(flanks, np.where(laps, row, corners.other[row]))
    bead = found.weld_face[flanks.twin[row]]
    rim = dot(corners.joined.position[row] - roots.position, base.normal)
    tallest = CUT_WITHIN * corners.thickness[row]
    line = roots.line_index
    slender = (
        np.bincount(line, laps | (corners.room[row] < STOCKY * corners.thickness[row]))[line] == 0
    )
    height = np.where(laps, rim, np.minimum(corners.room[row], tallest) * corners.sine[row])
    up = np.where(laps[:, None], base.normal, flanks.inward[row] / corners.sine[row, None])
    on_the_part = corners.root[row] + FOOT_WITH_NO_BEAD * height[:, None] * up
    start = np.where(bead[:, None], found.shapes.middle[flanks.twin[row]], on_the_part)
    start += TOWARD_AN_END * (roots.position - corners.root[row])
    beside = np.where(bead, np.abs(dot(start - roots.position, base.inward)), 0.0)
    across = np.where(laps, corners.room[row], corners.thickness[row] / corners.sine[row])
    two_ends = laps | (roots.make_up == MakeUp.DOUBLE)
    toe = across + 2 * np.where(
        laps, np.abs(dot(flanks.position[row] - roots.position, base.inward)), 0.0
    )
    is_round = roots.closed & np.isclose(found.shapes.span[row], np.pi * toe, rtol=ROUND)
    bends = roots.make_up == MakeUp.SINGLE
    kinds = MakeUp.SECTOR_OF_A_FOOT, MakeUp.END_OF_A_FOOT, MakeUp.SINGLE_AT_ITS_FOOT
    along = np.cross(base.inward, base.normal)
    return replace(
        roots,
        line=np.strings.add(roots.line, "-foot"),
        along=np.repeat(along[:, None], 2, axis=1),
        normal=base.inward,
        start=start,
        room=across + 2 * beside,
        through=np.where(bends & ~is_round, -dot(start - roots.position, base.normal), 0.0),
        make_up=np.select([is_round, two_ends, bends], kinds, MakeUp.ALL_OF_A_FOOT),
        counts_from=slender * FOOT_COUNTS_FROM,
    )
