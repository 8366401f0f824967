"""The kernel of _kernel.py in machine code, for the 32-bit MicroPython ports that have viper.

It reads the tables' tuples in place: they are the one container of whole words that freezing keeps aligned
in flash. A tuple is two words and then its items, and a small integer n is held as 2n + 1. Importing this
module checks both, and raises ImportError on a runtime that does otherwise.

A call from viper to viper boxes its arguments and costs as much as a whole look-up, so the look-up is
written out in both functions.
"""

import micropython

from tc._compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from typing import Any

    uint = int

    def ptr32(source: Any) -> "array[int]": ...


_INVALID = const(-0x3FFFFFFF)
_UNDER = const(-0x3FFFFFFE)
_OVER = const(-0x3FFFFFFD)
_COLD_JUNCTION = const(-0x3FFFFFFC)
_FORWARD_ONLY = const(0x3FFFFFFF)  # in place of a voltage; callers keep real ones well below it

handle = id  # the caller keeps the tuples alive, and the collector never moves them


@micropython.viper
def invert(tables: int, emf_nv: int, cold: int) -> int:
    """Return m°C for a cold junction in ticks, or the code of what is out of range."""
    x = cold
    items = ptr32(tables)[2] + 8
    inverse = False
    while True:
        table = ptr32(items)
        if x < table[0] >> 1:
            return _UNDER if inverse else _COLD_JUNCTION
        if x > table[1] >> 1:
            return _OVER if inverse else _COLD_JUNCTION
        items += (table[((x - (table[0] >> 1)) >> (table[2] >> 1)) + 3] - 1) << 1
        while x < ptr32(items)[0] >> 1:
            items -= 32
        table = ptr32(items)
        x = (x - (table[1] >> 1)) * (table[3] >> 1)
        u = x >> 15
        x = (x >> (table[4] >> 1)) + (table[2] >> 1)
        x += (((((table[7] >> 1) * u >> 15) + (table[6] >> 1)) * u >> 15) + (table[5] >> 1)) * u >> 13
        if inverse:
            return x >> 6
        if emf_nv == _FORWARD_ONLY:
            return x >> 3
        x = (x >> 3) + emf_nv
        items = ptr32(tables)[3] + 8
        inverse = True


def forward(tables: int, ticks: int) -> int:
    """Return E(t) - E(0 °C) in nV. The caller has checked the range."""
    return invert(tables, _FORWARD_ONLY, ticks)


@micropython.viper
def invert_block(tables: int, out, samples, cold_nv: int) -> int:  # type: ignore[no-untyped-def]
    """Convert every sample, and return how many are out of range."""
    items = ptr32(tables)[3] + 8
    low = ptr32(items)[0] >> 1
    span = uint((ptr32(items)[1] >> 1) - low)
    shift = ptr32(items)[2] >> 1
    source = ptr32(samples)
    target = ptr32(out)
    invalid = 0
    at = int(len(out))
    while at:
        at -= 1
        x = source[at] + cold_nv  # if this wraps, it lands far outside any table
        if uint(x - low) > span:
            target[at] = _INVALID
            invalid += 1
            continue
        row = ptr32(items + ((ptr32(items)[((x - low) >> shift) + 3] - 1) << 1))
        while x < row[0] >> 1:
            row = ptr32(int(row) - 32)
        x = (x - (row[1] >> 1)) * (row[3] >> 1)
        u = x >> 15
        x = (x >> (row[4] >> 1)) + (row[2] >> 1)
        x += (((((row[7] >> 1) * u >> 15) + (row[6] >> 1)) * u >> 15) + (row[5] >> 1)) * u >> 13
        target[at] = x >> 6
    return invalid


@micropython.viper
def _has_layout(address: int) -> bool:
    words = ptr32(address)
    return words[1] == 2 and words[2] == 15 and words[3] == -9


_PROBE = (7, -5)
if not _has_layout(id(_PROBE)):
    raise ImportError("unknown object layout")
del _has_layout, _PROBE
