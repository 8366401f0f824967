"""One sheet of an Excel workbook, as the lines of a CSV file."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any, BinaryIO

import openpyxl

from tctool._errors import InputError
from tctool._words import fold, quoted

MAX_UNPACKED_BYTES = 256_000_000
_MAX_ROWS = 1_048_576  # Excel's own limit
_LINES_AT_A_TIME = 100
_MAX_PADDING = 256  # a sheet may declare itself far wider than its cells reach


def workbook_lines(file: BinaryIO, name: str, sheet_name: str | None) -> Iterator[str]:
    """Yield a line for each row. A formula gives the result that was saved with it."""
    with _reading(name):
        book = openpyxl.load_workbook(_checked(file, name), read_only=True, data_only=True)
        lines = _lines(_choose(book.worksheets, name, sheet_name), name)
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
    except Exception as error:  # a damaged archive can fail anywhere in zipfile, XML or openpyxl
        raise InputError(f"{name} is damaged, or is no .xlsx workbook; save the sheet as CSV") from error


def _checked(file: BinaryIO, name: str) -> BinaryIO:
    if not file.seekable():  # a zip archive is read from its end
        file = io.BytesIO(file.read(MAX_UNPACKED_BYTES))
    with zipfile.ZipFile(file) as archive:  # zipfile unpacks no more of a member than it declares
        size = sum(member.file_size for member in archive.infolist())
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{name} unpacks to {size / 1e6:,.0f} MB, and the limit is {MAX_UNPACKED_BYTES / 1e6:,.0f}; "
            "save the sheet as CSV"
        )
    return file


def _choose(sheets: list[Any], name: str, wanted: str | None) -> Any:
    if wanted is None:
        found = [sheet for sheet in sheets if any(line.strip(",\r\n") for line in _lines(sheet, name))]
    else:
        found = [sheet for sheet in sheets if fold(sheet.title) == fold(wanted)]
    if len(found) == 1:
        return found[0]
    if wanted is None and not found:
        raise InputError(f"{name} is empty")
    titles = ", ".join(quoted(sheet.title) for sheet in (found or sheets)[:20])
    raise InputError(f"{name} has the sheets {titles}; choose one with --sheet")


def _lines(sheet: Any, name: str) -> Iterator[str]:
    # Some programs declare too small a size, which would cut off rows.
    width = min(sheet.max_column or 0, _MAX_PADDING)
    sheet.reset_dimensions()
    line = io.StringIO()
    writer = csv.writer(line)
    for number, row in enumerate(sheet.iter_rows(values_only=True)):
        if number == _MAX_ROWS:
            raise InputError(f"{name} has more than a workbook's {_MAX_ROWS:,} rows")
        width = max(width, min(len(row), _MAX_PADDING))
        line.seek(0)
        line.truncate()
        writer.writerow([*row, *[None] * (width - len(row))])  # an empty cell is not a lost one
        yield line.getvalue()
