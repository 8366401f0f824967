"""Temperatures and voltages as people type them: 25C, -40°F, 4.2 K, 4.096mV."""

import argparse
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any


@dataclass(frozen=True)
class Unit:
    """A value in this unit is `zero + per_base * base`, where the base unit is °C or µV."""

    symbol: str
    key: str  # in ASCII lower case, as in a column's name
    per_base: Decimal
    zero: Decimal = Decimal(0)

    def to_base(self, value: Decimal) -> Decimal:
        """Return `value` in °C or µV."""
        return (value - self.zero) / self.per_base

    def from_base(self, base: Decimal) -> Decimal:
        """Return a number of °C or µV in this unit."""
        return self.zero + self.per_base * base


CELSIUS = Unit("°C", "c", Decimal(1))
FAHRENHEIT = Unit("°F", "f", Decimal("1.8"), Decimal(32))
KELVIN = Unit("K", "k", Decimal(1), Decimal("273.15"))
MICROVOLT = Unit("µV", "uv", Decimal(1))
MILLIVOLT = Unit("mV", "mv", Decimal("1e-3"))
VOLT = Unit("V", "v", Decimal("1e-6"))

TEMPERATURE_UNITS = (CELSIUS, FAHRENHEIT, KELVIN)
VOLTAGE_UNITS = (MICROVOLT, MILLIVOLT, VOLT)
UNITS = TEMPERATURE_UNITS + VOLTAGE_UNITS


@dataclass(frozen=True)
class Quantity:
    """A number, and the unit in which it was given."""

    value: Decimal
    unit: Unit

    @property
    def base(self) -> Decimal:
        """The value in °C or µV."""
        return self.unit.to_base(self.value)

    def __str__(self) -> str:
        return f"{plain(self.value)} {self.unit.symbol}"


def plain(value: Decimal) -> str:
    """Return a number with no exponent and no trailing zeros."""
    return f"{value.normalize():zf}"


_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,2}(?!\d))?)\s*(.*)", re.ASCII | re.DOTALL)
_SPELLINGS = str.maketrans({"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "\N{GREEK SMALL LETTER MU}": "u"})
_DEGREE = re.compile(r"^(?:°|deg)\s*(?=[cfk]$)")
_LARGEST = 10**9


def _fold(text: str) -> str:
    """Reduce the look-alikes that keyboards and documents give to one spelling."""
    text = text.replace("\N{MASCULINE ORDINAL INDICATOR}", "°").replace("\N{RING ABOVE}", "°")
    return unicodedata.normalize("NFKC", text).strip().lower().translate(_SPELLINGS)


def _choices(units: Sequence[Unit]) -> str:
    return ", ".join(unit.symbol.strip("°").replace("µ", "u") for unit in units)


def parse_unit(text: str, units: Sequence[Unit] = UNITS) -> Unit:
    """Return the one of `units` that `text` names. Like all parsers here, it suits argparse's `type=`."""
    key = _DEGREE.sub("", _fold(text))
    for unit in units:
        if unit.key == key:
            return unit
    raise argparse.ArgumentTypeError(f"the unit must be one of {_choices(units)}, not {text!r}")


def split_number(text: str) -> tuple[Decimal, str]:
    """Return the number that opens `text`, and the rest."""
    if "," in text:
        raise argparse.ArgumentTypeError(f"{text!r} has a comma; use a decimal point, and no digit groups")
    match = _NUMBER.fullmatch(_fold(text))
    if match is None:
        raise argparse.ArgumentTypeError(f"{text!r} does not start with a number")
    value = Decimal(match[1])
    if abs(value) > _LARGEST:
        raise argparse.ArgumentTypeError(f"{text!r} is far too large")
    return value, match[2]


def parse_quantity(text: str, units: Sequence[Unit] = UNITS) -> Quantity:
    """Return a number with one of `units`. A bare number is refused."""
    value, rest = split_number(text)
    if not rest:
        raise argparse.ArgumentTypeError(f"{text!r} has no unit; add one of {_choices(units)}")
    quantity = Quantity(value, parse_unit(rest, units))
    if quantity.unit in TEMPERATURE_UNITS and KELVIN.from_base(quantity.base) < 0:
        raise argparse.ArgumentTypeError(f"{quantity} is below absolute zero")
    return quantity


def parse_temperature(text: str) -> Quantity:
    """Return a temperature; its `base` is in °C."""
    return parse_quantity(text, TEMPERATURE_UNITS)


def parse_temperature_unit(text: str) -> Unit:
    """Return °C, °F or K."""
    return parse_unit(text, TEMPERATURE_UNITS)


def parse_voltage_unit(text: str) -> Unit:
    """Return µV, mV or V."""
    return parse_unit(text, VOLTAGE_UNITS)


class QuantityWords(argparse.Action):
    """Store the words of a positional argument as one quantity, so that `4.096 mV` needs no quotes."""

    def __call__(
        self, parser: argparse.ArgumentParser, namespace: argparse.Namespace, values: Any, _: Any = None
    ) -> None:
        try:
            setattr(namespace, self.dest, parse_quantity(" ".join(values)))
        except argparse.ArgumentTypeError as error:
            parser.error(str(error))
