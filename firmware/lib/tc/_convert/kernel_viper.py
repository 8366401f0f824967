"""The kernel of kernel.py in machine code, for the 32-bit MicroPython ports that have viper.

Unpacking objects the usual way would take longer than the conversion, and would wrap huge integers. So this
reads them in place, which also lets frozen tables stay in flash:

- `x if flag else 0` gives the word that stands for x, since viper types it by its last branch.
- A small integer n is the word 2n + 1. Any other object is an address, where the first word is its type.
- Then a tuple has its length and its items, a float its IEEE 754 bits, and an array its type code and
  length.

Importing this module checks all that, and raises ImportError on a runtime that does otherwise. Where floats
are stored in another way, `convert` leaves them to its caller.

A call from viper to viper costs as much as a look-up, so both functions have the look-up written out.
"""

from array import array

import micropython
from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    uint = int

    class ptr32(list[int]):
        def __init__(self, source: Any) -> None: ...
        def __int__(self) -> int: ...


# Frozen Cortex-M0 code may be misaligned, and then loads a constant wrongly unless it has 16 bits, or 8
# shifted ones. So tc.INVALID is made at run time, as twice this, plus one.
_HALF_INVALID = const(-0x20000000)
# The modes of `convert`.
_INTEGERS = const(0)
_FLOATS = const(1)
_TICKS = const(2)
_FORWARD = const(3)
_ITEMS = const(8)  # bytes from a tuple's address to its first item
_ROW = const(32)  # bytes
_CODE_I = const(0x69)
_CODE_MASK = const(0x7A)  # lets 'l' pass for 'i'; 'h' has failed the caller's check of its size


@micropython.viper
def convert(tables, emf, cold, mode: int) -> int:  # type: ignore[no-untyped-def]
    """See kernel.convert. The loop runs once for the cold junction, and once for the voltage."""
    scale = 4  # 16 ticks to a millidegree
    pair = ptr32(tables if scale else 0)
    items = pair[2] + _ITEMS
    value = cold
    cold_nv = 0
    while True:
        x = value if items else 0
        if mode >= _TICKS:
            x = int(value)
        elif mode == _FLOATS:
            if x & 3 or ptr32(x)[0] != pair[4]:
                break
            bits = ptr32(x)[1]
            # Times 1000 is times 125 and three more bits. One bit is kept back, for rounding.
            u = 146 - scale - ((bits >> 23) & 255)
            if u < 2:
                break
            x = (((bits - (bits >> 23 << 23) | 0x800000) * 125 >> u) + 1 >> 1) * (bits >> 31 | 1)
            x &= u - 32 >> 31  # 0 for a tiny number: processors differ on a shift by 32 or more
        else:
            if (x | 1) << scale >> scale != x:  # no small integer, or too large
                break
            x = x >> 1 << scale
        x += cold_nv
        row = ptr32(items)
        u = x - (row[0] >> 1)
        if (u | ((row[1] >> 1) - x)) < 0:  # outside the table
            break
        row = ptr32((row[(u >> (row[2] >> 1)) + 3] << 1) - 2 + items)
        while row[0] >> 1 > x:
            row = ptr32(int(row) - _ROW)
        x = (x - (row[1] >> 1)) * (row[3] >> 1)
        u = x >> 15
        u = (((((row[7] >> 1) * u >> 15) + (row[6] >> 1)) * u >> 15) + (row[5] >> 1)) * u >> 13
        x = (x >> (row[4] >> 1)) + (row[2] >> 1) + u
        if not scale:
            return x >> 6
        cold_nv = x >> 3
        if mode == _FORWARD:
            return cold_nv
        items = pair[3] + _ITEMS
        value = emf
        scale = 0
    x = _HALF_INVALID
    return x + x + 1


@micropython.viper
def convert_block(tables, out, samples, cold_nv: int) -> int:  # type: ignore[no-untyped-def]
    """See kernel.convert_block."""
    at = 1
    target = ptr32(out if at else 0)
    source = ptr32(samples if at else 0)
    table = ptr32(ptr32(tables if at else 0)[3] + _ITEMS)
    if (target[1] ^ _CODE_I | source[1] ^ _CODE_I) & _CODE_MASK:
        return -1
    at = target[2]
    target = ptr32(out)
    source = ptr32(samples)
    low = table[0] >> 1
    # No sample is in range if cold_nv is tc.INVALID, the one value that is below _HALF_INVALID.
    span = uint(((table[1] >> 1) - low + 1) & (_HALF_INVALID - cold_nv >> 31))
    shift = table[2] >> 1
    invalid = 0
    while at:
        at -= 1
        x = source[at] + cold_nv  # if this wraps, it lands far outside any table
        if uint(x - low) < span:
            row = ptr32((table[((x - low) >> shift) + 3] << 1) - 2 + int(table))
            while row[0] >> 1 > x:
                row = ptr32(int(row) - _ROW)
            x = (x - (row[1] >> 1)) * (row[3] >> 1)
            u = x >> 15
            u = (((((row[7] >> 1) * u >> 15) + (row[6] >> 1)) * u >> 15) + (row[5] >> 1)) * u >> 13
            x = ((x >> (row[4] >> 1)) + (row[2] >> 1) + u) >> 6
        else:
            x = _HALF_INVALID
            x += x + 1
            invalid += 1
        target[at] = x
    return invalid


@micropython.viper
def _word(x, at: int) -> int:  # type: ignore[no-untyped-def]
    return ptr32(x if at + 1 else 0)[at]


# Built while running, since the module would keep constants for ever.
x: "Any" = tuple([7, -5, 3 / 2])
if _word(x, 1) != 3 or _word(x, 3) != -9 or _word(array("i"), 1) & 127 != _CODE_I:
    raise ImportError
# The type that `convert` may read as a float32, if there is one.
FLOAT = float if not _word(x, 4) & 3 and _word(x[2], 1) == 0x3FC00000 else None

# A known answer, in case a compiler or a linker has spoilt the machine code. This one row is y = x.
x = tuple([0, 1 << 24, 25, 4, 0, 0, 0, 1, 0, 0, 0, 0])
x = (x, x, FLOAT)
if convert(x, -1, 0, _INTEGERS) != -0x3FFFFFFF:
    raise ImportError
if FLOAT and convert(x, 11209 / 1, 25 / 1, _FLOATS) != (11209000 + 50000) >> 6:
    raise ImportError
del x, _word, array
