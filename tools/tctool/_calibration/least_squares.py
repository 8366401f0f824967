"""Weighted least squares by QR, with the uncertainty of the result and the rows that do not belong."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, special

from tctool._curves.curve import Floats

_WORST_CONDITION = 1e10
_NOISE_FLOOR_UV = 1e-5  # made-up points fit to rounding error, whose pattern must not decide anything
_FALSE_ALARM = 0.01  # the chance that a set of sound points is given a suspect
_MOST_SUSPECTS = 10


class UndeterminedError(Exception):
    """The rows do not settle every unknown."""


class Solution:
    """The x for which `design @ x` comes closest to `observed_uv`."""

    def __init__(self, design: Floats, observed_uv: Floats, uncertainty_uv: Floats | None) -> None:
        self.design, self.observed_uv, self.stated_uv = design, observed_uv, uncertainty_uv
        rows, unknowns = design.shape
        self.weights = np.ones(rows) if uncertainty_uv is None else 1 / uncertainty_uv
        if rows < unknowns or np.abs(design).max(axis=0).min() < 1 / _WORST_CONDITION:
            raise UndeterminedError
        self._q, self._r = np.linalg.qr(design * self.weights[:, None])
        if not np.linalg.cond(self._r) < _WORST_CONDITION:
            raise UndeterminedError
        # The coefficients of the orthonormal columns. A further column changes none before it.
        self.series: Floats = self._q.T @ (observed_uv * self.weights)
        self.x: Floats = linalg.solve_triangular(self._r, self.series)
        self.residual_uv: Floats = observed_uv - design @ self.x
        self.leverage: Floats = (self._q**2).sum(axis=1)
        floor = float(((_NOISE_FLOOR_UV * self.weights) ** 2).sum())
        self.squares = max(float(((self.residual_uv * self.weights) ** 2).sum()), floor)
        # A row that the model fixes by itself, such as 0 µV at 0 °C, tells nothing about the scatter.
        self.freedom = max(0, int((np.abs(design).max(axis=1) > 1e-4).sum()) - unknowns)

    @property
    def scatter(self) -> float | None:
        """The standard deviation of a row, in µV or as a multiple of its stated uncertainty, if known."""
        return math.sqrt(self.squares / self.freedom) if self.freedom else None

    @cached_property
    def influence(self) -> Floats:
        """How far each unknown moves for each µV of each row."""
        return np.asarray(np.linalg.inv(self._r) @ (self._q.T * self.weights), np.float64)

    def uncertainty_uv(self, rows: Floats, rounding_uv: float, from_scatter: bool) -> Floats | None:
        """Return the standard uncertainty of `rows @ x`, or None if nothing shows how good the rows are.

        With `from_scatter`, any stated uncertainties serve only as weights.
        """
        if self.stated_uv is not None and not from_scatter:
            scale = max(1.0, self.scatter or 1.0)
        elif self.scatter is None:
            return None
        else:  # rounded figures may fit perfectly by chance
            scale = max(self.scatter, rounding_uv * float(self.weights.max()))
        spread = linalg.solve_triangular(self._r, rows.T, trans="T")
        return np.asarray(scale * np.linalg.norm(spread, axis=0), np.float64)

    @property
    def standardised(self) -> Floats:
        """The weighted residuals, scaled so that each has the same variance. A row with no rival gets 0."""
        free = 1 - self.leverage
        return np.where(free > 1e-9, self.residual_uv * self.weights / np.sqrt(np.maximum(free, 1e-9)), 0.0)


@dataclass(frozen=True)
class Suspect:
    """A row, and how far it lies from the fit of the other rows."""

    index: int
    miss_uv: float


def find_suspects(solution: Solution, rounding_uv: float) -> list[Suspect]:
    """Return the rows that fail a leave-one-out t test (Bonferroni), worst first."""
    suspects: list[Suspect] = []
    kept = np.arange(len(solution.observed_uv))
    while solution.freedom >= 2 and len(suspects) < _MOST_SUSPECTS:
        worst = int(np.abs(solution.standardised).argmax())
        size = abs(float(solution.standardised[worst]))
        freedom, stated_uv = solution.freedom - 1, solution.stated_uv
        scatter = math.sqrt(max(solution.squares - size**2, 0) / freedom)
        chance = 1 - _FALSE_ALARM / 2 / len(kept)
        if stated_uv is None:
            limit = special.stdtrit(freedom, chance) * max(scatter, rounding_uv, _NOISE_FLOOR_UV)
        else:
            limit = special.ndtri(chance) * max(scatter, 1)
        if size <= limit:
            break
        miss_uv = solution.residual_uv[worst] / (1 - solution.leverage[worst])
        suspects.append(Suspect(int(kept[worst]), float(miss_uv)))
        others = np.arange(len(kept)) != worst
        kept = kept[others]
        try:
            solution = Solution(
                solution.design[others],
                solution.observed_uv[others],
                None if stated_uv is None else stated_uv[others],
            )
        except UndeterminedError:
            break
    return suspects
