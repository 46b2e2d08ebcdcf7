"""A table file's rows of cells, whatever its format. `reading` gives them their meaning."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice, repeat
from pathlib import Path
from typing import Any

import numpy as np

from weldscreen.errors import InputError, suggest
from weldscreen.support.arrays import Array
from weldscreen.support.files import open_binary, plain_name, read_utf8
from weldscreen.tables import marks

NUMBER = re.compile(r"[-+\N{MINUS SIGN}]?(\d+[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+)?")
DELIMITERS = (";", "\t", "|", ",", " ")
NOT_COMPUTED = "#UNCOMPUTED!"  # a formula with no value; it is refused as a sheet's errors are
HEAD_ROWS, MOST_COLUMNS, LONGEST_CELL = 100, 10_000, 400
Row = tuple[int, list[str]]  # its line, and its cells


@dataclass(frozen=True)
class Cells:
    """Empty rows are left out."""

    path: Path
    rows: Callable[[], Iterator[Row]]
    head: list[list[str]]  # the first rows
    lines: list[int]  # and their lines
    width: int  # of the data
    delimiter: str = ""
    text: str = ""
    values: Array | None = None  # of a binary file

    @classmethod
    def of(cls, path: Path, rows: Callable[[], Iterator[Row]], **more: object) -> "Cells":
        first = list(islice(rows(), HEAD_ROWS))
        head = [trimmed(row) for _, row in first]
        width = int(np.median([len(row) for row in head[len(head) // 2 :]])) if head else 0
        return cls(path, rows, head, [line for line, _ in first], width, **more)  # type: ignore[arg-type]

    def as_header(self, k: int) -> Iterator[list[str]]:
        """A row's cells, and then the ways to split it by another mark than the data have."""
        yield self.head[k]
        if self.text:
            line = self.text.split("\n", self.lines[k])[self.lines[k] - 1].lstrip("#% ")
            for delimiter in DELIMITERS:
                for _, row in split(self.path, line, delimiter):
                    if len(row := trimmed(row)) >= self.width:
                        yield row

    def require_clear_columns(self) -> None:
        sample = self.head[len(self.head) // 2 :]
        if self.delimiter == "," and all(
            len(r) == 2 and r[0].lstrip("-+").isdigit() and r[1].isdigit() for r in sample
        ):
            cause = f"'{','.join(sample[0])}' may be two columns, or one with a decimal comma"
            raise InputError(self.path, cause, "Add a header, and name the columns by it.")

    def body(self, start: int, width: int) -> tuple[Array, Callable[[int], int]]:
        """The rows from `start`, `width` or else all columns wide, and the line of each."""

        def line_of(row: int) -> int:
            return (
                row + 1
                if self.values is not None
                else next(islice(self.rows(), start + row, None))[0]
            )

        if self.values is not None:
            return self.values, line_of
        if start >= len(self.head):
            return np.zeros((0, width), str), line_of
        delimiter = self.delimiter
        if width == 1 and delimiter == ",":  # one name over "1,5": the comma is a decimal mark
            delimiter = ";"
        if (numbers := self._all_numbers(start, delimiter)) is not None and width in (
            0,
            numbers.shape[1],
        ):
            return numbers, line_of
        rows = list(
            islice(
                split(self.path, self.text, delimiter) if self.text else self.rows(), start, None
            )
        )
        width = width or max(len(trimmed(row)) for _, row in rows)
        for line, row in rows:
            if len(row) < width or "".join(row[width:]) or max(map(len, row)) > LONGEST_CELL:
                cause = (
                    f"the row has {len(trimmed(row))} cells, where {width} short ones are expected"
                )
                cure = (
                    "Give every column a cell. With decimal commas, separate cells by semicolons."
                )
                raise InputError(self.path, cause, cure, f"line {line}")
        return np.array([row[:width] for _, row in rows], str), line_of

    def _all_numbers(self, start: int, delimiter: str) -> Array | None:
        """The quick way, for a long table of nothing but numbers."""
        if len(self.head) < HEAD_ROWS or not self.text:
            return None
        try:
            with warnings.catch_warnings(action="error"):
                mark, skip = delimiter.strip(" ") or None, self.lines[start] - 1
                return np.loadtxt(
                    io.StringIO(self.text), delimiter=mark, skiprows=skip, ndmin=2, comments=None
                )
        except (ValueError, UserWarning):
            return None


def trimmed(row: list[str]) -> list[str]:
    return row[: max((k + 1 for k, cell in enumerate(row) if cell), default=0)]


def _joins_rows(cell: str, delimiter: str) -> bool:
    return cell.startswith(("\n", "\r", delimiter)) and "\n" in cell and delimiter in cell


def split(path: Path, text: str, delimiter: str) -> Iterator[Row]:
    lines = map(str.strip, io.StringIO(text)) if delimiter == " " else io.StringIO(text)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    has_quotes = '"' in text and delimiter != " "
    try:
        for row in reader:
            if has_quotes and any(_joins_rows(cell, delimiter) for cell in row):
                cause = 'a lone ", such as a ditto mark, makes one cell of several rows'
                raise InputError(path, cause, "Remove those marks.", f"line {reader.line_num}")
            if len(row) > MOST_COLUMNS:
                raise csv.Error(f"it has over {MOST_COLUMNS} columns")
            if any(cells := [cell.strip() for cell in row]):
                yield reader.line_num, cells
    except csv.Error as error:
        place = f"line {reader.line_num}"
        raise InputError(
            path, f"this is no table: {error}", "Save it again as CSV.", place
        ) from None


def delimiter_of(path: Path, sample: str) -> str:
    def merit(delimiter: str) -> tuple[bool, int, bool]:
        """The right mark gives rows of one length and the most numbers; a comma only on need."""
        rows = [trimmed(row) for _, row in split(path, sample, delimiter)]
        cells = [cell for row in rows[len(rows) // 2 :] for cell in row]
        numbers = sum(bool(marks.NUMBER.fullmatch(cell)) for cell in cells)
        splits = len(cells) > len(rows) - len(rows) // 2
        splits &= not any(cell.endswith(",") for cell in cells)  # as in "a, 1, 2"
        return splits and delimiter != "," and numbers >= len(cells) / 2, numbers, splits

    return max(DELIMITERS, key=merit)


def _text_cells(path: Path) -> Cells:
    text = read_utf8(path).decode(errors="replace").rstrip("\x1a\0")
    sample = "\n".join(text[:200_000].split("\n")[:HEAD_ROWS][:-1] or [text[:200_000]])
    sample = text if len(text) < 200_000 and text.count("\n") < HEAD_ROWS else sample
    delimiter = delimiter_of(path, sample)
    return Cells.of(path, lambda: split(path, text, delimiter), delimiter=delimiter, text=text)


def _has_formulas(file: Any) -> bool:
    with zipfile.ZipFile(file) as packed:
        pages = (name for name in packed.namelist() if name.startswith("xl/worksheets/"))
        return any(re.search(rb"<f[ >]", packed.read(name)) for name in pages)


def _sheet_rows(page: Any, written: Any) -> Iterator[list[str]]:
    """`written` has its formulas, if any. A program may have saved them with no values."""
    if written is not None:
        written.reset_dimensions()
    for row, source in zip(page.values, repeat(()) if written is None else written.values):
        cells = ["" if value is None else str(value).strip() for value in row]
        for k in (k for k, own in enumerate(source) if own is not None and row[k] is None):
            cells[k] = NOT_COMPUTED
        yield cells


def _sheet_cells(path: Path, sheet: str | None) -> Cells:
    import openpyxl

    try:
        with open_binary(path) as file, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            written = _has_formulas(file) and openpyxl.load_workbook(file, read_only=True)
            sheets = {}
            for page in book.worksheets:
                if sheet is None or page.title.casefold() == sheet.casefold():
                    page.reset_dimensions()
                    rows = _sheet_rows(page, written[page.title] if written else None)
                    sheets[page.title] = [(k, row) for k, row in enumerate(rows, 1) if any(row)]
            titles = book.sheetnames
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many kinds for a damaged file
        raise InputError(path, f"this is no whole workbook ({error})", "Save it again.") from None
    filled = {title: rows for title, rows in sheets.items() if rows}
    if len(filled) != 1:
        cause = (
            f"{len(filled)} of its sheets hold a table"
            if sheet is None
            else f"sheet '{sheet}' is empty or absent"
        )
        raise InputError(
            path, cause, f'Name one with sheet = "...". {suggest(sheet or "", titles)}'
        )
    [found] = filled.values()
    margin = min(
        next(k for k, cell in enumerate(row) if cell) for _, row in found[len(found) // 2 :]
    )
    width = max(len(row) for _, row in found)
    padded = [(line, (row + [""] * width)[margin:width]) for line, row in found]
    return Cells.of(path, lambda: iter([row for row in padded if any(row[1])]))


def _array_cells(path: Path) -> Cells:
    try:
        with open_binary(path) as file:
            array = np.lib.format.read_array(file, allow_pickle=False)
            if file.read(1):
                raise ValueError("more follows its first array")
        names = list(array.dtype.names or ())
        columns = (
            [array[name] for name in names] if names else list(array.reshape(len(array), -1).T)
        )
        if array.ndim not in (1, 2) or any(
            c.dtype.kind not in "biufUS" or c.ndim != 1 for c in columns
        ):
            raise ValueError(f"it holds {array.dtype} of shape {array.shape}")
    except (ValueError, EOFError, MemoryError, TypeError, SyntaxError, OverflowError) as error:
        raise InputError(
            path, f"this is no table ({error})", "Save a 1D or 2D array with numpy.save."
        ) from None
    if not names and len(columns) > len(array) > 0:
        cause = f"it has {len(array)} rows of {len(columns)} columns, so it may be turned"
        raise InputError(path, cause, "Save one row for each sample.")
    if all(column.dtype.kind in "biuf" for column in columns):
        values = np.column_stack(columns).astype(float)
        return Cells.of(path, lambda: iter([(0, names)] if names else []), values=values)
    body = np.column_stack([column.astype(str) for column in columns]).tolist()
    return Cells.of(path, lambda: enumerate([names, *body] if names else body, int(not names)))


def read_cells(path: Path, sheet: str | None = None) -> Cells:
    suffix = plain_name(path).suffix.lower()
    if suffix in (".xls", ".ods"):
        raise InputError(path, f"{suffix} files are not read", "Save it as .xlsx or .csv.")
    if suffix in (".xlsx", ".xlsm"):
        return _sheet_cells(path, sheet)
    return _array_cells(path) if suffix == ".npy" else _text_cells(path)
