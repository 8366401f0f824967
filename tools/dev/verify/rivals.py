"""How far the usual methods are from the exact function."""

import numpy as np
from numpy.polynomial import polynomial

from dev.verify.sweep import Worst, worst
from tctool._curves.catalog import Entry
from tctool._curves.curve import Curve, Floats


def temperatures(curve: Curve) -> Floats:
    """Return every hundredth of a degree that has an inverse, within the standard's range."""
    low_c = max(curve.min_c, curve.floor_c)
    return np.arange(int(low_c * 100), int(curve.max_c * 100) + 1) / 100


def horner_error_c(curve: Curve, t_c: Floats) -> Floats:
    """Return the error of the published polynomials in float32, as the temperature that it is worth."""
    t = t_c.astype(np.float32)
    emf_uv = np.zeros_like(t)
    for segment in reversed(curve.segments):  # so that the lower one holds at a join
        inside = (t >= np.float32(segment.t_min_c)) & (t <= np.float32(segment.t_max_c))
        value = np.polyval(np.array(segment.c[::-1], np.float32), t[inside] - np.float32(segment.origin_c))
        if segment.exp:
            a0, a1, a2 = np.array(segment.exp, np.float32)
            value += a0 * np.exp(a1 * (t[inside] - a2) ** 2)
        emf_uv[inside] = value
    return (emf_uv - curve.emf_uv_array(t)) / curve.seebeck_array(t)


def nist_error_c(entry: Entry, t_c: Floats) -> Floats:
    """Return the error of NIST's inverse polynomials in doubles, and NaN where there is none."""
    error_c = np.full_like(t_c, np.nan)
    for part in entry.nist_inverse:
        inside = (t_c >= part.t_min_c) & (t_c <= part.t_max_c)
        error_c[inside] = polynomial.polyval(entry.curve.emf_uv_array(t_c[inside]), part.d) - t_c[inside]
    return error_c


def worst_of_both(entry: Entry) -> tuple[Worst, Worst | None]:
    """Return the worst errors of Horner in float32 and of NIST's inverse."""
    t_c = temperatures(entry.curve)
    nist = worst(np.nan_to_num(nist_error_c(entry, t_c)), t_c) if entry.nist_inverse else None
    return worst(horner_error_c(entry.curve, t_c), t_c), nist
