"""The board program `controller.py`, firing a simulated heater on this computer."""

import csv
import random
import runpy
import sys
import tempfile
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from io import StringIO
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from unittest import mock

import tc
from dev.heaters.plants import KILN, ROOM_C, Heater, Plant
from dev.paths import BOARDS
from tc.testing import Clock, FakeSensor

PROGRAM = BOARDS / "pico" / "controller.py"


class Kiln:
    """A heater behind a relay and a contactor. `fault` strikes both probes once it has reached `at_c`.

    With `both=False` the second probe stays sound.
    """

    def __init__(self, heater: Heater = KILN, fault: str = "", at_c: float = 0, *, both: bool = True) -> None:
        self.plant = Plant(heater)
        self.relay = self.contactor = self.struck = False
        self.history: list[tuple[float, float]] = [(0, ROOM_C)]  # seconds and the true °C
        self._fault, self._at_c, self._both = fault, at_c, both
        self._frozen_c = 0.0
        self._rng = random.Random(0)

    @property
    def hottest_c(self) -> float:
        """The highest true temperature so far."""
        return max(t_c for _, t_c in self.history)

    def advance_to(self, now_s: float) -> None:
        """Let time pass, with the switches as they are."""
        if step_s := now_s - self.history[-1][0]:
            if not self.struck:
                self.struck, self._frozen_c = self.plant.tip_c >= self._at_c, self.plant.tip_c
            fault = self._fault if self.struck else ""
            self.plant.probe_is_out = fault == "falls out"
            closed = self.contactor and (self.relay or fault == "welded relay")
            self.plant.advance(closed and fault != "dead element", step_s)
            self.history.append((now_s, self.plant.body_c))

    def shown_c(self, probe: int) -> float | None:
        """Return what the first or the second probe gives, or None if it is open."""
        fault = self._fault if self.struck else ""
        t_c = self.plant.tip_c
        if probe and not self._both:
            fault, t_c = "", self.plant.body_c if self.plant.probe_is_out else t_c
        if fault in ("open", "frozen"):
            return None if fault == "open" else self._frozen_c
        t_c = {"shorted": ROOM_C, "reversed": max(2 * ROOM_C - t_c, -200)}.get(fault, t_c)
        return self._rng.gauss(t_c, self.plant.heater.noise_c)


@dataclass
class Firing:
    """How a firing ended, its log, and the longest that the watchdog went unfed."""

    ending: str = ""
    rows: list[dict[str, str]] = field(default_factory=list)
    unfed_s: float = 0


def fire(kiln: Kiln, **settings: Any) -> Firing:
    """Run the program's `fire` on `kiln`, with `settings` in place of its constants."""
    with mock.patch.dict(sys.modules, machine=SimpleNamespace(SPI=None, WDT=None, Pin=None)):
        program = runpy.run_path(str(PROGRAM))["fire"]
    sensors, firing, fed_s = [FakeSensor(ROOM_C), FakeSensor(ROOM_C)], Firing(), 0.0

    def switch(name: str) -> SimpleNamespace:
        def value(level: bool) -> None:
            kiln.advance_to(tc.ticks_ms() / 1000)
            setattr(kiln, name, bool(level))

        return SimpleNamespace(value=value)

    def feed() -> None:
        nonlocal fed_s
        now_s = tc.ticks_ms() / 1000
        firing.unfed_s, fed_s = max(firing.unfed_s, now_s - fed_s), now_s
        for at, sensor in enumerate(sensors):
            t_c = kiln.shown_c(at)
            sensor.celsius, sensor.faults = (ROOM_C, tc.faults.OPEN) if t_c is None else (t_c, 0)

    with tempfile.TemporaryDirectory() as folder, redirect_stdout(StringIO()), Clock() as clock:
        log = Path(folder, "firing.csv")
        program.__globals__.update({"LOG_PATH": str(log), **settings})
        for sensor in sensors:
            sensor.celsius = kiln.plant.tip_c
        watchdog = SimpleNamespace(feed=feed)
        firing.ending = clock.run(program(sensors, switch("relay"), switch("contactor"), watchdog))
        firing.rows = list(csv.DictReader(log.read_text(encoding="utf-8").splitlines()))
    return firing
