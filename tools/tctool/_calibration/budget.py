"""The uncertainty budget of a calibration: each source of error, and what it is worth."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tctool._calibration.fit import Fit
from tctool._curves.curve import Floats
from tctool._curves.instruments import ROOM_C

_ROOM_UNCERTAINTY_C = 3  # of terminals that are only taken to be in a room


@dataclass(frozen=True)
class Shared:
    """The standard uncertainty of an error that all points have in common. Only one of its sizes is not 0."""

    name: str
    basis: str  # its size and distribution as they were stated
    emf_uv: float = 0.0
    t_c: float = 0.0
    fraction: float = 0.0  # of the temperature in °C
    at_cold_junction: bool = False
    of_reference: bool = False  # it arises in the reference thermocouple's circuit

    def size_uv(self, fit: Fit, t_c: Floats) -> Floats:
        """Return what it is worth in the probe's voltage at these temperatures."""
        reference = fit.points.reference_probe if self.of_reference else None
        seebeck = (reference or fit.curve).seebeck_array
        where_c = np.full_like(t_c, fit.cold_c) if self.at_cold_junction else t_c
        size_uv = self.emf_uv + (self.t_c + self.fraction * t_c) * seebeck(where_c)
        return size_uv * fit.curve.seebeck_array(t_c) / seebeck(t_c) if reference else size_uv


@dataclass(frozen=True)
class Line:
    """A line of the budget."""

    name: str
    basis: str
    standard_uv: Floats  # at each temperature


def budget(fit: Fit, shared: Sequence[Shared], t_c: Floats) -> list[Line]:
    """Return the budget at these temperatures. It is empty if nothing shows how good the points are."""
    points, lines = fit.points, []
    if (own_uv := fit.uncertainty_uv(t_c)) is not None:
        lines.append(Line("the fit", fit_basis(fit), own_uv))
    if points.is_shared and (stated_uv := fit.solution.stated_uv) is not None:
        size_uv = _carried_uv(fit, t_c, stated_uv, _between_rows_uv(fit, t_c, stated_uv))
        lines.append(Line("the rows' own U", "as one error that they share", size_uv))
    for each in shared:
        size_uv = _carried_uv(fit, t_c, each.size_uv(fit, points.t_c), each.size_uv(fit, t_c))
        lines.append(Line(each.name, each.basis, size_uv))
    assumed = np.array([point.room_seebeck for point in points.rows])
    if lines and assumed.any():
        # The probe and the instrument differ in slope, so the room's temperature does not quite cancel.
        drift_uv = np.where(assumed != 0, fit.curve.seebeck_array(ROOM_C) - assumed, 0) * _ROOM_UNCERTAINTY_C
        basis = f"{_ROOM_UNCERTAINTY_C} °C at k = 1"
        lines.append(Line("the room's temperature", basis, np.abs(fit.response_uv(t_c, drift_uv))))
    return lines


def fit_basis(fit: Fit) -> str:
    """Return in words what the uncertainty of the fit comes from."""
    solution = fit.solution
    if fit.rests_on_scatter:
        return f"from the scatter alone ({solution.freedom} spare point{'s' * (solution.freedom > 1)})"
    if solution.scatter and solution.scatter > 1:
        return f"from the stated uncertainties, enlarged {solution.scatter:.1f} times to match the scatter"
    return "from the stated uncertainties"


def _carried_uv(fit: Fit, t_c: Floats, at_points_uv: Floats, own_uv: Floats) -> Floats:
    """Return a shared error as the fit passes it on, but never as less than its own size.

    Where the fit would shrink it, that is only because it is modelled as the same at every point.
    """
    return np.maximum(np.abs(fit.response_uv(t_c, at_points_uv)), np.abs(own_uv))


def _between_rows_uv(fit: Fit, t_c: Floats, stated_uv: Floats) -> Floats:
    """Interpolate the rows' uncertainties, each in the unit that it was stated in."""
    order = np.argsort(fit.points.t_c)
    rows_c = fit.points.t_c[order]
    in_c = np.array([point.uncertainty_c for point in fit.points.rows])[order]
    in_uv = np.where(in_c > 0, 0, stated_uv[order])
    seebeck = (fit.reference or fit.curve).seebeck_array(t_c)
    return np.asarray(np.interp(t_c, rows_c, in_uv) + np.interp(t_c, rows_c, in_c) * seebeck)
