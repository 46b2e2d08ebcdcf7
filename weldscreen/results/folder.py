"""Replacing a result folder, so that it is always one run's whole result.

The new files are written aside first. A folder that holds only our files then changes places with
them in one step. Otherwise the old files move out and the new ones in, the summary first and last;
an interruption of that is undone at once, or by the next run. Runs into one folder take turns.
"""

import ctypes
import json
import os
import shutil
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from weldscreen.errors import InputError
from weldscreen.support.locks import locked

FORMAT_VERSION = 1
SUMMARY = "summary.json"
NEW, OLD, LOCK = ".weldscreen-new", ".weldscreen-old", ".weldscreen-lock"
ELSEWHERE = "Choose another folder with --out."


def read_summary(folder: Path) -> dict[str, Any]:
    """The summary of a result folder that this release can open."""
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
        later = summary["format_version"] > FORMAT_VERSION
        if summary["program"] != "weldscreen":
            raise ValueError(summary["program"])
    except (OSError, ValueError, KeyError, TypeError):
        cause = f"this is no result folder: it has no {SUMMARY} from weldscreen"
        raise InputError(folder, cause, "Give a folder that `weldscreen run` wrote.") from None
    if later:
        raise InputError(folder, "a later weldscreen wrote this result", "Upgrade weldscreen.")
    return summary


def our_files(folder: Path) -> list[str]:
    """What the summary in a folder lists as its run's files, itself first."""
    try:
        return [
            SUMMARY,
            *(n for n in read_summary(folder)["files"] if SUMMARY != n == Path(n).name),
        ]
    except (InputError, KeyError, TypeError):
        return []


def write_folder(folder: Path, write: Callable[[Path], None], inputs: Iterable[Path]) -> None:
    """Let `write` fill an empty folder, and put that in place of the earlier result."""
    if folder.exists() and not folder.is_dir():
        raise InputError(folder, "this is a file, not a folder", ELSEWHERE)
    target = folder.resolve()
    try:
        with locked(_lock_of(target)):
            _replace(folder, target, write, list(inputs))
    except OSError as error:
        cause = f"the result cannot be written ({error.strerror or error})"
        raise InputError(folder, cause, f"Free some space. Or: {ELSEWHERE}") from None


def _lock_of(folder: Path) -> Path:
    """Beside the folder, which is itself exchanged; inside it where it cannot be."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    if folder.is_dir() and not os.access(folder.parent, os.W_OK):
        return folder / LOCK
    return folder.parent / f".{folder.name}{LOCK}"


def _replace(folder: Path, target: Path, write: Callable[[Path], None], inputs: list[Path]) -> None:
    sibling = target.parent / f".{target.name}{NEW}"
    _recover(target)
    shutil.rmtree(sibling, ignore_errors=True)
    stage = sibling if _can_swap(target) else target / NEW
    stage.mkdir(parents=True)
    try:
        write(stage)
        _check(folder, stage, inputs)
        for path in stage.iterdir():
            with path.open("r+b") as file:
                os.fsync(file.fileno())
        if not (stage == sibling and _swap(stage, target)):
            _move_files(stage.rename(target / NEW) if stage == sibling else stage, target)
    finally:
        _recover(target)
        shutil.rmtree(sibling, ignore_errors=True)


def _check(folder: Path, stage: Path, inputs: list[Path]) -> None:
    ours = our_files(folder)
    for name in (*ours, *os.listdir(stage)):
        path = folder / name
        if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            raise InputError(path, "this input would be overwritten by the result", ELSEWHERE)
        if os.path.lexists(path) and name not in ours:
            raise InputError(
                path, "this file is not from weldscreen and would be replaced", ELSEWHERE
            )


def _can_swap(folder: Path) -> bool:
    if not folder.exists():
        return True
    movable = os.access(folder.parent, os.W_OK) and not os.path.ismount(folder)
    return movable and folder != Path.cwd() and set(os.listdir(folder)) <= set(our_files(folder))


def _swap(stage: Path, folder: Path) -> bool:
    """Exchange two folders in one step, where the system can."""
    if not folder.exists():
        stage.rename(folder)
        return True
    if sys.platform != "linux" or not _can_swap(folder):
        return False
    shutil.copymode(folder, stage)
    here, exchange = -100, 2  # AT_FDCWD, RENAME_EXCHANGE
    rename = getattr(ctypes.CDLL(None), "renameat2", None)
    return rename is not None and rename(here, bytes(stage), here, bytes(folder), exchange) == 0


def _move_files(stage: Path, folder: Path) -> None:
    old, new = our_files(folder), our_files(stage)
    (folder / OLD).mkdir()
    for name in old:
        with suppress(FileNotFoundError):
            os.replace(folder / name, folder / OLD / name)
    for name in reversed(new):
        os.replace(stage / name, folder / name)


def _recover(folder: Path) -> None:
    """Undo an unfinished `_move_files`, and clear away what any write left behind."""
    stage, old = folder / NEW, folder / OLD
    if old.is_dir() and (stage / SUMMARY).exists():
        for name in our_files(stage):
            if not (stage / name).exists():
                os.replace(folder / name, stage / name)
        for name in sorted(os.listdir(old), key=SUMMARY.__eq__):
            os.replace(old / name, folder / name)
    for leftover in (old, stage):
        shutil.rmtree(leftover, ignore_errors=True)
