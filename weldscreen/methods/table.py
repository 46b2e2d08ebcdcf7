"""The methods, by their name in the job."""

from collections.abc import Callable

from weldscreen.methods.assessment import Assessment, Case
from weldscreen.methods.energy import screening

METHODS: dict[str, Callable[[Case], Assessment]] = {
    "energy": screening.assess,
}
