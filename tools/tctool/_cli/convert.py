"""tctool convert: one voltage to a temperature, or one temperature to a voltage."""

import argparse
from decimal import Decimal

from numpy.polynomial import polynomial

from tctool._cli import _console, _quantity, _ranges
from tctool._cli._quantity import Quantity
from tctool._cli._type_argument import TYPE_HELP, resolve_type, warn_if_uncalibrated
from tctool._curves.catalog import is_leg, standard_entry
from tctool._curves.curve import END_SLACK_UV, Curve
from tctool._curves.units import CELSIUS, MILLIVOLT, Kind
from tctool._errors import InputError

_DECIMALS = {"c": 3, "f": 3, "k": 3, "nv": 0, "uv": 3, "mv": 6, "v": 9}  # a millidegree, a nanovolt


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("type", metavar="TYPE", help=TYPE_HELP)
    parser.add_argument(
        "value",
        metavar="VALUE",
        nargs="+",
        action=_quantity.QuantityWords,
        help="a voltage in uV, mV or V, or a temperature in C, F or K",
    )
    _ranges.add_cold_option(parser)
    parser.add_argument("--unit", type=_quantity.parse_unit, help="the result's unit (default: C or mV)")
    parser.add_argument(
        "--inverse",
        choices=("exact", "nist"),
        help="nist uses NIST's approximate polynomials, as most instruments do (default: exact)",
    )
    parser.usage = "%(prog)s TYPE VALUE [--cold TEMP] [--unit UNIT] [--inverse {exact,nist}]"
    parser.epilog = """examples:
  tctool convert K 4.096mV --cold 25C
  tctool convert K 212F --unit uV
  tctool convert T -5.603mV --unit K"""


def _celsius(curve: Curve, given: Quantity, cold: Quantity, use_nist: bool) -> float:
    if is_leg(curve):  # four of them are not monotonic
        raise InputError(f"{curve.name} is a single leg, which converts only from temperature to voltage")
    cold_uv = float(curve.cold_uv(_ranges.cold_junction_c(cold, curve)))
    total_uv = float(given.base) + cold_uv

    def require_within(what: str, ends_c: tuple[float, float], low_uv: float, high_uv: float) -> None:
        if not low_uv - END_SLACK_UV <= total_uv <= high_uv + END_SLACK_UV:
            low, high = (given.unit.from_base(Decimal(round(uv - cold_uv))) for uv in (low_uv, high_uv))
            raise InputError(
                f"{given} is outside {what}: {ends_c[0]:g} to {ends_c[1]:g} °C, which is {low:zf} to "
                f"{high:zf} {given.unit.symbol} with the cold junction at {cold}"
            )

    if not use_nist:
        ends_c = float(curve.floor_c), float(curve.max_c)
        require_within(f"type {curve.name}'s range", ends_c, *curve.emf_uv_array(ends_c))
        return float(curve.celsius_array(total_uv))
    entry = standard_entry(curve)
    if not entry or not entry.nist_inverse:
        raise InputError(f"NIST has no inverse for type {curve.name}, only for B, E, J, K, N, R, S and T")
    first, last = entry.nist_inverse[0], entry.nist_inverse[-1]
    what = f"NIST's inverse for type {curve.name}"
    require_within(what, (first.t_min_c, last.t_max_c), first.emf_min_uv, last.emf_max_uv)
    # Where the ranges of R and S overlap, the upper polynomial is the closer.
    part = next((part for part in reversed(entry.nist_inverse) if part.emf_min_uv <= total_uv), first)
    return float(polynomial.polyval(total_uv, part.d))


def run(args: argparse.Namespace) -> None:
    """Print the result."""
    curve = resolve_type(args.type)
    to_voltage = args.value.unit.kind is Kind.TEMPERATURE
    unit = args.unit or (MILLIVOLT if to_voltage else CELSIUS)
    if unit.kind is args.value.unit.kind:
        result_kind = "a voltage: use uV, mV or V" if to_voltage else "a temperature: use C, F or K"
        raise InputError(f"--unit cannot be {unit.symbol}, since {args.value} converts to {result_kind}")
    if to_voltage:
        if args.inverse == "nist":
            raise InputError(
                f"--inverse nist turns a voltage into a temperature, not {args.value} into a voltage"
            )
        t_c = float(_ranges.checked_c("a probe at", args.value, curve, curve.probe_min_c, curve.max_c))
        result = float(curve.terminal_uv_array(t_c, float(_ranges.cold_junction_c(args.cold, curve))))
    else:
        result = t_c = _celsius(curve, args.value, args.cold, args.inverse == "nist")
    if curve.min_c == 0 and min(round(t_c, 3), args.cold.base) < 0:
        _console.warn(f"type {curve.name} starts at 0 °C; below that it is extrapolated")
    warn_if_uncalibrated(curve, Decimal(t_c), Decimal(t_c))
    print(f"{unit.from_base(Decimal(result)):z.{_DECIMALS[unit.key]}f} {unit.symbol}")
