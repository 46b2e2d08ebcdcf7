"""Whether a model's numbers fit the units that its job states."""

import numpy as np

from weldscreen.job.schema import MM_PER, MPA_PER, Job
from weldscreen.model import Model
from weldscreen.support.arrays import Array, norm

METALS = (4e4, 2.6e5)  # Young's modulus, MPa
PLATES = (0.5, 250.0)  # thickness, mm
ELEMENTS = (0.02, 2000.0)  # size, mm
STRESSES = (1e-3, 2e4)  # the largest at any weld, MPa
SMALLEST_MODEL = 20.0  # mm
USUAL_LENGTH = {"MPa": "mm", "Pa": "m", "psi": "in"}


def _typical(values: Array | None) -> float:
    known = np.zeros(0) if values is None else values[values > 0]
    return float(np.median(known)) if len(known) else np.nan


def _element_size(model: Model) -> float:
    cells = model.mesh.cells[:: len(model.mesh.cells) // 10_000 + 1, :2]
    ends = model.mesh.points[cells[(cells >= 0).all(axis=1)]]
    return _typical(norm(ends[:, 0] - ends[:, -1]))


def likely_units(model: Model) -> tuple[str, str]:
    """The length and stress unit that the modulus suggests, or else the model's size."""
    young = _typical(model.young)
    for unit, factor in MPA_PER.items():
        if METALS[0] < young * factor < METALS[1]:
            return USUAL_LENGTH[unit], unit
    small = np.ptp(model.mesh.points, axis=0).max() < SMALLEST_MODEL or _element_size(model) < 0.1
    return ("m", "Pa") if small else ("mm", "MPa")


def unit_warnings(job: Job, model: Model, elements: Array, peak: float = np.nan) -> list[str]:
    """Judged by the elements at the welds, and by the `peak` stress there in MPa."""
    scale, hint = MM_PER[job.length_unit], likely_units(model)
    thickness, size = _typical(model.thickness[elements]) * scale, _element_size(model) * scale
    extent = np.ptp(model.mesh.points, axis=0).max() * scale
    moduli = (
        np.zeros(0) if model.young is None else model.young[elements] * MPA_PER[job.stress_unit]
    )
    odd = next(iter(moduli[np.abs(moduli / job.material.young - 1) > 0.2]), np.nan)
    signs = [
        text.format(value)
        for value, (low, high), text in (
            (extent, (SMALLEST_MODEL, np.inf), "the model would be {:.3g} mm across"),
            (size, ELEMENTS, "its elements would be {:.3g} mm long"),
            (thickness, PLATES, "the welded plates would be {:.3g} mm thick ([shells] is in mm)"),
            (odd, METALS, "Young's modulus would be {:.3g} MPa"),
            (peak or np.nan, STRESSES, "the largest stress at a weld would be {:.3g} MPa"),
        )
        if value < low or value > high
    ]
    warnings = []
    if signs:
        stated = job.length_unit, job.stress_unit
        advice = f' The numbers suggest "{hint[0]}" and "{hint[1]}".' if hint != stated else ""
        warnings.append(
            f'Check length_unit and stress_unit: in "{stated[0]}" and "{stated[1]}", '
            f"{' and '.join(signs)}.{advice}"
        )
    if METALS[0] <= odd <= METALS[1]:
        warnings.append(
            f"The model's Young's modulus at a weld is {odd:.0f} MPa, but [material] has "
            f"{job.material.young:.0f}. The default curves and notch factors are for steel."
        )
    return warnings
