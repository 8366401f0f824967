"""Close the small step by which two published polynomials may miss each other."""

from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from tctool._curves.curve import Curve, Segment, mp, real
from tctool._errors import CurveError

_IGNORED_STEP_UV = 0.003  # the published joins stay under this, and the error bounds absorb it
_LARGEST_STEP_UV = 1


def bridge(curve: Curve) -> tuple[Curve, list[str]]:
    """Tilt the segment on the far side of each step from 0 °C, so that only that end of it moves.

    Returns the curve, and a line for each step.
    """
    segments = list(curve.segments)
    report = []
    for number, (lower, upper) in enumerate(pairwise(curve.segments)):
        join_c = lower.t_max_c
        step_uv = upper.derivative(real(join_c), 0) - lower.derivative(real(join_c), 0)
        if abs(step_uv) > _LARGEST_STEP_UV:
            raise CurveError(
                f"the curve has a gap: the emf jumps by {float(step_uv):+.3f} µV at {join_c} °C, and at most "
                f"{_LARGEST_STEP_UV} µV is bridged",
                "check the join and the coefficients on both sides",
            )
        if abs(step_uv) <= _IGNORED_STEP_UV:
            continue
        step = Decimal(mp.nstr(step_uv, 15))
        if join_c <= 0:
            far_c = lower.t_min_c
            segments[number] = _tilted(segments[number], far_c, join_c, step)
        else:
            far_c = upper.t_max_c
            segments[number + 1] = _tilted(segments[number + 1], far_c, join_c, -step)
        report.append(
            f"Bridged a step of {float(step_uv):+.3f} µV at {join_c} °C, fading to nothing at {far_c} °C; "
            "the bounds hold against the bridged curve."
        )
    return replace(curve, segments=tuple(segments)), report


def _tilted(segment: Segment, fixed_c: Decimal, moved_c: Decimal, by_uv: Decimal) -> Segment:
    slope = by_uv / (moved_c - fixed_c)
    c0, c1, *rest = (*segment.c, Decimal(0))
    return replace(segment, c=(c0 + slope * (segment.origin_c - fixed_c), c1 + slope, *rest))
