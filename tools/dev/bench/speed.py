"""Cycles for one compensated type K conversion on the emulated Pico."""

import random
from pathlib import Path
from typing import NamedTuple

from dev.rig import attach_max31856
from dev.runtimes import Pico
from tctool._curves import catalog

_SAMPLES = 256

# The loop alone is timed and taken off. Collecting the garbage is part of the time.
_TIMER = """
import gc, time, baseline, tc
from array import array

def cycles(loop, inputs, rounds):
    gc.collect()
    start = time.ticks_us()
    for _ in range(rounds):
        loop(inputs, tc.K, baseline)
    gc.collect()
    return time.ticks_diff(time.ticks_us(), start) * 125 / rounds / len(inputs)

def time_call(statement, inputs, rounds):
    totals = []
    for body in (statement, "pass"):
        scope = {"out": out}
        exec("def loop(inputs, probe, baseline):\\n for emf, cold in inputs:\\n  " + body, scope)
        totals.append(cycles(scope["loop"], inputs, rounds))
    return totals[0] - totals[1]

floats = [(emf / 1000, cold / 1000) for emf, cold in integers]
block = array("i", [emf for emf, _ in integers])
out = array("i", block)
blocks = [(block, cold) for _, cold in integers[:4]]
"""


class Cycles(NamedTuple):
    """What each call takes with one back end."""

    backend: str
    baseline: float
    celsius: float
    millicelsius: float
    into: float


def _inputs() -> list[tuple[int, int]]:
    """Return (nV, m°C) for probes anywhere that the baseline reaches, and terminals at 10 to 40 °C."""
    curve, chance = catalog.curve("K"), random.Random(0)
    pairs = [(chance.uniform(-160, 1340), chance.randrange(10_000, 40_000)) for _ in range(_SAMPLES)]
    return [
        (int(1000 * (curve.emf_uv(t_c) - curve.cold_uv(cold_mc / 1000))), cold_mc) for t_c, cold_mc in pairs
    ]


def measure(form: str) -> Cycles:
    """Time the calls, with tc installed in this form."""
    with Pico(form, {"baseline.py": Path(__file__).with_name("baseline.py").read_bytes()}) as pico:
        pico.run(f"integers = {_inputs()}\n{_TIMER}")

        def timed(statement: str, inputs: str, rounds: int) -> float:
            return float(pico.run(f"print(time_call({statement!r}, {inputs}, {rounds}))"))

        return Cycles(
            pico.run("print(tc.BACKEND)").strip(),
            timed("baseline.celsius(emf, cold)", "floats", 4),
            timed("probe.celsius(emf, cold)", "floats", 20),
            timed("probe.millicelsius(emf, cold)", "integers", 2),
            timed("probe.millicelsius_into(out, emf, cold)", "blocks", 1) / _SAMPLES,
        )


_FETCH = """
import machine, time
from tc.max31856 import MAX31856

def cycles(sensor, rounds):
    total_us = 0
    for _ in range(rounds):
        sensor.start()
        time.sleep_ms(200)
        start = time.ticks_us()
        reading = sensor.fetch()
        total_us += time.ticks_diff(time.ticks_us(), start)
        assert reading.ok
    return total_us * 125 / rounds

sensor = MAX31856(machine.SPI(0), machine.Pin(17))
sensor.read()
print(cycles(sensor, 20))
"""


def fetch_cycles() -> float:
    """Time a whole `fetch` of a finished conversion: the bus, the checks, the conversion and the Reading."""
    with Pico() as pico:
        attach_max31856(pico)
        return float(pico.run(_FETCH))
