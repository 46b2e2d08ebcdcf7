r"""Of the two faces at a re-entrant edge, which is a weld's own, and which a plate's.

    │  │
    │  │\  <- the weld's face
────┴──┴─\──────  <- the plate's, with a parallel face behind it
────────────────
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from weldscreen.mesh.rays import Rays
from weldscreen.mesh.shapes import area_vectors
from weldscreen.mesh.sides import element_of
from weldscreen.mesh.skin import Skin
from weldscreen.support.arrays import TINY, Array, norm, sum_by
from weldscreen.welds.solids.creases import Creases

PARALLEL_BACK = 0.94  # cosine; a back face within 20 degrees is the other face of one plate
NEAR_BACK = 1.5  # of the panel's width; a back face that is further off makes no plate of it
RAISED = 1.01  # of the depth beside it: metal that is deeper by over 1 % stands proud
SHALLOW_TOE = 135.0  # degrees of air; a cap meets its plate more flatly than a fillet does
LEANING = 100.0  # degrees of air; a face that is nearer to square is a part's side, not a bead
WIDEST_BEAD = 3  # thicknesses of the plate beside it
ALONG_NOTCHES = 0.25  # of its outline that a bead has on toes; with one toe it has nearly half
EDGE_OF_PLATE = 3  # a face with metal this many times its width behind it is a plate's narrow one


def twins(count: int) -> Array:
    """Rows k and k + half are the two sides of one edge: for each row, the other."""
    return np.roll(np.arange(count), count // 2)


@dataclass(frozen=True)
class Flanks:
    """Both sides of each re-entrant edge, with the measures of the panel that each is on."""

    panel: Array
    length: Array
    angle: Array  # degrees of air at the edge
    named: Array  # the job names the edge
    behind: Rays  # through the metal under it
    area: Array  # of its panel
    outline: Array  # the length of that panel's creases

    @classmethod
    def of(cls, skin: Skin, creases: Creases, panels: Array, rows: Array, behind: Rays) -> "Flanks":
        """`rows` are the edges among `creases`, and `panels` labels the faces."""
        side, count = np.r_[creases.a[rows], creases.b[rows]], panels.max() + 1
        own, rim = (
            panels[element_of(side)],
            np.r_[creases.a[creases.sharp], creases.b[creases.sharp]],
        )
        areas = norm(area_vectors(skin.mesh, np.arange(len(panels))))
        outlines = sum_by(panels[element_of(rim)], skin.edges.frames(rim).length, count)
        return cls(
            panel=own,
            length=skin.edges.frames(side).length,
            angle=np.tile(creases.angle[rows], 2),
            named=np.tile(creases.entry[rows] >= 0, 2),
            behind=behind,
            area=sum_by(panels, areas, count)[own],
            outline=np.maximum(outlines, TINY)[own],
        )

    @cached_property
    def twin(self) -> Array:
        return twins(len(self.panel))

    @cached_property
    def width(self) -> Array:
        """Of its panel, if that is a long strip."""
        return 2 * self.area / self.outline

    @cached_property
    def notched(self) -> Array:
        """The length of its panel's re-entrant edges."""
        return self._total(self.length)

    def mostly(self, true: Array) -> Array:
        """Whether something holds along over half of its panel's re-entrant edges."""
        return self._total(self.length * true) > self.notched / 2

    def _total(self, values: Array) -> Array:
        return sum_by(self.panel, values, self.panel.max(initial=-1) + 1)[self.panel]


def is_a_welds_face(flanks: Flanks) -> Array:
    """A weld's face is narrow and leans. It has no back face, or else it is a cap on a plate."""
    backed, twin = _has_a_back_face(flanks), flanks.twin
    cap = _stands_proud(flanks) & backed[twin]
    along_toes = flanks.notched > ALONG_NOTCHES * flanks.outline
    weld = (~backed | cap) & _leans_like_a_bead(flanks) & along_toes
    # The job says that there is a toe, so of two such faces the wider is its plate.
    return weld & ~(weld[twin] & flanks.named & (flanks.width >= flanks.width[twin]))


def _has_a_back_face(flanks: Flanks) -> Array:
    behind = flanks.behind
    return flanks.mostly(
        (behind.cosine > PARALLEL_BACK) & (behind.distance < NEAR_BACK * flanks.width)
    )


def _stands_proud(flanks: Flanks) -> Array:
    r"""Whether a face rises gently from a wider one.

    ─────/‾‾‾\─────
    ───────────────
    """
    depth, width, twin = flanks.behind.distance, flanks.width, flanks.twin
    return flanks.mostly(
        (depth > RAISED * depth[twin]) & (width < width[twin]) & (flanks.angle > SHALLOW_TOE)
    )


def _leans_like_a_bead(flanks: Flanks) -> Array:
    narrow = flanks.width <= WIDEST_BEAD * flanks.behind.distance[flanks.twin]
    return flanks.mostly(flanks.angle > LEANING) & flanks.mostly(narrow)


def width_of_plate_edges(flanks: Flanks, weld_face: Array) -> Array:
    """On a plate's narrow face, its width, which is the plate's thickness; elsewhere NaN."""
    on_edge = ~weld_face & flanks.mostly(flanks.behind.distance > EDGE_OF_PLATE * flanks.width)
    outline, area = flanks.outline, flanks.area
    shorter_side = outline / 4 - np.sqrt(np.maximum(outline**2 / 16 - area, 0))  # of a rectangle
    return np.where(on_edge, shorter_side, np.nan)
