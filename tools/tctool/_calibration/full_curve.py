"""Fit a whole curve to wire that has no standard.

The method is that of Sparks, Powell and Hall, Cryogenic Thermocouple Tables (NBS, 1968): least squares
on polynomials that are orthonormal over the points, with an unknown shift for each run.
"""

import math
from dataclasses import replace
from decimal import Decimal

import numpy as np
from numpy.polynomial import chebyshev

from tctool._calibration.fit import Fit
from tctool._calibration.flaws import MOST_MAGNIFICATION
from tctool._calibration.least_squares import Solution, UndeterminedError
from tctool._calibration.points import Points
from tctool._curves.curve import Curve, Floats, Segment, rounded
from tctool._errors import InputError

MAX_ORDER = 20
MAX_RUNS = 100

_DIGITS = 14


class _Model:
    """A row is E(t) - E(cold) if it gives its cold junction, and otherwise E(t) plus its run's shift."""

    def __init__(self, points: Points) -> None:
        self.points = points
        self.runs = list(dict.fromkeys(point.run for point in points.rows if point.cold_c is None))
        if len(self.runs) > MAX_RUNS:
            raise InputError(f"{points.file}: more than the limit of {MAX_RUNS} runs; see --run-column")
        self._known = np.array([point.cold_c is not None for point in points.rows])
        self.temperatures_c = np.unique(np.concatenate([points.t_c, points.cold_c[self._known]]))
        self.low_c, self.high_c = float(self.temperatures_c[0]), float(self.temperatures_c[-1])
        self.half_c = (self.high_c - self.low_c) / 2
        self.middle_c = round(self.low_c + self.half_c, 3)
        self.zero_c = 0.0 if self.low_c <= 0 <= self.high_c else self.low_c
        self._shifts = np.zeros((len(points.rows), len(self.runs)))
        for row, point in zip(self._shifts, points.rows, strict=True):
            if point.cold_c is None:
                row[self.runs.index(point.run)] = 1

    def polynomials(self, t_c: Floats, order: int) -> Floats:
        """Chebyshev's, less their values at the curve's zero. Plain powers would cost QR half its digits."""
        x = (np.append(t_c, self.zero_c) - self.middle_c) / self.half_c
        values = chebyshev.chebvander(x, order)[:, 1:]
        return np.asarray(values[:-1] - values[-1], np.float64)

    def solve(self, order: int, uncertainty_uv: Floats | None) -> Solution:
        cold_c = np.where(self._known, self.points.cold_c, self.zero_c)
        curve = self.polynomials(self.points.t_c, order) - self.polynomials(cold_c, order)
        return Solution(np.column_stack([self._shifts, curve]), self.points.emf_uv, uncertainty_uv)

    def search(self, uncertainty_uv: Floats | None) -> list[Solution]:
        """Return the solutions of orders 1, 2 and so on, as far as the points can judge them."""
        # The criterion favours any fit that nears interpolation, so a third of the points stay spare.
        spare = min(len(self.points.rows) - len(self.runs), len(self.temperatures_c) - 1)
        solutions = [self.solve(1, uncertainty_uv)]
        for order in range(2, min(MAX_ORDER, max(spare * 2 // 3, min(spare, 2))) + 1):
            try:
                solutions.append(self.solve(order, uncertainty_uv))
            except UndeterminedError:
                break
        return solutions

    def curve(self, solution: Solution, name: str) -> Curve:
        series = np.append(0.0, solution.x[len(self.runs) :])
        series[0] = -chebyshev.chebval((self.zero_c - self.middle_c) / self.half_c, series)
        c = tuple(
            rounded(value / self.half_c**n, _DIGITS) for n, value in enumerate(chebyshev.cheb2poly(series))
        )
        low_c, high_c, origin_c = (Decimal(repr(t_c)) for t_c in (self.low_c, self.high_c, self.middle_c))
        curve = Curve(name, (Segment(low_c, high_c, c, origin_c=origin_c),))
        if low_c == 0 and curve.seebeck_array(np.linspace(float(curve.probe_min_c), 0)).min() < 0.1:
            return replace(curve, inverse_min_c=low_c)  # this polynomial cannot be continued into frost
        return curve


def _best(solutions: list[Solution]) -> Solution:
    count = len(solutions[0].observed_uv)
    return min(solutions, key=lambda each: count * math.log(each.squares) + len(each.x) * math.log(count))


def fit_full_curve(points: Points, name: str, order: int | None = None) -> Fit:
    """Return the polynomial through the points. It is 0 at 0 °C, or at its low end if it lacks 0 °C."""
    model = _Model(points)
    if order is not None and not 1 <= order <= MAX_ORDER:
        raise InputError(f"without --type, --order must be from 1 to {MAX_ORDER}")
    try:
        if model.half_c < 0.01:
            raise UndeterminedError
        solutions = model.search(None)
        # An uncertainty in °C needs the slope, which a fit without weights gives well enough.
        seebeck = model.curve(_best(solutions), name).seebeck_array(points.t_c)
        if (uncertainty_uv := points.uncertainty_uv(seebeck)) is not None:
            solutions = model.search(uncertainty_uv)
        solution = _best(solutions) if order is None else model.solve(order, uncertainty_uv)
    except UndeterminedError:
        raise InputError(
            f"{points.file}: too few different temperatures for a curve of order {order or 1} and "
            f"{len(model.runs)} unknown shift(s); add points, lower --order, or give --type or --cold"
        ) from None

    while True:
        fit = _fit(model, name, solution, solutions, order is not None)
        # A high order may fit evenly spaced points best, and swing widely between the outer ones.
        if order is not None or fit.order == 1 or fit.magnification[0] <= MOST_MAGNIFICATION:
            return fit
        solutions = solutions[: fit.order - 1]
        solution = _best(solutions)


def _fit(model: _Model, name: str, solution: Solution, solutions: list[Solution], is_asked: bool) -> Fit:
    """Return the fit that is `solution`. `solutions` are those of the orders that were tried."""
    runs, chosen = len(model.runs), len(solution.x) - len(model.runs)
    warnings = _loose_runs(model)
    if is_asked:
        reason = "as --order asks"
    elif chosen < len(solutions):
        reason = f"later terms are noise: the least n·ln(RSS) + L·ln(n) of orders 1 to {len(solutions)}"
    else:
        reason = "the highest that these points can judge" if chosen < MAX_ORDER else "the highest allowed"
        warnings.append("the terms have not reached a noise floor: the curve may be wrong between points")

    def terms(t_c: Floats) -> Floats:
        return np.column_stack([np.zeros((len(t_c), runs)), model.polynomials(t_c, chosen)])

    notes = ["Where a row gives no cold junction, its run gets an unknown shift."] if runs else []
    if model.zero_c:
        notes.append(
            f"The curve does not reach 0 °C, so it is 0 µV at {model.zero_c:g} °C, and a cold junction must "
            "lie in its range. If the points had a known cold junction, --cold extends the curve to there."
        )
    return Fit(
        model.curve(solution, name),
        None,
        model.points,
        solution,
        chosen,
        reason,
        "",
        (model.low_c, model.high_c),
        terms,
        model.zero_c,
        dict(zip(model.runs, solution.x[:runs].tolist(), strict=True)),
        tuple(max(solution, solutions[-1], key=lambda each: len(each.x)).series[runs:].tolist()),
        tuple(notes),
        tuple(warnings),
    )


def _loose_runs(model: _Model) -> list[str]:
    """Where runs do not overlap, only the smoothness of the polynomial ties them together."""
    spans: dict[str | None, list[float]] = {}
    for point in model.points.rows:
        spans.setdefault(point.run if point.cold_c is None else None, []).append(point.t_c)
    warnings = [
        f"run {run!r} has one point, which its shift swallows; is the label misspelt?"
        for run, t_c in spans.items()
        if run is not None and len(t_c) == 1
    ]
    reached_c = None
    for low_c, high_c in sorted((min(t_c), max(t_c)) for t_c in spans.values()):
        if reached_c is not None and low_c > reached_c:
            warnings.append(
                f"no run spans {reached_c:g} to {low_c:g} °C, so the shift across it is poorly known"
            )
        reached_c = high_c if reached_c is None else max(reached_c, high_c)
    return warnings
