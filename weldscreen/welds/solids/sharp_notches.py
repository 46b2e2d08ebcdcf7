"""The vertex nodes of sharp notch lines, for the Peak Stress Method (Vecchiato et al. 2021)."""

import numpy as np

from weldscreen.findings import Finding, Kind, Place, unscreened, warnings
from weldscreen.job.settings import Settings
from weldscreen.mesh.sides import element_of
from weldscreen.mesh.skin import Skin
from weldscreen.mesh.solids import TETRAHEDRON
from weldscreen.model import SOLIDS, Cell, Mesh, Model
from weldscreen.support.arrays import Array, Labels, dot, norm, sum_by, unit
from weldscreen.support.tensors import projector
from weldscreen.welds.at_nodes import Nodal, Probes
from weldscreen.welds.flags import Flag
from weldscreen.welds.locations import Locations
from weldscreen.welds.names import numbered
from weldscreen.welds.solids.notch_lines import NotchLines, notch_lines
from weldscreen.welds.weld import Weld

# Elements in the notch's characteristic size (Table 1). Their mean edge, which is our measure, is
# about 1.3 times the size that a mesher is given.
DENSITY = 3.0 / 1.3
BLUNT = 80.0  # degrees of air; a gap's end that opens more has square corners, and no tip
CANDIDATES = 24  # nodes of other lines nearest to a node, among which is one opposite it
OPPOSITE = 0.8  # cosine; a notch within 37 degrees of the bisector shares its ligament

# Where rays start, so as to be clear of the notch itself.
OFF_THE_EDGE = 0.02  # of an edge's length, onto a flank
OFF_THE_FACE = 1e-3  # of that step, into the air
ON_THE_FLANK = 0.3  # of an edge's length, to where a flank's depth is measured
INTO_THE_METAL = 1e-4  # of the model's size, along the bisector


def sharp_notches(settings: Settings, model: Model, skin: Skin) -> Nodal:
    """Every node that has a neighbour on each side, none of the three on a free surface."""
    mesh, scale, lines = model.mesh, settings.mm_per_unit, notch_lines(skin)
    chains, frames = lines.chains, lines.flanks[0]
    names = numbered(["sharp"] * len(chains.closed), chains.line, frames.middle, frames.length)
    probes = Probes.at_nodes(mesh, lines.start, np.flatnonzero(np.isin(mesh.cell_types, SOLIDS)))
    size = _mean_edge(mesh, probes, len(lines.side))[lines.trio].mean(axis=1)
    density = _characteristic_size(skin, lines) / size

    excluded = np.array([settings.weld(name).exclude.value for name in names], bool)
    faults = {
        unscreened.NOTCH_EXCLUDED: excluded[chains.line],
        unscreened.NOTCH_TOO_SHORT: (np.bincount(chains.line, lines.inner) == 0)[chains.line],
        unscreened.NOTCH_NOT_IN_TETRAHEDRA: lines.inner & ~_in_tetrahedra(mesh, probes, lines),
        unscreened.NOTCH_IN_NARROW_GAP: lines.inner & _is_corner_of_a_gap(skin, lines, size),
        unscreened.NOTCH_TOO_COARSE: lines.inner & (density < 1),
    }
    usable, findings = _without(skin, lines, names, faults)
    rows = np.flatnonzero(usable & lines.inner)
    rows = rows[np.lexsort((chains.station[rows], chains.line[rows]))]
    kept, weld = np.unique(chains.line[rows], return_inverse=True)
    kind, station = (
        np.where(lines.root[rows], "root", "toe"),
        (chains.station[rows] + 1).astype(str),
    )
    flags = np.where(density < DENSITY, Flag.COARSE, 0) | np.where(
        lines.has_a_corner, Flag.KINKED, 0
    )
    along, radial, hoop = lines.axes
    modes = (hoop, hoop), (along, along), (hoop, along), (hoop, radial)
    return Nodal(
        welds=_welds(lines, names, kept, scale),
        names=names,
        locations=Locations(
            name=np.array(names, str)[chains.line[rows]] + ":" + kind + ":" + station,
            weld=weld,
            kind=kind,
            element=mesh.element_ids[skin.owner[element_of(lines.side[rows])]],
            position=mesh.points[lines.start[rows]],
            thickness=_plate_thickness(skin, lines)[rows] * scale,
            following=Labels(rows).find(lines.following[rows]),
            flags=flags[rows],
        ),
        probes=probes,
        axes=np.stack([projector(*pair) for pair in modes], axis=2),
        mean_of=lines.trio[rows],
        constants=_constants(model, lines.opening[rows], size[rows] * scale),
        unscreened=findings,
        warnings=[] if chains.closed[kept].all() else [warnings.NOTCH_ENDS_LEFT_OUT.of()],
    )


def _without(
    skin: Skin, lines: NotchLines, names: list[str], faults: dict[Kind, Array]
) -> tuple[Array, list[Finding]]:
    """The nodes with no fault, and a finding for each line and each node's first fault."""
    line, findings, usable = lines.chains.line, [], np.ones(len(lines.side), bool)
    for kind, rows in faults.items():
        for k in np.unique(line[rows & usable]):
            faces = element_of(lines.side[rows & (line == k)])
            findings.append(kind.of(names[k], Place.of(skin.mesh, faces)))
        usable &= ~rows
    return usable, findings


def _welds(lines: NotchLines, names: list[str], kept: Array, scale: float) -> list[Weld]:
    line = lines.chains.line
    length = np.bincount(line, lines.flanks[0].length)
    angle = np.bincount(line, lines.angle) / np.bincount(line)
    return [
        Weld(
            name=names[k],
            length=float(length[k] * scale),
            closed=bool(lines.chains.closed[k]),
            joint=f"sharp, {angle[k]:.0f} degrees",
        )
        for k in kept
    ]


def _constants(model: Model, opening: Array, size: Array) -> dict[str, Array]:
    constants = {"opening_angle": opening, "element_size": size}
    if model.peak_stress_constants is not None:
        angles, *by_mode = np.asarray(model.peak_stress_constants).T
        constants |= {f"k_fe_{m}": np.interp(opening, angles, k) for m, k in enumerate(by_mode, 1)}
    return constants


def _mean_edge(mesh: Mesh, probes: Probes, nodes: int) -> Array:
    """Of the elements at each node, taken as tetrahedra."""
    ends = mesh.points[mesh.cells[probes.element][:, np.array(TETRAHEDRON.edges)]]
    return sum_by(
        probes.row, probes.weight * norm(ends[:, :, 0] - ends[:, :, 1]).mean(axis=1), nodes
    )


def _in_tetrahedra(mesh: Mesh, probes: Probes, lines: NotchLines) -> Array:
    """Whether every element at each node's trio is a quadratic tetrahedron."""
    others = np.bincount(probes.row, mesh.cell_types[probes.element] != Cell.TET10, len(lines.side))
    return np.asarray((others == 0)[lines.trio].all(axis=1))


def _is_corner_of_a_gap(skin: Skin, lines: NotchLines, element_size: Array) -> Array:
    """Whether another face is within one element of a blunt notch, so that their fields merge.

    ██████████████
    ─────────┐████
    ─────────┘████
    ██████████████
    """
    room = []
    for flank in lines.flanks:
        step = OFF_THE_EDGE * flank.length[:, None] * (flank.inward + OFF_THE_FACE * flank.normal)
        room.append(skin.through_air(flank.middle + step, flank.normal).distance)
    return (lines.angle > BLUNT) & (np.minimum(*room) < element_size)


def _plate_thickness(skin: Skin, lines: NotchLines) -> Array:
    """Each line's median of the lesser depth under its two flanks; NaN if there is none."""
    starts = (f.middle + ON_THE_FLANK * f.length[:, None] * f.inward for f in lines.flanks)
    under = (skin.through_metal(at, -f.normal).distance for at, f in zip(starts, lines.flanks))
    depth, line = np.minimum(*under), lines.chains.line
    order, counts = np.lexsort((depth, line)), np.bincount(line)
    median = depth[order[np.cumsum(counts) - (counts + 1) // 2]][line]
    return np.where(np.isfinite(median), median, np.nan)


def _characteristic_size(skin: Skin, lines: NotchLines) -> Array:
    """The metal ahead of a notch, or half the way to a notch opposite or to a gap's other end."""
    from scipy.spatial import KDTree

    at, radial, line, root = (
        skin.mesh.points[lines.start],
        lines.axes[1],
        lines.chains.line,
        lines.root,
    )
    size = skin.through_metal(
        at + INTO_THE_METAL * np.ptp(skin.mesh.points) * radial, radial
    ).distance
    for k in np.unique(line):
        own, others = np.flatnonzero(line == k), np.flatnonzero(line != k)
        if len(others):
            nearest = range(1, min(len(others), CANDIDATES) + 1)
            distance, near = KDTree(at[others]).query(at[own], k=nearest)
            ahead = dot(unit(at[others[near]] - at[own, None]), radial[own, None])
            of_one_kind = root[others[near]] == root[own, None]
            counts = of_one_kind & (np.where(root[own, None], np.abs(ahead), ahead) > OPPOSITE)
            size[own] = np.minimum(size[own], np.where(counts, distance / 2, np.inf).min(axis=1))
    return size
