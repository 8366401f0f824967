"""`tc.testing`, on every runtime and with none of the rig's help."""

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
