"""Root sites: the centroids of throat elements, with the weld's axes."""

from dataclasses import replace

import numpy as np

from weldscreen.mesh.chains import rank_within
from weldscreen.mesh.shapes import Patches
from weldscreen.model import Model
from weldscreen.support.arrays import Array, dot, reject, stack, sum_by, take, unit
from weldscreen.welds.locations import Flag, Reading, Sites
from weldscreen.welds.tagged.strips import Throats
from weldscreen.welds.toes import ToeLines


def root_sites(model: Model, throats: Throats, lines: ToeLines) -> Sites:
    """A site for each element of a strip that has toes; `lines` holds `throats.toes` in order.

    w is the direction of the element's own toe edges, and e points away from the first toe line.
    """
    from scipy.spatial import KDTree

    strips, frames = throats.strips, lines.frames
    rows = np.flatnonzero(np.isin(strips.strip, lines.toes.weld))
    element, strip = strips.element[rows], strips.strip[rows]
    centre, normal = Patches.of(model.mesh, element).centre()

    first = np.flatnonzero(lines.number == 0)
    apart = 4 * np.ptp(model.mesh.points, axis=0).max()  # a fourth axis keeps the strips apart
    tree = KDTree(np.column_stack([frames.middle[first], apart * lines.toes.weld[first]]))
    nearest = first[tree.query(np.column_stack([centre, apart * strip]))[1]]
    guide = -(lines.toes.face[:, None] * frames.along)[nearest]

    # An end edge on a third plate lies across the guide, and must not turn the axes.
    owner = np.searchsorted(rows, strips.rim_row[throats.toe_rim])
    agreement = dot(frames.along, guide[owner])
    agreement[np.abs(agreement) < 0.5**0.5] = 0
    own = sum_by(owner, np.sign(agreement)[:, None] * frames.along, len(rows))
    along = unit(reject(np.where(own.any(axis=1, keepdims=True), own, guide), normal))
    offset = centre - frames.middle[nearest]
    across = np.cross(along, normal)
    across *= np.where(dot(across, offset) < 0, -1, 1)[:, None]

    reach = dot(offset, guide) / frames.length[nearest]
    order = np.round(lines.station[nearest] + reach, 5)
    station = rank_within(strip, order, dot(across, offset))
    known = throats.root_face[strip]
    # Where both faces count, the first is the one that looks toward the first toe's plate.
    guess = np.where(
        dot(normal, frames.inward[nearest] + 0.1 * _outward(lines)[nearest]) < 0, -1, 1
    )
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
    twin = take(sites, np.flatnonzero(known == 0))
    twin = replace(
        twin,
        line=np.full(len(twin), "root2"),
        face=-twin.face,
        along=-twin.along,
        normal=-twin.normal,
    )
    return stack([sites, twin])


def _outward(lines: ToeLines) -> Array:
    return lines.toes.face[:, None] * lines.frames.normal
