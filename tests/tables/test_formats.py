"""Programs' own formats. Each file is written, or read again, by that format's library."""

import sys

import numpy as np
import pytest

import weldscreen
from helpers import SHARED
from weldscreen import InputError
from weldscreen.loading.measured import Recipe, Wanted, measure, survey
from weldscreen.tables.signals.formats import open_record
from weldscreen.tables.signals.record import Dialect

REAL = SHARED / "loads"
TIME = np.arange(600) / 100
FX, FY = np.sin(7 * TIME), np.cos(3 * TIME)


def read(path, *names):
    return measure(Recipe(path, Dialect(), tuple(Wanted(name, None, 0.0, "") for name in names)))


def mdf(path, slow=False):
    from asammdf import MDF, Signal

    with MDF() as file:
        file.append([Signal(FX, TIME, "kN", "Fx")])
        file.append([Signal(FY, TIME * (1 + slow), "kN", "Fy")])
        return file.save(path.with_suffix(".mf4"))


def tdms(path):
    from nptdms import ChannelObject, TdmsWriter

    facts = {"unit_string": "kN", "wf_increment": 0.01, "wf_start_offset": 0.0}
    with TdmsWriter(path) as file:
        file.write_segment([ChannelObject("G", n, v, facts) for n, v in (("Fx", FX), ("Fy", FY))])
    return path


def parquet(path):
    import pandas as pd

    pd.DataFrame({"time": TIME, "Fx [kN]": FX, "Fy": FY}).to_parquet(path)
    return path


def matlab(path):
    from scipy.io import savemat

    savemat(path := path.with_suffix(".mat"), {"time": TIME, "Fx": FX, "Fy": FY[:, None]})
    return path


def openfast(path):
    from weio.fast_output_file import writeBinary

    path = path.with_suffix(".outb")
    writeBinary(str(path), np.c_[TIME, FX, FY], ["Time", "Fx", "Fy"], ["(s)", "(kN)", "(kN)"])
    return path


def rpc(path):
    """In two groups of 512 points for each channel, as MTS's description of the format has it."""
    keys = {"FORMAT": "BINARY", "NUM_HEADER_BLOCKS": 4, "NUM_PARAMS": 15, "CHANNELS": 2}
    keys |= {"FILE_TYPE": "TIME_HISTORY", "DELTA_T": 0.01, "PTS_PER_FRAME": 8, "FRAMES": 75}
    keys |= {"PTS_PER_GROUP": 512}
    for k, name in enumerate(("Fx", "Fy"), 1):
        keys |= {f"DESC.CHAN_{k}": name, f"UNITS.CHAN_{k}": "kN", f"SCALE.CHAN_{k}": 1 / 32000}
    header = "".join(k.ljust(32, "\0") + str(v).ljust(96, "\0") for k, v in keys.items())
    points = np.pad(np.round(np.array([FX, FY]) * 32000), ((0, 0), (0, 424))).reshape(2, 2, 512)
    path.write_bytes(
        header.ljust(2048, "\0").encode() + points.swapaxes(0, 1).astype("<i2").tobytes()
    )
    return path


WRITERS = [mdf, tdms, parquet, matlab, openfast, rpc]


@pytest.mark.parametrize("write", WRITERS)
def test_what_was_written_is_read(write, tmp_path):
    found = read(write(tmp_path / "run"), "fy", "Fx")
    assert found.channels == pytest.approx(np.array([FY, FX]), abs=2e-5 * (1 + (write is openfast)))
    assert found.traces[1].duration == pytest.approx(5.99, rel=1e-5)
    assert found.traces[1].unit == ("" if write is matlab else "kN")


@pytest.mark.parametrize("write", WRITERS)
def test_a_file_that_is_cut_off_is_refused(write, tmp_path):
    path = write(tmp_path / "run")
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.raises(InputError):
        read(path, "Fx", "Fy")


def test_channels_on_two_clocks_are_refused(tmp_path):
    with pytest.raises(InputError, match="not sampled at the same times"):
        read(mdf(tmp_path / "run", slow=True), "Fx", "Fy")


def test_a_missing_library_gets_its_line(tmp_path, monkeypatch):
    path = tdms(tmp_path / "run")
    monkeypatch.setitem(sys.modules, "nptdms", None)
    with pytest.raises(InputError, match=r"weldscreen\[loads\]"):
        read(path, "Fx")


def by_weio(path):
    import weio

    return weio.read(str(path)).toDataFrame().to_numpy(float)[:, -1]


def by_pyuff(path):
    import pyuff

    return pyuff.UFF(str(path)).read_sets()["data"]


def by_apread(path):
    from apread import APReader

    return APReader(str(path)).Channels[-1].data


needs_the_files = pytest.mark.skipif(not REAL.is_dir(), reason="the public load files are not here")


@needs_the_files
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("pattern", "library"),
    [
        *((name, by_weio) for name in ("FAST*", "HAWC2*.sel", "Bladed*$41", "Tecplot*", "CSVCol*")),
        ("*.uff", by_pyuff),
        ("4byte*", by_apread),
        *((name, np.loadtxt) for name in ("long_series.csv", "strain_signal.txt")),
        ("sea.dat", lambda path: np.loadtxt(path)[:, -1]),
        ("lc4*", lambda path: np.loadtxt(path, skiprows=7)[:, -1]),
    ],
)
def test_real_files_equal_their_librarys_values(pattern, library):
    paths = list(REAL.glob(pattern))
    assert paths
    for path in paths:
        last = str(len(survey(path)[0]))
        assert read(path, last).channels[0] == pytest.approx(library(path), rel=1e-12)


@needs_the_files
def test_each_real_file_is_read_or_refused_by_its_format(cli):
    refused = {"Example_Drive01.d7d": "Dewesoft", "camelot_1_pull0_offset0.req": "Adams"}
    refused["ExcelFile_OneSheet.xlsx"] = "not a finite number"  # it lists cases, and no loads
    for path in (path for path in REAL.iterdir() if path.suffix != ".md"):
        status, text = cli("inspect", path)
        assert refused[path.name] in text if path.name in refused else status == 0, text


def test_tdms_channels_that_start_apart_are_refused(tmp_path):
    nptdms = pytest.importorskip("nptdms")
    start, each = (
        np.datetime64("2020-01-01T00:00:00", "us"),
        {"wf_increment": 0.1, "wf_start_offset": 0.0},
    )
    channels = [
        nptdms.ChannelObject("G", name, np.arange(9.0) % 2, each | {"wf_start_time": start + late})
        for name, late in (("a", 0), ("b", 400_000))
    ]
    with nptdms.TdmsWriter(tmp_path / "t.tdms") as file:
        file.write_segment(channels)
    with pytest.raises(weldscreen.InputError, match="not sampled at the same times"):
        open_record(tmp_path / "t.tdms", Dialect()).fetch([0, 1], (), ())
