"""Check that a curve can go on a board, and bridge any small step between its segments."""

from decimal import Decimal
from itertools import pairwise

from tctool._curves.curve import Curve, Real, Segment, mp, real
from tctool._curves.joins import bridge
from tctool._curves.units import ZERO_C_IN_K
from tctool._errors import CurveError, InputError

_HIGHEST_C = 5000
_LARGEST_UV = 130_000  # in eighths of a nanovolt, just under 2**30
_LEAST_SEEBECK = 0.01  # µV/°C; below this a nanovolt is more than 0.1 °C
_NARROWEST_C = Decimal(2)  # tc tells a frozen table by an end of its range that is well away from 0 °C
_SAMPLES, _MOST_SAMPLES = 400, 8000  # for each segment, and for a whole curve of many short ones


def prepare(curve: Curve) -> tuple[Curve, list[str]]:
    """Return the curve to tabulate, and a line for each step that was bridged."""
    _check_ranges(curve)
    _check_size(curve)
    curve, report = bridge(curve)
    _check_rising(curve)
    return curve, report


def samples(curve: Curve) -> list[tuple[Segment, list[Real]]]:
    """Return each segment with close temperatures over all that it serves."""
    starts = [curve.cold_min_c, *(segment.t_min_c for segment in curve.segments[1:])]
    count = min(_SAMPLES, _MOST_SAMPLES // len(starts))
    return [
        (segment, mp.linspace(real(start), real(segment.t_max_c), count))
        for start, segment in zip(starts, curve.segments, strict=True)
    ]


def _check_ranges(curve: Curve) -> None:
    for number, segment in enumerate(curve.segments, 1):
        if segment.t_max_c <= segment.t_min_c:
            raise InputError(
                f"segment {number} must end above its start, but runs from {segment.t_min_c} to "
                f"{segment.t_max_c} °C"
            )
    for number, (lower, upper) in enumerate(pairwise(curve.segments), 1):
        if lower.t_max_c != upper.t_min_c:
            raise InputError(
                f"the curve has {'a gap' if lower.t_max_c < upper.t_min_c else 'an overlap'}: segment "
                f"{number} ends at {lower.t_max_c} °C, and segment {number + 1} starts at {upper.t_min_c} °C"
            )
    if curve.min_c < -ZERO_C_IN_K or curve.max_c > _HIGHEST_C:
        raise InputError(
            f"the range {curve.min_c} to {curve.max_c} °C cannot be stored: it must lie within "
            f"{-ZERO_C_IN_K} to {_HIGHEST_C} °C"
        )
    if not curve.probe_min_c <= curve.floor_c <= curve.max_c - _NARROWEST_C:
        raise InputError(
            f"the usable range starts at {curve.floor_c} °C, but must start between {curve.min_c} and "
            f"{curve.max_c - _NARROWEST_C} °C"
        )


def _check_size(curve: Curve) -> None:
    for segment, temperatures in samples(curve):
        for t_c in temperatures:
            emf_uv = segment.derivative(t_c, 0)
            if max(abs(emf_uv), abs(emf_uv - curve.zero_uv)) > _LARGEST_UV:
                raise CurveError(
                    f"the emf at {float(t_c):.1f} °C is {mp.nstr(emf_uv, 7)} µV, and more than "
                    f"±{_LARGEST_UV} µV cannot be stored",
                    "are the coefficients in µV, lowest power first?",
                )


def _check_rising(curve: Curve) -> None:
    floor_c = real(curve.floor_c)
    for segment, temperatures in samples(curve):
        for t_c in temperatures:
            if t_c >= floor_c and (seebeck := segment.derivative(t_c, 1)) < _LEAST_SEEBECK:
                problem = "is not monotonic" if seebeck <= 0 else "is too flat to invert"
                raise CurveError(
                    f"the curve {problem}: its slope at {float(t_c):.1f} °C is {float(seebeck):.3g} µV/°C, "
                    f"and must be at least {_LEAST_SEEBECK}",
                    _hint(curve, t_c),
                )


def _hint(curve: Curve, t_c: Real) -> str:
    if t_c < real(curve.min_c):
        return 'to keep the curve from being continued below 0 °C, set "inverse_min_c"'
    return 'check that the coefficients are in µV, or shorten the range (see also "inverse_min_c")'
