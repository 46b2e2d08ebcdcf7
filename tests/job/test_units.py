"""The same joint, solved by ccx in other units."""

import re

import pytest

import weldscreen
from helpers import values

UNITS = {"m": (1000, "Pa", 1e-6), "in": (25.4, "psi", 4.4482216152605 / 25.4**2)}


def converted(deck, mm, mpa):
    """The deck with its lengths, modulus and forces in other units."""
    lines, keyword = [], ""
    factors = {"*NODE": 1 / mm, "*SHELL SECTION": 1 / mm, "*CLOAD": 1 / (mpa * mm * mm)}
    for line in deck.replace("210000.", f"{210000 / mpa:.9e}").splitlines():
        keyword = line.split(",")[0] if line.startswith("*") else keyword
        scale = factors.get(keyword, 1)
        lines.append(re.sub(r"\d\.\d{12}e...", lambda m, s=scale: f"{float(m[0]) * s:.12e}", line))
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("length", UNITS)
def test_other_units(ccx, joint, cli, copied, length):
    mm, stress, mpa = UNITS[length]
    deck, _ = joint("single")
    plain, frd = weldscreen.screen(ccx(deck)), copied(ccx(converted(deck, mm, mpa)))
    assert f'suggest "{length}" and "{stress}"' in weldscreen.screen(frd).warnings[0]
    assert cli("init", frd)[0] == 0
    result = weldscreen.screen(frd.with_suffix(".toml"))
    assert result.warnings == plain.warnings
    assert result.max_damage == pytest.approx(plain.max_damage, rel=1e-3)
    assert values(result.stresses) == pytest.approx(values(plain.stresses), abs=0.02)
    assert values(result.stresses, "xyz") * mm == pytest.approx(values(plain.stresses, "xyz"))
    assert result.stresses["thickness"] == pytest.approx(plain.stresses["thickness"])
    assert result.summary["welds"][0]["length"] == pytest.approx(40)


def test_aluminium_warns(ccx, joint):
    frd = ccx(joint("single", size=10)[0].replace("210000.", "70000."))
    assert "are for steel" in weldscreen.screen(frd).warnings[0]
