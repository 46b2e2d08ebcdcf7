"""The terms of every site on shells."""

from dataclasses import dataclass, replace

import numpy as np

from weldscreen.mesh.edges import Edges
from weldscreen.mesh.shapes import FIRST_MID_SIDE, QUADRANGLE, Patches, is_linear
from weldscreen.mesh.walk import Arrivals, walk
from weldscreen.model import Model
from weldscreen.stress.rules import BEYOND_AN_END, RULES, SLACK
from weldscreen.stress.shells.corner import Corners, Recovery
from weldscreen.stress.shells.stencil import Terms
from weldscreen.stress.shells.throat import throat_terms
from weldscreen.support.arrays import Array, dot, mask_of, stack, take
from weldscreen.welds.flags import Flag
from weldscreen.welds.sites import ON_SOLIDS, Reading, Sites

ALWAYS_FINE = 10.0  # mm; an element of this length serves at the toe itself on the thinnest plate
ROUNDED_UP = 1.01  # by which an element that is meant to have the longest length may exceed it


@dataclass(frozen=True)
class ShellPlan:
    """Terms of location i + len(sites) give the abutting plate's mean shear for site i."""

    terms: Terms
    lever: Array  # by site: 6 delta / t of Eq. 3.2, or 0
    sites: Sites  # with their flags, and moved to the toes' distances


def plan_shells(
    model: Model, edges: Edges, sites: Sites, rule: Array, distance: Array, scale: float
) -> ShellPlan:
    """`rule` and `distance`, from the junction to the toe, are by site."""
    toe, tied = sites.reading == Reading.TOE, sites.reading == Reading.TIED_TOE
    forces, throat = sites.reading == Reading.LINE_FORCES, sites.reading == Reading.THROAT
    planner = _Planner(model, edges, sites, on_shell=~np.isin(sites.reading, ON_SOLIDS))
    shifted, at_toe = planner.reaching(np.flatnonzero((toe | tied) & (distance > 0)), distance)
    distance = np.where(mask_of(shifted, len(sites)), distance, 0.0)

    planner.beyond_ties(np.flatnonzero(tied), distance)
    rule = np.where((rule == "nodal_forces") & sites.ahead, BEYOND_AN_END, rule)
    for name in np.unique(rule[toe]):
        planner.by_rule(np.flatnonzero(toe & (rule == name)), name, distance, scale)
    at_their_toes = np.flatnonzero(~planner.done & (tied | (distance > 0)))
    planner.read_out(at_their_toes, [distance[at_their_toes]], [1.0])
    planner.at_corners(np.flatnonzero((toe & ~planner.done) | forces))

    shear = throat_terms(model, sites, np.flatnonzero(forces))
    means = [
        throat_terms(model, sites, np.flatnonzero(throat)),
        replace(shear, location=shear.location + len(sites)),
    ]
    element, position = sites.element.copy(), sites.position.copy()
    element[shifted], position[shifted] = at_toe.element, at_toe.position
    moved = replace(sites, flags=planner.flags, element=element, position=position)
    return ShellPlan(stack(planner.terms + means), planner.lever, moved)


class _Planner:
    """Collects the terms of toes, and the flags that their rules raise. `rows` are of the sites."""

    def __init__(self, model: Model, edges: Edges, sites: Sites, on_shell: Array) -> None:
        self.model, self.edges, self.sites = model, edges, sites
        self.terms: list[Terms] = []
        self.flags, self.lever = sites.flags.copy(), np.zeros(len(sites))
        self.done = np.zeros(len(sites), bool)
        mesh, rows = model.mesh, np.flatnonzero(on_shell)
        self.flags[rows[is_linear(mesh.cell_types[sites.element[rows]])]] |= Flag.LINEAR
        self.depth = np.zeros(len(sites))  # of each site's element, away from the weld
        self.depth[rows] = Patches.of(mesh, sites.element[rows]).depth(sites.across[rows])
        self.recovery = Recovery(model, edges, self._nodes_under_ties())

    def _walk(self, rows: Array, length: Array) -> Arrivals:
        return walk(self.edges, self.model.thickness, take(self.sites, rows).away_from_weld, length)

    def _nodes_under_ties(self) -> Array:
        """A tie binds the whole thickness of the edge, and spoils every element under it."""
        tied = np.flatnonzero(self.sites.reading == Reading.TIED_TOE)
        under = self._walk(tied, self.sites.through[tied]).element
        nodes = self.model.mesh.cells[np.r_[self.sites.element[tied], under]]
        return nodes[nodes >= 0]

    def reaching(self, rows: Array, distance: Array) -> tuple[Array, Arrivals]:
        """Those of the sites whose plate goes on for their distance, and where that ends."""
        arrivals = self._walk(rows, distance[rows])
        self.flags[rows[~arrivals.reached]] |= Flag.SHORT
        return rows[arrivals.reached], take(arrivals, arrivals.reached)

    def read_out(self, rows: Array, points: list[Array], weights: list[Array | float]) -> None:
        """Terms for those of the sites that reach all their points."""
        arrivals = [self._walk(rows, at) for at in points]
        whole = np.all([arrival.reached for arrival in arrivals], axis=0)
        for arrival, weight in zip(arrivals, weights):
            own = take(arrival, whole), np.broadcast_to(weight, len(rows))[whole]
            self.terms.append(_interpolated(self.recovery, rows[whole], *own, self.flags))
        self.flags[rows[~whole]] |= Flag.SHORT
        self.done[rows[whole]] = True

    def beyond_ties(self, rows: Array, distance: Array) -> None:
        """Extrapolate to the toe from one and two elements beyond what the tie spoils."""
        depth = self.depth[rows]
        near = np.maximum(depth + self.sites.through[rows], distance[rows])
        beyond = (near - distance[rows]) / depth
        self.read_out(rows, [near, near + depth], [1 + beyond, -beyond])

    def by_rule(self, rows: Array, name: str, distance: Array, scale: float) -> None:
        rule, depth, thickness = RULES[name], self.depth[rows], self.sites.thickness[rows]
        unit = rule.unit(thickness, scale)
        at_the_toe = ROUNDED_UP * np.maximum(rule.longest * unit, ALWAYS_FINE / scale)
        longest = SLACK * rule.longest * unit if rule.points else at_the_toe
        self.flags[rows[depth > longest]] |= Flag.COARSE
        if rule.points:
            self.read_out(
                rows, [distance[rows] + at * unit for at in rule.points], list(rule.weights)
            )
        elif name == "section_forces":  # Yanchukovich 2021, Eq. 3.2, at the element's middle
            self.read_out(rows, [distance[rows] + depth / 2], [1.0])
            self.lever[rows] = self.done[rows] * 3 * depth / thickness

    def at_corners(self, rows: Array) -> None:
        self.terms.append(self.recovery.terms(Corners.of_toes(self.sites, rows), self.flags))


def _interpolated(
    recovery: Recovery, location: Array, at: Arrivals, weight: Array, flags: Array
) -> Terms:
    """Terms at points within elements. Spoilt nodes give way to recovered ones."""
    mesh = recovery.model.mesh
    patches = Patches.of(mesh, at.element)
    weights, rows = patches.shape(at.natural) * weight[:, None], np.arange(len(location))[:, None]
    k, corners = np.arange(QUADRANGLE), patches.corners[:, None]
    following, nodes = (
        (k + 1) % corners,
        mesh.cells[at.element[:, None], np.minimum(k, corners - 1)],
    )
    spoilt = recovery.spoilt[nodes] & recovery.averaged[at.element, None] & (k < corners)

    # A mid-side between two spoilt corners, or of a linear element, is the mean of its corners.
    linear = is_linear(mesh.cell_types[at.element])[:, None]
    halves = weights[:, FIRST_MID_SIDE:] * ((spoilt & spoilt[rows, following]) | linear) / 2
    weights[:, FIRST_MID_SIDE:] -= 2 * halves
    weights[:, :FIRST_MID_SIDE] += halves
    np.add.at(weights, (rows, following), halves)

    along = np.cross(at.normal, at.heading)
    i, corner = np.nonzero(spoilt)
    columns = at.element[i], corner, np.full(len(i), -1), weights[i, corner], at.normal[i], along[i]
    recovered = recovery.terms(Corners(location[i], *columns), flags)
    weights[i, corner] = 0.0
    direct = Terms(
        location=location,
        element=at.element,
        weights=weights,
        normal=at.normal,
        along=along,
        face=np.where(dot(patches.normal(at.natural), at.normal) < 0, -1, 1),
    )
    return stack([direct, recovered])
