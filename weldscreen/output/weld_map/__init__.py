"""<stem>.welds.html: the welds in 3D and in a list, from which a changed job is saved."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from weldscreen.errors import InputError
from weldscreen.findings import Finding
from weldscreen.job.settings import Settings, whole_of
from weldscreen.job.statements import statements
from weldscreen.job.values import settings_of
from weldscreen.model import Model
from weldscreen.output.pages import environment
from weldscreen.output.pages.geometry import Stage, dots_of, packed
from weldscreen.output.terminal import number
from weldscreen.results.summary import json_ready
from weldscreen.strength.curves import catalogue
from weldscreen.support.arrays import Array, sum_by
from weldscreen.support.files import read_utf8
from weldscreen.welds.layout import Layout
from weldscreen.welds.weld import MODELLED, Weld

OURS = b'<meta name="generator" content="weldscreen weld map">'
START = 1024  # bytes, within which a map says so
IN_SIGHT = 25.0  # plate thicknesses beyond a weld, when the view flies there
LEAST_LIFT = 0.002  # of the model's size, which is about two pixels
KEYS = ("type", "side", "throat", "curve", "curve_root", "exclude")


def map_beside(job: Path) -> Path:
    """Its path, which must be free, or hold an earlier map."""
    path = job.with_suffix(".welds.html")
    if path.exists() and not (path.is_file() and OURS in path.read_bytes()[:START]):
        raise InputError(path, "this is no weld map, and would be replaced", "Move it away.")
    return path


def _lifted(layout: Layout, least: float = 0.0) -> Array:
    """By site, out of the shells' junction: there the welds on a plate's two faces would be one."""
    sites = layout.sites
    lift = np.maximum(sites.thickness, least) * ~layout.on_solid
    return sites.position + lift[:, None] * (sites.normal + sites.across)


def middles(layout: Layout) -> tuple[Array, Array]:
    """By weld, the mean of its sites to within a plate's thickness, and the farthest from there."""
    weld, position, count = layout.sites.weld, _lifted(layout), len(layout.welds)
    middle = (
        sum_by(weld, position, count) / np.maximum(np.bincount(weld, minlength=count), 1)[:, None]
    )
    reach = np.zeros(count)
    np.maximum.at(reach, weld, np.linalg.norm(position - middle[weld], axis=1))
    plate = np.median(layout.sites.thickness) if len(weld) else 1.0
    return middle.round(-int(np.floor(np.log10(plate / 2)))), reach


def write_map(job: Path, settings: Settings, model: Model, layout: Layout) -> Path:
    path, sites = map_beside(job), layout.sites
    position = _lifted(layout, LEAST_LIFT * float(np.ptp(model.mesh.points, axis=0).max()))
    dots = dots_of(position, sites.following)
    stage, (middle, reach) = Stage(model, position, dots), middles(layout)
    plate = float(np.median(sites.thickness)) if len(sites) else stage.span / 100
    margin = IN_SIGHT * plate / stage.span
    items = [
        _of_a_weld(settings, weld, at) | {"at": within, "reach": own / stage.span + margin}
        for weld, at, within, own in zip(layout.welds, middle, stage.within(middle).tolist(), reach)
    ]
    unlisted = {name.casefold() for name in layout.names} - {
        w.name.casefold() for w in layout.welds
    }
    for finding in layout.unscreened:
        at = (
            stage.within(np.array(finding.place.position))[0].tolist()
            if finding.place.position
            else None
        )
        items.append(_of_a_finding(settings, finding, unlisted) | {"at": at, "reach": margin})
    data = stage.scene() | {
        "weld": packed(sites.weld[dots.row], "<u4"),
        "items": json_ready(items),
        "file": job.name,
        "statements": [
            asdict(own) for own in statements(job, read_utf8(job).decode(errors="replace"))
        ],
    }
    curves = [curve.name for curve in catalogue().values() if not curve.name.endswith("shear")]
    page = environment().get_template("weld_map/map.html.jinja")
    try:
        path.write_text(page.render(title=job.name, data=data, curves=curves), encoding="utf-8")
    except OSError as error:
        cause = f"the map cannot be written ({error.strerror})"
        raise InputError(path, cause, "Choose another folder.") from None
    return path


def _given(settings: Settings, name: str) -> dict[str, Any]:
    """What the job says of a weld, and which entry is its own."""
    own, labels = settings.weld(name), [entry.label.casefold() for entry in settings.entries]
    values = {key: getattr(own, key).peek for key in KEYS if getattr(own, key).given}
    values |= {
        key: "its own"
        for key in values
        if key.startswith("curve") and not isinstance(values[key], str)
    }
    entry = labels.index(name.casefold()) if name.casefold() in labels else -1
    whole = whole_of(name.casefold())
    above = settings_of(settings.entries[labels.index(whole)]) if whole in labels else None
    return {
        "values": values,
        "entry": entry,
        "fused": own.penetration.peek == "full",
        "excludedAbove": bool(above and above["exclude"].peek),
    }


def _of_a_weld(settings: Settings, weld: Weld, middle: Array) -> dict[str, Any]:
    given = _given(settings, weld.name)
    found = {"type": weld.type or MODELLED} | ({"throat": weld.throat} if weld.throat else {})
    return given | {
        "name": weld.name,
        "joint": weld.description,
        "length": weld.length,
        "place": ", ".join(number(own + 0.0, 4) for own in middle.round(4).tolist()),
        "values": given["values"] | found,
        "assumed": [key for key in weld.assumed or () if key in KEYS],
        "drawn": weld.assumed is None,  # the model shows how it is made
        "doubtful": bool(weld.doubtful),
    }


def _of_a_finding(settings: Settings, finding: Finding, unlisted: set[str]) -> dict[str, Any]:
    """A joint with a name can be excluded, or taken back, or assessed if its cure says so."""
    named = finding.subject.casefold() in unlisted
    by_its_name = named and (
        "[[weld]] name" in finding.cure or bool(settings.weld(finding.subject).exclude.peek)
    )
    given = _given(settings, finding.subject) if by_its_name else {"values": {}}
    return given | {
        "name": finding.subject if by_its_name else finding.what,
        "place": ", ".join(number(round(own, 4) + 0.0, 4) for own in finding.place.position),
        "assumed": [],
        "unscreened": finding.text,
        "fixed": not by_its_name,
    }
