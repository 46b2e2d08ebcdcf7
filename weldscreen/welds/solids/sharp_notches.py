"""The vertex nodes of sharp notch lines, for the Peak Stress Method (Vecchiato et al. 2021)."""

import numpy as np

from weldscreen.job.schema import MM_PER, Job
from weldscreen.mesh.chains import Chains, oriented, pair_up, preceding, touching
from weldscreen.mesh.skin import Skin
from weldscreen.mesh.solids import TETRAHEDRON
from weldscreen.model import SOLIDS, Cell, Model
from weldscreen.support.arrays import Array, Labels, dot, norm, reject, sum_by, unit
from weldscreen.support.tensors import projector
from weldscreen.welds.at_nodes import Nodal, Probes
from weldscreen.welds.locations import Flag, Locations, Weld, unscreened
from weldscreen.welds.names import numbered
from weldscreen.welds.solids.survey import SHARP

CRACK = 45.0  # degrees: a notch that opens less is a root
KINK = 40.0  # degrees by which a line may turn at one node
# Elements in the notch's characteristic size (Table 1). Their mean edge, which is our measure, is
# about 1.3 times the size that a mesher is given.
DENSITY = 3.0 / 1.3


def sharp_notches(job: Job, model: Model, skin: Skin) -> Nodal:
    """Every node that has a neighbour on each side, none of the three on a free surface."""
    mesh, edges, scale = model.mesh, skin.edges, MM_PER[job.length_unit]
    a, b = edges.pairs()
    bent = dot(skin.normals[a // 4], skin.normals[b // 4]) < np.cos(np.radians(SHARP / 2))
    a, b = a[bent], b[bent]
    angle = np.maximum((edges.angles(a, b) + 1) % 360 - 1, 0)  # a crack's faces may just cross
    a, b, angle = (values[angle < 180 - SHARP] for values in (a, b, angle))
    frames = edges.frames(a)
    bisector = -unit(frames.inward + edges.frames(b).inward)
    start, end, following = _in_lines(np.column_stack(edges.nodes(a)), frames.along, bisector)
    chains, before = Chains.of(following, frames.middle), preceding(following)
    names = numbered(["sharp"] * len(chains.closed), chains.line, frames.middle, frames.length)

    # Row k is the node where edge k starts. The first of an open line lies on a free surface.
    points, back = mesh.points, np.where(before >= 0, before, np.arange(len(a)))
    ahead, behind = (unit(points[end[k]] - points[start[k]]) for k in (np.arange(len(a)), back))
    along = unit(ahead + behind)
    radial = unit(reject(bisector + bisector[back], along))
    hoop, opening = np.cross(along, radial), (angle + angle[back]) / 2
    pairs = (hoop, hoop), (along, along), (hoop, along), (hoop, radial)
    solids = np.flatnonzero(np.isin(mesh.cell_types, SOLIDS))
    probes = Probes.at_nodes(mesh, start, solids)
    fit = np.bincount(probes.row, mesh.cell_types[probes.element] != Cell.TET10, len(a)) == 0
    ends = points[mesh.cells[probes.element][:, np.array(TETRAHEDRON.edges)]]
    size = sum_by(
        probes.row, probes.weight * norm(ends[:, :, 0] - ends[:, :, 1]).mean(axis=1), len(a)
    )
    trio = np.column_stack([back, np.arange(len(a)), following])
    size, root = size[trio].mean(axis=1), opening < CRACK
    density = _characteristic_size(skin, points[start], radial, chains.line, root) / size

    room = skin.cast(
        frames.middle + 0.02 * frames.length[:, None] * (frames.inward + 1e-3 * frames.normal),
        frames.normal,
        False,
    )[0]
    other = edges.frames(b)
    room = np.minimum(
        room,
        skin.cast(
            other.middle + 0.02 * other.length[:, None] * (other.inward + 1e-3 * other.normal),
            other.normal,
            False,
        )[0],
    )
    inner = (before >= 0) & (before[back] >= 0) & (following >= 0)
    excluded = np.array([job.weld_setting(name, "exclude", False) for name in names], bool)
    faults = {
        "the job excludes it": excluded[chains.line],
        "it has fewer than five nodes": (np.bincount(chains.line, inner) == 0)[chains.line],
        "peak_stress needs quadratic tetrahedra": inner & ~fit[trio].all(axis=1),
        "it is a corner of a narrow gap; let the gap's faces meet in a tip": inner
        & (angle > 80)
        & (room < size),
        "the elements are larger than the notch's characteristic size": inner & (density < 1),
    }
    notes, usable = [], np.ones(len(a), bool)
    for reason, rows in faults.items():
        for k in np.unique(chains.line[rows & usable]):
            own = a[rows & (chains.line == k)] // 4
            notes.append(unscreened(skin.model.mesh, f"the notch {names[k]}", reason, own))
        usable &= ~rows
    rows = np.flatnonzero(usable & inner)
    rows = rows[np.lexsort((chains.station[rows], chains.line[rows]))]
    kept, weld = np.unique(chains.line[rows], return_inverse=True)
    length, centre = np.bincount(chains.line, frames.length), np.bincount(chains.line, angle)
    facts = [
        {"joint": f"sharp, {t / n:.0f} degrees"} for t, n in zip(centre, np.bincount(chains.line))
    ]
    depth = np.minimum(
        *(
            skin.cast(f.middle + 0.3 * f.length[:, None] * f.inward, -f.normal, True)[0]
            for f in (frames, other)
        )
    )
    order = np.lexsort((depth, chains.line))
    counts = np.bincount(chains.line)
    depth = depth[order[np.cumsum(counts) - (counts + 1) // 2]][chains.line]  # each line's median
    kind = np.where(root[rows], "root", "toe")
    turns = dot(ahead, behind) < np.cos(np.radians(KINK))
    calibration = model.peak_stress_constants
    constants = {"opening_angle": opening[rows], "element_size": size[rows] * scale}
    for mode in range(3) if calibration is not None else ():
        table = np.asarray(calibration)
        constants[f"k_fe_{mode + 1}"] = np.interp(opening[rows], table[:, 0], table[:, mode + 1])
    return Nodal(
        welds=[
            Weld(
                name=names[k],
                length=float(length[k] * scale),
                closed=bool(chains.closed[k]),
                facts=facts[k],
            )
            for k in kept
        ],
        names=names,
        locations=Locations(
            name=np.array(names, str)[chains.line[rows]]
            + ":"
            + kind
            + ":"
            + (chains.station[rows] + 1).astype(str),
            weld=weld,
            kind=kind,
            element=mesh.element_ids[skin.owner[a[rows] // 4]],
            position=points[start[rows]],
            thickness=np.where(np.isfinite(depth), depth * scale, np.nan)[rows],
            following=Labels(rows).find(following[rows]),
            flags=(
                np.where(density < DENSITY, Flag.COARSE, 0)
                | np.where(turns[trio].any(axis=1), Flag.KINKED, 0)
            )[rows],
        ),
        probes=probes,
        axes=np.stack([projector(*pair) for pair in pairs], axis=2),
        mean_of=trio[rows],
        constants=constants,
        unscreened=notes,
        warnings=["peak_stress leaves out the two nodes at each end of an open notch line."]
        * (not chains.closed[kept].all()),
    )


def _in_lines(ends: Array, along: Array, bisector: Array) -> tuple[Array, Array, Array]:
    """Each edge's start, end and follower. Where lines branch, the most alike go on."""
    i, j = touching(ends.ravel(), ends.ravel())
    i, j = i[i != j], j[i != j]
    alike = dot(bisector[i // 2], bisector[j // 2]) + np.abs(dot(along[i // 2], along[j // 2]))
    partner = pair_up(i, j, alike, ends.size)
    i = np.flatnonzero(partner >= 0)
    forward = (
        oriented(len(ends), i // 2, partner[i] // 2, (i % 2 == partner[i] % 2).astype(int))[1] > 0
    )
    head = 2 * np.arange(len(ends)) + forward
    return ends.ravel()[head ^ 1], ends.ravel()[head], partner[head] // 2


def _characteristic_size(skin: Skin, at: Array, radial: Array, line: Array, root: Array) -> Array:
    """The metal ahead of a notch, or half the way to a notch opposite or to a gap's other end."""
    from scipy.spatial import KDTree

    size = skin.cast(at + 1e-4 * np.ptp(skin.model.mesh.points) * radial, radial, True)[0]
    for k in np.unique(line):
        own, others = np.flatnonzero(line == k), np.flatnonzero(line != k)
        if len(others):
            distance, near = KDTree(at[others]).query(at[own], k=range(1, min(len(others), 24) + 1))
            towards = dot(unit(at[others[near]] - at[own, None]), radial[own, None])
            both = root[others[near]] == root[own, None]
            counts = both & np.where(root[own, None], np.abs(towards) > 0.8, towards > 0.8)
            size[own] = np.minimum(size[own], np.where(counts, distance / 2, np.inf).min(axis=1))
    return size
