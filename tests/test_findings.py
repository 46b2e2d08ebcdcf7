"""Findings are data, with a code that stays."""

import string

import pytest

from helpers import ROOT
from weldscreen.findings import Kind, Place, Worded, distinct, unscreened, warnings
from weldscreen_calculix import warnings as of_calculix
from weldscreen_code_aster import warnings as of_code_aster

KINDS = [
    kind
    for module in (unscreened, warnings, of_calculix, of_code_aster)
    for kind in vars(module).values()
    if isinstance(kind, Kind)
]


def test_codes_are_distinct_and_none_is_lost():
    codes = [kind.code for kind in KINDS]
    released = (ROOT / "tests/release/codes.txt").read_text().split()
    assert len(set(codes)) == len(codes) and sorted(codes) == released


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.code)
def test_each_kind_makes_its_text(kind):
    texts = kind.reason, kind.cure, kind.what
    names = {name for text in texts for _, name, _, _ in string.Formatter().parse(text) if name}
    finding = kind.of("{A}", **dict.fromkeys(names - {"subject"}, 2))
    assert finding.reason in finding.text and "{" not in finding.text.replace("{A}", "")


def test_the_parts_stay_apart_from_the_text():
    finding = unscreened.LAP_ROOT.of("A-B", Place((7,), (0.0, 1.0, 2.0)))
    assert (finding.code, finding.subject, finding.place.elements) == ("lap-root", "A-B", (7,))
    assert finding.what == "the root of A-B"
    assert finding.cure == "Model the fillet as a row of shells."
    assert finding.text.endswith("its edge; model the fillet as a row of shells")
    assert distinct([finding, unscreened.LAP_ROOT.of("A-B", finding.place)]) == [finding]


def test_an_adapters_warning_is_a_string_with_or_without_a_finding():
    finding = of_calculix.NO_SUPPORT.of("Step 1")
    assert Worded.of(finding) == "Step 1 has no *BOUNDARY, so nothing holds the model."
    assert warnings.of_adapter(Worded.of(finding)) == finding
    assert warnings.of_adapter("Mind {this}.").text == "Mind {this}."
