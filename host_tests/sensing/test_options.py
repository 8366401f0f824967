"""The options that every sensor has."""

import pytest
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
