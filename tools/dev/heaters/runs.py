"""What can happen to a heater, and one run of it under a controller and a guard."""

import random
from collections.abc import Callable
from dataclasses import dataclass

import tc
from dev.heaters.controllers import CONTROLLERS
from dev.heaters.plants import ROOM_C, Heater, Plant
from tc.filters import HeaterWatch
from tc.testing import Clock, reading

# Takes a reading, the power since the last one and the target. Gives the reading to control by.
Guard = Callable[[tc.Reading, float, float], tc.Reading]

HEALTHY = ("cold start", "warm start", "hot start", "ramps", "draught", "cold load", "dropouts")
BAD_PROBES = ("falls out", "shorted", "reversed", "frozen")
FAULTS = (*BAD_PROBES, "dead element", "welded relay")
MOMENTS = ("climb", "ramp", "hold")
_VERDICTS = tc.faults.STUCK | tc.faults.REVERSED | tc.faults.RUNAWAY


def watch_with_target(heater: Heater) -> Guard:
    """Return the guard that the manual advises."""
    watch = HeaterWatch(heater.within_s, fall_c=heater.fall_c)
    return lambda reading, power, target_c: watch.update(reading, power, target_c=target_c)


@dataclass(frozen=True)
class Outcome:
    """`verdict` is the guard's fault or 0. `excess` is the worst overshoot as a share of `harm_c`."""

    verdict: int
    excess: float
    struck: bool

    @property
    def harmed(self) -> bool:
        """Whether the heater passed its highest target so far by more than `harm_c`."""
        return self.excess > 1


class Scenario:
    """A healthy run, or one in which the fault `event` strikes at `moment`."""

    def __init__(self, heater: Heater, event: str, moment: str = "") -> None:
        self.heater, self.event, self.moment = heater, event, moment
        self._span_c = heater.hold_c - ROOM_C
        # A ramp that a capped controller can just about follow, and the time that it takes to settle.
        self.ramp_s = self._span_c / (heater.rate_c_per_s * (heater.cap - heater.hold_power))
        self.settled_s = 1.5 * self.ramp_s + 3 * max(heater.integral_s, heater.within_s)
        self.end_s = self.settled_s + (40 if moment else 12) * heater.within_s
        if event == "ramps":
            self.end_s += heater.cooling_s
        self.start_c = ROOM_C + self._span_c * {"warm start": 0.6, "hot start": 1.15}.get(event, 0)
        self.struck = False
        self._frozen_c = 0.0

    def target_c(self, now_s: float) -> float:
        """Return the target."""
        share = 1.0
        if self.event in ("ramps", "warm start") or self.moment == "ramp":
            share = min(now_s / self.ramp_s, 1)
        if self.event == "ramps" and now_s > self.settled_s:
            share = max(1 - (now_s - self.settled_s) / self.heater.cooling_s / 2, 0.6)
        return ROOM_C + self._span_c * share

    def act(self, plant: Plant, now_s: float, power: float) -> float:
        """Do to the plant what is due, and return the power that the element really has."""
        heater, since = self.heater, (now_s - self.settled_s) / self.heater.within_s
        if self.event == "draught" and 0 < since < 6:
            plant.extra_load = (heater.cap - heater.hold_power) / 3
        elif self.event == "cold load" and 0 < since < 0.5:  # it would take `fall_c` from an idle heater
            plant.extra_load = (
                2 * min(heater.fall_c, self._span_c / 4) / heater.within_s / heater.rate_c_per_s
            )
        else:
            plant.extra_load = 0
        if self.moment and not self.struck:
            # A probe that freezes in a climb does so just under the target.
            due_c = heater.hold_c - 4 if self.event == "frozen" else ROOM_C + self._span_c / 2
            self.struck = since > 0 or (self.moment != "hold" and plant.tip_c >= due_c)
            self._frozen_c = min(plant.tip_c, heater.hold_c - 1)
        if not self.struck:
            return power
        plant.probe_is_out = self.event == "falls out"
        return {"dead element": 0, "welded relay": 1}.get(self.event, power)

    def shown_c(self, plant: Plant, now_s: float, rng: random.Random) -> float | None:
        """Return what the sensor gives, or None for a dropout."""
        heater, t_c = self.heater, plant.tip_c
        if self.event == "dropouts" and now_s / heater.within_s % 1.7 > 1.55:
            return None
        if self.struck and self.event == "frozen":
            return self._frozen_c
        if self.struck:
            t_c = {"shorted": ROOM_C, "reversed": max(2 * ROOM_C - t_c, -200)}.get(self.event, t_c)
        return round(rng.gauss(t_c, heater.noise_c) / heater.resolution_c) * heater.resolution_c


def run(
    scenario: Scenario, controller: str, new_guard: Callable[[Heater], Guard] = watch_with_target
) -> Outcome:
    """Run until the guard gives a verdict, harm is done or the time is up."""
    heater = scenario.heater
    plant, rng = Plant(heater, scenario.start_c), random.Random(heater.name + controller + scenario.event)
    control, guard = CONTROLLERS[controller](heater), new_guard(heater)
    power, highest_c, excess, verdict = 0.0, scenario.start_c, 0.0, 0
    now_s = 0.0
    with Clock() as clock:
        while now_s < scenario.end_s and not verdict and excess <= 1:
            target_c, t_c = scenario.target_c(now_s), scenario.shown_c(plant, now_s, rng)
            guarded = guard(reading(t_c, tc.faults.OPEN if t_c is None else 0), power, target_c)
            verdict = guarded.faults & _VERDICTS
            power = control(guarded.celsius, target_c) if guarded.ok else 0
            plant.advance(scenario.act(plant, now_s, power), heater.step_s)
            clock.advance(heater.step_s * 1000)
            now_s += heater.step_s
            highest_c = max(highest_c, target_c)
            excess = max(excess, (plant.body_c - highest_c) / heater.harm_c)
    return Outcome(verdict, excess, scenario.struck)


def scenarios(heater: Heater) -> list[Scenario]:
    """Return every healthy run, and every fault at every moment."""
    faulty = [Scenario(heater, event, moment) for event in FAULTS for moment in MOMENTS]
    return [Scenario(heater, event) for event in HEALTHY] + faulty
