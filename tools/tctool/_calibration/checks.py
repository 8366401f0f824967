"""Questions for a calibration: is the wire in class, is a point off, is there cause for doubt?"""

from dataclasses import dataclass

from tctool import _tolerances
from tctool._calibration import least_squares
from tctool._calibration.fit import Fit
from tctool._calibration.flaws import blemishes, flaws
from tctool._calibration.mistakes import mistakes
from tctool._curves import catalog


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
    errors_c = fit.measured_error_c(standard)
    found = []
    for grade in _tolerances.grades(standard.name):
        covered = [
            (abs(error_c) / limit_c, t, error_c, limit_c)
            for t, error_c in zip(t_c.tolist(), errors_c.tolist(), strict=True)
            if (limit_c := _tolerances.tolerance_c(standard.name, t, grade, cryogenic_wire=True))
        ]
        if covered:
            found.append(Verdict(grade, len(covered), *max(covered)[1:]))
    return found


def suspects(fit: Fit) -> list[least_squares.Suspect]:
    """Return the points that the others contradict. They stay in the fit."""
    return least_squares.find_suspects(fit.solution, fit.points.rounding_uv)


def warnings(fit: Fit) -> list[str]:
    """Return what should make the user doubt the calibration. A mistake explains any flaw by itself."""
    return [*fit.points.warnings, *fit.warnings, *(mistakes(fit) or flaws(fit) or blemishes(fit))]
