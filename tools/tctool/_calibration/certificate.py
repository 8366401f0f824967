"""A calibration's correction and expanded uncertainty, against temperature."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tctool._calibration.fit import Fit
from tctool._curves.curve import Floats
from tctool._curves.instruments import ROOM_C
from tctool._curves.units import Unit
from tctool._errors import InputError

COVERAGE = 2
ROOM_UNCERTAINTY_C = 3  # of terminals that are only taken to be in a room

_MOST_ROWS = 10_000
_USUAL_STEPS = 10


@dataclass(frozen=True)
class Shared:
    """The standard uncertainty of an error that all points have in common. Only one of its sizes is not 0."""

    label: str
    emf_uv: float = 0.0
    t_c: float = 0.0
    fraction: float = 0.0  # of the temperature in °C

    def size_uv(self, t_c: Floats, seebeck: Floats) -> Floats:
        """Return what it is worth at these temperatures."""
        return self.emf_uv + (self.t_c + self.fraction * t_c) * seebeck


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
        total_uv = self.emf_uv(t_c) + reference.cold_uv_array(self.fit.cold_c)
        shown_c = reference.celsius_array(total_uv)
        # Just past an end of the reference's range, its slope has to do.
        sloped_c = self.fit.degrees(reference.emf_uv_array(t_c) - total_uv, t_c)
        return np.where(np.isnan(shown_c), sloped_c, t_c - shown_c)

    def expanded_c(self, t_c: Floats) -> Floats | None:
        """Return the expanded uncertainty, or None if nothing shows how good the points are."""
        fit, points = self.fit, self.fit.points
        own_uv = fit.uncertainty_uv(t_c)
        if own_uv is None:
            return None
        seebeck = fit.curve.seebeck_array
        parts_uv = [own_uv]
        for component in self.shared:
            # The fit may magnify such an error. Where it would shrink it, that is only because the error
            # is modelled as the same at every point, so the stated size holds.
            carried_uv = fit.response_uv(t_c, component.size_uv(points.t_c, seebeck(points.t_c)))
            parts_uv.append(np.maximum(np.abs(carried_uv), np.abs(component.size_uv(t_c, seebeck(t_c)))))
        # The probe and the instrument differ in slope, so the room's temperature does not quite cancel.
        assumed = np.array([point.room_seebeck for point in points.rows])
        drift_uv = np.where(assumed != 0, seebeck(ROOM_C) - assumed, 0) * ROOM_UNCERTAINTY_C
        parts_uv.append(fit.response_uv(t_c, drift_uv))
        return np.abs(fit.degrees(COVERAGE * np.linalg.norm(parts_uv, axis=0), t_c))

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

    def rows(self, ascii_only: bool = False) -> Iterator[list[str]]:
        """Yield the headings, and the cells for each temperature."""
        degree = self.unit.symbol.replace("°", "deg") if ascii_only else self.unit.symbol
        temperatures = self.temperatures()
        t_c, per_c = self.unit.to_base(temperatures), float(self.unit.per_base)
        columns = {
            f"true ({degree})": [f"{value:z.10g}" for value in temperatures],
            f"emf ({'uV' if ascii_only else 'µV'})": [f"{value:z.2f}" for value in self.emf_uv(t_c)],
        }
        if (correction_c := self.correction_c(t_c)) is not None:
            columns[f"correction ({degree})"] = [f"{value:z.3f}" for value in correction_c * per_c]
        if (expanded_c := self.expanded_c(t_c)) is not None:
            upward = np.ceil(np.round(expanded_c * per_c * 1000, 6)) / 1000  # never rounded down to nothing
            columns[f"U k={COVERAGE} ({degree})"] = [f"{value:.3f}" for value in upward]
        low_c, high_c = self.fit.points.range_c
        if (beyond := (t_c < low_c - 1e-5) | (t_c > high_c + 1e-5)).any():
            columns["note"] = ["extrapolated" * flag for flag in beyond.tolist()]
        yield list(columns)
        yield from map(list, zip(*columns.values(), strict=True))

    def as_csv(self) -> str:
        """Return the table, with the cold junction in each row so that it can be read as points again."""
        headings, *rows = self.rows(ascii_only=True)
        cold = f"{self.unit.from_base(self.fit.cold_c):z.10g}"
        lines = [[headings[0], headings[0].replace("true", "cold junction"), *headings[1:]]]
        lines += [[row[0], cold, *row[1:]] for row in rows]
        return "".join(",".join(line) + "\n" for line in lines)


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
