r"""Roots under modelled fillets.

      │  │\ <- the face's far end
      │  │ \
      │  │  \   chord
    ──┴──o───\────
       root   toe
"""

from dataclasses import dataclass, replace

import numpy as np

from weldscreen.mesh.sides import element_of
from weldscreen.mesh.skin import Skin
from weldscreen.mesh.walk import Start
from weldscreen.support.arrays import TINY, Array, dot, norm, reject, take, unit
from weldscreen.welds.sites import Reading, Sites
from weldscreen.welds.solids.survey import Survey

RISES = 0.2  # sine; a surface that leaves another by over 12 degrees is a plate that stands on it
CANDIDATES = 16  # ends of gaps nearest to a corner, among which is one abreast of it
SAME_DIRECTION = 0.8  # cosine; a gap's end within 37 degrees of the weld runs along it
AT_THE_CORNER = 0.03  # of the chord; a curved weld's tangents miss the true corner by this much
ON_THE_FACE = (0.1, 0.9)  # of the chord, between which a throat ends: clear of both toes
INTO_THE_BEAD = 0.2  # of the rise, from where a ray is sure to start in metal and not in the gap
DEEPEST_THROAT = 2  # chords; a ray that goes further has missed the weld's face
# In legs: a probe starts half way up a leg and just behind it, and looks a little past the root.
PROBE_UP, PROBE_BEHIND, PROBE_REACH = 0.5, 0.1, 0.55


@dataclass(frozen=True)
class _Beads:
    """The triangle of a fillet at each toe, in the plane across the weld."""

    face: Array  # the skin's, at the toe
    along: Array
    chord: Array  # from the toe to the face's far end
    upright: Array  # the direction of the other plate's surface, away from the root
    rise: Array  # the far end's height over the toe's plate
    run: Array  # from the toe to where the two surfaces would meet; negative is under the bead
    closed: Array  # whether these make a triangle


def fillet_roots(skin: Skin, found: Survey, toes: Sites) -> tuple[Sites, Array]:
    """The root is the end of an unfused gap, or else where the two plates' faces would meet.

    Also whether the model has that gap. The throat is the shortest way from it to the weld's face.
    """
    beads = _beads(skin, found.panels, toes)
    corner = toes.position + beads.run[:, None] * toes.across
    root, gap = _at_the_end_of_a_gap(skin, found.gap_ends, beads, corner)
    gap |= _has_a_wide_gap_behind(skin, beads, toes.across, root)

    share = dot(root - toes.position, beads.chord) / np.maximum(dot(beads.chord, beads.chord), TINY)
    on_face = toes.position + np.clip(share, *ON_THE_FACE)[:, None] * beads.chord
    throat, inset = unit(reject(on_face - root, beads.along)), INTO_THE_BEAD * beads.rise
    size = skin.through_metal(root + inset[:, None] * throat, throat).distance + inset
    sound = beads.closed & (size < DEEPEST_THROAT * norm(beads.chord))
    sites = replace(
        toes,
        line=np.full(len(toes), "root"),
        reading=np.full(len(toes), Reading.SOLID_ROOT),
        element=beads.face,
        along=np.repeat(beads.along[:, None], 2, axis=1),
        normal=-throat,
        position=root,
        thickness=size,
    )
    return take(sites, np.flatnonzero(sound)), gap[sound]


def _beads(skin: Skin, panels: Array, toes: Sites) -> _Beads:
    """Walk from each toe over the weld's face, to its far end."""
    edges = skin.edges
    face = edges.frames(side := edges.across(toes.side))
    far = np.full(len(toes), np.ptp(skin.mesh.points, axis=0).max())
    end = skin.walk(Start(element_of(side), toes.position, face.normal, face.inward), far, panels)
    beyond = edges.frames(np.maximum(edges.across(np.maximum(end.blocked, 0)), 0))
    along, normal = unit(toes.along.sum(axis=1)), toes.normal
    second_toe = dot(beyond.inward, end.normal) > RISES  # else it is a lap, whose end is square
    upright = np.where(second_toe[:, None], unit(reject(beyond.inward, along)), normal)
    chord = reject(end.position - toes.position, along)
    rise, slope = dot(chord, normal), dot(upright, normal)
    run = dot(chord - (rise / np.maximum(slope, RISES))[:, None] * upright, toes.across)
    closed = (end.blocked >= 0) & (slope > RISES) & (run < 0) & (rise > 0)
    return _Beads(element_of(side), along, chord, upright, rise, run, closed)


def _at_the_end_of_a_gap(
    skin: Skin, gap_ends: Array, beads: _Beads, corner: Array
) -> tuple[Array, Array]:
    """Each root, and whether a gap ends within one chord of its corner."""
    if not len(gap_ends) or not len(corner):
        return corner, np.zeros(len(corner), bool)
    from scipy.spatial import KDTree

    ends, along, chord = skin.edges.frames(gap_ends), beads.along[:, None], norm(beads.chord)
    near = KDTree(ends.middle).query(corner, k=range(1, min(len(gap_ends), CANDIDATES) + 1))[1]
    offset = ends.middle[near] - corner[:, None]
    abreast = np.abs(dot(offset, along)) <= ends.length[near]
    parallel = np.abs(dot(ends.along[near], along)) > SAME_DIRECTION
    offset = reject(offset, ends.along[near])
    distance = np.where(abreast & parallel, norm(offset), np.inf)
    gap = distance.min(axis=1) < chord
    moves = gap & (distance.min(axis=1) > AT_THE_CORNER * chord)
    return corner + moves[:, None] * offset[np.arange(len(corner)), distance.argmin(axis=1)], gap


def _has_a_wide_gap_behind(skin: Skin, beads: _Beads, across: Array, root: Array) -> Array:
    """Whether, just behind the root, either plate ends above air."""
    gap = np.zeros(len(root), bool)
    for up, back, leg in ((beads.upright, across, beads.rise), (across, beads.upright, -beads.run)):
        start = root + leg[:, None] * (PROBE_UP * up - PROBE_BEHIND * back)
        gap |= skin.through_metal(start, -up).distance < PROBE_REACH * leg
    return gap
