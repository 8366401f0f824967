"""Filters in fixed memory. Each takes one sensor's readings in order, and goes by their time stamps.

    reading = hold.update(smoother.update(spikes.update(sensor.read())))

A fault passes through as a fault. Only `Hold` ever gives an old value, and marks it.
"""

import math

from tc import faults
from tc._checks import flag, number
from tc._compat import const
from tc._port import clock
from tc._sensing import Reading

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from tc.filters._heater import Judge
    from tc.filters._limits import Limits, altered
    from tc.filters._voting import Median, combine

__all__ = (
    "HeaterWatch",
    "Hold",
    "Limits",
    "Median",
    "RateOfRise",
    "Smoother",
    "SpikeFilter",
    "altered",
    "combine",
)

_SLOTS = const(16)
_DAY_S = const(86_400)
_LONG_MS = const(0x10000000)  # where sums of time stop, well inside a small integer
_ALARMS = faults.ALARM_LOW | faults.ALARM_HIGH | faults.ALARM_COLD_JUNCTION


def _load(name: str) -> "Any":
    """Return a part that takes memory only in the programs that use it."""
    if name in ("Limits", "altered"):
        return getattr(__import__("tc.filters._limits").filters._limits, name)
    if name in ("Median", "combine"):
        return getattr(__import__("tc.filters._voting").filters._voting, name)
    if name == "_Judge":
        return __import__("tc.filters._heater").filters._heater.Judge
    raise AttributeError("module 'tc.filters' has no attribute " + repr(name))


if not TYPE_CHECKING:  # hidden from mypy, which would otherwise accept any misspelt attribute
    __getattr__ = _load


def _checked(reading: Reading) -> Reading:
    if not isinstance(reading, Reading):
        raise TypeError("a filter takes a tc.Reading, as sensor.read() gives")
    return reading


def _altered(reading: Reading, faults: int, t_mc: "int | None") -> Reading:
    """Return a reading of the same conversion, with other faults and another temperature."""
    return Reading(faults, reading._ticks_ms, t_mc, reading._emf_nv, reading._cold_mc)


def _thousandths(name: str, value: float, most: int) -> int:
    thousandths = round(number(name, value, 0, most) * 1000)
    if not thousandths:
        raise ValueError(name + " must be from 0.001 to " + str(most))
    return thousandths


def _count(name: str, value: int, least: int) -> int:
    if not isinstance(value, int) or value < least:
        raise ValueError(name + " must be a whole number, at least " + str(least))
    return value


class _Filter:
    """Keeps `_elapsed_ms`, the time since a moment that the filter chooses."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """Forget every reading so far."""
        self._ticks_ms: int | None = None
        self._elapsed_ms = 0
        self._last_mc: int | None = None

    def _take(self, reading: Reading) -> "int | None":
        """Move on to the time of `reading`. Return its temperature, unless that is missing or only held."""
        self._tick(_checked(reading).ticks_ms)
        return None if reading.faults & faults.HELD else reading._t_mc

    def _tick(self, ticks_ms: int) -> None:
        # Summed reading by reading, faulted ones too, so that no outage is long enough to wrap.
        if self._ticks_ms is not None:
            step_ms = clock.ticks_diff(ticks_ms, self._ticks_ms)
            if -60_000 < step_ms < 0:  # a result may be stamped before a NOT_READY that came ahead of it
                return
            self._elapsed_ms = _LONG_MS if step_ms < 0 else min(self._elapsed_ms + step_ms, _LONG_MS)
        self._ticks_ms = ticks_ms


class SpikeFilter(_Filter):
    """Turns a reading more than `max_step_c` from the last accepted one into a SPIKE fault.

    A real step or ramp is accepted once `confirm` readings in a row agree on it. Nothing else is delayed.
    """

    def __init__(self, max_step_c: float, *, confirm: int = 3) -> None:
        self._step_mc = _thousandths("max_step_c", max_step_c, 10_000)
        self._confirm = _count("confirm", confirm, 2)
        super().__init__()

    def update(self, reading: Reading) -> Reading:
        """Return `reading`, or the same as a fault."""
        t_mc = self._take(reading)
        if t_mc is None:
            return reading
        if self._last_mc is None:
            self._last_mc = self._seen_mc = t_mc
            self._change_mc = self._agreeing = 0
        change_mc = t_mc - self._seen_mc
        agrees = min(abs(change_mc), abs(change_mc - self._change_mc)) <= self._step_mc
        self._agreeing = min(self._agreeing + 1, self._confirm) if agrees else 1
        self._seen_mc, self._change_mc = t_mc, change_mc
        if self._agreeing < self._confirm and abs(t_mc - self._last_mc) > self._step_mc:
            return _altered(reading, reading.faults | faults.SPIKE, None)
        self._last_mc = t_mc
        return reading


class Smoother(_Filter):
    """Exponential smoothing: 63 % of a step shows after `time_constant_s`, however often it is fed."""

    def __init__(self, time_constant_s: float) -> None:
        self._constant_ms = _thousandths("time_constant_s", time_constant_s, _DAY_S)
        # Kept as the distance from the input: a 22-bit float of the whole value would stop short of it.
        self._lag_mc = 0.0
        super().__init__()

    def update(self, reading: Reading) -> Reading:
        """Return `reading` with its temperature smoothed."""
        t_mc = self._take(reading)
        if t_mc is None:
            return reading
        constants = self._elapsed_ms / self._constant_ms
        if self._last_mc is None or constants > 20:
            self._lag_mc = 0.0
        else:
            self._lag_mc = (self._lag_mc + (self._last_mc - t_mc)) * math.exp(-constants)
        self._last_mc, self._elapsed_ms = t_mc, 0
        return _altered(reading, reading.faults, t_mc + round(self._lag_mc))


class RateOfRise(_Filter):
    """The slope of a straight line through the readings of the last `window_s`."""

    def __init__(self, window_s: float = 60) -> None:
        self._window_ms = _thousandths("window_s", window_s, _DAY_S)
        self._ages_ms = [_LONG_MS] * _SLOTS
        self._points_mc = [0] * _SLOTS
        self._newest = 0
        super().__init__()

    def update(self, reading: Reading) -> "float | None":
        """Return °C per minute; None for a faulted or held reading, or one alone in its window."""
        t_mc = self._take(reading)
        if t_mc is None:
            return None
        passed_ms = _LONG_MS if self._last_mc is None else self._elapsed_ms
        self._last_mc, self._elapsed_ms = t_mc, 0
        ages_ms = self._ages_ms
        for slot in range(_SLOTS):
            ages_ms[slot] = min(ages_ms[slot] + passed_ms, _LONG_MS)
        rate = self._slope(t_mc)
        if ages_ms[self._newest] > self._window_ms // _SLOTS:
            self._newest = (self._newest + 1) % _SLOTS
            ages_ms[self._newest], self._points_mc[self._newest] = 0, t_mc
        return rate

    def _slope(self, t_mc: int) -> "float | None":
        # Least squares about the present reading, which keeps the sums small enough for short floats.
        count = 1
        sum_x = sum_y = sum_xx = sum_xy = 0.0
        for slot in range(_SLOTS):
            if 0 < self._ages_ms[slot] <= self._window_ms:
                age_min = self._ages_ms[slot] / 60_000
                rise_c = (t_mc - self._points_mc[slot]) / 1000
                count += 1
                sum_x += age_min
                sum_y += rise_c
                sum_xx += age_min * age_min
                sum_xy += age_min * rise_c
        if count == 1:
            return None
        return (count * sum_xy - sum_x * sum_y) / (count * sum_xx - sum_x * sum_x)


class Hold(_Filter):
    """Rides out up to `max_faults` faulty reads in a row, but never with a value over `max_age_s` old."""

    def __init__(self, max_faults: int, max_age_s: float) -> None:
        self._max_faults = _count("max_faults", max_faults, 0)
        self._max_age_ms = _thousandths("max_age_s", max_age_s, _DAY_S)
        super().__init__()

    def update(self, reading: Reading) -> Reading:
        """Return `reading`; or the last good one, ok and with its old stamp, plus HELD and the new faults."""
        t_mc = self._take(reading)
        if t_mc is not None:
            self._good, self._last_mc, self._ticks_ms = reading, t_mc, reading.ticks_ms
            self._elapsed_ms = self._faults = 0
        elif self._last_mc is not None and not reading.ok:
            self._faults += 1
            self._tick(clock.ticks_ms())  # the faulty reading may itself have been fetched late
            # An alarm or a verdict of HeaterWatch is news about the process, not a faulty read.
            news = reading.faults & (_ALARMS | faults.REVERSED | faults.STUCK | faults.RUNAWAY)
            if not news and self._faults <= self._max_faults and self._elapsed_ms <= self._max_age_ms:
                return _altered(self._good, self._good.faults | reading.faults | faults.HELD, self._last_mc)
            self._last_mc = None
        return reading


class HeaterWatch(_Filter):
    """Faults the readings of a probe that does not answer its heater, until `reset`.

    While heating, each `rise_c` must come within `within_s` (else STUCK), and the reading must not fall by
    `fall_c` (else REVERSED). The watch starts afresh when the heater goes off amid good readings. When it
    goes off for a fault, the watch only pauses, so that a loose connector cannot hide a probe out of place.

    Told the power and the target, it finds out for itself when the reading must rise. It then also reports
    one that goes on rising with the heater off (RUNAWAY).
    """

    def __init__(self, within_s: float, *, rise_c: float = 2, fall_c: float = 10) -> None:
        self._within_ms = _thousandths("within_s", within_s, _DAY_S)
        self._rise_mc = _thousandths("rise_c", rise_c, 10_000)
        self._fall_mc = _thousandths("fall_c", fall_c, 10_000)
        super().__init__()

    def reset(self) -> None:
        """Forget every reading so far, and the verdict."""
        super().reset()
        self._verdict = 0
        self._heating = self._was_good = self._paused = False
        self._targeted: Judge | None = None

    def update(self, reading: Reading, heating: float, *, target_c: "float | None" = None) -> Reading:
        """Return `reading`, or the same as a fault.

        With `target_c`, `heating` is the share of full power, from 0 to 1. Without, it is true while the
        controller asks for all the power that it may use.
        """
        if target_c is None:
            self._targeted = None
            self._follow(reading, flag("heating", heating))
        else:
            if not self._targeted:
                self._targeted = _load("_Judge")(self._within_ms, self._rise_mc, self._fall_mc)
                self._last_mc, self._elapsed_ms, self._heating = None, 0, False
            verdict = self._targeted.verdict(reading, heating, target_c)
            self._verdict = self._verdict or verdict
            if self._verdict == faults.RUNAWAY:
                return self._targeted.runaway(reading)
        if self._verdict:  # COLD would tell a kiln that it may heat
            return _altered(reading, reading.faults & ~(faults.COLD | faults.HELD) | self._verdict, None)
        return reading

    def _follow(self, reading: Reading, heating: bool) -> None:
        heated_ms = self._elapsed_ms
        t_mc = self._take(reading)
        if not (heating and self._heating):
            self._elapsed_ms = heated_ms
        if not heating:
            self._paused = True
            if t_mc is not None and self._was_good:
                self._last_mc, self._elapsed_ms = None, 0
        self._heating, self._was_good = heating, t_mc is not None
        if heating and not self._verdict:
            self._verdict = self._judge(t_mc)

    def _judge(self, t_mc: "int | None") -> int:
        fallen_mc = 0
        if t_mc is not None:
            if self._last_mc is None or t_mc - self._last_mc >= self._rise_mc:
                self._last_mc, self._elapsed_ms = t_mc, 0
            elif self._paused:  # it may well have cooled meanwhile
                self._last_mc = min(self._last_mc, t_mc)
            self._paused = False
            fallen_mc = self._last_mc - t_mc
        # Time runs without a number too: a shorted type B probe stays COLD for ever.
        late = self._elapsed_ms >= self._within_ms
        if fallen_mc >= self._fall_mc or (late and fallen_mc >= self._rise_mc):
            return faults.REVERSED
        return faults.STUCK if late else 0
