"""Locations at nodes, as the local approaches and parent metal have them."""

from dataclasses import dataclass, field

import numpy as np

from weldscreen.findings import Finding
from weldscreen.model import Mesh
from weldscreen.support.arrays import Array, Labels, join
from weldscreen.welds.locations import Locations
from weldscreen.welds.sites import Sites
from weldscreen.welds.weld import Weld

SOLID, BOTTOM, TOP = -1, 0, 1  # a probe's face
ON_A_FREE_SURFACE = np.array([1, 1, 1, 0])  # which components a stress there has


@dataclass(frozen=True)
class Probes:
    """Terms of weighted sums of stress: at a solid's nodes, or at a shell's slots on one face."""

    row: Array
    element: Array
    slot: Array
    face: Array
    weight: Array

    @classmethod
    def at_nodes(cls, mesh: Mesh, nodes: Array, solids: Array) -> "Probes":
        """The mean over those of the solids that hold each node."""
        distinct = np.unique(nodes)
        place = np.append(Labels(distinct).find(np.arange(len(mesh.points))), -1)[
            mesh.cells[solids]
        ]
        element, slot = np.nonzero(place >= 0)
        row, term = join(np.searchsorted(distinct, nodes), place[element, slot])
        weight = 1 / np.bincount(row)[row]
        return cls(row, solids[element[term]], slot[term], np.full(len(row), SOLID), weight)


@dataclass(frozen=True, kw_only=True)
class Nodal:
    """Each location's stress is the mean of some rows of `probes`, each in its own `axes`."""

    welds: list[Weld]
    names: list[str]  # of every weld that was found, assessed or not
    locations: Locations
    probes: Probes
    axes: Array  # (rows, 6, 4)
    mean_of: Array  # (locations, n)
    constants: dict[str, Array] = field(default_factory=dict)  # columns of the stress table
    gradient: Probes | None = None  # by row, per mm into the metal
    feet: tuple[Sites, Array] | None = None  # toes to read a structural stress at; each location's
    unscreened: list[Finding] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
