"""Which format a load file has, and its record."""

import io
import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np

from weldscreen.errors import InputError
from weldscreen.support.files import encoding_of, open_binary, plain_name
from weldscreen.tables.cells import read_cells
from weldscreen.tables.signals import libraries
from weldscreen.tables.signals.clock import at_the_same_times
from weldscreen.tables.signals.head import Sought
from weldscreen.tables.signals.libraries import Channel, of_a_frame, with_their_time
from weldscreen.tables.signals.record import Dialect, Record, Samples
from weldscreen.tables.signals.rpc import read_rpc
from weldscreen.tables.signals.text import LARGEST, sheet_record, text_record

START = 4096  # bytes by which a format is known
CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_QUIET = Lock()  # some libraries print, and the streams are those of all threads


@dataclass(frozen=True)
class Format:
    name: str
    suffix: str = ""  # patterns; either tells
    start: bytes = b""
    read: Callable[[Path], Sequence[Channel]] | None = None

    def is_that_of(self, path: Path, start: bytes) -> bool:
        by_name = self.suffix and re.fullmatch(
            self.suffix, plain_name(path).suffix[1:], re.IGNORECASE
        )
        return bool(by_name or (self.start and re.match(self.start, start)))


SHEETS_AND_ARRAYS = (".xlsx", ".xlsm", ".xls", ".ods", ".npy")
TEXTS = (".csv", ".tsv", ".txt", ".dat", ".out", ".asc", ".lvm", ".prn", ".tab")
TEXT = Format("text")
HAWC2 = Format("HAWC2", "sel", read=libraries.hawc2)
FORMATS = (
    Format("RPC III", start=rb"FORMAT[\0 ]{26}", read=read_rpc),
    Format("ASAM MDF", start=rb"MDF {5}|UnFinMF", read=libraries.mdf),
    Format("TDMS", start=rb"TDSm", read=libraries.tdms),
    Format("Parquet", start=rb"PAR1", read=libraries.parquet),
    Format("MATLAB", "mat", rb"MATLAB \d", libraries.matlab),
    Format("UFF 58", "uff|unv|uf", read=libraries.uff),
    Format("OpenFAST", "outb", read=libraries.openfast),
    HAWC2,
    Format("Bladed", r"[$%]\w\w", read=libraries.bladed),
    Format("catman", start=rb"[\x92-\x9f]\x13", read=libraries.catman),
    Format("Dewesoft", "d7d|dxd|d7z|dxz", rb"MULTI_STREAM_FILE"),
    Format("Adams request", "req"),
    Format("nCode", "s3t|s3h|dac"),
)
READ = "Text, .xlsx, .npy, " + ", ".join(own.name for own in FORMATS if own.read) + " are read."


def open_record(path: Path, dialect: Dialect, sought: Sought | None = None) -> Record:
    """`sought` tells a header that names what the job asks for."""
    suffix = plain_name(path).suffix.lower()
    if suffix in SHEETS_AND_ARRAYS:
        cells = read_cells(path, dialect.sheet)
        if cells.values is None:
            return sheet_record(cells, dialect, sought)
        titles = cells.head[0] if cells.head else [""] * cells.values.shape[1]
        return _of_channels(path, dialect, with_their_time(list(zip(titles, cells.values.T))))
    form = _format_of(path)
    if form is None:
        raise InputError(path, "this is a binary file of no known format", READ)
    if form is TEXT:
        return text_record(path, dialect, sought)
    return _of_channels(path, dialect, _read(path, form))


def may_hold_loads(path: Path) -> bool:
    by_name = plain_name(path).suffix.lower() in (*SHEETS_AND_ARRAYS, *TEXTS)
    return by_name or _format_of(path) not in (None, TEXT)


def _format_of(path: Path) -> Format | None:
    with open_binary(path) as file:
        start = file.read(START)
    if path.suffix.lower() == ".dat" and path.with_suffix(".sel").is_file():
        return HAWC2
    is_text = not CONTROL.search(start.decode(encoding_of(start), "replace").rstrip("\0"))
    return next((own for own in FORMATS if own.is_that_of(path, start)), TEXT if is_text else None)


def record_in_memory(name: str, data: Any, dialect: Dialect) -> Record:
    """Of a DataFrame, a mapping of columns, or an array with a row for each sample."""
    path = Path(name)
    if hasattr(data, "iloc") and hasattr(data, "columns"):
        return _of_channels(path, dialect, of_a_frame(data))
    try:
        if isinstance(data, dict):
            columns = [(str(title), np.asarray(own)) for title, own in data.items()]
            series = [own.index for own in data.values() if hasattr(own, "iloc")]
            if not all(own.equals(series[0]) for own in series):
                raise ValueError("its Series have different indexes")
        elif np.ma.is_masked(data):
            raise ValueError("some of its samples are masked")
        elif (array := np.asarray(data)).dtype.names:
            columns = [(title, array[title]) for title in array.dtype.names]
        elif array.ndim == 1 or (array.ndim == 2 and len(array) >= array.shape[1]):
            columns = [("", own) for own in array.reshape(len(array), -1).T]
        else:
            raise ValueError(f"it has the shape {array.shape}")
    except (ValueError, TypeError) as error:
        raise InputError(
            path, f"its data are no table: {error}", "Give one row for each sample."
        ) from None
    return _of_channels(path, dialect, with_their_time(columns))


def _read(path: Path, form: Format) -> Sequence[Channel]:
    if not form.read:
        raise InputError(path, f"{form.name} files are not read", f"Export it. {READ}")
    try:
        with (
            _QUIET,
            redirect_stdout(io.StringIO()),
            redirect_stderr(io.StringIO()),
            warnings.catch_warnings(action="ignore"),
        ):
            channels = form.read(path)
    except ImportError as error:
        cause = f"{form.name} files need the library {error.name}"
        raise InputError(path, cause, 'Install it: pip install "weldscreen[loads]".') from None
    except InputError:
        raise
    except Exception as error:  # each library has its own kinds
        cause = f"it cannot be read as {form.name} ({error!s:.200})"
        raise InputError(
            path, cause, "Copy or export it again, with any files that go with it."
        ) from None
    if not channels:
        raise InputError(path, f"this {form.name} file holds no time history", "Export one.")
    return channels


def _of_channels(path: Path, dialect: Dialect, channels: Sequence[Channel]) -> Record:
    if dialect.lines or dialect.where:
        raise InputError(path, "lines and where are for tables of text", "Choose by window.")

    def fetch(columns: Sequence[int], _: Sequence[int], blank: Sequence[int]) -> Samples:
        own = [channels[k] for k in columns]
        for k in (k for k in columns if k not in record.numeric):
            raise InputError(path, f"'{record.label(k)}' holds no plain numbers", "Choose another.")
        time = own[0][3]
        for name, _unit, values, at in own[1:]:
            if len(values) != len(own[0][2]) or not at_the_same_times(time, at):
                cause = f"'{own[0][0]}' and '{name}' are not sampled at the same times"
                raise InputError(path, cause, "Resample them to one clock, at the higher rate.")
        found = Samples(
            [np.asarray(c[2], float) for c in own],
            time=None if time is None else np.asarray(time, float),
        )
        for k, values in zip(columns, found.values):
            if (bad := ~(np.abs(values) < LARGEST) & ~(np.isnan(values) & (k in blank))).any():
                raise record.error(
                    found, int(bad.argmax()), k, "it is not a finite number", "Mend the gap."
                )
        if (
            found.time is not None
            and (back := np.diff(found.time) < 0).any()
            and not dialect.joined
        ):
            cause = "the time goes back, so it may be one record or several"
            raise record.error(
                found,
                int(back.argmax()) + 1,
                columns[0],
                cause,
                "If it is one, write joined = true.",
            )
        return found

    numeric = [
        k for k, own in enumerate(channels) if own[2].dtype.kind in "biuf" and own[2].ndim == 1
    ]
    record = Record(
        path, [own[0] for own in channels], [own[1] for own in channels], numeric, fetch
    )
    return record
