"""Edges that two shells share: which of them fold or step, and the panels between those."""

from dataclasses import dataclass

import numpy as np

from weldscreen.mesh.edges import Edges
from weldscreen.mesh.shapes import area_vectors
from weldscreen.model import Model
from weldscreen.support.arrays import Array, components, dot, join, norm, take, unit
from weldscreen.welds.names import Parts

KINK = 20.0  # degrees; less is a smooth plate
FACET = 50.0  # degrees; up to this, a kink beside another belongs to a faceted curve
STEP = 0.02  # a smaller change of thickness is none


@dataclass(frozen=True)
class Seams:
    a: Array  # the side on the thinner plate, or else on the part whose name comes first
    b: Array
    kink: Array  # degrees
    steps: Array  # the thickness differs
    one_part: Array  # the same part and thickness on both sides


@dataclass(frozen=True)
class Plates:
    """Shells, divided at their junctions and seams."""

    edges: Edges
    seams: Seams
    panel: Array  # by element: plates of one part and thickness, up to their junctions
    area: Array  # by element


def kinks(edges: Edges, a: Array, b: Array, normals: Array) -> Array:
    """Degrees between the mean normals of neighbours."""
    alike = np.where(edges.nodes(a)[0] == edges.nodes(b)[0], -1, 1)
    return np.degrees(np.arccos(np.clip(alike * dot(normals[a // 4], normals[b // 4]), -1, 1)))


def divide(model: Model, edges: Edges, parts: Parts) -> Plates:
    shells = np.flatnonzero(model.is_shell)
    vectors = np.zeros((len(model.thickness), 3))
    vectors[shells] = area_vectors(model.mesh, shells)
    a, b = edges.pairs()
    t, part = model.thickness, parts.index
    steps = np.abs(t[a // 4] / t[b // 4] - 1) > STEP
    kink = kinks(edges, a, b, unit(vectors))
    bent = np.flatnonzero(kink > KINK / 3)
    facet = np.zeros(len(a), bool)
    facet[bent] = beside_another(edges, a[bent], b[bent], kink[bent]) & (kink[bent] <= FACET)
    sharp = np.flatnonzero(kink > KINK)
    kink[sharp] = np.abs(
        edges.angles(a[sharp], b[sharp]) - 180
    )  # curved elements may meet smoothly
    one_part = ~steps & (part[a // 4] == part[b // 4])
    seam = steps | ((kink > KINK) & ~facet)
    joined = ~seam | one_part
    panel = components(len(t), a[joined] // 4, b[joined] // 4)
    swap = np.where(steps, t[a // 4] > t[b // 4], part[a // 4] > part[b // 4])
    seams = Seams(np.where(swap, b, a), np.where(swap, a, b), kink, steps, one_part)
    return Plates(edges, take(seams, np.flatnonzero(seam)), panel, norm(vectors))


def beside_another(edges: Edges, a: Array, b: Array, kink: Array) -> Array:
    """Whether an element of each kink has another kink of like size and direction."""
    start, end = edges.nodes(a)
    direction = unit(edges.mesh.points[end] - edges.mesh.points[start])
    elements, own = np.r_[a, b] // 4, np.tile(np.arange(len(a)), 2)
    # A triangle's like kink is on the other half of its quadrangle.
    triangles = np.flatnonzero(edges.corners[elements] == 3)
    beyond = edges.across((4 * elements[triangles, None] + np.arange(3)).ravel()) // 4
    i, j = join(np.r_[elements, beyond], elements)
    i, j = np.r_[own, np.repeat(own[triangles], 3)][i], own[j]
    in_line = (
        (start[i] == end[j]) | (end[i] == start[j]) | (start[i] == start[j]) | (end[i] == end[j])
    )
    cosine = np.abs(dot(direction[i], direction[j]))
    like = (cosine > 0.5) & ~(in_line & (cosine > 0.9)) & (kink[j] > kink[i] / 3)
    return np.bincount(i, like, len(a)) > 0
