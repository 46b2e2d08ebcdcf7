"""Fillets and gaps in solids at which no root is assessed."""

import numpy as np

from weldscreen.findings import Finding, Place, unscreened
from weldscreen.job.settings import Settings
from weldscreen.mesh.sides import element_of
from weldscreen.mesh.skin import Skin
from weldscreen.support.arrays import Array
from weldscreen.welds.solids.corners import Corners
from weldscreen.welds.solids.faces import leans
from weldscreen.welds.solids.make_up import FULL, Seen
from weldscreen.welds.solids.roots import Fillets
from weldscreen.welds.solids.survey import Survey
from weldscreen.welds.weld import Weld

UNEXPLAINED = 0.5  # of a weld's toes, beyond which those with no root in sight are reported
ROOT_REACH = 1.5  # of a plate's thickness and its edge's length, from a root to the end of its gap


def lacks_its_root(
    settings: Settings,
    weld: Weld,
    seen: Seen,
    found: Survey,
    corners: Corners,
    fillets: Fillets,
    rows: Array,
    roots: int,
) -> bool:
    """Whether a fillet has no root, or much of it has none and is no plate's end."""
    own = settings.weld(weld.name)
    if seen.butt or own.type.peek == FULL or own.exclude.value:
        return False
    plates = found.shapes.plates
    other, length = corners.other[rows], found.flanks.length[rows]
    known = (
        fillets.rooted
        | fillets.beside_a_bead
        | (plates.on_an_edge & ~(plates.low & found.at_a_bead))
        | corners.whole
    )
    known |= found.at_a_bead & ~leans(found.shapes)  # the end of a stitch
    explained = known[rows] | ((other >= 0) & known[other])
    return bool(length @ ~explained > (UNEXPLAINED if roots else 0.0) * length.sum())


def crowding(found: Survey, rows: Array) -> float:
    """How many times smaller a bead's throat is than half of the thicker part that it joins."""
    rows = rows[found.weld_face[found.flanks.twin[rows]]]
    depth = found.shapes.plates.depth[rows]
    if not np.isfinite(depth).any():
        return 1.0
    throat = np.median(found.shapes.width[found.flanks.twin[rows]]) / 2
    return max(float(depth[np.isfinite(depth)].max() / 2 / throat), 1.0)


def crowding_in_a_given_throat(settings: Settings, name: str, found: Survey, rows: Array) -> float:
    """The same of a corner that is left out, were it a weld with the throat that the job gives."""
    throat, depth = settings.weld(name).throat.peek, found.shapes.plates.depth[rows]
    if not (throat and np.isfinite(depth).any()):
        return 1.0
    return max(float(np.median(depth[np.isfinite(depth)])) * settings.mm_per_unit / 2 / throat, 1.0)


def gaps_without_a_root(skin: Skin, found: Survey, corners: Corners, find: bool) -> list[Finding]:
    """Such as that of a butt weld with partial penetration."""
    if not find or not len(found.gap_ends):
        return []
    from scipy.spatial import KDTree

    ends, rows = skin.edges.frames(found.gap_ends), np.flatnonzero(corners.rooted)
    lone = np.ones(len(found.gap_ends), bool)
    if len(rows):
        distance, near = KDTree(corners.root[rows]).query(ends.middle)
        size = corners.thickness[rows[near]] + found.flanks.length[rows[near]]
        lone = distance > ROOT_REACH * size
    place = Place.of(skin.mesh, element_of(found.gap_ends[lone]))
    return [unscreened.GAP_WITHOUT_ROOT.of(place=place)] * bool(lone.any())
