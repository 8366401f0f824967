"""A calibration's correction and expanded uncertainty, against temperature."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from scipy import special

from tctool._calibration.budget import Line, Shared, budget
from tctool._calibration.fit import Fit
from tctool._calibration.mistakes import mistakes
from tctool._curves.curve import Floats
from tctool._curves.units import Unit
from tctool._errors import InputError

COVERAGE = 2

_LEAST_U_C = 0.001  # the last digit of a correction
_LEAST_LEVEL = 0.93  # a coverage probability that still passes for about 95 %
_MOST_ROWS = 10_000
_USUAL_STEPS = 10


def two_digits(value: float) -> str:
    """Return an uncertainty to two significant digits. Rounding then never takes as much as 5 % off it."""
    return f"{Decimal(f'{value:.1e}'):f}"


@dataclass(frozen=True)
class Certificate:
    """What a fit says of the probe over `range_c`, with its cold junction as it was for the points."""

    fit: Fit
    shared: Sequence[Shared]
    range_c: tuple[float, float]
    unit: Unit
    step: float | None = None  # in that unit

    def emf_uv(self, t_c: Floats) -> Floats:
        """Return the probe's voltage."""
        return self.fit.curve.terminal_uv_array(t_c, self.fit.cold_c)

    def correction_c(self, t_c: Floats) -> Floats | None:
        """Return what to add to the reading of an instrument set to the reference type, if any."""
        reference = self.fit.reference
        if reference is None:
            return None
        return -self.fit.error_c(reference, t_c, self.emf_uv(t_c), self.fit.cold_c)

    def budget(self, t_c: Floats) -> list[Line]:
        """Return the lines of the budget, which are none if nothing shows how good the points are."""
        return budget(self.fit, self.shared, t_c)

    def expanded_uv(self, t_c: Floats) -> Floats | None:
        """Return the expanded uncertainty, or None if there is no budget."""
        if not (lines := self.budget(t_c)):
            return None
        expanded_uv = COVERAGE * np.linalg.norm([line.standard_uv for line in lines], axis=0)
        return np.asarray(np.fmax(expanded_uv, _LEAST_U_C / np.abs(self.fit.degrees(np.ones(1), t_c))))

    def expanded_c(self, t_c: Floats) -> Floats | None:
        """Return `expanded_uv` in °C."""
        expanded_uv = self.expanded_uv(t_c)
        return None if expanded_uv is None else np.abs(self.fit.degrees(expanded_uv, t_c))

    def is_extrapolated(self, t_c: Floats) -> list[bool]:
        """Return whether each temperature lies beyond the points."""
        low_c, high_c = self.fit.points.range_c
        return [not low_c - 1e-5 <= t <= high_c + 1e-5 for t in t_c.tolist()]

    def caveats(self) -> list[str]:
        """Return the ways in which U may be too small."""
        fit, t_c = self.fit, self.unit.to_base(self.temperatures())
        expanded_uv, own_uv = self.expanded_uv(t_c), fit.uncertainty_uv(t_c)
        if expanded_uv is None:
            return []
        found = []
        if not self.shared and not fit.points.is_shared:
            found.append("U leaves out what all points share, such as the reference's error: see --shared")
        if own_uv is None:
            found.append("no point is spare, so U holds the readings' scatter only if the budget does")
        elif fit.rests_on_scatter:
            # Welch and Satterthwaite's effective degrees of freedom, where the fit's share of U is largest.
            share = max(float((COVERAGE * own_uv / expanded_uv).max()), 1e-3)
            level = 2 * special.stdtr(fit.solution.freedom / share**4, COVERAGE) - 1
            if level < _LEAST_LEVEL:
                found.append(
                    f"with so few spare points, k = {COVERAGE} covers as little as {100 * level:.0f} %"
                )
        return found

    def temperatures(self) -> Floats:
        """Return the ends of the range and the multiples of the step between them, in the unit."""
        low, high = (round(self.unit.from_base(t_c), 6) for t_c in self.range_c)
        if low == high:
            return np.array([low])
        step = self.step or _round_step((high - low) / _USUAL_STEPS)
        if (high - low) / step > _MOST_ROWS:
            raise InputError(f"a certificate has at most {_MOST_ROWS:,} rows; use a larger --step")
        between = np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step
        return np.unique(np.round([low, *between, high], 6))

    def rows(self, for_csv: bool = False) -> Iterator[list[str]]:
        """Yield the headings, and the cells for each temperature. A CSV file has ASCII, and no U in µV."""
        degree = self.unit.symbol.replace("°", "deg") if for_csv else self.unit.symbol
        temperatures = self.temperatures()
        t_c, per_c = self.unit.to_base(temperatures), float(self.unit.per_base)
        columns = {f"true ({degree})": [f"{value:z.10g}" for value in temperatures]}
        if for_csv:  # so that the file can be read as points again
            columns[f"cold junction ({degree})"] = [f"{self.unit.from_base(self.fit.cold_c):z.10g}"] * len(
                t_c
            )
        columns[f"emf ({'uV' if for_csv else 'µV'})"] = [f"{value:z.2f}" for value in self.emf_uv(t_c)]
        if (correction_c := self.correction_c(t_c)) is not None:
            columns[f"correction ({degree})"] = [f"{value:z.3f}" for value in correction_c * per_c]
        if (expanded_uv := self.expanded_uv(t_c)) is not None:
            expanded = np.abs(self.fit.degrees(expanded_uv, t_c)) * per_c
            columns[f"U k={COVERAGE} ({degree})"] = list(map(two_digits, expanded))
            if not for_csv:
                columns[f"U k={COVERAGE} (µV)"] = list(map(two_digits, expanded_uv))
        doubt = " probable mistake" * bool(mistakes(self.fit))
        notes = [("extrapolated" * beyond + doubt).strip() for beyond in self.is_extrapolated(t_c)]
        if any(notes):
            columns["note"] = notes
        yield list(columns)
        yield from map(list, zip(*columns.values(), strict=True))

    def as_csv(self) -> str:
        """Return the table."""
        return "".join(",".join(row) + "\n" for row in self.rows(for_csv=True))


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
