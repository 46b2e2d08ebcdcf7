"""The command line. Each command imports what it needs, which keeps `--help` quick."""

import math
import sys
from collections.abc import Sequence
from pathlib import Path

from cyclopts import App, CycloptsError, Parameter

import weldscreen
from weldscreen.errors import InputError

DONE, TOO_MUCH_DAMAGE, BAD_INPUT, OUR_FAULT = 0, 1, 2, 3

app = App(
    name="weldscreen",
    help="Find the welds that crack first in a finished finite-element analysis.",
    help_format="plaintext",
    version=lambda: weldscreen.__version__,
    default_parameter=Parameter(negative=()),
    result_action="return_value",
)


def _beside(path: Path, suffix: str) -> Path:
    from weldscreen.support.files import plain_name

    return plain_name(path).with_suffix(suffix)


@app.command(sort_key=0)
def run(job: Path, /, *, out: Path | None = None, max_damage: float | None = None) -> int:
    """Rank the weld locations, and write the result folder.

    Parameters
    ----------
    job
        A job (.toml), a solver's results or a stress table.
    out
        The result folder. Default: <name>.weldscreen beside the input.
    max_damage
        Exit with status 1 if the largest damage is above this.
    """
    from weldscreen.output.terminal import console, print_result

    if max_damage is not None and (math.isnan(max_damage) or max_damage < 0):
        raise InputError("--max-damage", f"{max_damage} is no damage", "Give a number such as 1.")
    result = weldscreen.screen(job)
    folder = result.save(out or _beside(job, ".weldscreen"))
    print_result(console(), result.summary, folder)
    if max_damage is not None and result.max_damage > max_damage:
        print(
            f"Damage {result.max_damage:.6g} is above --max-damage {max_damage:g}.", file=sys.stderr
        )
        return TOO_MUCH_DAMAGE
    return DONE


@app.command(sort_key=1)
def inspect(results: Path, /) -> int:
    """List a model's steps, sets, element types and welds, and what is missing.

    Parameters
    ----------
    results
        A solver's results, or a job that names them.
    """
    from weldscreen import pipeline
    from weldscreen.output.overview import print_overview
    from weldscreen.output.terminal import console

    print_overview(console(), *pipeline.inspect(results))
    return DONE


@app.command(sort_key=2)
def init(results: Path, /, *, out: Path | None = None) -> int:
    """Write a commented job for a model.

    Parameters
    ----------
    results
        A solver's results.
    out
        The job file. Default: <name>.toml beside the results.
    """
    from weldscreen import pipeline
    from weldscreen.support.files import require

    target = out or _beside(require(results), ".toml")
    pipeline.write_starter(results, target)
    print(f"Wrote {target}. Check its units and loads, then: weldscreen run {target}")
    return DONE


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    from weldscreen.output.terminal import console, progress_bars
    from weldscreen.support.progress import displayed_by

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a name that the console cannot show is no error
            stream.reconfigure(errors="backslashreplace")
    try:
        with displayed_by(progress_bars(console(stderr=True))):
            return app(arguments, exit_on_error=False, print_error=False) or DONE
    except CycloptsError as error:
        print(f"Error: {error} See `weldscreen --help`.", file=sys.stderr)
        return BAD_INPUT
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return BAD_INPUT
    except Exception:  # Python's own status would be 1, which a pipeline reads as a verdict
        import traceback

        traceback.print_exc()
        print(
            "This is a fault in weldscreen, not in your input. Please report it.", file=sys.stderr
        )
        return OUR_FAULT
