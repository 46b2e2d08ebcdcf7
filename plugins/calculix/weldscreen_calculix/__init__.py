"""The CalculiX adapter: a .frd file, with the .inp deck and the .dat file beside it."""

from pathlib import Path

from weldscreen.model import Model, ReadOptions

SUFFIXES = (".frd",)


def read(path: Path, options: ReadOptions) -> Model:
    from weldscreen_calculix.reader import read_model

    return read_model(path, options)
