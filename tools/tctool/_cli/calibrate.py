"""tctool calibrate: fit a probe to its calibration points, and make its board module."""

import argparse
import keyword
import math
import re
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from tctool._calibration import checks
from tctool._calibration.certificate import Certificate, Shared
from tctool._calibration.deviation import fit_deviation
from tctool._calibration.fit import Fit
from tctool._calibration.flaws import flaws
from tctool._calibration.full_curve import fit_full_curve
from tctool._calibration.points import ROLES, Setup, read_points
from tctool._calibration.report import report
from tctool._cli import _console, _output, _quantity, _ranges
from tctool._cli._sheet_options import add_options, read_options
from tctool._cli._type_argument import SHOWN_BY_HELP, TYPE_HELP, resolve_instrument, resolve_type, type_files
from tctool._curves.curve import Curve, rounded
from tctool._curves.definition import LONGEST_NAME
from tctool._curves.units import Kind
from tctool._errors import CurveError, InputError
from tctool._generate import user_module
from tctool._sheet.sheet import STANDARD_INPUT, open_sheet

_SIGNATURE = "tctool calibrate"  # in a PNG's metadata, to tell our picture from a user's
_SHARED = re.compile(r"(?P<name>[^=]+)=(?P<size>[^=]+?)(?:, ?k ?= ?(?P<k>[1-9](?:\.\d+)?))?")


def _parse_shared(text: str) -> Shared:
    match = _SHARED.fullmatch(text)
    if match is None:
        raise argparse.ArgumentTypeError(
            f"write it as reference=0.3C or inhomogeneity=0.02%,k=2, not {text!r}"
        )
    size, rest = _quantity.split_number(match["size"])
    if size < 0 or not rest:
        raise argparse.ArgumentTypeError(f"{text!r} needs a positive size and a unit, such as C, uV or %")
    k = float(match["k"] or 1)
    label, standard = f"{match['name']} {match['size']} at k = {k:g}", float(size) / k
    if rest == "%":
        return Shared(label, fraction=standard / 100)
    unit = _quantity.parse_unit(rest)
    if unit.kind is Kind.VOLTAGE:
        return Shared(label, emf_uv=standard * unit.size)
    return Shared(label, t_c=standard * unit.size)


def configure(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add = parser.add_argument
    add("file", metavar="FILE", help="a table of calibration points, or - for standard input")
    add("--type", metavar="TYPE", help=f"{TYPE_HELP}; without it, fit a whole curve")
    add("--shown-by", metavar="INSTRUMENT", help=f"{SHOWN_BY_HELP} (default: as --type)")
    add("-o", "--output", type=Path, metavar="MODULE.py", help="write the board module")
    add("--name", help="of the probe (default: that of the module, or else of FILE)")
    add("--order", type=int, metavar="N", help="of the polynomial; 0 scales a type's emf")
    add(
        "--cold",
        type=_quantity.parse_temperature,
        metavar="TEMP",
        help="the cold junction of rows that give none (default: 23C for a shown temperature, "
        "else 0C with --type, and unknown without)",
    )
    plots = parser.add_mutually_exclusive_group()
    plots.add_argument("--plot", type=Path, metavar="PICTURE", help="a .png or .svg (default: MODULE.png)")
    plots.add_argument("--no-plot", action="store_true", help="write the module alone")
    add("--all-points", action="store_true", help="list every point, however many")
    add("--certificate", type=Path, metavar="FILE.csv", help="write the corrections and their uncertainty")
    add(
        "--shared",
        action="append",
        default=[],
        type=_parse_shared,
        metavar="NAME=SIZE[,k=2]",
        help="an uncertainty that all points share, in degrees, volts or %% of the °C; may be repeated",
    )
    _ranges.add_span_options(parser)
    add("--step", type=_quantity.parse_step, help="degrees from one row of the certificate to the next")
    add_options(parser, ROLES)
    parser.epilog = """\
FILE needs a true temperature or a fixed point, and an emf, a deviation, a correction or a shown temperature:
  temperature (°C),emf (mV)
  Zn,17.252
  800,33.333

--from and --to give the range of use. The certificate and the plot cover it, and a module of a --type
converts no further.

examples:
  tctool calibrate points.csv --type K -o probe7.py
  tctool calibrate points.csv --type K --shared reference=0.3C,k=2 --certificate probe7.csv
  tctool calibrate runs.csv -o spool3.py"""


def run(args: argparse.Namespace) -> None:
    """Fit, report, and write the module, the certificate and the picture."""
    module: Path | None = args.output
    if module and module.suffix != ".py":
        raise InputError(f"-o names the board's module, so {module} must end in .py")
    if args.plot and args.plot.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"--plot takes a .png or .svg file, not {args.plot}")
    if args.certificate and args.certificate.suffix.lower() != ".csv":
        raise InputError(f"--certificate takes a .csv file, not {args.certificate}")
    if args.order is not None and args.order < 0:
        raise InputError("--order cannot be negative")
    named_after = module or Path("probe" if args.file == STANDARD_INPUT else args.file)
    name = named_after.stem[:LONGEST_NAME] if args.name is None else args.name
    if args.name is not None and not 1 <= len(name) <= LONGEST_NAME:
        raise InputError(f"--name must have 1 to {LONGEST_NAME} characters")

    reference = None if args.type is None else resolve_type(args.type)
    instrument = None if args.shown_by is None else resolve_instrument(args.shown_by)
    setup = Setup(reference, float(args.cold.base) if args.cold else None, instrument)
    with open_sheet(args.file, ROLES, read_options(args, ROLES)) as sheet:
        points = read_points(sheet, setup)
    if reference:
        use_c = _use_c(args, reference, (-math.inf, math.inf))
        fit = fit_deviation(points, reference, name, args.order, use_c)
    else:
        fit = fit_full_curve(points, name, args.order)
    certificate = _certificate(args, fit)
    lines = report(certificate, sheet.describe(unused=True), args.all_points)
    warnings = checks.warnings(fit)
    try:
        if (wanted := module or args.certificate) and (found := flaws(fit)):
            warnings = [warning for warning in warnings if warning != found[0]]
            raise InputError(f"{wanted} was not written, because {found[0]}")
        lines += _write(args, certificate)  # first, so that `| head` cannot leave an old module in place
    finally:  # the report shows why a curve was refused
        try:
            print("\n".join(map(_console.printable, lines)), flush=True)
        finally:
            for warning in warnings:
                _console.warn(warning)


def _use_c(args: argparse.Namespace, curve: Curve, usual_c: tuple[float, float]) -> tuple[float, float]:
    """Return the range of use, with `usual_c` for an end that is not given."""
    low_c, high_c = (
        float(_ranges.checked_c(option, given, curve, curve.floor_c, curve.max_c)) if given else end_c
        for option, given, end_c in zip(("--from", "--to"), (args.start, args.end), usual_c, strict=True)
    )
    if low_c > high_c:
        raise InputError(f"the range of use runs backwards, from {low_c:g} to {high_c:g} °C")
    return low_c, high_c


def _certificate(args: argparse.Namespace, fit: Fit) -> Certificate:
    step, unit = _ranges.step_and_unit(args, fit.points.unit)
    low_c, high_c = (max(t_c, float(fit.curve.floor_c)) for t_c in fit.points.range_c)
    use_c = _use_c(args, fit.reference or fit.curve, (low_c, high_c))
    return Certificate(fit, args.shared, use_c, unit, float(step) if step else None)


def _plot_path(args: argparse.Namespace) -> Path | None:
    if args.plot or args.no_plot or not args.output:
        return Path(args.plot) if args.plot else None
    path = Path(args.output).with_suffix(".png")
    if path.is_file():
        with path.open("rb") as file:
            if _SIGNATURE.encode() not in file.read(512):
                raise InputError(f"{path} exists and is not our plot; give --plot another name, or --no-plot")
    return path


def _write(args: argparse.Namespace, certificate: Certificate) -> list[str]:
    """Return lines to print. All is made before any file is replaced, so module and picture stay a pair."""
    fit = certificate.fit
    files: dict[Path, bytes] = {}
    lines: list[str] = []
    plot_path = _plot_path(args)
    if args.output:
        method = f"type {fit.reference.name} + {fit.formula}" if fit.reference else f"order {fit.order}"
        source = f"tctool calibrate {Path(fit.points.file).name}: {len(fit.points.rows)} points, {method}"
        low_c, high_c = (rounded(t_c, 12) for t_c in fit.points.range_c)
        try:
            built = user_module(replace(fit.curve, source=source, calibrated_c=(low_c, high_c)))
        except InputError as error:
            problem = error.problem if isinstance(error, CurveError) else error
            raise InputError(f"{args.output} was not written, because {problem}") from error
        files[args.output] = built.text.encode()
        lines += built.report
        stem = args.output.stem
        if not stem.isidentifier() or keyword.iskeyword(stem) or stem in ("tc", "main", "code", "boot"):
            _console.warn(f"a program cannot import {args.output.name}; give it a name like probe7.py")
    if args.certificate:
        if fit.uncertainty_uv(fit.points.t_c[:1]) is None:
            raise InputError(
                f"{args.certificate} was not written, because nothing shows how good the points are; "
                "add a point, or a column of uncertainties"
            )
        files[args.certificate] = certificate.as_csv().encode()
    if plot_path:
        from tctool._calibration.plot import picture  # matplotlib is slow to import

        files[plot_path] = picture(certificate, plot_path.suffix[1:].lower(), _SIGNATURE)
    with ExitStack() as stack:
        inputs = [Path(args.file), *type_files(args.type or "", args.shown_by or "")]
        for path, data in files.items():
            stack.enter_context(_output.atomic_binary(path, inputs)).write(data)
    return ["", *lines, f"Wrote {' and '.join(map(str, files))}"] if files else []
