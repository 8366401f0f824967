"""Questions for a calibration: is the type right, is the wire in class, is a point off?"""

from dataclasses import dataclass, replace

import numpy as np

from tctool import _wire
from tctool._calibration import least_squares
from tctool._calibration.fit import Fit
from tctool._calibration.flaws import blemishes, flaws
from tctool._calibration.points import Points
from tctool._curves import catalog
from tctool._curves.curve import Curve, Floats
from tctool._curves.instruments import ROOM_C

# Past both of these a deviation is well outside every tolerance class.
_LARGE_C, _LARGE_SHARE = 8.0, 0.03


@dataclass(frozen=True)
class Verdict:
    """The point at which a probe uses most of one grade's tolerance."""

    grade: str
    covered: int  # the points at which the grade is defined
    t_c: float
    error_c: float
    tolerance_c: float

    @property
    def inside(self) -> bool:
        """Whether the probe meets the grade at every point that it covers."""
        return abs(self.error_c) <= self.tolerance_c


def verdicts(fit: Fit) -> list[Verdict]:
    """Return a verdict for each grade of the wire that is defined at any of the points."""
    if fit.curve.base is None:
        return []
    standard, t_c = catalog.curve(fit.curve.base), fit.points.t_c
    errors_c = fit.measured_deviation_uv(standard) / standard.seebeck_array(t_c)
    found = []
    for grade in _wire.grades(standard.name):
        covered = [
            (abs(error_c) / limit_c, t, error_c, limit_c)
            for t, error_c in zip(t_c.tolist(), errors_c.tolist(), strict=True)
            if (limit_c := _wire.tolerance_c(standard.name, t, grade, cryogenic_wire=True))
        ]
        if covered:
            found.append(Verdict(grade, len(covered), *max(covered)[1:]))
    return found


def suspects(fit: Fit) -> list[least_squares.Suspect]:
    """Return the points that the others contradict. They stay in the fit."""
    return least_squares.find_suspects(fit.solution, fit.points.rounding_uv)


def warnings(fit: Fit) -> list[str]:
    """Return what should make the user doubt the calibration. A wrong type explains any flaw by itself."""
    wrong_type = _wrong_type(fit.points, fit.reference) if fit.reference else []
    return [*fit.points.warnings, *fit.warnings, *(wrong_type or flaws(fit) or blemishes(fit))]


def _misfit(points: Points, curve: Curve, emf_uv: Floats, cold_c: Floats) -> Floats:
    """Return each point's deviation from `curve`, where 1 is the most that healthy wire could have."""
    allowed_uv = np.maximum(
        _LARGE_C * np.maximum(curve.seebeck_array(points.t_c), 1),
        _LARGE_SHARE * np.abs(curve.emf_uv_array(points.t_c)),
    )
    return np.asarray(np.abs(emf_uv - curve.terminal_uv_array(points.t_c, cold_c)) / allowed_uv, np.float64)


def _wrong_type(points: Points, reference: Curve) -> list[str]:
    misfit = _misfit(points, reference, points.emf_uv, points.cold_c)
    worst = int(misfit.argmax())
    if misfit[worst] <= 1:
        return []
    point, off_uv = points.rows[worst], points.deviation_uv(reference)[worst]
    start = f"line {point.line} is {off_uv:+.0f} µV from type {reference.name} at {point.t_c:g} °C"
    if len(misfit) > 2 and np.sort(misfit)[-2] < min(0.3, misfit[worst] / 5):
        return [f"{start}, too far for healthy wire; the other points are near, so check that line"]
    cause = _cause(points, reference)
    return [f"{start}, too far for healthy wire: the type or polarity is probably wrong{cause}"]


def _cause(points: Points, reference: Curve) -> str:
    """Return words for the usual mistake that explains the points best, if any does."""
    emf_uv, cold_c = points.emf_uv, points.cold_c
    # Each is what would be true, and its curve, voltages and cold junctions.
    guesses = [
        ("the leads are swapped", reference, -emf_uv, cold_c),
        ("the voltages are in mV, not µV", reference, emf_uv * 1e3, cold_c),
        ("the voltages are 1000 times too large", reference, emf_uv / 1e3, cold_c),
    ]
    if all(point.cold_c is None for point in points.rows) and reference.max_c > ROOM_C:
        guesses.append(
            ("the cold junction was at room temperature (see --cold)", reference, emf_uv, cold_c + ROOM_C)
        )
    for curve in map(catalog.curve, "BCEJKNRST"):
        if (
            curve.name != reference.name
            and curve.min_c <= points.t_c.min()
            and points.t_c.max() <= curve.max_c
        ):
            guesses.append((f"the probe is of type {curve.name}", curve, emf_uv, cold_c))
            guesses.append(
                (f"the probe is of type {curve.name}, with its leads swapped", curve, -emf_uv, cold_c)
            )
    misfits = {guess[0]: _misfit(points, *guess[1:]).max() for guess in guesses}
    converted = replace(points, rows=[replace(row, t_c=(row.t_c - 32) / 1.8) for row in points.rows])
    misfits["the temperatures are in °F"] = _misfit(converted, reference, emf_uv, cold_c).max()
    words = min(misfits, key=misfits.__getitem__)
    return f". The points fit if {words}" if misfits[words] < 0.5 else ""
