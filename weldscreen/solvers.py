"""The installed adapters."""

from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from weldscreen.errors import InputError
from weldscreen.model import Adapter
from weldscreen.support.files import plain_name

GROUP = "weldscreen.solvers"


def _installed() -> tuple[dict[str, Adapter], str]:
    """The adapters by suffix, and what to say of those that do not load."""
    adapters: dict[str, Adapter] = {}
    broken = ""
    for entry in entry_points(group=GROUP):
        try:
            adapter = entry.load()
            adapters = dict.fromkeys(adapter.SUFFIXES, adapter) | adapters
        except Exception as error:  # one party's broken adapter must not stop the others
            broken += f" The adapter '{entry.name}' failed to load: {error}."
    return adapters, broken


def adapter_for(path: Path) -> Adapter:
    suffix = plain_name(path).suffix.lower()
    adapters, broken = _installed()
    if suffix not in adapters:
        raise InputError(
            path,
            f"no installed adapter reads '{suffix or path.name}' files",
            f"Give the solver's results ({', '.join(sorted(adapters))}), a job (.toml) or a stress "
            f"table (.csv).{broken}",
        )
    return adapters[suffix]


def writers() -> dict[str, Any]:
    """The adapters' `write` functions, by suffix without its dot."""
    adapters = _installed()[0].items()
    return {suffix[1:]: write for suffix, a in adapters if (write := getattr(a, "write", None))}
