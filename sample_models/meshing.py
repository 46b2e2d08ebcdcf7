"""A small mapped mesher and CalculiX deck writer, shared by the samples and the tests."""

import gzip
import os
import shutil
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

Surface = Callable[[float, float], ArrayLike]
Where = Callable[[np.ndarray], np.ndarray]  # points (n, 3) -> bool (n,)
TYPES = {3: "S3", 4: "S4", 6: "S6", 8: "S8R"}
STRESS = "*EL FILE\nS, NOE"


def spaced(start: float, end: float, size: float) -> np.ndarray:
    return np.linspace(start, end, max(1, round(abs(end - start) / size)) + 1)


def graded(start: float, end: float, first: float, last: float) -> np.ndarray:
    """Stations whose spacing grows from about `first` to about `last`."""
    count = max(1, round(abs(end - start) / ((first + last) / 2)))
    steps = np.append(0, np.cumsum(np.linspace(first, last, count)))
    return start + (end - start) * steps / steps[-1]


class ShellMesh:
    """Shells in named sections. Nodes at the same place are one node."""

    def __init__(self, quadratic: bool = True) -> None:
        self.quadratic = quadratic
        self.points: list[np.ndarray] = []
        self.elements: list[tuple[str, list[int]]] = []
        self.thickness: dict[str, float] = {}
        self._index: dict[tuple, int] = {}

    def node(self, point: ArrayLike) -> int:
        point = np.asarray(point, float)
        key = tuple(np.round(point + 1e-7 * np.pi, 4))
        if key not in self._index:
            self._index[key] = len(self.points)
            self.points.append(point)
        return self._index[key]

    def cell(self, name: str, thickness: float, surface: Surface, corners: Sequence) -> None:
        """One element, by the surface's parameters at its corners."""
        self.thickness[name] = thickness
        at = np.array(corners, float)
        if self.quadratic:
            at = np.concatenate([at, (at + np.roll(at, -1, axis=0)) / 2])
        self.elements.append((name, [self.node(surface(u, v)) for u, v in at]))

    def patch(
        self, name: str, thickness: float, surface: Surface, us: Iterable, vs: Iterable
    ) -> None:
        """Quadrangles between the stations of the two parameters."""
        across = list(pairwise(vs))
        for a, b in pairwise(us):
            for c, d in across:
                self.cell(name, thickness, surface, [(a, c), (b, c), (b, d), (a, d)])

    def nodes(self, where: Where) -> np.ndarray:
        return np.flatnonzero(where(np.array(self.points)))

    def line_load(self, where: Where, total: ArrayLike) -> dict[int, np.ndarray]:
        """Consistent nodal forces of a force that is spread evenly over the edges in a place."""
        inside, edges = set(self.nodes(where).tolist()), {}
        for _, nodes in self.elements:
            c = len(nodes) // 2 if self.quadratic else len(nodes)
            for k in range(c):
                edge = [nodes[k], nodes[(k + 1) % c], *nodes[c + k : c + k + 1]]
                if inside.issuperset(edge):
                    edges[frozenset(edge)] = edge
        shares: dict[int, float] = defaultdict(float)
        for edge in edges.values():
            length = np.linalg.norm(self.points[edge[0]] - self.points[edge[1]])
            for node, weight in zip(edge, (1, 1, 4)):
                shares[node] += weight * length
        whole = sum(shares.values())
        return {node: np.array(total) * share / whole for node, share in shares.items()}

    def deck(
        self,
        title: str,
        held: Where,
        steps: dict[str, dict[int, np.ndarray]],
        poisson: float = 0.3,
        output: str = STRESS,
        extra: str = "",
    ) -> str:
        lines = ["*HEADING", title, *node_lines(np.array(self.points))]
        blocks = defaultdict(list)
        for number, (name, nodes) in enumerate(self.elements, 1):
            blocks[name, len(nodes)].append(",".join(map(str, [number, *np.add(nodes, 1)])))
        for (name, count), rows in blocks.items():
            lines += [f"*ELEMENT, TYPE={TYPES[count]}, ELSET={name}", *rows]
        lines += ["*ELSET, ELSET=EALL", *self.thickness, *steel(poisson)]
        for name, thickness in self.thickness.items():
            lines += [f"*SHELL SECTION, ELSET={name}, MATERIAL=STEEL", f"{thickness:g}"]
        return "\n".join([*lines, *extra.splitlines(), *history(self.nodes(held), steps, output)])


def node_lines(points: np.ndarray) -> list[str]:
    rows = enumerate(points.round(6) + 0.0, 1)
    return ["*NODE, NSET=NALL", *(f"{i},{x:.9g},{y:.9g},{z:.9g}" for i, (x, y, z) in rows)]


def set_lines(keyword: str, name: str, indices: ArrayLike) -> list[str]:
    numbers = [str(i + 1) for i in np.ravel(indices)]
    rows = (",".join(numbers[i : i + 12]) for i in range(0, len(numbers), 12))
    return [f"*{keyword}, {keyword}={name}", *rows]


def steel(poisson: float = 0.3) -> list[str]:
    return ["*MATERIAL, NAME=STEEL", "*ELASTIC", f"210000, {poisson}"]


def history(held: np.ndarray, steps: dict[str, dict[int, np.ndarray]], output: str) -> list[str]:
    lines = [*set_lines("NSET", "HELD", held), "*BOUNDARY", "HELD, 1, 3"]
    for name, forces in steps.items():
        lines += [f"** {name}", "*STEP", "*STATIC", "*CLOAD, OP=NEW"]
        for node, force in forces.items():
            lines += [f"{node + 1},{k},{value:.9g}" for k, value in enumerate(force, 1) if value]
        lines += [output, "*END STEP"]
    return [*lines, ""]


def solve(deck: Path, check: bool = True) -> Path:
    """Run ccx on a deck and return its .frd. The solver's status does not show an error."""
    threads = os.environ | {"OMP_NUM_THREADS": "1"}
    command = ["ccx", deck.stem]
    run = subprocess.run(command, cwd=deck.parent, capture_output=True, env=threads, check=False)
    if check and (run.returncode or b"*ERROR" in run.stdout):
        raise RuntimeError(run.stdout[-2000:].decode(errors="replace"))
    return deck.with_suffix(".frd")


def write_sample(path: Path, deck: str, packed_deck: bool = False) -> None:
    """Write a sample's deck, solve it, and keep the compressed .frd beside it."""
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, path.name)
        copy.write_text(deck)
        for source in [solve(copy), *([copy] if packed_deck else [])]:
            packed = gzip.compress(source.read_bytes(), mtime=0)
            path.with_name(f"{source.name}.gz").write_bytes(packed)
        if not packed_deck:
            shutil.copy(copy, path)
