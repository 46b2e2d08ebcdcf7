"""Walking a distance over a plate, in a straight line from element to element."""

from dataclasses import dataclass

import numpy as np

from weldscreen.mesh.edges import Edges
from weldscreen.mesh.shapes import Patches, area_vectors
from weldscreen.support.arrays import Array, dot, norm, reject, unit

MOST_ELEMENTS = 400
SHARPEST = np.cos(np.radians(50))  # of the kinks that still belong to one plate


@dataclass(frozen=True)
class Arrivals:
    element: Array
    natural: Array
    position: Array
    normal: Array  # of the face that was walked on
    heading: Array
    reached: Array  # False where the plate ended, folded, or met another
    blocked: Array  # the side at which it did, or -1


def walk(
    edges: Edges,
    thickness: Array,
    element: Array,
    start: Array,
    normal: Array,
    heading: Array,
    distance: Array,
    within: Array | None = None,
) -> Arrivals:
    """A path that grazes the plate's edge follows it. Elements count as flat on the way.

    `within` labels the elements, and a path keeps to its own label.
    """
    mesh, element, left = edges.mesh, element.copy(), distance.astype(float)
    up = unit(area_vectors(mesh, element))
    face = np.where(dot(up, normal) < 0, -1, 1)
    heading, here = unit(reject(heading, up)), start.astype(float)
    blocked, active = np.full(len(element), -1), np.flatnonzero(left > 0)
    for _ in range(MOST_ELEMENTS):
        if not len(active):
            break
        count, rows = edges.corners[element[active], None], np.arange(len(active))
        k = np.minimum(np.arange(4), count - 1)
        a, b = (mesh.points[mesh.cells[element[active, None], j]] for j in (k, (k + 1) % count))
        along = unit(b - a)
        outward = np.cross(along, up[active, None])
        rate = dot(outward, heading[active, None])
        room = np.maximum(dot(outward, a - here[active, None]), 0)
        reach = np.where(rate > 1e-6, room / np.maximum(rate, 1e-6), np.inf)
        way = reach.argmin(axis=1)
        step = np.minimum(reach[rows, way], left[active])
        here[active] += step[:, None] * heading[active]
        left[active] -= step

        going = np.flatnonzero(left[active] > 1e-9 * distance[active])
        active, way = active[going], way[going]
        side, along, rate = 4 * element[active] + k[going, way], along[going, way], rate[going, way]
        other = edges.across(side)
        beyond = np.where(other >= 0, other // 4, element[active])
        alike = np.where(edges.nodes(side)[0] == edges.nodes(np.maximum(other, 0))[0], -1, 1)
        new_up = unit(area_vectors(mesh, beyond))
        passes = (other >= 0) & (alike * dot(new_up, up[active]) > SHARPEST)
        passes &= np.isclose(thickness[beyond], thickness[element[active]], rtol=0.02)
        passes &= within is None or within[beyond] == within[element[active]]
        slides = ~passes & (rate < 0.5)
        parallel = dot(heading[active], along)[:, None] * along
        onward = parallel + rate[:, None] * np.cross(along, alike[:, None] * new_up)
        heading[active] = unit(np.where(passes[:, None], onward, parallel))
        moved = active[passes]
        element[moved], up[moved] = beyond[passes], new_up[passes]
        face[moved] *= alike[passes]
        blocked[active[~passes & ~slides]] = side[~passes & ~slides]
        active = active[passes | slides]
    patches = Patches.of(mesh, element)
    natural = patches.clipped(patches.nearest(here))
    normal = face[:, None] * patches.normal(natural)
    heading = unit(reject(heading, normal))
    reached = (left <= 0.02 * distance) & (norm(heading) > 0)
    return Arrivals(element, natural, patches.position(natural), normal, heading, reached, blocked)
