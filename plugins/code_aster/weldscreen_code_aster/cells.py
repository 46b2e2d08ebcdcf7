"""MED's cell types."""

from dataclasses import dataclass

from weldscreen.model import Cell

_TET = (0, 2, 1, 3, 6, 5, 4, 7, 9, 8)
_PYRAMID = (0, 3, 2, 1, 4, 8, 7, 6, 5, 9, 12, 11, 10)
_WEDGE = (0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13)
_HEX = (0, 3, 2, 1, 4, 7, 6, 5, 11, 10, 9, 8, 15, 14, 13, 12, 16, 19, 18, 17)


@dataclass(frozen=True)
class MedType:
    code: int  # 100 * dimension + nodes
    cell: Cell
    corners: int
    permutation: tuple[int, ...] = tuple(range(8))

    @property
    def nodes(self) -> int:
        return self.code % 100

    @property
    def dimension(self) -> int:
        return self.code // 100

    @property
    def order(self) -> list[int]:
        """MED's nodes in the Cell's order. Nodes in the centres of faces and cells are dropped."""
        return list(self.permutation[: self.cell.nodes])


TYPES = {  # in the order in which MED numbers cells
    "PO1": MedType(1, Cell.POINT, 1),
    "SE2": MedType(102, Cell.LINE2, 2),
    "SE3": MedType(103, Cell.LINE3, 2),
    "SE4": MedType(104, Cell.LINE2, 2),
    "TR3": MedType(203, Cell.TRI3, 3),
    "QU4": MedType(204, Cell.QUAD4, 4),
    "TR6": MedType(206, Cell.TRI6, 3),
    "TR7": MedType(207, Cell.TRI6, 3),
    "QU8": MedType(208, Cell.QUAD8, 4),
    "QU9": MedType(209, Cell.QUAD8, 4),
    "TE4": MedType(304, Cell.TET4, 4, _TET),
    "PY5": MedType(305, Cell.PYRAMID5, 5, _PYRAMID),
    "PE6": MedType(306, Cell.WEDGE6, 6, _WEDGE),
    "HE8": MedType(308, Cell.HEX8, 8, _HEX),
    "T10": MedType(310, Cell.TET10, 4, _TET),
    "P13": MedType(313, Cell.PYRAMID13, 5, _PYRAMID),
    "P15": MedType(315, Cell.WEDGE15, 6, _WEDGE),
    "P18": MedType(318, Cell.WEDGE15, 6, _WEDGE),
    "H20": MedType(320, Cell.HEX20, 8, _HEX),
    "H27": MedType(327, Cell.HEX20, 8, _HEX),
}
