"""The verdict, and its open points."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from weldscreen.findings import Finding, warnings
from weldscreen.job.schema import Accept

DEFAULT_LIMIT = 1.0
PLACE_IN_A_FILE = re.compile(r"\s*\([^()]*\bline \d+[^()]*\)")  # it moves when the deck is edited


@dataclass(frozen=True)
class Point:
    id: str
    finding: Finding
    accepted: str | None  # the engineer's reason


@dataclass(frozen=True)
class Verdict:
    limit: float
    fails: bool
    points: list[Point]

    @property
    def open_points(self) -> list[Point]:
        return [point for point in self.points if point.accepted is None]

    @property
    def state(self) -> Literal["pass", "fail", "open"]:
        return "fail" if self.fails else "open" if self.open_points else "pass"


def verdict_of(
    findings: Sequence[Finding],
    damage: float,
    passing: float,
    limit: float,
    accepted: Sequence[Accept],
) -> Verdict:
    """`damage` is the largest, and `passing` the largest among the welds within the limit."""
    hiding = [finding for finding in findings if finding.could_be(passing) > limit]
    points, seen = [], Counter[str]()
    for finding in hiding:
        name = _id_of(finding)
        seen[name] += 1
        name += f"#{seen[name]}" if seen[name] > 1 else ""
        reasons = (accept.reason for accept in accepted if _names(accept, name))
        points.append(Point(name, finding, next(reasons, None)))
    return Verdict(limit, bool(np.greater(damage, limit)), points)


def _id_of(finding: Finding) -> str:
    subject = PLACE_IN_A_FILE.sub("", finding.subject).strip()
    return f"{finding.code}:{subject}" if subject else finding.code


def _names(accept: Accept, point: str) -> bool:
    """In any letter case. A star at the end stands for the rest, once a whole code is given."""
    wanted, point = accept.point.casefold(), point.casefold()
    if wanted.endswith("*") and ":" in wanted:
        return point.startswith(wanted[:-1])
    return wanted == point


def idle_accepts(verdict: Verdict, accepted: Sequence[Accept]) -> list[Finding]:
    return [
        warnings.ACCEPTS_NOTHING.of(accept.point)
        for accept in accepted
        if not any(_names(accept, point.id) for point in verdict.points)
    ]
