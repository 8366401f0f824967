"""From the options of tctool calibrate to each probe's points, fit and certificate."""

import argparse
import math
import re
from dataclasses import dataclass
from pathlib import Path

from tctool._calibration import checks
from tctool._calibration.certificate import Certificate
from tctool._calibration.deviation import fit_deviation
from tctool._calibration.full_curve import fit_full_curve
from tctool._calibration.points import Points
from tctool._calibration.reader import ROLES, read_points
from tctool._calibration.row import Setup
from tctool._cli import _console, _ranges
from tctool._cli._calibration_files import Outputs, read_outputs
from tctool._cli._channels import channel_names
from tctool._cli._quantity import Quantity
from tctool._cli._sheet_options import for_each_channel, read_options
from tctool._cli._type_argument import standard_types
from tctool._curves.curve import Curve
from tctool._curves.definition import LONGEST_NAME
from tctool._curves.instruments import Indicator, find_chip
from tctool._errors import InputError
from tctool._load import types
from tctool._sheet.headings import MEASURED, REFERENCE, TEMPERATURE
from tctool._sheet.sheet import STANDARD_INPUT, Choices, Sheet, open_sheet
from tctool._words import fold

_QUANTITY_WORDS = re.compile(r"(?<![a-z])(?:emf|voltage|shown|indicated|reading)(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True)
class Probe:
    """One probe's calibration."""

    certificate: Certificate
    outputs: Outputs
    warnings: list[str]


def calibrate_probes(args: argparse.Namespace) -> list[Probe]:
    """Read the file, and fit each of its probes."""
    outputs = read_outputs(args)
    chip = find_chip(args.shown_by or "")
    named = [*(args.type or ()), args.reference, None if chip else args.shown_by]
    curves = {text: types.load(text) for text in named if text is not None}
    doubts = [doubt for text, curve in curves.items() for doubt in types.doubts(text, curve)]
    instrument = chip or (None if args.shown_by is None else Indicator(curves[args.shown_by]))
    reference = curves.get(args.reference)
    roles = (*ROLES, REFERENCE) if reference else ROLES
    choices = read_options(args, roles, _probe_count(args), standard_types(*curves.values(), instrument))
    _leave_out_columns(choices, is_comparison=reference is not None)
    cold_c, reference_cold_c = _celsius(args.cold), _celsius(args.reference_cold)
    with open_sheet(args.file, roles, choices) as sheet:
        setups = [
            Setup(curves.get(text), cold_c, instrument, reference, reference_cold_c, args.independent)
            for text in for_each_channel(
                "--type", args.type or [None], len(sheet.channels), args.all_channels
            )
        ]
        every_points = read_points(sheet, setups)
    probes = []
    for points, setup, (name, own) in zip(every_points, setups, _names(args, sheet, outputs), strict=True):
        certificate = _certificate(args, points, setup.probe_type, name)
        probes.append(Probe(certificate, own, doubts + checks.warnings(certificate.fit)))
    return probes


def _celsius(given: Quantity | None) -> float | None:
    return float(given.base) if given else None


def _probe_count(args: argparse.Namespace) -> int:
    """A repeated column alone means that the last one counts, and scripts may rest on that."""
    count = max(len(getattr(args, f"{role.name}_column") or [None]) for role in MEASURED)
    if count == 1 or args.reference or len(args.name or ()) == count:
        return count
    _console.warn("to calibrate several probes, give a --name for each, or --all-channels")
    return 1


def _leave_out_columns(choices: Choices, is_comparison: bool) -> None:
    for picks in choices.channels:
        if is_comparison and fold(picks.columns.setdefault(TEMPERATURE, "none")) != "none":
            raise InputError("give --reference or --temperature-column, not both")
        if len(choices.channels) > 1:  # any other measurement may be another probe's
            picks.columns.update({role: "none" for role in MEASURED if role not in picks.columns})


def _names(args: argparse.Namespace, sheet: Sheet, outputs: Outputs) -> list[tuple[str, Outputs]]:
    """Return each probe's name and files."""
    count = len(sheet.channels)
    if count == 1:
        (name,) = for_each_channel("--name", args.name or [None], 1, args.all_channels)
        named_after = outputs.module or Path("probe" if args.file == STANDARD_INPUT else args.file)
        return [(name or named_after.stem[:LONGEST_NAME], outputs)]
    if args.name and len(args.name) != count:
        raise InputError(f"give --name once for each of the {count} probes")
    headings = [
        _QUANTITY_WORDS.sub("", next(columns[role].heading for role in MEASURED if role in columns))
        for columns in sheet.channels
    ]
    plain = channel_names(args.name or headings)
    pairs = zip(args.name or plain, plain, strict=True)
    return [(name[:LONGEST_NAME], outputs.of_probe(suffix)) for name, suffix in pairs]


def _certificate(
    args: argparse.Namespace, points: Points, probe_type: Curve | None, name: str
) -> Certificate:
    if probe_type:
        fit = fit_deviation(
            points, probe_type, name, args.order, _use_c(args, probe_type, (-math.inf, math.inf))
        )
    else:
        fit = fit_full_curve(points, name, args.order)
    step, unit = _ranges.step_and_unit(args, points.unit)
    low_c, high_c = (max(t_c, float(fit.curve.floor_c)) for t_c in points.range_c)
    use_c = _use_c(args, probe_type or fit.curve, (low_c, high_c))
    return Certificate(fit, args.shared, use_c, unit, float(step) if step else None)


def _use_c(args: argparse.Namespace, curve: Curve, usual_c: tuple[float, float]) -> tuple[float, float]:
    """Return the range of use, with `usual_c` for an end that is not given."""
    low_c, high_c = (
        float(_ranges.checked_c(option, given, curve, curve.floor_c, curve.max_c)) if given else end_c
        for option, given, end_c in zip(("--from", "--to"), (args.start, args.end), usual_c, strict=True)
    )
    if low_c > high_c:
        raise InputError(f"the range of use runs backwards, from {low_c:g} to {high_c:g} °C")
    return low_c, high_c
