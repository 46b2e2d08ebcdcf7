"""Columns of numbers from a text or a workbook. NumPy parses a long text, in blocks."""

import io
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

import numpy as np

from weldscreen.errors import InputError
from weldscreen.support.arrays import Array
from weldscreen.support.files import open_text
from weldscreen.tables import marks
from weldscreen.tables.cells import Cells, Row, delimiter_of, split, trimmed
from weldscreen.tables.signals.head import COMMENT, Head, Kind, Sought, read_head, stated_factor
from weldscreen.tables.signals.one_record import Witnesses
from weldscreen.tables.signals.record import Dialect, Record, Samples
from weldscreen.tables.signals.rows import Body

HEAD_LINES = 400
BLOCK = 1 << 21  # characters
LARGEST = 1e25
NO_STAMP = re.compile(r'\n[ \t"]*[^\d \t"]')


def text_record(path: Path, dialect: Dialect, sought: Sought | None) -> Record:
    with open_text(path) as (file, _):
        lines = [
            line.rstrip("\n\x1a\0")
            for line in islice(iter(lambda: file.readline(BLOCK), ""), HEAD_LINES)
        ]
    sample = "\n".join(lines)
    with_digits = [own for own in lines if re.search(r"\d", own) and not COMMENT.match(own)]
    delimiter = delimiter_of(path, "\n".join(with_digits))
    if delimiter == " " and all(", " in own for own in with_digits[len(with_digits) // 2 :]):
        delimiter = ","
    rows = list(split(path, sample, delimiter))
    if delimiter == "," and _may_be_one_column(path, rows, dialect, sought):
        delimiter, rows = "|", list(split(path, sample, "|"))  # which hints at no decimal mark
    head = read_head(path, rows, lambda line: lines[line - 1], sought)
    return _Table(path, dialect, head, rows, delimiter).record()


def sheet_record(cells: Cells, dialect: Dialect, sought: Sought | None) -> Record:
    rows = list(cells.rows())
    head = read_head(cells.path, rows[:HEAD_LINES], lambda _: "", sought)
    return _Table(cells.path, dialect, head, rows, "").record()


def _may_be_one_column(
    path: Path, rows: list[Row], dialect: Dialect, sought: Sought | None
) -> bool:
    """Whether rows such as 1,5 are one number each."""
    body = [trimmed(row) for _, row in rows if row[0].lstrip("-+").isdigit()]
    if not body or not all(len(row) == 1 or (len(row) == 2 and row[1].isdigit()) for row in body):
        return False
    titles = [trimmed(row) for _, row in rows if not row[0].lstrip("-+").isdigit()]
    if sought and any(len(own) == 1 and sought(own) for own in titles):
        return True
    if dialect.decimal:
        return dialect.decimal == "comma"
    pairs = [",".join(row) for row in body if len(row) > 1]
    if pairs and not any(len(own) > 1 for own in titles):
        cause = f"'{pairs[0]}' may be two columns, or one with a decimal comma"
        raise InputError(path, cause, 'Write decimal = "point" for two, or "comma" for one.')
    return False


@dataclass
class _Stretch:
    """Some rows of the columns that are read. A column stays text until its mark is known."""

    lines: Array | range
    columns: list[Array]


@dataclass
class _Table:
    path: Path
    dialect: Dialect
    head: Head
    rows: list[Row]  # the first of a text, or all of a workbook
    delimiter: str  # none in a workbook
    proofs: dict[str, str] = field(default_factory=dict)  # a cell for each decimal mark
    encoding: str = ""

    def record(self) -> Record:
        head = self.head
        return Record(
            self.path, head.titles, head.units, head.shape.numeric, self.fetch, head.factors
        )

    @property
    def decimal(self) -> str:
        return marks.BY_NAME.get(self.dialect.decimal or "") or next(iter(self.proofs), "")

    def fetch(self, columns: Sequence[int], counts: Sequence[int], blank: Sequence[int]) -> Samples:
        witnesses = Witnesses(self.record(), self.head.shape, self.dialect, columns, bool(counts))
        numbers = list(dict.fromkeys([*columns, *witnesses.numbers]))
        body, stretches = Body(self.path, self.head, self.dialect.joined), list[_Stretch]()
        self._learn_from_the_head(body)
        lenient = [*blank, *(k for k in witnesses.numbers if k not in columns)]
        for stretch in self._stretches(body, numbers, witnesses.words):
            if len(stretch.lines):
                stretch = self._chosen(stretch, witnesses, len(numbers))
                stretches.append(
                    self._converted(stretch, numbers, lenient) if self.decimal else stretch
                )
        if not sum(len(own.lines) for own in stretches):
            raise InputError(
                self.path,
                "the table has no rows",
                "Check its lines, and the keys that choose among them.",
            )
        self._settle(stretches, numbers, counts, columns)
        stretches = [self._converted(own, numbers, lenient) for own in stretches]
        values = {k: _joined(stretches, n) for n, k in enumerate(numbers)}
        lines = [own.lines for own in stretches]
        ends = np.cumsum(list(map(len, lines)))

        def line_of(row: int) -> int:
            k = int(np.searchsorted(ends, row, "right"))
            return int(lines[k][row - ends[k]])

        time = witnesses.time(values, line_of)
        found = [values[k] for k in columns]
        footer = next(filter(None, (stated_factor(" ".join(row)) for _, row in body.after)), "")
        skipped = body.skipped + self._empty_cells(len(found[0]), line_of)
        notes = skipped, self.encoding, footer, body.labelled(columns) if counts else []
        return Samples(found, line_of, time, witnesses.duration, *notes)

    def _empty_cells(self, count: int, line_of: Callable[[int], int]) -> list[str]:
        """Of one column they are empty lines, unless every other line is."""
        empty = line_of(count - 1) - line_of(0) + 1 - count
        lost = len(self.head.shape.kinds) == 1 and 0 < empty < count - 1
        return [f"{empty} lines among them with no value"] * lost

    def _learn_from_the_head(self, body: Body) -> None:
        rows = [
            own
            for own in self.rows[:HEAD_LINES]
            if own[0] >= self.head.start and self.head.shape.is_whole(own[1])
        ]
        for k in self.head.shape.numeric:
            self._learn(np.array([row[k] for _, row in rows], str), [line for line, _ in rows])
        if not self.delimiter and not self.proofs:  # a workbook's numbers are written with points
            self.proofs[marks.POINT] = ""

    def _learn(self, cells: Array, lines: Sequence[int] | Array) -> None:
        for mark, (row, cell) in marks.proven(cells).items() if not self.dialect.decimal else ():
            self.proofs.setdefault(mark, cell)
            if len(self.proofs) > 1:
                comma, point = self.proofs[marks.COMMA], self.proofs[marks.POINT]
                cause = f"'{comma}' has a decimal comma, and '{point}' a point"
                raise InputError(self.path, cause, "Use one decimal mark.", f"line {lines[row]}")

    def _settle(
        self,
        stretches: list[_Stretch],
        numbers: list[int],
        counts: Sequence[int],
        used: Sequence[int],
    ) -> None:
        """Find the decimal mark that no cell has proved."""
        found = set[str]()
        for n, k in enumerate(numbers) if not self.decimal else ():
            cells = np.concatenate([own.columns[n] for own in stretches])
            mark = marks.without_proof(cells, self.delimiter, k in counts)
            if isinstance(mark, str):
                found.add(mark)
            elif k in used:
                line = np.concatenate([own.lines for own in stretches])[mark.row]
                cure = 'Say which is the decimal mark: decimal = "point" or "comma".'
                raise InputError(self.path, mark.cause, cure, f"line {line}")
        if not self.decimal:
            self.proofs[max(found, default="") or marks.POINT] = ""

    def _chosen(self, stretch: _Stretch, witnesses: Witnesses, count: int) -> _Stretch:
        keep = witnesses.chosen(stretch.columns[count:], stretch.lines)
        own = stretch.columns[:count]
        found = (
            _Stretch(stretch.lines, own)
            if keep.all()
            else _Stretch(np.asarray(stretch.lines)[keep], [c[keep] for c in own])
        )
        for cells in (cells for cells in found.columns if cells.dtype.kind != "f"):
            self._learn(cells, found.lines)
        return found

    def _converted(self, stretch: _Stretch, numbers: list[int], lenient: Sequence[int]) -> _Stretch:
        found = []
        for k, cells in zip(numbers, stretch.columns):
            if cells.dtype.kind == "f":
                found.append(cells)
                continue
            found.append(marks.as_numbers(cells, self.decimal))
            bad = ~(np.abs(found[-1]) < LARGEST) & ((cells != "") | (k not in lenient))
            if bad.any():
                cell = cells[row := int(bad.argmax())]
                cause = f"'{cell!s:.40}' is not a finite number" if cell else "the cell is empty"
                place = f"line {stretch.lines[row]}, column {self.record().label(k)}"
                raise InputError(self.path, cause, "Write a plain number such as -12.5.", place)
        return _Stretch(stretch.lines, found)

    def _stretches(self, body: Body, numbers: list[int], words: list[int]) -> Iterator[_Stretch]:
        first, last = self.dialect.lines or (0, np.iinfo(int).max)
        first, columns = max(first, self.head.start), [*numbers, *words]
        if not self.delimiter:
            lines, cells = body.cells(
                (own for own in self.rows if first <= own[0] <= last), columns
            )
            yield _Stretch(lines, list(cells.T))
            return
        with open_text(self.path) as (file, self.encoding):
            for _ in islice(file, first - 1):
                pass
            while first <= last and (block := file.readlines(BLOCK)[: last - first + 1]):
                yield from self._of_lines(body, block, first, numbers, words)
                first += len(block)

    def _of_lines(
        self, body: Body, block: list[str], first: int, numbers: list[int], words: list[int]
    ) -> Iterator[_Stretch]:
        """A block that is not plain is halved, until the odd rows are among few."""
        if (found := self._plain(block, numbers, words)) is not None:
            body.go_on()
            yield _Stretch(range(first, first + len(block)), found)
        elif len(block) > HEAD_LINES and self._plain(block[: HEAD_LINES // 4], numbers, words):
            half = len(block) // 2
            yield from self._of_lines(body, block[:half], first, numbers, words)
            yield from self._of_lines(body, block[half:], first + half, numbers, words)
        else:
            rows = split(self.path, "".join(block).rstrip("\x1a\0"), self.delimiter)
            lines, cells = body.cells(((first + k - 1, row) for k, row in rows), numbers + words)
            yield _Stretch(lines, list(cells.T))

    def _plain(self, block: list[str], numbers: list[int], words: list[int]) -> list[Array] | None:
        """The columns, if every line is a sample of the usual width."""
        text, shape, between = "".join(block), self.head.shape, self.delimiter.strip(" ") or None
        usual = next(
            row for line, row in self.rows if line >= self.head.start and shape.is_whole(row)
        )
        cells = text.count(between) + len(block) if between else len(text.split())
        if (
            cells != len(block) * len(usual)
            or not self.decimal
            or len(trimmed(usual)) > len(self.head.titles)
        ):
            return None
        if shape.kinds[0] is Kind.STAMP and NO_STAMP.search("\n" + text.rstrip("\n")):
            return None
        if self.decimal == marks.COMMA:
            if between == marks.COMMA or (marks.POINT in text and Kind.STAMP not in shape.kinds):
                return None
            text = text.replace(marks.POINT, "_").replace(marks.COMMA, marks.POINT)
        with suppress(ValueError, UserWarning), warnings.catch_warnings(action="error"):
            options = {"delimiter": between, "comments": None, "quotechar": '"', "ndmin": 2}
            values = np.loadtxt(io.StringIO(text), usecols=[*numbers, shape.numeric[0]], **options)  # type: ignore[call-overload]
            labels = np.loadtxt(block, "U60", usecols=words, **options).T if words else []  # type: ignore[call-overload]
            if len(values) == len(block) and (np.abs(values[:, :-1]) < LARGEST).all():
                return [*map(np.ascontiguousarray, values.T[:-1]), *map(np.strings.strip, labels)]
        return None


def _joined(stretches: list[_Stretch], column: int) -> Array:
    """Its parts are let go, so that a long table is never held twice."""
    whole = np.concatenate([own.columns[column] for own in stretches])
    for own in stretches:
        own.columns[column] = whole[:0]
    return whole
