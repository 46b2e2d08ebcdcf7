"""A deck's ties and contacts, with the nodes that they really bind."""

from dataclasses import dataclass

import numpy as np

from weldscreen.findings import Finding, Place
from weldscreen.model import Limitation, Tie
from weldscreen.support.arrays import Array, mask_of, norm, take
from weldscreen_calculix import warnings
from weldscreen_calculix.binding import Reach, Solved
from weldscreen_calculix.cards import Card
from weldscreen_calculix.deck import SHELL_TYPES, Deck
from weldscreen_calculix.expansion import CORNERS
from weldscreen_calculix.surfaces import FIRST_EDGE, TOP, Surface, surface

NOT_A_JOINT = {"CYCLICSYMMETRY", "MULTISTAGE", "FLUIDPERIODIC", "FLUIDCYCLIC"}
STEEP = 0.5  # sine; a face that leaves the master by over 30 degrees does not lie on it
LEAST_TOLERANCE = 1e-10  # the solver takes a smaller one for none


@dataclass(frozen=True)
class Pair:
    """The two surfaces of a *TIE or a *CONTACT PAIR."""

    card: Card
    dependent: Surface
    master: Surface

    @property
    def name(self) -> str:
        return self.card.options.get("NAME", self.card.place)

    @property
    def is_tie(self) -> bool:
        return self.card.keyword == "TIE" and NOT_A_JOINT.isdisjoint(self.card.options)


@dataclass(frozen=True)
class Ties:
    ties: tuple[Tie, ...]
    unassessed: tuple[Limitation, ...]
    warnings: tuple[Finding, ...]
    # Nodes of shells that are bound on their bottom face. The solver needs that one to load them.
    unfit_for_loads: Array


def read_pairs(deck: Deck) -> list[Pair]:
    pairs = []
    for card in (card for card in deck.cards if card.keyword in ("TIE", "CONTACTPAIR")):
        found = [surface(deck, card.word(at)) for at in card.fields().offsets[:2]]
        if len(found) == 2 and found[0] and found[1]:
            pairs.append(Pair(card, found[0], found[1]))
    return pairs


def read_ties(deck: Deck, pairs: list[Pair], solved: Solved | None) -> Ties:
    """Without results that fit the deck, every dependent node counts as bound."""
    ties, notes, doubts, bound = [], [], [], [np.zeros(0, int)]
    in_shells = mask_of(
        deck.mesh.cells[np.isin(deck.types, SHELL_TYPES)], len(deck.mesh.points) + 1
    )
    glued, reaches = _tied_interactions(deck), _reaches(pairs, solved) if solved else {}
    for k, pair in enumerate(pairs):
        card, nodes = pair.card, pair.dependent.nodes
        if card.keyword == "CONTACTPAIR" and card.options.get("INTERACTION") not in glued:
            cause, cure = f"contact ({card.place})", "it is taken to be no weld"
            notes.append(Limitation(elements=pair.master.elements, cause=cause, cure=cure))
        elif pair.is_tie or card.keyword == "CONTACTPAIR":
            held = nodes
            if k in reaches:
                reach, tolerance = reaches[k]
                held = np.unique(reach.node[~reach.too_far & ~reach.beside])
                nodes = _within_reach(nodes, reach, in_shells) if len(held) else held
                aside = _on_side_faces(deck, pair, reach, in_shells)
                doubts += _missed(deck, pair, take(reach, ~aside[reach.node]), tolerance, in_shells)
                if len(rising := held[aside[held]]):
                    place = _place(deck, pair, rising)
                    doubts.append(warnings.TIE_BINDS_SIDES.of(pair.name, place, count=len(rising)))
            notes += _hinge(deck, pair, held[in_shells[held]])
            if pair.is_tie and (faces := pair.dependent.faces) and (faces.face != TOP).any():
                bound.append(held[in_shells[held]])
            moves = pair.is_tie and card.options.get("ADJUST") != "NO"
            elements = pair.master.elements
            ties.append(Tie(name=pair.name, nodes=nodes, elements=elements, moves_its_nodes=moves))
        elif "CYCLICSYMMETRY" in card.options and in_shells[nodes].any():
            cause = f"the moment across the cut of a sector of shells ({card.place})"
            cure = "the solver makes a hinge of it, so solve the whole, or a sector of solids"
            notes.append(Limitation(elements=np.zeros(0, int), cause=cause, cure=cure))
    return Ties(tuple(ties), tuple(notes), tuple(doubts), np.concatenate(bound))


def _reaches(pairs: list[Pair], solved: Solved) -> dict[int, tuple[Reach, float]]:
    """By pair, with its tolerance."""
    masters = {k: solved.triangles(pair.master) for k, pair in enumerate(pairs) if pair.is_tie}
    default = solved.default_tolerance(np.concatenate([np.zeros((0, 3), int), *masters.values()]))
    found = {}
    for k, triangles in masters.items():
        given = pairs[k].card.number("POSITIONTOLERANCE")
        tolerance = given if given >= LEAST_TOLERANCE else default
        if len(triangles):
            found[k] = solved.reach(pairs[k].dependent, triangles, tolerance, default), tolerance
    return found


def _within_reach(nodes: Array, reach: Reach, in_shells: Array) -> Array:
    """A solid's nodes beside the master stay, since its faces reach across the master's outline."""
    lost = reach.too_far & (~reach.beside | in_shells[reach.node])
    return np.setdiff1d(nodes, np.setdiff1d(reach.node[lost], reach.node[~lost]))


def _on_side_faces(deck: Deck, pair: Pair, reach: Reach, in_shells: Array) -> Array:
    """By node: whether it is a solid's, and stands off the master above another of its element."""
    mesh, gap = deck.mesh, np.full(len(in_shells), np.inf)
    known = ~reach.beside & ~in_shells[reach.node]
    gap[reach.node[known]] = reach.drawn_gap[known]
    cells = mesh.cells[pair.dependent.elements]
    cells = cells[np.isfinite(gap[cells]).any(axis=1)]
    lowest = np.take_along_axis(cells, gap[cells].argmin(axis=1)[:, None], axis=1)
    rises = gap[cells] - gap[lowest] > STEEP * norm(mesh.points[cells] - mesh.points[lowest])
    return mask_of(cells[rises & np.isfinite(gap[cells])], len(gap))


def _place(deck: Deck, pair: Pair, nodes: Array) -> Place:
    elements = pair.dependent.elements
    return Place.of(deck.mesh, elements[np.isin(deck.mesh.cells[elements], nodes).any(axis=1)])


def _missed(
    deck: Deck, pair: Pair, reach: Reach, tolerance: float, in_shells: Array
) -> list[Finding]:
    """Nodes that were meant to be bound: all if none is, or else those that nearly touch."""
    thickest = np.nanmax(
        deck.thickness[np.r_[pair.master.elements, pair.dependent.elements]], initial=0
    )
    missed = reach.too_far & ~reach.beside & (reach.gap < np.maximum(reach.size, thickest))
    faces = pair.dependent.faces
    if faces and (faces.face < FIRST_EDGE).any():  # most of a whole plate is meant to stay loose
        missed &= ~in_shells[reach.node]
    if (reach.too_far | reach.beside).all():
        missed = ~reach.beside | reach.beside.all()
    if not missed.any():
        return []
    nodes = np.unique(reach.node[missed])
    return [
        warnings.TIE_MISSES.of(
            pair.name,
            _place(deck, pair, nodes),
            count=len(nodes),
            gap=reach.gap[missed].max(),
            tolerance=tolerance,
        )
    ]


def _tied_interactions(deck: Deck) -> set[str]:
    """Those of contacts that neither open nor slide."""
    name, tied = "", set()
    for card in deck.cards:
        if card.keyword == "SURFACEINTERACTION":
            name = card.options.get("NAME", "")
        elif card.options.get("PRESSURE-OVERCLOSURE") == "TIED":
            tied.add(name)
    return tied


def _hinge(deck: Deck, pair: Pair, held: Array) -> list[Limitation]:
    """A shell that is held at one height along one line turns freely about it.

    It names no elements, since their stress says nothing of the moment that is lost.
    """
    faces = pair.dependent.faces
    if not len(held) or (faces and (faces.face >= FIRST_EDGE).any()):
        return []
    if faces:
        cells, types = deck.mesh.cells[faces.element], deck.mesh.cell_types[faces.element]
        corners = np.select([types == cell for cell in CORNERS], list(CORNERS.values()))
        on_a_side = np.where((cells >= 0).sum(axis=1) > corners, 3, 2)
        if (np.isin(cells, held).sum(axis=1) > on_a_side).any():
            return []
    cause = f"the moment across a tie of shells' nodes ({pair.card.place})"
    cure = "the solver makes a hinge of it, so name the shells' edge faces in its first *SURFACE"
    return [Limitation(elements=np.zeros(0, int), cause=cause, cure=cure)]
