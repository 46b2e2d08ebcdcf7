"""The places that are assessed, as every later stage sees them."""

from dataclasses import dataclass

from weldscreen.support.arrays import Array


@dataclass(frozen=True, kw_only=True)
class Locations:
    """One row a location. Those of a line stand together, in order along the weld."""

    name: Array
    weld: Array  # index of its Weld
    kind: Array  # "toe", "root" or "parent"
    element: Array  # the user's number; 0 if unknown
    position: Array  # (locations, 3), in the model's units
    thickness: Array  # mm
    following: Array  # the next location along the line, or -1
    flags: Array

    def __len__(self) -> int:
        return len(self.name)
