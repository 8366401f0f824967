"""`tc.testing`, on every runtime and with none of the rig's help."""

import asyncio

import pytest
from pytest import approx

import tc
from tc import faults


def test_a_fake_sensor_is_a_real_one(rig):
    sensor = rig.module("tc.testing").FakeSensor(100, limits=(None, 500), tolerate=faults.SHORT_GND)
    reading = sensor.read()
    assert (reading.celsius, reading.cold_c, reading.emf_uv) == (100, 25, approx(3096, abs=0.5))
    for sensor.celsius, sensor.faults, ok, expected in (
        (-12.5, 0, True, 0),
        (-12.5, faults.OPEN, False, faults.OPEN),
        (-12.5, faults.SHORT_GND, True, faults.SHORT_GND),
        (501, 0, False, faults.ALARM_HIGH),
        (1400, 0, False, faults.OVER_RANGE),
        (-272, 0, False, faults.UNDER_RANGE),
    ):
        for reading in (sensor.read(), rig.run(sensor.read_async()), rig.tc.read_all([sensor])[0]):
            assert (reading.ok, reading.faults) == (ok, expected)
            assert not ok or reading.celsius == -12.5
    assert repr(sensor) == "<FakeSensor, type K>"


@pytest.mark.parametrize("name", tc.TYPES)
def test_every_type_can_be_faked(name):
    probe = tc.get(name)
    t_c = round((probe.min_c + probe.max_c) / 2)
    assert tc.testing.FakeSensor(t_c, name).temperature == t_c


def test_a_clock_stands_still_and_is_put_back(runtime):
    script = """
import asyncio, time, tc
from tc.driver import Driver, Sample
from tc.testing import Clock, FakeSensor, reading

class Slow(Driver):
    def measure(self):
        yield 1500
        return Sample(0, 25_000)

with Clock() as clock:
    time.sleep(0.02)
    print(tc.ticks_ms())
    hold, sensor = tc.filters.Hold(9, max_age_s=5), FakeSensor(20)
    hold.update(sensor.read())
    for _ in range(2):
        clock.advance(3000)
        print(hold.update(reading(None, tc.faults.OPEN)).ok)
    slow = tc.Sensor(Slow())
    print(slow.read().ticks_ms, asyncio.run(slow.read_async()).ticks_ms, reading(21.5).ticks_ms)
began = tc.ticks_ms()
time.sleep(0.02)
print(tc.ticks_diff(tc.ticks_ms(), began) > 10)
"""
    assert runtime.run(script).split() == ["0", "True", "False", "7501", "9002", "9002", "True"]


def test_readings(rig):
    reading = rig.module("tc.testing").reading
    assert (reading(21.5).celsius, reading(21.5).faults) == (21.5, 0)
    assert not reading(21.5, faults.OPEN).ok
    assert reading(21.5, faults.HELD | faults.OPEN).celsius == 21.5


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        ("reading(None)", ValueError, "celsius"),
        ("reading(20, 'OPEN')", TypeError, "faults"),
        ("FakeSensor('20')", ValueError, "celsius"),
        ("Clock().advance(1)", RuntimeError, "with"),
    ],
)
def test_mistakes(rig, call, error, words):
    with pytest.raises(error, match=words):
        rig.execute("tc.testing." + call)


def test_the_cold_junction_may_change_at_any_time():
    sensor = tc.testing.FakeSensor(100)
    sensor.start()
    assert sensor.ready()
    sensor.cold_c = 30
    assert (sensor.fetch().cold_c, sensor.read().cold_c) == (25, 30)


def test_a_clock_runs_asyncio_without_waiting(runtime):
    script = """
import asyncio, time, tc
from asyncio import sleep
from tc.driver import Driver, Sample

class Slow(Driver):
    def measure(self):
        yield 1500
        return Sample(0, 25_000)

async def every(period_s, count):
    for _ in range(count):
        await sleep(period_s)
        print(tc.ticks_ms())

async def main():
    await asyncio.gather(every(3600, 2), every(5000, 1))
    try:
        await asyncio.wait_for(asyncio.Event().wait(), 800)
    except asyncio.TimeoutError:
        print(tc.ticks_ms())
    asyncio.create_task(every(1, 9))
    return (await tc.Sensor(Slow()).read_async()).ticks_ms

with tc.testing.Clock() as clock:
    print(clock.run(main()))
began = tc.ticks_ms()
async def nap():
    await sleep(0.03)
asyncio.run(nap())
print(tc.ticks_diff(tc.ticks_ms(), began) > 20)
"""
    expected = ["3600000", "5000000", "7200000", "8000000", "8001000", "8001501", "True"]
    assert runtime.run(script).split() == expected


def test_a_clock_passes_on_a_programs_error_and_runs_again():
    async def fail_at(delay_s):
        await asyncio.sleep(delay_s)
        raise KeyError(tc.ticks_ms())

    with tc.testing.Clock() as clock:
        for expected in ("60000", "120000"):
            with pytest.raises(KeyError, match=expected):
                clock.run(fail_at(60))


def test_an_alarm_keeps_its_temperature_and_no_other_fault_does(rig):
    testing = rig.module("tc.testing")
    sensor = testing.FakeSensor(501, limits=(None, 500), calibration=lambda t_c: t_c + 2)
    assert (sensor.read().ok, sensor.read().clue_c) == (False, 503)
    sensor.faults = faults.SHORT_GND
    assert sensor.read().clue_c is None
    masks = faults.ALARM_HIGH, faults.RUNAWAY, faults.OPEN
    assert [testing.reading(501, mask).clue_c for mask in masks] == [501, 501, None]
    for no_temperature in (None, float("nan"), 99_999):
        assert testing.reading(no_temperature, faults.ALARM_HIGH).clue_c is None


def test_tolerate_takes_names(rig):
    new = rig.module("tc.testing").FakeSensor
    names = new(501, limits=[None, 500]).read().as_dict()["faults"]
    assert new(501, limits=[None, 500], tolerate=names).temperature == 501
    assert new(20, tolerate=["SHORT_GND", "ALARM_LOW"]).tolerate == faults.SHORT_GND | faults.ALARM_LOW
    assert (new(20, tolerate=[]).tolerate, new(20, tolerate="SHORT_VCC").tolerate) == (0, faults.SHORT_VCC)
    for wrong in (["OPEN"], ["short_gnd"], "SHORT", None):
        with pytest.raises(ValueError, match="tolerate takes only SHORT_GND"):
            new(20, tolerate=wrong)
