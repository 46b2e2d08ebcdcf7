"""The body of a table, row by row: for workbooks, and for stretches of text that are not plain."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from weldscreen.errors import InputError
from weldscreen.support.arrays import Array
from weldscreen.tables.cells import LONGEST_CELL, Row, trimmed
from weldscreen.tables.signals.head import NUMBERED, Head, Kind, is_comment, kind_of

SUMS_UP = re.compile(r"total|sum|gesamt|mean|average|^m(ax|in)", re.IGNORECASE)
ONE_RECORD = "If it is one, write joined = true; else choose one with lines = [FIRST, LAST]."


@dataclass
class Body:
    """It remembers what stood after the last sample: a footer, unless more samples follow."""

    path: Path
    head: Head
    joined: bool
    after: list[Row] = field(default_factory=list)
    begun: bool = False

    def cells(self, rows: Iterable[Row], columns: Sequence[int]) -> tuple[Array, Array]:
        """The samples' lines, and their cells in some columns."""
        shape, width, lines, found = self.head.shape, len(self.head.titles), [], []
        for line, row in rows:
            if shape.is_whole(row) or shape.starts_as_one(row):
                self._require_one_row(line, row, width)
                self.go_on()
                lines.append(line)
                found.append([row[k] if k < len(row) else "" for k in columns])
            else:
                self.after.append((line, row))
        return np.array(lines, int), np.array(found, str).reshape(len(lines), len(columns))

    def go_on(self) -> None:
        """Another sample follows."""
        labels = [own for own in self.after if not is_comment(own[1])]
        if self.begun and self.after and not (self.joined and self._repeat_the_head(labels)):
            line, row = (labels or self.after)[0]
            cause = (
                f"'{' '.join(row):.40}' stands among the samples, which may be one record or two"
            )
            cure = (
                ONE_RECORD
                if self._repeat_the_head(labels)
                else "Remove or correct it, or choose with lines = [FIRST, LAST]."
            )
            raise InputError(self.path, cause, cure, f"line {line}")
        self.after, self.begun = [], True

    def _repeat_the_head(self, labels: list[Row]) -> bool:
        known = [trimmed(self.head.titles), *(trimmed(row) for _, row in self.head.skipped)]
        return all(trimmed(row) in known for _, row in labels)

    def _require_one_row(self, line: int, row: list[str], width: int) -> None:
        usual = self.head.shape.numeric[-1] + 1
        more = Kind.NUMBER in map(kind_of, row[width:])
        if len(row) < usual or more or max(map(len, row)) > LONGEST_CELL:
            cause = f"the row has {len(trimmed(row))} cells, where {usual} short ones are expected"
            cure = "Give every column a cell. With decimal commas, separate cells by semicolons."
            raise InputError(self.path, cause, cure, f"line {line}")
        for k, (cell, kind) in enumerate(zip(row, self.head.shape.kinds)):
            if kind is not Kind.LABEL and kind is not Kind.EMPTY and kind_of(cell) is Kind.LABEL:
                cause, place = (
                    f"'{cell:.40}' is not a finite number",
                    f"line {line}, column {k + 1}",
                )
                raise InputError(self.path, cause, "Write a plain number such as -12.5.", place)

    def labelled(self, columns: Sequence[int]) -> list[str]:
        """The rows beside the samples that have a number in each of these columns, and no sum."""
        return [
            f"line {line}, '{' '.join(row):.30}'"
            for line, row in (*self.head.skipped, *self.after)
            if all(k < len(row) and kind_of(row[k]) is Kind.NUMBER for k in columns)
            and (NUMBERED.fullmatch(row[0]) or not is_comment(row))
            and not SUMS_UP.search(row[0])
        ]

    @property
    def skipped(self) -> list[str]:
        """The rows beside the samples that one might take for some."""
        shape = self.head.shape
        numeric, labelled = shape.numeric, shape.kinds[0] is Kind.LABEL
        rows = (
            (line, row)
            for line, row in (*self.head.skipped[-2:], *self.after)
            if not is_comment(row) or (labelled and shape.is_whole(["label", *row[1:]]))
        )
        return [
            f"line {line}, '{' '.join(row):.30}'"
            for line, row in rows
            if any(kind_of(row[k]) is Kind.NUMBER for k in numeric if k < len(row))
        ]
