"""Load files as rigs and people write them. The values that were written are the reference."""

import numpy as np
import pytest

import weldscreen
from helpers import refusal
from weldscreen.tables.signals import text as reader

FX = [0.1, 1.1, 0.2, 1.0, 0.1]
ROWS = "".join(f"{k},{value}\n" for k, value in enumerate(FX))
STRESS = "location,kind,step,sigma_perp,sigma_par,tau_par,tau_perp\nA,toe,1,100,0,0,0\n"


@pytest.fixture
def job(tmp_path):
    (tmp_path / "s.csv").write_text(STRESS)

    def job(content, kind="history", **keys):
        (tmp_path / "t.csv").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        own = {"channels": {"Fx": 1}} if kind == "history" else {"step": 1}
        entry = {"file": tmp_path / "t.csv", **own, **keys}
        return {"results": tmp_path / "s.csv", kind: [entry], "method": {"hot_spot": {}}}

    return job


def channel(job):
    (own,) = weldscreen.screen(job).summary["channels"]
    return own["samples"], own["least"], own["largest"]


FORMS = {
    "savetxt": "# time Fx\n" + ROWS.replace(",", " "),
    "a comment that names it": "# Fx is the hitch force\n# Fx time\ntime,Fx\n" + ROWS,
    "a comment at the end": f"time,Fx\n{ROWS}# end\n#####\n",
    "a footer": f"time,Fx\n{ROWS}Mean,0.5\nCount,5\n",
    "labelled rows": "Name,Fx\nUnit,kN\nSample rate,100\n" + ROWS,
    "three label rows": "time,Fx\ns,kN\ndt =1 s,dt =1 s\nraw,filtered\n" + ROWS,
    "units over blanks": "time [s]  Fx [kN]\n" + ROWS.replace(",", "  "),
    "an unfilled column": "time,Fx,Comment\n" + ROWS,
    "commas and blanks": "#time,Fx\n" + ROWS.replace(",", ", "),
    "time stamps": "when,Fx\nRate,100\n"
    + "".join(f"2020-01-01 10:00:0{r}\n" for r in ROWS.split()),
    "German stamps": "Zeit;Fx\n"
    + "".join(
        f"01.02.2020 10:00:0{k};{v}\n".replace(".1\n", ",1\n")
        .replace(".2\n", ",2\n")
        .replace(".0\n", "\n")
        for k, v in enumerate(FX)
    ),
    "one column of commas": "Fx\n" + "".join(f"{v}\n" for v in FX).replace(".", ","),
    "a gap elsewhere": "time,T,Fx\n" + ROWS.replace(",", ",20,", 4).replace("4,0.1", "4,,0.1"),
}


@pytest.mark.parametrize("form", FORMS)
def test_ordinary_forms(job, form):
    assert channel(job(FORMS[form])) == (5, 0.1, 1.1)


@pytest.mark.parametrize(
    ("content", "words", "key", "found"),
    [
        (f"time,Fx\n{ROWS}{ROWS}", "line 7: the time goes back", {"joined": True}, 10),
        (f"time,Fx\n{ROWS}# station 2\n{ROWS}", "line 7", {"lines": [8, 12]}, 5),
        (f"time,Fx\n{ROWS}time,Fx\n{ROWS}", "one record or two", {"joined": True}, 10),
        (
            "station,Fx\n" + "".join(f"{s},{v}\n" for s in "AB" for v in FX),
            "A, B",
            {"where": {"station": "b"}},
            5,
        ),
        (
            "time,Fx\n" + "".join(f"{k},{v}\n" * 2 for k, v in enumerate(FX)),
            "2 in turns",
            {"joined": True},
            10,
        ),
        ("time,Fx [x1000 N]\n" + ROWS, "x1000", {"scale": 1}, 5),
        ("time,Fx\nScale,0.01\n" + ROWS, "0.01", {"scale": 0.01}, 5),
    ],
)
def test_what_is_ambiguous_is_refused_until_a_key_settles_it(job, content, words, key, found):
    assert words in refusal(job(content))
    assert channel(job(content, **key)) == (found, 0.1, 1.1)


@pytest.mark.parametrize("block", [1 << 21, 3000])
@pytest.mark.parametrize("stamps", [False, True])
@pytest.mark.parametrize(
    "odd", ["Mean,0.5", "700,abc", "700,1,2", "700", "700,", "700,nan", "#N/A,1x"]
)
def test_an_odd_row_in_a_long_table_is_refused_at_its_line(job, monkeypatch, block, stamps, odd):
    monkeypatch.setattr(reader, "BLOCK", block)
    rows = [f"{k},{k % 7 / 4}" for k in range(2000)]
    rows[700] = odd
    rows = [f"10:{row}" if stamps and row[0].isdigit() else row for row in rows]
    assert "line 702" in refusal(job("time,Fx\n" + "\n".join(rows)))


@pytest.mark.parametrize("block", [1 << 21, 3000])
@pytest.mark.parametrize(("between", "mark"), [(",", "."), (";", ","), ("\t", ","), (" ", ".")])
def test_a_long_table_whose_first_rows_show_no_mark(job, monkeypatch, block, between, mark):
    monkeypatch.setattr(reader, "BLOCK", block)
    values = np.r_[np.zeros(900), np.random.default_rng(1).normal(size=900).round(2)]
    rows = [f"{k}{between}{f'{v:g}'.replace('.', mark)}" for k, v in enumerate(values)]
    content = "\n".join([f"time{between}Fx", *rows[:1200], "", *rows[1200:], "# end"])
    assert channel(job(content)) == (1800, values.min(), values.max())


def test_offset_window_rate_and_unit(job):
    content = "time [ms],Fx [kN]\n" + "".join(f"{1000 * k},{v}\n" for k, v in enumerate(FX))
    keys = {"window": [1, 3], "unit": "N", "offset": -200, "scale": 1e-3}
    summary = weldscreen.screen(job(content, **keys)).summary
    assert [summary["channels"][0][k] for k in ("samples", "duration", "largest")] == [3, 2, 1100]
    assert summary["max_damage"] == pytest.approx((90**3 + 80**3) / 2 / 90**3 / 2e6)
    assert "within the record" in refusal(job(content, window=[1, 30]))
    assert channel(job("Fx\n" + "\n".join(map(str, FX)), rate=10, window=[0.1, 0.2])) == (
        2,
        0.2,
        1.1,
    )


def test_one_step_in_two_units_is_refused(job, tmp_path):
    both = job("time,Fx [kN]\n" + ROWS)
    (tmp_path / "n.csv").write_text("time,Fx [N]\n" + ROWS)
    both["history"].append(both["history"][0] | {"file": tmp_path / "n.csv"})
    assert "in N, and another in kN" in refusal(both)


def cycles(job):
    return weldscreen.screen(job).summary["spectra"][0]["cycles"]


@pytest.mark.parametrize(
    "content",
    [
        "Range,Mean,Count\n4,0,500\n2,0,1800000\n",
        "From,To,Cycles\n0,4,500\n0,2,1800000\nTotal,,1800500\n",
        'range,cycles\n4,500\n2,"1,800,000"\n',
        "range;cycles\n4;500\n2;1.800.000\n",
        "range;cycles\n4;500\n2;1 800 000\n",
        "n,amplitude,cycles\n1,2,500\n2,1,1.8e6\n",
    ],
)
def test_ordinary_spectra(job, content):
    assert cycles(job(content, "spectrum")) == 1_800_500


@pytest.mark.parametrize(
    ("content", "words", "key", "total"),
    [
        ("range;cycles\n4;500\n2;800.000\n", "800 or 800000", {"decimal": "comma"}, 800_500),
        ("range,cycles\n4,500.000\n", "500 or 500000", {"decimal": "point"}, 500),
        ("range,cycles (x1000)\n4,500\n", "x1000", {"repeats": 1000}, 500_000),
        ("range,cycles [1/h]\n4,500\n", "1/h", {"repeats": 10}, 5000),
        ("range,cycles,count\n4,500,600\n", "make it 500", None, 0),
        ("range,mean,max,cycles\n4,0,3,500\n", "make it 2", None, 0),
        ("range [kN],mean [N],cycles\n4,0,500\n", "in kN and in N", None, 0),
        ("range,cycles (cumulative)\n4,500\n", "cumulative", None, 0),
    ],
)
def test_doubtful_spectra(job, content, words, key, total):
    assert words in refusal(job(content, "spectrum"))
    assert key is None or cycles(job(content, "spectrum", **key)) == total


COUNTS = "3,10,2000,20\n2,5,600,4\n1,80,900,70\n"


@pytest.mark.parametrize(
    "levels",
    [
        "range,-2 to -1,-1 to 1,1 to 2",
        "range/mean,-1 kN,0 kN,1 kN",
        "range,low,mid,high",
        "mean/range,1,2,3",
    ],
)
def test_a_matrix_never_loses_its_first_row(job, levels):
    assert (
        cycles(job("Test 7\nrange/mean,-1,0,1\n" + COUNTS, "spectrum", matrix="range_mean")) == 3689
    )
    assert "line " in refusal(job(f"{levels}\n{COUNTS}", "spectrum", matrix="range_mean"))


def test_a_binary_file_and_a_guessed_encoding(job):
    assert "binary" in refusal(job(np.arange(500.0).tobytes()))
    warnings = weldscreen.screen(job(f"# 20 °C\ntime,Fx\n{ROWS}".encode("cp1252"))).warnings
    assert any("Windows-1252" in text for text in warnings)


def test_a_jobs_words_may_be_in_any_letter_case(job):
    own = job("range/mean,-1,0,1\n" + COUNTS, "spectrum", matrix="Range_Mean") | {
        "stress_unit": "mpa"
    }
    assert cycles(own) == 3689


SINE = np.sin(np.arange(4000) * 2 * np.pi / 40.3)


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        (SINE, []),
        (SINE + 30 * (np.arange(4000) == 777), ["spikes"]),
        (SINE + np.arange(4000) / 1000, ["drift"]),
        (SINE[::8], ["sampled-slowly"]),
        (np.where(np.arange(4000) // 10 == 77, -999, SINE), ["no-data-mark"]),
    ],
)
def test_faults_of_a_measurement(job, values, codes):
    content = "time,Fx\n" + "".join(f"{k},{v:.5f}\n" for k, v in enumerate(values))
    found = weldscreen.screen(job(content, scale=1e-3)).summary["warning_details"]
    assert [own["code"] for own in found] == codes


def test_the_terminal_and_inspect_show_what_was_read(job, cli, tmp_path):
    job("time [s],Fx [kN]\n" + ROWS)
    assert "Fx: 5 samples in 4 s, 0.1 to 1.1 kN" in cli("inspect", tmp_path / "t.csv")[1]
    keys = 'results = "s.csv"\n[[history]]\nfile = "t.csv"\nchannels = { Fx = 1 }\nscale = 2\n'
    (tmp_path / "job.toml").write_text(keys)
    assert "0.1 to 1.1 kN; 1 kN is 2 times step 1" in cli("run", tmp_path / "job.toml")[1]
    assert "Rainflow of sigma_perp at A" in (tmp_path / "job.weldscreen/report.html").read_text()


def test_a_history_from_python(job, tmp_path):
    import pandas as pd

    own = job("time,Fx\n" + ROWS)
    exact = weldscreen.screen(own).max_damage
    for data, name in ((pd.DataFrame({"Fx": FX}), "Fx"), ({"Fx": FX}, "fx"), (np.array(FX), "1")):
        result = weldscreen.screen(own | {"history": [{"data": data, "channels": {name: 1}}]})
        assert result.max_damage == exact
    assert (result.save(tmp_path / "out") / "summary.json").stat().st_size < 10_000


@pytest.mark.parametrize("cell", ["3.5-", "(3.5)", "about 3.5", "\N{FULLWIDTH HYPHEN-MINUS}3"])
def test_a_damaged_first_row_is_no_label(job, cell):
    assert "line 2" in refusal(job(f"min,max,cycles\n{cell},4,200\n0,1,50\n0,2,50\n", "spectrum"))


def a_duty(job, tmp_path, content, events="file,hours\nt.csv,1\n", **keys):
    found = job(content, **keys)
    (tmp_path / "e.csv").write_text(events)
    del found["history"][0]["file"]
    found["history"][0]["events"] = tmp_path / "e.csv"
    return found


def timed(times, head="time,Fx"):
    return head + "\n" + "".join(f"{t},{k % 2}\n" for k, t in enumerate(times))


TENTHS = np.arange(101) / 10
STAMPS = np.datetime64("2026-01-01") + (1000 * (TENTHS + 3600 * (TENTHS > 5))).astype("m8[ms]")


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        (timed(TENTHS + 3600 * (TENTHS > 5)), {}),
        (timed(STAMPS), {}),
        (timed(1e6 * TENTHS, "time [µs],Fx"), {}),
        (timed(1e3 * TENTHS, "ms,N\ntime,Fx"), {}),
        (timed(1.7e12 + 1e3 * TENTHS), {"rate": 10}),
        (timed(45000 + TENTHS / 86400), {"rate": 10}),
    ],
    ids=range(6),
)
def test_an_hour_is_360_records_of_ten_seconds(job, tmp_path, content, keys):
    summary = weldscreen.screen(a_duty(job, tmp_path, content, **keys)).summary
    assert summary["events"][0]["repeats"] == pytest.approx(360, rel=1e-3)


@pytest.mark.parametrize("as_stamps", [False, True])
def test_bursts_with_whole_seconds(job, tmp_path, as_stamps):
    """Six bursts of 5 s at 20 Hz. The last second's end is not stamped."""
    seconds = (10 * np.arange(6)[:, None] + np.arange(100) // 20).ravel()
    content = timed(np.datetime64("2026-01-01T00:00:00") + seconds if as_stamps else seconds)
    summary = weldscreen.screen(a_duty(job, tmp_path, content)).summary
    assert summary["channels"][0]["duration"] == 29


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("range,cycles,repeats\n2,20,100\n1,75,100\n", "counts-not-read"),
        ("range,cycles\n2,20\n1,75\nAll counts x 1000\n", "footer-may-scale"),
        ("From,To,Count\n0,1,500\n1,2,50\n2,3,5\n", "may-be-bins"),
        ("From,To,Count\n0.1,0.2,500\n0.5,0.6,50\n", "may-be-bins"),
        ("block,range,cycles\n#1,2,20\n2,1,75\n3,1,75\n", "block-skipped"),
        ("block,range,cycles\noverload,2,20\n2,1,75\n3,1,75\n", "block-skipped"),
        ("range,count,unit\n2,20,per year\n1,75,per year\n", "counts-not-read"),
        ("range,count,years\n2,20,25\n1,75,25\n", "counts-not-read"),
    ],
)
def test_a_spectrum_that_may_say_more(job, content, code):
    [point] = weldscreen.screen(job(content, "spectrum")).summary["open_points"]
    assert point["id"].startswith(code)


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("block,range,cycles,DAF\n1,2,20,1.3\n2,1,75,1.3\n", "columns-not-read"),
        ("name,range,cycles\n*crane,2,20\nb,1,75\nc,1,75\n", "rows-skipped"),
    ],
)
def test_what_a_spectrum_leaves_out_is_named(job, content, code):
    found = weldscreen.screen(job(content, "spectrum")).summary["warning_details"]
    assert [own["code"] for own in found] == [code]


@pytest.mark.parametrize(
    ("content", "keys", "words"),
    [
        ("name,range,cycles\na,1,75\nb,1,75\nc,>2,2x10^6\n", {}, "line 4"),
        ("range,cycles\n>2,2x10^6\n1,75\n1.5,75\n", {}, "line 2"),
        ("Cycles per year\nrange,cycles\n2,20\n1,75\n", {}, "Give repeats"),
        ("     1   2   3\n0            7\n1    5   4   3\n", {"matrix": "mean_range"}, "Write 0"),
        ("class/class,1,2\n1,0,6\n2,3,0\n", {"matrix": "from_to"}, "Give scale"),
        ("Sa\\Sm,0,1\n1,5,6\n2,3,4\n", {"matrix": "range_mean"}, "amplitude_mean"),
        ("rows: mean\n,1,2\n0,5,6\n2,3,4\n", {"matrix": "range_mean"}, "mean_range"),
        ("Cycles/year\nrange,cycles\n2,20\n1,75\n", {}, "Give repeats"),
        ("Block repeated 1000 times\nrange,cycles\n2,20\n1,75\n", {}, "Give repeats"),
        ("cycles [1/h],0,1\n1,5,6\n2,3,4\n", {"matrix": "range_mean"}, "Give repeats"),
        ("Amplitudes\n,0,1\n1,5,6\n2,3,4\n", {"matrix": "range_mean"}, "amplitude_mean"),
        ('range,cycles,note\n1,5,road\n1,5,"\n2,20,"\n1,5,yard\n', {}, "ditto"),
        ("case,range,cycles\nA,1,5\n,2,20\nB,1,5\nC,1,5\n", {"where": {"case": "A"}}, "line 3"),
    ],
)
def test_a_block_that_might_be_lost_is_refused(job, content, keys, words):
    assert words in refusal(job(content, "spectrum", **keys))


def test_spectra_of_one_step_share_their_unit(job, tmp_path):
    both = job("range [N],cycles\n1,5\n1.5,5\n", "spectrum")
    (tmp_path / "u.csv").write_text("range [kN],cycles\n0.002,2e6\n0.001,1\n")
    both["spectrum"].append({"name": "second", "file": tmp_path / "u.csv", "step": 1})
    assert "in kN, and another in N" in refusal(both)
    both["spectrum"][1]["scale"] = 1000
    assert weldscreen.screen(both).max_damage == pytest.approx((200 / 90) ** 3, rel=1e-4)


@pytest.mark.parametrize("name", ["F_kN", "F/kN", "F in kN"])
def test_a_unit_in_a_name(job, name):
    assert channel(job(f"time,{name}\n{ROWS}", channels={name: 1}, unit="N"))[2] == 1100


def test_one_column_whose_commas_may_group_thousands(job):
    content = "Fx\n100,000\n-20,000\n50,000\n"
    assert "may group thousands" in refusal(job(content))
    assert channel(job(content, decimal="point")) == (3, -20000, 100000)


@pytest.mark.parametrize("title", ["# units: ms, kN", "Units: time in ms, force in kN"])
def test_units_in_a_title(job, title):
    [own] = weldscreen.screen(job(f"{title}\ntime,Fx\n{ROWS}")).summary["channels"]
    assert (own["unit"], own["duration"]) == ("kN", 0.004)


def test_a_shorter_clock_is_another_channels(job):
    own = job("")
    own["history"] = [{"data": {"time": [0, 1], "speed": [5, 5], "Fx": FX}, "channels": {"Fx": 1}}]
    assert channel(own) == (5, 0.1, 1.1)


def test_a_matrix_has_the_unit_of_its_corner(job, tmp_path):
    both = job("range [kN],0,1\n1,5,6\n2,3,4\n", "spectrum", matrix="range_mean")
    both["history"] = [{"data": {"Fx [N]": FX}, "channels": {"Fx": 1}}]
    assert "in kN, and another in N" in refusal(both)


@pytest.mark.parametrize("name", ["Fx [N] x1000", "Fx (x1000) [N]", "Fx/1000 [N]", "Fx [N '000]"])
def test_a_multiplier_anywhere_in_a_name(job, name):
    assert "or scaled" in refusal(job(f"time,{name}\n{ROWS}", channels={"2": 1}))


def test_a_column_of_units(job):
    rows = "time,Fx,unit\n" + ROWS.replace("\n", ",kN\n")
    assert channel(job(rows, unit="N"))[2] == 1100
    assert "one for each unit" in refusal(job(rows + "5,300,N\n"))


def test_where_compares_numbers(job):
    rows = "run,Fx\n1,0.1\n1.0,1.1\n1.0,0.2\n2,5.0\n"
    assert channel(job(rows, where={"run": 1})) == (3, 0.1, 1.1)


def test_the_empty_cells_of_one_column_are_named(job):
    found = weldscreen.screen(job("Fx\n0.1\n0.5\n\n0.4\n0.1\n")).summary["warning_details"]
    assert "rows-skipped" in [own["code"] for own in found]


def test_a_block_may_be_numbered_and_named(job):
    named = job("name,range,cycles\n#1 crane,2,2e6\nb,0.01,1\nc,0.01,1\n", "spectrum")
    assert weldscreen.screen(named).max_damage == pytest.approx((200 / 90) ** 3)


@pytest.mark.parametrize(
    "names", ["time,T,time,Fx", "time,T,Time_F [s],Fx", "time,T,time_Fx,Fx", "T,time,Fx,time 2"]
)
def test_a_channel_has_its_own_clock(job, names):
    rows = [(10 * k, 20, k, v) if names[0] == "t" else (20, 10 * k, v, k) for k, v in enumerate(FX)]
    content = f"{names}\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    assert weldscreen.screen(job(content)).summary["channels"][0]["duration"] == 4
    both = job(content, channels={"Fx": 1, "T": 1})
    assert "two clocks" in refusal(both)


def test_channels_in_rows_are_refused(job):
    content = "\n".join(",".join(map(str, row)) for row in np.arange(150.0).reshape(3, 50))
    assert "may be turned" in refusal(job(content, channels={"2": 1}))


def test_arrays_that_were_appended_are_refused(job, tmp_path):
    with open(tmp_path / "t.npy", "wb") as file:
        np.save(file, FX)
        np.save(file, FX)
    assert "more follows" in refusal(job("", file=tmp_path / "t.npy", channels={"1": 1}))


def test_a_window_in_a_time_that_may_be_in_milliseconds(job):
    [point] = weldscreen.screen(job(timed(1e3 * TENTHS), window=[0, 400])).summary["open_points"]
    assert point["id"].startswith("slow-clock")


def test_a_time_that_may_be_in_milliseconds(job, tmp_path):
    assert weldscreen.screen(a_duty(job, tmp_path, timed(1e3 * TENTHS))).verdict == "open"
    assert "no time" in refusal(a_duty(job, tmp_path, timed(1.7e12 + 1e3 * TENTHS)))


def test_events_that_contradict_each_other(job, tmp_path):
    assert "two columns" in refusal(a_duty(job, tmp_path, ROWS, "file,hours,hours\nt.csv,400,1\n"))
    (tmp_path / "u.csv").write_text("time,Fy\n" + ROWS)
    both = "file,repeats\nt.csv,1\nu.csv,1\n"
    assert "'fy' here" in refusal(
        a_duty(job, tmp_path, "time,Fx\n" + ROWS, both, channels={"2": 1})
    )


@pytest.mark.parametrize("head", ["[s],[kN]\ntime,Fx\n", "time,Fx\n# s,kN\n"])
def test_units_beside_the_names(job, head):
    assert channel(job(head + ROWS, unit="N")) == (5, 100, 1100)


def test_a_numbered_block_is_no_comment(job):
    content = "block,range,cycles\n#1,2,40\nidle,1,1000\n#2,3,5\n"
    assert weldscreen.screen(job(content, "spectrum")).summary["spectra"][0]["cycles"] == 1045


@pytest.mark.parametrize(
    ("content", "kind", "keys"),
    [
        ("n [10^3],0,1\n2,20,20\n1,75,75\n", "spectrum", {"matrix": "range_mean"}),
        ("Cycles (x1000)\n,0,1\n2,20,20\n1,75,75\n", "spectrum", {"matrix": "range_mean"}),
        ("Cycles (x1000)\nrange,cycles\n2,20\n1,75\n", "spectrum", {}),
        ("range [+/- MPa],cycles\n2,20\n1,75\n", "spectrum", {}),
        ("amplitude (p-p),cycles\n2,20\n1,75\n", "spectrum", {}),
        ("Scale factor: 1000\ntime,Fx\n" + ROWS, "history", {}),
    ],
)
def test_a_title_that_may_change_the_numbers(job, content, kind, keys):
    assert "may be" in refusal(job(content, kind, **keys))


def test_rows_of_formulas_that_were_never_computed(job, tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in (["range", "cycles"], [1, 100], [2, 50], ["=A2*3", "=B2/4"]):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    assert "line 4" in refusal(job("", "spectrum", file=tmp_path / "t.xlsx"))
