"""Checking and decoding the frames of chips that send no checksum."""

from tc import faults
from tc._compat import const
from tc._sensing.reading import SensorError

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable, TypeVar

    T = TypeVar("T")

_COLDEST_MC = const(-65_000)  # the widest storage range of these chips; beyond it, their sensor is broken
_HOTTEST_MC = const(150_000)


def steady(read: "Callable[..., T]", times: int = 2, *, of: object = None) -> "T":
    """Return what `read` gives `times` in a row, as noise does not. Else raise `SensorError(CORRUPT)`.

    `read` is given `of`, such as a register's address, if there is one. It must return a number or a copy:
    a buffer always equals itself.
    """
    value, count = read() if of is None else read(of), 1
    for _ in range(2 * times - 1):  # enough for one glitch or one new result on the way
        again = read() if of is None else read(of)
        if again is value and isinstance(value, (bytearray, memoryview, list)):
            raise TypeError("read must return a number or a copy, not the same buffer")
        count = count + 1 if again == value else 1
        if count >= times:
            return again
        value = again
    raise SensorError(faults.CORRUPT)


def signed(frame: "bytes | bytearray", start: int, count: int) -> int:
    """Return `count` bytes from `start` on, at most three, as a big-endian two's complement number."""
    value = (frame[start] ^ 0x80) - 0x80
    for index in range(start + 1, start + count):
        value = value << 8 | frame[index]
    return value


def scaled(code: int, factor: int, shift: int) -> int:
    """Return `code * factor / 2**shift`, rounded, without a product that outgrows a small integer."""
    return (code >> shift) * factor + ((code & (1 << shift) - 1) * factor + (1 << shift >> 1) >> shift)


def chip_mc(code: int, shift: int) -> "int | None":
    """Return a chip's own temperature, in steps of 2**-shift °C, as m°C. None if it cannot be true."""
    t_mc = scaled(code, 1000, shift)
    return t_mc if _COLDEST_MC <= t_mc <= _HOTTEST_MC else None
