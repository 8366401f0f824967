"""The options that all sensors share. Loaded only by a sensor that uses one, or uses one wrongly."""

from tc import INVALID, faults
from tc._compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, Callable

    from tc._sensor import Calibration, ColdJunction, Sensor

_ABSOLUTE_ZERO_MC = const(-273_150)
_TOLERABLE = (
    faults.SHORT_GND | faults.SHORT_VCC | faults.ALARM_LOW | faults.ALARM_HIGH | faults.ALARM_COLD_JUNCTION
)


def millicelsius(t_c: "Any") -> "int | None":
    """Return `t_c` in m°C, or None unless it is a number that a temperature can be."""
    if t_c is True or t_c is False:
        return None
    try:
        if not -274 < t_c < 10_000:  # false for NaN
            return None
        t_mc = round(float(t_c) * 1000)
    except (TypeError, ValueError):
        return None
    return t_mc if t_mc >= _ABSOLUTE_ZERO_MC else None


def _guarded(function: "Callable[..., float]", *t_c: float) -> "int | None":
    try:
        return millicelsius(function(*t_c))
    except Exception:  # whatever the user's function raises must become a fault
        return None


def _cold_source(sensor: "Sensor", cold_junction: "ColdJunction") -> "Callable[[], int | None]":
    if cold_junction is None:
        raise ValueError("cold_junction is required: the temperature in C where the wires meet copper")
    if callable(cold_junction):
        return lambda: _guarded(cold_junction)
    cold_mc = millicelsius(cold_junction)
    if cold_mc is None:
        raise ValueError("cold_junction must be a temperature in C, or a function that returns one")
    if sensor._probe._nv(cold_mc) == INVALID:
        raise ValueError("cold_junction is outside the range of type " + sensor._probe.name)
    return lambda: cold_mc


def configure(
    sensor: "Sensor",
    needs_cold: bool,
    cold_junction: "ColdJunction",
    calibration: "Calibration",
    tolerate: int,
) -> None:
    """Check the options and make them the sensor's."""
    if needs_cold:
        sensor._external_cold = _cold_source(sensor, cold_junction)
    if not isinstance(tolerate, int) or tolerate & ~_TOLERABLE:
        raise ValueError("tolerate takes only SHORT_GND, SHORT_VCC and the ALARM faults, joined by |")
    sensor._fatal = ~tolerate
    if calibration is None:
        return
    if not callable(calibration):
        raise TypeError("calibration must be a function from shown to true C")

    def calibrate(shown_mc: int) -> "int | None":
        t_mc = _guarded(calibration, shown_mc / 1000)
        if t_mc is None:
            sensor._faults |= faults.CALIBRATION
        return t_mc

    sensor._calibrate = calibrate


def limits_mc(limits: "Any") -> "tuple[int, int]":
    """Return a (low, high) pair of °C in m°C. Either may be None, and then no temperature passes it."""
    if limits is None:
        limits = (None, None)
    low, high = limits if isinstance(limits, (tuple, list)) and len(limits) == 2 else (0, 0)  # refused below
    low_mc = _ABSOLUTE_ZERO_MC if low is None else millicelsius(low)
    high_mc = 10_000_000 if high is None else millicelsius(high)
    if low_mc is None or high_mc is None or low_mc >= high_mc:
        raise ValueError("limits must be (low, high) in C, with low under high; either may be None")
    return low_mc, high_mc


def set_limits(sensor: "Sensor", limits: "Any", cold_limits: "Any") -> None:
    """Give the sensor alarms on the calibrated temperature and on the cold junction."""
    probe, cold = limits_mc(limits), limits_mc(cold_limits)
    calibrate = sensor._calibrate

    def calibrate_and_compare(shown_mc: int) -> "int | None":
        t_mc = calibrate(shown_mc) if calibrate else shown_mc
        if t_mc is not None and not probe[0] <= t_mc <= probe[1]:
            sensor._faults |= faults.ALARM_LOW if t_mc < probe[0] else faults.ALARM_HIGH
        if sensor._cold_mc is not None and not cold[0] <= sensor._cold_mc <= cold[1]:
            sensor._faults |= faults.ALARM_COLD_JUNCTION
        return None if sensor._faults & sensor._fatal else t_mc

    sensor._calibrate = calibrate_and_compare
