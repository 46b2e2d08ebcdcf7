"""Tables as CSV, in a form that a spreadsheet opens and `reading` gives back."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from weldscreen.support.arrays import Array

NEEDS_QUOTES = re.compile(r'[,"\r\n]')
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def _as_text(column: Array) -> list[str]:
    """Each cell as CSV. A value that repeats the one above it is formatted once."""
    new = np.append(True, column[1:] != column[:-1])
    values = column[new]
    if values.dtype.kind == "U":
        risky = np.isin(values.astype("U1"), FORMULA_STARTS)
        cells = (
            np.where(risky, np.strings.add("'", values), values) if risky.any() else values
        ).tolist()
        if NEEDS_QUOTES.search("".join(cells)):
            cells = [
                '"{}"'.format(c.replace('"', '""')) if NEEDS_QUOTES.search(c) else c for c in cells
            ]
    else:
        cells = list(map(repr, values.tolist()))
    text = np.array(cells, object)
    if values.dtype.kind == "f":
        text[np.isnan(values)] = ""
    return text[np.cumsum(new) - 1].tolist()


def write_table(path: Path, columns: Mapping[str, Array]) -> None:
    """Write CSV. Numbers keep every digit, and NaN is an empty cell.

    Text that a spreadsheet would compute gets a leading apostrophe.
    """
    with path.open("w", newline="", encoding="utf-8") as file:
        file.write(",".join(_as_text(np.array(list(columns)))) + "\n")
        for start in range(0, len(next(iter(columns.values()))), 50_000):
            rows = zip(*(_as_text(c[start : start + 50_000]) for c in columns.values()))
            file.write("\n".join(map(",".join, rows)) + "\n")
