"""Damage that leaves numbers in a log: a lost cell, a cut last line, a sensor's stand-in for a reading."""

import re
from collections.abc import Sequence

import numpy as np

from tctool._curves.curve import Floats
from tctool._curves.units import Unit
from tctool._sheet.numbers import is_number

_DS18B20_C = (-127, 85)  # what its libraries give when it is unplugged, and what it holds at power-up
_MISSING = (-999.9, -999, -99.99, -99.9, -99, 999, 999.9)  # what loggers write for no value, in any unit
_NEAR_C = 2
_HOTTEST_JUNCTION_C = 150  # above any reference oven, and below a room in kelvin
_LARGEST_JUMP_C = 50
_ROWS_OF_PROOF = 3
_PLAIN_NUMBER = re.compile(r"[-+]?(\d+)(?:[.,](\d*))?(?:[eE]([-+]?\d+))?")


def least_width(rows: Sequence[list[str]], width: int) -> int:
    """Return how many cells a whole row has: up to the last column that `rows` do not usually leave out."""
    for count in range(width, 0, -1):
        cells = [row[count - 1] for row in rows if len(row) >= count]
        if 2 * len(cells) > len(rows) or (cells and 2 * sum(map(is_number, cells)) >= len(rows)):
            return count
    return 0


def is_cut(cell: str, cells_above: Sequence[str]) -> bool:
    """Return whether the last cell of a file seems to have lost digits that those above it all have."""
    last = _PLAIN_NUMBER.fullmatch(cell)
    above = [match for text in cells_above if (match := _PLAIN_NUMBER.fullmatch(text))]
    if not last or not above:
        return False
    whole, decimals, exponent = (len(part or "") for part in last.groups())
    if all(len(match[3] or "") > exponent for match in above):
        return True
    places = {len(match[2] or "") for match in above}
    if len(above) >= _ROWS_OF_PROOF and len(places) == 1 and decimals < places.pop():
        return True
    return all(len(match[1]) > whole for match in above) and any(match[0].startswith(cell) for match in above)


class StandIns:
    """Finds the cold junctions that are a sensor's or logger's sign for no reading, batch after batch."""

    def __init__(self, unit: Unit | None) -> None:
        self._values_c = np.array([*_DS18B20_C, *(unit.to_base(float(value)) for value in _MISSING if unit)])
        self._last_c = np.nan

    def __call__(self, cold_c: Floats) -> np.typing.NDArray[np.bool_]:
        """A real junction may pass through such a value, but then the readings beside it are close."""
        suspect = (np.abs(cold_c[:, None] - self._values_c) < 1e-6).any(axis=1)
        sound_at = np.flatnonzero(~suspect & ~np.isnan(cold_c))
        sound_c = np.concatenate([[self._last_c], cold_c[sound_at], [np.nan]])
        self._last_c = sound_c[-2]
        before = np.searchsorted(sound_at, np.arange(len(cold_c)))
        near = (np.abs(sound_c[[before, before + 1]] - cold_c) <= _NEAR_C).any(axis=0)
        return np.asarray(suspect & ~near)


class OddJunctions:
    """Finds the cold junctions that are unlikely, batch after batch. They may be real, so they are used."""

    def __init__(self) -> None:
        self._last_c = np.nan

    def __call__(self, cold_c: Floats) -> list[str]:
        """Return what is odd about each, or an empty text. Cold alone is not: liquid nitrogen is common."""
        known_at = np.flatnonzero(~np.isnan(cold_c))
        known_c = np.concatenate([[self._last_c], cold_c[known_at]])
        self._last_c = known_c[-1]
        jumps = np.zeros(len(cold_c), bool)
        jumps[known_at] = np.abs(np.diff(known_c)) > _LARGEST_JUMP_C
        words = [f"above {_HOTTEST_JUNCTION_C} °C", f"after a jump of over {_LARGEST_JUMP_C} °C"]
        found: list[str] = np.array(["", *words], object)[
            np.select([cold_c > _HOTTEST_JUNCTION_C, jumps], [1, 2])
        ].tolist()
        return found
