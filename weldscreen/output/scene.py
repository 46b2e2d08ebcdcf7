"""A model's surface as a bounded number of flat triangles, and the scale of its colours."""

from dataclasses import dataclass

import numpy as np

from weldscreen.mesh.shapes import (
    QUAD_TRIANGLES,
    TRIANGLE_TRIANGLES,
    Patches,
    corner_counts,
    is_linear,
)
from weldscreen.mesh.skin import skin_of
from weldscreen.model import SOLIDS, SURFACES, Mesh, Model
from weldscreen.support.arrays import Array

MOST_TRIANGLES = 120_000
DECADES = 3
# Viridis at five points. It reads the same to colour-blind eyes, and in grey.
COLOURS = ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725")


def colour_range(largest: float) -> tuple[float, float]:
    top = largest if largest > 0 else 1.0
    return top / 10**DECADES, top


def shades(damage: Array, largest: float) -> Array:
    """1 to 255 along the logarithmic scale, and 0 where nothing was assessed."""
    low, high = colour_range(largest)
    scaled = np.log(np.clip(damage, low, high) / low) / np.log(high / low)
    return np.nan_to_num(1 + 254 * scaled).round().astype(np.uint8)


@dataclass(frozen=True)
class Triangles:
    points: Array
    corners: Array  # (triangles, 3)
    element: Array


def _of_faces(mesh: Mesh, faces: Array, owner: Array, curved: bool) -> Triangles:
    types = mesh.cell_types[faces]
    three = corner_counts(types) == 3
    if curved and not is_linear(types).all():
        slots = np.where(three[:, None, None], TRIANGLE_TRIANGLES, QUAD_TRIANGLES)
        corners = (slots + 8 * np.arange(len(faces))[:, None, None]).reshape(-1, 3)
        return Triangles(
            Patches.of(mesh, faces).points.reshape(-1, 3), corners, np.repeat(owner, 6)
        )
    cells = mesh.cells[faces, :4]
    corners = np.concatenate([cells[:, :3], cells[~three][:, [0, 2, -1]]])
    return Triangles(mesh.points, corners, np.r_[owner, owner[~three]])


def surface(model: Model) -> Triangles:
    """A large model's nodes are merged on a grid until few enough triangles are left."""
    shells = np.flatnonzero(np.isin(model.mesh.cell_types, SURFACES))
    sheets = [(model.mesh, shells, shells)] if len(shells) else []
    if np.isin(model.mesh.cell_types, SOLIDS).any():
        skin = skin_of(model)
        sheets.append((skin.mesh, np.arange(len(skin.owner)), skin.owner))
    curved = 6 * sum(len(faces) for _, faces, _ in sheets) <= MOST_TRIANGLES
    parts = [_of_faces(*sheet, curved) for sheet in sheets]
    starts = np.cumsum([0, *(len(part.points) for part in parts)])
    points = np.concatenate([part.points for part in parts])
    corners = np.concatenate([part.corners + start for part, start in zip(parts, starts)])
    element = np.concatenate([part.element for part in parts])
    span, low = np.ptp(points, axis=0).max() or 1.0, points.min(axis=0)
    cell = span / 2**20
    if len(corners) > MOST_TRIANGLES:
        sample = points[corners[:: len(corners) // 1000 + 1]]
        area = (
            np.linalg.norm(
                np.cross(sample[:, 1] - sample[:, 0], sample[:, 2] - sample[:, 0]), axis=1
            ).mean()
            / 2
        )
        cell = max(cell, np.sqrt(2 * area * len(corners) / MOST_TRIANGLES))
    while True:
        used = np.flatnonzero(np.bincount(corners.ravel(), minlength=len(points)))
        keys = np.floor((points[used] - low) / cell).astype(np.int64) @ np.array([2**42, 2**21, 1])
        _, first, which = np.unique(keys, return_index=True, return_inverse=True)
        merged = np.zeros(len(points), np.int32)
        merged[used] = which
        points, corners = points[used[first]], merged[corners]
        whole = (corners != np.roll(corners, 1, axis=1)).all(axis=1)
        corners, element = corners[whole], element[whole]
        if len(corners) <= MOST_TRIANGLES:
            return Triangles(points, corners, element)
        cell *= 1.3
