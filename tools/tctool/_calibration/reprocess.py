"""Add temperatures to a log of voltages, a batch of rows at a time."""

import csv
import io
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from tctool._curve import Curve, Floats
from tctool._sheet.column import Column
from tctool._sheet.headings import COLD, EMF
from tctool._sheet.records import Record, is_blank, is_comment
from tctool._sheet.sheet import Sheet
from tctool._words import fold

ROLES = (EMF, COLD)

# These words go into users' files, so they never change.
OK = "ok"
BAD_ROW = "bad_row"
BAD_VOLTAGE = "bad_voltage"
BAD_COLD_JUNCTION = "bad_cold_junction"
COLD_JUNCTION_RANGE = "cold_junction_range"
UNDER_RANGE = "under_range"
OVER_RANGE = "over_range"

_BATCH_ROWS = 2048  # more is slower: the rows outgrow the cache, and keep the garbage collector busy
_BATCH_CHARS = 1_000_000


@dataclass
class Tally:
    """How many rows got each status, and the line of the first that did."""

    counts: Counter[str] = field(default_factory=Counter)
    first_lines: dict[str, int] = field(default_factory=dict)


class Reprocessor:
    """Copies a sheet with two more cells in each row: the temperature, and a status."""

    def __init__(
        self,
        sheet: Sheet,
        curve: Curve,
        cold_c: float | None,
        unit_key: str,
        to_unit: Callable[[Floats], Floats],
    ) -> None:
        self.sheet, self.curve, self.cold_c, self.to_unit = sheet, curve, cold_c, to_unit
        self.tally = Tally()
        self._delimiter, self._width = sheet.layout.delimiter, len(sheet.layout.headings)
        # A log that was converted before keeps its columns, and ours get a number.
        taken = set(map(fold, sheet.layout.headings))
        suffixes = ("", *(f"_{n}" for n in range(2, self._width + 2)))
        pairs = ([f"temperature_{unit_key}{suffix}", f"status{suffix}"] for suffix in suffixes)
        self._headings = next(pair for pair in pairs if not taken & set(pair))

    def batches(self) -> Iterator[str]:
        """Yield the new file's text, piece by piece."""
        layout = self.sheet.layout
        batch: list[Record] = []
        size = 0
        for record in self.sheet.records():
            if record[0] < layout.first_line:
                added = {layout.header_line: self._headings, layout.units_line: ["", ""]}.get(record[0])
                yield self._extended(record, added) if added else record[1]
                continue
            batch.append(record)
            size += len(record[1])
            if len(batch) == _BATCH_ROWS or size > _BATCH_CHARS:
                yield self._convert(batch)
                batch, size = [], 0
        if batch:
            yield self._convert(batch)

    def _values(self, column: Column, batch: list[Record]) -> Floats:
        at = column.index
        cells = [row[at] if row and at < len(row) else "" for _, _, row in batch]
        return column.values(cells, [record[0] for record in batch])

    def _convert(self, batch: list[Record]) -> str:
        curve, delimiter, width = self.curve, self._delimiter, self._width
        emf_uv = self._values(self.sheet.columns[EMF], batch)
        if self.cold_c is None:
            cold_c = self._values(self.sheet.columns[COLD], batch)
        else:
            cold_c = np.full(len(batch), self.cold_c)
        cold_ok = (cold_c >= float(curve.cold_min_c) - 1e-9) & (cold_c <= float(curve.max_c) + 1e-9)
        total_uv = (
            emf_uv + curve.emf_uv_array(np.where(cold_ok, cold_c, float(curve.max_c))) - float(curve.zero_uv)
        )
        t_c = curve.celsius_array(np.where(cold_ok, total_uv, np.nan))
        under = total_uv < curve.emf_uv_array(float(curve.floor_c))
        statuses = np.select(
            [np.isnan(emf_uv), np.isnan(cold_c), ~cold_ok, ~np.isnan(t_c), under],
            [BAD_VOLTAGE, BAD_COLD_JUNCTION, COLD_JUNCTION_RANGE, OK, UNDER_RANGE],
            OVER_RANGE,
        ).tolist()
        numbers = [f"{value:z.3f}" for value in self.to_unit(t_c).tolist()]
        if self.sheet.decimal_mark == ",":
            numbers = [number.replace(".", ",") for number in numbers]
        quote = '"' * (self.sheet.decimal_mark == delimiter)

        pieces, usual = [], 0
        for record, number, status in zip(batch, numbers, statuses, strict=True):
            _, text, cells = record
            if status == OK and cells and len(cells) == width and text[0] != "#":
                body = text.rstrip("\r\n")
                pieces.append(f"{body}{delimiter}{quote}{number}{quote}{delimiter}{OK}{text[len(body) :]}")
                usual += 1
            else:
                pieces.append(self._unusual(record, number, status))
        self.tally.counts[OK] += usual
        return "".join(pieces)

    def _unusual(self, record: Record, number: str, status: str) -> str:
        line, text, cells = record
        if is_comment(text) or (cells and is_blank(cells)):
            return text
        if cells and self.sheet.repeats_header(cells, line):
            return self._extended(record, self._headings)
        if cells is None or self.sheet.is_too_wide(cells):
            status = BAD_ROW
        self.tally.counts[status] += 1
        self.tally.first_lines.setdefault(status, line)
        return self._extended(record, [number if status == OK else "", status])

    def _extended(self, record: Record, added: list[str]) -> str:
        """Return a row with `added` under our headings, however many cells it has itself."""
        _, text, cells = record
        body = text.rstrip("\r\n")
        ending, delimiter, width = text[len(body) :], self._delimiter, self._width
        if cells is None:
            body += '"'  # left open, the quote would swallow our cells
            cells = next(csv.reader([body], delimiter=delimiter, skipinitialspace=True))
        if len(cells) <= width:
            ours = (f'"{cell}"' if delimiter in cell else cell for cell in added)
            return body + delimiter * (width - len(cells) + 1) + delimiter.join(ours) + ending
        row = io.StringIO()
        csv.writer(row, delimiter=delimiter).writerow(cells[:width] + added + cells[width:])
        return row.getvalue().removesuffix("\r\n") + ending
