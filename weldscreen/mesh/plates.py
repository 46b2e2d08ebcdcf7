"""Edges that two shells share: which of them fold or step, and the panels between those."""

from dataclasses import dataclass

import numpy as np

from weldscreen.mesh.edges import FLAT, Edges
from weldscreen.mesh.parts import Parts
from weldscreen.mesh.shapes import TRIANGLE, area_vectors
from weldscreen.mesh.sides import element_of, side_of
from weldscreen.model import Model
from weldscreen.support.arrays import Array, components, dot, join, norm, take, unit

KINK = 20.0  # degrees; a mesher leaves up to this between the elements of a smooth plate
FACET = 50.0  # degrees; up to this, a kink beside another belongs to a curve, as of an octagon
STEP = 0.02  # share of the thickness; a smaller change is rounding, not another plate
LIKE_SIZE = 3  # factor by which the kinks of one faceted curve may differ on a free mesh
LIKE_DIRECTION = 0.5  # cosine; the kinks of one curve run within 60 degrees of each other
SAME_LINE = 0.9  # cosine; a kink that goes on within 26 degrees is the same fold, not one beside it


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


def equally_thick(thickness: Array, other: Array) -> Array:
    return np.abs(thickness / other - 1) <= STEP


def kinks(edges: Edges, a: Array, b: Array, normals: Array) -> Array:
    """Degrees between the mean normals of neighbours."""
    cosine = edges.normals_agree(a, b) * dot(normals[element_of(a)], normals[element_of(b)])
    return np.degrees(np.arccos(np.clip(cosine, -1, 1)))


def divide(model: Model, edges: Edges, parts: Parts) -> Plates:
    shells = np.flatnonzero(model.is_shell)
    vectors = np.zeros((len(model.thickness), 3))
    vectors[shells] = area_vectors(model.mesh, shells)
    a, b = edges.pairs()
    first, second, t, part = element_of(a), element_of(b), model.thickness, parts.index

    steps = ~equally_thick(t[first], t[second])
    kink = kinks(edges, a, b, unit(vectors))
    facet = _is_facet(edges, a, b, kink)
    # Curved elements whose mean normals differ may still meet smoothly at their edge.
    sharp = np.flatnonzero(kink > KINK)
    kink[sharp] = np.abs(edges.angles(a[sharp], b[sharp]) - FLAT)
    one_part = ~steps & (part[first] == part[second])
    seam = steps | ((kink > KINK) & ~facet)

    joined = ~seam | one_part
    panel = components(len(t), first[joined], second[joined])
    swap = np.where(steps, t[first] > t[second], part[first] > part[second])
    seams = Seams(np.where(swap, b, a), np.where(swap, a, b), kink, steps, one_part)
    return Plates(edges, take(seams, np.flatnonzero(seam)), panel, norm(vectors))


def _is_facet(edges: Edges, a: Array, b: Array, kink: Array) -> Array:
    """Whether each kink is one of several that stand for a curve."""
    bent = np.flatnonzero(kink > KINK / LIKE_SIZE)
    facet = np.zeros(len(a), bool)
    facet[bent] = has_like_kink_beside(edges, a[bent], b[bent], kink[bent]) & (kink[bent] <= FACET)
    return facet


def has_like_kink_beside(edges: Edges, a: Array, b: Array, kink: Array) -> Array:
    r"""Whether an element of each kink has another kink of like size and direction.

    ____                ____
        \   a curve         \   a fold
         |                   \
    """
    start, end = edges.nodes(a)
    direction = unit(edges.mesh.points[end] - edges.mesh.points[start])
    i, j = _on_one_element(edges, a, b)
    touch = (
        (start[i] == end[j]) | (end[i] == start[j]) | (start[i] == start[j]) | (end[i] == end[j])
    )
    cosine = np.abs(dot(direction[i], direction[j]))
    goes_on = touch & (cosine > SAME_LINE)
    like = (cosine > LIKE_DIRECTION) & ~goes_on & (kink[j] > kink[i] / LIKE_SIZE)
    return np.bincount(i, like, len(a)) > 0


def _on_one_element(edges: Edges, a: Array, b: Array) -> tuple[Array, Array]:
    """Pairs of kinks on one element, or on a triangle and the other half of its quadrangle."""
    elements, kink = element_of(np.r_[a, b]), np.tile(np.arange(len(a)), 2)
    triangles = np.flatnonzero(edges.corners[elements] == TRIANGLE)
    around = side_of(elements[triangles, None], np.arange(TRIANGLE)).ravel()
    i, j = join(np.r_[elements, element_of(edges.across(around))], elements)
    return np.r_[kink, np.repeat(kink[triangles], TRIANGLE)][i], kink[j]
