"""The integer kernel, in plain bytecode. kernel_viper.py is its twin, and gives identical results.

A table (format 1) is one flat tuple of small integers, which stays in flash when frozen:

    lowest x, highest x, shift
    an index: for each bucket of 2**shift values of x, the place of the last row that serves it
    rows of eight: start, middle, y, slope, shift, a, b, c

A row is a coarse line plus a cubic in u, which is that line's top bits. The cubic only makes up what the
line leaves, so no intermediate reaches 2**30; the generator proves that for every x. A forward table takes
ticks (1/16 m°C) to E(t) - E(0 °C) in 1/8 nV, and an inverse table takes nV to 1/64 m°C. Half a unit is
already in y, so dropping the fraction rounds.
"""

from tc._compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from typing import Any

    Table = tuple[int, ...]
    Tables = tuple[Table, Table, "type[float] | None"]

FLOAT = None  # of use only to the twin

_round = round  # a global is found in a third of the time of a builtin

_INVALID = const(-0x3FFFFFFF)
_HUGE_NV = const(0x1FFFFFFF)
# The modes of `convert`. Each module has its own copy, since MicroPython folds only a module's own constants.
_FLOATS = const(1)
_FORWARD = const(3)
_COMPENSATED = const(4)


def convert(tables: "Tables", emf: "Any", x: "Any", mode: int) -> int:
    """Convert as `mode` says. Returns tc.INVALID for arguments that are out of range or unusual.

        mode            emf         x                                   result
        0 INTEGERS      nV          the cold junction in m°C            m°C
        1 FLOATS        µV          the cold junction in °C             m°C
        2 TICKS         nV          the cold junction in ticks          m°C
        3 FORWARD       unused      a temperature in ticks              E(x) - E(0 °C) in nV
        4 COMPENSATED   nV          the cold junction's voltage in nV   m°C (not in the twin)

    From TICKS on, both arguments must be under 2**29.

    The look-up is written out twice, because a call would cost a fifth as much again. There is no room for
    another local: a frame of more than 11 words goes on the heap.
    """
    if not mode:  # INTEGERS
        # These limits are outside every table, and keep the arithmetic below from overflowing.
        if x > 0xFFFFFF or x < -0xFFFFFF or emf > _HUGE_NV or emf < -_HUGE_NV:
            return _INVALID
        x <<= 4
    elif mode == _FLOATS:
        if not (emf < 5e5 and emf > -5e5 and x < 1e4 and x > -1e4):  # a chained comparison is slower
            return _INVALID
        emf = _round(emf * 1000.0)
        x = _round(x * 16000.0)
    if mode < _COMPENSATED:
        table = tables[0]
        at = x - table[0]
        if at < 0 or x > table[1]:
            return _INVALID
        at = table[(at >> table[2]) + 3]
        while x < table[at]:
            at -= 8
        x = (x - table[at + 1]) * table[at + 3]
        u = x >> 15
        u = ((((table[at + 7] * u >> 15) + table[at + 6]) * u >> 15) + table[at + 5]) * u >> 13
        x = ((x >> table[at + 4]) + table[at + 2] + u) >> 3
        if mode == _FORWARD:
            return x  # type: ignore[no-any-return]
    table = tables[1]
    x += emf
    at = x - table[0]
    if at < 0 or x > table[1]:
        return _INVALID
    at = table[(at >> table[2]) + 3]
    while x < table[at]:
        at -= 8
    x = (x - table[at + 1]) * table[at + 3]
    u = x >> 15
    u = ((((table[at + 7] * u >> 15) + table[at + 6]) * u >> 15) + table[at + 5]) * u >> 13
    return ((x >> table[at + 4]) + table[at + 2] + u) >> 6  # type: ignore[no-any-return]


def _sample(samples: "array[int]", at: int) -> int:
    try:
        return samples[at]
    except Exception:  # 2**30 and up is a long integer: a locked heap or a small board cannot make one
        return _INVALID


def _convert_sample(tables: "Tables", emf: int, cold_nv: int) -> int:
    if cold_nv == _INVALID or not -_HUGE_NV < emf < _HUGE_NV:
        return _INVALID
    return convert(tables, emf, cold_nv, _COMPENSATED)


def _keeps_a_negative(samples: "array[int]") -> bool:
    try:
        samples[0] = -1
        return samples[0] == -1
    except Exception:
        return False


def _is_signed_integers(samples: "array[int]") -> bool:
    """A board's array does not tell its type code, so this tries it out."""
    first = _sample(samples, 0)
    if first == _INVALID:
        return True  # perhaps unreadable, and then it could not be put back
    signed = isinstance(first, int) and _keeps_a_negative(samples)
    samples[0] = first
    return signed


def convert_block(tables: "Tables", out: "array[int]", samples: "array[int]", cold_nv: int) -> int:
    """Convert every sample, and return how many are out of range, or -1 for arrays of another kind."""
    at = len(out)
    if at and not (_is_signed_integers(out) and _is_signed_integers(samples)):
        return -1
    invalid = 0
    while at:
        at -= 1
        out[at] = _convert_sample(tables, _sample(samples, at), cold_nv)
        invalid += out[at] == _INVALID
    return invalid
