"""From a model to its welds and their locations."""

from dataclasses import dataclass

import numpy as np

from weldscreen.errors import InputError, some
from weldscreen.job.schema import MM_PER, Job
from weldscreen.model import Model
from weldscreen.support.arrays import Array, stack, take
from weldscreen.welds.edges import Edges
from weldscreen.welds.locations import Locations, Sites, Unscreened, Weld
from weldscreen.welds.tagging import tag_welds, unscreened
from weldscreen.welds.toes import toe_lines, toe_sites


@dataclass(frozen=True)
class Layout:
    """A model's welds. `locations` and `sites` have the same rows."""

    welds: list[Weld]
    locations: Locations
    sites: Sites
    edges: Edges
    throat: Array  # by element
    unscreened: list[Unscreened]
    warnings: list[str]


def lay_out(job: Job, model: Model) -> Layout:
    edges = Edges(model)
    tagged = tag_welds(job, model, edges)
    lines = toe_lines(model, edges, tagged.toes)
    toes = toe_sites(model, edges, lines, model.is_shell & ~tagged.throat, tagged.ends)
    sites = toes if model.no_shear_cure else stack([toes, tagged.roots])
    if model.no_shear_cure and len(tagged.roots):
        reason = f"the results hold no transverse shear. {model.no_shear_cure}"
        tagged.unscreened.append(unscreened(model, "every root", reason, tagged.roots.element))
    sites = take(sites, np.lexsort((sites.order, sites.line, sites.root, sites.weld)))
    locations = _locations(model, tagged.welds, sites, MM_PER[job.length_unit])
    return Layout(
        tagged.welds, locations, sites, edges, tagged.throat, tagged.unscreened, tagged.warnings
    )


def _locations(model: Model, welds: list[Weld], sites: Sites, scale: float) -> Locations:
    names = np.array([weld.name for weld in welds], str)
    line = names[sites.weld] + ":" + sites.line
    rows = np.arange(len(sites))
    last = np.append(line[1:] != line[:-1], True)[: len(rows)]
    first = np.maximum.accumulate(np.where(np.roll(last, 1), rows, 0))
    return Locations(
        name=line + ":" + sites.label,
        weld=sites.weld,
        kind=np.where(sites.root, "root", "toe"),
        element=model.mesh.element_ids[sites.element],
        position=sites.position,
        thickness=model.thickness[sites.element] * scale,
        following=np.where(last, np.where(sites.closed, first, -1), rows + 1),
        flags=sites.flags,
    )


def obstacles(model: Model, layout: Layout) -> list[InputError]:
    """What keeps these welds from being screened."""
    found = []
    for limitation in model.limitations:
        if len(rows := np.flatnonzero(np.isin(layout.sites.element, limitation.elements))):
            weld = layout.welds[layout.locations.weld[rows[0]]].name
            place = f"element {layout.locations.element[rows[0]]} at weld {weld}"
            found.append(InputError(model.path, limitation.cause, limitation.cure, place))
    if not layout.welds:
        reasons = "".join(f"; {item.what}: {item.reason}" for item in layout.unscreened[:3])
        cure = (
            "Put the throat shells in a set with WELD in its name, or name their set in a job: "
            f'[[weld]] elements = "SET". The sets are: {some(model.element_sets)}.'
        )
        found.append(InputError(model.path, f"no weld was found{reasons}", cure))
    return found
