"""What the commands print."""

import os
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from math import inf
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console, JustifyMethod
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from weldscreen.errors import some
from weldscreen.strength.curves import Curve
from weldscreen.support.progress import Display
from weldscreen.welds.weld import PARENT_METAL

MOST_ROWS, PIPE_WIDTH = 10, 200
STYLES = {"pass": "bold green", "open": "bold yellow", "fail": "bold red"}
AXES = ("x", "y", "z")  # columns that are left out together


def console(stderr: bool = False) -> Console:
    """Users' names are never read as markup, and a pipe gets unbroken lines."""
    out = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not (out.is_terminal or os.environ.get("COLUMNS")):
        out.width = PIPE_WIDTH
    return out


def progress_bars(out: Console) -> Display:
    def display(items: Iterable[Any], description: str, total: int) -> Iterator[Any]:
        columns = TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn()
        with Progress(*columns, console=out, transient=True, disable=not out.is_terminal) as bars:
            task = bars.add_task(description, total=total if total > 1 else None)
            for item in items:
                yield item
                bars.advance(task)

    return display


def number(value: Any, digits: int = 3) -> str:
    if isinstance(value, float):
        return f"{value:.{digits}g}".replace("e+0", "e").replace("e-0", "e-")
    if isinstance(value, dict):
        return f"({', '.join(f'{key} {number(item, digits)}' for key, item in value.items())})"
    if isinstance(value, list):
        return f"[{some((number(item, digits) for item in value), 6)}]"
    return "" if value is None else str(value)


def print_table(
    out: Console, header: Sequence[str], rows: Iterable[Sequence[str]], spare: Sequence[str] = ()
) -> None:
    """A name that starts with a blank is of numbers. No word is ever cut: where the table is too
    wide, the `spare` columns go first, and then each row becomes a line of text.
    """
    cells = [list(row) for row in rows]
    names = [name.strip() for name in header]
    widths = [max(map(len, _unbroken(own)), default=0) for own in zip(names, *cells)]
    shown, spares = list(range(len(names))), [name for name in spare if name in names]
    while (too_wide := sum(widths[k] + 2 for k in shown) >= out.width) and spares:
        dropped = spares.pop(0)
        shown = [k for k in shown if names[k] not in (AXES if dropped in AXES else [dropped])]
    if too_wide:
        for row in cells:
            print_line(out, ", ".join(f"{n} {own}" for n, own in zip(names, row) if own), "  - ")
        return
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for k in shown:
        justify: JustifyMethod = "right" if header[k][0] == " " else "left"
        table.add_column(names[k], justify=justify, min_width=widths[k], overflow="fold")
    for row in cells:
        table.add_row(*(Text(row[k]) for k in shown))
    out.print(table)


def _unbroken(cells: Iterable[str]) -> Iterator[str]:
    return (word for cell in cells for word in cell.split())


def print_line(out: Console, line: str, lead: str = "", style: str = "") -> None:
    """On a screen it breaks between words; in a pipe it stays one line."""
    if out.width != PIPE_WIDTH or out.is_terminal:
        whole = {"break_long_words": False, "break_on_hyphens": False}
        indents = {"initial_indent": lead, "subsequent_indent": " " * len(lead)}
        lead, line = "", textwrap.fill(line, out.width, **whole, **indents)  # type: ignore[arg-type]
    out.print(lead + line, style=style, soft_wrap=True)


def print_list(out: Console, title: str, lines: Sequence[str], style: str = "bold") -> None:
    if lines:
        out.print(title, style=style)
    for line in lines[: 4 * MOST_ROWS]:
        print_line(out, line, "  - ")
    if len(lines) > 4 * MOST_ROWS:
        out.print(f"  - and {len(lines) - 4 * MOST_ROWS} more")


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def unscreened_line(item: dict[str, Any]) -> str:
    element = f" (element {item['elements'][0]})" if item["elements"] else ""
    return f"{item['what']}{element}: {item['reason']}"


def assumptions(summary: dict[str, Any]) -> list[str]:
    """The settings that were used, a line for each section. A star marks a default."""
    defaults, unused = set(summary["defaults"]), set(summary.get("unused", ()))
    settings = {
        key: value for key, value in summary["settings"].items() if key not in ("accept", "report")
    }

    def line(title: str, prefix: str, values: dict[str, Any]) -> str:
        shown = (
            f"{key} {number(value, 6)}{'*' * (prefix + key in defaults)}"
            for key, value in values.items()
            if key != "name" and value != [] and prefix + key not in unused
        )
        return f"{title}: {text}" if (text := ", ".join(shown)) else ""

    lines = [line("model", "", {key: settings[key] for key in ("length_unit", "stress_unit")})]
    for section, values in settings.items():
        if section == "method":
            lines += [line(name, f"method.{name}.", own) for name, own in values.items()]
        elif isinstance(values, dict) and values:
            lines.append(line(section, f"{section}.", values))
        elif isinstance(values, list) and all(isinstance(entry, dict) for entry in values):
            lines += [
                line(f"{section} {entry.get('name', i)}", f"{section}.{i}.", entry)
                for i, entry in enumerate(values, 1)
            ]
    return list(filter(None, lines))


def grouped(lines: list[str]) -> list[str]:
    """Of assumptions: welds with the same settings share a line."""
    names: dict[str, list[str]] = {}
    for line in lines:
        name, _, settings = line.removeprefix("weld ").rpartition(": ")
        names.setdefault(settings if line.startswith("weld ") else line, []).append(name)
    return [
        f"weld{'s' * (len(own) > 1)} {runs_of(own)}: {text}" if text not in lines else text
        for text, own in names.items()
    ]


def runs_of(names: list[str]) -> str:
    """Such as "A.1 to A.4, B.2"."""
    runs: list[list[str]] = []
    for name in names:
        stem, _, count = name.rpartition(".")
        if runs and count.isdecimal() and runs[-1][-1] == f"{stem}.{int(count) - 1}":
            runs[-1][1:] = [name]
        else:
            runs.append([name])
    return ", ".join(" to ".join(run) for run in runs)


def _fillet_lines(welds: list[dict[str, Any]]) -> list[str]:
    """The worst welds whose roots come from line forces, with the throat that would pass."""
    sized = sorted(
        (w for w in welds if "required_throat" in w), key=lambda w: -(w["max_damage"] or 0)
    )
    lines = []
    for weld in sized[: MOST_ROWS // 2]:
        kind, throat = (
            f"{number(weld[k])}{'*' * (k in weld.get('assumed', ()))}" for k in ("type", "throat")
        )
        needed = weld["required_throat"]
        verdict = (
            f"passes from {needed:g} mm" if needed else "fails with any throat that can be welded"
        )
        if (toe := weld.get("toe_damage") or 0) > 1:
            verdict += f", {'but' if needed else 'and'} the toe fails ({number(toe)})"
        lines.append(f"{weld['name']}: {kind}, throat {throat} mm; the root {verdict}")
    return lines + [f"and {len(sized) - len(lines)} more in summary.json"] * (
        len(sized) > len(lines)
    )


def channel_line(own: dict[str, Any]) -> str:
    lasting = f" in {number(own['duration'], 6)} s" if own["duration"] else ""
    ends = f"{number(own['least'], 5)} to {number(own['largest'], 5)} {own['unit']}".strip()
    return f"{own['name']}: {plural(own['samples'], 'sample')}{lasting}, {ends}"


def load_lines(summary: dict[str, Any]) -> list[str]:
    lines = [
        own["history"]
        + f" ({own['records']:,} files)" * (own["records"] > 1)
        + f", {channel_line(own)}; 1 {own['unit']}".rstrip()
        + f" is {number(own['scale'], 6)} times step {own['step']}"
        for own in summary.get("channels", ())
    ]
    return lines + [
        f"{own['name']}: {number(own['cycles'], 6)} cycles in {plural(own['blocks'], 'block')}, "
        f"with ranges up to {number(own['largest_range'], 5)} times step {own['step']}"
        + f"; its table is in {own['unit']}"
        * bool(own["unit"])
        for own in summary.get("spectra", ())
    ]


def vibration_lines(summary: dict[str, Any]) -> list[str]:
    lines = []
    for own in summary.get("vibrations", ()):
        name, failure = own["name"], own["hours_to_failure"]
        lines.append(f"{name}: {' with '.join(own['inputs'])}, for {number(own['hours'])} h")
        lines.append(
            f"{name}: damage {number(own['damage'])} at {own['location']}"
            + (f", which reaches 1 after {number(failure)} h" if failure else "")
        )
        if each := own["damage_by_estimator"].items():
            lines.append(f"{name}, by estimator: {', '.join(f'{k} {number(v)}' for k, v in each)}")
        shares = [
            (
                f"mode {part['mode']} at {number(part['hertz'], 4)} Hz"
                if part["mode"]
                else f"static step {part['step']}"
            )
            + f" {part['share']:.0%}"
            for part in own["shares"][: MOST_ROWS // 2]
        ]
        lines += [f"{name}, by share: {', '.join(shares)}"] * bool(shares)
    return lines


def event_lines(summary: dict[str, Any]) -> list[str]:
    events = summary.get("events", [])
    lines = [
        f"{own['name']}: {own['share']:.1%}, in {number(own['repeats'], 6)} repeats"
        for own in events[:MOST_ROWS]
    ]
    return lines + [f"and {len(events) - len(lines)} more in summary.json"] * (
        len(events) > len(lines)
    )


def _print_hot_spots(out: Console, summary: dict[str, Any]) -> None:
    ranked = dict(enumerate(summary["hot_spots"], 1))
    # Roots that rest on assumptions must not crowd out the places that do not.
    firm = [rank for rank, spot in ranked.items() if "assumed" not in spot["flags"]]
    shown = sorted({*list(ranked)[:MOST_ROWS], *firm[: MOST_ROWS // 2]})
    spots = [ranked[rank] for rank in shown]
    names = [
        name
        for name, most in summary["max_damage_by_method"].items()
        if name != summary["method"] and most is not None
    ]
    others = [f"damage_{name}" for name in names[:3]]
    unit = next(iter(summary.get("worth") or ()), "")
    flagged = ["flags"] * any(spot["flags"] for spot in spots)
    print_table(
        out,
        [
            " #",
            "hot spot",
            " element",
            " x",
            " y",
            " z",
            " damage",
            f" life, {unit}" if unit else " life",
            *(key.replace("damage_", " ") for key in others),
            *flagged,
        ],
        (
            [
                str(rank),
                spot["location"],
                number(spot["element"] or None),
                *(
                    number(None if spot[axis] is None else round(spot[axis], 4) + 0.0, 4)
                    for axis in "xyz"
                ),
                *(
                    number(spot[key])
                    for key in ("damage", f"life_{unit}".rstrip("_"), *others, *flagged)
                ),
            ]
            for rank, spot in zip(shown, spots)
        ),
        spare=[*"xyz", *names[:3][::-1], "element"],
    )


def dissent(summary: dict[str, Any], limit: float = 1.0) -> str:
    """The methods that are over a limit which the ranking keeps, each with its damage."""
    most = summary["max_damage_by_method"].items() if (summary["max_damage"] or 0) <= limit else ()
    return ", ".join(
        f"{name} gives {number(value)}" for name, value in most if (value or 0) > limit
    )


def print_result(out: Console, summary: dict[str, Any], folder: Path) -> None:
    welds = summary["welds"]
    count = plural(sum(weld["locations"] for weld in welds), "location")
    parts = sum(weld.get("joint") == PARENT_METAL for weld in welds)
    found = plural(len(welds) - parts, "weld") + f" and {plural(parts, 'part')}" * bool(parts)
    title = f"{found}, {count}; the worst is by the {summary['method']} method"
    out.print(title, style="bold")
    if summary["hot_spots"]:
        _print_hot_spots(out, summary)
    else:
        out.print("No location takes any damage.")
    print_list(out, "Fillets' throats", _fillet_lines(welds))
    factors = [f"{w['name']}: notch_toe = {w['notch_toe']:.3g}" for w in welds if "notch_toe" in w]
    print_list(out, "Notch factors, for a [[weld]] of the screening", factors)
    print_list(out, "Loads as read", load_lines(summary))
    print_list(out, "Vibration", vibration_lines(summary))
    print_list(out, "Events, by their share at the worst hot spot", event_lines(summary))
    print_list(out, "Assumptions (mm and MPa; * is a default)", grouped(assumptions(summary)))
    print_list(out, "Warnings", summary["warnings"], "bold yellow")
    print_list(out, "Not screened", list(map(unscreened_line, summary["not_screened"])), "bold red")
    print_list(out, "Accepted points", list(map(_accepted_line, summary["accepted_points"])))
    points = list(map(_open_line, summary["open_points"]))
    rest = [f"and {len(points) - MOST_ROWS} more in the report"] * (len(points) > MOST_ROWS)
    print_list(out, "Open points", points[:MOST_ROWS] + rest, "bold yellow")
    limit = inf if summary["limit"] is None else summary["limit"]
    verdict = f"Largest damage {number(summary['max_damage'])}; the limit is {limit:g}."
    verdict += f" But {over}." if (over := dissent(summary, limit)) else ""
    print_line(out, f"{verdict} Open {folder / 'report.html'}", style="bold")


def print_verdict(out: Console, summary: dict[str, Any]) -> None:
    count = f", with {plural(len(summary['open_points']), 'open point')}" * bool(
        summary["open_points"]
    )
    out.print(f"Verdict: {summary['verdict']}{count}.", style=STYLES[summary["verdict"]])


def _open_line(point: dict[str, Any]) -> str:
    return (
        f"{point['number']}. [{point['id']}] At {point['place']}: {point['reason']} {point['cure']}"
    )


def _accepted_line(point: dict[str, Any]) -> str:
    return f"[{point['id']}] {point['accepted']}"


def print_curves(out: Console, curves: Iterable[Curve]) -> None:
    def beyond(slope: float, curve: Curve) -> str:
        return (
            ""
            if curve.knee == inf
            else "limit"
            if slope == inf or curve.cutoff <= curve.knee
            else number(slope)
        )

    def cell(curve: Curve, field: str, text: str | None = None) -> str:
        value = float(getattr(curve, field))
        text = (number(value) if 0 < value < inf else "") if text is None else text
        return text + "?" * bool(text and field in curve.of_one_source)

    print_table(
        out,
        ["curve", " FAT", " slope", " knee", " constant", " variable", " cut-off", " k", "edition"],
        (
            [
                c.name + "?" * (not c.confirmed),
                *(cell(c, field) for field in ("fat", "slope", "knee")),
                f"limit {number(c.limit)}" if c.limit < inf else beyond(float(c.constant_slope), c),
                cell(c, "variable_slope", beyond(float(c.variable_slope), c)),
                *(cell(c, field) for field in ("cutoff", "thickness_exponent")),
                c.edition,
            ]
            for c in curves
        ),
        spare=["edition"],
    )
    out.print(
        "FAT: MPa at 2e6 cycles. Constant, variable: the slope beyond the knee at such amplitude. "
        "k: thickness exponent. ?: from one source, or from none."
    )
