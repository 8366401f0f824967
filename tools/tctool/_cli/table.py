"""tctool table: a reference table of any type or leg."""

import argparse
import math
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from decimal import Decimal
from itertools import chain
from pathlib import Path

from tctool import _tolerances
from tctool._cli import _console, _quantity, _ranges
from tctool._cli._output import atomic_text
from tctool._cli._quantity import Quantity
from tctool._cli._tabulation import Table
from tctool._cli._type_argument import TYPE_HELP, resolve_type, type_files, warn_if_uncalibrated
from tctool._curves.catalog import standard_entry
from tctool._curves.curve import Curve
from tctool._curves.units import CELSIUS, FAHRENHEIT, KELVIN, MICROVOLT, MILLIVOLT, VOLT, ZERO_C_IN_K, Unit
from tctool._errors import InputError

_MOST_ROWS = 1_000_000
_G_END_C = FAHRENHEIT.to_base(Decimal(4200))  # ASTM E1751's °F table ends 1 °F past the function


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add = parser.add_argument
    add("type", metavar="TYPE", help=f"{TYPE_HELP}, or a single leg such as KP")
    _ranges.add_span_options(parser)
    add("--step", type=_quantity.parse_step, help="degrees from one value to the next (default: 1)")
    _ranges.add_cold_option(parser)
    add("--seebeck", action="store_true", help="add S and dS/dT, with one temperature a line")
    add("--fixed-points", action="store_true", help="list emf and S at the ITS-90 fixed points in range")
    add("--csv", action="store_true", help="write CSV")
    add(
        "--emf-unit",
        metavar="UNIT",
        type=_quantity.parse_voltage_unit,
        help="nV, uV, mV or V (default: mV on the ten-column page, otherwise uV)",
    )
    add("--decimals", metavar="N", type=int, choices=range(10), help="of the emf (default: 3, or 6 for V)")
    add("-o", "--output", metavar="FILE", type=Path, help="write to this file")
    parser.epilog = """examples:
  tctool table K
  tctool table J --from 32F --to 500F --step 2 --cold 75F
  tctool table S --fixed-points
  tctool table E_1968 --cold 0K --seebeck --csv -o e1968.csv"""


def _scale(curve: Curve) -> str:
    entry = standard_entry(curve)
    return entry.scale if entry else "ITS-90"


def _is_1968(curve: Curve) -> bool:
    """Return whether a curve is one of the 1968 cryogenic functions."""
    return _scale(curve).startswith("NBS")


def _span_c(args: argparse.Namespace, curve: Curve, unit: Unit) -> tuple[Decimal, Decimal, Decimal]:
    """Return the first and last temperatures and the cold junction. A table may go further than a board."""
    low_c, high_c = curve.probe_min_c, curve.max_c
    start_c, end_c = curve.min_c, curve.max_c
    if curve.name == "G" and standard_entry(curve):
        high_c = _G_END_C
        end_c = high_c if unit == FAHRENHEIT else end_c
    if _is_1968(curve):
        low_c = -ZERO_C_IN_K
        start_c = low_c if args.cold.base < curve.min_c else start_c
    if args.cold.base:
        _ranges.cold_junction_c(args.cold, curve, min(low_c, curve.cold_min_c))
    if args.start:
        start_c = _ranges.checked_c("--from", args.start, curve, low_c, high_c)
    if args.end:
        end_c = _ranges.checked_c("--to", args.end, curve, low_c, high_c)
    if start_c > end_c:
        raise InputError(f"the range runs backwards, from {_ranges.span_text(start_c, end_c, unit)}")
    return start_c, end_c, args.cold.base


def _steps(
    start_c: Decimal, end_c: Decimal, step: Decimal, unit: Unit, given: Quantity | None
) -> list[Decimal]:
    """Count from --from if that is in the table's unit, and otherwise keep to multiples of the step."""
    # The rounding undoes the thirds that a trip from °F to °C and back leaves.
    start, end = (round(unit.from_base(t_c), 15) for t_c in (start_c, end_c))
    first = given.value if given and given.unit == unit else math.ceil(start / step) * step
    count = math.floor((end - first) / step) + 1
    if count > _MOST_ROWS:
        raise InputError(f"that is {count:,} values, and the limit is {_MOST_ROWS:,}; use a larger --step")
    return [first + n * step for n in range(count)]


def _title(table: Table, cold: Quantity) -> Iterator[str]:
    curve, entry = table.curve, standard_entry(table.curve)
    if entry:
        yield f"Type {curve.name}: {entry.positive} (+) against {entry.negative} (-), {entry.scale}"
    else:
        yield f"Type {_console.printable(curve.name)}"
    mark = "*" if cold.base and cold.base < curve.min_c else ""
    yield f"Emf in {table.emf_unit.symbol}, cold junction at {cold}{mark}"
    if mark or any(table.extrapolated):
        yield f"* extrapolated below {Quantity(table.unit.from_base(curve.min_c), table.unit)}"
    yield ""


def run(args: argparse.Namespace) -> None:
    """Print or save the table."""
    curve = resolve_type(args.type)
    given_step, unit = _ranges.step_and_unit(args, KELVIN if _is_1968(curve) else CELSIUS)
    step = given_step or Decimal(1)
    start_c, end_c, cold_c = _span_c(args, curve, unit)

    names = []
    if args.fixed_points:
        if args.step:
            raise InputError("--step does not go with --fixed-points")
        if _scale(curve) != "ITS-90":
            raise InputError(f"type {curve.name} is not on ITS-90, so the ITS-90 fixed points do not apply")
        points = [point for point in _tolerances.fixed_points() if start_c <= point.t_c <= end_c]
        temperatures = [unit.from_base(point.t_c) for point in points]
        names = [f"{point.substance} {point.point}" for point in points]
    else:
        temperatures = _steps(start_c, end_c, step, unit, args.start)
    if not temperatures:
        missing = "fixed point" if args.fixed_points else "multiple of the step"
        raise InputError(f"there is no {missing} from {_ranges.span_text(start_c, end_c, unit)}")

    warn_if_uncalibrated(curve, unit.to_base(temperatures[0]), unit.to_base(temperatures[-1]), unit)

    derivatives = 2 if args.seebeck else int(args.fixed_points)
    is_page = not (args.csv or derivatives)
    emf_unit = args.emf_unit or (MILLIVOLT if is_page else MICROVOLT)
    decimals = (6 if emf_unit == VOLT else 3) if args.decimals is None else args.decimals
    table = Table(curve, temperatures, unit, cold_c, emf_unit, decimals, derivatives, names)
    body = table.as_page(step) if is_page else table.as_list()
    lines = table.as_csv() if args.csv else chain(_title(table, args.cold), body)
    with atomic_text(args.output, type_files(args.type)) if args.output else nullcontext(sys.stdout) as file:
        file.writelines(f"{line}\n" for line in lines)
