"""The rows of real_frames.csv, put into the simulators and read through the drivers.

Each expected value is what the row's source says of it.
"""

import csv
from pathlib import Path
from types import SimpleNamespace

import pytest
from front_ends import Bench
from pytest import approx

from dev.chips.max31856 import CJT, MASK, SR
from dev.chips.mcp9600 import COLD, RAW
from dev.sim.analog import Esp32Adc
from tc import faults

with (Path(__file__).parents[1] / "data" / "real_frames.csv").open() as file:
    ROWS = {f"{row['chip']} {row['hex']}": bytes.fromhex(row["hex"]) for row in csv.DictReader(file)}
REPLAYED = []


def replays(*names, expected=None):
    """Give a test the `frame` of each of these rows, and its `expected` value if there are any."""
    REPLAYED.extend(names)
    frames = [ROWS[name] for name in names]
    if expected is None:
        return pytest.mark.parametrize("frame", frames, ids=names)
    return pytest.mark.parametrize(("frame", "expected"), list(zip(frames, expected, strict=True)), ids=names)


@replays("MAX31856 9003FF7FC07FFF8000001E3001974000")
def test_a_healthy_max31856s_result(rig, frame):
    bench = Bench(rig, "MAX31856", on_chip=True)
    bench.chip.forced = {CJT: frame[CJT:]}
    reading = bench.sensor.read()
    assert (reading.celsius, reading.cold_c) == approx((0x019740 / 4096, 0x1E30 / 256), abs=0.001)


@replays("MAX31856 9003FF7FC07FFF8000001E3001974000", "MAX31856 8103FF7FC07FFF800000")
def test_a_max31856_as_another_program_has_left_it(rig, frame):
    bench = Bench(rig, "MAX31856")
    bench.chip.write(b"\x80" + frame)
    rig.clock.advance(500)
    bench.check_recovers()


@replays("MAX31856 0000000000000000")
def test_a_max31856_whose_limits_noise_has_cleared(rig, frame):
    bench = Bench(rig, "MAX31856")
    bench.sensor.read()
    bench.sensor.start()
    bench.chip.registers[MASK : MASK + len(frame)] = frame
    rig.clock.advance(200)
    assert bench.chip.registers[SR] & 0x3F == 0x28  # as the real chip's
    assert bench.sensor.fetch().faults == faults.RESET
    bench.check_recovers()


@replays("MAX31856 5CFC")
def test_a_written_cold_junction_reads_back(rig, frame):
    bench = Bench(rig, "MAX31856", cold_c=92.996, on_chip=True, cold_junction=23804 / 256)
    assert bench.sensor.read().cold_c == approx(23804 / 256, abs=0.001)
    bench.chip.select()
    bench.chip.exchange(b"\x8a\x5c\xff")
    assert bench.chip.registers[CJT : CJT + 2] == frame


@replays(
    "MAX31855 014813D0",
    "MAX31855 01501790",
    "MAX31855 01B81CF0",
    expected=[(20.5, 19.812), (21, 23.5625), (27.5, 28.94)],  # the second is a short that the chip missed
)
def test_max31855(rig, frame, expected):
    bench = Bench(rig, "MAX31855")
    bench.chip.forced = frame
    reading = bench.sensor.read()
    assert reading.celsius == approx(expected[0], abs=0.06)  # the chip's line is nearly right so close to it
    assert reading.cold_c == approx(expected[1], abs=0.003)


@replays("MAX31855 7FFD1903")
def test_max31855_open_and_shorted(rig, frame):
    bench = Bench(rig, "MAX31855", tolerate=faults.SHORT_GND)
    bench.chip.forced = frame
    reading = bench.sensor.read()
    assert (reading.ok, reading.faults) == (False, faults.OPEN | faults.SHORT_GND)


@replays("MAX6675 0350")
def test_max6675(rig, frame):
    bench = Bench(rig, "MAX6675")
    bench.chip.forced = frame
    assert bench.sensor.temperature == approx(26.5, abs=0.03)


@replays("MCP9600 4012", "MCP9600 4014")
def test_mcp9600_ids(rig, frame):
    bench = Bench(rig, "MCP9600")
    bench.chip.identity = int.from_bytes(frame)
    bench.check(bench.sensor.read())


@replays("MCP9600 00002801BC")
def test_mcp9600_agrees_with_the_chips_own_result(rig, frame):
    bench = Bench(rig, "MCP9600")
    bench.chip.forced = {RAW: frame[:3], COLD: frame[3:]}
    reading = bench.sensor.read()
    assert reading.cold_c == 27.75
    assert reading.celsius == approx(27.75 + 1.94, abs=0.0625)  # its delta, to one of its steps


@replays("MCP9600 0101")
def test_mcp9600_repeats_a_byte(rig, frame):
    bench = Bench(rig, "MCP9600", cold_c=27.75)
    repeats, answers = iter([True, True]), []
    bench.chip.repeats = lambda register: register == COLD and next(repeats, False)
    bench.bus.corrupt = lambda answer: answers.append(answer) or answer
    assert bench.sensor.read().cold_c == 27.75
    assert answers.count(frame) == 2


@replays("ADS1114 0A03")
def test_the_start_bit_reads_0_while_the_chip_converts(host, frame):
    chip = Bench(host, "ADS1115").chip
    chip.write(b"\x01\x8a\x03")
    assert chip.read(2) == frame


@replays("ADS1118 44EB")
def test_ads1118_echoes_its_config(host, frame):
    chip = Bench(host, "ADS1118").chip
    chip.select()
    assert chip.exchange(frame * 2)[2:] == frame


@replays("ADS1118 0F78", "ADS1220 10AC5C", "ADS1220 11652E", expected=[30.938, 33.34, 34.78])
def test_thermometers(rig, frame, expected):
    bench = Bench(rig, "ADS1118" if len(frame) == 2 else "ADS1220")
    bench.chip.forced_die = frame
    assert bench.sensor.read().cold_c == approx(expected, abs=0.005)


@replays("ESP32-S3 0C04", "ESP32-S3 0C2A")
def test_a_saturated_esp32_in_millivolts(rig, on_processor, frame):
    on_processor("Generic ESP32S3 module with ESP32-S3")
    adc = Esp32Adc(lambda: 3.3)
    adc.read_uv = lambda: int.from_bytes(frame) * 1000
    sensor = rig.module("tc.analog").AD849x(adc, part="AD8495", vref_v=1.25)
    assert sensor.read().faults == faults.OVER_RANGE


@replays("ESP32-S3 EE48", "ESP32-S2 C738", expected=["ESP32S3", "ESP32S2"])
def test_a_saturated_esp32_on_circuitpython(rig, on_processor, frame, expected):
    on_processor("Adafruit Feather with " + expected)
    adc = SimpleNamespace(reference_voltage=3.3, value=int.from_bytes(frame))
    sensor = rig.module("tc.analog").AD849x(adc, part="AD8495", vref_v=1.25)
    assert sensor.read().faults == faults.OVER_RANGE


def test_no_row_is_left_out():
    assert set(REPLAYED) == set(ROWS)
