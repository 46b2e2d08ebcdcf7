"""Every table that is read: CSV, TSV, columns of text, xlsx and npy.

A table may have title rows, a header, rows of units and empty rows. What could be read in two ways
is refused.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from weldscreen.errors import InputError, some, suggest
from weldscreen.support.arrays import Array
from weldscreen.tables import marks
from weldscreen.tables.cells import NUMBER, Cells, read_cells
from weldscreen.tables.writing import FORMULA_STARTS

MISSING = re.compile(r"[-+]?(nan|inf(inity)?)|n/?a|null|none|#.*", re.IGNORECASE)
UNIT = re.compile(r"\s*[\[(](.*)[\])]$")
MOST_UNIT_ROWS = 2


@dataclass(frozen=True)
class Table:
    """Columns by lower-case name, or by their number from 1 where there is no header."""

    path: Path
    columns: dict[str, Array]  # of text, or of floats where the whole table is numbers
    line_of: Callable[[int], int]
    decimal_comma: bool = False
    units: dict[str, str] = field(default_factory=dict)
    repeated: set[str] = field(default_factory=set)  # names of several columns; the last is kept
    titles: list[str] = field(default_factory=list)  # rows above its header, as text

    def error(self, row: int, column: str, cause: str, cure: str) -> InputError:
        return InputError(self.path, cause, cure, f"line {self.line_of(row)}, column {column}")

    def text(self, name: str) -> Array:
        """A column as text, without the apostrophe that keeps a spreadsheet from computing it."""
        cells = self.columns[name]
        if cells.dtype.kind == "f":
            return np.char.mod("%.15g", cells)
        guarded = np.isin(cells.astype("U2"), [f"'{start}" for start in FORMULA_STARTS])
        return (
            np.where(guarded, np.strings.replace(cells, "'", "", 1), cells)
            if guarded.any()
            else cells
        )

    def numbers(self, name: str, blank: bool = False, counts: bool = False) -> Array:
        """A column of finite numbers. With `blank`, an empty cell is NaN rather than an error.

        One that `counts` something is refused if its marks may group thousands.
        """
        cells = values = self.columns[name]
        if counts and cells.dtype.kind != "f" and not marks.proven(cells):
            doubt = marks.without_proof(cells, ",", counts=True)
            if isinstance(doubt, marks.Doubt):
                raise self.error(doubt.row, name, doubt.cause, "Write it with no such mark.")
        empty = np.zeros(len(cells), bool)
        if cells.dtype.kind != "f":
            empty = (cells == "") & blank
            text = np.strings.replace(np.where(empty, "0", cells), "\N{MINUS SIGN}", "-")
            text = np.strings.replace(text, ",", ".") if self.decimal_comma else text
            text = np.where(np.strings.find(text, "_") >= 0, "nan", text)  # Python would skip it
            try:
                values = text.astype(float)
            except ValueError:
                values = np.array([_number(cell) for cell in text.tolist()])
        if (bad := ~(np.abs(values) < 1e25)).any():
            row = int(np.argmax(bad))
            cause = (
                f"'{cells[row]!s:.40}' is not a finite number"
                if cells[row] != ""
                else "the cell is empty"
            )
            raise self.error(row, name, cause, "Write a plain number such as -12.5.")
        return np.where(empty, np.nan, values)


def _number(text: str) -> float:
    try:
        return float(re.sub("(?<=[0-9.])[dD]", "e", text))
    except ValueError:
        return np.nan


def read_table(
    path: Path, *choices: Sequence[str], sheet: str | None = None, unit_rows: int = MOST_UNIT_ROWS
) -> Table:
    """The table whose header has all the names of one of the choices, in any letter case.

    Names that are all numbers may also count the columns, from 1. With no choice, every row is
    data. Where a row of data may lack all its numbers, it cannot be told from `unit_rows`.
    """
    cells = read_cells(path, sheet)
    choices = tuple([name.strip().casefold() for name in choice] for choice in choices)
    start, names, units = (
        _header(cells, choices, unit_rows) if choices else (_first_numbers(cells), [], {})
    )
    body, line_of = cells.body(start, len(names))
    if not len(body):
        raise InputError(path, "the table has no rows", "Add rows below the header.")
    names = names or [str(k + 1) for k in range(body.shape[1])]
    if missing := [n for n in choices[0] if n not in names] if len(choices) == 1 else None:
        raise InputError(path, f"it has no column {missing[0]}", f"It has {len(names)} columns.")
    columns = {name: body[:, k] for k, name in enumerate(names) if name}
    commas = body.dtype.kind != "f" and _has_decimal_commas(cells, body, line_of)
    repeated = {name for name in columns if names.count(name) > 1}
    titles = [" ".join(row) for row in cells.head[: max(start - 1, 0)]]
    return Table(path, columns, line_of, commas, units, repeated, titles)


def _is_label(cell: str) -> bool:
    return not (NUMBER.fullmatch(cell) or MISSING.fullmatch(cell))


def _first_numbers(cells: Cells) -> int:
    """The first row that is mostly numbers, or has one in every column but the first."""
    for k, row in enumerate(cells.head):
        numbers = sum(not _is_label(cell) for cell in row if cell)
        if numbers and numbers >= max(cells.width - 1, 1):
            return k
    return len(cells.head)


def _header(
    cells: Cells, choices: Sequence[Sequence[str]], unit_rows: int
) -> tuple[int, list[str], dict[str, str]]:
    """The row where the data start, the columns' names, and their units."""
    seen: list[str] = []
    for k in range(len(cells.head)):
        for row in cells.as_header(k):
            full = [cell.casefold() for cell in row]
            wanted = {name for choice in choices for name in choice}
            names = [name if name in wanted else UNIT.sub("", name) for name in full]
            if not any(map(_is_label, filter(None, row))):
                continue
            seen = max(seen, full, key=lambda found: (len(wanted & set(found)), len(found)))
            if not (choice := next((c for c in choices if set(c) <= set(names)), None)):
                continue
            if twice := [name for name in choice if names.count(name) > 1]:
                place = f"line {cells.lines[k]}"
                raise InputError(
                    cells.path, f"two columns are named '{twice[0]}'", "Rename one.", place
                )
            units = {n: m[1] for n, cell in zip(names, row) if (m := UNIT.search(cell))}
            start = k + 1
            for more in cells.head[start : start + unit_rows]:
                if all(map(_is_label, more)):
                    units |= {n: UNIT.sub(r"\1", cell) for n, cell in zip(names, more) if cell}
                    start += 1
                else:
                    break
            return start, names, units
    if all(name.isdecimal() for name in choices[0]):
        cells.require_clear_columns()
        return _first_numbers(cells), [], {}
    missing = [name for name in choices[0] if name not in seen]
    cure = suggest(missing[0], filter(None, seen)) if seen and missing else "Add a header row."
    if not seen and len(choices) == 1 and len(missing) < 7:
        cure = "Add a header row, or name the columns by their numbers: channels = { 1 = 1 }."
    raise InputError(cells.path, f"no header names {some(missing or choices[0])}", cure)


def _has_decimal_commas(cells: Cells, body: Array, line_of: Callable[[int], int]) -> bool:
    """Whether commas are decimal marks. They might also group thousands, and so might points."""
    if not (np.strings.find(body, ",") >= 0).any():
        return False
    text = "\n".join(map("\0".join, body.tolist()))

    def find(pattern: str) -> re.Match | None:
        return re.search(rf"(?<![^\0\n])[-+\N{{MINUS SIGN}}]?(?:{pattern})(?![^\0\n])", text)

    comma, point = (find(rf"\d*{mark}\d+([eE][-+]?\d+)?") for mark in (",", r"\."))
    certain = cells.delimiter == ";" or find(r"\d*,(\d{1,2}|\d{4,}|\d+[eE].*)|(0|\d{4,})?,\d+")
    if comma and (point or not certain):
        cause = f"'{comma[0]}' has a comma, " + (
            f"and '{point[0]}' a point" if point else "which may group thousands"
        )
        place = f"line {line_of(text.count(chr(10), 0, comma.start()))}"
        raise InputError(
            cells.path, cause, "Use a decimal point, and no mark for thousands.", place
        )
    return bool(comma)
