"""Find the table in a file: its delimiter, and its header below whatever title there is."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from tctool._sheet.headings import read_heading
from tctool._sheet.numbers import read_number
from tctool._sheet.records import is_blank, records

_DELIMITERS = ",;|\t"
_NO_UNIT = "-()[] "  # what a row of units has for a column without one
_ROWS_OF_PROOF = 3  # a title may have a number or two beneath it by chance; a header has more


@dataclass(frozen=True)
class Layout:
    """Where the table is."""

    delimiter: str
    headings: list[str]  # one for each column, and all empty in a file without a header
    header_line: int  # 0 in a file without a header
    units_line: int  # of a second header row that holds the units, or 0
    first_line: int  # of the rows below the header


@dataclass(frozen=True)
class _Row:
    line: int
    cells: list[str]
    width: int  # without empty cells at the end
    numeric: list[bool]


@lru_cache(maxsize=4096)
def _is_number(cell: str) -> bool:
    return read_number(cell) is not None


def _rows(lines: list[str], delimiter: str) -> list[_Row]:
    rows = []
    for line, _, cells in records(lines, delimiter):
        if cells and not is_blank(cells):
            width = max(index for index, cell in enumerate(cells, 1) if cell.strip())
            rows.append(_Row(line, cells, width, [_is_number(cell) for cell in cells[:width]]))
    return rows


def _is_units(row: _Row) -> bool:
    units = sum(read_heading(cell).bare_unit for cell in row.cells)
    named = any(read_heading(cell).role and not read_heading(cell).bare_unit for cell in row.cells)
    text = "".join(row.cells)
    return (units > 0 or not text.strip(_NO_UNIT)) and not named and not any(map(str.isdigit, text))


def _layout(rows: list[_Row], index: int, delimiter: str) -> Layout:
    """The layout whose header is `rows[index]`, joined with a row of names above it or of units below."""
    if index and _is_units(rows[index]):
        above = rows[index - 1]
        if above.width >= rows[index].width and not any(above.numeric):
            index -= 1
    names = rows[index]
    if index + 1 == len(rows) or not _is_units(units := rows[index + 1]):
        return Layout(delimiter, names.cells, names.line, 0, names.line + 1)
    below = [cell.strip(_NO_UNIT) for cell in units.cells] + [""] * len(names.cells)
    headings = [f"{name} ({unit})" if unit else name for name, unit in zip(names.cells, below, strict=False)]
    return Layout(delimiter, headings, names.line, units.line, units.line + 1)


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
        for below in range(index + 1, len(rows)):
            row = rows[below]
            if below in keys and row.width >= header.width and row.cells != header.cells:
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
    best, best_score = None, (0, False)
    for delimiter in "\t;|,":  # the comma last, since it may be a decimal mark
        rows = tables[delimiter]
        widths = Counter(len(row.cells) for row in rows if any(row.numeric))
        if not widths:
            continue
        width, count = widths.most_common(1)[0]
        index = next(at for at, row in enumerate(rows) if any(row.numeric) and len(row.cells) == width)
        if (count, width > 1) > best_score:
            best_score = count, width > 1
            if index and not any(rows[index - 1].numeric) and (rows[index - 1].width > 1 or width == 1):
                best = _layout(rows, index - 1, delimiter)
            else:  # any row may be a bad reading, so none is passed over as a title
                best = Layout(delimiter, [""] * width, 0, 0, 1)
    return best


def find_layout(lines: list[str], is_key: Callable[[str], bool]) -> Layout | None:
    """Return the layout of a file that starts with `lines`, or None if they hold no table.

    `is_key` tells whether a cell is the heading of a column that the command cannot do without.
    """
    tables = {delimiter: _rows(lines, delimiter) for delimiter in _DELIMITERS}
    candidates = []
    for delimiter, rows in tables.items():
        if found := _by_heading(rows, is_key):
            count, index = found
            # A decimal comma may pass for a delimiter, and "200,8138" for one number: both rank low.
            several = rows[index].width > 1
            rank = _DELIMITERS.index(delimiter) * (1 if several else -1)
            candidates.append(((count > 0, several, count, rank), _layout(rows, index, delimiter)))
    (proven, several, *_), best = max(candidates, key=lambda pair: pair[0], default=((False, False), None))
    if proven:
        return best
    # No number stands under a known heading: it was a title, or the log opens with a long fault.
    shaped = _by_shape(tables)
    return shaped if shaped and (shaped.header_line or not several) else best
