"""Reading and writing delimited text tables."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from weldscreen.errors import InputError, some
from weldscreen.support.arrays import Array
from weldscreen.support.files import read_utf8


@dataclass(frozen=True)
class Table:
    """Columns of text by lower-case name, with the line that each row came from."""

    path: Path
    columns: dict[str, Array]
    lines: Array
    decimal_comma: bool  # whether a comma in a number can be a decimal mark

    def error(self, row: int, column: str, cause: str, cure: str) -> InputError:
        return InputError(self.path, cause, cure, f"line {self.lines[row]}, column {column}")

    def numbers(self, name: str, blank: bool = False) -> Array:
        """A column of finite numbers. With `blank`, an empty cell is NaN rather than an error."""
        cells = self.columns[name]
        empty = (cells == "") & blank
        text = np.strings.replace(np.where(empty, "0", cells), "\N{MINUS SIGN}", "-")
        if self.decimal_comma:
            text = np.strings.replace(text, ",", ".")
        try:
            values = text.astype(float)
        except ValueError:
            values = np.array([_number(cell) for cell in text.tolist()])
        bad = ~np.isfinite(values) | (np.strings.find(text, "_") >= 0)
        if bad.any():
            row = int(np.argmax(bad))
            cause = f"'{cells[row]}' is not a finite number" if cells[row] else "the cell is empty"
            raise self.error(row, name, cause, "Write a plain number such as -12.5.")
        return np.where(empty, np.nan, values)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan


def read_table(path: Path, required: Sequence[str]) -> Table:
    """The table under the first line that names the required columns, in any letter case."""
    text = read_utf8(path).decode()
    start, delimiter, header = _find_header(path, text, required)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        numbered = [(reader.line_num, row) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        place = f"line {reader.line_num}"
        raise InputError(path, str(error), "Save the table again as CSV.", place) from None
    numbered = [(line, row) for line, row in numbered if line > start]
    if not numbered:
        raise InputError(path, "the table has no rows", "Add rows below the header.")
    width = len(header)
    for line, row in numbered:
        if len(row) < width or "".join(row[width:]).strip():
            cause = f"the row has {len(row)} cells and the header {width}"
            cure = "Give every column a cell. With decimal commas, separate cells by semicolons."
            raise InputError(path, cause, cure, f"line {line}")
    cells = np.strings.strip(np.array([row[:width] for _, row in numbered]))
    columns = {name: cells[:, i] for i, name in enumerate(header) if name}
    if len(columns) < sum(map(bool, header)):
        twice = next(name for name in header if name and header.count(name) > 1)
        raise InputError(path, f"two columns are named '{twice}'", "Remove one.", f"line {start}")
    lines = np.array([line for line, _ in numbered])
    return Table(path, columns, lines, delimiter != "," and _has_decimal_commas(path, cells, lines))


def _find_header(path: Path, text: str, required: Sequence[str]) -> tuple[int, str, list[str]]:
    best: list[str] = []
    for number, line in enumerate(text.split("\n", 50)[:50], 1):
        for delimiter in ",;\t|":
            names = [name.strip().strip('"').strip().casefold() for name in line.split(delimiter)]
            while names and not names[-1]:
                names.pop()
            if set(required) <= set(names):
                return number, delimiter, names
            best = max(best, names, key=lambda found: len(set(required) & set(found)))
    missing = [name for name in required if name not in best]
    cure = f"The header must name {', '.join(required)}."
    raise InputError(path, f"the header lacks {some(missing)}", cure)


def _has_decimal_commas(path: Path, cells: Array, lines: Array) -> bool:
    """Whether commas are decimal marks. Beside decimal points they might group thousands."""
    text = "\n".join(map("\0".join, cells.tolist()))
    comma, point = (
        re.search(rf"(?<![^\0\n])[-+]?\d+{mark}\d+([eE][-+]?\d+)?(?![^\0\n])", text)
        for mark in (",", r"\.")
    )
    if comma and point:
        cause = f"'{comma[0]}' has a comma while '{point[0]}' has a point"
        place = f"line {lines[text.count(chr(10), 0, comma.start())]}"
        raise InputError(path, cause, "Use one decimal mark, and none for thousands.", place)
    return bool(comma)


def write_table(path: Path, columns: Mapping[str, Array]) -> None:
    """Write CSV. Numbers keep every digit, and NaN is an empty cell."""
    cells = [
        np.where(np.isnan(c), None, c.astype(object)) if c.dtype.kind == "f" else c  # type: ignore[call-overload]
        for c in columns.values()
    ]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(zip(*(column.tolist() for column in cells)))
