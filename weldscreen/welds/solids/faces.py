r"""Of the two faces at an edge, which is a weld's own, and which a plate's.

    │  │
    │  │\  <- the weld's face
────┴──┴─\──────  <- the plate's, with a parallel face behind it
────────────────
"""

import numpy as np

from weldscreen.mesh.edges import FLAT
from weldscreen.mesh.sides import element_of
from weldscreen.support.arrays import Array, components, mask_of
from weldscreen.welds.solids.creases import LEVEL, SLIGHT, Creases
from weldscreen.welds.solids.flanks import Origin
from weldscreen.welds.solids.plates import PARALLEL_BACK
from weldscreen.welds.solids.shapes import Shapes

RAISED = 1.01  # of the depth beside it: metal that is deeper by over 1 % stands proud
LEANING = 100.0  # degrees of air; a face that is nearer to square is a part's side, not a bead
QUARTER_ROUND = 15.0, 120.0  # degrees by which such a face turns, as its elements show it
WIDEST_BEAD = 6.0  # thicknesses of the plate beside it
SHORTEST_BEAD = 1 / 3  # of its width; a shorter face is the sloping edge of a gusset
HEAVY_BEAD = 20.0  # mm, across its face; nobody lays so much on a short length
SHORTEST_HEAVY_BEAD = 1.2  # of its width; a shorter face is the edge of a stocky, tapered lug
LEVEL_PLATES = 20.0  # degrees between the two plates of a butt weld, at most
LIKE_AREA = 3.0  # factor by which the faces of two opposite beads differ


def leans(shapes: Shapes) -> Array:
    """Whether each edge is as blunt as a bead's toe, or that of a bead like a quarter round."""
    turn = -shapes.profile.turn
    between_toes = shapes.ends & (shapes.far >= 0) & (shapes.beyond.angle < FLAT - SLIGHT)
    is_round = between_toes & (turn > QUARTER_ROUND[0]) & (turn < QUARTER_ROUND[1])
    return (shapes.flanks.angle > LEANING) | shapes.flanks.either(shapes.along_its_strip(is_round))


def is_a_welds_face(shapes: Shapes, notch: Array, scale: float) -> Array:
    """A weld's face is narrow and leans, and is no plate's. `notch` marks the concave edges."""
    flanks, twin = shapes.flanks, shapes.flanks.twin
    narrow = shapes.ends & (shapes.width <= WIDEST_BEAD * shapes.plates.depth[twin])
    shortest = np.where(scale * shapes.width > HEAVY_BEAD, SHORTEST_HEAVY_BEAD, SHORTEST_BEAD)
    long_enough = shapes.area[flanks.face] > shortest * shapes.width**2
    parallel = shapes.behind.cosine > PARALLEL_BACK
    may_be = narrow & long_enough & leans(shapes) & (~parallel | _stands_proud(shapes))
    curves = shapes.along_its_strip(shapes.profile.turn > SLIGHT)
    may_be &= ~((flanks.origin == Origin.CURVE) & curves[twin] & ~curves)  # the flat between bends
    # Of two such faces, one has no parallel back, or leads to a second toe, or is the narrower.
    rank = 2 * ~parallel + (shapes.beyond.angle < FLAT - LEVEL / 2)
    before = (rank > rank[twin]) | ((rank == rank[twin]) & (shapes.width < shapes.width[twin]))
    return shapes.on_its_face(may_be & (~may_be[twin] | before), notch)


def _stands_proud(shapes: Shapes) -> Array:
    r"""Whether a face with a parallel one behind it lies on top of the plates at both its ends:
    as a cap does, a shallow fillet, or one with another fillet opposite.

    ─────/‾‾‾\─────
    ───────────────
    """
    depth, twin, far = shapes.plates.depth, shapes.flanks.twin, shapes.far
    deeper = shapes.behind.distance > RAISED * np.minimum(depth[twin], depth[twin[far]])
    deeper |= (shapes.flanks.origin >= Origin.TIE) & ~shapes.flanks.foreign  # it is laid on
    deeper |= shapes.profile.turn < -LEVEL_PLATES  # a crown, though a gap may end just under it
    between_toes = (far >= 0) & (shapes.beyond.angle > LEANING) & (shapes.beyond.angle < FLAT)
    cap = (np.abs(shapes.total_turn) < LEVEL_PLATES) & (shapes.width < shapes.width[twin])
    opposite = shapes.area[shapes.behind.face] < LIKE_AREA * shapes.area[shapes.flanks.face]
    shallow = shapes.behind.cosine < np.cos(np.radians(LEVEL_PLATES / 2))
    curved = shapes.flanks.origin == Origin.CURVE
    return deeper & between_toes & (cap | opposite | shallow | curved)


def with_their_ends(shapes: Shapes, creases: Creases, weld_face: Array) -> tuple[Array, Array]:
    """The weld's faces with the small ones that end a stitch; and by flank a label of its panel,
    which faces of a weld share where they meet at a convex edge.
    """
    panels, count = shapes.panels, shapes.panels.max() + 1
    ridge = creases.sharp & (creases.turn < 0)
    a, b = (
        element_of(np.r_[one[ridge], other[ridge]])
        for one, other in ((creases.a, creases.b), (creases.b, creases.a))
    )
    width = np.zeros(count)
    np.maximum.at(width, shapes.panel[weld_face], shapes.width[weld_face])
    is_an_end = mask_of(panels[b[shapes.area[b] < width[panels[a]] ** 2]], count)
    of_a_weld = (width > 0) | is_an_end
    joined = of_a_weld[panels[a]] & of_a_weld[panels[b]]
    label = components(count, panels[a[joined]], panels[b[joined]])
    return weld_face | is_an_end[shapes.panel], label[shapes.panel]
