"""The calls that no tight loop needs, and the careful path for whatever a kernel has turned down.

A kernel turns down what is out of range, but also an int where it expects a float, and a long integer with
a small value. This module loads when a program first needs it.
"""

from array import array
from math import ldexp

from tc._compat import const
from tc._thermocouple import convert

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from tc._kernel import Tables
    from tc._thermocouple import Thermocouple

# What try_millicelsius returns in place of a temperature.
UNDER = const(-0x3FFFFFFE)
OVER = const(-0x3FFFFFFD)
COLD_JUNCTION = const(-0x3FFFFFFC)

_INVALID = const(-0x3FFFFFFF)
_TICKS = const(2)
_FORWARD = const(3)
_TICKS_PER_MC = const(16)
_TICKS_PER_C = const(16000)
_HUGE = const(0x1FFFFFF0)  # outside every table, yet safe to add to


def unboxed(tables: "Tables") -> "Tables":
    """Return a copy of the tables that holds small integers alone."""
    return tuple(array("i", tables[0])), tuple(array("i", tables[1])), tables[2]


def _from_float(value: float, scale: int) -> int:
    if -_HUGE // scale < value < _HUGE // scale:
        return round(value * scale)
    if value - value != 0:
        raise ValueError(str(value) + " is not a finite number")
    return _HUGE if value > 0 else -_HUGE


def _from_int(value: int, scale: int) -> int:
    if -_HUGE // scale < value < _HUGE // scale:
        return (value >> 0) * scale  # the shift refuses a float
    return _from_float(value, scale)


def _invert(probe: "Thermocouple", emf_nv: int, cold: int) -> int:
    t_mc = convert(probe._tables, emf_nv, cold, _TICKS)
    if t_mc != _INVALID:
        return t_mc
    cold_nv = convert(probe._tables, 0, cold, _FORWARD)
    if cold_nv == _INVALID:
        return COLD_JUNCTION
    return UNDER if emf_nv + cold_nv < probe._tables[1][0] else OVER


def _emf_nv(probe: "Thermocouple", ticks: int, cold: int) -> int:
    cold_nv = convert(probe._tables, 0, cold, _FORWARD)
    if cold_nv == _INVALID:
        return COLD_JUNCTION
    if ticks < probe._limits[2] * _TICKS_PER_MC - _TICKS_PER_MC // 2:
        return UNDER
    emf_nv = convert(probe._tables, 0, ticks, _FORWARD)
    return OVER if emf_nv == _INVALID else emf_nv - cold_nv + probe._limits[4]


def _checked(result: int, probe: "Thermocouple", value: float, unit: str, cold: float) -> int:
    if result > COLD_JUNCTION:
        return result
    from tc._errors import range_error

    raise range_error(result, probe, value, unit, cold)


def try_millicelsius(probe: "Thermocouple", emf_nv: int, cold_mc: int) -> int:
    """Return m°C, or UNDER, OVER or COLD_JUNCTION."""
    return _invert(probe, _from_int(emf_nv, 1), _from_int(cold_mc, _TICKS_PER_MC))


def millicelsius(probe: "Thermocouple", emf_nv: int, cold_mc: int) -> int:
    """See Thermocouple.millicelsius."""
    return _checked(try_millicelsius(probe, emf_nv, cold_mc), probe, emf_nv, "nV", cold_mc)


def celsius(probe: "Thermocouple", emf_uv: float, cold_c: float) -> float:
    """See Thermocouple.celsius."""
    t_mc = _invert(probe, _from_float(emf_uv, 1000), _from_float(cold_c, _TICKS_PER_C))
    return _checked(t_mc, probe, emf_uv, "µV", cold_c) / 1000


def nanovolts(probe: "Thermocouple", t_mc: int, cold_mc: int) -> int:
    """See Thermocouple.nanovolts."""
    emf_nv = _emf_nv(probe, _from_int(t_mc, _TICKS_PER_MC), _from_int(cold_mc, _TICKS_PER_MC))
    return _checked(emf_nv, probe, t_mc, "m°C", cold_mc)


def microvolts(probe: "Thermocouple", t_c: float, cold_c: float) -> float:
    """See Thermocouple.microvolts."""
    emf_nv = _emf_nv(probe, _from_float(t_c, _TICKS_PER_C), _from_float(cold_c, _TICKS_PER_C))
    return _checked(emf_nv, probe, t_c, "°C", cold_c) / 1000


def seebeck(probe: "Thermocouple", t_c: float) -> float:
    """See Thermocouple.seebeck."""
    microvolts(probe, t_c, probe.max_c)  # for its range check
    table = probe._tables[0]
    ticks = t_c * _TICKS_PER_C
    at = len(table) - 8
    while ticks < table[at] > table[0]:
        at -= 8
    _, middle, _, slope, shift, a, b, c = table[at : at + 8]
    # The row's derivative, in 1/8 nV a tick, is half of S.
    u = (ticks - middle) / 0x8000 * slope / 0x8000
    return (ldexp(1, -shift) + (a + u * (2 * b + 3 * u * c)) / 0x10000000) * slope * 2
