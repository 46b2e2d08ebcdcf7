"""Spectra from files: a table of blocks, or a Markov matrix."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from weldscreen.errors import InputError, some
from weldscreen.findings import Finding, warnings
from weldscreen.job.loads import Spectrum
from weldscreen.job.values import settings_of
from weldscreen.loading.duty import dialect_of
from weldscreen.loading.measured import notes_of
from weldscreen.loading.units import conversion, has_a_multiplier
from weldscreen.support.arrays import Array
from weldscreen.tables import marks
from weldscreen.tables.cells import Row, read_cells, trimmed
from weldscreen.tables.signals.formats import open_record
from weldscreen.tables.signals.head import UNIT_AS_A_WORD, is_comment, stated_factor
from weldscreen.tables.signals.record import Record, Samples, columns_named

ROUNDED = 0.02  # of the largest value, by which two columns that say the same may differ
SYNONYMS = {
    "cycles": ("cycles", "count", "counts", "n", "cycle count", "number of cycles", "occurrences"),
    "range": ("range", "ranges", "load range"),
    "amplitude": ("amplitude", "amplitudes", "amp", "ampl"),
    "mean": ("mean", "means", "mean load", "average"),
    "min": ("min", "minimum", "from", "valley", "lower"),
    "max": ("max", "maximum", "to", "peak", "upper"),
}
ENOUGH = ({"range", "cycles"}, {"min", "max", "cycles"}, {"amplitude", "cycles"})
PLAIN_COUNTS = ("", "-", "1", "#", "n", "cycles", "full cycles")
ADDED_UP = re.compile(r"cumul|exceed|sum", re.IGNORECASE)
OF_THE_OTHER = {  # words in place of a unit, that belong to the other of the two
    "range": re.compile(r"\+/?-|±|half|semi|ampl|0.?(p|to)", re.IGNORECASE),
    "amplitude": re.compile(r"\bpk?.?pk?\b|peak.?to|double|range|full", re.IGNORECASE),
}
MAY_COUNT = re.compile(
    r"cycles|counts?\b|repeat|repetition|blocks|times|factor|multipl|scale|years|passes|events"
    r"|^(units?|type|per|basis)$"
)
ONLY_DESCRIBES = re.compile(
    r"(block|case|class|bin|level|step|row)?[ _]?(no\.?|nr\.?|id|index|n|#)?"
)
FEWEST_CLASSES = 3  # of unlike widths
BY_CLASS_NUMBER = re.compile(r"class|klasse|\bbins?\b", re.IGNORECASE)
OF_AMPLITUDES = re.compile(r"(?!.*range).*amplitude.*", re.IGNORECASE)
BY_SUBSCRIPT = {"a": "amp", "m": "mea", "r": "ran"}  # as in Sa
ROWS_ARE = re.compile(r"\brows?\W+(are |is )?(ran|amp|mea)", re.IGNORECASE)
MATRIX_AXES = {"range_mean": "ran", "amplitude_mean": "amp", "mean_range": "mea"}


@dataclass(frozen=True)
class Blocks:
    blocks: Array  # rows of (range, mean, cycles)
    without_mean: list[str] | None = (
        None  # if a table gives no mean: its columns that were not read
    )
    unit: str = ""
    doubts: tuple[Finding, ...] = ()


def _roles(titles: list[str]) -> dict[str, list[int]]:
    found = {
        role: [k for name in names for k in columns_named(titles, name)]
        for role, names in SYNONYMS.items()
    }
    if columns_named(titles, "cycles"):  # beside which n numbers the rows
        found["cycles"] = [k for k in found["cycles"] if k not in columns_named(titles, "n")]
    return {role: columns for role, columns in found.items() if columns}


def _suffices(titles: list[str]) -> bool:
    return any(own <= set(_roles(titles)) for own in ENOUGH)


def from_table(path: Path, given: Spectrum) -> Blocks:
    record = open_record(path, dialect_of(given), _suffices)
    if not _suffices(record.titles):
        cause = "no header names range and cycles, amplitude and cycles, or min, max and cycles"
        raise InputError(path, cause, "Add a header row with those names.")
    roles = _roles(record.titles)
    needed = (
        {"min", "max"}
        if {"min", "max"} <= set(roles)
        else {"range" if "range" in roles else "amplitude", "mean"}
    )
    columns = [k for own in roles.values() for k in own]
    firsts = [own[0] for role, own in roles.items() if role in {*needed, "cycles"}]
    unit = _require_plain_units(record, roles, given)
    found = record.fetch(columns, roles["cycles"], [k for k in columns if k not in firsts])
    values = dict(zip(columns, found.values))
    own = {role: values[ks[0]] for role, ks in roles.items()}
    for role in {"cycles", "range", "amplitude"} & set(own):
        if (negative := own[role] < 0).any():
            raise record.error(
                found, int(negative.argmax()), roles[role][0], "it is negative", "Correct it."
            )
    if "min" in needed:
        span, mean = np.abs(own["max"] - own["min"]), (own["max"] + own["min"]) / 2
    else:
        span = own["range"] if "range" in needed else 2 * own["amplitude"]
        mean = own.get("mean", _mean_beside_an_end(own, span))
    ends = {"min": mean - span / 2, "max": mean + span / 2} if "min" not in needed else {}
    implied = own | ends | {"range": span, "amplitude": span / 2, "mean": mean}
    _require_agreement(record, found, roles, values, implied)
    unread = sorted(
        record.names[k].casefold()
        for k in range(len(record.titles))
        if k not in columns and record.names[k]
    )
    has_a_mean = bool({"mean", "min", "max"} & set(roles))
    blocks = np.column_stack([span, mean, own["cycles"]])
    doubts = notes_of(record, found) + _of_unread(record, columns)
    if found.labelled:
        doubts.append(warnings.BLOCK_SKIPPED.of(path.name, rows=some(found.labelled, 3)))
    if "min" in needed and _are_classes(own["min"], own["max"]):
        doubts.append(warnings.MAY_BE_BINS.of(path.name))
    return Blocks(blocks, None if has_a_mean else unread, unit, tuple(doubts))


def _of_unread(record: Record, read: list[int]) -> list[Finding]:
    """Every column of numbers is read, plainly a label or a running sum, or named to the user."""
    names = {k: name.casefold() for k, name in enumerate(record.names) if k not in read}
    names = {k: name for k, name in names.items() if not ADDED_UP.search(name)}
    counts = [k for k, name in names.items() if MAY_COUNT.search(name)]
    others = [
        names[k]
        for k in record.numeric
        if k in names and k not in counts and not ONLY_DESCRIBES.fullmatch(names[k])
    ]
    file = record.path.name
    found = [warnings.COUNTS_NOT_READ.of(file, column=names[k]) for k in counts]
    return found + [warnings.COLUMNS_NOT_READ.of(file, columns=some(others))] * bool(others)


def _are_classes(low: Array, high: Array) -> bool:
    """A spectrum's cycles overlap, and a histogram's classes do not, even with some left out."""
    order, width = np.argsort(low), high - low
    apart = np.all(low[order][1:] >= high[order][:-1] - ROUNDED * width.min())
    enough = len(low) >= FEWEST_CLASSES or (len(low) > 1 and np.allclose(width, width[0]))
    return bool(apart and enough and width.min() >= 0)


def _mean_beside_an_end(own: dict[str, Array], span: Array) -> Array:
    mean = (
        own["max"] - span / 2
        if "max" in own
        else own["min"] + span / 2
        if "min" in own
        else 0 * span
    )
    return np.nan_to_num(mean)


def _require_agreement(
    record: Record,
    found: Samples,
    roles: dict[str, list[int]],
    values: dict[int, Array],
    implied: dict[str, Array],
) -> None:
    for role, columns in roles.items():
        size = implied["cycles"] if role == "cycles" else implied["range"].max(initial=0)
        for k in columns:
            if (bad := np.abs(values[k] - implied[role]) > ROUNDED * size).any():
                says, others = values[k][bad.argmax()], implied[role][bad.argmax()]
                cause = f"it says {says:g}, and the other columns make it {others:g}"
                raise record.error(
                    found, int(bad.argmax()), k, cause, "Correct it, or remove one column."
                )


def _require_plain_units(record: Record, roles: dict[str, list[int]], given: Spectrum) -> str:
    """Returns that of the loads."""
    keys = settings_of(given)
    for k in roles["cycles"]:
        unit = record.factors.get(k) or record.units[k]
        if ADDED_UP.search(unit):
            raise InputError(record.path, f"its cycles are '{unit}'", "Give each block's own.")
        if unit.casefold() not in PLAIN_COUNTS and not keys["repeats"].given:
            cause = f"its cycles are headed '{unit}', so they may be as written, or scaled"
            raise InputError(record.path, cause, "Give repeats: 1 takes them as written.")
    for role, other in OF_THE_OTHER.items():
        for k in (k for k in roles.get(role, ()) if other.search(record.units[k])):
            cause = f"'{record.titles[k]}' may be a range, or half of one"
            raise InputError(
                record.path, cause, "Head it range, or amplitude, with its unit alone."
            )
    loads = [k for role, own in roles.items() if role != "cycles" for k in own]
    units = [unit for k in loads if (unit := record.factors.get(k) or record.units[k]).strip("-")]
    for unit in units:
        if conversion(unit, units[0]) != 1:
            cause = f"its loads are in {units[0]} and in {unit}"
            raise InputError(record.path, cause, "Give all in one unit.")
        if (has_a_multiplier(unit) or unit == "%") and not keys["scale"].given:
            cause = f"its loads are headed '{unit}', so they may be as written, or scaled"
            raise InputError(record.path, cause, "Give scale: 1 takes them as written.")
    return next(iter(units), "")


def from_matrix(path: Path, given: Spectrum) -> Blocks:
    """The first row and the first column hold the levels. An empty cell is no cycle."""
    cells = read_cells(path, given.sheet)
    rows = [own for own in cells.rows() if not is_comment(own[1])]
    if cells.values is not None:
        rows = [
            (k, [f"{value:.17g}" for value in row])
            for k, row in enumerate(cells.values.tolist(), 1)
        ]
    rows = [own for own in rows if not given.lines or given.lines[0] <= own[0] <= given.lines[1]]
    lines, grid = _grid(path, rows, cells.delimiter)
    form = given.matrix or ""
    _require_its_axes(path, lines[0], grid[0, 0], form)
    above = [" ".join(row) for line, row in cells.rows() if line < lines[0]]
    for title in above:
        if rows_are := ROWS_ARE.search(title):
            _require_its_axes(path, lines[0], title[rows_are.start(2) :], form)
        if form in ("range_mean", "mean_range") and OF_AMPLITUDES.fullmatch(title):
            cause = f"it is headed '{title:.40}', and the job says matrix = \"{form}\""
            raise InputError(path, cause, 'Write matrix = "amplitude_mean", or remove that line.')
    of_classes = [own for own in (*above, grid[0, 0]) if BY_CLASS_NUMBER.search(own)]
    if of_classes and grid[1:3, 0].tolist() == ["1", "2"] and not settings_of(given)["scale"].given:
        cause = f"it is headed '{of_classes[0]:.40}', so its levels may be the classes' numbers"
        raise InputError(path, cause, "Give scale: the width of a class, or 1 for loads.")
    for stated in filter(None, map(stated_factor, [*above, grid[0, 0]])):
        if not any(settings_of(given)[key].given for key in ("repeats", "scale")):
            cause = f"it is headed '{stated}', so it may be as written, or scaled"
            raise InputError(path, cause, "Give repeats for its counts, or scale for its levels.")
    units = set(UNIT_AS_A_WORD.findall(" ".join([*above, grid[0, 0]]).replace("/", " "))) - {"ms"}
    grid[0, 0] = "0"
    values = marks.as_numbers(
        np.where(grid == "", "0", grid).ravel(), _decimal(path, grid, cells.delimiter, given)
    ).reshape(grid.shape)
    is_a_level = np.logical_or.outer(np.arange(len(grid)) == 0, np.arange(grid.shape[1]) == 0)
    for row, column in np.argwhere(
        np.isnan(values) | (is_a_level & (grid == "")) | (~is_a_level & (values < 0))
    )[:1]:
        what = "level" if is_a_level[row, column] else "count"
        cure = "Give plain numbers, with no units, classes or totals."
        raise InputError(path, f"'{grid[row, column]}' is no {what}", cure, f"line {lines[row]}")
    down, across, counts = values[1:, :1], values[0, 1:], values[1:, 1:]
    for levels in (across, down[:, 0]):
        if abs(np.sign(np.diff(levels)).sum()) < len(levels) - 1:
            cause = "its levels neither rise nor fall, so they may be counts"
            raise InputError(
                path, cause, "Give levels in order in the first row and column.", f"line {lines[0]}"
            )
    parts = {
        "range_mean": (down, across, counts),
        "amplitude_mean": (2 * down, across, counts),
        "mean_range": (across, down, counts),
        "from_to": (np.abs(down - across), (down + across) / 2, counts / 2),  # of transitions
    }[form]
    if (parts[0] < 0).any():
        raise InputError(path, "a range is negative", "Check the key matrix, and the levels.")
    blocks = np.column_stack([part.ravel() for part in np.broadcast_arrays(*parts)])
    return Blocks(blocks, unit=units.pop() if len(units) == 1 else "")


def _grid(path: Path, rows: list[Row], delimiter: str) -> tuple[list[int], Array]:
    """From the row of levels on: the first with a digit in most cells, and as wide as the next."""
    width = max((len(trimmed(row)) for _, row in rows if marks.NUMBER.fullmatch(row[0])), default=0)
    for k, (line, row) in enumerate(rows[:-1]):
        row = ["", *row] if delimiter == " " and len(row) == width - 1 else trimmed(row)
        digits = sum(bool(re.search(r"\d", cell)) for cell in row[1:])
        if (
            len(row) >= max(width, 2)
            and 2 * digits >= len(row) - 1
            and re.search(r"\d", rows[k + 1][1][0])
        ):
            body = [(line, row), *rows[k + 1 :]]
            for at, _ in (own for own in body if delimiter == " " and 1 < len(own[1]) < len(row)):
                cause = "the row has blank cells, and only blanks between its cells"
                raise InputError(path, cause, "Write 0 in the empty ones.", f"line {at}")
            grid = [(own + [""] * len(row))[: len(row)] for _, own in body]
            return [at for at, _ in body], np.array(grid, "U60")
    raise InputError(
        path, "this is no matrix", "Give levels in the first row and column, and counts between."
    )


def _require_its_axes(path: Path, line: int, corner: str, form: str) -> None:
    """A corner such as mean/range names the rows first."""
    spelt = re.sub(
        r"\b[sf\N{GREEK SMALL LETTER SIGMA}]_?([amr])\b",
        lambda at: BY_SUBSCRIPT[at[1]],
        corner.casefold(),
    )
    words = re.findall("ran|amp|mea", spelt)
    if words and (
        words[0] != MATRIX_AXES.get(form) or ("amp" in words) != (form == "amplitude_mean")
    ):
        cause = f"its heading says '{corner}', and the job matrix = \"{form}\""
        cure = f"Choose among {', '.join(MATRIX_AXES)}, with the rows first; or remove those words."
        raise InputError(path, cause, cure, f"line {line}")


def _decimal(path: Path, grid: Array, delimiter: str, given: Spectrum) -> str:
    if given.decimal:
        return marks.BY_NAME[given.decimal]
    proofs = marks.proven(grid.ravel())
    found = next(iter(proofs), None) or (
        "." if not delimiter else marks.without_proof(grid.ravel(), delimiter, True)
    )
    if isinstance(found, marks.Doubt) or len(proofs) > 1:
        cause = (
            found.cause if isinstance(found, marks.Doubt) else "it has decimal commas and points"
        )
        raise InputError(
            path, cause, 'Say which is the decimal mark: decimal = "point" or "comma".'
        )
    return found or marks.POINT
