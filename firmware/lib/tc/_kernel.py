"""The integer kernel, in plain bytecode. _kernel_viper.py is its twin, and gives identical results.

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

    Table = tuple[int, ...]
    Tables = tuple[Table, Table]

_INVALID = const(-0x3FFFFFFF)
_UNDER = const(-0x3FFFFFFE)
_OVER = const(-0x3FFFFFFD)
_COLD_JUNCTION = const(-0x3FFFFFFC)


def _evaluate(table: "Table", x: int) -> int:
    at = table[((x - table[0]) >> table[2]) + 3]
    while x < table[at]:
        at -= 8
    x = (x - table[at + 1]) * table[at + 3]
    u = x >> 15
    x = (x >> table[at + 4]) + table[at + 2]
    return (((((table[at + 7] * u >> 15) + table[at + 6]) * u >> 15) + table[at + 5]) * u >> 13) + x


def handle(tables: "Tables") -> "Tables":
    """Return what the other calls take to find a forward and an inverse table."""
    return tables


def forward(tables: "Tables", ticks: int) -> int:
    """Return E(t) - E(0 °C) in nV. The caller has checked the range."""
    return _evaluate(tables[0], ticks) >> 3


def invert(tables: "Tables", emf_nv: int, cold: int) -> int:
    """Return m°C for a cold junction in ticks, or the code of what is out of range."""
    table = tables[0]
    if cold < table[0] or cold > table[1]:
        return _COLD_JUNCTION
    emf_nv += _evaluate(table, cold) >> 3
    table = tables[1]
    if emf_nv < table[0]:
        return _UNDER
    if emf_nv > table[1]:
        return _OVER
    return _evaluate(table, emf_nv) >> 6


def _sample(samples: "array[int]", at: int) -> int:
    try:
        return samples[at]
    except MemoryError:  # 2**30 and up is a long integer, which a locked heap cannot hold
        return _INVALID
    except OverflowError:  # and which the smallest boards lack
        return _INVALID


def invert_block(tables: "Tables", out: "array[int]", samples: "array[int]", cold_nv: int) -> int:
    """Convert every sample, and return how many are out of range."""
    invalid = 0
    at = len(out)
    while at:
        at -= 1
        if _store(tables[1], out, at, _sample(samples, at), cold_nv):
            invalid += 1
    return invalid


def _store(table: "Table", out: "array[int]", at: int, emf_nv: int, cold_nv: int) -> bool:
    # Apart from the loop, because a frame of more than 11 words would go on the heap.
    invalid = not table[0] - cold_nv <= emf_nv <= table[1] - cold_nv
    out[at] = _INVALID if invalid else _evaluate(table, emf_nv + cold_nv) >> 6
    return invalid
