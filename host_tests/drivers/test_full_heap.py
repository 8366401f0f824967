"""On the emulated Pico with 2 KB of heap free, every driver reports and describes each of its faults."""

import pytest
from front_ends import FRONT_ENDS, MAX31856_MODES, setting

from dev.rig import ONEWIRE_SOURCE, PicoWires
from dev.sim.analog import Rp2040Adc
from dev.sim.probe import Probe
from tc import faults

PROGRAM = """
import gc, time, tc, tc.{module}
from machine import ADC, I2C, SPI, Pin

class Knobs:
    cold_c, gain = 25, 1

options = dict({options}, calibration=lambda t_c: t_c / Knobs.gain, limits=(-150, 300))
sensor = tc.{driver}({wires}, **options)
hog = [None] * 600

def fill():
    spare, at = bytearray(1850), 0
    for size in (16384, 1024, 128, 16, 1):
        try:
            while True:
                hog[at] = bytes(size) if size > 1 else at + 0.5
                at += 1
        except MemoryError:
            pass
    hog[-1] = spare

def report(scene):
    Knobs.gain = 0 if scene == "calibration" else 1
    print(scene)
    reading = sensor.read()
    if scene == "stale":
        sensor.start()
        time.sleep_ms(10_100)
        reading = sensor.fetch()
    repr(reading), reading.as_dict()
    try:
        reading.celsius
    except tc.SensorError as error:
        assert error.faults == reading.faults
    print(reading.faults, tc.faults.describe(reading.faults))

def main(scenes):
    fill()
    hog[-1] = None
    gc.collect()
    print(gc.mem_free())
    for scene in scenes:
        report(scene)

main({scenes})
"""
WIRES = {
    "spi": "SPI(0), Pin(17)",
    "i2c": "I2C(0, freq=80_000)",
    "onewire": "OneWire(Pin(22))",
    "adc": "ADC(26)",
}


def scenes_of(front, chip, probe, bus):
    """By name: the faults of which one must show, the scene's beginning, and its end."""
    nothing = (lambda: None,) * 2
    scenes = {
        "healthy": (0, *nothing),
        "open": (faults.OPEN | faults.OVER_RANGE, *setting(probe, "open", True, False)),
        "over": (faults.OVER_RANGE, *setting(probe, "forced_uv", 56_000, None)),
        "under": (faults.UNDER_RANGE, *setting(probe, "forced_uv", -8500, None)),
        "alarm": (faults.ALARM_HIGH, *setting(probe, "hot_c", 320.0, 100.0)),
        "calibration": (faults.CALIBRATION, *nothing),
        "stale": (faults.STALE, *nothing),
    }
    if "continuous" in front.options:
        del scenes["open"]  # it takes 16 conversions
    if front.bus != "adc":
        noise = iter(range(10**6))
        scenes["absent"] = (faults.NO_CHIP, *setting(chip, "absent", "high", None))
        scenes["noise"] = (
            faults.CORRUPT | faults.NO_CHIP,
            *setting(bus, "corrupt", lambda answer: bytes([next(noise) % 251] * len(answer)), None),
        )
        if front.shows_stuck:
            scenes["stuck"] = (faults.TIMEOUT, *setting(chip, "stuck", True, False))
        if front.cold == "own":
            scenes["die"] = (faults.COLD_JUNCTION, *setting(chip, "die_c", -70.0, None))
    for name, fault in (("overvoltage", faults.VOLTAGE), ("short_gnd", faults.SHORT_GND)):
        if hasattr(chip, name):
            scenes[name] = (fault, *setting(chip, name, True, False))
    return scenes


@pytest.mark.parametrize("front", [*FRONT_ENDS, *MAX31856_MODES], ids=repr)
def test_every_fault_is_reported_and_described(pico, front):
    wires, probe = PicoWires(pico), Probe()
    chip = front.chip(wires.clock, probe)
    options = {name: repr(value) for name, value in front.options.items()}
    bus = wires.onewire_bus(22) if front.bus == "onewire" else getattr(wires, front.bus + "_bus", None)
    if front.bus == "spi":
        wires.attach(chip, cs_gpio=17)
    elif bus:
        bus.attach(chip)
    else:
        pico.adc[0] = Rp2040Adc(chip.volts).code
    if "drdy" in options:
        options["drdy"], pico.inputs[9] = "Pin(9)", lambda: chip.drdy.level
    if front.cold == "given":
        options["cold_junction"] = "lambda: Knobs.cold_c"
    scenes = scenes_of(front, chip, probe, bus)
    lines = pico.lines(
        ONEWIRE_SOURCE * (front.bus == "onewire")
        + PROGRAM.format(
            module=front.driver.split(".")[0],
            driver=front.driver,
            wires=WIRES[front.bus],
            options=", ".join(["probe='K'", *(f"{name}={value}" for name, value in options.items())]),
            scenes=list(scenes),
        )
    )
    assert int(next(lines)) <= 2048
    for name, (expected, begin, end) in scenes.items():
        assert next(lines) == name
        begin()
        mask, words = next(lines).split(" ", 1)
        end()
        assert words == faults.describe(int(mask))
        assert int(mask) & expected if expected else mask == "0", (name, words)
