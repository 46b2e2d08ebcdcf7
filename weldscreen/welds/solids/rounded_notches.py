"""The nodes on notches that are rounded to a reference radius, for the effective notch stress."""

from dataclasses import dataclass

import numpy as np

from weldscreen.findings import Finding, Kind, Place, unscreened, warnings
from weldscreen.job.settings import Settings
from weldscreen.mesh.curvature import concave_curvature
from weldscreen.mesh.shapes import Patches, area_vectors, slots_of_nodes
from weldscreen.mesh.sides import element_of
from weldscreen.mesh.skin import Skin
from weldscreen.model import Model
from weldscreen.support.arrays import Array, components, dot, least, norm, sum_by
from weldscreen.support.tensors import weld_axes
from weldscreen.welds.at_nodes import ON_A_FREE_SURFACE, Nodal, Probes
from weldscreen.welds.flags import Flag
from weldscreen.welds.locations import Locations
from weldscreen.welds.names import numbered
from weldscreen.welds.sites import Reading, Sites
from weldscreen.welds.weld import Weld

# In reference radii.
LONGEST = 0.25 * 1.2  # an element, round the notch: IIW's rule, and a free mesh's slack
USELESS = 3 * LONGEST  # one so long spans most of a toe's radius
TOLERANCE = 0.15  # by which a modelled radius may miss it
OFF_THE_FACE = 0.1  # where a ray starts
KEYHOLE = 3  # a keyhole's far side is two away, and a toe has none

LEAST_CURVATURE = 0.25  # of the reference's; a notch so mild may be meant as one, so is reported
ENCLOSED = 0.3  # share of a keyhole's surface that faces its far side, and not its open gap
THIN_PLATE = 5.0  # mm, below which IIW takes the small reference radius
SMALL_RADIUS = 0.5  # mm, between IIW's two
OFF_THE_EDGE = 0.01  # of an edge's length, from the radius onto the plate
ROUND_THE_NOTCH = 0.9  # cosine; a face that leaves the radius within 26 degrees of its hoop
PARALLEL_BACK = 0.98  # cosine; a back face within 11 degrees is the other face of one plate
SAME_PLATE = 1.2  # of the least depth beside a notch; deeper metal is the other plate's


@dataclass(frozen=True)
class _Bands:
    """Connected faces that curve about as tightly as the reference radius."""

    faces: Array
    band: Array  # for each of those faces
    hoop: Array  # by face of the whole skin: the direction in which it curves
    names: list[str]
    radius: Array  # by band, mm
    element_length: Array  # by band, in reference radii
    root: Array  # by band


def rounded_notches(settings: Settings, model: Model, skin: Skin, radius: float) -> Nodal:
    """`radius` is in mm."""
    surface, scale = skin.mesh, settings.mm_per_unit
    bands = _bands(skin, radius, scale)
    usable, findings = _usable(settings, skin, bands, radius)
    nodes, own, slot = _nodes_of(skin, bands, usable)
    face, band = bands.faces[own], bands.band[own]
    patches = Patches.of(surface, face)
    outward = patches.normal(patches.natural(slots_of_nodes(slot, patches.corners)))
    kept, weld = np.unique(band, return_inverse=True)
    kind, position = np.where(bands.root[band], "root", "toe"), surface.points[nodes]
    feet = _feet(skin, bands, usable & ~bands.root)
    foot = _nearest_foot(feet, position, band)
    thickness = np.append(feet.thickness * scale, np.nan)[foot]
    thin = radius > SMALL_RADIUS and (thickness < THIN_PLATE).any()
    return Nodal(
        welds=[Weld(name=bands.names[k], joint=f"rounded, {bands.radius[k]:.2g} mm") for k in kept],
        names=bands.names,
        locations=Locations(
            name=np.array(bands.names, str)[band]
            + ":"
            + kind
            + ":"
            + surface.node_ids[nodes].astype(str),
            weld=weld,
            kind=kind,
            element=surface.element_ids[face],
            position=position,
            thickness=thickness,
            following=np.full(len(nodes), -1),
            flags=np.where(bands.element_length > LONGEST, Flag.COARSE, 0)[band],
        ),
        probes=Probes.at_nodes(model.mesh, nodes, np.unique(skin.owner[bands.faces])),
        axes=weld_axes(outward, np.cross(outward, bands.hoop[face])) * ON_A_FREE_SURFACE,
        mean_of=np.arange(len(nodes))[:, None],
        constants={"notch_radius": np.full(len(nodes), radius)},
        feet=(feet, foot),
        unscreened=findings,
        warnings=[warnings.THIN_FOR_RADIUS.of()] if thin else [],
    )


def _bands(skin: Skin, radius: float, scale: float) -> _Bands:
    curvature, hoop = concave_curvature(skin)
    curved, r = curvature * radius / scale > LEAST_CURVATURE, radius / scale
    faces, (a, b) = np.flatnonzero(curved), map(element_of, skin.edges.pairs())
    inner = curved[a] & curved[b]
    band = np.unique(components(len(curved), a[inner], b[inner])[faces], return_inverse=True)[1]
    count, patches = band.max(initial=-1) + 1, Patches.of(skin.mesh, faces)
    (centre, normal), area = patches.centre(), norm(area_vectors(skin.mesh, faces))

    def mean(values: Array) -> Array:
        return sum_by(band, area * values, count) / sum_by(band, area, count)

    opposite = skin.through_air(centre + OFF_THE_FACE * r * normal, normal).distance
    return _Bands(
        faces=faces,
        band=band,
        hoop=hoop,
        names=numbered(["rounded"] * count, band, centre, area),
        radius=scale / mean(curvature[faces]),
        element_length=mean(patches.depth(hoop[faces])) / r,
        root=mean(opposite < KEYHOLE * r) > ENCLOSED,
    )


def _usable(
    settings: Settings, skin: Skin, bands: _Bands, radius: float
) -> tuple[Array, list[Finding]]:
    usable, findings = np.ones(len(bands.names), bool), []
    for k, name in enumerate(bands.names):
        faults: dict[Kind, bool] = {
            unscreened.NOTCH_EXCLUDED: settings.weld(name).exclude.value,
            unscreened.OTHER_RADIUS: abs(bands.radius[k] / radius - 1) > TOLERANCE,
            unscreened.RADIUS_TOO_COARSE: bands.element_length[k] > USELESS,
        }
        if kind := next((kind for kind, holds in faults.items() if holds), None):
            place = Place.of(skin.mesh, bands.faces[bands.band == k])
            findings.append(kind.of(name, place, measured=bands.radius[k], radius=radius))
            usable[k] = False
    return usable, findings


def _nodes_of(skin: Skin, bands: _Bands, usable: Array) -> tuple[Array, Array, Array]:
    """The nodes, band by band; one of the bands' faces that holds each, and its place in that."""
    cells = skin.mesh.cells
    own, slot = np.nonzero((cells[bands.faces] >= 0) & usable[bands.band, None])
    nodes, first = np.unique(cells[bands.faces[own], slot], return_index=True)
    order = np.argsort(bands.band[own[first]], kind="stable")
    return nodes[order], own[first][order], slot[first][order]


def _feet(skin: Skin, bands: _Bands, toes: Array) -> Sites:
    r"""Where the radius of each of the bands marked `toes` runs out into its plate.

    Of the two faces beside the radius, the plate's is the one with a parallel face behind it.

        \
         \_ foot
    ────────o──────
    ───────────────
    """
    band = np.full(len(skin.owner), -1)
    band[bands.faces] = bands.band
    a, b = skin.edges.pairs()
    side, inside = np.r_[a, b], element_of(np.r_[b, a])
    rim = (band[element_of(side)] < 0) & np.append(toes, False)[band[inside]]
    side, inside = side[rim], inside[rim]
    frames, owner = skin.edges.frames(side), band[inside]
    starts = frames.middle + OFF_THE_EDGE * frames.length[:, None] * frames.inward
    behind = skin.through_metal(starts, -frames.normal)
    runs_out = np.abs(dot(frames.inward, bands.hoop[inside])) > ROUND_THE_NOTCH
    rows, depth = np.flatnonzero(runs_out & (behind.cosine > PARALLEL_BACK)), behind.distance
    thinnest = np.append(depth[rows], np.inf)[least(owner[rows], depth[rows], len(toes))]
    rows = rows[depth[rows] < SAME_PLATE * thinnest[owner[rows]]]
    along = np.cross(frames.normal[rows], frames.inward[rows])
    unnamed = dict.fromkeys(("line", "label"), "") | dict.fromkeys(("order", "closed", "flags"), 0)
    return Sites.of(
        **unnamed,
        weld=owner[rows],
        reading=Reading.SOLID_TOE,
        element=element_of(side[rows]),
        face=1,
        along=np.repeat(along[:, None], 2, axis=1),
        normal=frames.normal[rows],
        position=frames.middle[rows],
        thickness=depth[rows],
    )


def _nearest_foot(feet: Sites, points: Array, band: Array) -> Array:
    """For each point, the nearest foot of its own band, or -1."""
    from scipy.spatial import KDTree

    foot = np.full(len(points), -1)
    for k in np.unique(feet.weld):
        own = np.flatnonzero(feet.weld == k)
        foot[band == k] = own[KDTree(feet.position[own]).query(points[band == k])[1]]
    return foot
