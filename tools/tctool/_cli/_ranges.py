"""The options that give temperatures, and their checks against a curve."""

import argparse
from decimal import Decimal

from tctool._cli._quantity import Quantity, parse_temperature, parse_temperature_unit, plain
from tctool._curves.curve import Curve
from tctool._curves.units import CELSIUS, Unit
from tctool._errors import InputError


def add_cold_option(parser: argparse.ArgumentParser) -> None:
    """Declare --cold."""
    parser.add_argument(
        "--cold", metavar="TEMP", type=parse_temperature, default="0C", help="the cold junction (default: 0C)"
    )


def add_span_options(parser: argparse.ArgumentParser) -> None:
    """Declare --from and --to, stored as `start` and `end`, and --unit."""
    add = parser.add_argument
    add("--from", dest="start", metavar="TEMP", type=parse_temperature, help="the lowest, such as -40F")
    add("--to", dest="end", metavar="TEMP", type=parse_temperature, help="the highest, such as 500C")
    add("--unit", type=parse_temperature_unit, help="C, F or K (default: as in --from or --to)")


def span_unit(args: argparse.Namespace, usual: Unit = CELSIUS) -> Unit:
    """Return the unit that the span options ask for or imply."""
    end = args.start or args.end
    unit: Unit = args.unit or (end.unit if end else usual)
    return unit


def step_and_unit(args: argparse.Namespace, usual: Unit) -> tuple[Decimal | None, Unit]:
    """Return the size of any --step, and the unit that it and the span options ask for or imply."""
    step, step_unit = args.step or (None, None)
    unit = args.unit or step_unit or span_unit(args, usual)
    if step_unit and step_unit.per_base != unit.per_base:
        raise InputError(f"--step is in {step_unit.symbol}, but the table is in {unit.symbol}")
    return step, unit


def span_text(low_c: Decimal | int, high_c: Decimal | int, unit: Unit = CELSIUS) -> str:
    """Return a range of temperature in words."""
    low, high = (plain(round(unit.from_base(Decimal(t_c)), 4)) for t_c in (low_c, high_c))
    return f"{low} to {high} {unit.symbol}"


def checked_c(what: str, given: Quantity, curve: Curve, low_c: Decimal, high_c: Decimal) -> Decimal:
    """Return `given` in °C, if it is from `low_c` to `high_c`."""
    if not low_c <= given.base <= high_c:
        span = span_text(low_c, high_c, given.unit)
        raise InputError(f"{what} {given} is outside type {curve.name}'s range, {span}")
    return given.base


def cold_junction_c(given: Quantity, curve: Curve, low_c: Decimal | None = None) -> Decimal:
    """Return --cold in °C, if it is in range: from `low_c`, or else as on a board."""
    return checked_c("--cold", given, curve, curve.cold_min_c if low_c is None else low_c, curve.max_c)
