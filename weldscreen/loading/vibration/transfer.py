"""From an input of 1 g or 1 N to factors on the modes' and the static steps' stresses."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from weldscreen.errors import InputError, some
from weldscreen.job.settings import Settings
from weldscreen.job.vibration import Vibration
from weldscreen.loading.vibration.dynamics import Dynamics, ModalFacts, ResponseFacts, place_of
from weldscreen.model import INCREMENTS
from weldscreen.support.arrays import TINY, Array, unit

PER_UNIT = {"g": 1.0, "m/s2": 1 / 9.81, "mm/s2": 1 / 9810, "N": 1.0, "kN": 1e3}  # in g or N
RIGID = 0.05, 1e-5  # Hz, and of the highest mode; rounding leaves a free body's modes below these
ASKEW = 1e-3  # share of a direction that the static steps' loads may miss
SAME = 5e-3  # share by which two statements of one number may differ
REMEASURED = np.log(2)  # a measured frequency is nearer to the model's; rad/s are 6.3 times Hz
RATIOS = 1e-4, 0.5  # of damping


def unit_of(entry: Vibration) -> str:
    return entry.unit or ("N" if entry.nodes else "g")


@dataclass(frozen=True, kw_only=True)
class ByModes:
    """Mode j has the factor L_j / (w_j^2 - W^2 + 2 i z_j w_j W). With static steps, those hold the
    static part of all modes, and each mode keeps what it has beyond L_j / w_j^2.
    """

    steps: list[int]  # the modes', and then the static ones
    hertz: Array
    damping: Array
    loads: Array  # L
    static: Array  # factors on the static steps
    facts: ModalFacts

    @property
    def static_parts(self) -> Array:
        """By mode, what the static steps already hold."""
        return self.loads / (2 * np.pi * self.hertz) ** 2 * bool(len(self.static))

    @property
    def both_static_parts(self) -> Array:
        """(2, steps): as the modes add it up, and as the static steps have it."""
        return np.array(
            [np.r_[self.static_parts, 0 * self.static], np.r_[0 * self.loads, self.static]]
        )

    def at(self, hertz: Array) -> Array:
        """(frequencies, steps), complex."""
        own, driven = 2 * np.pi * self.hertz, 2 * np.pi * hertz[:, None]
        modal = self.loads / (own**2 - driven**2 + 2j * self.damping * own * driven)
        return np.hstack([modal - self.static_parts, np.tile(self.static, (len(hertz), 1))])


@dataclass(frozen=True, kw_only=True)
class AsSolved:
    """Each frequency takes the nearest that was solved, which is the trapezoid rule on those."""

    steps: list[int]  # real and imaginary, in turn
    hertz: Array
    factor: float
    facts: ResponseFacts

    def at(self, hertz: Array) -> Array:
        nearest = np.searchsorted((self.hertz[1:] + self.hertz[:-1]) / 2, hertz)
        found = np.zeros((len(hertz), len(self.hertz), 2), complex)
        found[np.arange(len(hertz)), nearest] = self.factor * np.array([1, 1j])
        return found.reshape(len(hertz), -1)


Transfer = ByModes | AsSolved


def transfer_of(
    settings: Settings, entry: Vibration, dynamics: Dynamics, known: Collection[int]
) -> Transfer:
    """`known` are the steps that have stresses."""
    reader = _Reader(settings, entry, dynamics, known)
    return reader.as_solved(entry.response) if entry.response else reader.by_modes(entry.modes or 0)


@dataclass(frozen=True)
class _Reader:
    settings: Settings
    entry: Vibration
    dynamics: Dynamics
    known: Collection[int]

    def error(self, cause: str, cure: str) -> InputError:
        return self.settings.error(place_of(self.entry), cause, cure)

    def parts_of(self, step: int) -> list[int]:
        return sorted(number for number in self.known if number // INCREMENTS == step)

    def as_solved(self, step: int) -> AsSolved:
        if not (facts := self.dynamics.responses.get(step)):
            cause = f"these stresses hold no steady state of step {step}"
            raise self.error(cause, "Point results at the solver's file.")
        size = (self.entry.solved_for or 1.0) * PER_UNIT[unit_of(self.entry)]
        for solved, one, its_unit in (
            (facts.gravity, self.dynamics.one_g, "g"),
            (facts.force, self.dynamics.one_newton, "N"),
        ):
            of_its_kind = unit_of(self.entry).endswith("N") == (its_unit == "N")
            if solved and not (of_its_kind and abs(abs(size) * one / solved - 1) < SAME):
                cause = f"step {step} is solved for {solved / one:.5g} {its_unit}"
                raise self.error(cause, "Give that as solved_for and unit.")
        return AsSolved(
            steps=self.parts_of(step),
            hertz=facts.hertz,
            factor=1 / size,
            facts=facts,
        )

    def by_modes(self, step: int) -> ByModes:
        facts, static = self.modal_facts(step), self.entry.static or []
        rigid = facts.hertz < max(RIGID[0], RIGID[1] * facts.hertz.max())
        if rigid.any():
            cause = (
                f"mode {rigid.argmax() + 1} has {facts.hertz[rigid][0]:.2g} Hz: a part is free to "
                "move, or the preload buckles it"
            )
            raise self.error(cause, "Hold every part where the shaker holds it, and solve again.")
        direction = unit(np.array(self.entry.direction, float))
        factors = self.static_factors(static, direction)
        if self.entry.nodes:
            loads = self.under_a_force(facts, direction, static, factors)
        else:
            loads = -self.participation(facts, direction) * self.dynamics.one_g
        if solved := self.dynamics.modes.get(step):  # a stiffer part has the same static stress
            loads = loads * np.maximum(facts.hertz / solved.hertz.clip(TINY), 1.0) ** 2
        return ByModes(
            steps=self.parts_of(step) + static,
            hertz=facts.hertz,
            damping=self.damping(facts.hertz),
            loads=loads,
            static=factors,
            facts=facts,
        )

    def modal_facts(self, step: int) -> ModalFacts:
        facts, given = self.dynamics.modes.get(step), self.entry.frequencies
        if not (count := len(self.parts_of(step))):
            cause = f"these stresses hold no modes of step {step}"
            first = step * INCREMENTS + 1
            cure = f"Point results at the solver's file. In a table, mode 1 is step {first}."
            raise self.error(cause, cure)
        if given:  # such as measured ones
            hertz = self.by_mode("frequencies", given, count)
            if facts and (off := np.abs(np.log(hertz / facts.hertz.clip(TINY)))).max() > REMEASURED:
                k = int(off.argmax())
                cause = (
                    f"mode {k + 1} has {facts.hertz[k]:.4g} Hz, and frequencies says {hertz[k]:.4g}"
                )
                raise self.error(cause, "Give Hz, and not rad/s; or correct the model.")
            return replace(facts, hertz=hertz) if facts else ModalFacts(hertz=hertz)
        if not facts:
            raise self.error("the modes' frequencies are not known", "Give frequencies, in Hz.")
        return facts

    def by_mode(self, key: str, given: Any, count: int) -> Array:
        if isinstance(given, list) and len(given) != count:
            cause = f"{key} has {len(given)} values, for {count} modes"
            raise self.error(cause, "Give one for each mode.")
        return np.array(given, float) if isinstance(given, list) else np.full(count, given, float)

    def damping(self, hertz: Array) -> Array:
        given = self.entry.damping
        if np.ndim(given or 0.0) < 2:
            return self.by_mode("damping", given, len(hertz))
        at, ratio = np.array(given).T
        if (np.diff(at) <= 0).any() or ratio.min() < RATIOS[0] or ratio.max() > RATIOS[1]:
            cause = "damping by frequency is [Hz, ratio], with rising frequencies"
            raise self.error(cause, "Give ratios such as 0.02, and not per cent.")
        return np.asarray(np.interp(hertz, at, ratio))

    def participation(self, facts: ModalFacts, direction: Array) -> Array:
        factors = facts.participation
        if self.entry.participation:
            factors = self.by_mode("participation", self.entry.participation, len(facts.hertz))
        if factors is None or not np.isfinite(factors).all():
            cause = "the results do not hold the modes' participation factors"
            cure = "Give participation = [[x, y, z], ...], as the solver prints them for each mode."
            raise self.error(cause, cure)
        return factors @ direction if factors.ndim > 1 else factors

    def under_a_force(
        self, facts: ModalFacts, direction: Array, static: list[int], factors: Array
    ) -> Array:
        """Its nodes share it as in the static steps, or else equally."""
        if (shift := facts.at_nodes.get(str(self.entry.nodes).casefold())) is None:
            cause = f"these stresses do not hold the modes' shapes at the nodes {self.entry.nodes}"
            raise self.error(cause, "Point results at the solver's file.")
        if not (facts.unit_mass or self.entry.modal_mass):
            cause = "the results do not say how the modes are scaled"
            raise self.error(cause, "Give modal_mass, as the solver prints it for each mode.")
        mass = self.by_mode("modal_mass", self.entry.modal_mass or 1.0, len(facts.hertz))
        if static and all(str(step) in facts.under_steps for step in static):
            return factors @ np.array([facts.under_steps[str(step)] for step in static]) / mass
        return shift @ direction * self.dynamics.one_newton / mass

    def static_factors(self, steps: list[int], direction: Array) -> Array:
        """That make up the input of 1. The base's acceleration acts as gravity the other way."""
        if not steps:
            return np.zeros(0)
        entry, dynamics = self.entry, self.dynamics
        if missing := [step for step in steps if step not in self.known]:
            static = [step for step in self.known if step < INCREMENTS]
            cure = f"The static steps are: {some(static)}." if static else "Solve one."
            raise self.error(f"there is no static step {missing[0]}", cure)
        one = dynamics.one_newton if entry.nodes else -dynamics.one_g
        stated = np.sign(one) / ((entry.solved_for or np.nan) * PER_UNIT[unit_of(entry)])
        if unknown := [step for step in steps if step not in dynamics.static]:
            if others := [step for step in unknown if step in dynamics.otherwise_loaded]:
                cause = f"step {others[0]} does not hold {self.its_load} and nothing else"
                cure = (
                    "Clear earlier loads with OP=NEW, and let gravity act on point masses too. "
                    "Give a force in global axes, with no moment and no amplitude."
                )
                raise self.error(cause, cure)
            if entry.solved_for:
                return np.array([stated])
            cause = f"the results do not hold the load of step {unknown[0]}"
            raise self.error(
                cause, f"If it is {self.its_load}, give its size along direction: solved_for."
            )
        each = [dynamics.static[step] for step in steps]
        loads = np.array([own.force if entry.nodes else own.gravity for own in each]).T
        factors = np.linalg.lstsq(loads, one * direction, rcond=None)[0]
        if np.linalg.norm(loads @ factors / one - direction) > ASKEW:
            cause = f"the static step {some(steps)} does not hold {self.its_load} in its direction"
            raise self.error(cause, "Name the step that does, or one for each axis.")
        if entry.solved_for and abs(stated / factors[0] - 1) > SAME:
            cause = f"solved_for is {entry.solved_for * stated / factors[0]:.4g} by the deck"
            raise self.error(cause, "Remove that key.")
        return np.asarray(factors)

    @property
    def its_load(self) -> str:
        return (
            f"a force on {self.entry.nodes}" if self.entry.nodes else "gravity on all of the mass"
        )
