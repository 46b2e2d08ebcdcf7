"""How a solid's skin curves."""

import numpy as np

from weldscreen.mesh.shapes import Patches
from weldscreen.mesh.sides import SIDES_PER_ELEMENT
from weldscreen.mesh.skin import Skin
from weldscreen.support.arrays import TINY, Array, dot, reject, unit

# Of the fit's largest singular value. A rectangle's edges run in two directions only, and say
# nothing of the twist between them.
UNDETERMINED = 1e-3


def concave_curvature(skin: Skin) -> tuple[Array, Array]:
    """Each face's largest concave curvature, and its direction, from the sag of its edges."""
    patches, normal = Patches.of(skin.mesh, np.arange(len(skin.owner))), skin.normals
    x = unit(reject(patches.points[:, 1] - patches.points[:, 0], normal))
    y, rows, bends = np.cross(normal, x), [], []
    for k in range(SIDES_PER_ELEMENT):
        start, middle, end = np.moveaxis(patches.edge(k % patches.corners), 1, 0)
        chord, sag = end - start, dot((start + end) / 2 - middle, normal)
        c, s = dot(unit(chord), x), dot(unit(chord), y)
        rows.append(np.column_stack([c * c, s * s, 2**0.5 * c * s]))
        bends.append(8 * sag / np.maximum(dot(chord, chord) + 4 * sag**2, TINY))  # of a circle
    fitted = (
        np.linalg.pinv(np.stack(rows, axis=1), UNDETERMINED) @ np.column_stack(bends)[..., None]
    )
    xx, yy, xy = fitted[..., 0].T * np.array([[1], [1], [0.5**0.5]])
    turn = 0.5 * np.arctan2(2 * xy, xx - yy)[:, None]
    return (xx + yy) / 2 + np.hypot((xx - yy) / 2, xy), np.cos(turn) * x + np.sin(turn) * y
