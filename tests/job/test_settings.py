"""A job, resolved: where each value comes from, and whether anything used it."""

import dataclasses
import pickle

import pytest

import weldscreen
from weldscreen.job.methods import HotSpot
from weldscreen.job.parse import load_settings
from weldscreen.job.resolve import WELD_KEYS
from weldscreen.job.schema import WeldEntry
from weldscreen.job.values import settings_of


def settings(**job):
    return load_settings({"results": "m.frd", **job})


def test_a_welds_own_value_goes_before_its_wholes_and_the_shared_one():
    found = settings(
        joints={"throat": 3},
        corrections={"misalignment": 1.1},
        material={"yield_strength": 235},
        weld=[{"name": "A", "throat": 4, "k_w": 2}, {"name": "a.2", "throat": 5}],
    )
    throats = [found.weld(name).throat.value for name in ("A.2", "A.1", "a", "A.2.1", "B")]
    assert throats == [5, 4, 4, 5, 3]
    part, other = found.weld("A.2"), found.weld("B")
    assert (part.k_w.value, part.misalignment.value, part.yield_strength.value) == (2, 1.1, 235)
    assert part.k_w.of_one_weld and other.throat.given and not other.throat.of_one_weld
    assert (other.k_w.value, other.k_w.given, other.curve.given_or("x")) == (1, False, "x")


def test_excluded_pairs_of_sets_exclude_no_weld_by_name():
    assert settings(joints={"exclude": [["A", "B"]]}).weld("A").exclude.value is False


def test_to_read_a_value_is_to_use_it_where_it_was_given():
    found = settings(weld=[{"name": "A", "curve": "EC3 56"}], method={"hot_spot": {}})
    given = settings_of(found.entries[0])["curve"]
    assert found.weld("A.1").curve.peek == "EC3 56" and not given.used
    assert found.weld("A.1").curve.value == "EC3 56" and given.used
    options = found.options("hot_spot", HotSpot)
    curve = settings_of(options)["curve"]
    assert not curve.given and not curve.used
    assert options.curve == "IIW FAT90" and curve.used


def test_settings_are_frozen():
    found = settings()
    with pytest.raises(AttributeError):
        found.material.young = 1.0
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.weld("A").k_w.peek = 2.0


def test_every_key_of_a_weld_is_resolved_or_says_where_it_is():
    where = {"name", "elements", "nodes", "toe_elements", "toe_nodes", "toe_face"}
    assert set(WELD_KEYS) == set(WeldEntry.model_fields) - where


def test_a_result_passes_between_processes(tmp_path):
    header = "location,kind,step,sigma_perp,sigma_par,tau_par,tau_perp\n"
    (tmp_path / "s.csv").write_text(header + "a,toe,1,180,0,0,0\n")
    result = weldscreen.screen({"results": tmp_path / "s.csv", "method": {"hot_spot": {}}})
    assert pickle.loads(pickle.dumps(result)).summary["max_damage"] == pytest.approx(8)
