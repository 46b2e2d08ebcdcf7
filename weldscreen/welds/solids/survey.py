"""The re-entrant edges of a solid's surface, and which face at each is a weld's own."""

from dataclasses import dataclass

import numpy as np

from weldscreen.job.schema import MM_PER, Job
from weldscreen.mesh.plates import beside_another, kinks
from weldscreen.mesh.shapes import Patches, area_vectors
from weldscreen.mesh.skin import Skin
from weldscreen.model import Model
from weldscreen.support.arrays import Array, components, dot, mask_of, norm, sum_by, take
from weldscreen.welds.locations import Unscreened, unscreened
from weldscreen.welds.sets import members

SHARP = 25.0  # degrees by which faces must turn to make an edge
SLIGHT = 8.0  # or this much, at a concave edge that is no facet of a curve
ROUNDED = 3.0  # mm: a concave radius below this may be a rounded toe


@dataclass(frozen=True)
class Notches:
    """Both sides of each edge that may be a toe: rows k and k + half are one edge's."""

    side: Array
    entry: Array  # the job's [[weld]] whose node set holds it, or -1
    depth: Array  # of the metal under it
    weld_face: Array
    panel: Array  # a weld's faces count as one
    narrow: Array  # the width of a plate's edge face that it is on, or NaN

    @property
    def twin(self) -> Array:
        return np.roll(np.arange(len(self.side)), len(self.side) // 2)


@dataclass(frozen=True)
class Survey:
    notches: Notches
    gap_ends: Array  # sides at the ends of unfused gaps
    panels: Array  # by face: the surface, divided at its edges
    unscreened: list[Unscreened]


def survey(job: Job, model: Model, skin: Skin) -> Survey:
    edges, mesh = skin.edges, skin.model.mesh
    a, b = edges.pairs()
    kink, angle = kinks(edges, a, b, skin.normals), np.full(len(a), 180.0)
    angle[kink > SLIGHT / 2] = edges.angles(a[kink > SLIGHT / 2], b[kink > SLIGHT / 2])
    sharp = np.abs(angle - 180) > SHARP
    slight = np.flatnonzero((angle < 180 - SLIGHT / 3) & (angle > 180 - 1.4 * SHARP))
    alone = ~beside_another(edges, a[slight], b[slight], 180 - angle[slight])
    apart = sharp | mask_of(slight[alone & (angle[slight] < 180 - SLIGHT)], len(a))
    panel = components(len(skin.owner), a[~apart] // 4, b[~apart] // 4)
    sharp |= apart & (panel[a // 4] != panel[b // 4])  # a dent in a coarse curve parts nothing
    entry = np.full(len(a), -1)
    for index, given in enumerate(job.weld):
        if given.nodes:
            nodes = mask_of(members(job, given, "nodes", model.node_sets), len(mesh.points))
            entry[np.all(nodes[np.array(edges.nodes(a))], axis=0)] = index
    sharp |= entry >= 0
    panel = components(len(skin.owner), a[~sharp] // 4, b[~sharp] // 4)
    slit = np.abs(angle - 180) > 180 - SHARP
    rows = np.flatnonzero((sharp & ~slit & (angle < 180)) | (entry >= 0))
    side = np.r_[a[rows], b[rows]]
    centre, normal = Patches.of(mesh, side // 4).centre()
    depth, cosine = skin.cast(centre, -normal, leaving=True)
    room, facing = skin.cast(centre, normal, leaving=False)
    in_gap = ((room < 0.3 * depth) & (facing > 0.95)).reshape(2, -1).any(axis=0) & (entry[rows] < 0)
    gap_ends, keep = np.r_[a[rows[in_gap]], a[slit]], np.tile(~in_gap, 2)
    side, depth, cosine, rows = side[keep], depth[keep], cosine[keep], np.tile(rows, 2)[keep]

    count, own, rim = panel.max() + 1, panel[side // 4], np.r_[a[sharp], b[sharp]]
    length, twin = edges.frames(side).length, np.roll(np.arange(len(side)), len(side) // 2)
    area = sum_by(panel, norm(area_vectors(mesh, np.arange(len(panel)))), count)[own]
    outline = np.maximum(sum_by(panel[rim // 4], edges.frames(rim).length, count), 1e-300)[own]
    width, notched = 2 * area / outline, sum_by(own, length, count)[own]

    def mostly(true: Array) -> Array:
        return sum_by(own, length * true, count)[own] > 0.5 * notched

    # A plate has a parallel back face near by. A weld's face is narrow, and has none; or it is a
    # cap, which stands proud of the wider plate beside it.
    backed = mostly((cosine > 0.94) & (depth < 1.5 * width))
    proud = mostly((depth > 1.01 * depth[twin]) & (width < width[twin]) & (angle[rows] > 135))
    leans = mostly(angle[rows] > 100) & mostly(width <= 3 * depth[twin])
    weld_face = (~backed | (proud & backed[twin])) & leans & (notched > 0.25 * outline)
    weld_face &= ~(weld_face[twin] & (entry[rows] >= 0) & (width >= width[twin]))
    across = outline / 4 - np.sqrt(np.maximum(outline**2 / 16 - area, 0))  # of a rectangle
    narrow = np.where(~weld_face & mostly(depth > 3 * width), across, np.nan)
    faces = mask_of(own[weld_face], count)
    ridge = faces[panel[a // 4]] & faces[panel[b // 4]] & (angle > 180)
    merged = components(count, panel[a[ridge] // 4], panel[b[ridge] // 4])
    notches = Notches(side, entry[rows], depth, weld_face, merged[own], narrow)

    smooth = np.flatnonzero(~sharp & (kink > SLIGHT) & job.joints.find)
    start, end = (Patches.of(mesh, s[smooth] // 4).centre()[0] for s in (a, b))
    tight = norm(end - start) * MM_PER[job.length_unit] < ROUNDED * np.radians(kink[smooth])
    tight &= dot(end - start, skin.normals[a[smooth] // 4] - skin.normals[b[smooth] // 4]) > 0
    reason = f"it is rounded, to under {ROUNDED:g} mm; if it is a toe, name its line by nodes"
    notes = (
        [unscreened(mesh, "a concave corner", reason, a[smooth[tight]] // 4)]
        if tight.sum() > 2
        else []
    )
    return Survey(take(notches, (notches.entry >= 0) | job.joints.find), gap_ends, panel, notes)
