"""Unaveraged corner stresses at toes (Yanchukovich 2021, section 4.1.1).

A solver that averages at the nodes mixes the toe element with the plate under the weld, and reads
up to 50 % low. The corner's own value is then recovered along the edge that leaves the toe: as
twice the mid-side value less the far corner's, or on linear elements from the next two corners.
"""

from dataclasses import dataclass

import numpy as np

from weldscreen.model import Model
from weldscreen.stress.stencil import Terms
from weldscreen.support.arrays import Array, dot, mask_of, norm, stack, take
from weldscreen.support.shapes import Patches, is_linear
from weldscreen.welds.edges import Edges
from weldscreen.welds.locations import Flag, Sites


@dataclass(frozen=True)
class Rays:
    """Element edges that leave a toe's corner."""

    location: Array
    element: Array
    corner: Array
    far: Array  # the corner at the edge's other end
    edge: Array
    weight: Array
    normal: Array  # of the assessed face
    along: Array


def corner_terms(model: Model, edges: Edges, sites: Sites, rows: Array) -> tuple[Terms, Array]:
    """The terms of the toe sites in `rows`, and flags for all sites."""
    mesh = model.mesh
    junctions = edges.sides[edges.count(edges.sides) > 2]
    spoilt = mask_of(np.ravel(edges.nodes(junctions)), len(mesh.points))
    rays = _rays(model, sites, rows, spoilt)
    averaged = np.zeros(len(mesh.cells), bool) if model.averaged is None else model.averaged
    recover, linear = averaged[rays.element], is_linear(mesh.cell_types[rays.element])
    beyond, beyond_corner, reach = _second_row(model, edges, rays)
    crowded = spoilt[mesh.cells[rays.element, rays.far]]
    stranded = linear & (crowded | (beyond < 0) | spoilt[mesh.cells[beyond, beyond_corner]])

    def terms(chosen: Array, element: Array, slot: Array, factor: Array | float) -> Terms:
        weight = rays.weight * factor
        columns = rays.location, element, slot, weight, rays.normal, rays.along
        return Terms.at_slots(mesh, *(column[chosen] for column in columns))

    quadratic, rows_away = recover & ~linear, recover & linear & ~stranded
    parts = [
        terms(~recover | stranded, rays.element, rays.corner, 1.0),
        terms(quadratic, rays.element, 4 + rays.edge, 2.0),
        terms(quadratic, rays.element, rays.far, -1.0),
        terms(rows_away, rays.element, rays.far, 1 + reach),
        terms(rows_away, beyond, beyond_corner, -reach),
    ]
    flags = np.zeros(len(sites), int)
    for flag, raised in (
        (Flag.LINEAR, linear),
        (Flag.CROWDED, quadratic & crowded),
        (Flag.AVERAGED, recover & stranded),
    ):
        flags[rays.location[raised]] |= flag
    return stack(parts), flags


def _rays(model: Model, sites: Sites, rows: Array, spoilt: Array) -> Rays:
    """At each corner, the edge that is not the toe. Ahead of a weld's end, each clean one."""
    location, k, way = (a.ravel() for a in np.meshgrid(rows, [0, 1], [1, -1], indexing="ij"))
    element, corner = sites.element[location], sites.corners[location, k]
    patches = Patches.of(model.mesh, element)
    far = (corner + way) % patches.corners
    edge = np.where(way > 0, corner, far)
    merit = np.where(edge == sites.edge[location], 0, 2 - spoilt[model.mesh.cells[element, far]])
    best = merit.reshape(-1, 2) == merit.reshape(-1, 2).max(axis=1, keepdims=True)
    weight = (0.5 * best / best.sum(axis=1, keepdims=True)).ravel()
    normal = sites.face[location, None] * patches.normal(patches.natural(corner))
    rays = Rays(location, element, corner, far, edge, weight, normal, sites.along[location, k])
    return take(rays, np.flatnonzero(weight))


def _second_row(model: Model, edges: Edges, rays: Rays) -> tuple[Array, Array, Array]:
    """The quadrangle and corner that continue each ray, or -1, and the ratio of the two lengths."""
    mesh = model.mesh
    count = edges.corners[rays.element]
    back = np.where(rays.edge == rays.corner, rays.far, (rays.far - 1) % count)
    side = edges.across(4 * rays.element + back)
    element, k = np.divmod(np.maximum(side, 0), 4)
    far = mesh.cells[rays.element, rays.far]
    corner = np.where(mesh.cells[element, k] == far, k - 1, k + 2) % edges.corners[element]
    first = mesh.points[far] - mesh.points[mesh.cells[rays.element, rays.corner]]
    second = mesh.points[mesh.cells[element, corner]] - mesh.points[far]
    straight = dot(first, second) > 0.7 * norm(first) * norm(second)
    alike = np.isclose(model.thickness[element], model.thickness[rays.element], rtol=1e-3)
    found = (side >= 0) & straight & alike
    reach = dot(first, first) / np.where(found, dot(first, second), 1.0)
    return np.where(found, element, -1), corner, reach


def coarse(model: Model, sites: Sites, scale: float) -> Array:
    """Toe elements that reach more than 10 mm and two thicknesses from the toe."""
    patches = Patches.of(model.mesh, sites.element)
    across = np.cross(sites.along.mean(axis=1), patches.centre()[1])
    depth = np.ptp(dot(patches.points[:, :4], across[:, None]), axis=1)
    limit = np.maximum(2 * model.thickness[sites.element], 10 / scale)
    return ~sites.root & (depth > 1.01 * limit)
