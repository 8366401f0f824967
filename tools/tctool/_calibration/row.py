"""One calibration point, from the cells of its row."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

from tctool import _tolerances
from tctool._calibration.coverage import read_coverage
from tctool._calibration.points import Point
from tctool._curves import catalog
from tctool._curves.curve import Curve
from tctool._curves.instruments import ROOM_C, Indicator, Instrument
from tctool._curves.units import Kind, Unit
from tctool._errors import InputError, OptionNeededError
from tctool._sheet.column import Column
from tctool._sheet.headings import (
    COLD,
    CORRECTION,
    EMF,
    FIXED_POINT,
    REFERENCE,
    RUN,
    SHOWN,
    TEMPERATURE,
    UNCERTAINTY,
    Role,
)
from tctool._words import fold, quoted

_LOWEST_C, _HIGHEST_C = -273.15, 5000
_LARGEST_UV = 1e9
_AGREEMENT_C, _AGREEMENT_UV = 0.1, 1.0  # between an emf and a deviation that were both rounded for print

_OTHER_NAMES = {
    "hydrogen": "e-H2",
    "h2": "e-H2",
    "neon": "Ne",
    "oxygen": "O2",
    "argon": "Ar",
    "mercury": "Hg",
    "water": "H2O",
    "tpw": "H2O",
    "wtp": "H2O",
    "gallium": "Ga",
    "indium": "In",
    "tin": "Sn",
    "zinc": "Zn",
    "aluminium": "Al",
    "aluminum": "Al",
    "silver": "Ag",
    "gold": "Au",
    "copper": "Cu",
}
_POINT_WORDS = re.compile(r"\b(?:fixed|freezing|melting|triple|point|of|fp|mp|tp|bath)\b|[()]")


def _fixed_point(cell: str) -> tuple[float, str] | None:
    name = _POINT_WORDS.sub("", fold(cell)).strip()
    if name == "ice":
        return 0.0, "ice"
    point = _tolerances.fixed_point(_OTHER_NAMES.get(name, name))
    return (float(point.t_c), point.substance) if point else None


@dataclass(frozen=True)
class Setup:
    """What the user has said about how the points were measured."""

    probe_type: Curve | None = None
    cold_c: float | None = None  # of the rows that give none
    shown_by: Instrument | None = None  # if that was not simply set to the probe's type
    reference_probe: Curve | None = None
    reference_cold_c: float | None = None  # if it differs from the probe's
    is_independent: bool = False  # of one row's expanded uncertainty and the next one's


class Row:
    """The cells of one line, by role."""

    def __init__(
        self, file: str, columns: dict[Role, Column], setup: Setup, line: int, cells: list[str]
    ) -> None:
        self.file, self.columns, self.setup, self.line = file, columns, setup, line
        self.texts = {role: text for role, column in columns.items() if (text := column.cell(cells))}

    def error(self, message: str, kind: type[InputError] = InputError) -> InputError:
        """Return an error that names the line."""
        return kind(f"{self.file}, line {self.line}: {message}")

    def quantity(self, role: Role) -> tuple[float, Unit]:
        """Return a cell's number and unit."""
        column = self.columns[role]
        found = column.quantity(self.texts[role], self.line)
        if found is None or abs(found[0] * found[1].size) > _LARGEST_UV:
            raise self.error(f"the {role.noun} {quoted(self.texts[role])} is not a usable number")
        return found

    def temperature(self, role: Role) -> tuple[float, str]:
        """Return °C, and the name of the fixed point if the cell gave one."""
        text = self.texts[role]
        if not text[-1].isdigit() or not text[0].isdigit():
            if named := _fixed_point(text):
                return named
            if role is FIXED_POINT or self.columns[role].quantity(text, self.line) is None:
                names = " ".join(point.substance for point in _tolerances.fixed_points())
                raise self.error(f"{quoted(text)} is neither a temperature nor a fixed point (ice {names})")
        if role is FIXED_POINT:
            raise self.error(
                f"{quoted(text)} is no fixed point; for temperatures, use --temperature-column",
                OptionNeededError,
            )
        value, unit = self.quantity(role)
        t_c = round(unit.to_base(value), 9)  # so that 32 °F and 273.15 K are exactly 0 °C
        if not _LOWEST_C <= t_c <= _HIGHEST_C:
            raise self.error(f"the {role.noun}, {t_c:g} °C, is outside {_LOWEST_C} to {_HIGHEST_C} °C")
        return t_c, ""

    def true_temperature(self, cold_c: float | None) -> tuple[float, str]:
        """Return °C and any fixed point's name. `cold_c` is the probe's cold junction, if that is given."""
        if (reference := self.setup.reference_probe) and REFERENCE in self.texts:
            own_cold_c = self.setup.reference_cold_c
            return self._reference_c(reference, cold_c if own_cold_c is None else own_cold_c), ""
        for role in (TEMPERATURE, FIXED_POINT):
            if role in self.texts:
                return self.temperature(role)
        raise self.error(f"the {(REFERENCE if reference else TEMPERATURE).noun} is missing")

    def _reference_c(self, reference: Curve, cold_c: float | None) -> float:
        value, unit = self.quantity(REFERENCE)
        emf_uv = unit.to_base(value)
        if unit.kind is Kind.TEMPERATURE:  # as an instrument that is set to the standard type showed it
            cold_c = ROOM_C if cold_c is None else cold_c
            indicator = Indicator(catalog.curve(reference.base) if reference.base else reference)
            emf_uv = float(indicator.terminal_uv(unit.to_base(value), cold_c))
        cold_c = cold_c or 0.0
        t_c = float(reference.celsius_array(emf_uv + reference.cold_uv_array(cold_c)))
        if math.isnan(t_c) or not reference.cold_min_c <= cold_c <= reference.max_c:
            raise self.error(
                f"the reference's {value:g} {unit.symbol}, with its cold junction at {cold_c:g} °C, is "
                f"outside type {reference.name}'s range; check its type, its polarity and its unit"
            )
        return round(t_c, 3)

    def measurement(self, role: Role, t_c: float, cold_c: float) -> tuple[float, float]:
        """Return the voltage at the terminals, and the worth of the cell's last digit."""
        value, unit = self.quantity(role)
        step = unit.size * 10.0 ** min(0, int(Decimal(repr(value)).normalize().as_tuple().exponent))
        size = value * unit.size * (-1 if role is CORRECTION else 1)
        if role is EMF:
            return size, step
        if unit.kind is Kind.VOLTAGE:
            return float(self._probe_type(role).terminal_uv_array(t_c, cold_c)) + size, step
        shown_c = self.temperature(role)[0] if role is SHOWN else t_c + size
        instrument = self.setup.shown_by
        undo = instrument.terminal_uv if instrument else self._probe_type(role).terminal_uv_array
        emf_uv, next_uv = undo([shown_c, shown_c + step], cold_c).tolist()
        if not math.isfinite(emf_uv):
            raise self.error(
                f"{shown_c:g} °C, with the terminals at {cold_c:g} °C, is off the instrument's scale"
            )
        return emf_uv, next_uv - emf_uv

    def _probe_type(self, role: Role) -> Curve:
        if self.setup.probe_type is None:
            raise self.error(f"a {role.noun} needs the type that it refers to; give --type")
        return self.setup.probe_type

    def is_from_indicator(self) -> bool:
        """Return whether an instrument with terminals of its own gave the row, rather than a voltmeter."""
        probe_type = self.setup.probe_type
        if EMF in self.texts or (probe_type and probe_type.max_c < ROOM_C):
            return False
        return SHOWN in self.texts or self.setup.shown_by is not None

    def uncertainty(self) -> tuple[float, float]:
        """Return the standard uncertainty as µV and °C, of which at least one is 0."""
        if UNCERTAINTY not in self.texts:
            return 0.0, 0.0
        value, unit = self.quantity(UNCERTAINTY)
        value *= unit.size / read_coverage(self.columns[UNCERTAINTY].heading).k
        if value < 1e-9:
            raise self.error("an uncertainty must be above 0; leave the cell empty if it is unknown")
        return (value, 0.0) if unit.kind is Kind.VOLTAGE else (0.0, value)


def read_point(row: Row, measured: list[Role]) -> Point:
    """Return a row's point. `measured` are the roles of the measurements that it holds."""
    probe_type, room_seebeck = row.setup.probe_type, 0.0
    cold_c = row.temperature(COLD)[0] if COLD in row.texts else row.setup.cold_c
    t_c, name = row.true_temperature(cold_c)
    if cold_c is None and row.is_from_indicator():
        cold_c = ROOM_C
        cooler_uv, warmer_uv = (row.measurement(measured[0], t_c, ROOM_C + off)[0] for off in (-0.5, 0.5))
        room_seebeck = cooler_uv - warmer_uv
    if probe_type is None:
        measured = measured[:1]
    (emf_uv, step_uv), *others = (row.measurement(role, t_c, cold_c or 0.0) for role in measured)
    for role, (other_uv, other_step_uv) in zip(measured[1:], others, strict=True):
        seebeck = float(probe_type.seebeck_array(t_c)) if probe_type else math.nan
        if abs(other_uv - emf_uv) > max(_AGREEMENT_UV, _AGREEMENT_C * seebeck) + other_step_uv:
            raise row.error(
                f"the {measured[0].noun} and the {role.noun} disagree by {abs(other_uv - emf_uv):.1f} µV; "
                f"drop one with --{role.name}-column none or --{measured[0].name}-column none"
            )
    run = fold(row.texts.get(RUN, "")).rstrip(".:")
    return Point(row.line, t_c, emf_uv, cold_c, run, name, *row.uncertainty(), step_uv, room_seebeck)
