"""The units that a column can have, and the ways in which people spell them."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum

from tctool._sheet.text import legible


class Kind(Enum):
    """What a unit measures."""

    VOLTAGE = "voltage"
    TEMPERATURE = "temperature"


@dataclass(frozen=True)
class Unit:
    """A value in this unit is (value - zero) * scale in µV or °C."""

    symbol: str
    option: str  # its spelling on the command line
    kind: Kind
    scale: float
    zero: float
    largest: float  # no thermocouple gives more, so a larger reading of "4,096" is the wrong one


UNITS = (
    Unit("nV", "nV", Kind.VOLTAGE, 1e-3, 0, 1e8),
    Unit("µV", "uV", Kind.VOLTAGE, 1, 0, 1e5),
    Unit("mV", "mV", Kind.VOLTAGE, 1e3, 0, 100),
    Unit("V", "V", Kind.VOLTAGE, 1e6, 0, 0.1),
    Unit("°C", "C", Kind.TEMPERATURE, 1, 0, 2600),
    Unit("°F", "F", Kind.TEMPERATURE, 5 / 9, 32, 4700),
    Unit("K", "K", Kind.TEMPERATURE, 1, 273.15, 2900),
)

# Matched against folded text, in which µ is the Greek letter and º (often typed for °) is an o.
_DEGREE = r"(?:[°o\u030a] ?|deg(?:rees?)?[ ._]*)?"
_SPELLINGS = (
    "nv|nanovolts?",
    "[uμ]v|microvolts?",
    "mv(?:dc)?|millivolts?",
    "v(?:dc)?|volts?",
    _DEGREE + "(?:c|celsius|centigrade)",
    _DEGREE + "(?:f|fahrenheit)",
    _DEGREE + "(?:k|kelvins?)",
)
ANY_SPELLING = "|".join(_SPELLINGS)
_PATTERN = re.compile("|".join(f"({spelling})" for spelling in _SPELLINGS))


def fold(text: str) -> str:
    """Return `text` in lower case, with single plain spaces and one form of each look-alike sign."""
    text = unicodedata.normalize("NFKC", legible(text)).casefold()
    return " ".join(re.sub("[\u200b-\u200f\u2060\ufeff]", "", text).split())


def find_unit(text: str) -> Unit | None:
    """Return the unit that `text` spells, if any."""
    match = _PATTERN.fullmatch(fold(text))
    return UNITS[match.lastindex - 1] if match and match.lastindex else None
