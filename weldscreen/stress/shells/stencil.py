"""A location's stress as a weighted sum of stresses at points of shell elements."""

from dataclasses import dataclass

import numpy as np

from weldscreen.mesh.shapes import SLOTS, Patches, in_slots
from weldscreen.model import Mesh
from weldscreen.support.arrays import Array
from weldscreen.support.tensors import weld_axes


@dataclass(frozen=True, kw_only=True)
class Terms:
    """One row a term. Each is turned into the weld's axes where it is read, so plates may curve."""

    location: Array
    element: Array
    weights: Array  # (terms, 8), of the element's slots
    normal: Array  # of the assessed face
    along: Array  # w; its part along the normal is dropped
    face: Array

    @classmethod
    def at_slots(
        cls,
        mesh: Mesh,
        location: Array,
        element: Array,
        slot: Array,
        weight: Array,
        like: Array,
        along: Array,
    ) -> "Terms":
        """Terms at nodes, on the face whose normal is nearer to `like`."""
        patches = Patches.of(mesh, element)
        normal = patches.normal(patches.natural(slot))
        face = np.where(np.einsum("ij,ij->i", normal, like) < 0, -1, 1)
        return cls(
            location=location,
            element=element,
            weights=np.eye(SLOTS)[slot] * weight[:, None],
            normal=face[:, None] * normal,
            along=along,
            face=face,
        )


class Stencil:
    """Applies terms to the stresses of one step after another."""

    def __init__(self, mesh: Mesh, terms: Terms, count: int) -> None:
        from scipy.sparse import csr_array

        self.elements, row = np.unique(terms.element, return_inverse=True)
        self._types, self._face = mesh.cell_types[self.elements], terms.face
        term, slot = np.nonzero(terms.weights)
        size = len(row)
        self._gather = csr_array(
            (terms.weights[term, slot], (term, SLOTS * row[term] + slot)),
            (size, SLOTS * len(self.elements)),
        )
        self._sum = csr_array((np.ones(size), (terms.location, np.arange(size))), (count, size))
        self._axes = weld_axes(terms.normal, terms.along)

    def apply(self, stress: Array) -> tuple[Array, Array]:
        """Membrane (locations, 4) and bending (locations, 3) from `Model.shell_stress`."""
        faces = (self._gather @ in_slots(stress, self._types).reshape(-1, 12)).reshape(-1, 2, 6)
        bottom, top = np.moveaxis(faces @ self._axes, 1, 0)
        bending = 0.5 * self._face[:, None] * (top - bottom)[:, :3]
        return self._sum @ (0.5 * (top + bottom)), self._sum @ bending
