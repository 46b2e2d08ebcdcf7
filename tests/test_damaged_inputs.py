"""Cut and mutated solver files, and limits. WELDSCREEN_FUZZ sets the trials of each kind."""

import gzip
import os
import re

import numpy as np
import pytest

import weldscreen
from helpers import PRINTED, SAMPLES, refusal

TRIALS = int(os.environ.get("WELDSCREEN_FUZZ", "12"))
WORDS = [b"", b"0", b"-1", b"99999999999", b"9" * 30, b"NaN", b"1e999", b"*", b",", b"\0", b"\xff"]


def mutated(data, rng):
    """A changed byte, word or line. Half of the changes are near a header, where counts are."""
    heads = [m.start() for m in re.finditer(rb"(?m)^(\*|  +\d+[CP]| -[345]| stresses)", data)]
    at = (
        int(rng.choice(heads) + rng.integers(90))
        if heads and rng.integers(2)
        else int(rng.integers(len(data)))
    )
    start, end = data.rfind(b"\n", 0, at) + 1, data.find(b"\n", at) + 1 or len(data)
    word = WORDS[rng.integers(len(WORDS))]
    number = re.compile(rb"[-\d.E+]+|\Z").search(data, min(at, len(data)))
    return [
        data[:at] + bytes([rng.integers(256)]) + data[at + 1 :],
        data[:at] + b"%d" % rng.integers(10) + data[at + 1 :],
        data[:at] + word + data[at + len(word) :],
        data[: number.start()] + word + data[number.end() :],
        data[:start] + data[end:],
        data[:end] + data[start:],
    ][rng.integers(6)]


@pytest.fixture(params=["frd", "binary", "inp", "dat", "med"])
def victim(request, ccx, joint, copied, tmp_path):
    """A job, and the file of it to damage."""
    if request.param == "med":
        path = tmp_path / "bracket.rmed"
        path.write_bytes(gzip.decompress((SAMPLES / "bracket_aster/bracket.rmed.gz").read_bytes()))
        (tmp_path / "job.toml").write_bytes((SAMPLES / "bracket_aster/job.toml").read_bytes())
        return tmp_path / "job.toml", path
    output = {"binary": "*ELEMENT OUTPUT\nS", "dat": PRINTED}.get(request.param, "*EL FILE\nS")
    frd = copied(ccx(joint("single", output=output)[0]))
    return frd, frd.with_suffix("." + request.param.replace("binary", "frd"))


def attempt(job):
    """The result, or None for a whole refusal. Any other exception fails the test."""
    try:
        return weldscreen.screen(job)
    except weldscreen.InputError as error:
        refused = error
    assert refused.file and refused.cause and refused.cure
    return None


def test_a_cut_file_is_refused_or_right_or_warned_of(victim):
    job, path = victim
    whole, data = weldscreen.screen(job), path.read_bytes()
    rng = np.random.default_rng(1)
    for size in rng.integers(len(data), size=TRIALS):
        path.write_bytes(data[:size])
        if result := attempt(job):
            same = result.locations.tobytes() == whole.locations.tobytes()
            assert same or set(result.warnings) - set(whole.warnings), size


def test_a_mutated_file_is_refused_or_gives_numbers(victim):
    """A changed digit makes another sound file, whose result cannot be known here."""
    job, path = victim
    data, failures = path.read_bytes(), {}
    for seed in range(2 * TRIALS):
        path.write_bytes(mutated(data, np.random.default_rng(seed)))
        try:
            if result := attempt(job):
                assert (result.locations["damage"] >= 0).all()
        except Exception as error:
            where = pytest.ExceptionInfo.from_exception(error).traceback
            ours = [e for e in where if "site-packages" not in str(e.path)][-1]
            failures[f"{ours.path.name}:{ours.lineno + 1} {error!r:.90}"] = seed
    assert not failures, "\n".join(f"seed {seed}: {text}" for text, seed in failures.items())


@pytest.fixture
def frd(ccx, joint, copied):
    return copied(ccx(joint("single")[0]))


def test_includes_too_deep_or_too_many(frd):
    deck = frd.with_suffix(".inp")
    deck.write_text("*INCLUDE, INPUT=0.inp\n" + deck.read_text())
    for k in range(40):
        frd.with_name(f"{k}.inp").write_text(f"*INCLUDE, INPUT={k + 1}.inp\n")
    assert "32" in refusal(frd)
    for k in range(21):  # a million includes, 21 deep
        frd.with_name(f"{k}.inp").write_text(f"*INCLUDE, INPUT={k + 1}.inp\n" * 2 * (k < 20))
    assert re.search("10,?000", refusal(frd))


def test_a_set_that_doubles_itself_or_generates_billions(frd):
    deck, text = frd.with_suffix(".inp"), frd.with_suffix(".inp").read_text()
    clean = weldscreen.screen(frd).max_damage
    for cards in (
        "*NSET, NSET=A, GENERATE\n1, 2000000000\n",
        "*NSET, NSET=A\n1\n" + "*NSET, NSET=A\nA, A\n" * 60,
    ):
        deck.write_text(text.replace("*STEP", cards + "*STEP", 1))
        result = attempt(frd)
        assert result is None or result.max_damage == clean


@pytest.mark.parametrize("block", [rb"    2C {18}", rb"    3C {18}", rb"  100C.{18}"])
def test_a_huge_count_in_a_header(frd, block):
    frd.write_bytes(re.sub(rb"(?m)^(%b).{12}" % block, rb"\g<1>999999999999", frd.read_bytes()))
    assert frd.name in refusal(frd)


def test_too_many_loads(frd):
    assert "200" in refusal({"results": frd, "load": [{"step": 1, "max": 1, "cycles": 1}] * 201})


def test_a_gzip_bomb(frd):
    frd.write_bytes(gzip.compress(bytes(2**24)) * 64)
    assert "200 times" in refusal(frd)
