"""Root sites: the centroids of throat elements, with the weld's axes."""

from dataclasses import replace

import numpy as np

from weldscreen.mesh.shapes import Patches
from weldscreen.model import Model
from weldscreen.support.arrays import Array, dot, rank_within, reject, stack, sum_by, take, unit
from weldscreen.welds.flags import Flag
from weldscreen.welds.sites import Reading, Sites
from weldscreen.welds.tagged.strips import Throats
from weldscreen.welds.toes import ToeLines

LENGTHWISE = 0.5**0.5  # cosine; an edge within 45 degrees of the weld runs along it
TILT = (
    0.1  # radians toward the toe's face, which decides for a throat that lies in its plate's plane
)
ABREAST = 5  # decimals of an element's length, to which rows of a throat stand side by side


def root_sites(model: Model, throats: Throats, lines: ToeLines) -> Sites:
    """A site for each element of a strip that has toes; `lines` holds `throats.toes` in order.

    w is the direction of the element's own toe edges, and e points away from the first toe line.
    """
    strips, frames = throats.strips, lines.frames
    rows = np.flatnonzero(np.isin(strips.strip, lines.toes.weld))
    element, strip = strips.element[rows], strips.strip[rows]
    centre, normal = Patches.of(model.mesh, element).centre()
    nearest = _nearest_on_first_toe(model, lines, centre, strip)
    guide = -(lines.toes.face[:, None] * frames.along)[nearest]

    owner = np.searchsorted(rows, strips.rim_row[throats.toe_rim])
    along = unit(reject(_along_own_toes(frames.along, owner, guide), normal))
    offset = centre - frames.middle[nearest]
    across = np.cross(along, normal)
    across *= np.where(dot(across, offset) < 0, -1, 1)[:, None]

    order = np.round(lines.station[nearest] + dot(offset, guide) / frames.length[nearest], ABREAST)
    station = rank_within(strip, order, dot(across, offset))
    known = throats.root_face[strip]
    # Where both faces count, the first is the one that looks toward the first toe's plate.
    toward_plate = frames.inward[nearest] + TILT * lines.outward[nearest]
    guess = np.where(dot(normal, toward_plate) < 0, -1, 1)
    face = np.where(known != 0, known * strips.sense[rows], guess)
    sites = Sites.of(
        weld=strip,
        line="root",
        label=(station + 1).astype(str),
        order=station.astype(float),
        closed=lines.closed[nearest],
        reading=Reading.THROAT,
        element=element,
        face=face,
        normal=face[:, None] * normal,
        thickness=model.thickness[element],
        along=np.repeat(np.cross(face[:, None] * normal, across)[:, None], 2, axis=1),
        position=centre,
        flags=np.where(known == 0, Flag.BOTH_FACES, 0),
    )
    return stack([sites, _on_the_other_face(take(sites, np.flatnonzero(known == 0)))])


def _nearest_on_first_toe(model: Model, lines: ToeLines, points: Array, strip: Array) -> Array:
    """For each point, the nearest edge of its own strip's first toe line."""
    from scipy.spatial import KDTree

    first = np.flatnonzero(lines.number == 0)
    apart = 4 * np.ptp(model.mesh.points, axis=0).max()  # a fourth axis keeps the strips apart
    tree = KDTree(np.column_stack([lines.frames.middle[first], apart * lines.toes.weld[first]]))
    return first[tree.query(np.column_stack([points, apart * strip]))[1]]


def _along_own_toes(toe_directions: Array, owner: Array, guide: Array) -> Array:
    """The sum of each element's toe edges, turned like its guide; with none, the guide.

    An end edge on a third plate lies across the guide, and must not turn the axes.
    """
    agreement = dot(toe_directions, guide[owner])
    agreement[np.abs(agreement) < LENGTHWISE] = 0
    own = sum_by(owner, np.sign(agreement)[:, None] * toe_directions, len(guide))
    return np.where(own.any(axis=1, keepdims=True), own, guide)


def _on_the_other_face(sites: Sites) -> Sites:
    line = np.full(len(sites), "root2")
    return replace(sites, line=line, face=-sites.face, along=-sites.along, normal=-sites.normal)
