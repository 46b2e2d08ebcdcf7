"""The published tests in tests/data, and each method's set-up for them.

Tables and sections are those of Gustafsson and Saarinen (2007).
"""

import csv
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import weldscreen

ROOT = Path(__file__).parents[1]
ARCHER, BACKSTROM = SERIES = "Archer", "Bäckström"
ONE_STRESS, IN_PHASE, OUT_OF_PHASE = GROUPS = "one stress", "in phase", "out of phase"

REFERENCE = 2e6  # cycles
TO_MEAN = 1.44  # on stress: Table 4.2 has 115.2 for class 80, 64.8 for 45 and 144 for 100
FINDLEY_TO_MEAN = 10 ** (2 * 0.47 / 3)  # two deviations of log life, at slope 3: section 4.1.5
NOTCH_CLASS, VON_MISES_CLASS, FINDLEY_CLASS = 225, 200, 97


@dataclass(frozen=True)
class Specimen:
    """Nominal stresses in MPa, and the tested life."""

    series: str
    name: str
    group: str
    sigma_range: float
    tau_range: float
    sigma_max: float
    tau_max: float
    cycles: float


@dataclass(frozen=True)
class Strengths:
    """A series' stress ranges at 2e6 cycles, on design curves or on mean ones."""

    normal: float
    shear: float
    bsk99: float | None
    mean: bool = False


# Sections 5.3.1 to 5.3.5 for Archer, Table 4.1 for Bäckström.
DESIGN = {ARCHER: Strengths(80, 80, bsk99=71), BACKSTROM: Strengths(45, 100, bsk99=None)}


def _rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((ROOT / "tests/data" / name).read_text("utf-8").splitlines()))


def archer() -> list[Specimen]:
    """The failures at one frequency. R is 0 in normal stress and -1 in shear (Table 4.2)."""
    groups = {
        "normal": ONE_STRESS,
        "shear": ONE_STRESS,
        "in-phase": IN_PHASE,
        "out-of-phase": OUT_OF_PHASE,
    }
    return [
        Specimen(
            series=ARCHER,
            name=row["specimen"],
            group=groups[row["loading"]],
            sigma_range=float(row["sigma_range"]),
            tau_range=float(row["tau_range"]),
            sigma_max=float(row["sigma_range"]),
            tau_max=float(row["tau_range"]) / 2,
            cycles=float(row["cycles"]),
        )
        for row in _rows("archer.csv")
        if row["loading"] in groups and row["runout"] == "0"
    ]


def backstrom() -> list[Specimen]:
    groups = dict.fromkeys("ABC", ONE_STRESS) | dict.fromkeys("DE", IN_PHASE) | {"F": OUT_OF_PHASE}
    figures = ("sigma_range", "tau_range", "sigma_max", "tau_max", "cycles")
    return [
        Specimen(
            series=BACKSTROM,
            name=row["specimen"],
            group=groups[row["load_path"]],
            **{key: float(row[key]) for key in figures},
        )
        for row in _rows("backstrom.csv")
    ]


def mean_of(design: Strengths) -> Strengths:
    bsk99 = design.bsk99 and TO_MEAN * design.bsk99
    return Strengths(TO_MEAN * design.normal, TO_MEAN * design.shear, bsk99, mean=True)


def own_strengths(series: list[Specimen]) -> Strengths:
    """Lines of slope 3 and 5 through the tests under one stress (section 4.2.1)."""
    single = [s for s in series if s.group == ONE_STRESS]
    normal = geometric_mean(
        s.sigma_range * (s.cycles / REFERENCE) ** (1 / 3)
        for s in single
        if s.sigma_range > s.tau_range
    )
    shear = geometric_mean(
        s.tau_range * (s.cycles / REFERENCE) ** (1 / 5)
        for s in single
        if s.tau_range > s.sigma_range
    )
    return Strengths(normal, shear, bsk99=normal, mean=True)


def set_ups(strengths: Strengths) -> dict[str, dict[str, Any] | None]:
    """Each row's method and options, or None where the source gives it no class."""
    scale = TO_MEAN if strengths.mean else 1
    classes = {"fat_normal": strengths.normal, "fat_shear": strengths.shear}
    curve = {"curve": {"fat": strengths.normal}}
    notch = {"notch_toe": scale * NOTCH_CLASS / strengths.normal}
    energy = {"method": "energy", "fat": scale * NOTCH_CLASS, **notch}
    iiw = {"method": "iiw_interaction", **classes}
    findley = FINDLEY_CLASS * (FINDLEY_TO_MEAN if strengths.mean else 1)
    return {
        "energy": energy,
        "energy, code preset": energy | {"preset": "code"},
        "hot_spot": {"method": "hot_spot", **curve},
        "principal": {"method": "principal", **curve},
        "ec3_interaction": {"method": "ec3_interaction", **classes},
        "iiw_interaction": iiw,
        "iiw, Gough-Pollard": iiw | {"form": "gough_pollard"},
        "bsk99": {"method": "bsk99", "fat_normal": strengths.bsk99} if strengths.bsk99 else None,
        "modified_wohler": {"method": "modified_wohler", **classes},
        "eesh": {"method": "eesh", "curve": {"fat": scale * VON_MISES_CLASS}, **notch},
        "findley": {"method": "findley", "fat": findley},
    }


def life(specimen: Specimen, method: str, **options: Any) -> float:
    """The predicted cycles, from one unit step of normal stress and one of shear."""
    phase = 90 if specimen.group == OUT_OF_PHASE else 0
    swings = (
        (specimen.sigma_range, specimen.sigma_max, 0),
        (specimen.tau_range, specimen.tau_max, phase),
    )
    loads = [
        {"step": step, "min": top - span, "max": top, "cycles": 1, "phase": lag}
        for step, (span, top, lag) in enumerate(swings, start=1)
        if span
    ]
    return 1 / weldscreen.damage(method, [[[1, 0, 0], [0, 0, 1]]], loads=loads, **options)[0]
