"""Fit a probe's deviation in emf from its reference function."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext
from functools import partial
from itertools import pairwise, zip_longest

import numpy as np
from scipy import special

from tctool._calibration.fit import Fit
from tctool._calibration.flaws import MOST_MAGNIFICATION, NEAR_TERMINALS_C, OFFSET_ADVICE, flaws
from tctool._calibration.least_squares import Solution, UndeterminedError
from tctool._calibration.points import Points
from tctool._curves.curve import Curve, Floats, Segment, rounded
from tctool._errors import InputError
from tctool._words import name_lines

MAX_ORDER = 10
ICE_C = 0.1  # a point this close to 0 °C, such as water's triple point, is a point at 0 °C

_NO_OFFSET_UV = 0.05
_SAME_TEMPERATURE = 0.01  # of the farthest point: repeats in one furnace setting count once
_WARMEST_TERMINALS_C = 70
_DIGITS = 10
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class _Model:
    """The deviation: perhaps an offset, plus powers of t or a share of the emf (order 0)."""

    reference: Curve
    low_c: float  # the powers hold from here to high_c, a span that includes 0 °C
    high_c: float
    offset: bool
    order: int

    @property
    def reach_c(self) -> float:
        return max(self.high_c, -self.low_c)

    def emf_uv(self, t_c: Floats | float) -> Floats:
        return self.reference.cold_uv_array(t_c)

    def powers(self, t_c: Floats | float) -> Floats:
        return np.asarray(np.power.outer(t_c / self.reach_c, np.arange(1, self.order + 1)), np.float64)

    def shares(self, end_c: float) -> Floats:
        """Return each power's fraction of the emf at an end of the span, which it keeps from there on."""
        if end_c:
            return self.powers(end_c) / self.emf_uv(end_c)
        shares = np.zeros(self.order)  # at 0 °C itself, the limit of the fraction
        shares[0] = 1 / self.reach_c / float(self.reference.seebeck_array(0.0))
        return shares

    @property
    def extends_below(self) -> bool:
        """A type that starts at 0 °C has its first segment continued instead."""
        return self.low_c > float(self.reference.min_c)

    @property
    def full_scale_uv(self) -> float:
        return float(np.abs(self.emf_uv(np.array([self.low_c, self.high_c]))).max())

    def terms(self, t_c: Floats) -> Floats:
        """Return what each unknown adds to the emf."""
        columns = np.ones((len(t_c), int(self.offset)))
        if not self.reach_c:
            return columns
        if not self.order:
            return np.column_stack([columns, self.emf_uv(t_c) / self.full_scale_uv])
        powers = self.powers(t_c)
        for end_c, beyond in (
            (self.low_c, (t_c < self.low_c) & self.extends_below),
            (self.high_c, t_c > self.high_c),
        ):
            powers[beyond] = np.outer(self.emf_uv(t_c[beyond]), self.shares(end_c))
        return np.column_stack([columns, powers])

    def design(self, t_c: Floats, cold_c: Floats) -> Floats:
        """The same wire meets the cold junction, so its deviation there is missing from the voltage."""
        return self.terms(t_c) - self.terms(cold_c) + self.terms(np.zeros(1))

    def solve(self, points: Points) -> Solution:
        uncertainty_uv = points.uncertainty_uv(self.reference.seebeck_array(points.t_c))
        return Solution(
            self.design(points.t_c, points.cold_c), points.deviation_uv(self.reference), uncertainty_uv
        )


def fit_deviation(
    points: Points,
    reference: Curve,
    name: str,
    order: int | None = None,
    use_c: tuple[float, float] = (-math.inf, math.inf),
) -> Fit:
    """Return `reference` corrected to pass through the points, or as near as the order allows.

    The curve converts no further than it must to cover `use_c`, the points and a cold junction.
    """
    _check_ranges(points, reference)
    t_c = points.t_c
    ice = np.abs(t_c) <= max(ICE_C, _SAME_TEMPERATURE * np.abs(t_c).max())
    count = _count_temperatures(t_c[~ice])
    # Wire has no deviation at 0 °C, and next to none near its terminals, so what shows there is an offset.
    shows = np.abs(points.deviation_uv(reference)) > _NO_OFFSET_UV
    offset = bool(ice.all() or shows[ice].any())
    beside = (np.abs(t_c - points.cold_c) < NEAR_TERMINALS_C) & (points.cold_c != 0)
    if not offset and count > 1 and shows[beside].any():
        offset, count = True, count - 1
    model = _Model(reference, float(t_c[~ice].min(initial=0)), float(t_c[~ice].max(initial=0)), offset, 0)

    def attempt(model: _Model, reason: str) -> Fit | None:
        try:
            return _fit(model, points, name, reason, use_c)
        except UndeterminedError:
            return None

    if order is not None:
        if order > (most := min(MAX_ORDER, len(set(t_c[~ice])))):
            raise InputError(
                f"--order can be at most {most} here: a term needs a temperature of its own besides "
                f"0 °C, and a deviation has at most {MAX_ORDER}"
            )
        fit = attempt(replace(model, order=order), "as --order asks")
    else:
        order, reason = _choose_order(model, points, count)
        fit = attempt(replace(model, order=order), reason)
        if order and (fit is None or fit.magnification[0] > MOST_MAGNIFICATION):
            reason = "these points determine no polynomial over the range, so the emf is scaled"
            simpler = (attempt(replace(model, offset=each), reason) for each in sorted({offset, True}))
            sound = [each for each in simpler if each and not flaws(each)]
            fit = min(sound, key=lambda each: each.solution.squares, default=fit)
    if fit is None:
        raise InputError(
            f"{points.file}: the points are too close to each other or to their cold junctions to fix the "
            f"deviation; measure one further away, or lower --order; {OFFSET_ADVICE}"
        )
    return fit


def _fit(model: _Model, points: Points, name: str, reason: str, use_c: tuple[float, float]) -> Fit:
    solution = model.solve(points)
    curve, formula = _corrected(model, solution.x)
    curve = _narrowed(replace(curve, name=name), points, use_c)
    assumed = [point.line for point in points.rows if point.cold_c is None]
    where = "" if len(assumed) == len(points.rows) else f" for {name_lines(assumed)}"
    notes = (f"The cold junction is taken as 0 °C{where}; --cold gives another.",) if assumed else ()
    cold_c = round(float(np.median(points.cold_c)), 2)
    terms = partial(model.design, cold_c=np.array([cold_c]))
    span_c = (model.low_c, model.high_c)
    return Fit(
        curve,
        model.reference,
        points,
        solution,
        model.order,
        reason,
        formula,
        span_c,
        terms,
        cold_c,
        notes=notes,
    )


def _narrowed(curve: Curve, points: Points, use_c: tuple[float, float]) -> Curve:
    """The probe's range can start anywhere, but its end is also that of the cold junction."""
    low_c = rounded(min(use_c[0], points.range_c[0]), 12)
    high_c = rounded(max(use_c[1], points.range_c[1], points.cold_c.max(), _WARMEST_TERMINALS_C), 12)
    segments = tuple(segment for segment in _cut(curve, high_c) if segment.t_max_c <= high_c)
    floor_c = low_c if low_c > max(curve.floor_c, curve.min_c) else curve.inverse_min_c
    return replace(curve, segments=segments, inverse_min_c=floor_c)


def _check_ranges(points: Points, reference: Curve) -> None:
    high_c = float(reference.max_c)
    if not reference.cold_min_c <= 0 <= reference.max_c:
        raise InputError(f"type {reference.name} does not reach 0 °C, so it cannot be a reference")
    for point in points.rows:
        for what, t_c, low_c in (
            ("temperature", point.t_c if abs(point.t_c) > ICE_C else None, float(reference.floor_c)),
            ("cold junction", point.cold_c, float(reference.cold_min_c)),
        ):
            if t_c is not None and not low_c <= t_c <= high_c:
                raise InputError(
                    f"{points.file}, line {point.line}: the {what}, {t_c:g} °C, is outside type "
                    f"{reference.name}'s range of {low_c:g} to {high_c:g} °C"
                )


def _count_temperatures(t_c: Floats) -> int:
    width_c = _SAME_TEMPERATURE * np.abs(t_c).max(initial=0)
    count, start_c = 0, -math.inf
    for t in np.sort(t_c):
        if t - start_c > width_c:
            count, start_c = count + 1, t
    return count


def _choose_order(model: _Model, points: Points, count: int) -> tuple[int, str]:
    if not count:
        return 0, "a point at 0 °C alone gives an offset"
    if count == 1:
        return 0, "one temperature scales the emf" + ", and another gives an offset" * model.offset
    if count < 5:
        return 2, f"{count} temperatures fit a quadratic"
    try:
        quadratic, cubic = (replace(model, order=order).solve(points) for order in (2, 3))
    except UndeterminedError:
        return 2, f"these {count} temperatures determine no cubic"
    ratio = max(quadratic.squares - cubic.squares, 0) / (cubic.squares / cubic.freedom)
    if ratio > special.fdtri(1, cubic.freedom, 0.95):
        return 3, f"{count} temperatures allow a cubic, and it fits better than chance would (F test, 95 %)"
    return 2, f"{count} temperatures allow a cubic, but it fits no better than chance would (F test, 95 %)"


def _corrected(model: _Model, x: Floats) -> tuple[Curve, str]:
    """Return the reference with the fitted deviation added, and that deviation as a formula."""
    reference = model.reference
    offset_uv = rounded(x[0], _DIGITS) if model.offset else Decimal(0)
    x = x[int(model.offset) :]
    parts = [f"{float(offset_uv):.6g}"] * model.offset
    if not model.order:
        share = rounded(x[0] / model.full_scale_uv, _DIGITS) if len(x) else Decimal(0)
        parts += [f"{float(share):.6g}·E(t)"] * len(x)
        segments = [_adjusted(reference, segment, share, [offset_uv]) for segment in reference.segments]
    else:
        powers = [rounded(value / model.reach_c**n, _DIGITS + n) for n, value in enumerate(x, 1)]
        for n, value in enumerate(powers, 1):
            parts.append(f"{float(value):.6g}·t" + str(n).translate(_SUPERSCRIPTS) * (n > 1))
        low_c, high_c = rounded(model.low_c, 12), rounded(model.high_c, 12)
        segments = []
        for segment in _cut(reference, low_c, high_c):
            if segment.t_max_c <= low_c or segment.t_min_c >= high_c:
                end_c = model.low_c if segment.t_max_c <= low_c else model.high_c
                share = rounded(float(model.shares(end_c) @ x), _DIGITS)
                segments.append(_adjusted(reference, segment, share, [offset_uv]))
            else:
                segments.append(_adjusted(reference, segment, Decimal(0), [offset_uv, *powers]))
    formula = " + ".join(parts).replace("+ -", "- ") + " µV"
    return replace(reference, segments=tuple(segments)), formula


def _cut(curve: Curve, *cuts_c: Decimal) -> list[Segment]:
    pieces = []
    for segment in curve.segments:
        inside = {cut for cut in cuts_c if segment.t_min_c < cut < segment.t_max_c}
        for start_c, end_c in pairwise(sorted({segment.t_min_c, segment.t_max_c, *inside})):
            pieces.append(replace(segment, t_min_c=start_c, t_max_c=end_c))
    return pieces


def _adjusted(reference: Curve, segment: Segment, share: Decimal, powers: list[Decimal]) -> Segment:
    """Return `segment` plus `share` of its emf above E(0 °C), plus a polynomial in t."""
    with localcontext(prec=24):  # the 1968 series lose ten digits to cancellation
        added = [powers[0] - share * rounded(round(float(reference.zero_uv), 9), _DIGITS), *powers[1:]]
        if segment.origin_c:
            added = [
                sum(
                    (
                        c * math.comb(n, k) * segment.origin_c ** (n - k)
                        for n, c in enumerate(added)
                        if n >= k
                    ),
                    Decimal(0),
                )
                for k in range(len(added))
            ]
        pairs = zip_longest(segment.c, added, fillvalue=Decimal(0))
        c = tuple((own * (1 + share) + more).normalize() for own, more in pairs)
        exp = segment.exp and ((segment.exp[0] * (1 + share)).normalize(), segment.exp[1], segment.exp[2])
    return replace(segment, c=c, exp=exp)
