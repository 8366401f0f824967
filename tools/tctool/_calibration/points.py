"""Calibration points, from the rows of a sheet."""

import math
import re
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from tctool import _wire
from tctool._curves.curve import Curve, Floats
from tctool._curves.instruments import ROOM_C, Instrument
from tctool._curves.units import CELSIUS, Kind, Unit
from tctool._errors import InputError
from tctool._sheet import headings
from tctool._sheet.headings import (
    COLD,
    CORRECTION,
    EMF,
    FIXED_POINT,
    MEASURED,
    RUN,
    SHOWN,
    TEMPERATURE,
    UNCERTAINTY,
    Role,
)
from tctool._sheet.sheet import RowKind, Sheet
from tctool._sheet.summaries import is_numbered, is_summary
from tctool._words import fold, name_lines, quoted

ROLES = (TEMPERATURE, FIXED_POINT, *MEASURED, COLD, UNCERTAINTY, RUN)
MAX_POINTS = 10_000

_LOWEST_C, _HIGHEST_C = -273.15, 5000
_LARGEST_UV = 1e9
_AGREEMENT_C, _AGREEMENT_UV = 0.1, 1.0  # between an emf and a deviation that were both rounded for print
_COARSEST_STEP_UV = 10.0  # round numbers in a column are more likely chosen than rounded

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
_EXPANDED_WORDS = {"expanded", "exp", "extended"}
_MAYBE_EXPANDED = re.compile(r"^\s*U(?![A-Za-z])|95|\d ?%")  # certificates write U for k times u
_POINT_WORDS = re.compile(r"\b(?:fixed|freezing|melting|triple|point|of|fp|mp|tp|bath)\b|[()]")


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


def _fixed_point(cell: str) -> tuple[float, str] | None:
    name = _POINT_WORDS.sub("", fold(cell)).strip()
    if name == "ice":
        return 0.0, "ice"
    point = _wire.fixed_point(_OTHER_NAMES.get(name, name))
    return (float(point.t_c), point.substance) if point else None


def _coverage(text: str) -> tuple[float, bool]:
    """Return the k of a column of uncertainties, and whether its heading leaves no doubt of it."""
    heading = headings.read_heading(text)
    if heading.coverage:
        return heading.coverage, True
    if heading.words & _EXPANDED_WORDS:
        return 2, False
    return 1, not _MAYBE_EXPANDED.search(text)


@dataclass(frozen=True)
class Setup:
    """What the user has said about how the points were measured."""

    reference: Curve | None = None
    cold_c: float | None = None  # of the rows that give none
    shown_by: Instrument | None = None  # if that was not simply set to the reference


class _Row:
    """The cells of one line, by role."""

    def __init__(self, sheet: Sheet, setup: Setup, line: int, cells: list[str]) -> None:
        self.sheet, self.setup, self.line = sheet, setup, line
        self.texts = {role: text for role, column in sheet.columns.items() if (text := column.cell(cells))}

    def error(self, message: str) -> InputError:
        return InputError(f"{self.sheet.name}, line {self.line}: {message}")

    def quantity(self, role: Role) -> tuple[float, Unit]:
        column = self.sheet.columns[role]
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
            if role is FIXED_POINT or self.sheet.columns[role].quantity(text, self.line) is None:
                names = " ".join(point.substance for point in _wire.fixed_points())
                raise self.error(f"{quoted(text)} is neither a temperature nor a fixed point (ice {names})")
        if role is FIXED_POINT:
            raise self.error(f"{quoted(text)} is no fixed point; for temperatures, use --temperature-column")
        value, unit = self.quantity(role)
        t_c = round(unit.to_base(value), 9)  # so that 32 °F and 273.15 K are exactly 0 °C
        if not _LOWEST_C <= t_c <= _HIGHEST_C:
            raise self.error(f"the {role.noun}, {t_c:g} °C, is outside {_LOWEST_C} to {_HIGHEST_C} °C")
        return t_c, ""

    def measurement(self, role: Role, t_c: float, cold_c: float) -> tuple[float, float]:
        """Return the voltage at the terminals, and the worth of the cell's last digit."""
        value, unit = self.quantity(role)
        step = unit.size * 10.0 ** min(0, int(Decimal(repr(value)).normalize().as_tuple().exponent))
        size = value * unit.size * (-1 if role is CORRECTION else 1)
        if role is EMF:
            return size, step
        if unit.kind is Kind.VOLTAGE:
            return float(self._reference(role).terminal_uv_array(t_c, cold_c)) + size, step
        shown_c = self.temperature(role)[0] if role is SHOWN else t_c + size
        instrument = self.setup.shown_by
        undo = instrument.terminal_uv if instrument else self._reference(role).terminal_uv_array
        emf_uv, next_uv = undo([shown_c, shown_c + step], cold_c).tolist()
        if not math.isfinite(emf_uv):
            raise self.error(
                f"{shown_c:g} °C, with the terminals at {cold_c:g} °C, is off the instrument's scale"
            )
        return emf_uv, next_uv - emf_uv

    def _reference(self, role: Role) -> Curve:
        if self.setup.reference is None:
            raise self.error(f"a {role.noun} needs the type that it refers to; give --type")
        return self.setup.reference

    def is_from_indicator(self) -> bool:
        """Return whether an instrument with terminals of its own gave the row, rather than a voltmeter."""
        reference = self.setup.reference
        if EMF in self.texts or (reference and reference.max_c < ROOM_C):
            return False
        return SHOWN in self.texts or self.setup.shown_by is not None

    def uncertainty(self) -> tuple[float, float]:
        """Return the standard uncertainty as µV and °C, of which at least one is 0."""
        if UNCERTAINTY not in self.texts:
            return 0.0, 0.0
        value, unit = self.quantity(UNCERTAINTY)
        value *= unit.size / _coverage(self.sheet.columns[UNCERTAINTY].heading)[0]
        if value < 1e-9:
            raise self.error("an uncertainty must be above 0; leave the cell empty if it is unknown")
        return (value, 0.0) if unit.kind is Kind.VOLTAGE else (0.0, value)


def _point(row: _Row, measured: list[Role]) -> Point:
    place = next((role for role in (TEMPERATURE, FIXED_POINT) if role in row.texts), None)
    if place is None:
        raise row.error("the true temperature is missing")
    t_c, name = row.temperature(place)
    reference, room_seebeck = row.setup.reference, 0.0
    cold_c = row.temperature(COLD)[0] if COLD in row.texts else row.setup.cold_c
    if cold_c is None and row.is_from_indicator():
        cold_c = ROOM_C
        cooler_uv, warmer_uv = (row.measurement(measured[0], t_c, ROOM_C + off)[0] for off in (-0.5, 0.5))
        room_seebeck = cooler_uv - warmer_uv
    if reference is None:
        measured = measured[:1]
    (emf_uv, step_uv), *others = (row.measurement(role, t_c, cold_c or 0.0) for role in measured)
    for role, (other_uv, other_step_uv) in zip(measured[1:], others, strict=True):
        seebeck = float(reference.seebeck_array(t_c)) if reference else math.nan
        if abs(other_uv - emf_uv) > max(_AGREEMENT_UV, _AGREEMENT_C * seebeck) + other_step_uv:
            raise row.error(
                f"the {measured[0].noun} and the {role.noun} disagree by {abs(other_uv - emf_uv):.1f} µV; "
                f"drop one with --{role.name}-column none or --{measured[0].name}-column none"
            )
    run = fold(row.texts.get(RUN, "")).rstrip(".:")
    return Point(row.line, t_c, emf_uv, cold_c, run, name, *row.uncertainty(), step_uv, room_seebeck)


def read_points(sheet: Sheet, setup: Setup) -> Points:
    """Return the points in `sheet`."""
    if not sheet.columns.keys() & {TEMPERATURE, FIXED_POINT}:
        raise sheet.header.missing(TEMPERATURE)
    column = sheet.columns.get(TEMPERATURE)
    points = Points(sheet.name, [], (column and column.unit) or CELSIUS)
    left_out: list[int] = []
    summaries: list[int] = []
    numbered = is_numbered(sheet.first_rows)
    if strays := sheet.stray_lines():
        raise InputError(
            f"{sheet.name}, {name_lines(strays)}: there seem to be points above the header at line "
            f"{sheet.layout.header_line}; move them under it (a cell may name its own unit), "
            "or put '# ' before them"
        )
    for record in sheet.records():
        if sheet.kind(record) is not RowKind.DATA:
            continue
        line, _, cells = record
        row = _Row(sheet, setup, line, cells or [])
        if cells is None:
            raise row.error("a quote is opened and never closed")
        if sheet.is_too_wide(cells):
            raise row.error(
                f"{len(cells)} cells under {len(sheet.layout.headings)} headings; "
                "with decimal commas, part the cells by semicolons"
            )
        if len(points.rows) + len(left_out) == MAX_POINTS:
            raise row.error(f"more than the limit of {MAX_POINTS:,} calibration points")
        if RUN not in row.texts and points.rows:  # a merged cell leaves its label in the first row alone
            row.texts[RUN] = points.rows[-1].run
        if measured := [role for role in MEASURED if role in row.texts]:
            points.rows.append(_point(row, measured))
            if is_summary(cells, numbered):
                summaries.append(line)
        else:
            left_out.append(line)
    if not points.rows:
        raise InputError(f"{sheet.name} has no calibration point below its header")
    if left_out:
        points.notes.append(f"Left out, for want of a measurement: {name_lines(left_out)}.")
        points.warnings.append(f"no measurement was found in {name_lines(left_out)}")
    if in_room := [point.line for point in points.rows if point.room_seebeck]:
        where = "" if len(in_room) == len(points.rows) else f" for {name_lines(in_room)}"
        points.warnings.append(
            f"the instrument's terminals are taken as {ROOM_C:g} °C{where}; --cold gives another"
        )
    unstated = [point.line for point in points.rows if not point.uncertainty_uv + point.uncertainty_c]
    if 0 < len(unstated) < len(points.rows):
        points.notes.append(f"The largest uncertainty stands in where none is given: {name_lines(unstated)}.")
    if column := sheet.columns.get(UNCERTAINTY):
        k, is_sure = _coverage(column.heading)
        if not is_sure:
            points.warnings.append(
                f"{column.label} does not give its coverage factor, and is taken as k = {k:g}; every "
                "uncertainty here depends on that, so add k=1, k=2 or the like to the heading"
            )
        elif k != 1:
            points.notes.append(f"{column.label} is taken as k = {k:g}.")
    if summaries:
        points.warnings.append(f"a summary of other rows seems to count as a point: {name_lines(summaries)}")
    if setup.cold_c is not None and all(point.cold_c != setup.cold_c for point in points.rows):
        points.warnings.append("--cold was ignored, since every row gives its own cold junction")
    return points
