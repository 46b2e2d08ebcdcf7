r"""The joint at each toe, in the plane across it: which plate ends there, and on what throat.

      │  │ <- a plate that abuts             ───────o  <- one that laps
      │  │\                                         │\
    ──┴──o─\────                             ───────o─\────
       corner
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from weldscreen.mesh.edges import FLAT
from weldscreen.mesh.skin import Skin
from weldscreen.model import Model
from weldscreen.support.arrays import TINY, Array, dot, norm, reject, stack, sum_by, take, unit
from weldscreen.welds.solids.creases import SHARP, SLIGHT
from weldscreen.welds.solids.faces import leans
from weldscreen.welds.solids.fates import sag_of
from weldscreen.welds.solids.flanks import Flanks
from weldscreen.welds.solids.plates import OFF_THE_EDGE, runs_on_beyond
from weldscreen.welds.solids.survey import Survey

RISES = 0.3  # sine; a plate that leaves another by over 17 degrees stands on it
UPRIGHT = 0.98  # sine; a face that leans by over 11 degrees slopes
LEVEL = 0.9  # cosine; a face within 26 degrees of a plate's is that of one which laps it
SHORTEST_LAP = 2.0  # thicknesses of the plate under it
LONGEST_CAP = 10.0  # of its ledge or that plate; a longer part that ends with the plate lies on it
LEAST_LAP = 0.2  # of the plate's thickness: a lower step is a cap or a misfit
THINNEST_LAP = 2.5  # mm; a square step that is higher is a plate's edge, however thick the other
FLATTEST_FILLET = 150.0  # degrees of air, between plates with no bead; flatter ones butt
# How far a plate's middle runs on past the corner, in thicknesses of the other plate.
ENDS = 1.6  # up to here, it ends on that plate or with it; beyond, it may run through
RUNS_ON = 3.0  # up to here, it may still end on that plate's narrow face
STANDS_OUT = 1.25  # from here it may run through one that goes on, as a disc between two rods
FAR_LONGER = 4.0  # times the other of two plates that cross, from which one is taken to be whole
NEARLY_HALF = 0.45  # of a plate's thickness: its very middle may be a plane of symmetry
ONE_WAY = 0.98  # length of the mean of directions that lie within about 11 degrees of it
AS_THICK = 0.2  # share by which a plate's edge may seem wider than the plate is thick
LIKE = 0.05  # share by which two lengths may differ, and count as equal
SLIT = 0.55  # mm; a gap of up to half a millimetre only stands for an unfused face
PAST_THE_CORNER = 0.25  # of a plate's thickness: the force crowds into its very end
CANDIDATES = 16  # ends of gaps nearest to a corner, among which is one abreast of it
SAME_DIRECTION = 0.8  # cosine; a gap's end within 37 degrees of the weld runs along it
LEAST_LIGAMENT = 0.5  # mm; with no bead, so much fused metal before a gap is the throat
PENETRATION = (0.05, 0.9)  # of the plate: a gap that ends between these ends this weld's fusion

PartAt = Callable[[Array], Array]


@dataclass(frozen=True)
class Corners:
    """By flank. It stands for a root where its plate `abuts`, or where another `laps` it."""

    other: Array  # the row of the other plate's toe, or -1
    abuts: Array
    laps: Array
    butts: Array
    crosses: Array  # the model does not show whether its plate is cut, or the other
    whole: Array  # of two such plates, it is far the longer
    joined: Flanks  # the face of the plate whose force the weld takes, and where that begins
    thickness: Array  # of that plate
    room: Array  # on that face
    whole_at: Array  # how far from its end a fused lap has all of its force; else 0
    spliced: Array  # the plate under such a lap ends first
    root: Array
    sine: Array  # of the angle between the plates
    throat: Array  # NaN where the model shows none
    slit: Array  # the share by which a gap that is too narrow to count would raise its stress
    gap: Array  # whether an unfused gap ends there

    @property
    def rooted(self) -> Array:
        return self.abuts | self.laps


def corners_of(
    model: Model,
    skin: Skin,
    found: Survey,
    part: Array,
    part_at: PartAt,
    through: Array,
    scale: float,
) -> Corners:
    """`part` is by flank, `part_at` gives it at points, and `through` marks the job's choice."""
    shapes, flanks, plates = found.shapes, found.flanks, found.shapes.plates
    twin, own = flanks.twin, found.notch & ~found.weld_face
    bead, t = found.weld_face[twin], plates.thickness
    far = shapes.far[twin]
    other = np.where(bead, np.where(far >= 0, twin[far], -1), twin)
    other[found.weld_face[other]] = -1
    end = np.where(bead[:, None], shapes.profile.position[twin], flanks.position)
    sine = dot(flanks.inward, flanks.normal[other]) * (other >= 0)
    meets = own & (sine > RISES) & np.where(bead, leans(shapes), flanks.angle < FLATTEST_FILLET)
    leg = dot(flanks.position - end, flanks.normal[other]) / np.maximum(sine, RISES)
    corner = flanks.position - leg[:, None] * flanks.inward

    # A lapping plate begins beyond the bead, or beyond its own edge face.
    last = np.where(meets & plates.low[other], other, twin)
    top, rim = take(shapes.beyond, last), shapes.profile.position[last]
    height = dot(rim - flanks.position, flanks.normal)
    level = own & shapes.ends[last] & (dot(top.normal, flanks.normal) > LEVEL)
    ridge = np.isin(shapes.panels[top.face], shapes.panel[found.weld_face])
    level &= (bead | (last == other) & plates.low[other]) & ~ridge
    lowest = np.where(last == other, np.minimum(LEAST_LAP * t, THINNEST_LAP / scale), LEAST_LAP * t)
    laps = shapes.along_its_strip(level & (height > lowest)) & level & (height > 0)
    # A bead that stands on a plate's edge is a corner's, whose root has no formula here.
    on_an_edge, laps = laps & plates.low, laps & ~plates.low
    butts = (
        own
        & ~meets
        & ~laps
        & ~on_an_edge
        & (level | (~bead | ridge) & (flanks.angle >= FLATTEST_FILLET))
    )

    from_the_toe = _run_past(model, skin, found, meets | laps)
    top, run = replace(top, position=rim), from_the_toe - leg
    # The rim is that of the nearest toe, which need not be abreast on a free mesh.
    under_the_rim = reject(rim - height[:, None] * flanks.normal - flanks.position, flanks.along)
    corner = np.where((laps & ~meets)[:, None], flanks.position + under_the_rim, corner)
    top_inward = _evened(found, top.inward, laps)
    under, lap_room = _lapping_plate(skin, replace(top, inward=top_inward), height, laps)
    lap_room = np.where(np.isfinite(lap_room), lap_room, from_the_toe)  # the ray began in the air
    overlap = from_the_toe - dot(flanks.position - corner, flanks.inward)
    ends, stepped = _ends_on_a_ledge(found, overlap, height, under, lap_room)
    on_a_ledge = laps & (ends | stepped)

    stands = meets & ~laps & (~plates.on_an_edge | (bead & ~plates.low)) & ~laps[other]
    abuts, crosses = _abutting(found, other, run * sine / t[other], t, stands)
    abuts &= stands
    # A return round a plate's end has no root of its own, but a bead on that end alone has.
    is_an_end = plates.on_an_edge | _is_a_sloping_end(skin, found, sine, np.where(abuts, t, 0.0))
    has_a_side = np.isin(found.panel[twin], found.panel[twin][abuts & ~is_an_end])
    abuts &= ~(is_an_end & has_a_side)
    crosses &= abuts
    t = np.where(abuts, plates.depth, t)
    if len(rows := np.flatnonzero(crosses & (part != part[other]))):
        crossing = corner - (t * flanks.normal.T + t[other] * flanks.inward.T).T / 2
        inside = part_at(crossing[rows])
        abuts[rows] = inside != part[rows]
        crosses[rows] = (inside != part[rows]) & (inside != part[other[rows]])
    chosen = crosses & (through != through[other])
    abuts[chosen], crosses[chosen] = ~through[chosen], False
    span = run + leg + shapes.width
    whole = crosses & shapes.along_its_strip(span > FAR_LONGER * span[other])

    sine = np.where(laps, 1.0, sine)
    abuts, laps, crosses = abuts | on_a_ledge, laps & ~on_a_ledge, crosses | (on_a_ledge & ~ends)
    up = np.where(laps[:, None], flanks.normal, flanks.inward)
    gap, depth, opening = _gaps(
        skin, found, corner, up, np.where(laps, height, t), abuts | laps, scale
    )
    root = corner - np.where(abuts, depth, 0.0)[:, None] * flanks.normal
    lifted = root + opening[:, None] * up
    whole_throat, open_throat = _throat(found, root, end), _throat(found, lifted, end)
    is_a_slit = opening * scale < SLIT
    ligament = np.where(abuts & (depth > 0), depth, np.nan)
    joined = take(stack([flanks, top]), np.arange(len(flanks)) + laps * len(flanks))
    return Corners(
        other=other,
        abuts=abuts,
        laps=laps,
        butts=butts,
        crosses=crosses,
        whole=whole,
        joined=joined,
        thickness=np.where(laps, np.minimum(under, height), t),
        room=np.where(laps, lap_room, shapes.width),
        whole_at=_where_it_is_whole(skin, found, laps & ~gap, corner, from_the_toe, lap_room),
        spliced=laps & ~gap & (overlap < lap_room),
        root=np.where(is_a_slit[:, None], root, lifted),
        sine=sine,
        throat=np.where(bead, np.where(is_a_slit, whole_throat, open_throat), ligament),
        slit=np.where(bead & is_a_slit, whole_throat / np.maximum(open_throat, TINY) - 1, 0.0),
        gap=gap,
    )


def _is_a_sloping_end(skin: Skin, found: Survey, sine: Array, abutting: Array) -> Array:
    """Whether each flank is on a tapered lug's edge: it leans, and is as long as the plate that
    abuts just round the corner is thick. `abutting` is that thickness, by flank.
    """
    strip, (a, b) = found.shapes.strip, found.flanks.neighbours(skin)
    span = found.shapes.span
    thickness = np.zeros(len(strip))  # by strip: near a tapered end, a side seems a narrow face
    np.maximum.at(thickness, strip, abutting)
    beside = (sine[b] >= UPRIGHT) & (span[b] > span[a])
    ends = a[beside & np.isclose(span[a], thickness[strip[b]], rtol=AS_THICK)]
    return np.isin(strip, strip[ends]) & (sine < UPRIGHT)


def _evened(found: Survey, way: Array, among: Array) -> Array:
    """Directions that are nearly alike along a strip become their mean. Flat facets on a tube tilt
    them, so that a ray along its wall would leave it.
    """
    strip, length = found.shapes.strip, found.flanks.length * among
    mean = sum_by(strip, length[:, None] * way, strip.max(initial=-1) + 1)
    alike = norm(mean) > ONE_WAY * np.bincount(strip, length, len(mean))
    round_about = (
        norm(sum_by(strip, length[:, None] * found.flanks.normal, len(mean))) < norm(mean) / 2
    )
    return np.where((alike & round_about)[strip, None], unit(mean)[strip], way)


def _run_past(model: Model, skin: Skin, found: Survey, among: Array) -> Array:
    """From each toe toward the weld and on, along its plate's middle, to the end of the metal.

    At a plane of symmetry the plate runs on, as its own image.
    """
    flanks, thickness = found.flanks, found.shapes.plates.thickness
    rows, run = np.flatnonzero(among & np.isfinite(thickness)), np.zeros(len(flanks))
    start = flanks.position[rows] - NEARLY_HALF * thickness[rows, None] * flanks.normal[rows]
    end = skin.through_metal(start, -_evened(found, flanks.inward, among)[rows])
    image = np.where(
        runs_on_beyond(model, skin, end.face), end.distance + found.shapes.width[rows], 0.0
    )
    run[rows] = end.distance + image
    return np.nan_to_num(run, posinf=0.0)


def _abutting(
    found: Survey, other: Array, run: Array, thickness: Array, among: Array
) -> tuple[Array, Array]:
    """Which plates end at the other one, and which cross it. If both end, the thinner abuts."""
    shapes = found.shapes
    both_end = np.maximum(run, run[other]) < ENDS
    overhang = (run - 1) * thickness[other]
    slack = (ENDS - 1) * np.minimum(thickness, thickness[other])
    as_long = both_end & (np.abs(overhang - overhang[other]) < slack)
    thinner = np.where(
        np.isclose(thickness, thickness[other], rtol=LIKE),
        run <= run[other] + LIKE,
        thickness < thickness[other],
    )
    shorter = np.where(as_long, thinner, run < run[other])
    beyond = np.where(np.maximum(run, run[other]) > RUNS_ON, STANDS_OUT, ENDS)
    crosses = shapes.along_its_strip(among & among[other] & (np.minimum(run, run[other]) > beyond))
    on_an_edge_face = shapes.plates.on_an_edge[other] & (run < RUNS_ON) & (run[other] < RUNS_ON)
    abuts = shapes.along_its_strip(among & (shorter | on_an_edge_face)) | crosses
    return abuts, crosses & among


def _gaps(
    skin: Skin,
    found: Survey,
    corner: Array,
    up: Array,
    thickness: Array,
    among: Array,
    scale: float,
) -> tuple[Array, Array, Array]:
    """Whether an unfused gap ends at each corner, how far into the plate, and how high it is."""
    gap, rows = np.zeros(len(corner), bool), np.flatnonzero(among)
    depth, opening = np.zeros((2, len(corner)))
    if not len(found.gap_ends) or not len(rows):
        return gap, depth, opening
    from scipy.spatial import KDTree

    ends, flanks = skin.edges.frames(found.gap_ends), take(found.flanks, rows)
    count = min(len(found.gap_ends), CANDIDATES)
    near = KDTree(ends.middle).query(corner[rows], k=range(1, count + 1))[1]
    offset, along = ends.middle[near] - corner[rows, None], flanks.along[:, None]
    abreast = np.abs(dot(offset, along)) <= ends.length[near]
    parallel = np.abs(dot(ends.along[near], along)) > SAME_DIRECTION
    # To each edge's nearest point: round a shaft, a neighbouring facet's line runs through metal.
    half = ends.length[near] / 2
    offset -= np.clip(dot(offset, ends.along[near]), -half, half)[..., None] * ends.along[near]
    distance = np.where(abreast & parallel, norm(offset), np.inf)
    offset = reject(offset, along)
    inside = -dot(offset[np.arange(len(rows)), distance.argmin(axis=1)], flanks.normal)
    gap[rows] = distance.min(axis=1) < PENETRATION[1] * thickness[rows]
    least = PENETRATION[0] * thickness[rows]
    least = np.where(found.at_a_bead[rows], least, np.minimum(least, LEAST_LIGAMENT / scale))
    depth[rows] = inside * (gap[rows] & (inside > least))
    nearest = offset[np.arange(len(rows)), distance.argmin(axis=1), None]
    above = norm(reject(offset - nearest, up[rows, None])) < PENETRATION[0] * thickness[rows, None]
    rise = np.where(above & (distance < thickness[rows, None]), dot(offset, up[rows, None]), 0.0)
    opening[rows] = gap[rows] * rise.max(axis=1, initial=0.0)
    return gap, depth, opening


def _throat(found: Survey, root: Array, end: Array) -> Array:
    """From the root to the bead's chord, less what a concave face takes away.

    Flat elements cut across a concave face, so one that runs out smoothly counts as an arc.
    """
    shapes, twin, toe = found.shapes, found.flanks.twin, found.flanks.position
    chord = end - toe
    share = np.clip(dot(root - toe, chord) / np.maximum(dot(chord, chord), TINY), 0, 1)
    runs_out = (shapes.flanks.angle > FLAT - SHARP) & (shapes.profile.turn > SLIGHT)
    of_an_arc = norm(chord) / 2 * np.tan(np.radians(np.abs(shapes.total_turn[twin])) / 4)
    sag = np.maximum(sag_of(shapes)[twin], np.where(runs_out[twin], of_an_arc, 0.0))
    return norm(toe + share[:, None] * chord - root) - sag


def _ends_on_a_ledge(
    found: Survey, overlap: Array, height: Array, under: Array, room: Array
) -> tuple[Array, Array]:
    r"""Of what looks like a lap: whether the plate in truth ends on the other part, whose face is
    little wider than the bead; and whether it may, as that part steps up on both of its faces.

        ┌──┐            ──────┐
        │  │\___              │\___
        │  │ ___              │ ___
        └──┘            ──────┘/
    """
    plates, along = found.shapes.plates, found.shapes.along_its_strip
    t = plates.thickness
    flush = np.isclose(overlap, room, rtol=LIKE) & (room < LONGEST_CAP * np.maximum(height, t))
    both_faces = np.where(plates.mirrored, height + t / 2, 2 * height + t)
    return along((overlap < SHORTEST_LAP * t) | flush), along(
        np.isclose(under, both_faces, rtol=LIKE)
    )


def _where_it_is_whole(
    skin: Skin, found: Survey, fused: Array, corner: Array, run: Array, room: Array
) -> Array:
    """A fused face passes on force all along, which in truth goes through the weld.

    That is up to the middle of a cover plate. Where the other plate ends first, as under a strap,
    it is up to there; or half way, if a like weld at that end takes its share. Inside a
    sleeve there is none, unless it is modelled.
    """
    flanks, rows, found_at = found.flanks, np.flatnonzero(fused), np.zeros(len(fused))
    if not len(rows):
        return found_at
    from scipy.spatial import KDTree

    end = flanks.position[rows] - run[rows, None] * flanks.inward[rows]
    overlap = run[rows] - dot(flanks.position[rows] - corner[rows], flanks.inward[rows])
    distance, near = KDTree(corner[rows]).query(end)
    shared = (distance < flanks.length[rows]) & (
        dot(flanks.normal[rows], flanks.normal[rows[near]]) < 0
    )
    shared &= found.at_a_bead[rows] <= found.at_a_bead[rows[near]]
    own = take(flanks, rows)
    clear = own.position + OFF_THE_EDGE * own.length[:, None] * (own.inward + own.normal)
    in_a_tube = skin.through_air(clear, own.normal).face >= 0
    shared &= ~(in_a_tube & ~found.at_a_bead[rows])[near] | in_a_tube
    beyond = overlap + PAST_THE_CORNER * found.shapes.plates.thickness[rows]
    found_at[rows] = np.where(
        overlap < room[rows], np.where(shared, overlap / 2, beyond), room[rows] / 2
    )
    return found_at


def _lapping_plate(skin: Skin, top: Flanks, height: Array, laps: Array) -> tuple[Array, Array]:
    """The depth of the metal under its top, and its length across the weld."""
    rows, (depth, room) = np.flatnonzero(laps), np.zeros((2, len(laps)))
    own, height = take(top, rows), height[rows, None]
    start = own.position + height * (own.inward - own.normal / 2) / 2
    depth[rows] = skin.through_metal(start, -own.normal).distance + height[:, 0] / 4
    room[rows] = skin.through_metal(start, own.inward).distance + height[:, 0] / 2
    return depth, room
