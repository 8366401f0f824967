"""tctool calibrate: fit a probe to its calibration points, and make its board module."""

import argparse
import keyword
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from tctool._calibration import checks
from tctool._calibration.deviation import fit_deviation
from tctool._calibration.fit import Fit
from tctool._calibration.full_curve import fit_full_curve
from tctool._calibration.points import ROLES, read_points
from tctool._calibration.report import report
from tctool._cli import _console, _output, _quantity
from tctool._cli._type_argument import TYPE_HELP, resolve_type, type_files
from tctool._definition import LONGEST_NAME
from tctool._errors import CurveError, InputError
from tctool._sheet import options
from tctool._sheet.sheet import open_sheet

_SIGNATURE = "tctool calibrate"  # in a PNG's metadata, to tell our picture from a user's


def configure(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    parser.add_argument("file", type=Path, metavar="FILE", help="a CSV file of calibration points")
    parser.add_argument("--type", metavar="TYPE", help=f"{TYPE_HELP}; without it, fit a whole curve")
    parser.add_argument("-o", "--output", type=Path, metavar="MODULE.py", help="write the board module")
    parser.add_argument("--name", help="of the probe (default: that of the module, or else of FILE)")
    parser.add_argument("--order", type=int, metavar="N", help="of the polynomial; 0 scales a type's emf")
    parser.add_argument(
        "--cold",
        type=_quantity.parse_temperature,
        metavar="TEMP",
        help="the cold junction of rows that give none (default: 0C with --type, and unknown without)",
    )
    plots = parser.add_mutually_exclusive_group()
    plots.add_argument("--plot", type=Path, metavar="PICTURE", help="a .png or .svg (default: MODULE.png)")
    plots.add_argument("--no-plot", action="store_true", help="write the module alone")
    parser.add_argument("--all-points", action="store_true", help="list every point, however many")
    options.add_options(parser, ROLES)
    parser.epilog = """\
FILE needs a true temperature or a fixed point, and an emf, a deviation or a shown temperature:
  temperature (°C),emf (mV)
  Zn,17.252
  800,33.333

examples:
  tctool calibrate points.csv --type K -o probe7.py
  tctool calibrate runs.csv -o spool3.py"""


def run(args: argparse.Namespace) -> None:
    """Fit, report, and write the module and the picture."""
    module: Path | None = args.output
    if module and module.suffix != ".py":
        raise InputError(f"-o names the board's module, so {module} must end in .py")
    if args.plot and args.plot.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"--plot takes a .png or .svg file, not {args.plot}")
    if args.order is not None and args.order < 0:
        raise InputError("--order cannot be negative")
    name = (module or args.file).stem[:LONGEST_NAME] if args.name is None else args.name
    if args.name is not None and not 1 <= len(name) <= LONGEST_NAME:
        raise InputError(f"--name must have 1 to {LONGEST_NAME} characters")

    reference = None if args.type is None else resolve_type(args.type)
    with open_sheet(args.file, ROLES, options.read_options(args, ROLES)) as sheet:
        points = read_points(sheet, reference, float(args.cold.base) if args.cold else None)
    if reference:
        fit = fit_deviation(points, reference, name, args.order)
    else:
        fit = fit_full_curve(points, name, args.order)
    lines = report(fit, sheet.describe(unused=True), args.all_points)
    try:
        lines += _write(args, fit)  # first, so that `| head` cannot leave an old module in place
    finally:  # the report shows why a curve was refused
        try:
            print("\n".join(map(_console.printable, lines)), flush=True)
        finally:
            for warning in checks.warnings(fit):
                _console.tell(f"warning: {warning}")


def _plot_path(args: argparse.Namespace) -> Path | None:
    if args.plot or args.no_plot or not args.output:
        return Path(args.plot) if args.plot else None
    path = Path(args.output).with_suffix(".png")
    if path.is_file():
        with path.open("rb") as file:
            if _SIGNATURE.encode() not in file.read(512):
                raise InputError(f"{path} exists and is not our plot; give --plot another name, or --no-plot")
    return path


def _write(args: argparse.Namespace, fit: Fit) -> list[str]:
    """Return lines to print. All is made before any file is replaced, so module and picture stay a pair."""
    files: dict[Path, bytes] = {}
    lines: list[str] = []
    plot_path = _plot_path(args)
    if args.output:
        from tctool._generate import user_module

        method = f"type {fit.reference.name} + {fit.formula}" if fit.reference else f"order {fit.order}"
        source = f"tctool calibrate {args.file.name}: {len(fit.points.rows)} points, {method}"
        try:
            built = user_module(replace(fit.curve, source=source))
        except InputError as error:
            problem = error.problem if isinstance(error, CurveError) else error
            raise InputError(f"{args.output} was not written, because {problem}") from error
        files[args.output] = built.text.encode()
        lines += built.report
        stem = args.output.stem
        if not stem.isidentifier() or keyword.iskeyword(stem) or stem in ("tc", "main", "code", "boot"):
            _console.tell(
                f"warning: a program cannot import {args.output.name}; give it a name like probe7.py"
            )
    if plot_path:
        from tctool._calibration.plot import picture  # matplotlib is slow to import

        files[plot_path] = picture(fit, plot_path.suffix[1:].lower(), _SIGNATURE)
    with ExitStack() as stack:
        inputs = [args.file, *type_files(args.type or "")]
        for path, data in files.items():
            stack.enter_context(_output.atomic_binary(path, inputs)).write(data)
    return ["", *lines, f"Wrote {' and '.join(map(str, files))}"] if files else []
