"""Stresses in global axes. Code_Aster gives a shell's in each element's own."""

import numpy as np

from weldscreen.errors import InputError
from weldscreen.mesh.shapes import Patches, is_linear
from weldscreen.model import Cell
from weldscreen.support.arrays import Array, reject, unit
from weldscreen.support.tensors import from_axes
from weldscreen_code_aster.cells import TYPES
from weldscreen_code_aster.choice import FORCES, IN_PLANE, PRINT_FORCES, STRESSES, Sources
from weldscreen_code_aster.gauss import extrapolation
from weldscreen_code_aster.med import AT_NODES, IN_CELLS, NODES, Field, Med
from weldscreen_code_aster.sections import Sections


def complete(med: Med, field: Field, step: int, values: Array, elements: Array) -> Array:
    """The values, unless some element has none."""
    if not (sound := np.isfinite(values).reshape(len(values), -1).all(axis=1)).all():
        element = med.mesh.element_ids[elements[np.argmin(sound)]]
        cause = f"{field.name} is missing or no number at element {element}, which is at a weld"
        cure = "Print it for the whole model, without GROUP_MA, and check the solution."
        raise InputError(med.path, cause, cure, f"order number {step}")
    return values


def truncated(stress: Array) -> bool:
    """Whether values by node are in truth triples of bottom, middle and top of one node."""
    rows = stress.reshape(-1, stress.shape[-1])
    bottom, middle, top = np.moveaxis(
        rows[: len(rows) // 3 * 3].reshape(-1, 3, rows.shape[1]), 1, 0
    )
    bending = np.abs(top - bottom).max(initial=0.0)
    return len(top) > 3 and bool(np.abs(bottom + top - 2 * middle).max() < 1e-6 * bending)


def corrupt(med: Med, field: Field) -> InputError:
    cause = (
        f"{field.name} on shells is corrupt when printed directly: Code_Aster cuts off its values "
        "through the thickness"
    )
    return InputError(med.path, cause, PRINT_FORCES)


class Stresses:
    def __init__(self, med: Med, sources: Sources, sections: Sections) -> None:
        self.med, self.sources, self.sections = med, sources, sections

    @property
    def has_shear(self) -> bool:
        forces, points = self.sources.forces, self.sources.points
        return bool((forces and forces.has("QX", "QY")) or (points and points.has("SIXZ", "SIYZ")))

    def _cells(
        self, field: Field, step: int, kind: str, name: str, rows: Array, parts: list[str]
    ) -> Array:
        values = self.med.rows(field, step, kind + name, rows, parts)
        complete(self.med, field, step, values, rows + self.med.spans[name].start)
        if kind == AT_NODES and values.shape[1] != TYPES[name].nodes:
            raise corrupt(self.med, field)
        return values

    def _at_nodes(self, field: Field, step: int, name: str, rows: Array, parts: list[str]) -> Array:
        return self._cells(field, step, AT_NODES, name, rows, parts)[:, TYPES[name].order]

    def _from_points(
        self, field: Field, step: int, name: str, rows: Array, parts: list[str]
    ) -> Array:
        """(cells, nodes, sub-points, parts). The file's sub-points vary fastest."""
        values, kind = self._cells(field, step, IN_CELLS, name, rows, parts), TYPES[name]
        if values.shape[1] == 1:
            weights = np.ones((kind.nodes, 1))
        else:
            weights = extrapolation(*self.med.gauss_points(field, step, name), kind.corners)
        layers, rest = divmod(values.shape[1], weights.shape[1])
        if rest or (layers % 3 if kind.dimension == 2 else layers != 1):
            cause = (
                f"{field.name} does not hold three values through each layer of the {name} cells"
            )
            raise InputError(self.med.path, cause, PRINT_FORCES)
        values = values.reshape(len(rows), -1, layers, len(parts))
        return np.einsum("np,cpsk->cnsk", weights[kind.order], values)

    def in_plane(self, step: int, name: str, rows: Array) -> Array:
        """Local xx, yy, xy, shape (cells, nodes, bottom and top, 3)."""
        sources, elements = self.sources, rows + self.med.spans[name].start
        if sources.pair:
            return np.stack(
                [self._at_nodes(f, step, name, rows, IN_PLANE) for f in sources.pair], 2
            )
        if sources.forces:
            forces = self._at_nodes(sources.forces, step, name, rows, FORCES)
            t, offset = (
                v[elements, None, None] for v in (self.sections.thickness, self.sections.offset)
            )
            membrane = forces[..., :3] / t
            bending = 6 * (forces[..., 3:] - offset * forces[..., :3]) / t**2
            return np.stack([membrane - bending, membrane + bending], axis=2)
        assert sources.points
        return self._from_points(sources.points, step, name, rows, IN_PLANE)[:, :, [0, -1]]

    def _shear(self, step: int, name: str, rows: Array) -> Array | float:
        """The section's mean of local yz and zx. On the faces themselves it is zero."""
        forces, points = self.sources.forces, self.sources.points
        if forces and self.has_shear:
            thickness = self.sections.thickness[rows + self.med.spans[name].start, None, None]
            return (self._at_nodes(forces, step, name, rows, ["QY", "QX"]) / thickness)[:, :, None]
        if points and self.has_shear:
            values = self._from_points(points, step, name, rows, ["SIYZ", "SIXZ"])
            simpson = np.resize([1.0, 4.0, 1.0], values.shape[2])
            return np.average(values, axis=2, weights=simpson, keepdims=True)
        return 0.0

    def axes(self, elements: Array, cell: Cell) -> Array:
        """(cells, nodes, 3, 3). A curved element has its own normal at each node."""
        patches = Patches.of(self.med.mesh, elements)
        if is_linear(np.array(cell)):
            normal = patches.centre()[1][:, None]
        else:
            slots = range(8) if cell == Cell.QUAD8 else (0, 1, 2, 4, 5, 6)
            normal = np.stack(
                [patches.normal(patches.natural(np.array([s]))) for s in slots], axis=1
            )
        first = unit(reject(self.sections.vector[elements, None], normal))
        return np.stack([first, np.cross(normal, first), normal], axis=2)

    def shell(self, step: int, elements: Array) -> Array:
        stress = np.zeros((len(elements), 8, 2, 6))
        for name, chosen, rows in self.med.by_type(elements):
            cell = TYPES[name].cell
            local = np.zeros((len(rows), cell.nodes, 2, 6))
            local[..., [0, 1, 3]] = self.in_plane(step, name, rows)
            local[..., 4:] = self._shear(step, name, rows)
            stress[chosen, : cell.nodes] = from_axes(
                local, self.axes(elements[chosen], cell)[:, :, None]
            )
        return stress

    def solid(self, step: int, elements: Array) -> Array:
        assert self.sources.solid
        field, kind = self.sources.solid
        cells = self.med.mesh.cells[elements]
        if kind == NODES:
            nodes = np.where(cells < 0, cells[:, :1], cells).ravel()
            values = self.med.rows(field, step, NODES, nodes, STRESSES)[:, 0]
            return complete(self.med, field, step, values.reshape(*cells.shape, 6), elements)
        stress = np.zeros((*cells.shape, 6))
        for name, chosen, rows in self.med.by_type(elements):
            if kind == AT_NODES:
                values = self._at_nodes(field, step, name, rows, STRESSES)
            else:
                values = self._from_points(field, step, name, rows, STRESSES)[:, :, 0]
            stress[chosen, : values.shape[1]] = values
        return stress
