"""Numbers as people write them: either decimal mark, grouped digits, any minus sign, perhaps a unit."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from tctool._curves.units import ANY_SPELLING, Unit, find_unit
from tctool._words import fold

_NUMBER = re.compile(
    r"'?(?P<sign>[-+±\u2010-\u2015\u2212]?) ?"  # a leading apostrophe is Excel's mark for text
    r"(?P<digits>[.,]?[0-9](?:[0-9.,'\u2019]| (?=[0-9]))*)"
    r"(?P<exponent>e[-+\u2212]?[0-9]{1,3})?"
    rf" ?(?P<unit>{ANY_SPELLING})?"
)
_MAX_CHARS = 80


def _form(mark: str, other: str) -> re.Pattern[str]:
    return re.compile(rf"([0-9]*|[1-9][0-9]{{0,2}}(?:[{other} '\u2019][0-9]{{3}})+)(?:[{mark}]([0-9]*))?")


_FORMS = {".": _form(".", ","), ",": _form(",", ".")}


@dataclass(frozen=True)
class Number:
    """The value of a cell under each decimal mark that makes sense of it, and any unit written after it."""

    values: dict[str, float]
    unit: Unit | None

    def plausible(self, unit: Unit | None) -> dict[str, float]:
        """Return `values`, less a reading that takes 4,096 mV for thousands."""
        unit = self.unit or unit
        low, high = sorted(map(abs, self.values.values())) if len(self.values) == 2 else (0, 0)
        if unit and low != high > unit.largest:
            return {mark: value for mark, value in self.values.items() if abs(value) == low}
        return self.values


def read_number(cell: str) -> Number | None:
    """Return the number in `cell`, or None if it holds anything else."""
    match = _NUMBER.fullmatch(fold(cell)) if len(cell.strip()) <= _MAX_CHARS else None
    # Folding makes plain digits of raised ones, but the ² of 5² marks a footnote or a power.
    if not match or any(sign.isdigit() and not sign.isdecimal() for sign in cell):
        return None
    sign = "" if match["sign"] in "+±" else "-"
    exponent = (match["exponent"] or "").replace("\u2212", "-")
    values = {}
    for mark, form in _FORMS.items():
        if parts := form.fullmatch(match["digits"]):
            whole = re.sub("[^0-9]", "", parts[1])
            if not exponent or whole == parts[1]:
                values[mark] = float(f"{sign}{whole or 0}.{parts[2] or 0}{exponent}")
    return Number(values, find_unit(match["unit"] or "")) if values else None


@lru_cache(maxsize=4096)
def is_number(cell: str) -> bool:
    """Return whether `cell` holds a number."""
    return read_number(cell) is not None


def marks_shown(cells: Iterable[str], unit: Unit | None) -> set[str]:
    """Return the decimal marks of those cells that can be read in one way only."""
    readings = (number.plausible(unit) for cell in cells if (number := read_number(cell)))
    return {next(iter(values)) for values in readings if len(values) == 1}
