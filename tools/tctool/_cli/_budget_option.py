"""The --shared option: one line of an uncertainty budget."""

import argparse
import math
import re

from tctool._calibration.budget import Shared
from tctool._cli import _quantity
from tctool._curves.units import Kind

_LINE = re.compile(r"(?P<name>[^=]+)=(?P<size>[^=]+?)(?P<words>(?:, ?[A-Za-z][^,]*)*)")
_COVERAGE = re.compile(r"k ?= ?([1-9](?:\.\d+)?)")
_RECTANGULAR = ("rect", "rectangular")


def parse_shared(text: str) -> Shared:
    """Return the line that NAME=SIZE states, with any of k=2, rect, cold and reference after commas."""
    match = _LINE.fullmatch(text)
    if match is None:
        raise argparse.ArgumentTypeError(f"write it as bath=0.3C,k=2 or drift=0.2C,rect, not {text!r}")
    size, rest = _quantity.split_number(match["size"])
    if size < 0 or not rest:
        raise argparse.ArgumentTypeError(f"{text!r} needs a positive size and a unit, such as C, uV or %")
    words = {word.strip().lower() for word in match["words"].split(",")[1:]}
    divisor, distribution = _distribution(text, words - {"cold", "reference"})
    unit = None if rest == "%" else _quantity.parse_unit(rest)
    kind = unit and unit.kind
    if "cold" in words and kind is not Kind.TEMPERATURE:
        raise argparse.ArgumentTypeError(f"{text!r} is at the cold junction, so give it in degrees")
    standard = float(size) / divisor * (unit.size if unit else 0.01)
    basis = f"{_quantity.plain(size)} {unit.symbol if unit else '% of t'} {distribution}"
    basis += " at the cold junction" * ("cold" in words) + " of the reference" * ("reference" in words)
    return Shared(
        match["name"],
        basis,
        emf_uv=standard * (kind is Kind.VOLTAGE),
        t_c=standard * (kind is Kind.TEMPERATURE),
        fraction=standard * (kind is None),
        at_cold_junction="cold" in words,
        of_reference="reference" in words,
    )


def _distribution(text: str, words: set[str]) -> tuple[float, str]:
    """Return what makes a size a standard uncertainty, and that in words."""
    word, *more = words or ["k=1"]
    if word in _RECTANGULAR and not more:
        return math.sqrt(3), "as a rectangular limit"
    if (coverage := _COVERAGE.fullmatch(word)) and not more:
        return float(coverage[1]), f"at k = {coverage[1]}"
    raise argparse.ArgumentTypeError(
        f"after the size, {text!r} may have k=2 or the like or else rect, and then cold and reference"
    )
