"""Toes on a solid's skin, and the thickness of the plate at each."""

from dataclasses import replace

import numpy as np

from weldscreen.mesh.shapes import Patches
from weldscreen.mesh.sides import SIDES_PER_ELEMENT, element_of
from weldscreen.mesh.skin import Skin
from weldscreen.support.arrays import Array, take
from weldscreen.welds.sites import Reading, Sites
from weldscreen.welds.solids.survey import Notches
from weldscreen.welds.toes import ToeLines, Toes, toe_lines, toe_sites

SOME_DEPTH = 1e-12  # lines are ordered by the logarithm of their depth, which must be positive
USUAL_AMONG = 3  # a line's usual depth is a third of the way up its depths: ribs only add to them
OVER_A_RIB = 1.25  # of that usual depth; a ray that goes further has run into a rib


def solid_toes(skin: Skin, notches: Notches, weld: Array, flags: Array) -> tuple[ToeLines, Sites]:
    """On every face at a notch that is not a weld's own."""
    toes = take(
        Toes(notches.side, np.ones_like(weld), weld, flags), np.flatnonzero(~notches.weld_face)
    )
    depth = skin.model.thickness.copy()
    depth[element_of(notches.side)] = np.nan_to_num(notches.depth, posinf=1.0)
    lines = toe_lines(
        replace(skin.model, thickness=np.maximum(depth, SOME_DEPTH)), skin.edges, toes
    )
    sites = toe_sites(skin.model, skin.edges, lines)
    narrow = np.full(SIDES_PER_ELEMENT * len(skin.owner), np.nan)
    narrow[notches.side] = notches.narrow
    width = narrow[sites.side]
    return lines, replace(
        sites,
        reading=np.full(len(sites), Reading.SOLID_TOE),
        thickness=np.where(np.isnan(width), _plate_thickness(skin, sites), width),
        on_plate_edge=~np.isnan(width),
    )


def _plate_thickness(skin: Skin, sites: Sites) -> Array:
    """The least depth at the toe element and one thickness on. A rib behind does not count."""
    centre, normal = Patches.of(skin.mesh, sites.element).centre()
    depth, line = skin.through_metal(centre, -normal).distance, sites.line_index
    order, counts = np.lexsort((depth, line)), np.bincount(line)
    usual = depth[order[np.cumsum(counts) - counts + counts // USUAL_AMONG]][line]
    on = skin.walk(sites.away_from_weld, np.where(np.isfinite(usual), usual, 0.0))
    further_on = skin.through_metal(on.position, -on.normal).distance
    depth = np.minimum(depth, np.where(on.reached, further_on, np.inf))
    return np.where(depth > OVER_A_RIB * usual, usual, depth)
