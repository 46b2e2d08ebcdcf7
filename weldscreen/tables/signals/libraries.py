"""The channels of programs' own formats, through the libraries of the extra [loads]."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from weldscreen.support.arrays import Array
from weldscreen.tables.signals.clock import clock_named_for, clock_of, in_seconds
from weldscreen.tables.signals.record import UNIT, is_a_time, unit_in

Channel = tuple[str, str, Array, Array | None]  # name, unit, values, time in s
FIRST_IF_TIME = re.compile(r"^t\b")  # a name that means time only for the first column
MDF_TIME = 1  # as a master's kind; the later ones are angle, distance and index
UFF_FUNCTION, UFF_TIME_RESPONSES = 58, (0, 1)


def with_their_time(columns: list[tuple[str, Array]]) -> list[Channel]:
    """Columns of one table, whose titles may hold their units."""
    times = {
        k: time
        for k, (title, own) in enumerate(columns)
        if _is_a_time(FIRST_IF_TIME.sub("time", title) if k == 0 else title, own)
        and (time := _seconds(own, unit_in(title))) is not None
    }
    names = [UNIT.sub("", title) for title, _ in columns]

    def time_of(k: int) -> Array | None:
        """A clock of another length is another channel's."""
        count, named = len(columns[k][1]), clock_named_for(names[k], names)
        if named is not None and len(columns[named][1]) == count:
            return _seconds(columns[named][1], unit_in(columns[named][0]))
        clocks = [own for own, time in times.items() if len(time) == count]
        return times[clock_of(k, clocks, len(columns))] if clocks else None

    return [(title, unit_in(title), own, time_of(k)) for k, (title, own) in enumerate(columns)]


def _is_a_time(title: str, values: Array) -> bool:
    named = is_a_time(UNIT.sub("", title), unit_in(title)) and values.dtype.kind in "iuf"
    return bool(len(values) and (named or values.dtype.kind in "mM"))


def _seconds(values: Array, unit: str) -> Array | None:
    if values.dtype.kind in "mM":
        return np.asarray((values - values[0]) / np.timedelta64(1, "s"))
    return in_seconds(values, unit)


def of_a_frame(frame: Any) -> list[Channel]:
    """Its index comes last, if it may be its time."""
    columns = [(str(title), np.asarray(frame.iloc[:, k])) for k, title in enumerate(frame.columns)]
    index = str(frame.index.name or "index"), np.asarray(frame.index)
    return with_their_time(columns + [index] * _is_a_time(*index))


def openfast(path: Path) -> list[Channel]:
    from weio.fast_output_file import FASTOutputFile

    return of_a_frame(FASTOutputFile(str(path)).toDataFrame())


def hawc2(path: Path) -> list[Channel]:
    from weio.hawc2_dat_file import HAWC2DatFile

    return of_a_frame(HAWC2DatFile(str(path)).toDataFrame())


def bladed(path: Path) -> list[Channel]:
    from weio.bladed_out_file import BladedFile

    frames = BladedFile(str(path)).toDataFrame()
    each = frames.values() if isinstance(frames, dict) else [frames]
    return [channel for frame in each for channel in of_a_frame(frame)]


def mdf(path: Path) -> list[Channel]:
    from asammdf import MDF

    with MDF(path) as file:
        signals = list(file.iter_channels())
        masters = {k: file.groups[k].channels[own].unit for k, own in file.masters_db.items()}
    found: list[Channel] = []
    for own in signals:
        values = own.samples
        if own.invalidation_bits is not None and values.dtype.kind in "biuf":
            values = np.where(own.invalidation_bits, np.nan, values)
        by_time = not own.master_metadata or own.master_metadata[1] <= MDF_TIME
        time = in_seconds(own.timestamps, masters.get(own.group_index, "")) if by_time else None
        found.append((own.name, own.unit, values, time))
    return found


def tdms(path: Path) -> list[Channel]:
    from nptdms import TdmsFile

    file = TdmsFile.read(path)
    if file.file_status.incomplete_final_segment:
        raise ValueError("its last segment is cut off")
    channels = [channel for group in file.groups() for channel in group.channels()]
    names = [channel.name for channel in channels]
    starts = [
        own.properties["wf_start_time"] for own in channels if "wf_start_time" in own.properties
    ]

    def time_of(own: Any) -> Array | None:
        """From the start of the file's first channel."""
        if not {"wf_increment", "wf_start_offset"} <= set(own.properties):
            return None
        time = in_seconds(own.time_track(), own.properties.get("wf_xunit_string", ""))
        if time is None or "wf_start_time" not in own.properties:
            return time
        return time + (own.properties["wf_start_time"] - min(starts)) / np.timedelta64(1, "s")

    return [
        (
            own.name if names.count(own.name) == 1 else f"{own.group_name}/{own.name}",
            own.properties.get("unit_string") or own.properties.get("NI_UnitDescription", ""),
            own[:],
            time_of(own),
        )
        for own in channels
    ]


def uff(path: Path) -> list[Channel]:
    from pyuff import UFF

    file = UFF(str(path))
    sets = [file.read_sets(int(k)) for k in np.flatnonzero(file.get_set_types() == UFF_FUNCTION)]
    return [
        (
            own["id1"],
            own["ordinate_axis_units_lab"].replace("NONE", ""),
            own["data"],
            in_seconds(own["x"], own["abscissa_axis_units_lab"]),
        )
        for own in sets
        if own["func_type"] in UFF_TIME_RESPONSES
    ]


def catman(path: Path) -> list[Channel]:
    from apread import APReader

    channels = APReader(str(path)).Channels
    return [
        (
            own.Name,
            own.unit,
            own.data,
            in_seconds(own.Time.data, own.Time.unit) if own.Time else None,
        )
        for own in channels
    ]


def parquet(path: Path) -> list[Channel]:
    from pyarrow.parquet import read_table

    table = read_table(path)
    units = ((own.metadata or {}).get(b"unit", b"").decode() for own in table.schema)
    titles = (
        f"{n} [{u}]" if u and not unit_in(n) else n for n, u in zip(table.column_names, units)
    )
    return with_their_time([(title, own.to_numpy()) for title, own in zip(titles, table.columns)])


def matlab(path: Path) -> list[Channel]:
    """Each vector, and each column of a matrix, as NAME.1; the fields of a structure likewise."""
    import h5py
    from scipy.io import loadmat

    if h5py.is_hdf5(path):  # version 7.3, which stores a matrix turned
        with h5py.File(path) as file:
            return with_their_time(list(_vectors("", file, turned=True)))
    return with_their_time(list(_vectors("", loadmat(path, simplify_cells=True), turned=False)))


def _vectors(name: str, value: Any, turned: bool) -> Iterator[tuple[str, Array]]:
    if hasattr(value, "keys"):
        for key in (key for key in value if not key.startswith(("__", "#"))):
            yield from _vectors(f"{name}.{key}".lstrip("."), value[key], turned)
        return
    is_text = getattr(value, "attrs", {}).get("MATLAB_class") == b"char"
    if not hasattr(value, "dtype") or value.dtype.kind not in "biuf" or is_text:
        return
    array = np.squeeze(np.transpose(value) if turned else value)
    if array.ndim == 1:
        yield name, array
    elif array.ndim == 2 and len(array) > array.shape[1]:
        yield from ((f"{name}.{k}", column) for k, column in enumerate(array.T, 1))
