"""Whether the shells' axes are right, judged by the displacements.

In an isotropic shell, membrane stress and strain have the same principal directions. A wrong
reference vector, or a field turned by MODI_REPERE, turns the stress but not the strain.
"""

import numpy as np

from weldscreen.mesh.shapes import Patches, in_slots
from weldscreen.support.arrays import Array, dot
from weldscreen_code_aster.cells import TYPES
from weldscreen_code_aster.med import NODES, Field
from weldscreen_code_aster.stress import Stresses

MOST_CELLS = 4000


def share_turned(stresses: Stresses, displacement: Field, step: int, shells: Array) -> float:
    """Of a sample of shells with a clear membrane stress, the share that is over 15 degrees off."""
    med = stresses.med
    shells = shells[:: len(shells) // MOST_CELLS + 1]
    stress, strain, largest = [np.zeros(0, complex)], [np.zeros(0, complex)], 0.0
    for name, chosen, rows in med.by_type(shells):
        kind, elements = TYPES[name], shells[chosen]
        faces = stresses.in_plane(step, name, rows)[:, : kind.corners]
        xx, yy, xy = faces.mean(axis=(1, 2)).T
        stress.append(xx - yy + 2j * xy)
        largest = max(largest, np.abs(faces).max())
        cells = med.mesh.cells[elements, : kind.cell.nodes]
        moved = med.rows(displacement, step, NODES, cells.ravel(), ["DX", "DY", "DZ"])[:, 0]
        patches = Patches.of(med.mesh, elements)
        shifts = in_slots(moved.reshape(*cells.shape, 3), med.mesh.cell_types[elements])
        centre = patches.centroid()
        axes = stresses.axes(elements, kind.cell).mean(axis=1)[:, :2, None]
        # Derivatives of local position and displacement by the natural coordinates: (cells, 2, 2).
        position, shift = (
            dot(axes, np.stack(p.tangents(centre), axis=1)[:, None])
            for p in (patches, Patches(shifts, patches.corners))
        )
        (dudx, dudy), (dvdx, dvdy) = np.moveaxis(shift @ np.linalg.pinv(position), 0, -1)
        strain.append(dudx - dvdy + 1j * (dudy + dvdx))
    mohr_stress, mohr_strain = np.concatenate(stress), np.concatenate(strain)
    clear = (np.abs(mohr_stress) > 0.05 * largest) & np.isfinite(mohr_strain)
    clear &= stresses.sections.offset[shells] == 0
    turned = np.abs(np.angle(mohr_stress[clear] * mohr_strain[clear].conj())) > np.radians(30)
    return float(turned.mean()) if clear.sum() >= 8 else 0.0
