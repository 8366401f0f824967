"""What an instrument did to a voltage to show a temperature, so that it can be undone."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tctool._curves.catalog import standard_entry
from tctool._curves.curve import Curve, Floats
from tctool._curves.thermocouple import Thermocouple
from tctool._errors import InputError

ROOM_C = 23.0  # an instrument's terminals, where nothing says otherwise
_ROUNDING_C = 0.0005  # an end given in °F or K has no exact float


class Instrument(ABC):
    """Something that shows a temperature."""

    @property
    @abstractmethod
    def base(self) -> str | None:
        """The standard type that it is made for or set to."""

    @abstractmethod
    def terminal_uv(self, shown_c: ArrayLike, cold_c: ArrayLike) -> Floats:
        """Return the voltage that it saw: an infinity if it was off its scale, NaN if `cold_c` was."""

    def unstuck_c(self, shown_c: Floats) -> Floats:
        """Return unattended readings, with an infinity for each that may only be the end of the scale."""
        return shown_c


@dataclass(frozen=True)
class Indicator(Instrument):
    """An instrument that converts properly, for the type that it is set to."""

    curve: Curve

    @property
    def base(self) -> str | None:
        return self.curve.base

    def terminal_uv(self, shown_c: ArrayLike, cold_c: ArrayLike) -> Floats:
        convert = Thermocouple(self.curve)
        shown_c, cold_c = np.asarray(shown_c), np.asarray(cold_c)
        off_scale = np.isnan(convert.seebeck(shown_c, errors="nan")) & ~np.isnan(shown_c)
        beyond_uv = np.where(shown_c > convert.max_c, np.inf, -np.inf)
        return np.where(off_scale, beyond_uv, convert.microvolts(shown_c, cold_c, errors="nan"))

    def unstuck_c(self, shown_c: Floats) -> Floats:
        curve = self.curve
        if len(curve.name) > 1 or not standard_entry(curve):  # loggers offer only the lettered types
            return shown_c
        # A scale that starts at 0 °C may be showing an ice bath, but type B cannot measure one.
        low_c = -np.inf if curve.floor_c < curve.min_c else float(curve.min_c)
        high_c = int(curve.max_c)  # R and S end at 1768.1 °C, which is often shown as 1768
        ends = [shown_c <= low_c + _ROUNDING_C, shown_c >= high_c - _ROUNDING_C]
        return np.select(ends, [-np.inf, np.inf], shown_c)


@dataclass(frozen=True)
class Chip(Instrument):
    """A chip that shows its own temperature plus the voltage over a fixed slope."""

    letter: str
    slope_uv_per_c: float
    lowest_c: float  # the two codes at which it sticks when out of range or open
    highest_c: float

    @property
    def base(self) -> str:
        return self.letter

    def terminal_uv(self, shown_c: ArrayLike, cold_c: ArrayLike) -> Floats:
        shown_c = np.asarray(shown_c)
        emf_uv = (shown_c - np.asarray(cold_c)) * self.slope_uv_per_c
        return np.select([shown_c <= self.lowest_c, shown_c >= self.highest_c], [-np.inf, np.inf], emf_uv)


# The slopes are those of the MAX31855 datasheet's Table 1, and the MAX6675 datasheet's 41 µV/°C.
_MAX31855_SLOPES = {"K": 41.276, "J": 57.953, "N": 36.256, "T": 52.18, "E": 76.373, "R": 10.506, "S": 9.587}
_CHIPS = {
    f"MAX31855{letter}": Chip(letter, slope, -2048, 2047.75) for letter, slope in _MAX31855_SLOPES.items()
}
_CHIPS["MAX6675"] = Chip("K", 41, 0, 1023.75)


def find_chip(name: str) -> Chip | None:
    """Return the chip of that name, or None if the name is not a chip's."""
    part = name.upper()
    if part.isalnum() and part.startswith(("MAX", "MCP")) and part not in _CHIPS:
        raise InputError(
            f"{name} is not among the chips that show a straight line, {' '.join(_CHIPS)}; for one that "
            "converts properly, such as a MAX31856 or MCP9600, give the type that it was set to"
        )
    return _CHIPS.get(part)
