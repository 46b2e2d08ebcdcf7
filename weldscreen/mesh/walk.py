"""Walking a distance over a plate, in a straight line from element to element."""

from dataclasses import dataclass

import numpy as np

from weldscreen.mesh.edges import Edges
from weldscreen.mesh.plates import FACET, STEP
from weldscreen.mesh.shapes import Patches, area_vectors
from weldscreen.mesh.sides import SIDES_PER_ELEMENT, element_of, side_of
from weldscreen.support.arrays import Array, dot, norm, reject, unit

MOST_ELEMENTS = 400  # that a path crosses; it stops one that circles on a damaged mesh
ONE_PLATE = np.cos(np.radians(FACET))  # a sharper kink ends the plate
GRAZING = 0.5  # sine; a path that meets the plate's end within 30 degrees follows it
PARALLEL = 1e-6  # sine; a path this near to an edge's direction never crosses it
ROUNDING = 1e-9  # share of the distance that is left when a path has ended
NEAR_ENOUGH = 0.02  # share of the distance by which a blocked path still counts as there


@dataclass(frozen=True)
class Start:
    """Where paths begin: a point in an element, the face that it is on, and a direction."""

    element: Array
    position: Array
    normal: Array
    heading: Array


@dataclass(frozen=True)
class Arrivals:
    element: Array
    natural: Array
    position: Array
    normal: Array  # of the face that was walked on
    heading: Array
    reached: Array  # False where the plate ended, folded, or met another
    blocked: Array  # the side at which it did, or -1


@dataclass(frozen=True)
class _Exits:
    """Where paths leave their elements."""

    distance: Array
    side: Array
    along: Array  # that side's direction
    sine: Array  # of the angle at which the path meets it


def walk(
    edges: Edges, thickness: Array, start: Start, distance: Array, within: Array | None = None
) -> Arrivals:
    """A path that grazes the plate's edge follows it. Elements count as flat on the way.

    `within` labels the elements, and a path keeps to its own label.
    """
    mesh, element, left = edges.mesh, start.element.copy(), distance.astype(float)
    up = unit(area_vectors(mesh, element))
    face = np.where(dot(up, start.normal) < 0, -1, 1)
    heading, here = unit(reject(start.heading, up)), start.position.astype(float)
    blocked, active = np.full(len(element), -1), np.flatnonzero(left > 0)
    for _ in range(MOST_ELEMENTS):
        if not len(active):
            break
        exits = _exits(edges, element[active], up[active], here[active], heading[active])
        step = np.minimum(exits.distance, left[active])
        here[active] += step[:, None] * heading[active]
        left[active] -= step

        going = left[active] > ROUNDING * distance[active]
        active, side, along, sine = (
            v[going] for v in (active, exits.side, exits.along, exits.sine)
        )
        other = edges.across(side)
        beyond = np.where(other >= 0, element_of(other), element[active])
        alike = edges.normals_agree(side, np.maximum(other, 0))
        new_up = unit(area_vectors(mesh, beyond))
        passes = (other >= 0) & (alike * dot(new_up, up[active]) > ONE_PLATE)
        passes &= np.isclose(thickness[beyond], thickness[element[active]], rtol=STEP)
        passes &= within is None or within[beyond] == within[element[active]]
        slides = ~passes & (sine < GRAZING)

        parallel = dot(heading[active], along)[:, None] * along
        onward = parallel + sine[:, None] * np.cross(along, alike[:, None] * new_up)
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
    reached = (left <= NEAR_ENOUGH * distance) & (norm(heading) > 0)
    return Arrivals(element, natural, patches.position(natural), normal, heading, reached, blocked)


def _exits(edges: Edges, element: Array, up: Array, here: Array, heading: Array) -> _Exits:
    mesh, corners, rows = edges.mesh, edges.corners[element, None], np.arange(len(element))
    edge = np.minimum(np.arange(SIDES_PER_ELEMENT), corners - 1)
    a, b = (mesh.points[mesh.cells[element[:, None], k]] for k in (edge, (edge + 1) % corners))
    along = unit(b - a)
    outward = np.cross(along, up[:, None])
    sine = dot(outward, heading[:, None])
    room = np.maximum(dot(outward, a - here[:, None]), 0)
    reach = np.where(sine > PARALLEL, room / np.maximum(sine, PARALLEL), np.inf)
    first = rows, reach.argmin(axis=1)
    return _Exits(reach[first], side_of(element, edge[first]), along[first], sine[first])
