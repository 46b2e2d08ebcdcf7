"""The terms of every site on shells."""

from dataclasses import dataclass, replace

import numpy as np

from weldscreen.mesh.edges import Edges
from weldscreen.mesh.shapes import Patches, is_linear
from weldscreen.mesh.walk import Arrivals, walk
from weldscreen.model import Model
from weldscreen.stress.rules import RULES, SLACK
from weldscreen.stress.shells.corner import Corners, Recovery
from weldscreen.stress.shells.stencil import Terms
from weldscreen.stress.shells.throat import throat_terms
from weldscreen.support.arrays import Array, stack, take
from weldscreen.welds.locations import Flag, Reading, Sites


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
    mesh, flags = model.mesh, sites.flags.copy()
    rows = {reading: sites.reading == reading for reading in Reading}
    toe, tied, forces = rows[Reading.TOE], rows[Reading.TIED_TOE], rows[Reading.LINE_FORCES]
    depth, on_shell = np.zeros(len(sites)), toe | tied | forces | rows[Reading.THROAT]
    depth[on_shell] = Patches.of(mesh, sites.element[on_shell]).depth(sites.across[on_shell])

    def go(chosen: Array, length: Array) -> Arrivals:
        start = take(sites, chosen)
        arguments = start.element, start.position, start.normal, start.across, length
        return walk(edges, model.thickness, *arguments)

    # A tie binds the whole thickness of the edge, and spoils every element under it.
    under = go(np.flatnonzero(tied), sites.through[tied]).element
    crossed = mesh.cells[np.r_[sites.element[tied], under]]
    recovery = Recovery(model, edges, crossed[crossed >= 0])

    shifted = np.flatnonzero((toe | tied) & (distance > 0))
    at_toe = go(shifted, distance[shifted])
    flags[shifted[~at_toe.reached]] |= Flag.SHORT
    shifted, at_toe = shifted[at_toe.reached], take(at_toe, at_toe.reached)
    distance = np.where(np.isin(np.arange(len(sites)), shifted), distance, 0.0)

    parts, done, lever = [], np.zeros(len(sites), bool), np.zeros(len(sites))

    def read_out(chosen: Array, points: list[Array], weights: list[Array | float]) -> None:
        """Terms for those of the sites that reach all their points."""
        arrivals = [go(chosen, at) for at in points]
        whole = np.all([arrival.reached for arrival in arrivals], axis=0)
        for arrival, weight in zip(arrivals, weights):
            own = take(arrival, whole), np.broadcast_to(weight, len(chosen))[whole]
            parts.append(_interpolated(recovery, chosen[whole], *own, flags))
        flags[chosen[~whole]] |= Flag.SHORT
        done[chosen[whole]] = True

    chosen = np.flatnonzero(tied)
    near, far = np.maximum(depth[chosen] + sites.through[chosen], distance[chosen]), depth[chosen]
    beyond = (near - distance[chosen]) / far
    read_out(chosen, [near, near + far], [1 + beyond, -beyond])
    for name in np.unique(rule[toe]):
        chosen, one = np.flatnonzero(toe & (rule == name)), RULES[name]
        unit = one.unit(sites.thickness[chosen], scale)
        longest = (
            SLACK * one.longest * unit if one.points else 1.01 * np.maximum(2 * unit, 10 / scale)
        )
        flags[chosen[depth[chosen] > longest]] |= Flag.COARSE
        if one.points:
            read_out(chosen, [distance[chosen] + p * unit for p in one.points], list(one.weights))
        elif name == "section_forces":  # Yanchukovich 2021, Eq. 3.2, at the element's middle
            read_out(chosen, [distance[chosen] + depth[chosen] / 2], [1.0])
            lever[chosen] = done[chosen] * 3 * depth[chosen] / sites.thickness[chosen]
    chosen = np.flatnonzero(~done & (tied | (distance > 0)))
    read_out(chosen, [distance[chosen]], [1.0])
    parts.append(
        recovery.terms(Corners.of_toes(sites, np.flatnonzero((toe & ~done) | forces)), flags)
    )

    parts.append(throat_terms(model, sites, np.flatnonzero(rows[Reading.THROAT])))
    shear = throat_terms(model, sites, np.flatnonzero(forces))
    parts.append(replace(shear, location=shear.location + len(sites)))
    flags[np.flatnonzero(on_shell)[is_linear(mesh.cell_types[sites.element[on_shell]])]] |= (
        Flag.LINEAR
    )
    element, position = sites.element.copy(), sites.position.copy()
    element[shifted], position[shifted] = at_toe.element, at_toe.position
    return ShellPlan(
        stack(parts), lever, replace(sites, flags=flags, element=element, position=position)
    )


def _interpolated(
    recovery: Recovery, location: Array, at: Arrivals, weight: Array, flags: Array
) -> Terms:
    """Terms at points within elements. Spoilt nodes give way to recovered ones."""
    mesh = recovery.model.mesh
    patches = Patches.of(mesh, at.element)
    weights, rows = patches.shape(at.natural) * weight[:, None], np.arange(len(location))
    k = np.arange(4)
    following = (k + 1) % patches.corners[:, None]
    corners = mesh.cells[at.element[:, None], np.minimum(k, patches.corners[:, None] - 1)]
    spoilt = (
        recovery.spoilt[corners]
        & recovery.averaged[at.element, None]
        & (k < patches.corners[:, None])
    )
    # A mid-side between two spoilt corners, or of a linear element, is the mean of its corners.
    merged = (spoilt & spoilt[rows[:, None], following]) | is_linear(mesh.cell_types[at.element])[
        :, None
    ]
    halves = weights[:, 4:] * merged / 2
    weights[:, 4:] -= 2 * halves
    weights[:, :4] += halves
    np.add.at(weights, (rows[:, None], following), halves)
    along = np.cross(at.normal, at.heading)
    i, corner = np.nonzero(spoilt)
    columns = at.element[i], corner, np.full(len(i), -1), weights[i, corner], at.normal[i], along[i]
    recovered = recovery.terms(Corners(location[i], *columns), flags)
    weights[i, corner] = 0.0
    face = np.where(np.einsum("ij,ij->i", patches.normal(at.natural), at.normal) < 0, -1, 1)
    direct = Terms(
        location=location,
        element=at.element,
        weights=weights,
        normal=at.normal,
        along=along,
        face=face,
    )
    return stack([direct, recovered])
