"""The stress just beyond a weld's end, from the forces across a cut through that end.

               ┆ cut
    ███████████o──>  ahead
               ┆

The cut follows the elements' sides, so it may be jagged. Moments are taken about the end itself.
"""

import numpy as np

from weldscreen.mesh.edges import Edges
from weldscreen.mesh.plates import equally_thick
from weldscreen.mesh.shapes import FIRST_MID_SIDE, SLOTS, Patches, area_vectors, is_linear
from weldscreen.mesh.sides import edge_of, element_of
from weldscreen.model import Model
from weldscreen.stress.shells.cuts import shares_of_nodes
from weldscreen.stress.shells.windows import REACH
from weldscreen.support.arrays import Array, dot, norm, sum_by, unit
from weldscreen.welds.sites import Sites

IN_THE_PLATE = 0.8  # cosine; a tube's wall within 37 degrees of the end's is still its plate
OFF_THE_PLATE = 0.3  # share of its distance by which such a wall leaves the end's plane
SEARCH = 2.5  # element lengths beyond the window, within which every element on the cut lies
FREE_EDGE_REACH = 8.0  # mm; at a plate's own edge the field does not scale with its thickness


class EndCuts:
    def __init__(self, model: Model, edges: Edges, sites: Sites, scale: float) -> None:
        self.sites, mesh = sites, model.mesh
        self._along = np.cross(sites.normal, sites.across)
        patches = Patches.of(mesh, sites.element)
        size = np.maximum(patches.depth(self._along), patches.depth(sites.across))
        width = patches.depth(self._along)
        first_node = width * np.where(is_linear(mesh.cell_types[sites.element]), 1.0, 0.6)
        at_an_edge = np.maximum(FREE_EDGE_REACH / scale, first_node)
        reach = np.where(
            sites.on_plate_edge, at_an_edge, np.maximum(REACH * sites.thickness, width)
        )
        site, element, centre = _plate_around(model, sites, reach + SEARCH * size)
        ahead = dot(centre - sites.position[site], sites.across[site]) > 0

        # The cut's sides are those of an element ahead whose edge one behind has too.
        sides = edges.sides_of(element)
        pair = np.repeat(np.arange(len(element)), edges.corners[element])[: len(sides)]
        key = site[pair] * np.int64(len(edges.sides)) + edges.edge(sides)
        on_cut = ahead[pair] & np.isin(key, key[~ahead[pair]])
        of_side, frames = site[pair[on_cut]], edges.frames(sides[on_cut])

        def hat(site: Array, points: Array) -> Array:
            away = dot(points - sites.position[site, None], self._along[site, None])
            return np.maximum(1 - np.abs(away) / reach[site, None], 0)

        shares = shares_of_nodes(edges, element_of(sides[on_cut]))
        width = frames.length * dot(frames.inward, sites.across[of_side])
        self.length = np.bincount(
            of_side, width * dot(hat(of_side, frames.points), shares), len(sites)
        )

        # Its nodes: each corner that an element behind has too, and the middles of its sides.
        node = site[pair] * np.int64(len(mesh.points)) + edges.nodes(sides)[0]
        corner = ahead[pair] & np.isin(node, node[~ahead[pair]])
        own = np.r_[sides[corner], sides[on_cut]]
        slot = edge_of(own) + np.repeat([0, FIRST_MID_SIDE], [corner.sum(), on_cut.sum()])
        self._site = np.r_[site[pair[corner]], of_side]
        points = Patches.of(mesh, element_of(own)).point(slot)
        self._weight = hat(self._site, points[:, None])
        self._arm = points - sites.position[self._site]
        self.elements, row = np.unique(element_of(own), return_inverse=True)
        self._slots = SLOTS * row + slot

    def stresses(self, forces: Array) -> Array:
        """(sites, 3): the membrane sigma_perp and tau_par, and the bending sigma_perp.

        They are NaN where there is no cut.
        """
        sites, own = self.sites, forces.reshape(-1, 6)[self._slots]
        normal = sites.normal[self._site]
        arm = self._arm - dot(self._arm, normal)[:, None] * normal  # a curve of the wall bends none
        own = np.hstack([own[:, :3], own[:, 3:] + np.cross(arm, own[:, :3])])
        total, t = sum_by(self._site, self._weight * own, len(sites)), sites.thickness
        found = [
            dot(total[:, :3], sites.across) / t,
            dot(total[:, :3], self._along) / t,
            6 * dot(total[:, 3:], self._along) / t**2,
        ]
        return -np.column_stack(found) / np.where(self.length > 0, self.length, np.nan)[:, None]


def _plate_around(model: Model, sites: Sites, radius: Array) -> tuple[Array, Array, Array]:
    """Pairs of a site and an element of its plate within a radius, and that element's middle."""
    from scipy.spatial import KDTree

    mesh, shells = model.mesh, np.flatnonzero(model.is_shell if len(sites) else [])
    middle = (mesh.points[mesh.cells[shells, 0]] + mesh.points[mesh.cells[shells, 2]]) / 2
    near = KDTree(middle, balanced_tree=False).query_ball_point(sites.position, radius)
    site = np.repeat(np.arange(len(sites)), list(map(len, near)))
    element = shells[np.concatenate([*near, []]).astype(int)]
    centre = Patches.of(mesh, element).centre()[0]
    offset, normal = centre - sites.position[site], sites.normal[site]
    keep = np.abs(dot(unit(area_vectors(mesh, element)), normal)) > IN_THE_PLATE
    keep &= np.abs(dot(offset, normal)) < OFF_THE_PLATE * norm(offset)
    keep &= equally_thick(model.thickness[element], sites.thickness[site])
    return site[keep], element[keep], centre[keep]
