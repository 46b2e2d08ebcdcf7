"""The forces that cross a weld line, at the start, the middle and the end of each of its sides.

The elements round a node, between two weld lines or free edges, are a sector. Their nodal forces
add up to what its two bounding sides carry. Each of those takes what its own stress accounts for,
and they share the rest. So the sum meets statics, and an even stress is exact round any corner.

      │ sector /
      │   /  /          the node o, with two sides on the weld
    ██o██████
"""

import numpy as np

from weldscreen.mesh.edges import Edges
from weldscreen.mesh.shapes import FIRST_MID_SIDE, SLOTS, is_linear
from weldscreen.mesh.sides import SIDES_PER_ELEMENT, edge_of, element_of, side_of
from weldscreen.support.arrays import Array, Labels, components, dot, mask_of, sum_by
from weldscreen.welds.sites import Sites

SIMPSON, TRAPEZOID = np.array([1, 4, 1]) / 6, np.array([1, 0, 1]) / 2


def shares_of_nodes(edges: Edges, elements: Array) -> Array:
    """(elements, 3): of an even load on a side, what its start, middle and end get."""
    return np.where(is_linear(edges.mesh.cell_types[elements])[:, None], TRAPEZOID, SIMPSON)


class Cuts:
    """For sites that each lie on a side. Two of them may be the two faces of one."""

    def __init__(self, edges: Edges, sites: Sites) -> None:
        self.sites = sites
        self.sides, self.first, self.side = np.unique(
            sites.side, return_index=True, return_inverse=True
        )
        element, edge = element_of(self.sides), edge_of(self.sides)
        ends = side_of(
            element[:, None], np.column_stack([edge, (edge + 1) % edges.corners[element]])
        )
        corners, self._sector, self._is_clean = _sectors(edges, self.sides, ends.ravel())
        self.elements, row = np.unique(element_of(corners), return_inverse=True)
        self._corner_slots = SLOTS * row + edge_of(corners)
        self._middle_slots = SLOTS * np.searchsorted(self.elements, element) + FIRST_MID_SIDE + edge
        self._of_ends = self._sector[np.searchsorted(corners, ends)]
        self.lengths = edges.frames(self.sides).length[:, None] * shares_of_nodes(edges, element)
        in_sector = np.bincount(self._of_ends.ravel(), self.lengths[:, ::2].ravel())
        self._share = self.lengths[:, ::2] / in_sector[self._of_ends]
        self._axes = np.stack([sites.across, np.cross(sites.normal, sites.across), sites.normal], 1)

    def resultants(self, forces: Array, membrane: Array, bending: Array) -> Array:
        """(sites, 3, 4): at the side's three nodes, a length times each of the membrane sigma_perp,
        tau_par and tau_perp, and the bending sigma_perp.

        `forces` are those of `elements`, by slot. The stresses are the sites' own.
        """
        forces, count = forces.reshape(-1, 6), len(self._is_clean)
        nodal = self.lengths[..., None] * self._line_loads(membrane, bending)[self.first, None]
        rest = sum_by(self._sector, forces[self._corner_slots], count)
        rest -= sum_by(self._of_ends.ravel(), nodal[:, ::2].reshape(-1, 6), count)
        nodal[:, ::2] += self._share[..., None] * (rest * self._is_clean[:, None])[self._of_ends]
        nodal[:, 1] = forces[self._middle_slots]
        nodal, t = nodal[self.side], self.sites.thickness[:, None, None]
        moment = dot(nodal[..., 3:], self._axes[:, None, 1])[..., None]
        force = nodal[..., :3] @ np.swapaxes(self._axes, 1, 2)
        return -np.concatenate([force / t, 6 * moment / t**2], axis=2)

    def _line_loads(self, membrane: Array, bending: Array) -> Array:
        """(sites, 6): force and moment per length, that act on each element at its side."""
        t, (across, along, _) = self.sites.thickness[:, None], np.moveaxis(self._axes, 1, 0)
        force = -t * np.einsum("sk,skx->sx", membrane[:, [0, 2, 3]], self._axes)
        return np.hstack([force, t**2 / 6 * (bending[:, 2:] * across - bending[:, :1] * along)])


def _sectors(edges: Edges, cut: Array, ends: Array) -> tuple[Array, Array, Array]:
    """All corners at the nodes of `ends`, each one's sector, and whether no other line bounds that.

    A corner has the number of the side that starts there.
    """
    cells = edges.mesh.cells
    on_the_line = mask_of(cells[element_of(ends), edge_of(ends)], len(edges.mesh.points) + 1)
    near = np.flatnonzero(edges.elements & on_the_line[cells[:, :SIDES_PER_ELEMENT]].any(axis=1))
    sides = edges.sides_of(near)
    start, end = edges.nodes(sides)
    element = element_of(sides)
    following = side_of(element, (edge_of(sides) + 1) % edges.corners[element])
    corners = np.unique(np.r_[sides[on_the_line[start]], following[on_the_line[end]]])

    # Each side at each of its ends on the line: two that share an edge and a node join corners.
    at_line = np.r_[on_the_line[start], on_the_line[end]]
    side, node = np.tile(sides, 2)[at_line], np.r_[start, end][at_line]
    corner = Labels(corners).find(np.r_[sides, following][at_line])
    is_cut = np.isin(edges.edge(side), edges.edge(cut))
    inner = np.flatnonzero(edges.is_shared(side) & ~is_cut)
    a, b = inner[np.lexsort((node[inner], edges.edge(side[inner])))].reshape(-1, 2).T
    sector = components(len(corners), corner[a], corner[b])
    foreign = (edges.is_junction(side) | is_cut) & ~np.isin(side, cut)
    is_clean = np.bincount(sector[corner], foreign, sector.max(initial=-1) + 1) == 0

    wanted = np.isin(sector, sector[np.searchsorted(corners, ends)])
    kept, sector = np.unique(sector[wanted], return_inverse=True)
    return corners[wanted], sector, is_clean[kept]
