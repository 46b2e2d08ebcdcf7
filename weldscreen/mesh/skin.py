"""The free surface of a model's solids, as a model of shells whose normals point outward."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from weldscreen.mesh.boxes import Boxes
from weldscreen.mesh.edges import Edges
from weldscreen.mesh.shapes import Patches, area_vectors
from weldscreen.mesh.solids import FAMILIES
from weldscreen.model import Cell, Mesh, Model
from weldscreen.support.arrays import Array, dot, least, norm, unit

FACE_CELLS = {3: Cell.TRI3, 4: Cell.QUAD4, 6: Cell.TRI6, 8: Cell.QUAD8}
# A face as flat triangles between its slots.
QUAD_TRIANGLES = [(0, 4, 7), (1, 5, 4), (2, 6, 5), (3, 7, 6), (4, 5, 6), (4, 6, 7)]
TRIANGLE_TRIANGLES = [(0, 4, 6), (1, 5, 4), (2, 6, 5), (4, 5, 6), (0, 0, 0), (0, 0, 0)]


@dataclass(frozen=True)
class Skin:
    model: Model  # its thickness is 1 everywhere
    edges: Edges
    owner: Array  # each face's solid

    @cached_property
    def normals(self) -> Array:
        return unit(area_vectors(self.model.mesh, np.arange(len(self.owner))))

    @cached_property
    def _patches(self) -> Patches:
        return Patches.of(self.model.mesh, np.arange(len(self.owner)))

    @cached_property
    def _boxes(self) -> Boxes:
        low, high = self._patches.points.min(axis=1), self._patches.points.max(axis=1)
        margin = 1e-6 * (high - low).max(axis=1, keepdims=True)
        return Boxes(low - margin, high + margin)

    def cast(self, starts: Array, directions: Array, leaving: bool) -> tuple[Array, Array]:
        """How far rays go until they leave the metal, or enter it, and the cosine at which they do.

        The distance is infinite if they never do.
        """
        span = 2 * np.ptp(self.model.mesh.points, axis=0).max()
        i, face = self._boxes.meeting(starts, span * directions)
        cosine = dot(self.normals[face], directions[i]) * (1 if leaving else -1)
        i, face, cosine = i[cosine > 0.02], face[cosine > 0.02], cosine[cosine > 0.02]
        triangular = (self._patches.corners[face] == 3)[:, None, None]
        slots = np.where(triangular, TRIANGLE_TRIANGLES, QUAD_TRIANGLES)
        a, b, c = np.moveaxis(
            self._patches.points[face[:, None, None], slots] - starts[i, None, None], 2, 0
        )
        ray = directions[i, None]
        shares = np.stack([dot(np.cross(p, q), ray) for p, q in ((b, c), (c, a), (a, b))])
        whole = np.where(shares.sum(axis=0) == 0, np.nan, shares.sum(axis=0))
        distance = dot(np.cross(b, c), a) / whole
        ahead = distance > -1e-6 * norm(b - a)
        distance = np.where((shares / whole > -1e-6).all(axis=0) & ahead, distance, np.inf).min(
            axis=1
        )
        best = least(i, distance, len(starts))
        return np.append(distance, np.inf)[best], np.append(cosine, 0.0)[best]


def skin_of(model: Model) -> Skin:
    """The faces that just one solid has. An element's winding says nothing of which way is out."""
    mesh, groups = model.mesh, []
    for cell, family in FAMILIES.items():
        if len(elements := np.flatnonzero(mesh.cell_types == cell)):
            quadratic = cell == family.cells[1]
            for face in family.faces:
                groups.append(
                    (elements, face, family.face_nodes(face) if quadratic else list(face))
                )
    keys = np.concatenate(
        [np.sort(mesh.cells[e[:, None], face], axis=1)[:, -3:] for e, face, _ in groups]
    )
    order = np.lexsort(keys.T)
    differs = np.r_[True, (np.diff(keys[order], axis=0) != 0).any(axis=1), True]
    free = np.empty(len(keys), bool)
    free[order] = differs[:-1] & differs[1:]
    owners, cells, types = [], [], []
    for (elements, face, slots), keep in zip(
        groups, np.split(free, np.cumsum([len(g[0]) for g in groups]))
    ):
        elements, c = elements[keep], len(face)
        nodes = mesh.cells[elements[:, None], slots]
        corners = mesh.points[nodes[:, :c]]
        solid = mesh.cells[elements]
        centre = (mesh.points[solid] * (solid >= 0)[..., None]).sum(axis=1) / (solid >= 0).sum(
            axis=1
        )[:, None]
        normal = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3 % c] - corners[:, 1])
        reverse = [0, *range(c - 1, 0, -1), *range(len(slots) - 1, c - 1, -1)]
        nodes = np.where(
            dot(normal, corners.mean(axis=1) - centre)[:, None] < 0, nodes[:, reverse], nodes
        )
        owners.append(elements)
        cells.append(np.pad(nodes, ((0, 0), (0, 8 - len(slots))), constant_values=-1))
        types.append(np.full(len(elements), FACE_CELLS[len(slots)], np.uint8))
    owner = np.concatenate(owners)
    faces = Mesh(
        points=mesh.points,
        node_ids=mesh.node_ids,
        cells=np.concatenate(cells),
        cell_types=np.concatenate(types),
        element_ids=mesh.element_ids[owner],
    )
    surface = Model(path=model.path, mesh=faces, thickness=np.ones(len(owner)), steps=())
    return Skin(surface, Edges(surface), owner)
