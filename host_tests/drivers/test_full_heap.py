"""On the emulated Pico with 2 KB of heap free, every driver reports and describes each of its faults."""

import pytest
from front_ends import FRONT_ENDS, MAX31856_MODES, setting

from dev.on_pico import IMPORTS, wire
from tc import faults

PROGRAM = """
import gc, time, tc, {module}
{imports}

class Knobs:
    gain = 1

sensor = {sensor}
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
    time.sleep_ms(20)  # for the host to set the scene: an amplifier is read at once
    reading = sensor.read()
    if scene == "stale":
        sensor.start()
        time.sleep_ms(10_100)
        while not sensor.ready():
            time.sleep_ms(20)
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


def scenes_of(front, chip, probe, bus):
    """By name: the faults of which one must show, the scene's beginning, and its end."""
    nothing = (lambda: None,) * 2
    scenes = {
        "healthy": (0, *nothing),
        "open": (
            faults.OPEN if front.shows_open else faults.OVER_RANGE,
            *setting(probe, "open", True, False),
        ),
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
    wired = wire(pico, front, calibration="lambda t_c: t_c / Knobs.gain", limits="(-150, 300)")
    scenes = scenes_of(front, wired.chip, wired.probe, wired.bus)
    lines = pico.lines(
        PROGRAM.format(imports=IMPORTS, module=wired.module, sensor=wired.sensor, scenes=list(scenes))
    )
    assert int(next(lines)) <= 2048
    for name, (expected, begin, end) in scenes.items():
        assert next(lines) == name
        begin()
        mask, words = next(lines).split(" ", 1)
        end()
        assert words == faults.describe(int(mask))
        assert int(mask) & expected if expected else mask == "0", (name, words)
