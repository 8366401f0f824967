"""The range errors, and the words for them."""

from tc._compat import const
from tc._general import COLD_JUNCTION, UNDER

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from tc._thermocouple import Thermocouple

_TICKS_PER_MC = const(16)


class RangeError(ValueError):
    """A value is outside the range of the thermocouple type."""


class UnderRange(RangeError):
    """The probe is below the range."""


class OverRange(RangeError):
    """The probe is above the range."""


class ColdJunctionRange(RangeError):
    """The cold junction is outside the range."""


def _degrees(t_mc: int) -> str:
    whole, part = divmod(abs(t_mc), 1000)  # a 30-bit float would print 1768.1 wrongly
    return ("-" if t_mc < 0 else "") + (str(whole) + "." + str(1000 + part)[1:]).rstrip("0").rstrip(".")


def _span(low_mc: int, high_mc: int) -> str:
    return _degrees(low_mc) + " to " + _degrees(high_mc) + " °C"


def range_error(code: int, probe: "Thermocouple", value: float, unit: str, cold: float) -> RangeError:
    """Return the error for UNDER, OVER or COLD_JUNCTION. `value` is the voltage or temperature, in `unit`."""
    name = "type " + probe.name + ": "
    cold_text = "cold junction at " + str(cold) + (" m°C" if unit in ("nV", "m°C") else " °C")
    _, high_mc, low_mc, inverse_low_mc, _ = probe._limits
    if code == COLD_JUNCTION:
        low_mc = probe._tables[0][0] // _TICKS_PER_MC + 1
        return ColdJunctionRange(name + "a " + cold_text + " is outside the range " + _span(low_mc, high_mc))
    name += str(value) + " " + unit
    if unit.endswith("V"):
        name += " with the " + cold_text
        low_mc = inverse_low_mc
    if code == UNDER:
        return UnderRange(name + " is below the range " + _span(low_mc, high_mc))
    return OverRange(name + " is above the range " + _span(low_mc, high_mc))
