"""Unaveraged corner stresses at toes (Yanchukovich 2021, section 4.1.1).

A solver that averages at the nodes mixes the toe element with the plate under the weld, and reads
up to 50 % low. The corner's own value is then recovered along the edge that leaves the toe: as
twice the mid-side value less the far corner's, or on linear elements from the next two corners.
"""

from dataclasses import dataclass

import numpy as np

from weldscreen.mesh.edges import Edges
from weldscreen.mesh.shapes import FIRST_MID_SIDE, is_linear
from weldscreen.mesh.sides import edge_of, element_of, side_of
from weldscreen.model import Model
from weldscreen.stress.shells.stencil import Terms
from weldscreen.support.arrays import Array, dot, mask_of, norm, stack, take
from weldscreen.welds.flags import Flag
from weldscreen.welds.sites import Sites

STRAIGHT_ON = 0.7  # cosine; the second row's edge must go on within 45 degrees of the first's
SAME_THICKNESS = 1e-3  # share; the solver averages across any smaller step


@dataclass(frozen=True)
class Corners:
    """Element corners whose own stress is wanted, each with its weight in a location's."""

    location: Array
    element: Array
    corner: Array
    toe_edge: Array  # the element's edge on the toe, which no ray follows; or -1
    weight: Array
    normal: Array  # of the assessed face
    along: Array

    @classmethod
    def of_toes(cls, sites: Sites, rows: Array) -> "Corners":
        location, k = np.repeat(rows, 2), np.tile([0, 1], len(rows))
        columns = sites.element[location], sites.corners[location, k], sites.edge[location]
        weight = np.full(len(location), 0.5)
        return cls(location, *columns, weight, sites.normal[location], sites.along[location, k])


@dataclass(frozen=True)
class Rays(Corners):
    """Element edges that leave those corners."""

    far: Array  # the corner at the edge's other end
    edge: Array


class Recovery:
    """Knows which nodes the solver's averaging has spoilt: those on junctions, and any `more`."""

    def __init__(self, model: Model, edges: Edges, more: Array) -> None:
        self.model, self.edges = model, edges
        junctions = edges.junction_sides()
        self.spoilt = mask_of(np.r_[np.ravel(edges.nodes(junctions)), more], len(model.mesh.points))
        none = np.zeros(len(model.thickness), bool)
        self.averaged = none if model.averaged is None else model.averaged

    def terms(self, corners: Corners, flags: Array) -> Terms:
        """The corners' terms. Where the rule's conditions fail, it raises `flags`."""
        mesh, spoilt, rays = self.model.mesh, self.spoilt, self._rays(corners)
        recover, linear = self.averaged[rays.element], is_linear(mesh.cell_types[rays.element])
        beyond, beyond_corner, reach = _second_row(self.model, self.edges, rays)
        crowded = spoilt[mesh.cells[rays.element, rays.far]]
        stranded = linear & (crowded | (beyond < 0) | spoilt[mesh.cells[beyond, beyond_corner]])

        def terms(chosen: Array, element: Array, slot: Array, factor: Array | float) -> Terms:
            columns = rays.location, element, slot, rays.weight * factor, rays.normal, rays.along
            return Terms.at_slots(mesh, *(column[chosen] for column in columns))

        quadratic, rows_away = recover & ~linear, recover & linear & ~stranded
        flags[rays.location[quadratic & crowded]] |= Flag.CROWDED
        flags[rays.location[recover & stranded]] |= Flag.AVERAGED
        return stack(
            [
                terms(~recover | stranded, rays.element, rays.corner, 1.0),
                terms(quadratic, rays.element, FIRST_MID_SIDE + rays.edge, 2.0),
                terms(quadratic, rays.element, rays.far, -1.0),
                terms(rows_away, rays.element, rays.far, 1 + reach),
                terms(rows_away, beyond, beyond_corner, -reach),
            ]
        )

    def _rays(self, corners: Corners) -> Rays:
        """Of a corner's two edges, not the toe, nor by choice one to a spoilt node."""
        rows = np.repeat(np.arange(len(corners.corner)), 2)
        both = take(corners, rows)
        way = np.tile([1, -1], len(corners.corner))
        far = (both.corner + way) % self.edges.corners[both.element]
        edge = np.where(way > 0, both.corner, far)
        spoilt = self.spoilt[self.model.mesh.cells[both.element, far]]
        merit = np.where(edge == both.toe_edge, 0, 2 - spoilt).reshape(-1, 2)
        best = merit == merit.max(axis=1, keepdims=True)
        weight = both.weight * (best / best.sum(axis=1, keepdims=True)).ravel()
        return take(
            Rays(**vars(both) | {"weight": weight}, far=far, edge=edge), np.flatnonzero(best)
        )


def _second_row(model: Model, edges: Edges, rays: Rays) -> tuple[Array, Array, Array]:
    """The quadrangle and corner that continue each ray, or -1, and the ratio of the two lengths."""
    mesh = model.mesh
    count = edges.corners[rays.element]
    back = np.where(rays.edge == rays.corner, rays.far, (rays.far - 1) % count)
    side = edges.across(side_of(rays.element, back))
    element, k = element_of(np.maximum(side, 0)), edge_of(np.maximum(side, 0))
    far = mesh.cells[rays.element, rays.far]
    corner = np.where(mesh.cells[element, k] == far, k - 1, k + 2) % edges.corners[element]
    first = mesh.points[far] - mesh.points[mesh.cells[rays.element, rays.corner]]
    second = mesh.points[mesh.cells[element, corner]] - mesh.points[far]
    straight = dot(first, second) > STRAIGHT_ON * norm(first) * norm(second)
    alike = np.isclose(model.thickness[element], model.thickness[rays.element], rtol=SAME_THICKNESS)
    found = (side >= 0) & straight & alike
    reach = dot(first, first) / np.where(found, dot(first, second), 1.0)
    return np.where(found, element, -1), corner, reach
