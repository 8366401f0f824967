"""Reading many sensors in the time of the slowest, blocking or beside other tasks."""

import tc._clock as _clock
import tc.faults as faults
from tc._compat import const
from tc._reading import Reading
from tc._sensor import MAX_AGE_MS, since

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Iterable

    from tc._sensor import Sensor


def _outcome(sensor: "Sensor", before: "Reading | None") -> "Reading | None":
    """Return the first reading after `before`, even if another task has fetched it; else None."""
    if sensor._last is not before:
        return sensor._last
    if not sensor._state:
        sensor.start()  # an exception in another task ended the conversion
    return sensor.fetch() if sensor.ready() else None


def _unless_stale(reading: Reading) -> Reading:
    """Another task may have held this one up since `reading` was collected."""
    if since(reading.ticks_ms) <= MAX_AGE_MS:
        return reading
    return Reading((reading.faults | faults.STALE, None, None, None, reading.ticks_ms))


class _Round:
    """One conversion on each of several sensors."""

    def __init__(self, sensors: "Iterable[Sensor]") -> None:
        self._sensors = list(sensors)
        for sensor in self._sensors:
            if not hasattr(sensor, "_restart"):
                raise TypeError("sensors must all be tc sensors, not " + type(sensor).__name__)
        for sensor in self._sensors:
            sensor._restart()
        self._before = [sensor._last for sensor in self._sensors]
        self._found: list[Reading | None] = [None] * len(self._sensors)

    def pause_ms(self) -> int:
        """Collect what is ready. Return how long to sleep, or 0 when all are in."""
        pause_ms = 0
        for index, sensor in enumerate(self._sensors):
            if self._found[index] is None:
                self._found[index] = _outcome(sensor, self._before[index])
                if self._found[index] is None:
                    wanted_ms = sensor._pause_ms()
                    pause_ms = min(pause_ms or wanted_ms, wanted_ms)
        return pause_ms

    def readings(self) -> "list[Reading]":
        """Return the readings, in the sensors' order."""
        return [_unless_stale(reading) for reading in self._found if reading]


def read_all(sensors: "Iterable[Sensor]") -> "list[Reading]":
    """Return a new reading from each sensor, in order. The conversions overlap; a fault stays in its own."""
    conversions = _Round(sensors)
    while pause_ms := conversions.pause_ms():
        _clock.sleep_ms(pause_ms)
    return conversions.readings()


async def read_all_async(sensors: "Iterable[Sensor]") -> "list[Reading]":
    """Do as `read_all`, while other tasks run. It may be cancelled at any time."""
    conversions = _Round(sensors)
    # Even for 0 ms, or a loop around an unplugged chip would stop every other task.
    await _clock.sleep_async(conversions.pause_ms())
    while pause_ms := conversions.pause_ms():
        await _clock.sleep_async(pause_ms)
    return conversions.readings()
