"""Writing a result folder."""

import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from weldscreen.errors import InputError

SUMMARY = "summary.json"
OUR_FILES = (SUMMARY, "locations.csv", "stresses.csv", "damage.vtu", "welds.vtp")


def _is_ours(folder: Path) -> bool:
    try:
        return json.loads((folder / SUMMARY).read_bytes())["program"] == "weldscreen"
    except (OSError, ValueError, KeyError, TypeError):
        return False


def check_folder(folder: Path, inputs: Iterable[Path]) -> None:
    """Refuse a folder in which writing would destroy an input or someone else's file."""
    cure = "Choose another folder with --out."
    if folder.exists() and not folder.is_dir():
        raise InputError(folder, "this is a file, not a folder", cure)
    there = [folder / name for name in OUR_FILES if (folder / name).exists()]
    for path in there:
        if any(source.exists() and path.samefile(source) for source in inputs):
            raise InputError(path, "this input would be overwritten by the result", cure)
    if there and not _is_ours(folder):
        raise InputError(there[0], "this file is not from weldscreen and would be replaced", cure)


def write_folder(folder: Path, write: Callable[[Path], None]) -> None:
    """Let `write` fill a scratch folder, and only then replace the earlier result."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".weldscreen-", dir=folder))
        try:
            write(scratch)
            for name in OUR_FILES:
                if (scratch / name).exists():
                    os.replace(scratch / name, folder / name)
                else:
                    (folder / name).unlink(missing_ok=True)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        cause = f"the result cannot be written ({error.strerror or error})"
        raise InputError(folder, cause, "Free some space, or choose another folder.") from None
