"""From voltage to temperature for whole arrays: a dense table of cubics, with Newton's method behind it."""

from collections.abc import Sequence
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]

END_SLACK_UV = 0.5  # printed tables are rounded to 1 µV

_CELLS = 4096
_TABLE_ERROR_C = 1e-7  # a cell that cannot keep this is left to Newton's method
_BLOCK = 8192  # samples at a time, so that every step stays in the processor's cache
_GUESSES = 1 << 15
_NEWTON_STEPS = 4


class Polynomial(Protocol):
    """One smooth piece of a curve."""

    def derivative_array(self, t_c: Floats, order: int) -> Floats:
        """Return the emf (order 0) or its slope (1)."""


class Inverse:
    """The inverse of a rising curve, whose piece number n holds from `knots_c[n]` to `knots_c[n + 1]`."""

    def __init__(self, pieces: Sequence[Polynomial], knots_c: Sequence[float]) -> None:
        self._pieces = pieces
        self._grids_c = np.linspace(knots_c[:-1], knots_c[1:], _GUESSES // len(pieces), axis=1)
        self._grids_uv = np.array(
            [piece.derivative_array(t_c, 0) for piece, t_c in zip(pieces, self._grids_c, strict=True)]
        )
        self._low_uv, self._high_uv = self._grids_uv[0, 0], self._grids_uv[-1, -1]
        self._cell_uv = (self._high_uv - self._low_uv) / _CELLS
        self._cubics = self._tabulate()

    def __call__(self, emf_uv: Floats) -> Floats:
        """Return the temperatures, with NaN for a voltage more than 0.5 µV out of range."""
        flat_uv = emf_uv.ravel()
        t_c = np.empty_like(flat_uv)
        with np.errstate(invalid="ignore", over="ignore"):
            for start in range(0, len(flat_uv), _BLOCK):
                self._look_up(flat_uv[start : start + _BLOCK], t_c[start : start + _BLOCK])
        if (missed := np.isnan(t_c)).any():
            t_c[missed] = self._solve(flat_uv[missed])
        return t_c.reshape(emf_uv.shape)

    def _look_up(self, emf_uv: Floats, t_c: Floats) -> None:
        """Fill `t_c` from the table. Anything out of range is clipped to the empty cell at either end."""
        place = emf_uv - (self._low_uv - self._cell_uv)
        place *= 1 / self._cell_uv
        cubics = self._cubics.take(place.astype(np.intp), axis=0, mode="clip")
        np.multiply(cubics[:, 0], emf_uv, out=t_c)
        t_c += cubics[:, 1]
        t_c *= emf_uv
        t_c += cubics[:, 2]
        t_c *= emf_uv
        t_c += cubics[:, 3]

    def _tabulate(self) -> Floats:
        """Return a cubic in the voltage for each cell, highest power first, or NaN where it has none."""
        # Each passes through four even points of its cell, and is tested midway between them.
        edges_uv = self._low_uv + self._cell_uv * np.arange(_CELLS + 1)
        emf_uv = edges_uv[:-1] + self._cell_uv * np.linspace(0, 1, 7)[:, None]
        t_c = self._solve(emf_uv)
        (x0, x1, x2, _), step_uv = emf_uv[::2], self._cell_uv / 3
        d0, d1, d2, d3 = (
            np.diff(t_c[::2], n, axis=0)[0] / step_uv**n / k for n, k in enumerate((1, 1, 2, 6))
        )
        cubics = np.array(  # Newton's form, multiplied out
            [
                d3,
                d2 - d3 * (x0 + x1 + x2),
                d1 - d2 * (x0 + x1) + d3 * (x0 * x1 + x0 * x2 + x1 * x2),
                d0 - x0 * (d1 - x1 * (d2 - x2 * d3)),
            ]
        )
        found_c = np.polynomial.polynomial.polyval(emf_uv, cubics[::-1], tensor=False)
        sound = np.abs(found_c - t_c).max(axis=0) < _TABLE_ERROR_C
        # A join may hide a step or a corner between the points tested.
        for join_uv in (*self._grids_uv[:-1, -1], *self._grids_uv[1:, 0]):
            sound &= (join_uv < edges_uv[:-1]) | (join_uv > edges_uv[1:])
        table = np.full((_CELLS + 2, 4), np.nan)
        table[1:-1][sound] = cubics.T[sound]
        return table

    def _solve(self, emf_uv: Floats) -> Floats:
        """Newton's method, kept inside one piece, so that a voltage in the step at a join gives the join."""
        usable = (emf_uv >= self._low_uv - END_SLACK_UV) & (emf_uv <= self._high_uv + END_SLACK_UV)
        which = np.where(usable, np.searchsorted(self._grids_uv[:-1, -1], emf_uv), -1)
        result = np.full_like(emf_uv, np.nan)
        for number in np.unique(which[usable]):
            piece, grid_c, inside = self._pieces[number], self._grids_c[number], which == number
            target_uv = emf_uv[inside]
            t_c = np.interp(target_uv, self._grids_uv[number], grid_c)
            for _ in range(_NEWTON_STEPS):
                t_c -= (piece.derivative_array(t_c, 0) - target_uv) / piece.derivative_array(t_c, 1)
                np.clip(t_c, grid_c[0], grid_c[-1], out=t_c)
            result[inside] = t_c
        return result
