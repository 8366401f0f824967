"""The stable entry for modules that tctool generates. It must open every format ever written."""

from tc._compat import const
from tc._convert.thermocouple import Thermocouple

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from tc._convert.kernel import Table

_MASK = const(0xFFFFFF)
_LARGEST = const(0x3FFFFFFF)


def load_type(version: int, *fields: "Any") -> Thermocouple:
    """Return the type in a generated module. Raises ValueError if that is damaged or too new."""
    if version != 1:
        raise ValueError("this tc reads type modules of format 1, not " + repr(version) + "; upgrade tc")
    if not (len(fields) == 6 and _is_whole(*fields)):
        raise ValueError("this type module is damaged; copy it again, or rebuild it with tctool generate")
    name, wire, limits, forward, inverse, _ = fields
    return Thermocouple(name, wire, limits, forward, inverse, standard=False)


def _is_whole(
    name: object, wire: object, limits: "Table", forward: "Table", inverse: "Table", checksum: object
) -> bool:
    total = 0
    for words in (limits, forward, inverse):
        if type(words) is not tuple:
            return False
        for word in words:
            if type(word) is not int or not -_LARGEST <= word <= _LARGEST:
                return False
            total = (total * 31 + (word & _MASK) + (word >> 24)) & _MASK
    return (
        total == checksum
        and isinstance(name, str)
        and (wire is None or isinstance(wire, str))
        and len(limits) == 5
        and _is_safe(forward)
        and _is_safe(inverse)
        and _covers(forward, limits)
    )


def _covers(forward: "Table", limits: "Table") -> bool:
    low_ticks, high_ticks = forward[:2]
    _, max_mc, floor_mc, _, _ = limits
    return low_ticks >> 4 < floor_mc <= max_mc <= high_ticks >> 4


def _is_safe(table: "Table") -> bool:
    """Return whether every look-up stays inside the table. Viper checks no bounds."""
    if len(table) < 12:
        return False
    low, high, shift = table[:3]
    if not (-0x10000000 < low < high < 0x10000000 and 0 <= shift < 30):
        return False
    first_row = 4 + ((high - low) >> shift)
    return (
        first_row < len(table)
        and (len(table) - first_row) % 8 == 0
        and table[first_row] == low
        and all(first_row <= at < len(table) and (at - first_row) % 8 == 0 for at in table[3:first_row])
    )
