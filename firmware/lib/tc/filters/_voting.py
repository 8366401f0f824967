"""One reading from many: of one probe over time, or of several probes in one place."""

from tc import faults
from tc._compat import const
from tc._port import clock
from tc._sensing import Reading
from tc._sensing.options import Alarm
from tc.filters import _altered, _checked, _count, _thousandths

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Iterable


class Median:
    """The median of the last `count` good readings. As many faults in a row make it forget them."""

    def __init__(self, count: int) -> None:
        self._count = _count("count", count, 1)
        self.reset()

    def reset(self) -> None:
        """Forget every reading so far."""
        self._recent_mc: list[int] = []
        self._faults = 0

    def update(self, reading: Reading) -> Reading:
        """Return `reading` with the median as its temperature."""
        t_mc = _checked(reading)._t_mc
        if t_mc is None or reading.faults & faults.HELD:
            self._faults += 1
            if self._faults >= self._count:
                self.reset()
            return reading
        self._faults = 0
        self._recent_mc = (self._recent_mc + [t_mc])[-self._count :]
        ordered = sorted(self._recent_mc)
        middle = len(ordered) // 2
        return _altered(reading, reading.faults, (ordered[middle] + ordered[-1 - middle]) // 2)


def combine(readings: "Iterable[Reading]", within_c: float) -> Reading:
    """Return the mean of a majority of `readings` that lie within `within_c` of each other, else DISAGREE.

    A faulted probe counts against the majority, so one good probe beside a faulted one gives DISAGREE.
    """
    within_mc = _thousandths("within_c", within_c, 10_000)
    everyone = [_checked(reading) for reading in readings]
    if not everyone:
        raise ValueError("combine needs at least one reading")
    if len(everyone) == 1:
        return everyone[0]
    voters = _largest_group(everyone, within_mc)
    if 2 * len(voters) > len(everyone):
        return _merged(voters, (sum(map(_mc, voters)) + len(voters) // 2) // len(voters))
    merged = _merged(everyone, None)
    if 2 * sum(reading.faults == faults.COLD for reading in everyone) > len(everyone):
        return _altered(merged, faults.COLD, None)  # type B probes agree that the kiln is cold
    found = merged.faults & ~(faults.COLD | faults.HELD) | faults.DISAGREE
    clues_c = [reading.clue_c for reading in everyone if reading.clue_c is not None]
    return Alarm(merged, found, max(clues_c)) if clues_c else _altered(merged, found, None)


def _mc(reading: Reading) -> int:
    return reading._t_mc or 0


def _largest_group(readings: "list[Reading]", within_mc: int) -> "list[Reading]":
    """Return the most good readings that agree. Of equal groups: the closest, and then the hottest."""
    good = sorted([reading for reading in readings if reading.ok], key=_mc)
    groups = [[each for each in good if 0 <= _mc(each) - _mc(low) <= within_mc] for low in good]
    if not groups:
        return []
    return max(groups, key=lambda group: (len(group), _mc(group[0]) - _mc(group[-1]), _mc(group[0])))


def _merged(readings: "list[Reading]", t_mc: "int | None") -> Reading:
    """Return a reading with the faults of all, and the oldest time stamp."""
    found, ticks_ms = 0, readings[0].ticks_ms
    for reading in readings:
        found |= reading.faults
        if clock.ticks_diff(reading.ticks_ms, ticks_ms) < 0:
            ticks_ms = reading.ticks_ms
    return Reading(found, ticks_ms, t_mc)
