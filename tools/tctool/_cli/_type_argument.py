"""The TYPE argument, and what the user is told of it."""

from decimal import Decimal
from pathlib import Path

from tctool._cli import _console
from tctool._cli._ranges import span_text
from tctool._curves.curve import Curve
from tctool._curves.instruments import Indicator, Instrument, find_chip
from tctool._curves.units import CELSIUS, Unit
from tctool._load import types

TYPE_HELP = "a type such as K (tctool info lists them), or the .json, .csv or .py file of your own"
SHOWN_BY_HELP = "what showed the temperatures: the type that it was set to, or a chip such as MAX31855K"


def type_files(*texts: str) -> list[Path]:
    """Return those TYPE arguments that name files."""
    return [Path(text) for text in texts if types.is_file(text)]


def resolve_type(text: str) -> Curve:
    """Return the curve that a TYPE argument names, with a warning if it cannot be relied on."""
    curve = types.load(text)
    for doubt in types.doubts(text, curve):
        _console.warn(doubt)
    return curve


def warn_if_uncalibrated(curve: Curve, low_c: Decimal, high_c: Decimal, unit: Unit = CELSIUS) -> None:
    """Warn if some temperatures, as they are printed, go beyond a probe's calibration points."""
    ends_c = curve.calibrated_c
    if ends_c and (round(low_c, 3) < round(ends_c[0], 3) or round(high_c, 3) > round(ends_c[1], 3)):
        _console.warn(f"this goes beyond {curve.name}'s calibrated range of {span_text(*ends_c, unit)}")


def resolve_instrument(text: str) -> Instrument:
    """Return the instrument that --shown-by names."""
    return find_chip(text) or Indicator(resolve_type(text))


def standard_types(*given: Curve | Instrument | None) -> set[str]:
    """Return the standard types of some curves and instruments, which a heading may name."""
    return {each.base for each in given if each and each.base}
