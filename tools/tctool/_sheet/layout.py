"""Find the table in a file: its delimiter, and its header below whatever title there is."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from tctool._sheet.headings import read_heading
from tctool._sheet.numbers import is_number
from tctool._sheet.records import SPACES, is_blank, records, split_stamp

_DELIMITERS = ",;|\t"
_BY_TRUST = "\t;|, "  # the comma may be a decimal mark, and any cell may have spaces
_NO_UNIT = "'-()[] "  # what a row of units has for a column without one
_COMMENT = re.compile(r"#[ #\r\n]")  # a spreadsheet's #N/A or #REF! is a cell, not a remark
_SPACED_HEADING = re.compile(r"[^\s(\[]\S*\s+[(\[][^()\[\]]*[)\]]|\S*[(\[][^()\[\]]*[)\]]\S*|\S+")
_DATE_AND_TIME = re.compile(r"\d+[-/.]\d+[-/.]\d+ \d+:\d\d")
_STARTS_WITH_FIGURE = re.compile(r"\W*\d(?!/[a-z])")  # but 1/s is a unit
_ROWS_OF_PROOF = 3  # a title may have a number or two beneath it by chance; a header has more


@dataclass(frozen=True)
class Layout:
    """Where the table is."""

    delimiter: str
    names: list[str]  # one for each column, and all empty in a file without a header
    header_line: int  # 0 in a file without a header
    units: Sequence[str] = ()  # if they stand apart from the names
    lower_lines: tuple[int, ...] = ()  # of further rows of the header, such as the one of units
    mark: str | None = None  # the decimal mark, if the file declares it
    remark: re.Pattern[str] = _COMMENT  # how a line starts that is no row of the table
    units_are_stated: bool = False  # by the user

    @property
    def has_sure_units(self) -> bool:
        """A row of lone capitals may give the channels' types, but any other row of units is just that."""
        return self.units_are_stated or any(len(cell) > 1 or cell.islower() for cell in self.units)

    @cached_property
    def headings(self) -> list[str]:
        """The names with their units, such as "emf (mV)"."""
        units = [cell.strip(_NO_UNIT) for cell in self.units] + [""] * len(self.names)
        return [f"{name} ({unit})" if unit else name for name, unit in zip(self.names, units, strict=False)]

    @cached_property
    def first_line(self) -> int:
        """The first below the header."""
        return max((self.header_line, *self.lower_lines)) + 1


@dataclass(frozen=True)
class _Row:
    line: int
    cells: list[str]
    width: int  # without empty cells at the end
    numeric: list[bool]


def _row(line: int, cells: list[str]) -> _Row:
    width = max((index for index, cell in enumerate(cells, 1) if cell.strip()), default=0)
    return _Row(line, cells, width, [is_number(cell) for cell in cells[:width]])


def _rows(lines: list[str], delimiter: str) -> list[_Row]:
    found = records(lines, delimiter)
    rows = [_row(line, cells) for line, _, cells in found if cells and not is_blank(cells)]
    if delimiter != SPACES:
        return rows
    widths = Counter(len(row.cells) for row in rows if any(row.numeric))
    usual = [row for row in rows if any(row.numeric) and len(row.cells) == widths.most_common(1)[0][0]]
    if not usual:
        return []
    return [_spaced_heading(lines[row.line - 1], row, usual[-1].cells) for row in rows]


def _spaced_heading(text: str, row: _Row, data: list[str]) -> _Row:
    """A heading may have spaces of its own, so a header counts only if it parts into one for each column."""
    text = split_stamp(text)[1].strip().removeprefix("#").strip()
    ways = [row.cells] if '"' in text else [re.split(r"\s{2,}|\t", text), _SPACED_HEADING.findall(text)]
    if _DATE_AND_TIME.match(" ".join(data)):  # the two may share one heading
        ways += [["", *cells] for cells in ways]
    for cells in ways:
        if len(cells) == len(data) and not any(map(is_number, cells)):
            return _row(row.line, cells)
    return row if any(row.numeric) else _row(row.line, [text])


def _is_units(row: _Row) -> bool:
    units = sum(read_heading(cell).bare_unit for cell in row.cells)
    named = any(read_heading(cell).role and not read_heading(cell).bare_unit for cell in row.cells)
    is_empty = not "".join(row.cells).strip(_NO_UNIT)
    return (units > 0 or is_empty) and not named and not any(map(_STARTS_WITH_FIGURE.match, row.cells))


def _is_numbered(row: _Row, below: _Row) -> bool:
    """Return whether a row heads channels by their numbers, as "time,101,102" does."""
    numbers = [cell.strip() for cell, numeric in zip(row.cells, row.numeric, strict=False) if numeric]
    if not all(map(str.isdecimal, numbers)) or numbers != sorted({*numbers}, key=int):
        return False
    has_name = not _STARTS_WITH_FIGURE.match(row.cells[0]) and _STARTS_WITH_FIGURE.match(below.cells[0])
    if _is_units(below):
        return len(numbers) != 1  # "Rate,10" is a title
    return bool(has_name and (len(numbers) > 1 or not below.cells[-1].isdecimal()))


def _layout(rows: list[_Row], index: int, delimiter: str) -> Layout:
    """The layout whose header is `rows[index]`, joined with a row of names above it or of units below."""
    if index and _is_units(rows[index]):
        above = rows[index - 1]
        if above.width >= rows[index].width and _is_numbered(above, rows[index]):
            index -= 1
    names = rows[index]
    if index + 1 == len(rows) or not _is_units(units := rows[index + 1]):
        return Layout(delimiter, names.cells, names.line)
    return Layout(delimiter, names.cells, names.line, units.cells, (units.line,))


def _by_heading(rows: list[_Row], is_key: Callable[[str], bool]) -> tuple[int, int] | None:
    """Return the count of data rows under the likeliest header, and its index."""
    keys = {
        index: found
        for index, row in enumerate(rows)
        if not any(row.numeric) and (found := [at for at, cell in enumerate(row.cells) if is_key(cell)])
    }
    scores = []
    for index, columns in keys.items():
        header, count = rows[index], 0
        own = [row.cells for row in rows[max(index - 1, 0) : index + 1]]  # units have their names above them
        for below in range(index + 1, len(rows)):
            row = rows[below]
            if below in keys and row.width >= header.width and row.cells not in own:
                break
            count += row.width <= len(header.cells) and any(
                row.numeric[at] for at in columns if at < row.width
            )
            if count == _ROWS_OF_PROOF:
                return count, index
        scores.append((count, header.width, index))
    if not scores:
        return None
    count, _, index = max(scores, key=lambda score: (*score[:2], score[2] if score[0] else -score[2]))
    return count, index


def _by_shape(tables: dict[str, list[_Row]]) -> Layout | None:
    """Without a heading that we know: the table is where most rows have numbers and the same width."""
    best: Layout | None = None
    best_score, best_numbers = (0, False), 0
    for delimiter in sorted(tables, key=_BY_TRUST.find):
        rows = tables[delimiter]
        widths = Counter(len(row.cells) for row in rows if any(row.numeric))
        if not widths:
            continue
        width, count = widths.most_common(1)[0]
        index = next(at for at, row in enumerate(rows) if any(row.numeric) and len(row.cells) == width)
        numbers = sum(sum(row.numeric) for row in rows)
        if delimiter == SPACES and best and best_score[1]:
            better = best.delimiter == "," and numbers > best_numbers
        else:
            better = (count, width > 1) > best_score
        if better:
            best_score, best_numbers = (count, width > 1), numbers
            if index and not any(rows[index - 1].numeric) and (rows[index - 1].width > 1 or width == 1):
                best = _layout(rows, index - 1, delimiter)
            elif index + 1 < len(rows) and _is_numbered(rows[index], rows[index + 1]):
                best = _layout(rows, index, delimiter)
            else:  # any row may be a bad reading, so none is passed over as a title
                best = Layout(delimiter, [""] * width, 0)
    return best


def _stated(tables: dict[str, list[_Row]], header_line: int) -> Layout | None:
    """The layout whose header is on that line, or that has none if it is 0."""
    if not header_line:
        found = _by_shape(tables)
        return found and Layout(found.delimiter, [""] * len(found.names), 0)
    ranked = {}
    for delimiter, rows in tables.items():
        if rows := [row for row in rows if row.line >= header_line]:
            fitting = sum(any(row.numeric) and len(row.cells) == len(rows[0].cells) for row in rows[1:])
            rank = rows[0].width > 1, fitting > 0, -_BY_TRUST.find(delimiter)
            ranked[rank] = _layout(rows, 0, delimiter) if rows[0].line == header_line else None
    return ranked[max(ranked)] if ranked else None


def with_units(layout: Layout, lines: list[str], units_line: int) -> Layout | None:
    """Return the layout with its units on that line, or with none if it is 0."""
    rows = {0: list[str]()} | {row.line: row.cells for row in _rows(lines, layout.delimiter)}
    lower = tuple(range(layout.header_line + 1, units_line + 1))
    if units_line not in rows:
        return None
    return replace(layout, units=rows[units_line], lower_lines=lower, units_are_stated=True)


def find_layout(
    lines: list[str], is_key: Callable[[str], bool], only: str | None, header_line: int | None
) -> Layout | None:
    """Return the layout of a file that starts with `lines`, or None if they hold no table.

    `is_key` tells whether a cell is the heading of a column that the command cannot do without.
    `only` is the delimiter, if that is known, and so for `header_line`.
    """
    # Spaces would part a file of tabs too, and close up its empty cells.
    parted = sum(any(sign in line for sign in "\t;|") for line in lines)
    spaces = SPACES if 2 * parted <= sum(not line.isspace() for line in lines) else ""
    tables = {delimiter: _rows(lines, delimiter) for delimiter in only or _DELIMITERS + spaces}
    if header_line is not None:
        return _stated(tables, header_line)
    candidates = []
    for delimiter, rows in tables.items():
        if found := _by_heading(rows, is_key):
            count, index = found
            # A decimal comma may pass for a delimiter, and "200,8138" for one number: both rank low.
            several = rows[index].width > 1
            rank = _DELIMITERS.find(delimiter) * (1 if several else -1)
            if delimiter == SPACES and not (only or (count and several)):
                continue
            candidates.append(
                ((count > 0, several, delimiter != SPACES, count, rank), _layout(rows, index, delimiter))
            )
    (proven, several, *_), best = max(candidates, key=lambda pair: pair[0], default=((False, False), None))
    if proven:
        return best
    # No number stands under a known heading: it was a title, or the log opens with a long fault.
    shaped = _by_shape(tables)
    return shaped if shaped and (shaped.header_line or not several) else best
