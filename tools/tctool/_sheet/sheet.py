"""A table in a user's file: its columns by role, and a stream of its rows."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path

from tctool._errors import InputError
from tctool._sheet.column import Column
from tctool._sheet.headings import DEVIATION, EMF, SHOWN, UNCERTAINTY, Role, read_heading
from tctool._sheet.layout import find_layout
from tctool._sheet.numbers import marks_shown
from tctool._sheet.options import Choices
from tctool._sheet.records import Record, is_blank, records
from tctool._sheet.text import Text
from tctool._words import fold, quoted

SAMPLE_LINES = 500  # the header must come within these
_SAMPLE_CHARS = 300_000
_MEASURED = (EMF, DEVIATION, SHOWN)


class Sheet:
    """An open table. Only its first lines are ever held in memory."""

    def __init__(self, file: io.BufferedReader, name: str, roles: Sequence[Role], choices: Choices) -> None:
        self.file, self.name, self._choices = file, name, choices
        self.text = Text(file, name)
        self._rest = self.text.lines()
        self._sample: list[str] = []
        size = 0
        for line in self._rest:
            self._sample.append(line)
            size += len(line)
            if len(self._sample) == SAMPLE_LINES or size > _SAMPLE_CHARS:
                break
        if not "".join(self._sample).strip():
            raise InputError(f"{name} is empty")

        keys = [role for role in _MEASURED if role in roles]
        named = {fold(choices.columns[role]) for role in keys if role in choices.columns}
        layout = find_layout(
            self._sample, lambda cell: read_heading(cell).role in keys or fold(cell) in named
        )
        if layout is None:
            raise InputError(
                f"{name}: found no table up to line {len(self._sample)}; "
                "the cells must be parted by commas, semicolons or tabs"
            )
        self.layout = layout
        self._folded = [fold(heading) for heading in layout.headings]
        self.columns = self._find_columns(roles)
        if not self.columns.keys() & keys:
            raise self.missing(*keys)
        self.decimal_mark = self._settle_marks()

    def records(self) -> Iterator[Record]:
        """Yield every row of the file, title and header included. This can be done once."""
        return records(chain(self._sample, self._rest), self.layout.delimiter)

    def is_too_wide(self, cells: list[str]) -> bool:
        """Return whether a row has more cells than the header, so that they may be in the wrong columns."""
        return not is_blank(cells[len(self.layout.headings) :])

    def repeats_header(self, cells: list[str], line: int) -> bool:
        """Return whether a row is the header again. The same headings in another order raise InputError."""
        if not self.layout.header_line or fold(cells[0]) not in self._folded:
            return False
        again = list(map(fold, cells))
        if again != self._folded and sorted(again) == sorted(self._folded):
            raise InputError(
                f"{self.name}, line {line}: the columns change their order; split the file there"
            )
        return again == self._folded

    def describe(self, unused: bool = False) -> str:
        """Return in words which column was taken for what, and if asked, which were not used."""
        parts = [f"{column.label} as {role.noun}" for role, column in self.columns.items()]
        used = {column.index for column in self.columns.values()}
        others = [at for at, heading in enumerate(self._folded) if heading and at not in used]
        return ", ".join(parts) + (f"; not used: {self._listed(others)}" if unused and others else "")

    def missing(self, role: Role, *others: Role) -> InputError:
        """Return the error for a column that is needed and was not found. `others` would do instead."""
        option = f"--{role.name}-column"
        if not self.layout.header_line:
            return InputError(
                f"{self.name}, line 1: there is no header to show which column holds the {role.noun}; "
                f"give its number with {option}, and --{role.name}-unit"
            )
        instead = "".join(f", or a {other.noun} with --{other.name}-column" for other in others)
        return InputError(
            f"{self._where} no {role.noun} among {self._listed()}; name its column with {option}{instead}"
        )

    @property
    def _where(self) -> str:
        return f"{self.name}, line {self.layout.header_line or 1}:"

    def _listed(self, indexes: Sequence[int] = ()) -> str:
        headings = self.layout.headings
        shown = [quoted(headings[at]) for at in indexes or range(len(headings)) if headings[at].strip()]
        return ", ".join(shown[:8]) + (", ..." if len(shown) > 8 else "")

    def _named_index(self, role: Role, wanted: str) -> int:
        headings, name, option = self._folded, fold(wanted), f"--{role.name}-column"
        found = [at for at, heading in enumerate(headings) if heading == name]
        if not found and name.isdecimal() and len(name) < 9 and 1 <= int(name) <= len(headings):
            return int(name) - 1
        found = found or [
            at for at, text in enumerate(headings) if text.startswith((name + " (", name + " ["))
        ]
        if len(found) > 1:
            numbers = " and ".join(str(at + 1) for at in found)
            raise InputError(
                f"{self._where} {quoted(wanted)} heads columns {numbers}; give {option} a number"
            )
        if not found:
            known = f"{len(headings)} columns" + (f": {self._listed()}" if self.layout.header_line else "")
            raise InputError(f"{self._where} {option} {quoted(wanted)} is not among the {known}")
        return found[0]

    def _find_columns(self, roles: Sequence[Role]) -> dict[Role, Column]:
        indexes: dict[Role, int] = {}
        for role, wanted in self._choices.columns.items():
            if fold(wanted) != "none":
                if (index := self._named_index(role, wanted)) in indexes.values():
                    raise InputError(f"{self._where} two options name column {index + 1}")
                indexes[role] = index

        headings = [read_heading(cell) for cell in self.layout.headings]
        guesses = [heading.role for heading in headings]
        if UNCERTAINTY in roles and sum(guess in _MEASURED for guess in guesses) > 1:
            # U is the symbol of voltage, but beside another measurement it is that of uncertainty.
            guesses = [UNCERTAINTY if heading.words == {"u"} else heading.role for heading in headings]
        for role in roles:
            if role in self._choices.columns:
                continue
            found = [at for at, guess in enumerate(guesses) if guess is role and at not in indexes.values()]
            found = [at for at in found if headings[at].outright] or found
            if len(found) > 1:
                raise InputError(
                    f"{self._where} the {role.noun} may be any of {self._listed(found)}; "
                    f"choose with --{role.name}-column"
                )
            if found:
                indexes[role] = found[0]
        return {role: self._column(role, indexes[role]) for role in roles if role in indexes}

    def _column(self, role: Role, index: int) -> Column:
        heading = self.layout.headings[index]
        unit = self._choices.units.get(role) or read_heading(heading).unit
        if unit and role.kinds and unit.kind not in role.kinds:
            raise InputError(
                f"{self._where} {quoted(heading)} is in {unit.symbol}, which cannot be the {role.noun}; "
                f"see --{role.name}-column and --{role.name}-unit"
            )
        return Column(self.name, role, index, heading, self.layout.header_line, unit)

    def _settle_marks(self) -> str:
        """Give each column its decimal mark, where that is beyond doubt, and return the file's own."""
        rows = [
            cells
            for line, _, cells in records(self._sample, self.layout.delimiter)
            if cells and line >= self.layout.first_line
        ]
        numeric = [column for column in self.columns.values() if column.role.kinds]
        shown = [marks_shown({column.cell(row) for row in rows}, column.unit) for column in numeric]
        customary = "," if self.layout.delimiter == ";" else "."
        in_file = set().union(*shown) or {customary}
        for column, own in zip(numeric, shown, strict=True):
            if self._choices.mark or len(own) == 1:
                column.mark = self._choices.mark or next(iter(own))
            elif not own and len(in_file) == 1:
                # The other columns settle this one if the delimiter agrees, or if no cell contradicts them.
                (mark,) = in_file
                other = "," if mark == "." else "."
                agreed = any(shown) and mark == customary and self.layout.delimiter in ",;"
                if agreed or not any(other in column.cell(row) for row in rows):
                    column.mark = mark
        return self._choices.mark or (next(iter(in_file)) if len(in_file) == 1 else customary)


@contextmanager
def open_sheet(path: Path, roles: Sequence[Role], choices: Choices) -> Iterator[Sheet]:
    """Open the table in `path` and find the columns of those `roles` that it has."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    with file:
        yield Sheet(file, str(path), roles, choices)
