"""A location as the place of a finding."""

import numpy as np

from weldscreen.findings import Place
from weldscreen.methods.assessment import Case


def place_of(case: Case, row: int) -> Place:
    locations = case.locations
    element, position = int(locations.element[row]), locations.position[row]
    return Place(
        elements=(element,) if element else (),
        position=tuple(position.tolist()) if np.isfinite(position).all() else (),
        name=str(locations.name[row]),
    )
