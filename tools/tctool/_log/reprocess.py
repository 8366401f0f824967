"""Copy a log with a temperature and a status added for each channel, a batch of rows at a time."""

import csv
import io
from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from tctool._curves.units import Unit
from tctool._log import damage
from tctool._log.channel import OK, Channel, Rows
from tctool._sheet.records import SPACES, Record, split_stamp
from tctool._sheet.sheet import RowKind, Sheet
from tctool._sheet.summaries import is_numbered, is_summary
from tctool._words import fold

_BATCH_ROWS = 2048  # more is slower: the rows outgrow the cache, and keep the garbage collector busy
_BATCH_CHARS = 1_000_000
_RECENT_ROWS = 20  # what a last line is compared with


class Reprocessor:
    """Makes the new file's text."""

    def __init__(self, sheet: Sheet, channels: Sequence[Channel], names: Sequence[str], unit: Unit) -> None:
        self._sheet, self._channels, self._unit = sheet, channels, unit
        self._width = len(sheet.layout.headings)
        # Rows of other labels may be of any width, so they cannot show what a whole row is.
        is_labelled = all(channel.labels for channel in channels)
        self._least_width = 0 if is_labelled else damage.least_width(sheet.first_rows, self._width)
        self._numbered = is_numbered(sheet.first_rows)
        self._recent: list[list[str]] = []
        # Between spaces an empty cell would vanish. Two of them keep a heading of several words whole.
        self._spaced = sheet.layout.delimiter == SPACES
        self._delimiter, self._empty = ("  ", "nan") if self._spaced else (sheet.layout.delimiter, "")
        self._names = names
        self._headings = self._new_headings()

    def batches(self) -> Iterator[str]:
        """Yield the text, piece by piece."""
        batch: list[Record] = []
        size = 0
        for record in self._sheet.records():
            batch.append(record)
            size += len(record[1])
            if len(batch) == _BATCH_ROWS or size > _BATCH_CHARS:
                yield self._convert(batch)
                batch, size = [], 0
        if batch:
            yield self._convert(batch)

    def _new_headings(self) -> list[str]:
        """A log that was converted before keeps its columns, and ours get a number."""
        taken = set(map(fold, self._sheet.layout.headings))
        prefixes = [f"{name}_" for name in self._names] if len(self._names) > 1 else [""]
        stems = [prefix + stem for prefix in prefixes for stem in (f"temperature_{self._unit.key}", "status")]
        tries = ([stem + f"_{number}" * (number > 1) for stem in stems] for number in count(1))
        return next(headings for headings in tries if taken.isdisjoint(map(fold, headings)))

    def _convert(self, batch: list[Record]) -> str:
        kinds = list(map(self._sheet.kind, batch))
        data = RowKind.DATA  # looking up an enum's member for each row is slow
        rows = self._rows([record for record, kind in zip(batch, kinds, strict=True) if kind is data])
        added = map("".join, zip(*(self._added(channel, rows) for channel in self._channels), strict=True))
        pieces = []
        for record, kind in zip(batch, kinds, strict=True):
            if kind is data:
                pieces.append(self._extended(record, next(added)))
            elif kind is RowKind.OTHER:
                pieces.append(record[1])
            else:
                cells = self._headings if kind is RowKind.HEADER else [self._empty] * len(self._headings)
                line, text, own = record
                if self._spaced:  # a heading may be several words, or head both a date and a time
                    own = self._sheet.layout.names
                pieces.append(self._extended((line, text, own), self._delimiter.join(["", *cells])))
        return "".join(pieces)

    def _rows(self, data: list[Record]) -> Rows:
        cells = [row or [] for _, _, row in data]
        widths = np.array(list(map(len, cells)), int)
        short = widths < self._least_width
        garbled = np.array([not row or is_summary(row, self._numbered) for row in cells], bool)
        for at in np.flatnonzero(widths > self._width):
            garbled[at] = self._sheet.is_too_wide(cells[at])
        self._recent = (self._recent + cells)[-_RECENT_ROWS:]
        if data and not data[-1][1].endswith(("\n", "\r")):
            for column in self._sheet.used:
                if column.index == widths[-1] - 1:
                    *above, last = map(column.cell, self._recent)
                    short[-1] |= damage.is_cut(last, above)
        return Rows([line for line, _, _ in data], cells, short, garbled)

    def _added(self, channel: Channel, rows: Rows) -> list[str]:
        """Return a channel's two cells for each row, with a delimiter before each."""
        t_c, statuses = channel.convert(rows)
        numbers = [f"{value:z.3f}" for value in self._unit.from_base(t_c).tolist()]
        delimiter, mark = self._delimiter, self._sheet.decimal_mark
        if mark == ",":
            quote = '"' * (mark == delimiter)
            numbers = [quote + number.replace(".", ",") + quote for number in numbers]
        return [
            f"{delimiter}{number if status == OK else self._empty}{delimiter}{status}"
            for number, status in zip(numbers, statuses, strict=True)
        ]

    def _extended(self, record: Record, added: str) -> str:
        """Return a row with `added` under our headings, however many cells it has itself."""
        _, text, cells = record
        body = text.rstrip("\r\n")
        ending = text[len(body) :]
        if cells is not None and len(cells) == self._width:
            return body + added + ending
        stamp, rest = split_stamp(body)
        if cells is None:
            body += '"'  # left open, the quote would swallow our cells
            cells = next(csv.reader([rest + '"'], delimiter=self._delimiter, skipinitialspace=True))
        if len(cells) <= self._width:
            return body + (self._delimiter + self._empty) * (self._width - len(cells)) + added + ending
        own, surplus = map(self._joined, (cells[: self._width], cells[self._width :]))
        return f"{stamp}{own}{added}{self._delimiter}{surplus}{ending}"

    def _joined(self, cells: list[str]) -> str:
        if self._spaced:
            return self._delimiter.join(f'"{cell}"' if " " in cell or not cell else cell for cell in cells)
        row = io.StringIO()
        csv.writer(row, delimiter=self._delimiter).writerow([*cells, ""])  # one empty cell alone gets quotes
        return row.getvalue().removesuffix(f"{self._delimiter}\r\n")
