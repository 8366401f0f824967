"""Each probe's calibration points, from the rows of a sheet, and all that was assumed in reading them."""

from collections.abc import Iterator, Sequence

from tctool._calibration.coverage import read_coverage
from tctool._calibration.points import Points
from tctool._calibration.row import Row, Setup, read_point
from tctool._curves.instruments import ROOM_C
from tctool._curves.units import CELSIUS, Kind
from tctool._errors import InputError, OptionNeededError
from tctool._sheet.column import Column
from tctool._sheet.header import Picks
from tctool._sheet.headings import (
    COLD,
    FIXED_POINT,
    MEASURED,
    REFERENCE,
    RUN,
    SET_POINT_WORDS,
    TEMPERATURE,
    TRUE_WORDS,
    UNCERTAINTY,
    Role,
    read_heading,
)
from tctool._sheet.numbers import is_number
from tctool._sheet.sheet import RowKind, Sheet
from tctool._sheet.summaries import is_numbered, is_summary
from tctool._words import name_lines

ROLES = (TEMPERATURE, FIXED_POINT, *MEASURED, COLD, UNCERTAINTY, RUN)  # and REFERENCE in a comparison
MAX_POINTS = 10_000

_THERMOMETER_WORDS = TRUE_WORDS | {"master", "std", "prt", "sprt", "rtd", "referenz"}

_Columns = dict[Role, Column]
_Lines = dict[int, list[str]]


def read_points(sheet: Sheet, setups: Sequence[Setup]) -> list[Points]:
    """Return the points of each of the sheet's channels, which has the setup in the same place."""
    doubts = [_check_truth(sheet, *each) for each in zip(sheet.channels, sheet.picks, setups, strict=True)]
    lines = dict(_data_lines(sheet))
    return [_points(sheet, lines, *each) for each in zip(sheet.channels, setups, doubts, strict=True)]


def _check_truth(sheet: Sheet, columns: _Columns, picks: Picks, setup: Setup) -> list[str]:
    """Return warnings of the column that gives the true temperatures, or refuse it."""
    header = sheet.header
    if setup.reference_probe and REFERENCE not in columns:
        raise header.missing(REFERENCE)
    thermometers = _unused_thermometers(sheet)
    emfs = [at for at in thermometers if read_heading(header.headings[at]).role is REFERENCE]
    advice = "give --reference with the reference thermocouple's type"
    if not columns.keys() & {TEMPERATURE, FIXED_POINT, REFERENCE}:
        raise OptionNeededError(f"{header.missing(TEMPERATURE)}{f', or {advice}' * bool(emfs)}")
    if TEMPERATURE not in columns or TEMPERATURE in picks.columns:
        return []
    column = columns[TEMPERATURE]
    confirm = f"--temperature-column position:{column.index + 1}"
    if not read_heading(column.heading).words & SET_POINT_WORDS:
        unused = f"{header.listed(emfs)} was not used; to take the true temperature from it, {advice}"
        return [f"{unused}, or confirm {column.label} with {confirm}"] if emfs else []
    if not thermometers:
        return [
            f"{column.label} is taken as the true temperature, but a set point is not a measurement; "
            f"use a reference thermometer's readings, or confirm with {confirm}"
        ]
    if not emfs:
        advice = f"give --temperature-column position:{thermometers[0] + 1} and --temperature-unit"
    raise OptionNeededError(
        f"{sheet.name}, line {column.header_line}: {column.label} is a set point, and "
        f"{header.listed(emfs or thermometers[:1])} seems to hold what was measured; to use that, {advice}, "
        f"or to use the set point, {confirm}"
    )


def _unused_thermometers(sheet: Sheet) -> list[int]:
    """Return the unused columns of numbers that are headed as a reference's."""
    used = {column.index for column in sheet.used}
    return [
        at
        for at, heading in enumerate(map(read_heading, sheet.header.headings))
        if at not in used and heading.words & _THERMOMETER_WORDS
        if heading.role in (None, TEMPERATURE, REFERENCE)
        if any(is_number(row[at]) for row in sheet.first_rows if at < len(row))
    ]


def _data_lines(sheet: Sheet) -> Iterator[tuple[int, list[str]]]:
    if strays := sheet.stray_lines():
        raise InputError(
            f"{sheet.name}, {name_lines(strays)}: there seem to be points above the header at line "
            f"{sheet.layout.header_line}; move them under it (a cell may name its own unit), "
            "or put '# ' before them"
        )
    data = (record for record in sheet.records() if sheet.kind(record) is RowKind.DATA)
    for count, (line, _, cells) in enumerate(data):
        where = f"{sheet.name}, line {line}:"
        if cells is None:
            raise InputError(f"{where} a quote is opened and never closed")
        if sheet.is_too_wide(cells):
            raise InputError(
                f"{where} {len(cells)} cells under {len(sheet.layout.headings)} headings; "
                "with decimal commas, part the cells by semicolons"
            )
        if count == MAX_POINTS:
            raise InputError(f"{where} more than the limit of {MAX_POINTS:,} calibration points")
        yield line, cells


def _points(sheet: Sheet, lines: _Lines, columns: _Columns, setup: Setup, warnings: list[str]) -> Points:
    truth = columns.get(TEMPERATURE) or columns.get(REFERENCE)
    unit = truth.unit if truth and truth.unit and truth.unit.kind is Kind.TEMPERATURE else CELSIUS
    described = sheet.describe(list(columns.values()), unused=True)
    points = Points(sheet.name, [], unit, described, setup.reference_probe, warnings=warnings)
    left_out = []
    for line, cells in lines.items():
        row = Row(sheet.name, columns, setup, line, cells)
        if RUN not in row.texts and points.rows:  # a merged cell leaves its label in the first row alone
            row.texts[RUN] = points.rows[-1].run
        if measured := [role for role in MEASURED if role in row.texts]:
            points.rows.append(read_point(row, measured))
        else:
            left_out.append(line)
    if not points.rows:
        label = next(columns[role].label for role in MEASURED if role in columns)
        raise InputError(f"{sheet.name} has no calibration point below its header, in {label}")
    if left_out:
        points.notes.append(f"Left out, for want of a measurement: {name_lines(left_out)}.")
        points.warnings.append(f"no measurement was found in {name_lines(left_out)}")
    numbered = is_numbered(sheet.first_rows)
    if summaries := [point.line for point in points.rows if is_summary(lines[point.line], numbered)]:
        points.warnings.append(f"a summary of other rows seems to count as a point: {name_lines(summaries)}")
    _tell_of_cold_junction(points, setup)
    _tell_of_reference(points, columns, setup)
    if UNCERTAINTY in columns:
        _tell_of_uncertainty(points, columns[UNCERTAINTY], setup)
    return points


def _tell_of_cold_junction(points: Points, setup: Setup) -> None:
    if in_room := [point.line for point in points.rows if point.room_seebeck]:
        where = "" if len(in_room) == len(points.rows) else f" for {name_lines(in_room)}"
        points.warnings.append(
            f"the instrument's terminals are taken as {ROOM_C:g} °C{where}; --cold gives another"
        )
    if setup.cold_c is None:
        return
    if any(point.cold_c == setup.cold_c for point in points.rows):
        points.notes.append(f"The cold junction is {setup.cold_c:g} °C, from --cold, where a row gives none.")
    else:
        points.warnings.append("--cold was ignored, since every row gives its own cold junction")


def _tell_of_reference(points: Points, columns: _Columns, setup: Setup) -> None:
    if (reference := setup.reference_probe) is None:
        return
    unit = columns[REFERENCE].unit
    is_shown = unit is not None and unit.kind is Kind.TEMPERATURE
    if is_shown:
        points.notes.append(f"The reference's instrument was set to type {reference.base or reference.name}.")
    if setup.reference_cold_c is not None:
        points.notes.append(f"The reference's cold junction is {setup.reference_cold_c:g} °C.")
    elif any(point.cold_c is None or point.room_seebeck for point in points.rows):
        # Two thermocouples that both lack their cold junction may still agree, so no check would show it.
        points.warnings.append(
            f"the reference's cold junction is taken as {ROOM_C if is_shown else 0:g} °C; "
            "state it with --cold, or with --reference-cold if it is not the probe's"
        )
    else:
        points.notes.append("The reference's cold junction is the probe's.")
    if reference.calibrated_c:
        low_c, high_c = map(float, reference.calibrated_c)
        if beyond := [point.line for point in points.rows if not low_c <= point.t_c <= high_c]:
            points.warnings.append(
                f"the reference {reference.name} is used beyond its calibrated range of {low_c:g} to "
                f"{high_c:g} °C in {name_lines(beyond)}"
            )


def _tell_of_uncertainty(points: Points, column: Column, setup: Setup) -> None:
    unstated = [point.line for point in points.rows if not point.uncertainty_uv + point.uncertainty_c]
    if len(unstated) == len(points.rows):
        return
    if unstated:
        points.notes.append(f"The largest uncertainty stands in where none is given: {name_lines(unstated)}.")
    coverage = read_coverage(column.heading)
    if not coverage.is_sure:
        points.warnings.append(
            f"{column.label} does not give its coverage factor, and is taken as k = {coverage.k:g}; every "
            "uncertainty here depends on that, so add k=1, k=2 or the like to the heading"
        )
    points.is_shared = coverage.may_be_expanded and not setup.is_independent
    kind = "shared by all rows (see --independent)" if points.is_shared else "independent from row to row"
    points.notes.append(f"{column.label} is taken as k = {coverage.k:g}, and as {kind}.")
