"""A user's limits on the probe and on the cold junction."""

from tc import faults
from tc._compat import const
from tc._sensing.given import ABSOLUTE_ZERO_MC, HOTTEST_MC, possible_mc

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from tc._sensing.types import Limits


def limits_mc(name: str, limits: "Limits") -> "tuple[int, int]":
    """Return a (low, high) pair of °C in m°C. An end that is None becomes one that nothing passes."""
    limits = (None, None) if limits is None else limits
    if isinstance(limits, (tuple, list)) and len(limits) == 2:
        low_c, high_c = limits
        low_mc = ABSOLUTE_ZERO_MC if low_c is None else possible_mc(low_c)
        high_mc = HOTTEST_MC if high_c is None else possible_mc(high_c)
        if low_mc is not None and high_mc is not None and low_mc < high_mc:
            return low_mc, high_mc
    raise ValueError(name + " must be (low, high) in C, with low under high; either may be None")


class Alarms:
    """The options `limits` and `cold_limits`."""

    def __init__(self, limits: "Limits", cold_limits: "Limits") -> None:
        self._low_mc, self._high_mc = limits_mc("limits", limits)
        self._cold_low_mc, self._cold_high_mc = limits_mc("cold_limits", cold_limits)

    def passed(self, t_mc: "int | None", cold_mc: "int | None") -> int:
        """Return the faults of the limits that are passed. A temperature that is unknown passes none."""
        found = 0
        if t_mc is not None and not self._low_mc <= t_mc <= self._high_mc:
            found = faults.ALARM_LOW if t_mc < self._low_mc else faults.ALARM_HIGH
        if cold_mc is not None and not self._cold_low_mc <= cold_mc <= self._cold_high_mc:
            found |= faults.ALARM_COLD_JUNCTION
        return found
