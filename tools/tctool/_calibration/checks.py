"""Questions for a calibration: is the type right, is the wire in class, is a point off?"""

import math
from dataclasses import dataclass, replace

import numpy as np

from tctool import _catalog, _wire
from tctool._calibration import least_squares
from tctool._calibration.deviation import deviation_uv
from tctool._calibration.fit import Fit
from tctool._calibration.points import Points
from tctool._curve import Curve, Floats

# Past both of these a deviation is well outside every tolerance class.
_LARGE_C, _LARGE_SHARE = 8.0, 0.03
_POOR_FIT_C = 0.5
_SWING_C = 1.0
_LEAST_SEEBECK = 5  # µV/°C; where a curve is flatter, plain noise is worth degrees
_ROOM_C = 23.0
_COARSEST_STEP_UV = 10.0  # round numbers in a column are more likely chosen than rounded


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


def measured_deviation_uv(fit: Fit, reference: Curve) -> Floats:
    """Return each point's deviation from `reference`, as it would be with the cold junction at 0 °C."""
    t_c = fit.points.t_c
    return fit.curve.emf_uv_array(t_c) + fit.solution.residual_uv - reference.emf_uv_array(t_c)


def verdicts(fit: Fit) -> list[Verdict]:
    """Return a verdict for each grade of the wire that is defined at any of the points."""
    if fit.curve.base is None:
        return []
    standard, t_c = _catalog.curve(fit.curve.base), fit.points.t_c
    errors_c = measured_deviation_uv(fit, standard) / standard.seebeck_array(t_c)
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
    step_uv = min(_COARSEST_STEP_UV, *(abs(point.step_uv) for point in fit.points.rows))
    return least_squares.find_suspects(fit.solution, step_uv / math.sqrt(12))


def warnings(fit: Fit) -> list[str]:
    """Return what should make the user doubt the calibration."""
    found = list(fit.warnings)
    if fit.reference:
        found += _wrong_type(fit.points, fit.reference) or _swing(fit, fit.reference) + _poor_fit(fit)
    bottom_uv, top_uv = fit.curve.emf_uv_array(fit.span_c)
    if top_uv < bottom_uv:
        if not found or not fit.reference:
            found.append("the emf falls as the temperature rises: the polarity is probably wrong")
    elif (t_c := fit.curve.first_fall_c) is not None:
        found.append(f"the fitted emf does not rise at {t_c:.1f} °C; check the points, or change --order")
    return found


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
    point, off_uv = points.rows[worst], deviation_uv(points, reference)[worst]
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
    if all(point.cold_c is None for point in points.rows) and reference.max_c > _ROOM_C:
        guesses.append(
            ("the cold junction was at room temperature (see --cold)", reference, emf_uv, cold_c + _ROOM_C)
        )
    for curve in map(_catalog.curve, "BCEJKNRST"):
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


def _swing(fit: Fit, reference: Curve) -> list[str]:
    """A polynomial through bunched points can pass them closely and be far out on its way to 0 °C."""
    if not fit.order:
        return []
    t_c = np.linspace(max(fit.span_c[0], float(reference.floor_c)), fit.span_c[1], 500)
    fitted_uv = fit.curve.emf_uv_array(t_c) - reference.emf_uv_array(t_c)
    seebeck = np.maximum(reference.seebeck_array(t_c), _LEAST_SEEBECK)
    excess_c = (np.abs(fitted_uv) - np.abs(measured_deviation_uv(fit, reference)).max()) / seebeck
    worst = int(excess_c.argmax())
    if excess_c[worst] <= _SWING_C:
        return []
    return [
        f"the fitted deviation swings to {fitted_uv[worst] / seebeck[worst]:+.1f} °C at {t_c[worst]:.0f} °C, "
        "far more than any point shows; add a point there, or give --order 0"
    ]


def _poor_fit(fit: Fit) -> list[str]:
    solution = fit.solution
    if solution.stated_uv is not None:
        if solution.scatter and solution.scatter > 3:
            return [f"the points scatter {solution.scatter:.1f} times as much as their uncertainties allow"]
        return []
    miss_uv = np.abs(solution.residual_uv)
    miss_c = miss_uv / np.maximum(fit.curve.seebeck_array(fit.points.t_c), _LEAST_SEEBECK)
    if miss_c.max() <= _POOR_FIT_C:
        return []
    return [f"the fit misses its points by up to {miss_uv.max():.1f} µV; check them, or raise --order"]
