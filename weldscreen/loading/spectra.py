"""Spectra: blocks of cycles of one step, from the job, a table, a matrix or a formula."""

import numpy as np

from weldscreen.errors import InputError
from weldscreen.job.loads import Spectrum
from weldscreen.job.settings import Origin
from weldscreen.support.arrays import Array
from weldscreen.support.files import require
from weldscreen.tables.reading import Table, read_table

LEVELS = 200
ROUNDED = 0.02  # of the largest range, by which two columns that say the same may differ
MOST_BLOCKS = 100_000


def blocks_of(origin: Origin, spectrum: Spectrum) -> tuple[Array, list[str] | None]:
    """Rows of (range, mean, cycles), in factors of the step. And for a table that gives no mean,
    its columns that were not read.
    """
    without_mean = None
    if spectrum.blocks:
        low, high, cycles = np.array(spectrum.blocks).T
        blocks = np.column_stack([np.abs(high - low), (high + low) / 2, cycles])
    elif spectrum.shape:
        span, mean = spectrum.max - spectrum.min, (spectrum.max + spectrum.min) / 2
        ranges, shares = generated(spectrum.p, spectrum.length)
        blocks = np.column_stack(
            [span * ranges, np.full(LEVELS + 1, mean), spectrum.cycles * shares]
        )
    else:
        path = require(origin.path(spectrum.file or ""))
        if spectrum.matrix:
            blocks = _from_matrix(read_table(path, sheet=spectrum.sheet), spectrum.matrix)
        else:
            choices = ("range", "cycles"), ("min", "max", "cycles"), ("amplitude", "cycles")
            table = read_table(path, *choices, sheet=spectrum.sheet)
            blocks, names = _from_table(table), set(table.columns)
            if "mean" not in names and not {"min", "max"} <= names:
                without_mean = sorted(names - {"range", "amplitude", "cycles"})
    blocks = blocks[(blocks[:, 0] > 0) & (blocks[:, 2] > 0)]
    if not 0 < len(blocks) <= MOST_BLOCKS:
        cause = f"it has {len(blocks)} blocks with cycles, and must have 1 to {MOST_BLOCKS}"
        raise origin.error(f"spectrum '{spectrum.label}'", cause, "Check its ranges and cycles.")
    return blocks * [abs(spectrum.scale), spectrum.scale, spectrum.repeats], without_mean


def generated(p: float, length: float) -> tuple[Array, Array]:
    """Relative ranges of a p-type spectrum, and each one's share of the cycles.

    Of `length` cycles, length^(1 - x^2) exceed the relative Gaussian range x, and each range is
    p + (1 - p) x (Vecchiato 2021, Eq. 14 and 15). p = 0 is the Gaussian spectrum.
    """
    bounds = np.linspace(0, 1, LEVELS + 1)
    exceeding = length ** -(bounds**2)
    levels = np.append((bounds[1:] + bounds[:-1]) / 2, 1.0)
    return p + (1 - p) * levels, -np.diff(exceeding, append=0.0)


def _not_negative(table: Table, name: str, values: Array) -> Array:
    if (values < 0).any():
        raise table.error(int(np.argmax(values < 0)), name, "it is negative", "Correct it.")
    return values


def _from_table(table: Table) -> Array:
    cycles = _not_negative(table, "cycles", table.numbers("cycles"))
    if {"min", "max"} <= set(table.columns):
        low, high = table.numbers("min"), table.numbers("max")
        return _agreeing(table, np.column_stack([np.abs(high - low), (high + low) / 2, cycles]))
    name, factor = ("range", 1) if "range" in table.columns else ("amplitude", 2)
    mean = table.numbers("mean") if "mean" in table.columns else np.zeros(len(cycles))
    span = factor * _not_negative(table, name, table.numbers(name))
    return _agreeing(table, np.column_stack([span, mean, cycles]))


def _agreeing(table: Table, blocks: Array) -> Array:
    """The blocks, unless a column that was not needed says otherwise."""
    span, mean, _ = blocks.T
    for name, expected in {"range": span, "amplitude": span / 2, "mean": mean}.items():
        given = table.numbers(name, blank=True) if name in table.columns else expected
        if (bad := np.abs(given - expected) > ROUNDED * span.max(initial=0)).any():
            cause = f"the other columns make it {expected[bad.argmax()]:g}"
            raise table.error(int(bad.argmax()), name, cause, "Correct it, or remove one column.")
    return blocks


def _from_matrix(table: Table, form: str) -> Array:
    """The first row and the first column hold the levels. An empty cell is no cycle."""
    first, *others = table.columns
    if not others or len(table.columns[first]) < 2:
        cure = "Give levels in the first row and column, and counts between."
        raise InputError(table.path, "this is no matrix", cure)
    table.columns[first][0] = 0
    rows = table.numbers(first)[1:, None]
    cells = np.column_stack([table.numbers(name, blank=True) for name in others])
    if np.isnan(cells[0]).any():
        raise table.error(
            0, others[np.argmax(np.isnan(cells[0]))], "it has no level", "Give it one."
        )
    columns, counts = cells[0], np.nan_to_num(cells[1:])
    _not_negative(table, "of counts", np.append(0, counts.min(axis=1)))
    if form == "range_mean":
        parts = _not_negative(table, first, np.append(0, rows))[1:, None], columns, counts
    else:  # each transition is half a cycle
        parts = np.abs(rows - columns), (rows + columns) / 2, counts / 2
    return np.column_stack([part.ravel() for part in np.broadcast_arrays(*parts)])
