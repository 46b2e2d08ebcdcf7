"""The start of a table: what a row of samples looks like, where those begin, and their names."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from weldscreen.errors import InputError
from weldscreen.tables.cells import DELIMITERS, Row, split, trimmed
from weldscreen.tables.marks import NUMBER
from weldscreen.tables.signals.record import LOAD_UNIT, TIME, UNIT, is_a_time, unit_in

MISSING = re.compile(r"[-+]?(nan|inf(inity)?)|n/?a|null|none|#+|#[A-Z/0.]+[!?]?", re.IGNORECASE)
SHEET_ERROR = re.compile(r"#+|#[A-Z/0.]+[!?]|#N/?[AVD]")
STAMP = re.compile(r"\d+([-/.]\d+[-/.]\d+|:\d+)[-+\d:.,TZ ]*( ?[AP]M| UTC)?")
COMMENT = re.compile(r"\s*(#+|%+|!+|//|\*+)\s*")
NUMBERED = re.compile(r"#\s?\d+|#\d.*")
NEARLY_A_NUMBER = re.compile(r"([^\w\s]|ca\.)*\s*\d.*")  # such as >140 or 2x10^6
STATES_A_FACTOR = re.compile(
    r"(?<![\w.])[x\N{MULTIPLICATION SIGN}*]\s*1(00+|e-?\d)\b|[\[(]\s*10\^-?\d"
    r"|\bin (thousand|million)s|\bannual|\bp\.a\.|\byearly|\brepeat(s|ed)?[ :=]+\d"
    r"|\b(cycles|counts?|hours|repeats)( per |\s*/\s*|\s*[\[(]\s*(1?/|per ))[a-z\d]"
    r"|\b(scale|scaling|factor|multiplier|gain)\s*[:=]\s*(?!1([.,]0*)?\s*$)[-+.\d]",
    re.IGNORECASE,
)
A_UNIT = re.compile(r"-|[mµu]?s|sec|[kM]?N([.*· ]?mm?)?|daN|lbf|[kM]?Pa|bar|mm?(/s\^?[2²]?)?|g|deg")
BEFORE_NAMES = re.compile(rf"({COMMENT.pattern}|\s*variables\s*=\s*)", re.IGNORECASE)
BEFORE_UNITS = re.compile(rf"{COMMENT.pattern}(units?\s*[:=]\s*)?", re.IGNORECASE)
NAME_WITH_UNIT = re.compile(r"[^\s\[(]+(?:\s*[\[(][^\])]*[\])])?|[\[(][^\])]*[\])]")
STATES_UNITS = re.compile(r"\b(units?|einheit(en)?|in)\b", re.IGNORECASE)
UNIT_AS_A_WORD = re.compile(rf"(?<![\w/])(?<!\d )({LOAD_UNIT}|ms)(?![\w/=])")  # not as in 10 ms
ROW_OF_UNITS = re.compile(r"(y_)?units?(_label)?:?|einheit(en)?|unités?", re.IGNORECASE)
ROW_OF_FACTORS = re.compile(r"(scale|scaling|scale factor|multiplier|factor|gain):?", re.IGNORECASE)


class Kind(Enum):
    EMPTY = auto()
    NUMBER = auto()
    STAMP = auto()
    MISSING = auto()
    LABEL = auto()


def kind_of(cell: str) -> Kind:
    patterns = (NUMBER, Kind.NUMBER), (STAMP, Kind.STAMP), (MISSING, Kind.MISSING)
    found = (kind for pattern, kind in patterns if pattern.fullmatch(cell))
    return next(found, Kind.LABEL) if cell else Kind.EMPTY


@dataclass(frozen=True)
class Shape:
    """The kinds of cell in the usual row."""

    kinds: tuple[Kind, ...]

    @classmethod
    def of(cls, rows: list[Row]) -> "Shape":
        each = Counter(tuple(map(kind_of, trimmed(row))) for _, row in rows if not is_comment(row))

        def weight(kinds: tuple[Kind, ...]) -> float:
            return each[kinds] * kinds.count(Kind.NUMBER) / (1 + kinds.count(Kind.LABEL) / 2)

        best = max(each, key=weight, default=())
        return cls(best if Kind.NUMBER in best else ())

    @property
    def numeric(self) -> list[int]:
        return [k for k, kind in enumerate(self.kinds) if kind is Kind.NUMBER]

    def is_a_comment(self, row: list[str]) -> bool:
        """Where rows have labels, #1 is one."""
        return is_comment(row) and not (self.kinds[0] is Kind.LABEL and NUMBERED.fullmatch(row[0]))

    def is_whole(self, row: list[str]) -> bool:
        """Whether all of a row is a sample."""
        if len(row) < self.numeric[-1] + 1 or self.is_a_comment(row):
            return False
        kinds = list(map(kind_of, row))
        fits = (
            own is not Kind.LABEL or usual is Kind.LABEL for own, usual in zip(kinds, self.kinds)
        )
        return all(fits) and not {Kind.NUMBER, Kind.MISSING}.isdisjoint(kinds)

    def starts_as_one(self, row: list[str]) -> bool:
        """Whether a row that is not whole is a damaged sample, and no label."""
        first = next(k for k, kind in enumerate(self.kinds) if kind is not Kind.EMPTY)
        if self.is_a_comment(row):
            return False
        has_numbers = any(kind_of(row[k]) is Kind.NUMBER for k in self.numeric if k < len(row))
        cells = [row[k] for k in self.numeric if k < len(row) and kind_of(row[k]) is not Kind.STAMP]
        if len(cells) == len(self.numeric) > 1 and all(map(NEARLY_A_NUMBER.fullmatch, cells)):
            return True
        if self.kinds[first] is Kind.LABEL:  # then only its other numbers tell
            return has_numbers
        if has_numbers and len(trimmed(row)) == len(self.kinds) and re.search(r"\d", row[first]):
            return True  # such as 3.5- or (3.5)
        return all(kind_of(cell) is not Kind.LABEL for cell in row[: first + 1])


def is_comment(row: list[str]) -> bool:
    """A spreadsheet's error is none, nor the marks that it shows for a number too wide."""
    is_a_cell = SHEET_ERROR.fullmatch(row[0]) and (row[0].strip("#") or NUMBER.fullmatch(row[-1]))
    return bool(COMMENT.match(row[0])) and (row[0] == "#" or not is_a_cell)


@dataclass(frozen=True)
class Head:
    shape: Shape
    start: int  # the line of the first sample
    titles: list[str]
    units: list[str]
    factors: dict[int, str]
    skipped: list[Row]  # before it


# From a row's line to its text, where there is one; and whether titles are those that are sought.
TextOf = Callable[[int], str]
Sought = Callable[[list[str]], bool]


def read_head(path: Path, rows: list[Row], text_of: TextOf, sought: Sought | None) -> Head:
    shape = Shape.of(rows)
    if not shape.kinds:
        raise InputError(path, "the table has no rows of numbers", "Add rows below the header.")
    width = len(shape.kinds)
    first = next(k for k, (_, row) in enumerate(rows) if shape.is_whole(row) and _fills(shape, row))
    options = [(k, own) for k in range(first) for own in _as_titles(path, rows[k], text_of, width)]
    at, titles = _choice(path, rows, options, sought)
    for _, row in rows[:first] if sought and not sought(titles) else ():
        if sought and sought(row) and len(row) < width and not is_comment(row):
            cause = f"the row has {width} cells, and the header {len(row)}"
            cure = "Give every column a name. With decimal commas, separate cells by semicolons."
            raise InputError(path, cause, cure, f"line {rows[first][0]}")
    while first > at + 1 and shape.starts_as_one(before := rows[first - 1][1]):
        if at < 0 and len(before) != width and not shape.is_whole(before):
            break  # such as a count of the rows
        first -= 1
    titles = titles + [""] * (width - len(titles))
    units, factors = _units(path, rows[:first], at, text_of, titles)
    others = [row for k, row in enumerate(rows[:first]) if k != at]
    units = _with_stated_units(units, titles, [row for _, row in others], rows[first][1])
    return Head(shape, rows[first][0], titles, units, factors, others)


def _fills(shape: Shape, row: list[str]) -> bool:
    """Whether a first sample has no more numbers than the others, and its first one."""
    beyond = map(kind_of, row[len(shape.kinds) :])
    return bool(row[shape.numeric[0]]) and (len(shape.kinds) > 1 or Kind.NUMBER not in beyond)


def _as_titles(path: Path, row: Row, text_of: TextOf, width: int) -> Iterator[list[str]]:
    """The ways to split a row into a title for each column. Blanks must give just so many."""
    line, cells = row
    text = (
        BEFORE_NAMES.sub("", text_of(line), 1)
        if BEFORE_NAMES.match(text_of(line))
        else text_of(line)
    )
    ways = [(trimmed(cells), False)] if not text else []
    for mark in DELIMITERS if text else ():
        ways += [(trimmed(own), mark == " ") for _, own in split(path, text, mark)]
    ways += [(re.split(r"\s{2,}", text.strip()), True), (NAME_WITH_UNIT.findall(text), True)]
    for titles, by_blanks in ways:
        fits = len(titles) == width or (len(titles) > width and not by_blanks)
        if fits and Kind.LABEL in map(kind_of, titles):
            yield titles


def _choice(
    path: Path, rows: list[Row], options: list[tuple[int, list[str]]], sought: Sought | None
) -> tuple[int, list[str]]:
    """The header's row, or -1, and its titles."""
    named = [(k, titles) for k, titles in options if sought and sought(titles)]
    if named:
        plain = [own for own in named if not is_comment(rows[own[0]][1])] or named
        last = next(own for own in plain if own[0] == plain[-1][0])
        for k, titles in plain:
            if k != last[0] and sorted(titles) == sorted(last[1]) and titles != last[1]:
                cause = f"lines {rows[k][0]} and {rows[last[0]][0]} name the columns in two orders"
                raise InputError(path, cause, "Remove one of them.")
        return last
    options = [own for own in options if not all(map(UNIT.fullmatch, own[1]))]
    options = [own for own in options if not any(map(NUMBER.fullmatch, own[1]))]
    timed = [own for own in options if any(TIME.fullmatch(UNIT.sub("", t)) for t in own[1])]
    if timed:
        return next(own for own in timed if own[0] == timed[-1][0])
    block = [
        own
        for own in options
        if rows[own[0]][0] - own[0] == rows[options[-1][0]][0] - options[-1][0]
    ]
    plain = [own for own in block if not is_comment(rows[own[0]][1])]
    return next(iter(plain or block), (-1, []))


def stated_factor(title: str) -> str:
    """The title, if it may state a multiplier for the numbers below it."""
    return title.strip()[:40] if STATES_A_FACTOR.search(title) else ""


def _with_stated_units(
    units: list[str], titles: list[str], above: list[list[str]], sample: list[str]
) -> list[str]:
    """A column with no unit takes the one of its kind that a title or a column of units states."""
    stating = [text for row in above if STATES_UNITS.search(text := " ".join(row))]
    stating += [cell for title, cell in zip(titles, sample) if ROW_OF_UNITS.fullmatch(title)]
    named = {word for text in stating for word in UNIT_AS_A_WORD.findall(text)}
    of_time, of_loads = "ms" * ("ms" in named), named - {"ms"}
    of_a_load = of_loads.pop() if len(of_loads) == 1 else ""
    return [
        unit or (of_time if is_a_time(title, "s") or title == "t" else of_a_load)
        for unit, title in zip(units, titles)
    ]


def _units(
    path: Path, before: list[Row], at: int, text_of: TextOf, titles: list[str]
) -> tuple[list[str], dict[int, str]]:
    """From the titles, from a row that is labelled so, or from the row under the header."""
    units, factors = list(map(unit_in, titles)), dict[int, str]()
    width = min(len(titles), max((k + 1 for k, title in enumerate(titles) if title), default=0))
    for k, row in enumerate(before):
        cells = row[1][: len(titles)]
        bare = [
            UNIT.sub(r"\1", BEFORE_UNITS.sub("", cell, 1) if not c else cell)
            for c, cell in enumerate(cells)
        ]
        if k != at and (stated := stated_factor(" ".join(row[1]))):
            factors |= dict.fromkeys(range(len(titles)), stated)
        if k != at and ROW_OF_FACTORS.fullmatch(cells[0]):
            factors |= {
                c: own
                for c, own in enumerate(cells)
                if c and not re.fullmatch(r"(1([.,]0*)?)?", own)
            }
        elif k != at and ROW_OF_UNITS.fullmatch(cells[0]):
            units[1 : len(cells)] = [UNIT.sub(r"\1", a) or b for a, b in zip(cells[1:], units[1:])]
        elif (
            abs(k - at) == 1 and at >= 0 and len(bare) == width and all(map(A_UNIT.fullmatch, bare))
        ):
            units[:width] = [b or a for a, b in zip(bare, units)]
        elif k == at + 1 and at >= 0 and is_comment(cells) == is_comment(before[at][1]):
            cells = (
                cells
                if len(cells) >= width and not is_comment(cells)
                else next(_as_titles(path, row, text_of, width), [])
            )
            if Kind.NUMBER not in map(kind_of, cells):
                units[: len(cells)] = [b or UNIT.sub(r"\1", a) for a, b in zip(cells, units)]
    return units, factors
