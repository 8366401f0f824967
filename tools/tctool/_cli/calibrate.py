"""tctool calibrate: fit a probe to its calibration points, and make its board module."""

import argparse
from contextlib import ExitStack
from datetime import date
from pathlib import Path

from tctool._calibration.flaws import flaws
from tctool._calibration.mistakes import mistakes
from tctool._calibration.reader import ROLES
from tctool._calibration.report import report
from tctool._cli import _console, _output, _quantity, _ranges
from tctool._cli._budget_option import parse_shared
from tctool._cli._calibration_files import make_files
from tctool._cli._probes import Probe, calibrate_probes
from tctool._cli._sheet_options import add_options
from tctool._cli._type_argument import SHOWN_BY_HELP, TYPE_HELP, type_files
from tctool._curves.definition import LONGEST_NAME
from tctool._errors import InputError
from tctool._sheet.headings import REFERENCE


def _parse_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"write the date as 2025-03-31, not {text!r}") from None


def _parse_detail(text: str) -> tuple[str, str]:
    label, _, detail = (part.strip() for part in text.partition("="))
    if not (label and detail):
        raise argparse.ArgumentTypeError(f"write it as Serial=A1234, not {text!r}")
    return label, detail


def configure(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add = parser.add_argument
    add("file", metavar="FILE", help="a table of calibration points, or - for standard input")
    add("--type", action="append", metavar="TYPE", help=f"{TYPE_HELP}; without it, fit a whole curve")
    add("--shown-by", metavar="INSTRUMENT", help=f"{SHOWN_BY_HELP} (default: as --type)")
    add("-o", "--output", type=Path, metavar="MODULE.py", help="write the board module")
    add("--name", action="append", help="of the probe (default: that of the module, or else of FILE)")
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
    add("--force", action="store_true", help="write the files even if the points are probably a mistake")

    add = parser.add_argument_group("comparison with a reference thermocouple").add_argument
    add("--reference", metavar="TYPE", help="its type or calibrated module; it gives the true temperatures")
    add(
        "--reference-cold",
        type=_quantity.parse_temperature,
        metavar="TEMP",
        help="its cold junction (default: the probe's)",
    )

    add = parser.add_argument_group("the certificate").add_argument
    add(
        "--certificate",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="a page (.html) or a table (.csv); may be repeated",
    )
    add(
        "--shared",
        action="append",
        default=[],
        type=parse_shared,
        metavar="NAME=SIZE[,k=2|,rect]",
        help="a line of the budget, in degrees, volts or %% of the °C; may be repeated. Add ,cold if it "
        "acts at the cold junction, and ,reference if in the reference's circuit",
    )
    add(
        "--independent",
        action="store_true",
        help="a column of expanded U is of errors that the rows do not share",
    )
    add("--date", type=_parse_date, metavar="YYYY-MM-DD", help="of the measurements")
    add(
        "--detail",
        action="append",
        default=[],
        type=_parse_detail,
        metavar="LABEL=TEXT",
        help="a line for the page's head, such as Serial=A1234; may be repeated",
    )
    _ranges.add_span_options(parser)
    add("--step", type=_quantity.parse_step, help="degrees from one row of the certificate to the next")
    add_options(parser, (*ROLES, REFERENCE))
    parser.epilog = """\
FILE needs a true temperature or a fixed point, and an emf, a deviation, a correction or a shown temperature:
  temperature (°C),emf (mV)
  Zn,17.252
  800,33.333

--from and --to give the range of use. The certificate and the plot cover it, and a module of a --type
converts no further.

For several probes, give --all-channels, or repeat --emf-column or --shown-column with a --name for each.
Each probe's name is then added to the names of its files.

examples:
  tctool calibrate points.csv --type K -o probe7.py
  tctool calibrate points.csv --type K --shared reference=0.3C,k=2 --certificate probe7.html
  tctool calibrate furnace.csv --type K --reference S --cold 0C --all-channels -o probe.py
  tctool calibrate runs.csv -o spool3.py"""


def run(args: argparse.Namespace) -> None:
    """Fit, report, and write each probe's module, certificates and picture."""
    _check_options(args)
    probes = calibrate_probes(args)
    lines: list[str] = []
    for probe in probes:
        fit = probe.certificate.fit
        is_barred = bool(flaws(fit) or (mistakes(fit) and not args.force))
        lines += [""] * bool(lines) + report(probe.certificate, args.all_points, is_barred)
    warnings = [
        _named(warning, probe, probes)
        for probe in probes
        for warning in probe.warnings + (probe.certificate.caveats() if probe.outputs.certificates else [])
    ]
    try:
        for probe in probes:
            if objection := _objection(probe, args.force):
                cause, advice = _named(objection[0], probe, probes), objection[1]
                warnings = [warning for warning in warnings if warning != cause]
                raise InputError(f"nothing was written, because {cause}{advice}")
        lines += _write(args, probes)  # first, so that `| head` cannot leave an old module in place
    finally:  # the report shows why a curve was refused
        try:
            print("\n".join(map(_console.printable, lines)), flush=True)
        finally:
            for warning in warnings:
                _console.warn(warning)


def _check_options(args: argparse.Namespace) -> None:
    if args.order is not None and args.order < 0:
        raise InputError("--order cannot be negative")
    if not all(1 <= len(name) <= LONGEST_NAME for name in args.name or ()):
        raise InputError(f"--name must have 1 to {LONGEST_NAME} characters")
    of_reference = [args.reference_column, args.reference_unit, args.reference_cold]
    if args.reference is None and any([*of_reference, *(line.of_reference for line in args.shared)]):
        raise InputError(
            "say what type the reference thermocouple is with --reference, such as --reference S"
        )


def _named(text: str, probe: Probe, probes: list[Probe]) -> str:
    return f"{probe.certificate.fit.curve.name}: {text}" if len(probes) > 1 else text


def _objection(probe: Probe, is_forced: bool) -> tuple[str, str] | None:
    """Return what bars a probe's files, if anything does, and any way to override it."""
    fit, outputs = probe.certificate.fit, probe.outputs
    is_for_use = outputs.module or outputs.certificates  # a picture alone may show what a flaw is
    if (is_for_use or outputs.plot) and not is_forced and (found := mistakes(fit)):
        return found[0], "; if the points are right, give --force"
    return (found[0], "") if is_for_use and (found := flaws(fit)) else None


def _write(args: argparse.Namespace, probes: list[Probe]) -> list[str]:
    """Return lines to print. All is made before any file is replaced, so the files stay a set."""
    files: dict[Path, bytes] = {}
    lines: list[str] = []
    for probe in probes:
        made, proved = make_files(args, probe.outputs, probe.certificate, probe.warnings)
        files |= made
        lines += [_named(line, probe, probes) for line in proved]
    with ExitStack() as stack:
        inputs = [Path(args.file), *type_files(*args.type or (), args.shown_by or "", args.reference or "")]
        for path, data in files.items():
            stack.enter_context(_output.atomic_binary(path, inputs)).write(data)
    return (
        ["", *lines, f"Wrote {(' and ' if len(files) < 3 else ', ').join(map(str, files))}"] if files else []
    )
