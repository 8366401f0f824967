"""What the ADS1115 and ADS1118 share: the config register's upper bits, and the result."""

from tc import _clock
from tc._compat import const
from tc._frames import scaled
from tc._multiplexer import pair_code, saturation

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from tc._multiplexer import Result

START = const(0x8000)
_RANGE_256_MV = const(0x0A00)
_SINGLE_SHOT = const(0x0100)
_PAIRS = {(0, 1): 0, (0, 3): 1, (1, 3): 2, (2, 3): 3}
_RATES_HZ = (8, 16, 32, 64, 128, 250, 475, 860)


def rate_bits(rate_hz: int) -> int:
    """Return the config bits for so many conversions a second."""
    if rate_hz not in _RATES_HZ:
        raise ValueError("rate_hz must be one of " + str(_RATES_HZ))
    return _RATES_HZ.index(rate_hz) << 5


def input_bits(inputs: "tuple[int, int]") -> int:
    """Return the config bits for single conversions of a probe on `inputs`."""
    return pair_code(inputs, _PAIRS) << 12 | _RANGE_256_MV | _SINGLE_SHOT


def longest_ms(config: int) -> int:
    """Return how long a conversion takes on a clock 10 % slow, with two ticks to spare."""
    return 1120 // _RATES_HZ[config >> 5 & 7] + 2


def too_soon(config: int, began_ms: int) -> bool:
    """Return whether a conversion that began after `began_ms` cannot have ended, even on a fast clock."""
    return _clock.ticks_diff(_clock.ticks_ms(), began_ms) < 900 // _RATES_HZ[config >> 5 & 7] - 1


def to_result(code: int, cold_mc: "int | None") -> "Result":
    """Return the measurement for a code of 7.8125 µV."""
    found = saturation(code, 0x7FFF)
    return found, None if found else scaled(code, 15_625, 1), cold_mc
