"""One sheet of an Excel workbook, as the lines of a CSV file."""

import csv
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice, repeat
from typing import Any, BinaryIO

import openpyxl

from tctool._errors import InputError, OptionNeededError
from tctool._files.workbook_limits import check_extent, checked
from tctool._words import fold, quoted

_FORMULA = tuple("=+-@\t\r")  # a spreadsheet runs such text in a CSV file, unless an apostrophe comes first
_LINES_AT_A_TIME = 100
_MAX_PADDING = 256  # a sheet may declare itself far wider than its cells reach


def workbook_lines(file: BinaryIO, name: str, sheet_name: str | None, most_chars: int) -> Iterator[str]:
    """Yield a line for each row. A formula gives the result that was saved with it."""
    with _reading(name):
        book = openpyxl.load_workbook(checked(file, name), read_only=True, data_only=True, keep_links=False)
        sheet = _choose(book.worksheets, name, sheet_name)
        lines = _lines(sheet, name, min(sheet.max_column or 0, _MAX_PADDING), most_chars)
    while True:
        with _reading(name):
            some = list(islice(lines, _LINES_AT_A_TIME))
        if not some:
            return
        yield from some


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        # openpyxl warns of styles and extensions that it skips, which hold no values.
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except MemoryError:
        raise InputError(f"{name} needs more memory than there is; save the sheet as CSV") from None
    except Exception as error:  # a damaged archive can fail anywhere in zipfile, XML or openpyxl
        raise InputError(f"{name} is damaged, or is no .xlsx workbook; save the sheet as CSV") from error


def _choose(sheets: list[Any], name: str, wanted: str | None) -> Any:
    if wanted is None:
        found = [sheet for sheet in sheets if next(_rows(sheet, name), None)]
    else:
        found = [sheet for sheet in sheets if fold(sheet.title) == fold(wanted)]
    if len(found) == 1:
        return found[0]
    if wanted is None and not found:
        raise InputError(f"{name} is empty")
    titles = ", ".join(quoted(sheet.title) for sheet in (found or sheets)[:20])
    raise OptionNeededError(f"{name} has the sheets {titles}; choose one with --sheet")


def _rows(sheet: Any, name: str) -> Iterator[tuple[int, tuple[Any, ...]]]:
    """Yield the rows that hold a value, with their numbers."""
    sheet.reset_dimensions()  # some programs declare too small a size, which would cut off rows
    widest = 1
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        widest = max(widest, len(row))
        check_extent(name, number, widest)
        if row.count(None) + row.count("") < len(row):
            yield number, row


def _lines(sheet: Any, name: str, width: int, most_chars: int) -> Iterator[str]:
    line, last_number = io.StringIO(), 0
    writer = csv.writer(line)
    for number, row in _rows(sheet, name):
        if sum(len(cell) for cell in row if type(cell) is str) > most_chars:  # before it is written out
            raise InputError(f"{name}, line {number}: longer than the limit of {most_chars:,} characters")
        width = max(width, min(len(row), _MAX_PADDING))
        yield from repeat("," * (width - 1) + "\r\n", number - last_number - 1)
        cells = ["'" + cell if type(cell) is str and cell.startswith(_FORMULA) else cell for cell in row]
        line.seek(0)
        line.truncate()
        writer.writerow(cells + [None] * (width - len(row)))  # an empty cell is not a lost one
        yield line.getvalue()
        last_number = number
