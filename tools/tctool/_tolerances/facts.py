"""The rows of the master tolerances.json, which states their conventions."""

import json
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib import resources
from typing import Any

GRADES = ("standard", "special", "1", "2", "3")


@dataclass(frozen=True)
class Band:
    """One formula for the tolerance of a grade of wire, and where it holds."""

    type: str
    grade: str
    t_min_c: int
    t_max_c: int
    source: str
    floor_c: Decimal = Decimal(0)
    fraction: Decimal = Decimal(0)
    base_c: Decimal = Decimal(0)
    from_c: int = 0
    on_request: bool = False
    suggested_only: bool = False

    def tolerance_c(self, t_c: float) -> float:
        """Return ± °C, without checking the range."""
        return max(float(self.floor_c), float(self.base_c) + float(self.fraction) * abs(t_c - self.from_c))


@dataclass(frozen=True)
class Cable:
    """One grade of an extension or compensating cable."""

    type: str
    code: str
    grade: str
    t_min_c: int
    t_max_c: int
    tolerance_c: Decimal
    source: str
    tolerance_uv: int | None = None
    measuring_c: int | None = None
    note: str = ""


@dataclass(frozen=True)
class Limit:
    """The highest temperature suggested for one gauge."""

    type: str
    awg: int
    diameter_mm: Decimal
    max_c: int
    source: str


@dataclass(frozen=True)
class Colours:
    """The insulation of one type under one standard."""

    type: str
    use: str
    positive: str
    negative: str
    jacket: str | None
    source: str
    safe_jacket: str | None = None
    note: str = ""

    @property
    def jacket_text(self) -> str:
        """Every colour that the jacket may have."""
        safe = f" ({self.safe_jacket} if intrinsically safe)" if self.safe_jacket else ""
        return (self.jacket or "unconfirmed") + safe


@dataclass(frozen=True)
class FixedPoint:
    """A defining point of ITS-90."""

    substance: str
    point: str  # triple, melting or freezing
    t_c: Decimal
    source: str


@cache
def _master() -> Any:
    text = resources.files("tctool").joinpath("tolerances.json").read_text(encoding="utf-8")
    return json.loads(text, parse_float=Decimal)


def _rows(table: str, type_name: str | None = None) -> list[dict[str, Any]]:
    return [row for row in _master()[table] if type_name is None or row["type"] == type_name]


def bands(type_name: str | None = None) -> list[Band]:
    """Return the tolerance bands of a type, or of all."""
    return [Band(**row) for row in _rows("bands", type_name)]


def cables(type_name: str | None = None) -> list[Cable]:
    """Return the cables of a type, or of all."""
    return [Cable(**row) for row in _rows("cables", type_name)]


def limits(type_name: str | None = None) -> list[Limit]:
    """Return the limits by gauge of a type, or of all."""
    return [Limit(**row) for row in _rows("limits", type_name)]


def colours(type_name: str | None = None) -> list[Colours]:
    """Return the colour codes of a type, or of all."""
    return [Colours(**row) for row in _rows("colours", type_name)]


def warnings(type_name: str) -> list[str]:
    """Return what the standards say to beware of with a type, each with its source."""
    covered = "standard" in grades(type_name)
    return [
        f"{row['text']} ({_master()['sources'][row['source']]['citation']})"
        for row in _rows("warnings")
        if row["type"] == type_name or (row["type"] is None and covered)
    ]


def fixed_points() -> list[FixedPoint]:
    """Return the fixed points that have a single value, coldest first."""
    return [FixedPoint(**row) for row in _rows("fixed_points")]


def fixed_point(substance: str) -> FixedPoint | None:
    """Return the fixed point of a substance such as Zn, whatever the letter case."""
    return next((point for point in fixed_points() if point.substance.lower() == substance.lower()), None)


def grades(type_name: str) -> list[str]:
    """Return those of GRADES that a type has."""
    defined = {band.grade for band in bands(type_name)}
    return [grade for grade in GRADES if grade in defined]


def grade_label(grade: str) -> str:
    """Return a grade with the name of its standard."""
    return f"IEC class {grade}" if grade.isdigit() else f"ASTM {grade}"


def citation(source: str) -> str:
    """Return where a row's `source` comes from, and how far it can be trusted."""
    data = _master()["sources"][source]
    return f"{data['citation']} ({data['confidence']}). {data.get('note', '')}".rstrip()
