"""The options that every sensor has."""

import pytest
from front_ends import Bench
from pytest import approx
from toy import toy

from tc import faults


def broken(*_):
    raise OSError(5)


NOT_TEMPERATURES = (None, float("nan"), float("inf"), -float("inf"), "25", True, -300, 1e30, [25])


def test_a_cold_junction_that_fails_is_a_fault(rig):
    answers = iter((*NOT_TEMPERATURES, 1400, 25))
    _, sensor = toy(rig, cold_junction=lambda: next(answers))
    for _ in range(len(NOT_TEMPERATURES) + 1):
        reading = sensor.read()
        assert (reading.ok, reading.faults) == (False, faults.COLD_JUNCTION)
    assert sensor.temperature == approx(100, abs=0.01)
    _, sensor = toy(rig, cold_junction=broken)
    reading = sensor.read()
    assert (reading.faults, reading.cold_c) == (faults.COLD_JUNCTION, None)  # not the chip's own instead


def test_calibration(rig):
    _, sensor = toy(rig, calibration=lambda t_c: t_c * 1.5)
    reading = sensor.read()
    assert (reading.celsius, reading.emf_uv, reading.cold_c) == (
        approx(150, abs=0.01),
        approx(3096, abs=0.5),
        25,
    )


def test_a_calibration_that_fails_is_a_fault(rig):
    answers = iter(NOT_TEMPERATURES)
    for calibration in (broken, *[lambda _: next(answers)] * len(NOT_TEMPERATURES)):
        reading = toy(rig, calibration=calibration)[1].read()
        assert (reading.ok, reading.faults) == (False, faults.CALIBRATION)


def test_only_faults_that_leave_a_value_can_be_tolerated(host):
    accepted = set()
    for name in faults.names(faults.STUCK * 2 - 1):
        try:
            toy(host, tolerate=getattr(faults, name))
            accepted.add(name)
        except ValueError as error:
            assert "tolerate" in str(error)
    assert accepted == {"SHORT_GND", "SHORT_VCC", "ALARM_LOW", "ALARM_HIGH", "ALARM_COLD_JUNCTION"}


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"cold_junction": "25"}, ValueError),
        ({"cold_junction": float("nan")}, ValueError),
        ({"cold_junction": 2000}, ValueError),
        ({"calibration": 1.5}, TypeError),
        ({"tolerate": -1}, ValueError),
        ({"limits": (5, 5)}, ValueError),
        ({"cold_limits": 60}, ValueError),
        ({"probe": 3}, TypeError),
        ({"tolerate": [faults.SHORT_GND]}, ValueError),
    ],
)
def test_bad_common_options(rig, options, error):
    with pytest.raises(error, match=next(iter(options))):
        toy(rig, **options)


def test_limits_are_on_the_calibrated_temperature(rig):
    chip, sensor = toy(rig, limits=(0, 500), cold_limits=(None, 60), calibration=lambda t_c: t_c + 20)
    for chip.probe.hot_c, chip.probe.cold_c, expected in (
        (479.5, 25, 0),
        (480.5, 25, faults.ALARM_HIGH),
        (-20.5, 25, faults.ALARM_LOW),
        (100, 61, faults.ALARM_COLD_JUNCTION),
    ):
        reading = sensor.read()
        assert (reading.faults, reading.ok) == (expected, not expected)


def test_a_name_works_wherever_a_type_does(rig):
    _, sensor = toy(rig, probe="j")
    assert sensor.probe is rig.tc.J
    assert (repr(sensor), repr(sensor.probe)) == ("<Toy, type J>", "<Thermocouple J>")
    assert rig.tc.tolerance("K", 1000, "standard") == approx(7.5)
    assert rig.tc.max_temperature("k", 8) == 1260
    with pytest.raises(ValueError, match="unknown type 'Q'"):
        toy(rig, probe="Q")
    with pytest.raises(AttributeError):
        sensor.probe = rig.tc.K


def test_each_option_can_be_read_and_changed_and_holds_from_the_next_reading(rig):
    _, sensor = toy(rig, 300.0)
    names = ("cold_junction", "calibration", "tolerate", "limits", "cold_limits")
    assert [getattr(sensor, name) for name in names] == [None, None, 0, None, None]
    for name, value, expected_c, expected_faults in (
        ("limits", (None, 250), None, faults.ALARM_HIGH),
        ("tolerate", faults.ALARM_HIGH, 300, faults.ALARM_HIGH),
        ("calibration", lambda t_c: t_c - 100, 200, 0),
        ("cold_limits", (None, 20), None, faults.ALARM_COLD_JUNCTION),
        ("cold_junction", 0, 175.78, 0),  # 12,209 - 1,000 µV is 275.78 °C in the published table
        ("calibration", None, 275.78, faults.ALARM_HIGH),
        ("limits", None, 275.78, 0),
    ):
        setattr(sensor, name, value)
        assert callable(value) or getattr(sensor, name) == value
        reading = sensor.read()
        assert reading.faults == expected_faults
        assert reading.celsius == approx(expected_c, abs=0.05) if expected_c else not reading.ok


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("cold_junction", "25"),
        ("calibration", 1.5),
        ("tolerate", 1),
        ("limits", 250),
        ("cold_limits", (5, 5)),
    ],
)
def test_a_bad_value_is_refused_and_leaves_the_old_ones(rig, name, value):
    _, sensor = toy(rig, limits=(None, 50))
    with pytest.raises((TypeError, ValueError), match=name):
        setattr(sensor, name, value)
    assert sensor.read().faults == faults.ALARM_HIGH


@pytest.mark.parametrize(
    ("front", "options", "name", "value"),
    [
        ("MAX31856", {"on_chip": True}, "limits", (None, 250)),
        ("MAX31856", {"on_chip": True}, "cold_limits", (None, 50)),
        ("MAX31856", {"on_chip": True, "cold_junction": 25}, "cold_junction", 0),
        ("MAX31856", {"on_chip": True, "limits": (None, 250)}, "calibration", abs),
        ("MAX31856", {"cold_offset_c": 0.001}, "cold_junction", 0),
        ("MAX6675", {}, "cold_junction", 0),
        ("AD8495", {}, "cold_limits", (None, 50)),
        ("ADS1115", {"cold_junction": 25}, "cold_junction", None),
    ],
)
def test_a_change_that_the_chips_mode_forbids_raises(host, front, options, name, value):
    bench = Bench(host, front, **options)
    with pytest.raises(ValueError, match=name):
        setattr(bench.sensor, name, value)
    assert getattr(bench.sensor, name) == options.get(name)
    bench.check(bench.sensor.read())


@pytest.mark.parametrize("is_channel", [False, True])
def test_a_max31856s_own_thermometer_counts_only_without_a_cold_junction(host, is_channel):
    bench = Bench(host, "MAX31856", cold_junction=25)
    sensor = host.tc.multiplexer.Multiplexer(bench.sensor, int).channel(0) if is_channel else bench.sensor
    bench.chip.die_c = 135.0
    bench.check(sensor.read())
    sensor.cold_junction = None
    assert sensor.read().faults == faults.COLD_JUNCTION


def test_a_fake_sensor_takes_a_cold_junction_as_a_real_one_does(rig):
    sensor = rig.module("tc.testing").FakeSensor(300)
    sensor.cold_junction = 0
    assert sensor.temperature == approx(275.78, abs=0.05)


def test_a_subclass_may_note_an_option_before_it_calls_the_constructor(rig):
    script = """
from tc.testing import FakeSensor
class Oven(FakeSensor):
    def __init__(self, limits):
        self.limits = limits
        super().__init__(300, limits=limits)
result = Oven((None, 250)).read().faults
"""
    assert rig.execute(script) == faults.ALARM_HIGH
