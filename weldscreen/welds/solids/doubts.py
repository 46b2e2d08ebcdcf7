"""Corners that look like toes, and are probably none."""

from enum import IntEnum, auto

import numpy as np

from weldscreen.mesh.skin import Skin
from weldscreen.support.arrays import TINY, Array, dot, norm, sum_by, take, unit
from weldscreen.welds.solids import facets
from weldscreen.welds.solids.corners import RISES, Corners
from weldscreen.welds.solids.flanks import Origin
from weldscreen.welds.solids.survey import Survey

SMALLEST_BEAD = 0.15  # of the thinner part, for the width of its face; less is a chamfer
OFF_THE_CORNER = 0.2  # of the edge's length, from where the space round it is probed
ROUND_ABOUT = np.radians([-80, -40, 0, 40, 80])  # from a wall's normal, in the other one's plane
UPWARD = np.radians(25)  # a wall that is met at this slope is half as high as it is far
SHORTEST_TUBE = 1.0  # of its width and height; a shorter one is a pocket between stiffeners
SAME_PLATE = 0.4  # of two thicknesses; the middles of two plates back to back are 0.5 apart
RING = 0.2  # length of the mean direction of a closed toe's edges; an open one's is larger
ROUND = 0.1  # share by which a round toe's distance from its middle varies


class Doubt(IntEnum):
    NONE = 0
    INSIDE = auto()
    MACHINED = auto()
    FASTENER = auto()
    UNTIED = auto()


def doubts_of(skin: Skin, found: Survey, corners: Corners, weld: Array, count: int) -> Array:
    """By weld. `weld` is by flank, and -1 for those of none."""
    rows = np.flatnonzero((weld >= 0) & ~found.weld_face)
    own, length = weld[rows], found.flanks.length[rows]

    def mostly(true: Array) -> Array:
        return sum_by(own, np.where(true[rows], length, -length), count) > 0

    bare = found.notch & ~found.at_a_bead & (weld >= 0)
    enclosed = _is_enclosed(skin, found, 2 * weld + corners.abuts, bare)
    # A diaphragm has closed cells on both of its sides, and is welded in them.
    diaphragm = corners.abuts & found.shapes.along_its_strip(
        opposite(found, corners, enclosed & corners.abuts) >= 0
    )
    inside = enclosed & ~found.flanks.either(diaphragm)
    # A mesher's dent in a radius looks like a bead with no root, shorter than its plate is thick.
    short = np.append(np.bincount(own, length, count), 0)[weld] < found.shapes.plates.depth
    a_dent = mostly(short & found.at_a_bead & ~corners.butts) & (
        np.bincount(own, corners.rooted[rows], count) == 0
    )
    kinds = {
        Doubt.UNTIED: mostly(found.flanks.origin == Origin.TOUCH),
        Doubt.FASTENER: _is_a_fastener(skin, found, weld, count, bare),
        Doubt.MACHINED: mostly(_is_machined(found, corners)) | a_dent,
        Doubt.INSIDE: mostly(inside),
    }
    return np.select(list(kinds.values()), list(kinds), Doubt.NONE)


def opposite(found: Survey, corners: Corners, among: Array) -> Array:
    """For each flank: the row among those that is on its plate's other face, abreast; or -1."""
    flanks, rows = found.flanks, np.flatnonzero(among)
    if not len(rows):
        return np.full(len(flanks), -1)
    from scipy.spatial import KDTree

    t = np.where(np.isfinite(corners.thickness), corners.thickness, 0.0)
    middle = corners.root - flanks.normal * t[:, None] / 2
    # A face's normal counts as a distance, so that the nearest row looks the other way.
    weight = (2 * t + flanks.length)[:, None]
    tree = KDTree(np.column_stack([middle, weight * flanks.normal])[rows])
    near = rows[tree.query(np.column_stack([middle, -weight * flanks.normal]))[1]]
    reach = np.maximum(flanks.length, flanks.length[near]) / 2 + t / np.maximum(corners.sine, RISES)
    faces_away = norm(flanks.normal + flanks.normal[near]) < 1
    centre = flanks.position - flanks.normal * t[:, None] / 2
    apart = np.abs(dot(centre - centre[near], flanks.normal - flanks.normal[near])) / 2
    one_plate = apart < SAME_PLATE * (t + t[near])
    return np.where(faces_away & one_plate & (norm(middle - middle[near]) < reach), near, -1)


def _is_enclosed(skin: Skin, found: Survey, toe: Array, bare: Array) -> Array:
    """Whether walls stand all round a corner: high ones, or a `toe` that closes on itself."""
    rows, enclosed = np.flatnonzero(bare), np.zeros(len(bare), bool)
    wall, floor = take(found.flanks, rows), take(found.flanks, found.flanks.twin[rows])
    start = wall.position + OFF_THE_CORNER * wall.length[:, None] * (wall.inward + floor.inward)

    def meets(direction: Array) -> Array:
        return skin.through_air(start, unit(direction)).face >= 0

    level = [meets(np.cos(a) * floor.inward + np.sin(a) * wall.along) for a in ROUND_ABOUT]
    high = meets(np.cos(UPWARD) * floor.inward + np.sin(UPWARD) * floor.normal)
    span = found.shapes.span[rows]
    in_section = floor.inward, wall.inward, unit(floor.inward + wall.inward)
    across, up, between = (skin.through_air(start, way).distance for way in in_section)
    in_a_tube = (SHORTEST_TUBE * np.maximum(across, up) < span) & (between < across + up)
    own = np.unique(toe[rows], return_inverse=True)[1]
    facing = wall.length[:, None] * wall.normal
    mean = sum_by(own, facing, own.max(initial=-1) + 1)
    ring = (norm(mean) < RING * np.bincount(own, wall.length, len(mean)))[own]
    centre = sum_by(own, wall.position, len(mean)) / np.maximum(np.bincount(own), 1)[:, None]
    ring &= dot(centre[own] - wall.position, floor.inward) > 0
    enclosed[rows] = (np.all(level, axis=0) & high) | in_a_tube | ring
    either = found.flanks.either(enclosed)
    return facets.mostly(found.shapes.strip, either, found.flanks.length) & bare


def _is_machined(found: Survey, corners: Corners) -> Array:
    """Neither part is a plate, and there is no bead of a size to match them, and no tie."""
    plates, flanks, other = found.shapes.plates, found.flanks, corners.other
    is_a_plate = plates.plate_like
    thinner = np.minimum(plates.depth, np.where(other >= 0, plates.depth[other], np.inf))
    bead = found.weld_face[flanks.twin] & (
        found.shapes.width[flanks.twin] > SMALLEST_BEAD * thinner
    )
    one_piece = (flanks.origin <= Origin.CURVE) & found.one_part
    return one_piece & ~bead & ~is_a_plate & ~((other >= 0) & is_a_plate[other])


def _is_a_fastener(skin: Skin, found: Survey, weld: Array, count: int, bare: Array) -> Array:
    """By weld: a low, round head that is tied over a hole."""
    flanks = found.flanks
    rows = np.flatnonzero(bare & flanks.foreign & (flanks.origin == Origin.TIE))
    own, base, length = weld[rows], take(flanks, rows), flanks.length[rows]
    total = np.maximum(sum_by(own, length, count), TINY)

    def mean(values: Array) -> Array:
        return (sum_by(own, (length * values.T).T, count).T / total).T

    centre, up = mean(base.position), unit(mean(base.normal))
    radius = mean(distance := norm(base.position - centre[own]))
    is_round = (norm(mean(base.inward)) < RING) & (
        mean(np.abs(distance - radius[own])) < ROUND * radius
    )
    low = mean(found.shapes.width[flanks.twin[rows]]) < 2 * radius
    chosen, over_a_hole = np.flatnonzero(is_round & low), np.zeros(count, bool)
    reach = ROUND * radius[chosen]
    start = centre[chosen] + reach[:, None] * up[chosen]
    over_a_hole[chosen] = skin.through_air(start, -up[chosen], 2 * reach).face < 0
    return over_a_hole
