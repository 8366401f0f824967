"""Temperatures and voltages as people type them: 25C, -40°F, 4.2 K, 4.096mV."""

import argparse
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from tctool._curves.units import KELVIN, Kind, Unit, find_unit, unit_options
from tctool._words import fold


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
_MINUS_SIGNS = str.maketrans({"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-"})
_LARGEST = 10**9
_FINEST_STEP = Decimal("1e-6")


def parse_unit(text: str, kinds: Sequence[Kind] = tuple(Kind)) -> Unit:
    """Return the unit that `text` names. Like all parsers here, it suits argparse's `type=`."""
    unit = find_unit(text)
    if unit is None or unit.kind not in kinds:
        raise argparse.ArgumentTypeError(f"the unit must be {unit_options(kinds)}, not {text!r}")
    return unit


def split_number(text: str) -> tuple[Decimal, str]:
    """Return the number that opens `text`, and the rest."""
    if "," in text:
        raise argparse.ArgumentTypeError(f"{text!r} has a comma; use a decimal point, and no digit groups")
    match = _NUMBER.fullmatch(fold(text).translate(_MINUS_SIGNS))
    if match is None:
        raise argparse.ArgumentTypeError(f"{text!r} does not start with a number")
    value = Decimal(match[1])
    if abs(value) > _LARGEST:
        raise argparse.ArgumentTypeError(f"{text!r} is far too large")
    return value, match[2]


def parse_quantity(text: str, kinds: Sequence[Kind] = tuple(Kind)) -> Quantity:
    """Return a number with a unit of one of `kinds`. A bare number is refused."""
    value, rest = split_number(text)
    if not rest:
        raise argparse.ArgumentTypeError(f"{text!r} has no unit; add {unit_options(kinds)}")
    quantity = Quantity(value, parse_unit(rest, kinds))
    if quantity.unit.kind is Kind.TEMPERATURE and KELVIN.from_base(quantity.base) < 0:
        raise argparse.ArgumentTypeError(f"{quantity} is below absolute zero")
    return quantity


def parse_temperature(text: str) -> Quantity:
    """Return a temperature; its `base` is in °C."""
    return parse_quantity(text, [Kind.TEMPERATURE])


def parse_temperature_unit(text: str) -> Unit:
    """Return °C, °F or K."""
    return parse_unit(text, [Kind.TEMPERATURE])


def parse_voltage_unit(text: str) -> Unit:
    """Return nV, µV, mV or V."""
    return parse_unit(text, [Kind.VOLTAGE])


def parse_step(text: str) -> tuple[Decimal, Unit | None]:
    """Return a number of degrees, and its unit if it has one."""
    size, rest = split_number(text)
    if size < _FINEST_STEP:
        raise argparse.ArgumentTypeError(f"the step must be at least {_FINEST_STEP:f}, not {text!r}")
    return size, parse_temperature_unit(rest) if rest else None


class QuantityWords(argparse.Action):
    """Store the words of a positional argument as one quantity, so that `4.096 mV` needs no quotes."""

    def __call__(
        self, parser: argparse.ArgumentParser, namespace: argparse.Namespace, values: Any, _: Any = None
    ) -> None:
        try:
            setattr(namespace, self.dest, parse_quantity(" ".join(values)))
        except argparse.ArgumentTypeError as error:
            parser.error(str(error))
