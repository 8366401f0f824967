"""tctool log: add a temperature column to a logged file of voltages."""

import argparse
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from tctool._calibration.reprocess import OK, ROLES, Reprocessor, Tally
from tctool._cli import _console, _output, _quantity
from tctool._cli._type_argument import TYPE_HELP, resolve_type, type_files
from tctool._curve import Curve
from tctool._errors import InputError
from tctool._sheet import options
from tctool._sheet.headings import COLD
from tctool._sheet.sheet import Sheet, open_sheet
from tctool._units import CELSIUS, Unit
from tctool._words import legible


def configure(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    parser.add_argument("file", type=Path, metavar="FILE", help="a CSV file with a column such as 'emf (mV)'")
    parser.add_argument("--type", required=True, metavar="TYPE", help=TYPE_HELP)
    parser.add_argument(
        "--cold",
        type=_quantity.parse_temperature,
        metavar="TEMP",
        help="the cold junction of every row, such as 25C, in place of a column",
    )
    parser.add_argument(
        "--unit",
        type=_quantity.parse_temperature_unit,
        default=CELSIUS,
        help="of the new column: C (the default), F or K",
    )
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="default: standard output")
    options.add_options(parser, ROLES)
    parser.epilog = """examples:
  tctool log kiln.csv --type K -o kiln-celsius.csv
  tctool log kiln.csv --type probe7.py --cold 25C --unit F
  tctool log bare.csv --type K --emf-column 2 --emf-unit uV --cold-column 3 --cold-unit C"""


def run(args: argparse.Namespace) -> None:
    """Copy the log with its new columns, and say what became of the rows."""
    curve = resolve_type(args.type)
    choices = options.read_options(args, ROLES)
    cold_c = None
    if args.cold:
        if COLD in choices.columns:
            raise InputError("give --cold or --cold-column, not both")
        choices.columns[COLD] = "none"
        cold_c = _checked_cold_c(args.cold, curve)
    _check_invertible(curve)
    unit: Unit = args.unit
    scale, zero = float(unit.per_base), float(unit.zero)

    with open_sheet(args.file, ROLES, choices) as sheet:
        if cold_c is None and COLD not in sheet.columns:
            raise InputError(f"{sheet.missing(COLD)}, or give a constant such as --cold 25C")
        job = Reprocessor(sheet, curve, cold_c, unit.key, lambda t_c: t_c * scale + zero)
        inputs = [args.file, *type_files(args.type)]
        with _writer(sheet, args.output, inputs) as write, _progress(sheet, args.output) as bar:
            for text in job.batches():
                write(text)
                if not bar.disable:
                    bar.update(sheet.file.tell() - bar.n if bar.total else len(text))
    _console.tell(f"read {sheet.describe()}" + (f"; cold junction {args.cold}" if args.cold else ""))
    _console.tell(_summary(job.tally))


def _checked_cold_c(cold: _quantity.Quantity, curve: Curve) -> float:
    if not curve.cold_min_c <= cold.base <= curve.max_c:
        raise InputError(
            f"a cold junction of {cold} is outside type {curve.name}'s range of "
            f"{float(curve.cold_min_c):g} to {float(curve.max_c):g} °C"
        )
    return float(cold.base)


def _check_invertible(curve: Curve) -> None:
    if (t_c := curve.first_fall_c) is not None:
        raise InputError(
            f"type {curve.name} does not rise at {t_c:.1f} °C, so a voltage has no one temperature"
        )


@contextmanager
def _writer(sheet: Sheet, output: Path | None, inputs: list[Path]) -> Iterator[Callable[[str], object]]:
    """A file gets the input's encoding, so that whatever opened the one opens the other."""
    if output:
        with _output.atomic_binary(output, inputs) as file:
            file.write(sheet.text.mark)
            yield lambda text: file.write(sheet.text.encode(text))
        return
    try:
        status = os.fstat(sys.stdout.fileno())
    except OSError:  # it is no file at all
        pass
    else:
        if stat.S_ISREG(status.st_mode) and os.path.samestat(status, os.fstat(sheet.file.fileno())):
            raise InputError(f"{sheet.name} is also the input; give the output another name")
    yield lambda text: sys.stdout.write(legible(text).replace("\r\n", "\n").replace("\r", "\n"))


def _progress(sheet: Sheet, output: Path | None) -> tqdm:
    wanted = sys.stderr.isatty() and (output is not None or not sys.stdout.isatty())
    size = os.fstat(sheet.file.fileno()).st_size if sheet.file.seekable() else None
    return tqdm(total=size, unit="B", unit_scale=True, leave=False, disable=not wanted)


def _summary(tally: Tally) -> str:
    total, good = tally.counts.total(), tally.counts[OK]
    marked = ", ".join(
        f"{tally.counts[status]:,} {status} (first at line {line})"
        for status, line in tally.first_lines.items()
        if status != OK
    )
    start = f"converted {good:,} of {total:,} row{'s' * (total != 1)}"
    return f"{'warning: ' * (good < total)}{start}; marked {marked}" if marked else start
