"""A user's curve from a table of temperatures and voltages, as a spline through every point."""

from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import CubicHermiteSpline, CubicSpline, PchipInterpolator

from tctool._calibration.points import Points
from tctool._calibration.reader import read_points
from tctool._calibration.row import Setup
from tctool._curves.curve import Curve, Floats, Segment, rounded
from tctool._curves.definition import LONGEST_NAME, MOST_SEGMENTS
from tctool._errors import InputError, OptionNeededError
from tctool._sheet.headings import EMF, TEMPERATURE
from tctool._sheet.sheet import Choices, open_sheet

_DIGITS = 12
_LEAST_SEEBECK = 0.1  # µV/°C
_ZERO_SLACK_C = 0.5  # a coarse table may pass this far from 0 µV at 0 °C


def load(path: Path) -> tuple[Curve, str]:
    """Return the curve through the points in a file, and in words the columns that gave them."""
    points = _read(path)
    t_c, emf_uv = zip(*_rising(path, points), strict=True)
    spline = _spline(np.array(t_c), np.array(emf_uv))
    segments = tuple(
        Segment(low_c, high_c, tuple(rounded(c, _DIGITS) for c in reversed(terms)), origin_c=low_c)
        for (low_c, high_c), terms in zip(pairwise(Decimal(repr(t)) for t in t_c), spline.c.T, strict=True)
    )
    curve = Curve(path.stem[:LONGEST_NAME], segments, source=f"{len(t_c)} points of {path.name}")
    if t_c[0] == 0 and spline(np.linspace(float(curve.probe_min_c), 0), 1).min() < _LEAST_SEEBECK:
        curve = replace(curve, inverse_min_c=curve.min_c)  # its first piece cannot be continued into frost
    if abs(curve.zero_uv) > _ZERO_SLACK_C * abs(spline(0, 1)):
        raise InputError(
            f"{path} has {float(curve.zero_uv):.0f} µV at 0 °C; subtract that from every row, since a "
            "table's reference junction must be at 0 °C"
        )
    return curve, points.columns


def _spline(t_c: Floats, emf_uv: Floats) -> Any:
    """A cubic spline is by far the closer to a smooth curve, but may dip where PCHIP cannot."""
    spline = CubicSpline(t_c, emf_uv)
    if not len(spline.derivative().solve(_LEAST_SEEBECK, extrapolate=False)):
        return spline
    slopes = PchipInterpolator(t_c, emf_uv)(t_c, 1)
    chords = np.diff(emf_uv) / np.diff(t_c)
    slopes[[0, -1]] = np.maximum(slopes[[0, -1]], chords[[0, -1]] / 2)  # PCHIP may leave an end flat
    return CubicHermiteSpline(t_c, emf_uv, slopes)


def _read(path: Path) -> Points:
    try:
        with open_sheet(str(path), (TEMPERATURE, EMF), Choices()) as sheet:
            (points,) = read_points(sheet, [Setup()])
    except OptionNeededError as error:
        raise InputError(f"{error}; but a type's table takes no options, so mend the file itself") from error
    if points.notes:
        raise InputError(f"{path}: every row needs a voltage. {points.notes[0]}")
    return points


def _rising(path: Path, points: Points) -> list[tuple[float, float]]:
    # A printed page repeats the end of each row at the start of the next.
    rows = sorted({(point.t_c, point.emf_uv): point.line for point in points.rows}.items())
    if not 2 <= len(rows) <= MOST_SEGMENTS + 1:
        raise InputError(
            f"{path}: a table needs 2 to {MOST_SEGMENTS + 1} points, not {len(rows):,}; for more, keep every "
            "few rows, or fit them with tctool calibrate --cold 0C"
        )
    for ((low_c, low_uv), low_line), ((high_c, high_uv), high_line) in pairwise(rows):
        if high_c == low_c or high_uv <= low_uv:
            raise InputError(
                f"{path}, lines {low_line} and {high_line}: the emf must rise with the temperature, but goes "
                f"from {low_uv:g} µV at {low_c:g} °C to {high_uv:g} µV at {high_c:g} °C"
            )
    return [point for point, _ in rows]
