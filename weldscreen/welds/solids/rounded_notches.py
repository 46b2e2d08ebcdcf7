"""The nodes on notches that are rounded to a reference radius, for the effective notch stress."""

import numpy as np

from weldscreen.job.schema import MM_PER, Job
from weldscreen.mesh.shapes import Patches, area_vectors
from weldscreen.mesh.skin import Skin
from weldscreen.model import Model
from weldscreen.support.arrays import Array, components, dot, least, norm, reject, sum_by, unit
from weldscreen.support.tensors import weld_axes
from weldscreen.welds.at_nodes import Nodal, Probes
from weldscreen.welds.locations import Flag, Locations, Reading, Sites, Weld, unscreened
from weldscreen.welds.names import numbered

LONGEST = 0.25 * 1.2  # of the radius, round the notch: IIW's rule, and a free mesh's slack
TOLERANCE = 0.15  # on the radius


def curvature(skin: Skin) -> tuple[Array, Array]:
    """Each face's largest concave curvature, and its direction, from the sag of its edges."""
    faces = np.arange(len(skin.owner))
    patches, normal = Patches.of(skin.model.mesh, faces), skin.normals
    x = unit(reject(patches.points[:, 1] - patches.points[:, 0], normal))
    y, rows, bends = np.cross(normal, x), [], []
    for k in range(4):
        start, middle, end = np.moveaxis(patches.edge(k % patches.corners), 1, 0)
        chord, sag = end - start, dot((start + end) / 2 - middle, normal)
        c, s = dot(unit(chord), x), dot(unit(chord), y)
        rows.append(np.column_stack([c * c, s * s, 2**0.5 * c * s]))
        bends.append(8 * sag / np.maximum(dot(chord, chord) + 4 * sag**2, 1e-300))
    fitted = np.linalg.pinv(np.stack(rows, axis=1), 1e-3) @ np.column_stack(bends)[..., None]
    xx, yy, xy = fitted[..., 0].T * np.array([[1], [1], [0.5**0.5]])
    turn = 0.5 * np.arctan2(2 * xy, xx - yy)[:, None]
    return (xx + yy) / 2 + np.hypot((xx - yy) / 2, xy), np.cos(turn) * x + np.sin(turn) * y


def rounded_notches(job: Job, model: Model, skin: Skin, radius: float) -> Nodal:
    """`radius` is in mm. Concave bands of up to four times that are reported if they miss it."""
    surface, edges, scale = skin.model.mesh, skin.edges, MM_PER[job.length_unit]
    bend, hoop = curvature(skin)
    band, r = bend * radius / scale > 0.25, radius / scale
    faces, (a, b) = np.flatnonzero(band), edges.pairs()
    inner = band[a // 4] & band[b // 4]
    label = components(len(band), a[inner] // 4, b[inner] // 4)
    group = np.unique(label[faces], return_inverse=True)[1]
    count, patches = group.max(initial=-1) + 1, Patches.of(surface, faces)
    (centre, normal), area = patches.centre(), norm(area_vectors(surface, faces))

    def mean(values: Array) -> Array:
        return sum_by(group, area * values, count) / sum_by(group, area, count)

    names, measured = numbered(["rounded"] * count, group, centre, area), scale / mean(bend[faces])
    root = mean(skin.cast(centre + 0.1 * r * normal, normal, False)[0] < 3 * r) > 0.3
    step = mean(patches.depth(hoop[faces])) / r
    notes, usable = [], np.ones(count, bool)
    for k, name in enumerate(names):
        faults = {
            "the job excludes it": job.weld_setting(name, "exclude"),
            f"its radius is {measured[k]:.2g} mm, not {radius:g}": abs(measured[k] / radius - 1)
            > TOLERANCE,
            "its elements are longer than its radius allows": step[k] > 3 * LONGEST,
        }
        if reason := next((text for text, holds in faults.items() if holds), ""):
            notes.append(unscreened(surface, f"the notch {name}", reason, faces[group == k]))
            usable[k] = False
    own, slot = np.nonzero((surface.cells[faces] >= 0) & usable[group, None])
    nodes, first = np.unique(surface.cells[faces[own], slot], return_index=True)
    order = np.argsort(group[own[first]], kind="stable")
    nodes, own, slot = nodes[order], own[first][order], slot[first][order]
    at = Patches.of(surface, faces[own])
    outward = at.normal(at.natural(np.where((at.corners == 3) & (slot > 2), slot + 1, slot)))
    kept, weld = np.unique(group[own], return_inverse=True)
    kind, position = np.where(root[group[own]], "root", "toe"), surface.points[nodes]
    of_face = np.full(len(band), -1)
    of_face[faces] = np.where(root | ~usable, -1, np.arange(count))[group]
    feet, foot = _feet(skin, band, of_face, hoop, position, group[own])
    thickness = np.append(feet.thickness * scale, np.nan)[foot]
    thin = radius > 0.5 and (thickness < 5).any()
    return Nodal(
        welds=[
            Weld(name=names[k], facts={"joint": f"rounded, {measured[k]:.2g} mm"}) for k in kept
        ],
        names=names,
        locations=Locations(
            name=np.array(names, str)[group[own]]
            + ":"
            + kind
            + ":"
            + surface.node_ids[nodes].astype(str),
            weld=weld,
            kind=kind,
            element=surface.element_ids[faces[own]],
            position=position,
            thickness=thickness,
            following=np.full(len(nodes), -1),
            flags=np.where(step > LONGEST, Flag.COARSE, 0)[group[own]],
        ),
        probes=Probes.at_nodes(model.mesh, nodes, np.unique(skin.owner[faces])),
        axes=weld_axes(outward, np.cross(outward, hoop[faces[own]])) * [1, 1, 1, 0],
        mean_of=np.arange(len(nodes))[:, None],
        constants={"notch_radius": np.full(len(nodes), radius)},
        feet=(feet, foot),
        unscreened=notes,
        warnings=["A plate is under 5 mm thick: IIW then asks for radius = 0.05."] * bool(thin),
    )


def _feet(
    skin: Skin, band: Array, group: Array, hoop: Array, points: Array, of_point: Array
) -> tuple[Sites, Array]:
    """Where each toe's radius runs out into its plate, and each point's nearest such place.

    Of the two faces beside the radius, the plate's is the one with a parallel face behind it.
    """
    from scipy.spatial import KDTree

    a, b = skin.edges.pairs()
    a, b = np.r_[a, b], np.r_[b, a]
    rim = ~band[a // 4] & (group[b // 4] >= 0)
    a, b = a[rim], b[rim]
    frames = skin.edges.frames(a)
    depth, cosine = skin.cast(
        frames.middle + 0.01 * frames.length[:, None] * frames.inward, -frames.normal, True
    )
    rows = np.flatnonzero((np.abs(dot(frames.inward, hoop[b // 4])) > 0.9) & (cosine > 0.98))
    thinnest = np.append(depth[rows], np.inf)[
        least(group[b[rows] // 4], depth[rows], group.max() + 1)
    ]
    rows = rows[depth[rows] < 1.2 * thinnest[group[b[rows] // 4]]]
    owner, foot = group[b[rows] // 4], np.full(len(points), -1)
    for k in np.unique(owner):
        own = np.flatnonzero(owner == k)
        foot[of_point == k] = own[KDTree(frames.middle[rows[own]]).query(points[of_point == k])[1]]
    along = np.cross(frames.normal[rows], frames.inward[rows])
    blank = dict.fromkeys(("line", "label"), "") | dict.fromkeys(("order", "closed", "flags"), 0)
    sites = Sites.of(
        **blank,
        weld=owner,
        reading=Reading.SOLID_TOE,
        element=a[rows] // 4,
        face=1,
        along=np.repeat(along[:, None], 2, axis=1),
        normal=frames.normal[rows],
        position=frames.middle[rows],
        thickness=depth[rows],
    )
    return sites, foot
