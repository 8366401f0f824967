"""Calling a function at an even rate, to the microsecond where the runtime allows."""

import time

from tc._compat import const
from tc._port import clock

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from typing import Callable

_MASK = const(0x1FFFFFFF)  # microseconds, so about nine minutes
_HALF = const(0x10000000)
_INVALID = const(-0x3FFFFFFF)
_FRACTION_BITS = const(10)
_FRACTION_MASK = const(1023)
_SPIN_US = const(2000)  # a sleep may last longer than asked, so the end of a wait is spent watching


def _board_counter() -> "Callable[[], int]":
    if hasattr(time, "ticks_us"):
        ticks_us: Callable[[], int] = __import__("time").ticks_us
        return ticks_us
    monotonic_ns: Callable[[], int] = __import__("time").monotonic_ns  # CircuitPython has nothing smaller
    return lambda: monotonic_ns() // 1000 & _MASK


def _board_idle(delay_us: int) -> None:
    clock.sleep_ms((delay_us - _SPIN_US) // 1000)


class Sampler:
    """Calls `read`, which returns an integer. `missed` and `failed` say why some results were tc.INVALID."""

    def __init__(self, read: "Callable[[], int]") -> None:
        self._read = read
        source = clock.source
        self._ticks_us = source.ticks_us if source else _board_counter()
        self._idle = source.sleep_us if source else _board_idle
        self._spin_us = 0 if source else _SPIN_US
        self.missed = self.failed = False

    def turn_us(self, scratch: "array[int]") -> int:
        """Return the least time between two calls, from filling `scratch` as fast as it goes."""
        began_us = self._ticks_us()
        self.fill(scratch, 0, _HALF, 0)
        return ((self._ticks_us() - began_us) & _MASK) // len(scratch)

    def fill(self, out: "array[int]", period_us: float, slack_us: int, turn_us: int) -> None:
        """Make one call for each place in `out`. A call takes `turn_us`, and may be `slack_us` late."""
        read, ticks_us, idle = self._read, self._ticks_us, self._idle
        whole_us = int(period_us)
        step = round((period_us - whole_us) * (1 << _FRACTION_BITS))
        limit_us, far_us = slack_us + turn_us, _MASK + 1 - self._spin_us
        self.missed = self.failed = False
        fraction = 0
        due_us = now_us = ticks_us()
        for at in range(len(out)):
            late_us = (now_us - due_us) & _MASK
            while late_us >= _HALF:  # early
                if late_us < far_us:
                    idle(_MASK + 1 - late_us)
                late_us = (ticks_us() - due_us) & _MASK
            try:
                out[at] = read() if late_us <= slack_us else _INVALID
            except OSError:
                out[at], self.failed = _INVALID, True
            now_us = ticks_us()
            if (
                late_us > slack_us or (now_us - due_us) & _MASK > limit_us
            ):  # the host may stall in the call too
                out[at], self.missed = _INVALID, True
            fraction = (fraction & _FRACTION_MASK) + step
            due_us = (due_us & _MASK) + whole_us + (fraction >> _FRACTION_BITS)
