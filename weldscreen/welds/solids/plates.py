"""The plate under each flank: how thick it is there, and whether the flank is its narrow face."""

from dataclasses import dataclass, replace

import numpy as np

from weldscreen.mesh.rays import Rays
from weldscreen.mesh.skin import Skin
from weldscreen.model import Model
from weldscreen.support.arrays import Array, least, rank_within, stack, take
from weldscreen.welds.solids.flanks import Flanks

PARALLEL_BACK = 0.94  # cosine; a back face within 20 degrees is the other face of one plate
# A face with metal this many times its length, or its width, behind it is a plate's narrow one.
END_OF_PLATE, EDGE_OF_PLATE = 1.4, 3.0
PLATE_LIKE = 4.0  # thicknesses that a plate's face is long and wide, as the root of its area
OFF_THE_EDGE = 0.25  # of the edge's length or the flank's width, where the depth is taken
SKIN_DEEP = 1e-3  # of the edge's length: a ray starts clear of a face that is tied on there
UNDER = 0.25  # of the depth or the flank's width, at which its length is measured
# Where a rib may lie behind the toe, the depth is taken again this many depths off.
ALONG_THE_TOE = (-2 / 3, -1 / 3, -1 / 6, -1 / 12, 1 / 12, 1 / 6, 1 / 3, 2 / 3)
AWAY_FROM_IT = (1 / 6, 1 / 3, 2 / 3, 4 / 3)
ASKEW = 3.0  # times as thick as a ray is long that leaves a plate by its sloping foot
SAME_FACE = 0.3  # of that distance, by which a curved face may fall away or rise
ALIGNED = 0.999  # cosine; a plane of symmetry is square to one of the model's axes
FACETED = 0.2  # share by which facets change the depth of one wall


@dataclass(frozen=True)
class Plates:
    """By flank."""

    depth: Array  # of the metal under it, with its image beyond a plane of symmetry
    mirrored: Array
    extent: Array  # of the larger of its two faces, as the root of the area; 0 with no back face
    narrow: Array  # the width of a plate's edge face that it is on, or NaN
    low: Array  # that edge face runs along the toe, as a cover plate's does

    @property
    def on_an_edge(self) -> Array:
        return ~np.isnan(self.narrow)

    @property
    def thickness(self) -> Array:
        return np.where(self.on_an_edge, self.narrow, self.depth)

    @property
    def plate_like(self) -> Array:
        return self.extent > PLATE_LIKE * self.depth


def just_beside(skin: Skin, flanks: Flanks, width: Array) -> tuple[Array, Array]:
    """A point of each flank that is clear of its edge, and the normal there."""
    step = OFF_THE_EDGE * np.minimum(flanks.length, width)
    return skin.on_faces(flanks.face, flanks.position + step[:, None] * flanks.inward)


def plates_under(
    model: Model, skin: Skin, flanks: Flanks, panels: Array, area: Array, width: Array, strip: Array
) -> Plates:
    """`panels` and their `area` are by face. `width` and `strip` are by flank."""
    point, normal = just_beside(skin, flanks, width)
    skin_deep = SKIN_DEEP * flanks.length
    behind = skin.through_metal(point - skin_deep[:, None] * normal, -normal)
    behind = replace(behind, distance=behind.distance + skin_deep)

    def extent() -> Array:
        larger = np.maximum(area[flanks.face], area[behind.face])
        return np.where(behind.cosine > PARALLEL_BACK, np.sqrt(larger), 0.0)

    rows = np.flatnonzero((extent() <= PLATE_LIKE * behind.distance) & (behind.face >= 0))
    behind = _beside_a_rib(skin, flanks, panels, width, point, behind, rows)
    mirrored = is_a_plane_of_symmetry(model, skin, behind.face) & (behind.cosine > ALIGNED)
    depth = _evened(behind.distance, strip) * (1 + mirrored)

    under = point - UNDER * np.minimum(depth, width)[:, None] * normal
    ends = [skin.through_metal(under, way * flanks.along, depth / END_OF_PLATE) for way in (1, -1)]
    length = ends[0].distance + ends[1].distance
    images = np.sum([runs_on_beyond(model, skin, end.face) for end in ends], axis=0)
    length = np.where(images == len(ends), np.inf, length * (1 + images))
    shorter = np.maximum(np.minimum(length, width), skin_deep)
    is_narrow = (depth > END_OF_PLATE * length) | (depth > EDGE_OF_PLATE * width)
    narrow = np.where(is_narrow, shorter, np.nan)
    return Plates(depth, mirrored, extent(), narrow, ~np.isnan(narrow) & (width < length))


def _beside_a_rib(
    skin: Skin, flanks: Flanks, panels: Array, width: Array, point: Array, behind: Rays, rows: Array
) -> Rays:
    """For those rows, the nearest parallel back face round about, if there is one."""
    shares = np.array([*ALONG_THE_TOE, *AWAY_FROM_IT])
    row, share = np.repeat(rows, len(shares)), np.tile(shares, len(rows))
    away = np.tile(np.arange(len(shares)) >= len(ALONG_THE_TOE), len(rows))
    parallel = behind.cosine > PARALLEL_BACK
    off = np.where(parallel, behind.distance, np.maximum(behind.distance, flanks.length))
    step, normal = share * off[row], flanks.normal[row]
    above = point[row] + step[:, None] * np.where(
        away[:, None], flanks.inward[row], flanks.along[row]
    )
    slack = SAME_FACE * np.abs(step)
    above += slack[:, None] * normal
    surface = skin.through_air(above, -normal, 2 * slack)
    same = (surface.cosine > PARALLEL_BACK) & (panels[surface.face] == panels[flanks.face[row]])
    there = np.flatnonzero(same & ~(away & (step > width[row])))
    row, down = row[there], -skin.normals[surface.face[there]]
    skin_deep = SKIN_DEEP * flanks.length[row]
    start = above[there] - (surface.distance[there] + skin_deep)[:, None] * normal[there]
    again = skin.through_metal(start, down, np.where(parallel, 1 - FACETED, ASKEW)[row] * off[row])
    again = replace(again, distance=again.distance + skin_deep)
    fits = np.flatnonzero(again.cosine > PARALLEL_BACK)
    best = least(row[fits], again.distance[fits], len(flanks))
    chosen = np.arange(len(flanks))
    chosen[best >= 0] = len(flanks) + fits[best[best >= 0]]
    return take(stack([behind, again]), chosen)


def _evened(depth: Array, strip: Array) -> Array:
    """A depth that is nearly its strip's median is that: facets make a wall look uneven."""
    middle = rank_within(strip, depth) == np.bincount(strip)[strip] // 2
    median = np.zeros(strip.max(initial=-1) + 1)
    median[strip[middle]] = depth[middle]
    alike = np.isclose(depth, median[strip], rtol=FACETED, atol=0)
    return np.where(alike, median[strip], depth)


def runs_on_beyond(model: Model, skin: Skin, faces: Array) -> Array:
    """Whether only the model ends at each face: at a plane of symmetry, or a sector's cut."""
    return is_a_plane_of_symmetry(model, skin, faces) | is_a_sectors_cut(model, skin, faces)


def is_a_sectors_cut(model: Model, skin: Skin, faces: Array) -> Array:
    if not model.supports or (cut := model.supports().cut) is None:
        return np.zeros(len(faces), bool)
    own = cut[skin.mesh.cells[faces, :3]]
    return (faces >= 0) & (own[:, 0] > 0) & (own == own[:, :1]).all(axis=1)


def is_a_plane_of_symmetry(model: Model, skin: Skin, faces: Array) -> Array:
    """Whether each face is held along its normal, and free to slide."""
    square = (faces >= 0) & (np.abs(skin.normals[faces]).max(axis=1, initial=0) > ALIGNED)
    if not (model.supports and square.any()):
        return np.zeros(len(faces), bool)
    held: Array = np.logical_and.reduce(model.supports().held[skin.mesh.cells[faces, :3], :3], 1)
    axis = np.abs(skin.normals[faces]).argmax(axis=1)
    return square & held[np.arange(len(faces)), axis] & ~held.all(axis=1)
