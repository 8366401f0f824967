"""How `HeaterWatch` judges a heater whose power and target it is told.

It knows nothing of the heater but `within_s`. Full power for that long is taken to be harmless, so every
verdict may wait about that long for the reading to prove itself.
"""

import math

from tc import faults
from tc._checks import number
from tc._compat import const
from tc.filters import Smoother, _altered, _checked, _Filter
from tc.filters._limits import altered

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from tc._sensing import Reading

_ROOM_MC = const(25_000)
_COARSEST_MC = const(10_000_000)
_LONG_MS = const(0x10000000)
_OFF = 0.02  # shares of full power
_NEARLY_FULL = 0.9
_FULL = 0.98
# How far the power may grow under a reading at rest. A growing load does that too, so a reading that
# still flickers is given more room.
_WIND_UP = 0.05
_WIND_UP_FLICKERING = 0.3
_UNSLOWED = 0.7  # the share of its first pace that a rise keeps under a welded relay


class _Demand:
    """Tells a controller that is starved of an answer from one that is holding its temperature."""

    def __init__(self, fall_mc: int) -> None:
        self._fall_mc = fall_mc
        self._power = self._highest = 0.0
        self.cap = 1.0  # the most that the controller may use, as far as that has shown

    def is_unmet(self, t_mc: int, target_mc: int, power: float) -> bool:
        """Return whether the power is full, or the reading too far under its target."""
        error_mc, before, self._power = target_mc - t_mc, self._power, power
        far = error_mc > self._fall_mc
        if power > self._highest:
            self._highest, self.cap = power, 1.0
        elif far and power == before == self._highest:
            self.cap = power
        # P alone settles under its target, but it eases off at times, and not far down towards the room.
        return power >= _FULL or (far and (power >= before or error_mc > (target_mc - _ROOM_MC) // 4))


class _Stillness:
    """Tells a reading that has frozen just under its target from one that has settled there."""

    def __init__(self, rise_mc: int, smoothing_ms: int) -> None:
        self._still_mc, self._smoothing_ms = max(rise_mc // 8, 1), smoothing_ms
        self._raw_mc: int | None = None
        self._resolution_mc = _COARSEST_MC
        self._was_moving = self._repeated = False
        self._power = 0.0
        self._rest = 0, 0, 0.0  # the temperature, the error and the power when the reading came to rest
        self._heated_ms = 0

    def follow(self, raw_mc: int, t_mc: int, power: float, step_ms: int) -> None:
        """Take a reading, as it came and smoothed."""
        if self._raw_mc is not None and raw_mc != self._raw_mc:
            # Heat has inertia, so a true reading slows down before it stops.
            self._resolution_mc = min(self._resolution_mc, abs(raw_mc - self._raw_mc))
            self._was_moving = abs(raw_mc - t_mc) > max(self._still_mc, 2 * self._resolution_mc)
        self._repeated, self._raw_mc = raw_mc == self._raw_mc, raw_mc
        # Smoothed as the temperature is, so that under P alone the two keep their proportion.
        self._power = power + (self._power - power) * math.exp(-min(step_ms / self._smoothing_ms, 20))
        self._heated_ms = min(self._heated_ms + step_ms, _LONG_MS) if power > _OFF else 0

    def is_suspect(self, t_mc: int, target_mc: int, at_cap: bool) -> bool:
        """Return whether the reading has stopped dead, or stays put under a power that grows or cannot."""
        error_mc, (rest_mc, rest_error_mc, rest_power) = target_mc - t_mc, self._rest
        # For a while after a pause, the smoothed power grows merely because it is catching up.
        if abs(t_mc - rest_mc) > self._still_mc or self._heated_ms < 4 * self._smoothing_ms:
            self._rest = t_mc, error_mc, self._power
            return False
        if min(error_mc, rest_error_mc) <= self._still_mc:
            self._rest = rest_mc, error_mc, self._power
            return at_cap
        growth = self._power - rest_power * max(1, error_mc / rest_error_mc)
        # A coarse sensor repeats itself through a larger change of power.
        wound_up = growth * self._still_mc >= _WIND_UP * max(self._still_mc, self._resolution_mc)
        if self._repeated and (self._was_moving or wound_up):
            return True
        return at_cap or self._power >= _NEARLY_FULL or growth >= _WIND_UP_FLICKERING


class _Climb:
    """Follows a reading that has to rise."""

    def __init__(self, within_ms: int, rise_mc: int, fall_mc: int) -> None:
        self._within_ms, self._rise_mc, self._fall_mc = within_ms, rise_mc, fall_mc
        self.restart(None)

    def restart(self, t_mc: "int | None") -> None:
        """Begin again from this temperature, or from the next."""
        self._from_mc = t_mc
        self._peak_mc = t_mc or 0
        self._dip_left_mc = self._fall_mc
        self._waited_ms = 0

    def excuse(self, fall_mc: int) -> None:
        """Overlook a fall that came with the heater off."""
        if self._from_mc is not None and fall_mc > 0:
            self._from_mc -= fall_mc
            self._peak_mc -= fall_mc

    def verdict(self, t_mc: "int | None", step_ms: int) -> int:
        """Return STUCK, REVERSED or 0, after `step_ms` more of heating."""
        self._waited_ms = min(self._waited_ms + step_ms, _LONG_MS)
        fallen_mc = 0
        if t_mc is not None:
            if self._from_mc is None or t_mc >= self._peak_mc + self._rise_mc:
                self.restart(t_mc)
            elif t_mc >= self._from_mc + self._rise_mc:
                self._from_mc, self._waited_ms = t_mc, 0
            elif t_mc < self._from_mc:
                # A rise counts from the bottom of a dip. Dips share one allowance until the next peak, so
                # that noise cannot pass for a climb.
                dip_mc = min(self._from_mc - t_mc, self._dip_left_mc)
                self._from_mc -= dip_mc
                self._dip_left_mc -= dip_mc
            fallen_mc = self._peak_mc - t_mc
            if fallen_mc >= max(self._fall_mc, (self._peak_mc - _ROOM_MC) // 2):  # too far for a cold load
                return faults.REVERSED
        if self._waited_ms < self._within_ms:
            return 0
        return faults.REVERSED if fallen_mc >= self._rise_mc else faults.STUCK


class _Coast:
    """Follows the reading with the heater off. Stored heat gives a rise that dies away; a weld does not."""

    def __init__(self, within_ms: int, rise_mc: int, fall_mc: int) -> None:
        self._half_ms, self._rise_mc, self._fall_mc = (within_ms + 1) // 2, rise_mc, fall_mc
        self.restart(0)

    def restart(self, t_mc: int) -> None:
        """Count the rise from here."""
        self._start_mc = self._half_mc = self._late_mc = t_mc
        self._age_ms = self._half_age_ms = 0

    def verdict(self, t_mc: int, target_mc: int, step_ms: int) -> int:
        """Return RUNAWAY or 0, after `step_ms` more with the heater off."""
        age_ms = self._age_ms = min(self._age_ms + step_ms, _LONG_MS)
        if t_mc <= self._start_mc:
            self.restart(t_mc)
            return 0
        if self._half_age_ms < self._half_ms:
            self._half_mc, self._half_age_ms = t_mc, age_ms
        if age_ms <= 2 * self._half_ms or t_mc < self._late_mc:
            self._late_mc = t_mc
        if t_mc < max(target_mc, self._start_mc) + self._fall_mc or 2 * age_ms < 3 * self._half_ms:
            return 0
        early_pace_mc = (self._half_mc - self._start_mc) * (age_ms / self._half_age_ms - 1)
        # A weak heater would take too long over a second `fall_c`, so in the end a small rise will do.
        least_mc = self._fall_mc if 2 * age_ms < 5 * self._half_ms else self._rise_mc
        unslowed = t_mc - self._half_mc >= max(least_mc, _UNSLOWED * early_pace_mc)
        return faults.RUNAWAY if unslowed or t_mc >= self._late_mc + self._fall_mc else 0


class Judge(_Filter):
    """Gives the verdict on each reading."""

    def __init__(self, within_ms: int, rise_mc: int, fall_mc: int) -> None:
        super().__init__()
        self._within_ms, self._fall_mc = within_ms, fall_mc
        smoothing_ms = max(within_ms // 16, 1)
        self._smoother = Smoother(smoothing_ms / 1000)
        self._demand = _Demand(fall_mc)
        self._stillness = _Stillness(rise_mc, smoothing_ms)
        self._climb = _Climb(within_ms, rise_mc, fall_mc)
        self._coast = _Coast(within_ms, rise_mc, fall_mc)
        self._off_ms = 0
        self._was_good = self._was_off = False

    def verdict(self, reading: "Reading", heating: float, target_c: float) -> int:
        """Return a fault, or 0."""
        power = number("with a target, heating", heating, 0, 1)
        target_mc = round(number("target_c", target_c, -273.15, 10_000) * 1000)
        off, clue_c = power <= _OFF, _checked(reading).clue_c
        if off and clue_c is not None:  # a welded relay may pass a limit before its rise has proved it
            reading = _altered(reading, 0, round(clue_c * 1000))
        t_mc = self._take(self._smoother.update(reading))
        step_ms, self._elapsed_ms = self._elapsed_ms, 0
        if self._was_off and not off:  # the program may have idled, and switched on only now
            step_ms = min(step_ms, self._within_ms // 4)
        if t_mc is None:
            # Time runs without a number too: a shorted type B probe stays COLD for ever.
            verdict = 0 if off else self._climb.verdict(None, step_ms)
        else:
            self._stillness.follow(reading._t_mc or 0, t_mc, power, step_ms)
            if self._last_mc is None or not off:
                self._coast.restart(t_mc)
            if off:
                self._pause(t_mc, target_mc, step_ms)
                verdict = self._coast.verdict(t_mc, target_mc, step_ms)
            else:
                verdict = self._heat(t_mc, target_mc, power, step_ms)
            self._last_mc = t_mc
        self._was_good, self._was_off = t_mc is not None, off
        return verdict

    def runaway(self, reading: "Reading") -> "Reading":
        """Return `reading` as RUNAWAY. The probe is not in doubt, so its temperature stays as the clue."""
        return altered(reading, faults=faults.RUNAWAY)

    def _heat(self, t_mc: int, target_mc: int, power: float, step_ms: int) -> int:
        self._off_ms = 0
        if self._was_off and not self._was_good and self._last_mc is not None:
            self._climb.excuse(self._last_mc - t_mc)
        unmet = self._demand.is_unmet(t_mc, target_mc, power)
        if self._stillness.is_suspect(t_mc, target_mc, power >= _FULL * self._demand.cap) or unmet:
            return self._climb.verdict(t_mc, step_ms)
        self._climb.restart(t_mc)
        return 0

    def _pause(self, t_mc: int, target_mc: int, step_ms: int) -> None:
        """Let the climb wait through a dropout or between a relay's pulses, lest those hide a bad probe."""
        if self._was_good:
            self._off_ms = min(self._off_ms + step_ms, _LONG_MS)
            if target_mc - t_mc <= self._fall_mc or 2 * self._off_ms >= self._within_ms:
                self._climb.restart(t_mc)
        elif self._last_mc is not None:
            self._climb.excuse(self._last_mc - t_mc)
