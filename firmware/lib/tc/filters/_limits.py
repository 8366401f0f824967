"""Alarms as a filter, and the way for any filter to make one reading from another."""

from tc import faults as _faults
from tc._compat import const
from tc._sensing import Reading
from tc._sensing.options import ALARMS, Alarm, limits_mc, possible_mc
from tc.filters import _altered, _checked

_ALL_FAULTS = const(0x3FFFFFFF)


def altered(reading: Reading, *, celsius: "float | None" = None, faults: int = 0) -> Reading:
    """Return a reading of the same conversion, with another temperature or with further faults.

    A fault takes the temperature away, unless HELD comes with it. A reading that has none never gains one.
    """
    t_mc = _checked(reading)._t_mc
    if not isinstance(faults, int) or not 0 <= faults <= _ALL_FAULTS:
        raise TypeError("faults must be constants of tc.faults, joined by |, not " + repr(faults))
    if celsius is not None and t_mc is not None:
        t_mc = possible_mc(celsius)
        if t_mc is None:
            raise ValueError("celsius must be a temperature in C, not " + repr(celsius))
    if not faults or (faults & _faults.HELD and t_mc is not None):
        return reading if t_mc is None else _altered(reading, reading.faults | faults, t_mc)
    # COLD alone would tell a kiln that it may heat.
    found = (reading.faults & ~_faults.COLD | faults) & ~_faults.HELD or reading.faults
    clue_c = reading.clue_c if t_mc is None else t_mc / 1000
    if clue_c is None or faults & ~(ALARMS | _faults.RUNAWAY):
        return _altered(reading, found, None)
    return Alarm(reading, found, clue_c)


class Limits:
    """Turns a reading under `low_c` or over `high_c` into an alarm. Either may be None."""

    def __init__(self, low_c: "float | None", high_c: "float | None") -> None:
        self._low_mc, self._high_mc = limits_mc("Limits", (low_c, high_c))

    def reset(self) -> None:
        """Do nothing, since each reading is judged alone."""

    def update(self, reading: Reading) -> Reading:
        """Return `reading`, or the same as ALARM_LOW or ALARM_HIGH, with its temperature as the clue."""
        t_mc = _checked(reading)._t_mc
        if t_mc is None or self._low_mc <= t_mc <= self._high_mc:
            return reading
        return altered(reading, faults=_faults.ALARM_LOW if t_mc < self._low_mc else _faults.ALARM_HIGH)
