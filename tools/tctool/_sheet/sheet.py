"""A table in a user's file: its columns by role, and a stream of its rows."""

import io
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum, auto
from itertools import chain

from tctool._curves.units import find_unit
from tctool._errors import InputError, OptionNeededError
from tctool._files.text import Text
from tctool._sheet.column import Column
from tctool._sheet.declared import declared_layout
from tctool._sheet.header import Header, Picks
from tctool._sheet.headings import DEVIATION, DIFFERENCE, MEASURED, Role, read_heading
from tctool._sheet.layout import Layout, find_layout, with_units
from tctool._sheet.numbers import is_number, marks_shown
from tctool._sheet.records import Record, is_blank, records
from tctool._words import fold, quoted

STANDARD_INPUT = "-"
SAMPLE_LINES = 500  # the header must come within these
_SAMPLE_CHARS = 300_000
_FIGURES = re.compile(r" *[-+.]*\d[-+\d.,:/ eE]*")  # a number or a time, which no header has


@dataclass(frozen=True)
class Choices:
    """What the user has said about a file."""

    channels: Sequence[Picks] = (Picks(),)
    mark: str | None = None
    delimiter: str | None = None
    sheet_name: str | None = None  # in a workbook
    header_line: int | None = None  # 0 if there is none
    units_line: int | None = None
    types: Collection[str] = ()  # the standard types in use
    spread: Callable[[Header, Picks], Sequence[Picks]] | None = None  # finds the channels for the picks


class RowKind(Enum):
    """What a row of the file is."""

    DATA = auto()  # or what should have been
    HEADER = auto()
    UNITS = auto()  # or another row that belongs to the header above it
    OTHER = auto()  # a title, a remark or an empty row


class Sheet:
    """An open table. Only its first lines are ever held in memory."""

    def __init__(self, file: io.BufferedReader, name: str, roles: Sequence[Role], choices: Choices) -> None:
        self.file, self.name = file, name
        self.text = Text(file, name, choices.sheet_name)
        self._sample: list[str] = []
        size = 0
        for line in self.text.lines:
            self._sample.append(line)
            size += len(line)
            if len(self._sample) == SAMPLE_LINES or size > _SAMPLE_CHARS:
                break
        if not "".join(self._sample).strip():
            raise InputError(f"{name} is empty")

        self._roles, self._keys = roles, [role for role in MEASURED if role in roles]
        picked = [pair for picks in choices.channels for pair in picks.columns.items()]
        self._named = {fold(wanted) for role, wanted in picked if role in self._keys}
        self.layout = layout = self._layout(choices)
        self.header = Header(name, layout, roles, choices.types)
        self.picks = choices.spread(self.header, choices.channels[0]) if choices.spread else choices.channels
        named = {pair for picks in self.picks for pair in picks.columns.items() if fold(pair[1]) != "none"}
        taken = {self.header.named_index(*pair) for pair in sorted(named, key=str)}
        self.channels = [self.header.find(picks, taken) for picks in self.picks]
        if not all(columns.keys() & self._keys for columns in self.channels):
            raise self.header.missing(*self._keys)
        self.used = [column for columns in self.channels for column in columns.values()]

        start = list(records(self._sample, layout.delimiter))
        above = [row for row in start if row[0] < layout.header_line and choices.header_line is None]
        self._above = [
            (line, cells) for line, text, cells in above if cells and not layout.remark.match(text)
        ]
        self._names = list(map(fold, layout.names))
        self._header_rows = {
            tuple(map(fold, cells)): RowKind.HEADER if line == layout.header_line else RowKind.UNITS
            for line, _, cells in start
            if cells and line in (layout.header_line, *layout.lower_lines)
        }
        self.first_rows = [record[2] for record in start if record[2] and self.kind(record) is RowKind.DATA]
        self.decimal_mark = self._settle_marks(choices.mark, "." if self.text.is_workbook else layout.mark)

    def records(self) -> Iterator[Record]:
        """Yield every row of the file, title and header included. This can be done once."""
        return records(chain(self._sample, self.text.lines), self.layout.delimiter)

    def kind(self, record: Record) -> RowKind:
        """Return what a row is. One that changes the meaning of the rows below it raises InputError."""
        line, text, cells = record
        layout = self.layout
        if line < layout.first_line:
            if line == layout.header_line:
                return RowKind.HEADER
            return RowKind.UNITS if line in layout.lower_lines else RowKind.OTHER
        if cells == layout.names and layout.header_line:  # numbers may head the channels
            return RowKind.HEADER
        plain = RowKind.OTHER if layout.remark.match(text) else RowKind.DATA
        if cells is None or _FIGURES.fullmatch(self.used[0].cell(cells)):  # the latter is the usual row
            return plain
        if is_blank(cells):
            return RowKind.OTHER
        self._check_meaning(cells, line)
        if any(map(_FIGURES.fullmatch, cells)):
            return plain
        if kind := self._header_rows.get(tuple(map(fold, cells))):
            return kind
        return RowKind.HEADER if plain is RowKind.DATA and self._heads_same_table(cells, line) else plain

    def is_too_wide(self, cells: list[str]) -> bool:
        """Return whether a row has more cells than the header, so that they may be in the wrong columns."""
        return not is_blank(cells[len(self.layout.headings) :])

    def stray_lines(self) -> list[int]:
        """Return the lines above the header that look like readings, and not like a title."""
        first = self.first_rows[0] if self.first_rows else []
        numeric = [at for at, cell in enumerate(first) if is_number(cell)]
        found, keys = [], list[int]()
        for line, cells in self._above:
            if not any(map(is_number, cells)):
                keys = self._measured_indexes(cells)
            elif any(is_number(cell) for at, cell in enumerate(cells) if at in keys) or (
                len(cells) == len(first) and len(numeric) > 1 and all(is_number(cells[at]) for at in numeric)
            ):
                found.append(line)
        return found

    def describe(self, columns: Sequence[Column], unused: bool) -> str:
        """Return in words what these columns were taken for, and if asked, which others were not used."""
        used = {column.index for column in self.used}
        others = [at for at, heading in enumerate(self.layout.headings) if fold(heading) and at not in used]
        rest = f"; not used: {self.header.listed(others)}" if unused and others else ""
        return ", ".join(dict.fromkeys(map(str, columns))) + rest

    def _layout(self, choices: Choices) -> Layout:
        lines, header_line, units_line = self._sample, choices.header_line, choices.units_line
        delimiter = "," if self.text.is_workbook else choices.delimiter
        layout = declared_layout(lines)
        if layout is None or header_line not in (None, layout.header_line):
            layout = find_layout(lines, self._is_key, delimiter, header_line)
        if layout and units_line and header_line is None and not 0 < layout.header_line < units_line:
            layout = find_layout(lines, self._is_key, delimiter, units_line - 1)
        if layout and units_line is not None:
            layout = with_units(layout, lines, units_line)
        if layout is None:
            raise OptionNeededError(
                f"{self.name}: found no table up to line {len(lines)}; the cells must be parted by commas, "
                "semicolons, tabs or spaces, or see --delimiter, --header-line and --units-line"
            )
        return layout

    def _is_key(self, cell: str) -> bool:
        role = read_heading(cell).role_among(self._roles)
        return (DEVIATION if role is DIFFERENCE else role) in self._keys or fold(cell) in self._named

    def _measured_indexes(self, cells: list[str]) -> list[int]:
        """Return where a row heads a measurement, if it is clearly a header and not a remark with a unit."""
        headings = list(map(read_heading, cells))
        ours = {read_heading(column.heading).words for column in self.used}
        if sum(heading.role is not None for heading in headings) < 2 and not any(
            heading.words in ours for heading in headings if heading.words
        ):
            return []
        return [at for at, heading in enumerate(headings) if heading.unit and self._is_key(cells[at])]

    def _check_meaning(self, cells: list[str], line: int) -> None:
        """A logger that restarts writes its header again, and the rows after it may mean something else."""
        for column in self.used:
            cell = column.cell(cells)
            first, again = read_heading(column.heading), read_heading(cell)
            unit = again.unit if again.words == first.words else None
            if self.layout.units and again.bare_unit:
                unit = find_unit(cell.strip("()[] "))
            if first.unit and unit and unit != first.unit:
                raise self._split_error(line, f"{quoted(cell)} changes the unit")
            name = self._names[column.index]
            if name and fold(cell) != name and fold(cell) in self._names and name in map(fold, cells):
                raise self._split_error(line, "the columns change their order")

    def _split_error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {problem}; split the file there")

    def _heads_same_table(self, cells: list[str], line: int) -> bool:
        """Return whether a row is another header with our columns in their places. Raise if they are not."""
        if self.layout.header_line and all(fold(c.cell(cells)) == self._names[c.index] for c in self.used):
            return True
        if self._measured_indexes(cells) and not any(map(is_number, cells)):
            raise self._split_error(line, "a table with other columns starts here")
        return False

    def _settle_marks(self, chosen: str | None, declared: str | None) -> str:
        """Give each column its decimal mark, where that is beyond doubt, and return the file's own."""
        rows = self.first_rows
        numeric = [column for column in self.used if column.role.kinds]
        shown = [marks_shown({column.cell(row) for row in rows}, column.unit) for column in numeric]
        customary = declared or ("," if self.layout.delimiter == ";" else ".")
        in_file = set().union(*shown) or {customary}
        for column, own in zip(numeric, shown, strict=True):
            if chosen or len(own) == 1:
                column.mark = chosen or next(iter(own))
            elif not own and len(in_file) == 1:
                # The other columns settle this one if the delimiter agrees, or if no cell contradicts them.
                (mark,) = in_file
                other = "," if mark == "." else "."
                agreed = any(shown) and mark == customary and self.layout.delimiter in ",;"
                if agreed or not any(other in column.cell(row) for row in rows):
                    column.mark = mark
        return chosen or (next(iter(in_file)) if len(in_file) == 1 else customary)


@contextmanager
def open_sheet(path: str, roles: Sequence[Role], choices: Choices) -> Iterator[Sheet]:
    """Open the table in a file or on standard input, and find the columns of those `roles` that it has."""
    is_stream = path == STANDARD_INPUT
    name = "standard input" if is_stream else path
    try:
        file = open(0 if is_stream else path, "rb", closefd=not is_stream)  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None
    with file:
        yield Sheet(file, name, roles, choices)
