"""The rows of vectors.csv, put into the simulators' registers and read through the drivers."""

import csv
from pathlib import Path

import pytest
from front_ends import Bench

from dev.chips.max31855 import SLOPES_UV
from dev.chips.mcp9600 import COLD, RAW
from tc import faults

with (Path(__file__).parents[1] / "data" / "vectors.csv").open() as file:
    ROWS = list(csv.DictReader(file))
CHECKS = {}
FAULTS = {
    "open": faults.OPEN,
    "short_gnd": faults.SHORT_GND,
    "short_vcc": faults.SHORT_VCC,
    "no_chip": faults.NO_CHIP,
}


def checks(*kinds):
    def register(function):
        CHECKS.update(dict.fromkeys(kinds, function))
        return function

    return register


def read_forced(rig, name, frame, type_name="K", **options):
    bench = Bench(rig, name, type_name, **options)
    bench.chip.forced = frame
    return bench.sensor.read()


@checks("max31855 frame probe")
def max31855_probe(rig, row, frame):
    reading = read_forced(rig, "MAX31855", frame)
    shown_c = float(row["value"])
    assert reading.emf_uv == pytest.approx((shown_c - 25) * SLOPES_UV["K"], abs=0.02)
    assert reading.faults == {1600: faults.OVER_RANGE, -250: faults.UNDER_RANGE}.get(shown_c, 0)


@checks("max31855 frame CJ")
def max31855_cold(rig, row, frame):
    assert read_forced(rig, "MAX31855", frame).cold_c == pytest.approx(float(row["value"]), abs=0.0006)


@checks("max31855 frame fault", "max6675 frame fault", "max31850 scratchpad")
def fault(rig, row, frame):
    reading = read_forced(rig, row["chip"].upper(), frame)
    assert (reading.ok, reading.faults) == (False, FAULTS[row["value"]])


@checks(*("max31855 frame corrected " + letter for letter in SLOPES_UV))
def max31855_corrected(rig, row, frame):
    letter = row["register"][-1]
    reading = read_forced(rig, "MAX31855", frame, letter, part=letter)
    assert reading.celsius == pytest.approx(
        float(row["value"]), abs=0.6 if row["source"] == "bench" else 0.004
    )


@checks("max6675 frame")
def max6675(rig, row, frame):
    reading = read_forced(rig, "MAX6675", frame)
    shown_c = float(row["value"])
    assert reading.faults == {0: faults.NO_CHIP | faults.UNDER_RANGE, 1023.75: faults.OVER_RANGE}.get(
        shown_c, 0
    )
    assert reading.cold_c is None
    if reading.ok:
        assert reading.emf_uv == pytest.approx((shown_c - 25) * 41, abs=0.002)


@checks("mcp9600 00 probe")
def mcp9600_probe(rig, row, frame):
    # The driver never reads register 00, but 02 has the same format.
    value_c = float(row["value"])
    assert rig.module("tc.driver").signed(frame, 0, 2) / 16 == value_c
    reading = read_forced(rig, "MCP9600", {COLD: frame})
    if -40 <= value_c <= 125:
        assert reading.cold_c == pytest.approx(value_c, abs=0.0006)
    else:
        assert reading.faults == faults.COLD_JUNCTION


@checks("mcp9600 02 CJ")
def mcp9600_cold(rig, row, frame):
    assert read_forced(rig, "MCP9600", {COLD: frame}).cold_c == float(row["value"])


@checks("mcp9600 03 raw")
def mcp9600_raw(rig, row, frame):
    assert read_forced(rig, "MCP9600", {RAW: frame}).emf_uv == pytest.approx(float(row["value"]), rel=1e-6)


@checks("ads1115 result 0.256V", "ads1118 result 0.256V", "ads1220 result gain 32")
def ads_result(rig, row, frame):
    reading = read_forced(rig, row["chip"].upper(), frame)
    clamped = {"7FFF": faults.OPEN, "8000": faults.UNDER_RANGE, "800000": faults.UNDER_RANGE}.get(row["hex"])
    if clamped:
        assert (reading.faults, reading.emf_uv) == (clamped, None)
    else:
        assert reading.emf_uv == pytest.approx(float(row["value"]), abs=0.0006)


@checks("ads1118 temperature", "ads1220 temperature")
def ads_temperature(rig, row, frame):
    bench = Bench(rig, row["chip"].upper())
    bench.chip.forced_die = frame
    assert bench.sensor.read().cold_c == pytest.approx(float(row["value"]), abs=0.0006)


@checks("max31850 scratchpad.probe")
def max31850_probe(rig, row, frame):
    reading = read_forced(rig, "MAX31850", frame)
    assert reading.cold_c + reading.emf_uv / SLOPES_UV["K"] == pytest.approx(float(row["value"]), abs=0.002)


@checks("max31850 scratchpad.cj")
def max31850_cold(rig, row, frame):
    assert read_forced(rig, "MAX31850", frame).cold_c == pytest.approx(float(row["value"]), abs=0.0006)


@checks("mcp342x result18_gain8")
def mcp342x_result(rig, row, frame):
    bench = Bench(rig, "MCP3424")
    bench.chip.forced = frame[:3]
    reading = bench.sensor.read()
    clamped = {"over_range": faults.OPEN, "under_range": faults.UNDER_RANGE}.get(row["value"])
    if clamped:
        assert (reading.faults, reading.emf_uv) == (clamped, None)
    else:
        assert reading.emf_uv == pytest.approx(float(row["value"]), abs=0.0006, rel=1e-6)
    bench.bus.write(0x68, b"\x8f")  # the simulator sends the whole row
    rig.clock.advance(364)
    assert bench.bus.read(0x68, 4) == frame


def kind(row):
    return row["chip"] + " " + row["register"]


@pytest.mark.parametrize("name", CHECKS)
def test_rows(rig, name):
    rows = [row for row in ROWS if kind(row) == name]
    assert rows
    for row in rows:
        print(row)
        CHECKS[name](rig, row, bytes.fromhex(row["hex"]))


def test_no_row_is_left_out():
    assert {kind(row) for row in ROWS if row["chip"] != "max31856"} == set(CHECKS)
