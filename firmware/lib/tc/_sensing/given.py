"""Temperatures that a user gives, as numbers or from functions. Nothing about them is taken on trust."""

from tc._compat import const
from tc._convert.thermocouple import COLD_JUNCTION, try_millicelsius

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable

    from tc._convert.thermocouple import Thermocouple
    from tc._sensing.types import Calibration, ColdJunction, ColdSource

ABSOLUTE_ZERO_MC = const(-273_150)
HOTTEST_MC = const(10_000_000)


def possible_mc(t_c: float) -> "int | None":
    """Return `t_c` in m°C, or None unless it is a number that a temperature can be."""
    if t_c is True or t_c is False:
        return None
    try:
        if not -274 < t_c < HOTTEST_MC // 1000:  # false for NaN
            return None
        t_mc = round(float(t_c) * 1000)
    except (TypeError, ValueError):
        return None
    return t_mc if t_mc >= ABSOLUTE_ZERO_MC else None


def asked_mc(function: "Callable[..., float]", *t_c: float) -> "int | None":
    """Return the temperature that a user's function gives, or None if it raises or gives none."""
    try:
        return possible_mc(function(*t_c))
    except Exception:
        return None


def cold_source(cold_junction: "ColdJunction", probe: "Thermocouple") -> "ColdSource":
    """Check the option `cold_junction`, and return a function that gives it in m°C, or None."""
    if cold_junction is None:
        raise ValueError("cold_junction is required: the temperature in C where the wires meet copper")
    if callable(cold_junction):
        return lambda: asked_mc(cold_junction)
    cold_mc = possible_mc(cold_junction)
    if cold_mc is None:
        raise ValueError("cold_junction must be a temperature in C, or a function that returns one")
    if try_millicelsius(probe, 0, cold_mc) == COLD_JUNCTION:
        raise ValueError("cold_junction is outside the range of type " + probe.name)
    return lambda: cold_mc


def calibrator(calibration: "Calibration") -> "Callable[[int], int | None]":
    """Check the option `calibration`, and return it as a function of m°C that gives m°C, or None."""
    if not callable(calibration):
        raise TypeError("calibration must be a function from shown to true C")
    return lambda shown_mc: asked_mc(calibration, shown_mc / 1000)
