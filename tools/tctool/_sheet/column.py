"""One column of a table, and its cells as numbers in µV or °C."""

import math
from dataclasses import dataclass

import numpy as np

from tctool._curves.curve import Floats
from tctool._curves.units import Unit, unit_options
from tctool._errors import OptionNeededError
from tctool._sheet.headings import Role
from tctool._sheet.numbers import read_number
from tctool._words import quoted


@dataclass
class Column:
    """A column that a command uses."""

    file: str
    role: Role
    index: int
    heading: str
    header_line: int
    unit: Unit | None  # None if each cell has to name its own
    mark: str | None = None  # the decimal mark, if the file shows it

    @property
    def label(self) -> str:
        """The column as a message names it."""
        return quoted(self.heading) if self.heading.strip() else f"column {self.index + 1}"

    def __str__(self) -> str:
        unit = f" in {self.unit.symbol if self.unit else 'the unit of each cell'}" * bool(self.role.kinds)
        return f"{self.label} as {self.role.noun}{unit}"

    def cell(self, cells: list[str]) -> str:
        """Return this column's text in a row, which may be short."""
        return cells[self.index].strip() if self.index < len(cells) else ""

    def quantity(self, cell: str, line: int) -> tuple[float, Unit] | None:
        """Return a cell's number and its unit, or None if it is no such number. Doubt raises an error."""
        number = read_number(cell)
        if number is None:
            return None
        unit = number.unit or self.unit
        if unit is None:
            name = self.role.name
            raise OptionNeededError(
                f"{self.file}, line {self.header_line or line}: {self.label} has no clear unit; "
                f"give it in the header or with --{name}-unit ({unit_options(self.role.kinds)})"
            )
        values = number.plausible(unit)
        if self.mark in number.values:
            value = number.values[self.mark]
        elif len(set(values.values())) == 1:
            value = next(iter(values.values()))
        else:
            raise OptionNeededError(
                f"{self.file}, line {line}: {quoted(cell)} may be {values['.']:g} or {values[',']:g} "
                f"{unit.symbol}; say which with --decimal point or --decimal comma"
            )
        return (value, unit) if unit.kind in self.role.kinds and math.isfinite(value) else None

    def value(self, cell: str, line: int) -> float:
        """Return a cell in µV or °C, or NaN."""
        found = self.quantity(cell, line)
        return found[1].to_base(found[0]) if found else math.nan

    def values(self, cells: list[str], lines: list[int]) -> Floats:
        """Return `value` for many cells. Plain ones go straight to `float`, which is 20 times as fast."""
        result = np.full(len(cells), np.nan)
        if self.unit:
            # `float` takes 1_000 and may mistake a point, so cells with these must not pass as plain.
            avoid, joined = "_" if self.mark == "." else ".", "".join(cells)
            texts = cells
            if "_" in joined or avoid in joined:
                texts = ["" if "_" in cell or avoid in cell else cell for cell in cells]
            if self.mark == ",":
                texts = [text.replace(",", ".") for text in texts]
            result[:] = list(map(_plain, texts))
            with np.errstate(over="ignore"):
                result = self.unit.to_base(result)
        seen: dict[str, float] = {}  # a fault tends to repeat its text
        for at in np.flatnonzero(~np.isfinite(result)).tolist():
            if cells[at] not in seen:
                seen[cells[at]] = self.value(cells[at], lines[at])
            result[at] = seen[cells[at]]
        return result


def _plain(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
