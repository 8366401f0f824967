"""The units of voltage and temperature, and the ways in which people spell them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from tctool._words import fold

if TYPE_CHECKING:  # the commands for a board read units too, and do without NumPy
    from tctool._curves.inverse import Floats

ZERO_C_IN_K = Decimal("273.15")

_Value = TypeVar("_Value", Decimal, float, "Floats")


class Kind(Enum):
    """What a unit measures."""

    VOLTAGE = "voltage"
    TEMPERATURE = "temperature"


@dataclass(frozen=True)
class Unit:
    """A value in this unit is `zero + per_base * base`, where the base unit is °C or µV."""

    symbol: str
    option: str  # its spelling on the command line
    kind: Kind
    per_base: Decimal
    largest: float  # no thermocouple gives more, so a larger reading of "4,096" is the wrong one
    zero: Decimal = Decimal(0)

    @property
    def key(self) -> str:
        """Its spelling in the name of a column that tctool writes."""
        return self.option.lower()

    @cached_property
    def size(self) -> float:
        """What a difference of one unit is in °C or µV."""
        return float(1 / self.per_base)

    def to_base(self, value: _Value) -> _Value:
        """Return `value` in °C or µV. A Decimal stays exact."""
        if isinstance(value, Decimal):
            return (value - self.zero) / self.per_base
        return (value - float(self.zero)) * self.size

    def from_base(self, base: _Value) -> _Value:
        """Return a number of °C or µV in this unit."""
        if isinstance(base, Decimal):
            return self.zero + self.per_base * base
        return float(self.zero) + float(self.per_base) * base


NANOVOLT = Unit("nV", "nV", Kind.VOLTAGE, Decimal(1000), 1e8)
MICROVOLT = Unit("µV", "uV", Kind.VOLTAGE, Decimal(1), 1e5)
MILLIVOLT = Unit("mV", "mV", Kind.VOLTAGE, Decimal("1e-3"), 100)
VOLT = Unit("V", "V", Kind.VOLTAGE, Decimal("1e-6"), 0.1)
CELSIUS = Unit("°C", "C", Kind.TEMPERATURE, Decimal(1), 2600)
FAHRENHEIT = Unit("°F", "F", Kind.TEMPERATURE, Decimal("1.8"), 4700, Decimal(32))
KELVIN = Unit("K", "K", Kind.TEMPERATURE, Decimal(1), 2900, ZERO_C_IN_K)

# Matched against folded text, in which µ is the Greek letter and º (often typed for °) is an o.
_DEGREE = r"(?:[°o\u030a] ?|deg(?:rees?)?[ ._]*)?"
_SPELLINGS = {
    NANOVOLT: "nv|nanovolts?",
    MICROVOLT: "[uμ]v|microvolts?",
    MILLIVOLT: "mv(?:dc)?|millivolts?",
    VOLT: "v(?:dc)?|volts?",
    CELSIUS: _DEGREE + "(?:c|celsius|centigrade)",
    FAHRENHEIT: _DEGREE + "(?:f|fahrenheit)",
    KELVIN: _DEGREE + "(?:k|kelvins?)",
}
_UNITS = tuple(_SPELLINGS)
_PATTERN = re.compile("|".join(f"({spelling})" for spelling in _SPELLINGS.values()))
ANY_SPELLING = "|".join(_SPELLINGS.values())


def find_unit(text: str) -> Unit | None:
    """Return the unit that `text` spells, if any."""
    match = _PATTERN.fullmatch(fold(text))
    return _UNITS[match.lastindex - 1] if match and match.lastindex else None


def unit_options(kinds: Sequence[Kind]) -> str:
    """Return in words the units of these kinds, as the command line takes them."""
    *most, last = (unit.option for unit in _UNITS if unit.kind in kinds)
    return f"{', '.join(most)} or {last}"
