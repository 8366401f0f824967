"""Cut a curve into as few rows as keep within the error budget.

Every choice here is made in mpmath or in integers, so that any machine makes the same tables.
"""

from abc import ABC, abstractmethod
from bisect import bisect_right
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tctool._curves.curve import END_SLACK_UV, Curve, Real, mp, real
from tctool._errors import InputError
from tctool._generate import _budget, _layout
from tctool._generate._layout import LIMIT, REMAINDER_BITS, TICKS_PER_MC, U_BITS, Row, Table
from tctool._generate._prepare import samples

TICKS_PER_C = 1000 * TICKS_PER_MC
_RANGE_SLACK_TICKS = TICKS_PER_MC // 2  # 1768.1 is not exact as a float, and must still be in range
_MOST_ROWS = 400
_NARROW_TICKS = TICKS_PER_C // 2  # in a narrower row, rounding a cubic's terms would spoil the slope

# The cubic passes through the curve at both ends, so that rows meet, and at the two points that level
# its error. The probes include both, and the three places where that error peaks.
_PROBES = [mp.mpf(n) / 1000 for n in (0, 50, 117, 200, 293, 400, 500, 600, 707, 800, 883, 950, 1000)]
_NODES = (0, 4, 8, 12)
_UNPROBED = mp.mpf("1.04")  # allows for an error's peak lying between two probes


class _Point(NamedTuple):
    x: int
    y: Real  # in the row's fractional unit, with half a unit added so that a shift rounds
    allowed: Real  # the error budget, in the same unit
    seebeck: Real


class _Direction(ABC):
    """What differs between the forward and the inverse table. Both are cut at temperatures, in ticks."""

    bits: int

    def __init__(self, curve: Curve) -> None:
        self.curve = curve
        self.joins = join_ticks(curve)

    @abstractmethod
    def point(self, ticks: int, emf_uv: Real, seebeck: Real) -> _Point:
        """Return a point of the curve in the table's units."""

    def slopes_hold(self, row: Row, points: list[_Point]) -> bool:
        """Return whether the row's derivative is good enough, where it has a use."""
        return True

    def at(self, ticks: int, first: int) -> _Point:
        """Return a point of the curve, as the row that starts at `first` sees it."""
        segments = self.curve.segments
        segment = segments[bisect_right(self.joins, first)]
        t_c = mp.mpf(ticks) / TICKS_PER_C
        if ticks == 0:  # a cold junction of 0 °C must add exactly nothing
            emf_uv = self.curve.emf_uv(0)
        elif ticks in self.joins:  # the rows on both sides share the published step
            below = self.joins.index(ticks)
            emf_uv = sum(side.derivative(t_c, 0) for side in segments[below : below + 2]) / 2
        else:
            emf_uv = segment.derivative(t_c, 0)
        return self.point(ticks, emf_uv, segment.derivative(t_c, 1))


class _Forward(_Direction):
    bits = _layout.FORWARD_BITS

    def point(self, ticks: int, emf_uv: Real, seebeck: Real) -> _Point:
        unit = 1 << self.bits
        y = ((emf_uv - self.curve.zero_uv) * 1000 + 0.5) * unit
        return _Point(ticks, y, _budget.forward_nv(seebeck) * unit, seebeck)

    def slopes_hold(self, row: Row, points: list[_Point]) -> bool:
        return all(
            abs(_layout.seebeck(row, mp.mpf(point.x)) - point.seebeck) * _UNPROBED
            < _budget.seebeck_uv_per_c(point.seebeck)
            for point in points
        )


class _Inverse(_Direction):
    bits = _layout.INVERSE_BITS

    def point(self, ticks: int, emf_uv: Real, seebeck: Real) -> _Point:
        # The nearest whole nanovolt is so near that one step along the tangent gives its temperature.
        unit = 1 << self.bits
        emf_nv = int(mp.nint(emf_uv * 1000))
        t_mc = mp.mpf(ticks) / TICKS_PER_MC + (emf_nv - emf_uv * 1000) / seebeck
        return _Point(emf_nv, (t_mc + 0.5) * unit, _budget.inverse_mc(seebeck) * unit, seebeck)


def _ticks(t_c: Real) -> int:
    return int(mp.nint(t_c * TICKS_PER_C))


def join_ticks(curve: Curve) -> list[int]:
    """Return where one segment meets the next."""
    return [_ticks(real(segment.t_max_c)) for segment in curve.segments[:-1]]


def _line(points: list[_Point]) -> Row | None:
    """Return a row that is only the chord, with its constant term still to be set."""
    first, last = points[0], points[-1]
    middle = (first.x + last.x) // 2
    reach = last.x - middle
    # The shift makes the line's product fill 30 bits, and with it u.
    chord = max(last.y - first.y, mp.one) / (last.x - first.x)
    shift = min(30, int(mp.floor(mp.log((LIMIT - 1) / (reach * chord), 2))))
    slope = min(int(mp.nint(mp.ldexp(chord, shift))), (LIMIT - 1) // reach)
    return Row(first.x, middle, 0, slope, shift, 0, 0, 0) if shift >= 0 and slope >= 1 else None


def _with_cubic(row: Row, nodes: list[_Point]) -> Row:
    """Return the row with the cubic that makes up what its line leaves at the nodes."""
    lines = [mp.mpf((node.x - row.middle) * row.slope) for node in nodes]
    powers = mp.matrix([[(line / LIMIT) ** power for power in range(4)] for line in lines])
    left = mp.matrix([node.y - mp.ldexp(line, -row.shift) for node, line in zip(nodes, lines, strict=True)])
    _, a, b, c = (mp.ldexp(term, REMAINDER_BITS - U_BITS) for term in mp.lu_solve(powers, left))
    # Each shift in the kernel rounds down, which loses half a unit on average.
    return row._replace(a=int(mp.nint(a + 0.5)), b=int(mp.nint(b + 0.5)), c=int(mp.nint(c)))


def _pinned(row: Row, first: _Point) -> Row:
    return row._replace(y=row.y + int(mp.nint(first.y)) - _layout.value(row, first.x))


def _is_accurate(row: Row, points: list[_Point]) -> bool:
    if max(map(abs, row)) >= LIMIT:
        return False
    steps = _layout.intermediates(row, np.array([point.x for point in points]))
    if not _layout.fits(steps):
        return False
    grain = 1 << (U_BITS - REMAINDER_BITS)  # what one count of a is worth at the largest u
    for point, line, result in zip(points, steps[1].tolist(), steps[-1].tolist(), strict=True):
        u = mp.mpf(line) / LIMIT
        stair = abs(row.a + u * (2 * row.b + 3 * row.c * u)) * grain / (1 << U_BITS)
        noise = grain * (abs(u) + u * u) + stair + 3
        if abs(result - point.y) * _UNPROBED + noise > point.allowed:
            return False
    return True


def _fit_row(direction: _Direction, first: int, last: int) -> Row | None:
    """Return a row for these ticks that is accurate, monotonic and meets the next, if there is one."""
    points = [direction.at(first + int(mp.nint(part * (last - first))), first) for part in _PROBES]
    row = _line(points) if points[-1].x > points[0].x else None
    if row is None:
        return None
    nodes = [points[number] for number in _NODES]
    if last - first < _NARROW_TICKS or len({node.x for node in nodes}) < len(nodes):
        row = _pinned(row, points[0])
        return row if _is_accurate(row, points) and direction.slopes_hold(row, points) else None
    row = _with_cubic(row, nodes)
    if max(map(abs, row)) >= LIMIT:
        return None
    sign = 1 if points[-1].y >= points[0].y else -1
    next_start = sign * (int(mp.nint(points[-1].y)) >> direction.bits)
    for nudge in range(3):  # rounding may leave the end a little past the next row's start
        tried = _pinned(row._replace(a=row.a - sign * nudge), points[0])
        if not (_is_accurate(tried, points) and direction.slopes_hold(tried, points)):
            return None
        steps = _layout.intermediates(tried, _layout.corners(tried, points[-1].x))
        results = sign * (steps[-1] >> direction.bits)
        if not _layout.fits(steps) or _layout.retreat(results) > 1:
            return None
        if results.max() <= next_start:
            return tried
    return None


def _fit_rows(direction: _Direction, knots: list[int]) -> list[Row]:
    """Cover the span between each two knots from the left, each row about as wide as it can be."""
    rows: list[Row] = []
    width = 32 * TICKS_PER_C
    for first, end in pairwise(knots):
        while direction.at(first, first).x < direction.at(end, first).x:
            row, width = _widest_row(direction, first, end, width)
            rows.append(row)
            first += width
            if len(rows) > _MOST_ROWS:
                raise InputError(
                    f"the curve cannot be stored: it bends so much that {_MOST_ROWS} pieces reach only "
                    f"{first / TICKS_PER_C:.3f} °C"
                )
    return rows


def _widest_row(direction: _Direction, first: int, end: int, guess: int) -> tuple[Row, int]:
    width = min(max(guess, TICKS_PER_C), end - first)
    while (row := _fit_row(direction, first, first + width)) is None:
        width = width * 9 // 10
        if width < TICKS_PER_MC:
            raise InputError(
                f"the curve cannot be stored within the error bounds at {first / TICKS_PER_C:.3f} °C, where "
                f"its slope is {float(direction.curve.seebeck(mp.mpf(first) / TICKS_PER_C)):.4g} µV/°C"
            )
    # Rounding makes success a little random, so one failure does not end the search.
    tried, failures = width, 0
    while tried < end - first and failures < 3:
        tried = min(tried * 21 // 20 + 1, end - first)
        wider = _fit_row(direction, first, first + tried)
        if wider is None:
            failures += 1
        else:
            row, width, failures = wider, tried, 0
    return row, width


def _knots(direction: _Direction, low: int, high: int, more: list[int]) -> list[int]:
    return sorted({low, high, *(knot for knot in (0, *direction.joins, *more) if low < knot < high)})


def _turning_points(curve: Curve) -> list[int]:
    """Return where the slope changes sign, as it may below the inverse's range."""
    found = []
    for segment, temperatures in samples(curve):
        slopes = [segment.derivative(t_c, 1) for t_c in temperatures]
        for bracket, (before, after) in zip(pairwise(temperatures), pairwise(slopes), strict=True):
            if before * after < 0:
                found.append(_ticks(mp.findroot(curve.seebeck, bracket, solver="bisect", verify=False)))
    return found


def millidegrees(t_c: Real, rounding: int) -> int:
    """Return an end of a range in whole millidegrees: rounded up for +1, and down for -1."""
    return int(mp.nint(t_c * 1000 + rounding * mp.mpf("0.499999")))


def forward_table(curve: Curve) -> Table:
    """Return the table from ticks to E(t) - E(0 °C), over the cold junction's range."""
    direction = _Forward(curve)
    low = millidegrees(real(curve.cold_min_c), 1) * TICKS_PER_MC - _RANGE_SLACK_TICKS
    high = millidegrees(real(curve.max_c), -1) * TICKS_PER_MC + _RANGE_SLACK_TICKS
    return Table(tuple(_fit_rows(direction, _knots(direction, low, high, _turning_points(curve)))), high)


def inverse_table(curve: Curve) -> Table:
    """Return the table from nanovolts to temperature, with a flat row for the slack past each end."""
    direction = _Inverse(curve)
    low_mc, high_mc = millidegrees(real(curve.floor_c), 1), millidegrees(real(curve.max_c), -1)
    low_nv, high_nv = (curve.emf_uv(mp.mpf(t_mc) / 1000) * 1000 for t_mc in (low_mc, high_mc))
    rows = _fit_rows(direction, _knots(direction, low_mc * TICKS_PER_MC, high_mc * TICKS_PER_MC, []))
    # The fitted rows run between the nanovolts nearest to the ends, which may lie just outside them.
    rows[0] = rows[0]._replace(start=rows[0].start + 1)
    slack_nv = 1000 * END_SLACK_UV

    def flat(start: int, t_mc: int) -> Row:
        return Row(start, start, (2 * t_mc + 1) << (direction.bits - 1), 0, 0, 0, 0, 0)

    first = flat(int(mp.floor(low_nv - slack_nv)), low_mc)
    last = flat(int(mp.nint(high_nv)), high_mc)
    return Table((first, *rows, last), int(mp.ceil(high_nv + slack_nv)))
