"""The solver-neutral model, and what an adapter must offer.

An adapter is a module, or any object, in the entry-point group `weldscreen.solvers` that meets
`Adapter`. Lengths and stresses stay in the model's own units. Nodes and elements are addressed by
index; the user's numbers are labels in `Mesh.node_ids` and `Mesh.element_ids`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from weldscreen.errors import InputError, some

__all__ = [
    "Adapter",
    "Cell",
    "Limitation",
    "Mesh",
    "Model",
    "NodalForces",
    "PartForces",
    "ReadOptions",
    "Step",
    "Supports",
    "Tie",
]

Array = NDArray[Any]
INCREMENTS = 1_000_000  # increment k of step s is the Step numbered s * INCREMENTS + k


class Cell(IntEnum):
    """Cell types, with VTK's numbers and node order."""

    POINT = 1
    LINE2 = 3
    LINE3 = 21
    TRI3 = 5
    TRI6 = 22
    QUAD4 = 9
    QUAD8 = 23
    TET4 = 10
    TET10 = 24
    PYRAMID5 = 14
    PYRAMID13 = 27
    WEDGE6 = 13
    WEDGE15 = 26
    HEX8 = 12
    HEX20 = 25

    @property
    def nodes(self) -> int:
        return int("".join(filter(str.isdigit, self.name)) or 1)


SURFACES = (Cell.TRI3, Cell.TRI6, Cell.QUAD4, Cell.QUAD8)
SOLIDS = (
    *(Cell.TET4, Cell.TET10, Cell.PYRAMID5, Cell.PYRAMID13),
    *(Cell.WEDGE6, Cell.WEDGE15, Cell.HEX8, Cell.HEX20),
)


@dataclass(frozen=True, kw_only=True)
class Mesh:
    """The user's mesh. `cells` holds node indices, one row an element, padded with -1."""

    points: Array  # (nodes, 3)
    node_ids: Array  # (nodes,)
    cells: Array  # (elements, most nodes of any element)
    cell_types: Array  # (elements,) of Cell
    element_ids: Array  # (elements,)

    def __repr__(self) -> str:
        return f"<weldscreen.model.Mesh: {len(self.points):,} nodes, {len(self.cells):,} elements>"


@dataclass(frozen=True, kw_only=True)
class Step:
    """A static solution. With a `problem`, it cannot be a load, and asking for it raises that."""

    number: int
    warnings: tuple[str, ...] = ()  # reported when the step is used
    problem: InputError | None = None
    on_a_preload: bool = False  # it holds only the change from the state before it
    origin: str = ""  # its file and its number there, if it is counted on through several
    load: "PlainLoad | None" = None


@dataclass(frozen=True, kw_only=True)
class PlainLoad:
    """A step's whole load, where that is gravity on all of the mass, or forces on nodes."""

    gravity: Array  # (3,)
    nodes: Array
    forces: Array  # (nodes, 3)
    supports: str = ""  # a checksum of what is held in that step
    made_of: str = ""  # one of the model's masses and stiffness


@dataclass(frozen=True, kw_only=True)
class Inertia:
    participation: Array  # (modes, 3), for shifts along the axes; NaN where unknown
    mass: float  # of the model, or NaN
    carried: float = 0.0  # its point masses, over the mass of its elements
    wave_speed: float = np.nan  # the root of its main material's modulus over its density
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Modes:
    """Of a frequency step s. With `ReadOptions.modes`, mode k is the Step s * INCREMENTS + k."""

    hertz: Array
    inertia: Callable[[], Inertia] | None = None
    shapes: Callable[[Array], Array] | None = None  # (modes, nodes, 3), at those nodes
    supports: str = ""  # as in `PlainLoad`
    made_of: str = ""
    unit_mass: bool = False  # whether the modes are known to be scaled to it
    on_a_preload: bool = False
    problem: InputError | None = None


@dataclass(frozen=True, kw_only=True)
class Response:
    """Of a steady-state step s. With `ReadOptions.modes`, its k-th frequency has the Steps
    s * INCREMENTS + 2 k - 1, which is the real part, and the next.
    """

    hertz: Array
    # The largest angle, in degrees, by which the motion turns between two of them near a resonance.
    largest_turn: Callable[[], float] = lambda: 0.0
    modes: Modes | None = None  # that the solver has added up
    damping: Array | None = None  # the ratio of each of those
    load: Callable[[], PlainLoad | None] = lambda: None
    problem: InputError | None = None


@dataclass(frozen=True, kw_only=True)
class Limitation:
    """Elements that cannot be assessed, with what they are or why, and what to do."""

    elements: Array
    cause: str
    cure: str


@dataclass(frozen=True, kw_only=True)
class Tie:
    """Nodes that are bound to other elements without being theirs."""

    name: str
    nodes: Array
    elements: Array
    moves_its_nodes: bool = False  # the solver has put them on the other's face


@dataclass(frozen=True)
class NodalForces:
    """What acts on shells at their nodes, (elements, 8, 6) in the order of `Mesh.cells`: the global
    force, and the moment about the middle of the thickness.
    """

    values: Array  # NaN for an element that has none
    error: Array  # one likely draw of what the rounding in the file costs


@dataclass(frozen=True)
class PartForces:
    """The sum of some shells' nodal forces, at the nodes where they meet other shells."""

    elements: Array
    nodes: Array
    values: Array  # (nodes, 6), as in `NodalForces`


@dataclass(frozen=True)
class Supports:
    """(nodes, 6): which shifts and turns, in global axes, are held."""

    held: Array
    may_be_held: Array  # in some steps, in other axes, or by a constraint to other nodes
    cut: Array | None = None  # (nodes,): which face of a cyclic sector each is on, from 1; else 0


@dataclass(frozen=True, kw_only=True)
class Model:
    """A solved model. Stress is not held, but fetched per step for chosen elements.

    `shell_stress(step_number, elements)` returns shape (elements, nodes, 2, 6): for each of an
    element's nodes in the order of `Mesh.cells`, on the bottom and the top face (top is where the
    right-hand normal points), the global components xx, yy, zz, xy, yz, zx. The transverse shear
    of the two faces must average to the section's mean, Q / t. Entries past an element's last node
    are ignored. A missing value is an `InputError`, never a zero.

    `solid_stress(step_number, elements)` returns (elements, nodes, 6) in the same way.

    `shell_forces(step_number, elements)` returns `NodalForces`. Without it, the core takes them
    from stresses that are not averaged, and corrects them by any `part_forces(step_number)`.

    `averaged` marks elements whose nodal values are means over the elements at each node. The core
    then recovers the toe stress from nodes away from the toe.
    """

    path: Path
    mesh: Mesh
    thickness: Array  # (elements,), NaN for all but shells
    steps: tuple[Step, ...]
    other_steps: tuple[int, ...] = ()  # the numbers of those that are not static
    modes: Mapping[int, Modes] = field(default_factory=dict)  # by step
    responses: Mapping[int, Response] = field(default_factory=dict)
    shell_stress: Callable[[int, Array], Array] | None = None
    solid_stress: Callable[[int, Array], Array] | None = None
    shell_forces: Callable[[int, Array], NodalForces] | None = None
    part_forces: Callable[[int], Sequence[PartForces]] | None = None
    supports: Callable[[], Supports] | None = None  # for symmetry, and the stiffness round a weld
    loaded: Callable[[], Array] | None = None  # the nodes with a force or moment of their own
    element_sets: Mapping[str, Array] = field(default_factory=dict)
    node_sets: Mapping[str, Array] = field(default_factory=dict)
    averaged: Array | None = None  # (elements,) bool; None: no element is
    unaveraged_cure: str = ""  # how the user gets unaveraged stresses from this solver
    no_shear_cure: str = ""  # if shell stresses lack the transverse shear: how to get it
    # Rows of an opening angle and the three K_FE, for this solver's quadratic tetrahedra.
    peak_stress_constants: tuple[tuple[float, ...], ...] | None = None
    young: Array | None = None  # (elements,), NaN where unknown
    apparent_young: float = np.nan  # roughly, from stress and strain; only to check the units
    element_types: Mapping[str, int] = field(default_factory=dict)  # solver's name: count
    parts: Mapping[str, Array] = field(default_factory=dict)  # else they are taken from the sets
    sections: Mapping[str, Array] = field(default_factory=dict)  # where `parts` are not those
    ties: tuple[Tie, ...] = ()
    limitations: tuple[Limitation, ...] = ()  # refused where they lie at a weld
    unassessed: tuple[Limitation, ...] = ()  # beams, contact: always reported as not screened
    problems: tuple[InputError, ...] = ()  # each prevents screening, but not inspection
    warnings: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()  # further files that were read

    def __repr__(self) -> str:
        kinds = some(f"{count:,} {name}" for name, count in self.element_types.items())
        facts = {
            "elements": kinds or f"{len(self.mesh.cells):,}",
            "static steps": some(step.number for step in self.static_steps),
            "modes": some(f"{len(own.hertz)} in step {k}" for k, own in self.modes.items())
            if self.modes
            else "",
            "element sets": some(self.element_sets),
            "problems": some((problem.cause for problem in self.problems), 1)
            if self.problems
            else "",
        }
        lines = (f"\n  {name}: {own}" for name, own in facts.items() if own)
        return (
            f"<weldscreen.Model: {self.path.name}, {len(self.mesh.points):,} nodes{''.join(lines)}>"
        )

    @property
    def static_steps(self) -> list[Step]:
        return [step for step in self.steps if step.number < INCREMENTS]

    @property
    def is_shell(self) -> Array:
        return np.isin(self.mesh.cell_types, SURFACES) & (self.thickness > 0)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What the job tells an adapter. Lengths are in the model's unit, and mappings by set."""

    deck: Path | None = None
    result_name: str | None = None
    increments: bool = False  # offer each increment as a Step too
    modes: bool = False  # and each mode, and each part of a steady state
    thickness: float | Mapping[str, float] | None = None
    offset: float | Mapping[str, float] | None = None
    reference_vector: Sequence[float] | Mapping[str, Sequence[float]] | None = None
    face_fields: tuple[str, str] | None = None  # bottom, top


class Adapter(Protocol):
    """A reader of one solver's results.

    Where one file holds several results of one mesh, a further `read_all(path, options)` gives a
    model for each, by its name, and the core counts their steps on.

    Where the files state their units, `units(path, options)` gives those of length and stress as a
    job names them, or None.

    With a further `write(path, mesh, cell_fields)`, its suffixes are also formats for export. With
    `OPTIONS`, the names of the `ReadOptions` that it heeds, a job's others are reported as unused.
    """

    SUFFIXES: tuple[str, ...]  # lower case, such as ".frd"; the name may end in a further ".gz"

    def read(self, path: Path, options: ReadOptions) -> Model: ...
