"""The range errors, and the words for them."""

from tc._compat import const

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


def _text(value: float, per_unit: int) -> str:
    """Return a float as it is (`per_unit` 1), or a count of thousandths (1000) with every digit."""
    if per_unit == 1:
        return str(value)
    whole, part = divmod(abs(int(value)), 1000)
    return ("-" if value < 0 else "") + (str(whole) + "." + str(1000 + part)[1:]).rstrip("0").rstrip(".")


def _span(low_mc: int, high_mc: int) -> str:
    return _text(low_mc, 1000) + " to " + _text(high_mc, 1000) + " °C"


def _for_any(probe: "Thermocouple", value: float, cold: float, per_unit: int) -> "ValueError | None":
    """Return the error that goes before the probe's own, if there is one."""
    for number in (value, cold):
        if number - number != 0:
            return ValueError("type " + probe.name + ": " + str(number) + " is not a finite number")
    low, high = probe._tables[0][:2]
    if per_unit == 1:
        taken = -1e4 < cold < 1e4 and low <= round(cold * (1000 * _TICKS_PER_MC)) <= high
    else:
        taken = probe._takes_cold(int(cold))
    if taken:
        return None
    return ColdJunctionRange(
        "type " + probe.name + ": a cold junction of " + _text(cold, per_unit) + " °C is outside "
        + _span(low // _TICKS_PER_MC + 1, high // _TICKS_PER_MC)
    )  # fmt: skip


def _for_probe(probe: "Thermocouple", under: bool, what: str, low_mc: int) -> RangeError:
    side = " is below the range " if under else " is above the range "
    kind = UnderRange if under else OverRange
    return kind("type " + probe.name + ": " + what + side + _span(low_mc, probe._limits[1]))


def for_temperature(probe: "Thermocouple", t: float, cold: float, per_unit: int) -> ValueError:
    """Return the error for a temperature that has no voltage. There are `per_unit` counts to a degree."""
    error = _for_any(probe, t, cold, per_unit)
    under = t < probe._limits[1] * per_unit / 1000
    return error or _for_probe(probe, under, _text(t, per_unit) + " °C", probe._limits[2])


def for_voltage(probe: "Thermocouple", emf: float, cold: float, per_unit: int) -> ValueError:
    """Return the error for a voltage that has no temperature. There are `per_unit` counts to a µV or °C."""
    error = _for_any(probe, emf, cold, per_unit)
    if error:
        return error
    top_uv = probe.microvolts(probe.max_c, cold / per_unit)
    what = _text(emf, per_unit) + " µV with the cold junction at " + _text(cold, per_unit) + " °C"
    return _for_probe(probe, emf < top_uv * per_unit, what, probe._floor_mc)
