"""Parent metal: the nodes of shells' faces and of solids' free surfaces, away from the welds."""

from dataclasses import replace

import numpy as np

from weldscreen.job.methods import Parent
from weldscreen.job.schema import MM_PER, Job
from weldscreen.mesh.edges import Edges
from weldscreen.mesh.shapes import Patches, area_vectors, is_linear
from weldscreen.mesh.skin import Skin
from weldscreen.mesh.solids import Locator
from weldscreen.model import SOLIDS, Mesh, Model
from weldscreen.support.arrays import Array, dot, mask_of, norm, reject, stack, sum_by, take, unit
from weldscreen.support.tensors import weld_axes
from weldscreen.welds.at_nodes import BOTTOM, SOLID, TOP, Nodal, Probes
from weldscreen.welds.layout import Layout
from weldscreen.welds.locations import Flag, Locations, Reading, Weld
from weldscreen.welds.names import parts_of
from weldscreen.welds.sets import union

CLEAR = 0.4  # plate thicknesses from a weld's location, where its notch's own stress has died away
STEP = 0.05  # of an element's size, over which a gradient is taken


def parent_metal(
    job: Job, model: Model, layout: Layout, options: Parent, welds: list[Locations]
) -> list[Nodal]:
    """`welds` holds every location at a weld or a notch."""
    mesh, scale, count = model.mesh, MM_PER[job.length_unit], len(model.thickness)
    chosen = mask_of(
        union(job, options.elements, model.element_sets, "method.parent, elements"), count
    ) | (not options.elements)
    chosen &= ~mask_of(
        union(job, options.exclude, model.element_sets, "method.parent, exclude"), count
    )
    for limitation in model.limitations:
        if chosen[limitation.elements].any():
            raise job.error(
                "method.parent", limitation.cause, f"{limitation.cure} Or exclude those elements."
            )
    # An excluded element's nodes go too, since their stress may be a mean that includes it.
    free = ~mask_of(
        mesh.cells[union(job, options.exclude, model.element_sets, "")], len(mesh.points) + 1
    )
    for name in set(parts_of(model).names):
        if job.weld_setting(f"{name}-parent", "exclude"):
            raise job.error(
                f"weld '{name}-parent'", "this is parent metal", "Use exclude in [method.parent]."
            )
    free &= ~_of_welds(model, layout, stack(welds), scale)
    found = []
    if (chosen & model.is_shell).any():
        found.append(
            _shells(model, layout.edges, np.flatnonzero(chosen & model.is_shell), free, scale)
        )
    if layout.skin and chosen[layout.skin.owner].any():
        found.append(
            _solids(model, layout.skin, np.flatnonzero(chosen[layout.skin.owner]), free, scale)
        )
    return found


def _of_welds(model: Model, layout: Layout, at_welds: Locations, scale: float) -> Array:
    """Whether each node is left to a weld. A plate's free edge is not, however near it comes."""
    from scipy.spatial import KDTree

    mesh, edges = model.mesh, layout.edges
    left = mask_of(mesh.cells[np.isin(mesh.element_ids, at_welds.element)], len(mesh.points) + 1)
    if len(at_welds):
        distance, near = KDTree(at_welds.position).query(mesh.points)
        left[:-1] |= distance * scale <= CLEAR * np.nan_to_num(at_welds.thickness)[near]
    left[np.concatenate(edges.nodes(edges.first_sides(lambda n: n == 1)))] = False
    left[np.concatenate(edges.nodes(edges.first_sides(lambda n: n > 2)))] = True
    sites = layout.sites
    toes = (sites.reading == Reading.TOE) & (sites.edge >= 0)
    left[np.concatenate(edges.nodes(4 * sites.element[toes] + sites.edge[toes]))] = True
    left[mesh.cells[sites.element[sites.reading == Reading.THROAT]]] = True
    return left


def _corners(mesh: Mesh, faces: Array, free: Array) -> tuple[Array, Array, Array, Array]:
    """The free corner nodes of faces; and each face corner's node, as an index, face and slot."""
    corners = np.arange(4) < Patches.of(mesh, faces).corners[:, None]
    face, slot = np.nonzero(corners & free[mesh.cells[faces, :4]])
    nodes, row = np.unique(mesh.cells[faces[face], slot], return_inverse=True)
    return nodes, row, faces[face], slot


def _nodal(
    model: Model,
    nodes: Array,
    element: Array,
    suffix: Array | str,
    normal: Array,
    thickness: Array,
    probes: Probes,
    gradient: Probes,
) -> Nodal:
    mesh, parts = model.mesh, parts_of(model)
    used, weld = np.unique(parts.index[element], return_inverse=True)
    names = np.array([f"{parts.names[k]}-parent" for k in used], str)
    along = np.eye(3)[np.abs(normal).argmin(axis=1)]
    first_order = np.isin(mesh.cell_types[element], [c for c in SOLIDS if c.nodes <= 8])
    return Nodal(
        welds=[Weld(name=name, facts={"joint": "parent metal"}) for name in names.tolist()],
        names=names.tolist(),
        locations=Locations(
            name=names[weld] + ":" + mesh.node_ids[nodes].astype(str) + suffix,
            weld=weld,
            kind=np.full(len(nodes), "parent"),
            element=mesh.element_ids[element],
            position=mesh.points[nodes],
            thickness=thickness,
            following=np.full(len(nodes), -1),
            flags=np.where(first_order | is_linear(mesh.cell_types[element]), Flag.LINEAR, 0),
        ),
        probes=probes,
        axes=weld_axes(normal, along) * [1, 1, 1, 0],
        mean_of=np.arange(len(nodes))[:, None],
        gradient=gradient,
    )


def _from_free_edges(edges: Edges, points: Array) -> Array:
    from scipy.spatial import KDTree

    sides = edges.first_sides(lambda n: n == 1)
    if not len(sides):
        return np.zeros_like(points)
    nodes, row = np.unique(np.concatenate(edges.nodes(sides)), return_inverse=True)
    inward = sum_by(row, np.tile(edges.frames(sides).inward, (2, 1)), len(nodes))
    return inward[KDTree(edges.mesh.points[nodes]).query(points)[1]]


def _shells(model: Model, edges: Edges, shells: Array, free: Array, scale: float) -> Nodal:
    """Rows are the nodes on the top face of their first element, then on its bottom face."""
    mesh = model.mesh
    nodes, row, element, slot = _corners(mesh, shells, free)
    count, first, patches = (
        len(nodes),
        np.unique(row, return_index=True)[1],
        Patches.of(mesh, element),
    )
    normals = patches.normal(patches.natural(slot))
    alike = np.where(dot(normals, normals[first][row]) < 0, -1, 1)
    normal, weight = unit(sum_by(row, alike[:, None] * normals, count)), 1 / np.bincount(row)[row]
    top = Probes(row, element, slot, np.where(alike > 0, TOP, BOTTOM), weight)
    bottom = replace(top, face=1 - top.face)

    # The fall through the thickness and the fall away from the nearest free edge add up.
    inward = reject(_from_free_edges(edges, mesh.points[nodes]), normal)
    step = STEP * np.sqrt(norm(area_vectors(mesh, element)))
    target = mesh.points[nodes[row]] + step[:, None] * unit(inward)[row]
    slopes = (patches.shape(patches.nearest(target)) - np.eye(8)[slot]) * (weight / step / scale)[
        :, None
    ]
    across = replace(
        take(top, np.repeat(np.arange(len(row)), 8)),
        slot=np.tile(np.arange(8), len(row)),
        weight=slopes.ravel(),
    )
    through = replace(top, weight=-weight / model.thickness[element] / scale)
    gradient = stack(
        [across, through, replace(through, face=1 - through.face, weight=-through.weight)]
    )
    twice = np.tile(np.arange(count), 2)
    return _nodal(
        model,
        nodes[twice],
        element[first][twice],
        np.repeat(["-top", "-bottom"], count),
        normal[twice],
        model.thickness[element[first]][twice] * scale,
        stack([top, replace(bottom, row=row + count)]),
        stack([gradient, replace(gradient, row=gradient.row + count, face=1 - gradient.face)]),
    )


def _solids(model: Model, skin: Skin, faces: Array, free: Array, scale: float) -> Nodal:
    """On an edge of the body, the plane is that of one of the faces that meet there."""
    mesh, surface = model.mesh, skin.model.mesh
    nodes, row, face, slot = _corners(surface, faces, free)
    first, patches = np.unique(row, return_index=True)[1], Patches.of(surface, face)
    normals = patches.normal(patches.natural(slot))
    smooth = dot(normals, normals[first][row]) > 0.9
    normal = unit(sum_by(row, smooth[:, None] * normals, len(nodes)))
    step = STEP * np.sqrt(norm(area_vectors(surface, face[first])))
    inward = -unit(sum_by(row, normals, len(nodes)))
    element, shapes = Locator(mesh).locate(mesh.points[nodes] + step[:, None] * inward)
    shapes -= mesh.cells[element] == nodes[:, None]
    shapes *= (mesh.cells[element] == nodes[:, None]).any(axis=1, keepdims=True) & (element >= 0)[
        :, None
    ]
    i, k = np.nonzero(shapes)
    gradient = Probes(i, element[i], k, np.full(len(i), SOLID), shapes[i, k] / step[i] / scale)
    depth = skin.cast(mesh.points[nodes] + step[:, None] * inward, inward, True)[0] + step
    probes = Probes.at_nodes(mesh, nodes, np.unique(skin.owner[faces]))
    thickness = np.where(np.isfinite(depth), depth * scale, np.nan)
    return _nodal(model, nodes, skin.owner[face[first]], "", normal, thickness, probes, gradient)
