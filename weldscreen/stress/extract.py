"""From a model's results to the stresses at its locations."""

from collections.abc import Sequence

import numpy as np

from weldscreen.errors import InputError
from weldscreen.job.schema import MM_PER, MPA_PER, Job
from weldscreen.model import Model
from weldscreen.stress.corner import coarse, corner_terms
from weldscreen.stress.local import LocalStress
from weldscreen.stress.stencil import Stencil
from weldscreen.stress.throat import throat_terms
from weldscreen.support.arrays import Array, stack
from weldscreen.support.progress import track
from weldscreen.support.shapes import is_linear
from weldscreen.welds.layout import Layout
from weldscreen.welds.locations import Flag


def extract(
    job: Job, model: Model, layout: Layout, steps: Sequence[int]
) -> tuple[LocalStress, Array]:
    """The stresses of these steps, and each location's flags."""
    if model.shell_stress is None:
        raise InputError(model.path, "it holds no shell stresses", "Ask the solver to write them.")
    sites = layout.sites
    toes, flags = corner_terms(model, layout.edges, sites, np.flatnonzero(~sites.root))
    roots = throat_terms(model, sites, layout.locations.following, np.flatnonzero(sites.root))
    flags[coarse(model, sites, MM_PER[job.length_unit])] |= Flag.COARSE
    flags[is_linear(model.mesh.cell_types[sites.element])] |= Flag.LINEAR
    stencil = Stencil(model.mesh, stack([toes, roots]), len(sites))
    total, bending = np.empty((len(sites), len(steps), 4)), np.empty((len(sites), len(steps), 3))
    for k, step in enumerate(track(steps, "Reading stresses", len(steps))):
        total[:, k], bending[:, k] = stencil.apply(model.shell_stress(step, stencil.elements))
    total[..., :3] += bending
    total[~sites.root, :, 3] = 0.0  # a toe lies on a free surface
    if len(bad := np.argwhere(~(np.abs(total) < 1e25))):
        cause = f"the stress at {layout.locations.name[bad[0, 0]]} is not a finite number"
        cure = "Check the solution, and the shape of the elements there."
        raise InputError(model.path, cause, cure, f"step {steps[bad[0, 1]]}")
    scale = MPA_PER[job.stress_unit]
    stress = LocalStress(steps=tuple(steps), total=scale * total, bending=scale * bending)
    return stress, flags | sites.flags
