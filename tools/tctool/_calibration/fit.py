"""What either method of calibration gives."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from tctool._calibration.least_squares import Solution
from tctool._calibration.points import Points
from tctool._curve import Curve, Floats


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
    terms: Callable[[Floats], Floats]  # what each unknown adds to the curve at these temperatures
    shifts_uv: dict[str, float] = field(default_factory=dict)  # by run
    series: tuple[float, ...] = ()  # the orthonormal coefficients of orders 1, 2, ... past the one chosen
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def degrees(self, emf_uv: Floats, t_c: Floats) -> Floats:
        """Return what `emf_uv` is worth at `t_c`, or NaN where the curve gives no temperature (B in ice)."""
        seebeck = (self.reference or self.curve).seebeck_array(t_c)
        return emf_uv / np.where((t_c >= float(self.curve.floor_c)) & (seebeck != 0), seebeck, np.nan)

    def uncertainty_uv(self, t_c: Floats) -> Floats | None:
        """Return the standard uncertainty of the curve, or None if the points cannot show it."""
        return self.solution.uncertainty_uv(self.terms(t_c))


def rounded(value: float, digits: int) -> Decimal:
    """Return `value` to so many significant digits."""
    return Decimal(f"{value:.{digits}g}")
