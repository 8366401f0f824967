"""The numbers of a reference table, and its three layouts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from tctool._cli._console import columns
from tctool._cli._quantity import plain
from tctool._curves.curve import Curve
from tctool._curves.units import Unit

_PER_ROW = 10
_ROWS_PER_GROUP = 5


@dataclass(frozen=True)
class Column:
    """Values as they are printed."""

    key: str  # for CSV
    heading: str
    cells: Sequence[str]


@dataclass(frozen=True)
class Table:
    """A curve at some temperatures, which rise and are in `unit`."""

    curve: Curve
    temperatures: Sequence[Decimal]
    unit: Unit
    cold_c: Decimal
    emf_unit: Unit
    decimals: int
    derivatives: int = 0  # 1 adds S, 2 adds dS/dT too
    names: Sequence[str] = ()  # one for each temperature, if any

    @cached_property
    def _t_c(self) -> list[float]:
        return [float(self.unit.to_base(t)) for t in self.temperatures]

    @cached_property
    def extrapolated(self) -> list[bool]:
        """For each temperature, whether it is below the function's own range."""
        start = self.unit.from_base(self.curve.min_c)
        return [t < start for t in self.temperatures]

    def _emf(self) -> Column:
        # 0 °C is the function's own reference, even for a user's curve that does not reach it.
        cold_uv = float(self.curve.cold_uv(self.cold_c)) if self.cold_c else 0.0
        emf = (self.curve.emf_uv_array(self._t_c) - cold_uv) * float(self.emf_unit.per_base)
        cells = [f"{value:z.{self.decimals}f}" for value in emf]
        return Column(f"emf_{self.emf_unit.key}", f"E, {self.emf_unit.symbol}", cells)

    def _columns(self) -> Iterator[Column]:
        key, degree, per_c = self.unit.key, self.unit.symbol, float(self.unit.per_base)
        if self.names:
            yield Column("point", "Point", self.names)
        places = max(len(plain(t).partition(".")[2]) for t in self.temperatures)
        yield Column(f"t_{key}", f"T, {degree}", [f"{t:z.{places}f}" for t in self.temperatures])
        yield self._emf()
        if self.derivatives >= 1:
            seebeck = self.curve.seebeck_array(self._t_c) / per_c
            yield Column(f"seebeck_uv_per_{key}", f"S, µV/{degree}", [f"{value:z.4f}" for value in seebeck])
        if self.derivatives >= 2:
            slope = self.curve.seebeck_slope_array(self._t_c) * 1000 / per_c**2
            yield Column(f"dsdt_nv_per_{key}2", f"dS/dT, nV/{degree}²", [f"{value:z.2f}" for value in slope])

    def as_csv(self) -> Iterator[str]:
        """Yield a header and a line for each temperature. No cell needs quotes."""
        data = list(self._columns())
        if any(self.extrapolated):
            data.append(Column("note", "", ["extrapolated" if flag else "" for flag in self.extrapolated]))
        yield ",".join(column.key for column in data)
        yield from map(",".join, zip(*(column.cells for column in data), strict=True))

    def as_list(self) -> Iterator[str]:
        """Yield headings and an aligned line for each temperature."""
        data = [*self._columns(), Column("", "", ["*" if flag else "" for flag in self.extrapolated])]
        rows = [[column.heading for column in data], *zip(*(column.cells for column in data), strict=True)]
        yield from columns(rows, "".join("<" if column.key == "point" else ">" for column in data))

    def as_page(self, step: Decimal) -> Iterator[str]:
        """Yield ten steps a row, and the next row's first again. As NIST prints them, those below 0 fall."""
        first = self.temperatures[0]
        origin = first if first % step else Decimal(0)  # steps that miss 0 count up from the first
        low = int((first - origin) / step)
        high = low + len(self.temperatures) - 1
        marks = " *" if any(self.extrapolated) else ("", "")
        cells = {
            index: emf + marks[flag]
            for index, (emf, flag) in enumerate(zip(self._emf().cells, self.extrapolated, strict=True), low)
        }

        # Each half as its direction, and its nearest and furthest steps from the origin.
        halves = [(-1, max(-high, 0), -low)] if low < 0 else []
        halves += [(1, max(low, 0), high)] if low >= 0 or high > 0 else []
        rows: list[list[str]] = []
        for sign, nearest, furthest in halves:
            offsets = [sign * column for column in range(_PER_ROW + 1)]
            numbers = sorted(sign * n for n in range(nearest // _PER_ROW, furthest // _PER_ROW + 1))
            rows += [[], [self.unit.symbol, *(plain(offset * step) + marks[0] for offset in offsets)]]
            for number in numbers:
                if number != numbers[0] and (number - (sign < 0)) % _ROWS_PER_GROUP == 0:
                    rows.append([])
                start = number * _PER_ROW
                rows.append([plain(origin + start * step), *(cells.get(start + i, "") for i in offsets)])
        label_width = max(len(row[0]) for row in rows if row)
        width = max(len(cell) for row in rows for cell in row[1:]) + 1
        for row in rows[1:]:
            yield "".join(cell.rjust(width if n else label_width) for n, cell in enumerate(row)).rstrip()
