"""tctool plot: a chart of several types, as PNG or SVG."""

import argparse
import math
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from tctool import _tolerances
from tctool._cli import _ranges
from tctool._cli._charts import Chart, add_legend
from tctool._cli._output import atomic_binary
from tctool._cli._type_argument import TYPE_HELP, resolve_type, type_files
from tctool._curves.catalog import is_leg
from tctool._errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add = parser.add_argument
    add(
        "chart",
        metavar="CHART",
        choices=("emf", "seebeck", "tolerance", "error"),
        help="emf, seebeck, tolerance, or error (the board's, against the exact function)",
    )
    add("types", metavar="TYPE", nargs="+", help=TYPE_HELP)
    add("-o", "--output", metavar="FILE", type=Path, help="a .png or .svg file (default: CHART.png)")
    _ranges.add_span_options(parser)
    _ranges.add_cold_option(parser)
    add(
        "--grade",
        action="append",
        type=str.lower,
        choices=_tolerances.GRADES,
        help="a tolerance to draw; may be repeated (default: all)",
    )
    add("--cryogenic-wire", action="store_true", help="add ASTM's tolerances for wire ordered for below 0 °C")
    parser.epilog = """examples:
  tctool plot emf K J T -o emf.svg
  tctool plot seebeck E T KP_AuFe --to 80K
  tctool plot tolerance K S --grade standard --grade special
  tctool plot error K --cold 25C"""


def _draw(args: argparse.Namespace, figure: Figure) -> None:
    if args.chart != "tolerance" and (args.grade or args.cryogenic_wire):
        raise InputError("--grade and --cryogenic-wire go only with the tolerance chart")
    if args.chart in ("seebeck", "tolerance") and args.cold.base:
        raise InputError("--cold goes only with the emf and error charts")
    curves = [resolve_type(text) for text in args.types]
    for curve in curves:
        if args.chart in ("tolerance", "error") and is_leg(curve):
            raise InputError(f"{curve.name} is a single leg, which has only emf and seebeck charts")
        if args.cold.base or args.chart == "error":
            _ranges.cold_junction_c(args.cold, curve)
    start_c = float(args.start.base) if args.start else -math.inf
    end_c = float(args.end.base) if args.end else math.inf
    if start_c >= end_c:
        raise InputError(f"--from {args.start} must be below --to {args.end}")
    chart = Chart(curves, _ranges.span_unit(args), start_c, end_c)
    match args.chart:
        case "emf":
            chart.emf(figure, float(args.cold.base))
        case "seebeck":
            chart.seebeck(figure)
        case "tolerance":
            chart.tolerance(figure, args.grade or _tolerances.GRADES, args.cryogenic_wire)
        case _:
            chart.error(figure, float(args.cold.base))
    add_legend(figure)


def run(args: argparse.Namespace) -> None:
    """Save the chart."""
    output: Path = args.output or Path(f"{args.chart}.png")
    kind = output.suffix.lower().removeprefix(".")
    if kind not in ("png", "svg"):
        raise InputError(f"{output} must end in .png or .svg")
    # A $ in a user's name for a type stays text. The salt and no date make a file repeatable.
    with matplotlib.rc_context({"text.parse_math": False, "svg.hashsalt": "tctool"}):
        figure = Figure((9, 6.5 if args.chart == "error" else 5), layout="constrained")
        _draw(args, figure)
        with atomic_binary(output, type_files(*args.types)) as file:
            figure.savefig(file, format=kind, dpi=110, metadata={"Date": None})
    print(f"Wrote {output}")
