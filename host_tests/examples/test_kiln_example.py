"""firmware/boards/pico/kiln.py in a simulated kiln, whose temperature follows the relay."""

import math
from types import SimpleNamespace

import pytest

from dev.chips.max31856 import Max31856
from dev.paths import BOARDS
from dev.rig import Machine, Rig
from dev.sim.probe import Probe


def fire(runtime="cpython", rise_c_per_s=0.5, mishap=None, at_c=20, last_reset=Machine.PWRON_RESET):
    """Run the program from a cold room. `mishap(chip)` comes at `at_c`. Return what became of the kiln."""
    with Rig(runtime, "machine") as rig:
        chip = rig.spi_bus.attach(Max31856(rig.clock, Probe("B", 20.0, 20.0)))
        machine = Machine(rig)
        machine.last_reset = last_reset
        machine.lines[17] = chip.cs
        relay = machine.lines[15]
        kiln = SimpleNamespace(t_c=20.0, heated_s=0.0, lines=[], error=None, relay=relay)
        then_ms = 0.0

        def heat():
            nonlocal then_ms, mishap
            kiln.heated_s += relay.level * (rig.clock.now_ms - then_ms) / 1000
            then_ms = rig.clock.now_ms
            kiln.t_c = 20 + rise_c_per_s * kiln.heated_s
            chip.probe.hot_c = math.floor(kiln.t_c)
            if mishap and kiln.t_c >= at_c:
                happen, mishap = mishap, None
                happen(chip)

        def on_line(line):
            kiln.lines.append(line)
            return kiln.t_c < 1400 and len(kiln.lines) < 20_000

        rig.clock.watchers.append(heat)
        try:
            rig.run_program(BOARDS / "pico" / "kiln.py", {"machine": machine}, on_line)
        except ZeroDivisionError as error:
            kiln.error = error
        return kiln


def on_probe(name):
    return lambda chip: setattr(chip.probe, name, True)


@pytest.mark.parametrize(("runtime", "rise_c_per_s"), [("cpython", 0.1), ("mpy32f", 5)])
def test_a_whole_firing_from_a_cold_room(runtime, rise_c_per_s):
    kiln = fire(runtime, rise_c_per_s)
    assert kiln.lines[0] == "under 50 C"
    assert kiln.lines[-1].startswith("cut out: reached 124")
    assert 1240 <= kiln.t_c < 1242 + 2 * rise_c_per_s
    assert not kiln.relay.level


@pytest.mark.parametrize(
    ("mishap", "at_c", "words", "hottest_c"),
    [
        (on_probe("open"), 20, "open probe", 20),
        (on_probe("open"), 900, "open probe", 903),
        (on_probe("reversed"), 20, "under range", 95),
        (on_probe("reversed"), 900, "under range", 903),
        (on_probe("shorted"), 20, "no rise", 322),  # ten minutes of heating
        (on_probe("shorted"), 100, "too cold", 103),
        (on_probe("shorted"), 900, "too cold", 903),
        (lambda chip: setattr(chip.probe, "forced_uv", 1000.0), 900, "falls while heating", 903),  # fell out
        (lambda chip: setattr(chip, "absent", "low"), 900, "no chip", 903),
        (lambda chip: setattr(chip, "stuck", True), 900, "timed out", 903),
    ],
)
def test_it_cuts_out(mishap, at_c, words, hottest_c):
    kiln = fire(mishap=mishap, at_c=at_c)
    assert kiln.lines[-1].startswith("cut out:")
    assert words in kiln.lines[-1]
    assert kiln.t_c <= hottest_c
    assert not kiln.relay.level


def test_it_rides_out_a_power_dip():
    def dip_in_the_next_conversion(chip):
        deselect = chip.deselect

        def dip():
            deselect()
            if chip.registers[0] & 0x40:
                chip.deselect = deselect
                chip.power_cycle()

        chip.deselect = dip

    assert "reached" in fire(mishap=dip_in_the_next_conversion, at_c=600).lines[-1]


def test_an_error_switches_the_heater_off():
    kiln = fire(mishap=lambda chip: setattr(chip, "exchange", lambda _: 1 / 0), at_c=200)
    assert kiln.error
    assert 200 <= kiln.t_c < 202
    assert not kiln.relay.level


def test_a_watchdog_reset_does_not_begin_another_firing():
    kiln = fire(last_reset=Machine.WDT_RESET)
    assert kiln.heated_s == 0
    assert kiln.lines == ["cut out: switch the Pico off and on to fire again"]
