"""The .frd in each form that exists, and its faults. The rewritten files start from ccx's own."""

import gzip
import re

import numpy as np
import pytest

import weldscreen
from helpers import SHARED, edit, refusal, values
from weldscreen_calculix.frd import Frd

OUTPUT = "*NODE FILE\nU\n*EL FILE\nS"


@pytest.fixture
def frd(ccx, joint, copied):
    return copied(ccx(joint("single", output=OUTPUT, seed=None)[0]))


def short_form(data):
    data = re.sub(rb"(?m)^( -1) {5}", rb"\1", data)
    data = re.sub(rb"(?m)^ -2.*", lambda m: re.sub(rb" {5}(.{5})", rb"\1", m[0]), data)
    return re.sub(rb"(?m)^((?:    [23]C|  100C).*)1$", rb"\g<1>0", data)


def three_digit_exponents(data):
    """As Windows builds print: 12 wide when positive and 13 when negative, so that rows touch."""
    return re.sub(rb"(?: |(-))(\d\.\d{5}E[-+])(\d\d)", rb"\1\g<2>0\3", data)


def rows_reversed(data):
    def reverse(match):
        return match[1] + b"".join(reversed(match[2].splitlines(True)))

    return re.sub(rb"( -5  SZX.*\n)((?: -1.*\n)+)", reverse, data)


@pytest.mark.parametrize(
    "rewrite",
    [
        short_form,
        three_digit_exponents,
        rows_reversed,
        gzip.compress,
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: three_digit_exponents(data).replace(b"\n", b"\r\n"),
    ],
)
def test_every_form_gives_the_same_stresses(frd, rewrite):
    expected, data = values(weldscreen.screen(frd).stresses), frd.read_bytes()
    assert rewrite(data) != data
    frd.write_bytes(rewrite(data))
    assert (values(weldscreen.screen(frd).stresses) == expected).all()


def test_numbers_equal_pythons_own_parsing(frd):
    file = Frd(frd)
    block = file.last("STRESS", 2)
    lines = frd.read_bytes()[block.start : block.end].splitlines()
    expected = [[float(line[i : i + 12]) for i in range(13, 85, 12)] for line in lines]
    assert file.values(block, np.arange(len(lines))) == pytest.approx(np.array(expected), rel=1e-15)


@pytest.mark.parametrize("share", [0.0001, 0.05, 0.2, 0.5, 0.9, 0.999995])
@pytest.mark.parametrize("output", [OUTPUT, "*ELEMENT OUTPUT\nS"])
def test_cut_off_file(ccx, joint, copied, share, output):
    frd = copied(ccx(joint("single", output=output, seed=None)[0]))
    data = frd.read_bytes()
    frd.write_bytes(data[: min(int(share * len(data)), len(data) - 4)])
    assert "cut off" in refusal(frd)


def spoil(frd, step, text, at_weld):
    """Overwrite a stress at a throat's node, or at a node of the clamped end."""
    file, model = Frd(frd), weldscreen.read(frd)
    element = model.element_sets["WELD"][0] if at_weld else 0
    node = file.cells[file.elements[:, 0] == model.mesh.element_ids[element]][0, 0]
    at, data = file.last("STRESS", step).start + 86 * int(node) + 25, frd.read_bytes()
    del file, model
    frd.write_bytes(data[:at] + text.rjust(12).encode() + data[at + 12 :])


@pytest.mark.parametrize("text", ["NAN", "-INF", "NAN(IND)", "-1.#IND0E+00", "", "************"])
def test_a_stress_that_is_no_number_is_refused(frd, text):
    spoil(frd, 2, text, at_weld=True)
    assert re.search(r"step 2: STRESS at node \d+ is NaN", refusal(frd))


def test_only_the_steps_and_nodes_that_are_needed_are_read(frd):
    job = {"results": frd, "load": [{"step": 1}]}
    expected = weldscreen.screen(job).max_damage
    spoil(frd, 1, "NAN", at_weld=False)
    spoil(frd, 2, "NAN", at_weld=True)
    assert weldscreen.screen(job).max_damage == expected


def test_missing_nodes_never_become_zeros(frd):
    def first_hundred(match):
        header = match[1][:24] + b"%12d" % 100 + match[1][36:]
        return header + b"".join(match[2].splitlines(True)[:100])

    pattern = rb"(  100C.*\n -4  STRESS.*\n(?: -5.*\n)+)((?: -1.*\n)+)"
    frd.write_bytes(re.sub(pattern, first_hundred, frd.read_bytes()))
    assert "STRESS is missing at node" in refusal(frd)


def test_a_lost_row_is_refused(frd):
    frd.write_bytes(re.sub(rb"( -5  SZX.*\n) -1.*\n", rb"\1", frd.read_bytes()))
    assert "its header says" in refusal(frd)


def test_other_files_named_frd(frd):
    edit(frd, "    1C", "20.0 85.1 -12.0")
    assert "not a CalculiX result file" in refusal(frd)
    frd.write_bytes(b"")
    assert "empty" in refusal(frd)


def test_deck_elsewhere(frd, tmp_path):
    frd.with_suffix(".inp").rename(tmp_path / "other.inp")
    assert "model.inp is not beside it" in refusal(frd)
    assert weldscreen.screen({"results": frd, "deck": tmp_path / "other.inp"}).max_damage > 0


PUBLIC = sorted((SHARED / "frd").glob("*.frd"))


@pytest.mark.skipif(not PUBLIC, reason="the public .frd files are not here")
def test_public_files_are_read_or_refused(cli, tmp_path):
    for path in PUBLIC:
        status, text = cli("run", path, "--out", tmp_path)
        assert status == 2 and text.count("\n") == 1 and path.name in text
        if "cut off" not in text:
            assert cli("inspect", path)[0] == 0
    text, binary = (
        Frd(SHARED / "frd" / f"pyvista-frd-reader__quad8{n}.frd") for n in ("", "_binary")
    )
    stresses = [file.values(file.last("STRESS", 1), np.arange(20)) for file in (text, binary)]
    assert stresses[0] == pytest.approx(stresses[1], rel=1e-5)
