"""What either method of calibration gives."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from tctool._calibration.least_squares import Solution
from tctool._calibration.points import Points
from tctool._curves.curve import Curve, Floats

_ROUNDING_C = 1e-5  # of a temperature that was given in °F


@dataclass(frozen=True)
class Fit:
    """A probe's curve, and how it came about."""

    curve: Curve
    reference: Curve | None  # None for the full-curve method
    points: Points
    solution: Solution
    order: int
    reason: str  # why this order
    formula: str
    span_c: tuple[float, float]  # what the points cover
    terms: Callable[[Floats], Floats]  # what each unknown adds to the voltage at these temperatures
    cold_c: float  # the cold junction for which `terms` holds
    shifts_uv: dict[str, float] = field(default_factory=dict)  # by run
    series: tuple[float, ...] = ()  # the orthonormal coefficients of orders 1, 2, ... past the one chosen
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def degrees(self, emf_uv: Floats, t_c: Floats) -> Floats:
        """Return what `emf_uv` is worth at `t_c`, or NaN where the curve gives no temperature (B in ice)."""
        seebeck = (self.reference or self.curve).seebeck_array(t_c)
        usable = (t_c >= float(self.curve.floor_c) - _ROUNDING_C) & (seebeck != 0)
        return emf_uv / np.where(usable, seebeck, np.nan)

    @property
    def rests_on_scatter(self) -> bool:
        """Whether only the residuals show how far the rows differ at random."""
        return self.solution.stated_uv is None or self.points.is_shared

    def uncertainty_uv(self, t_c: Floats) -> Floats | None:
        """Return the standard uncertainty of the curve, or None if the points cannot show it."""
        return self.solution.uncertainty_uv(self.terms(t_c), self.points.rounding_uv, self.rests_on_scatter)

    def response_uv(self, t_c: Floats, errors_uv: Floats) -> Floats:
        """Return how far the curve would move if the points had these errors."""
        return self.terms(t_c) @ (self.solution.influence @ errors_uv)

    @cached_property
    def magnification(self) -> tuple[float, float]:
        """The most µV that the curve can be off if each point is off by 1 µV, and the °C where that is.

        Repeating a point does not lower it, since the repeats may all be off together.
        """
        floor_c, max_c = float(self.curve.floor_c), float(self.curve.max_c)
        t_c = np.linspace([floor_c, self.span_c[0]], [max_c, self.span_c[1]], 100).ravel().clip(floor_c)
        gains = np.abs(self.terms(t_c) @ self.solution.influence).sum(axis=1)
        return float(gains.max()), float(t_c[gains.argmax()])

    def error_c(self, curve: Curve, t_c: Floats, emf_uv: Floats, cold_c: Floats | float) -> Floats:
        """Return how high an instrument that is set to `curve` reads, given these voltages at `t_c`."""
        total_uv = emf_uv + curve.cold_uv_array(cold_c)
        shown_c = curve.celsius_array(total_uv)
        # Just past an end of the curve's range, its slope has to do.
        sloped_c = self.degrees(total_uv - curve.emf_uv_array(t_c), t_c)
        return np.where(np.isnan(shown_c) | np.isnan(sloped_c), sloped_c, shown_c - t_c)

    def measured_error_c(self, curve: Curve) -> Floats:
        """Return how high each point reads as type `curve`. The fit has no part in this."""
        return self.error_c(curve, self.points.t_c, self.points.emf_uv, self.points.cold_c)

    def moved_deviation_uv(self, reference: Curve) -> Floats:
        """Return each point's deviation from `reference`, as it would be with the cold junction at 0 °C."""
        t_c = self.points.t_c
        return self.curve.emf_uv_array(t_c) + self.solution.residual_uv - reference.emf_uv_array(t_c)
