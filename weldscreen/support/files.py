"""Opening input files: gzip, memory maps and text encodings."""

import codecs
import gzip
import hashlib
import mmap
import os
import tempfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from weldscreen.errors import InputError

Buffer = bytes | mmap.mmap
MOST_PACKING = 200


def plain_name(path: Path) -> Path:
    """The path without a final .gz."""
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def existing(path: Path) -> Path | None:
    """This file, or else its twin with .gz added or dropped."""
    twins = (path, path.with_name(path.name + ".gz"), plain_name(path)) if path.name else ()
    return next((twin for twin in twins if os.path.isfile(twin)), None)


def beside(path: Path, suffix: str) -> Path | None:
    """The file of the same stem with another suffix, if there is one."""
    stem = plain_name(path)
    return existing(stem.with_suffix(suffix)) or existing(stem.with_suffix(suffix.upper()))


def require(path: Path) -> Path:
    """The existing file for a path that the user gave."""
    if found := existing(path):
        return found
    if os.path.isdir(path):
        raise InputError(path, "this is a folder, not a file", "Name a file in it.")
    raise InputError(path, "there is no such file", "Check the name and the folder.")


def open_binary(path: Path) -> IO[bytes]:
    """The file for reading at any offset. A gzip file is unpacked to a temporary one."""
    try:
        with path.open("rb") as probe:
            packed = probe.read(2) == b"\x1f\x8b"
        if not packed:
            return path.open("rb")
        unpacked = tempfile.TemporaryFile()  # noqa: SIM115  (the caller closes it)
        with gzip.open(path) as source:
            while block := source.read(1 << 22):
                if unpacked.tell() > 2**26 + MOST_PACKING * path.stat().st_size:
                    cause = (
                        f"it unpacks to over {MOST_PACKING} times its size, which no result does"
                    )
                    raise InputError(path, cause, "If it is sound, unpack it yourself.")
                unpacked.write(block)
        unpacked.seek(0)
        return unpacked
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        cause = f"the gzip file is damaged or cut off ({error})"
        raise InputError(path, cause, "Compress or copy it again.") from None
    except OSError as error:
        cause = f"the file cannot be read ({error.strerror})"
        raise InputError(path, cause, "Check its permissions and the free disk space.") from None


def map_file(path: Path) -> Buffer:
    """The file's bytes, loaded by the system only where they are touched."""
    with open_binary(path) as file:
        if not file.read(1):
            return b""
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def read_utf8(path: Path) -> bytes:
    """A text file as UTF-8 with LF line ends, from any encoding that editors save by default."""
    with open_binary(path) as file:
        data = file.read()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-32" if data.startswith(codecs.BOM_UTF32_LE) else "utf-16"
        data = data.decode(encoding, "replace").encode()
    elif b"\0" in data[:2] and b"\0" in data[2:4]:
        data = data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace").encode()
    elif not data.isascii():
        try:
            data = data.decode("utf-8-sig").encode()
        except UnicodeDecodeError:
            data = data.decode("cp1252", "replace").encode()
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


@dataclass(frozen=True)
class Input:
    """A file that was read, as it was then."""

    path: Path
    size: int
    sha256: str

    @classmethod
    def of(cls, path: Path) -> "Input":
        with path.open("rb") as file:
            return cls(path, path.stat().st_size, hashlib.file_digest(file, "sha256").hexdigest())
