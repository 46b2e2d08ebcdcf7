"""A lock between processes, which the system releases if its holder dies."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

PATIENCE = 0.1  # seconds between tries, where the system cannot wait for us


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Hold a lock on a file, which exists only meanwhile."""
    while True:
        handle = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        try:
            _wait_for(handle)
            if _is_still_at(path, handle):
                try:
                    yield
                finally:
                    with suppress(OSError):  # Windows keeps a file that is open
                        path.unlink()
                return
        finally:
            os.close(handle)
            if sys.platform == "win32":
                with suppress(OSError):
                    path.unlink()


def _is_still_at(path: Path, handle: int) -> bool:
    """The last holder has removed the file that we waited on, and a third may have a new one."""
    try:
        return os.path.samestat(os.fstat(handle), path.stat())
    except FileNotFoundError:
        return False


def _wait_for(handle: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        while True:
            with suppress(PermissionError):
                return msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
            time.sleep(PATIENCE)
    else:
        import errno
        import fcntl

        try:
            fcntl.flock(handle, fcntl.LOCK_EX)
        except OSError as error:  # some cluster file systems have no locks
            if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):
                raise
