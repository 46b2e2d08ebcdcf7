"""Choosing the adapter for a results file."""

from importlib.metadata import entry_points
from pathlib import Path

from weldscreen.errors import InputError
from weldscreen.model import Adapter
from weldscreen.support.files import plain_name

GROUP = "weldscreen.solvers"


def adapter_for(path: Path) -> Adapter:
    """The installed adapter that claims this file's suffix."""
    suffix = plain_name(path).suffix.lower()
    known: list[str] = []
    broken = ""
    for entry in entry_points(group=GROUP):
        try:
            adapter: Adapter = entry.load()
            known += adapter.SUFFIXES
        except Exception as error:  # one party's broken adapter must not stop the others
            broken += f" The adapter '{entry.name}' failed to load: {error}."
            continue
        if suffix in adapter.SUFFIXES:
            return adapter
    raise InputError(
        path,
        f"no installed adapter reads '{suffix or path.name}' files",
        f"Give the solver's results ({', '.join(sorted(known))}), a job (.toml) or a stress table "
        f"(.csv).{broken}",
    )
