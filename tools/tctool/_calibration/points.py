"""Calibration points."""

import math
from dataclasses import dataclass, field

import numpy as np

from tctool._curves.curve import Curve, Floats
from tctool._curves.units import CELSIUS, Unit

_COARSEST_STEP_UV = 10.0  # round numbers in a column are more likely chosen than rounded


@dataclass(frozen=True)
class Point:
    """One measurement."""

    line: int
    t_c: float
    emf_uv: float  # at the terminals
    cold_c: float | None = None
    run: str = ""
    name: str = ""  # of its fixed point
    uncertainty_uv: float = 0.0  # standard; a row states it in µV or in °C, and the other stays 0
    uncertainty_c: float = 0.0
    step_uv: float = 0.0  # the worth of the last digit that the row gave
    room_seebeck: float = 0.0  # the instrument's µV/°C at its terminals, if they are taken as in a room


@dataclass
class Points:
    """The measurements of a file, and what the reader of the report should know of how they were read."""

    file: str
    rows: list[Point]
    unit: Unit = CELSIUS  # of the file's temperatures
    columns: str = ""  # in words, which were taken for what
    reference_probe: Curve | None = None  # the thermocouple that gave the true temperatures, if one did
    is_shared: bool = False  # whether the rows' uncertainties are of one error, which no averaging lessens
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def t_c(self) -> Floats:
        """The true temperatures."""
        return np.array([point.t_c for point in self.rows])

    @property
    def emf_uv(self) -> Floats:
        """The voltages at the terminals."""
        return np.array([point.emf_uv for point in self.rows])

    @property
    def cold_c(self) -> Floats:
        """The cold junctions, with 0 °C where a row gives none."""
        return np.array([point.cold_c or 0.0 for point in self.rows])

    @property
    def range_c(self) -> tuple[float, float]:
        """The lowest and the highest temperature."""
        return float(self.t_c.min()), float(self.t_c.max())

    @property
    def rounding_uv(self) -> float:
        """The standard uncertainty that the last digit of the finest row leaves."""
        return min(_COARSEST_STEP_UV, *(abs(point.step_uv) for point in self.rows)) / math.sqrt(12)

    def deviation_uv(self, reference: Curve) -> Floats:
        """Return how far each voltage lies above that of the reference."""
        return self.emf_uv - reference.terminal_uv_array(self.t_c, self.cold_c)

    def uncertainty_uv(self, seebeck: Floats) -> Floats | None:
        """Return each row's standard uncertainty (the largest, if it states none), or None if no row does."""
        stated = np.array([(point.uncertainty_uv, point.uncertainty_c) for point in self.rows])
        total: Floats = stated[:, 0] + stated[:, 1] * np.abs(seebeck)
        return np.where(total > 0, total, total.max()) if total.any() else None
