"""The parts that a model is made of."""

from dataclasses import dataclass

import numpy as np

from weldscreen.model import Model
from weldscreen.support.arrays import Array

UNNAMED = "part"  # of the elements that no set holds


@dataclass(frozen=True)
class Parts:
    index: Array  # for each element; in the order of the names
    names: list[str]

    def name_of(self, element: int) -> str:
        return self.names[self.index[element]]


def parts_of(model: Model) -> Parts:
    """The solver's sections, or else for each element the largest set of one thickness."""
    sets = dict(model.parts) or _uniform_sets(model)
    names = sorted({*sets, UNNAMED})
    place = {name: k for k, name in enumerate(names)}
    index = np.full(len(model.thickness), place[UNNAMED])
    for name, elements in sets.items():
        index[elements] = place[name]
    return Parts(index, names)


def _uniform_sets(model: Model) -> dict[str, Array]:
    """The sets of one thickness, the smallest first."""
    thickness = np.nan_to_num(model.thickness)
    uniform = [(n, e) for n, e in model.element_sets.items() if len(e) and not np.ptp(thickness[e])]
    return dict(sorted(uniform, key=lambda item: (len(item[1]), item[0])))
