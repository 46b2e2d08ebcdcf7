"""Locations at the corner nodes of shells' faces and of solids' free surfaces."""

from dataclasses import replace

import numpy as np

from weldscreen.mesh.edges import Edges
from weldscreen.mesh.parts import parts_of
from weldscreen.mesh.shapes import QUADRANGLE, SLOTS, Patches, area_vectors
from weldscreen.mesh.skin import Skin
from weldscreen.mesh.solids import Locator
from weldscreen.model import Cell, Mesh, Model
from weldscreen.support.arrays import Array, dot, norm, reject, stack, sum_by, take, unit
from weldscreen.support.tensors import weld_axes
from weldscreen.welds.at_nodes import BOTTOM, ON_A_FREE_SURFACE, SOLID, TOP, Nodal, Probes
from weldscreen.welds.flags import Flag
from weldscreen.welds.locations import Locations
from weldscreen.welds.weld import PARENT_METAL, Weld

SUFFIX = "-parent"  # of a part's name, where it stands among the welds
STEP = 0.05  # of an element's size, over which a gradient is taken
SAME_SURFACE = 0.9  # cosine; faces at a node that are within 26 degrees share one plane
FIRST_ORDER = (Cell.TRI3, Cell.QUAD4, Cell.TET4, Cell.PYRAMID5, Cell.WEDGE6, Cell.HEX8)


def on_shells(model: Model, edges: Edges, shells: Array, free: Array, scale: float) -> Nodal:
    """Rows are the nodes on the top face of their first element, then on its bottom face."""
    mesh = model.mesh
    nodes, row, element, slot = _corners(mesh, shells, free)
    count, first = len(nodes), np.unique(row, return_index=True)[1]
    patches = Patches.of(mesh, element)
    normals = patches.normal(patches.natural(slot))
    alike = np.where(dot(normals, normals[first][row]) < 0, -1, 1)
    normal, weight = unit(sum_by(row, alike[:, None] * normals, count)), 1 / np.bincount(row)[row]
    top = Probes(row, element, slot, np.where(alike > 0, TOP, BOTTOM), weight)

    # The fall through the thickness and the fall away from the nearest free edge add up.
    inward = unit(reject(_away_from_free_edges(edges, mesh.points[nodes]), normal))
    across = _slope_in_plane(mesh, top, mesh.points[nodes[row]], inward[row], scale)
    through = replace(top, weight=-weight / model.thickness[element] / scale)
    gradient = stack(
        [across, through, replace(through, face=1 - through.face, weight=-through.weight)]
    )

    def on_both_faces(probes: Probes) -> Probes:
        return stack([probes, replace(probes, row=probes.row + count, face=1 - probes.face)])

    twice, suffix = np.tile(np.arange(count), 2), np.repeat(["-top", "-bottom"], count)
    thickness = model.thickness[element[first]][twice] * scale
    welds, locations = _locations(model, nodes[twice], element[first][twice], thickness, suffix)
    return _nodal(welds, locations, normal[twice], on_both_faces(top), on_both_faces(gradient))


def on_solids(model: Model, skin: Skin, faces: Array, free: Array, scale: float) -> Nodal:
    """On an edge of the body, the plane is that of one of the faces that meet there."""
    mesh = model.mesh
    nodes, row, face, slot = _corners(skin.mesh, faces, free)
    first, patches = np.unique(row, return_index=True)[1], Patches.of(skin.mesh, face)
    normals = patches.normal(patches.natural(slot))
    smooth = dot(normals, normals[first][row]) > SAME_SURFACE
    normal = unit(sum_by(row, smooth[:, None] * normals, len(nodes)))

    step = STEP * np.sqrt(norm(area_vectors(skin.mesh, face[first])))
    inward = -unit(sum_by(row, normals, len(nodes)))
    under = mesh.points[nodes] + step[:, None] * inward
    element, shapes = Locator(mesh).locate(under)
    own = mesh.cells[element] == nodes[:, None]
    change = (shapes - own) * (own.any(axis=1, keepdims=True) & (element >= 0)[:, None])
    i, k = np.nonzero(change)
    gradient = Probes(i, element[i], k, np.full(len(i), SOLID), change[i, k] / step[i] / scale)

    depth = skin.through_metal(under, inward).distance + step
    thickness = np.where(np.isfinite(depth), depth * scale, np.nan)
    welds, locations = _locations(model, nodes, skin.owner[face[first]], thickness)
    probes = Probes.at_nodes(mesh, nodes, np.unique(skin.owner[faces]))
    return _nodal(welds, locations, normal, probes, gradient)


def _corners(mesh: Mesh, faces: Array, free: Array) -> tuple[Array, Array, Array, Array]:
    """The free corner nodes of faces; and each face corner's node, as an index, face and slot."""
    cells = mesh.cells[faces, :QUADRANGLE]
    corners = np.arange(cells.shape[1]) < Patches.of(mesh, faces).corners[:, None]
    face, slot = np.nonzero(corners & free[cells])
    nodes, row = np.unique(mesh.cells[faces[face], slot], return_inverse=True)
    return nodes, row, faces[face], slot


def _away_from_free_edges(edges: Edges, points: Array) -> Array:
    from scipy.spatial import KDTree

    if not len(sides := edges.free_sides()):
        return np.zeros_like(points)
    nodes, row = np.unique(np.concatenate(edges.nodes(sides)), return_inverse=True)
    inward = sum_by(row, np.tile(edges.frames(sides).inward, (2, 1)), len(nodes))
    return inward[KDTree(edges.mesh.points[nodes]).query(points)[1]]


def _slope_in_plane(mesh: Mesh, at: Probes, points: Array, heading: Array, scale: float) -> Probes:
    """For probes at nodes, those of their stress's change per mm in a direction."""
    patches, count = Patches.of(mesh, at.element), len(at.row)
    step = STEP * np.sqrt(norm(area_vectors(mesh, at.element)))
    change = (
        patches.shape(patches.nearest(points + step[:, None] * heading)) - np.eye(SLOTS)[at.slot]
    )
    return replace(
        take(at, np.repeat(np.arange(count), SLOTS)),
        slot=np.tile(np.arange(SLOTS), count),
        weight=(change * (at.weight / step / scale)[:, None]).ravel(),
    )


def _locations(
    model: Model, nodes: Array, element: Array, thickness: Array, suffix: Array | str = ""
) -> tuple[list[Weld], Locations]:
    mesh, parts = model.mesh, parts_of(model)
    used, weld = np.unique(parts.index[element], return_inverse=True)
    names = np.array([parts.names[k] + SUFFIX for k in used], str)
    return [Weld(name=name, joint=PARENT_METAL) for name in names.tolist()], Locations(
        name=names[weld] + ":" + mesh.node_ids[nodes].astype(str) + suffix,
        weld=weld,
        kind=np.full(len(nodes), "parent"),
        element=mesh.element_ids[element],
        position=mesh.points[nodes],
        thickness=thickness,
        following=np.full(len(nodes), -1),
        flags=np.where(np.isin(mesh.cell_types[element], FIRST_ORDER), Flag.LINEAR, 0),
    )


def _nodal(
    welds: list[Weld], locations: Locations, normal: Array, probes: Probes, gradient: Probes
) -> Nodal:
    any_in_plane = np.eye(3)[np.abs(normal).argmin(axis=1)]
    return Nodal(
        welds=welds,
        names=[weld.name for weld in welds],
        locations=locations,
        probes=probes,
        axes=weld_axes(normal, any_in_plane) * ON_A_FREE_SURFACE,
        mean_of=np.arange(len(locations))[:, None],
        gradient=gradient,
    )
