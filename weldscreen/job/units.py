"""Whether a model's numbers fit the units that its job states."""

import numpy as np

from weldscreen.job.schema import MM_PER, MPA_PER, Job
from weldscreen.model import Model
from weldscreen.support.arrays import Array

METALS = (4e4, 2.6e5)  # Young's modulus, MPa
PLATES = (0.5, 250.0)  # thickness, mm
USUAL_LENGTH = {"MPa": "mm", "Pa": "m", "psi": "in"}


def _typical(values: Array | None) -> float:
    known = np.zeros(0) if values is None else values[values > 0]
    return float(np.median(known)) if len(known) else np.nan


def likely_units(model: Model) -> tuple[str, str]:
    """The length and stress unit that the modulus suggests, or else the plates' thickness."""
    young = _typical(model.young)
    for unit, factor in MPA_PER.items():
        if METALS[0] < young * factor < METALS[1]:
            return USUAL_LENGTH[unit], unit
    return ("m", "Pa") if _typical(model.thickness) < 0.1 else ("mm", "MPa")


def unit_warnings(job: Job, model: Model, elements: Array) -> list[str]:
    """Judged by the material and the thickness of the elements at the welds."""
    warnings = []
    length, stress = likely_units(model)
    cure = "Check length_unit and stress_unit in the job"
    if (length, stress) != (job.length_unit, job.stress_unit):
        cure += f': the numbers suggest "{length}" and "{stress}"'
    thickness = _typical(model.thickness[elements]) * MM_PER[job.length_unit]
    if thickness < PLATES[0] or thickness > PLATES[1]:
        warnings.append(f"The welded plates would be {thickness:.3g} mm thick. {cure}.")
    moduli = (
        np.zeros(0) if model.young is None else model.young[elements] * MPA_PER[job.stress_unit]
    )
    odd = moduli[np.abs(moduli / job.material.young - 1) > 0.2]
    if len(odd) and not METALS[0] < odd[0] < METALS[1]:
        warnings.append(f"The model's Young's modulus would be {odd[0]:.3g} MPa. {cure}.")
    elif len(odd):
        warnings.append(
            f"The model's Young's modulus at a weld is {odd[0]:.0f} MPa, but [material] has "
            f"{job.material.young:.0f}. The default curves and notch factors are for steel."
        )
    return warnings
