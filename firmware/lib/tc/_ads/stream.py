"""An ADC in continuous mode. No register marks a new result, so only time keeps one from being read twice."""

from tc import faults
from tc._ads.inputs import longest_ms
from tc._compat import const
from tc._sensing.stream import Stream

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable

# Of the chip's nominal rate. Its clock may be 10 % slow, and the host needs some slack too.
_USABLE_PERCENT = const(81)
_GAP_US_HZ = const(1_125_000)  # the ADS1220's true rates are up to 1.3 % under their names


def fastest_hz(rates_hz: "tuple[int, ...]") -> int:
    """Return the most samples a second that a chip with these rates can give."""
    return rates_hz[-1] * _USABLE_PERCENT // 100


def rate_code(rates_hz: "tuple[int, ...]", wanted_hz: float) -> int:
    """Return the place of the slowest rate that will do, which has the least noise."""
    return min([at for at, rate_hz in enumerate(rates_hz) if rate_hz * _USABLE_PERCENT / 100 >= wanted_hz])


def stream_of(read: "Callable[[], int]", top_code: int, nv_per_code: float, rate_hz: int) -> Stream:
    """Return the stream of a chip that has just been set to `rate_hz`."""
    stream = Stream(read, ~top_code, top_code, nv_per_code)
    stream.high_fault = faults.OPEN  # bias resistors pull an open probe to the top
    stream.gap_us = _GAP_US_HZ // rate_hz
    stream.start_ms = 2 * longest_ms(rate_hz)  # the first conversion may have the old settings
    return stream
