"""Find a mistyped row in a table of points, by the kink that it leaves."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tctool._curves.curve import Floats

_WINDOW = 5  # the fewest points that a cubic cannot always pass through
# How far real wire may be from a cubic, as a share of the rise from row to row. The second part
# grows with the change of slope among the five points, which is large near absolute zero.
# Type M sets their size, since its nickel puts a real bend in its curve.
_STRAIGHT_SHARE, _BENT_SHARE = 0.005, 0.08
_COARSE_STEP_C = 120  # rows this far apart double the first part


def find_kink_c(t_c: Floats, emf_uv: Floats) -> float | None:
    """Return the temperature of the point that most likely spoils a smooth curve, if any does."""
    if len(t_c) < _WINDOW:
        return None
    digit_uv = next((step for step in (100, 10) if not (emf_uv.round(3) % step).any()), 1)
    roughness = _roughness(t_c, emf_uv, digit_uv)
    if roughness.max() <= 1:
        return None
    first = int(roughness.argmax())
    if len(t_c) == _WINDOW:
        return float(t_c[_WINDOW // 2])

    def without(at: int) -> float:
        return float(_roughness(np.delete(t_c, at), np.delete(emf_uv, at), digit_uv).sum())

    return float(t_c[min(range(first, first + _WINDOW), key=without)])


def _roughness(t_c: Floats, emf_uv: Floats, digit_uv: float) -> Floats:
    """Return how far each five points in a row are from their closest cubic, over what is allowed."""
    t, emf = sliding_window_view(t_c, _WINDOW), sliding_window_view(emf_uv, _WINDOW)
    weights = 1 / (t[:, :, None] - t[:, None, :] + np.eye(_WINDOW)).prod(axis=2)  # of a divided difference
    miss_uv = np.abs((weights * emf).sum(axis=1)) / np.abs(weights).sum(axis=1)
    slopes = np.diff(emf) / np.diff(t)
    # The median keeps a typo in an outermost row from passing for a bend, and so excusing itself.
    bend = np.minimum(np.ptp(slopes, axis=1), 4 * np.median(np.abs(np.diff(slopes)), axis=1))
    step_c = np.diff(t).mean(axis=1)
    share = _STRAIGHT_SHARE * (1 + (step_c / _COARSE_STEP_C) ** 2)
    allowed_uv = (share * slopes.mean(axis=1) + _BENT_SHARE * bend) * step_c
    return np.asarray(miss_uv / (digit_uv / 2 + allowed_uv))
