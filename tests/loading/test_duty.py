"""A table of events gives the damage of its files as histories of their own."""

import numpy as np
import pytest

import weldscreen
from helpers import refusal

CHANNELS = {"a": 1, "b": 2}
REPEATS = [3e4, 1e3, 2e5]


@pytest.fixture
def job(tmp_path):
    rng = np.random.default_rng(3)
    rows = (
        f"L{k},toe,{s},{','.join(map(str, rng.normal(size=3) * 30))},0"
        for k in range(4)
        for s in (1, 2)
    )
    (tmp_path / "s.csv").write_text(
        "location,kind,step,sigma_perp,sigma_par,tau_par,tau_perp\n" + "\n".join(rows)
    )
    (tmp_path / "runs [1]").mkdir()
    for k in range(3):
        values = np.c_[np.arange(61) / 2, rng.normal(size=(61, 2)) * (1 + k / 3)]
        np.savetxt(tmp_path / f"runs [1]/r{k}.txt", values, header="time a b")

    def job(method="hot_spot", table=None, **keys):
        if table:
            (tmp_path / "duty.csv").write_text(table)
            each = [{"events": tmp_path / "duty.csv", **keys}]
        elif keys:
            each = [keys]
        else:
            each = [
                {"file": tmp_path / f"runs [1]/r{k}.txt", "repeats": n}
                for k, n in enumerate(REPEATS)
            ]
        histories = [own | {"channels": CHANNELS} for own in each]
        return {"results": tmp_path / "s.csv", "history": histories, "method": {method: {}}}

    return job


TABLE = "name,file,repeats\n" + "".join(
    f"e{k},runs [1]/r{k}.txt,{n}\n" for k, n in enumerate(REPEATS)
)


@pytest.mark.parametrize("method", ["hot_spot", "energy", "principal", "iiw_interaction"])
def test_a_table_is_its_histories(job, method, tmp_path):
    listed, table = weldscreen.screen(job(method)), weldscreen.screen(job(method, TABLE))
    assert table.locations["damage"] == pytest.approx(listed.locations["damage"], rel=1e-9)
    shares = sorted(listed.summary["hot_spots"][0]["shares"].values(), reverse=True)
    assert [own["share"] for own in table.summary["events"]] == pytest.approx(shares, rel=1e-6)
    assert table.summary["equivalent_loads"][0] == pytest.approx(
        listed.summary["equivalent_loads"][0]
    )
    assert table.verdict == listed.verdict
    assert "e2" in (table.save(tmp_path / "out") / "report.html").read_text()


def test_hours_are_repeats_by_the_records_duration(job):
    hours = "file,hours\n" + "".join(
        f"runs [1]/r{k}.txt,{n / 120}\n" for k, n in enumerate(REPEATS)
    )
    assert weldscreen.screen(job(table=hours)).max_damage == pytest.approx(
        weldscreen.screen(job()).max_damage
    )


def test_patterns(job, tmp_path):
    each = weldscreen.screen(job(file=str(tmp_path / "runs [1]/r*.txt"), repeats=100))
    shared = weldscreen.screen(job(table="file,repeats\nruns [1]/r?.txt,300\n"))
    assert [own["repeats"] for own in each.summary["events"]] == [100] * 3
    assert each.max_damage == pytest.approx(shared.max_damage)
    assert "no file has such a name" in refusal(job(file=str(tmp_path / "x*.txt")))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("file,repeats,weight\nruns [1]/r0.txt,1,2\n", "'weight' would have no effect"),
        ("file,repeats\nruns [1]/r0.txt,20.000\n", "20 or 20000"),
        ("file,repeats (x1000)\nruns [1]/r0.txt,20\n", "x1000"),
        ("file,repeats\nruns [1]/r9.txt,20\n", "no such file"),
        ("file,scale\nruns [1]/r0.txt,1\n", "repeats"),
    ],
)
def test_faulty_tables(job, table, words):
    assert words in refusal(job(table=table))


def test_life_in_the_jobs_unit(job):
    rows = weldscreen.screen(job(table=TABLE) | {"worth": {"years": 20}}).locations
    assert rows["life_years"] == pytest.approx(20 / rows["damage"])


@pytest.mark.parametrize("first", ["runs [1]/r0.txt,", "runs [1]/r0.txt,12 h", ",200"])
def test_a_first_event_is_no_row_of_units(job, first):
    assert "line 2" in refusal(job(table=f"file,hours\n{first}\nruns [1]/r1.txt,100\n"))


@pytest.mark.parametrize("title", ["# repeats x 1000", "Repeats per year"])
def test_a_title_that_multiplies_the_events(job, title):
    table = f"{title}\nfile,repeats\nruns [1]/r0.txt,5\nruns [1]/r1.txt,100\n"
    assert "Give the history's repeats" in refusal(job(table=table))
    assert weldscreen.screen(job(table=table, repeats=1000)).max_damage > 0


def test_shares_in_place_of_hours(job):
    own = job(table="file,hours\nruns [1]/r0.txt,0.8\nruns [1]/r1.txt,0.2\n", rate=2)
    found = weldscreen.screen(own | {"worth": {"hours": 1000}}).summary["warning_details"]
    assert "worth-more-than-listed" in [one["code"] for one in found]
