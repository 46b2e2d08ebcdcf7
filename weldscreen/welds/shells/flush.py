"""Lines between two parts of one thickness, in one plane or nearly so.

Most only divide a plate into sets, so they are listed and not assessed. One that ends in a notch
of the outline holds an in-plane gusset, and is a butt weld.

            ┌──────┐
    ────────o╌╌╌╌╌╌o────────
"""

import numpy as np

from weldscreen.findings import Finding, Place, unscreened
from weldscreen.mesh.edges import Edges
from weldscreen.mesh.parts import Parts
from weldscreen.mesh.plates import Plates
from weldscreen.mesh.sides import element_of
from weldscreen.model import Model
from weldscreen.support.arrays import Array, components, least, mask_of
from weldscreen.welds.shells.pieces import Doubt, Joint, Pieces
from weldscreen.welds.toes import corners_at, is_notched

SHARP = 240.0  # degrees of plate round a node; a hole of seven or more sides has no such corner


def flush_pieces(plates: Plates, parts: Parts, all_edges: Edges) -> Pieces:
    edges, (a, b) = plates.edges, plates.edges.pairs()
    first, second = parts.index[element_of(a)], parts.index[element_of(b)]
    a, b = (np.where(first < second, *pair)[first != second] for pair in ((a, b), (b, a)))
    flush = ~np.isin(edges.edge(a), edges.edge(plates.seams.a)) & all_edges.is_shared(a)
    a, b = a[flush], b[flush]
    nodes, ends = np.unique(edges.nodes(a), return_inverse=True)
    start, end = ends.reshape(2, -1)
    line = components(len(nodes), start, end)
    of_a_gusset = mask_of(line[is_notched(edges, nodes)], len(nodes))[line[start]]
    return Pieces.of(a, element_of(b), Joint.BUTT, np.where(of_a_gusset, Doubt.NONE, Doubt.FLUSH))


def outline_notches(model: Model, edges: Edges, parts: Parts, throat: Array) -> list[Finding]:
    """By part, the sharp corners within it at which an in-plane gusset could have its two ends."""
    nodes = np.setdiff1d(edges.nodes(edges.free_sides()), model.mesh.cells[throat])
    nodes = nodes[is_notched(edges, nodes, SHARP)]
    i, element, _ = corners_at(edges, nodes)
    part = parts.index[element]
    of_two = np.bincount(i, part != part[least(i, part, len(nodes))][i], len(nodes)) > 0
    i, element, part = (values[~of_two[i]] for values in (i, element, part))
    return [
        unscreened.OUTLINE_NOTCH.of(parts.names[k], Place.of(model.mesh, element[part == k]))
        for k in np.unique(part)
        if len(np.unique(i[part == k])) > 1
    ]
