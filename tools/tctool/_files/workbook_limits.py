"""Refuse a workbook that is too large, before openpyxl spends minutes and gigabytes on it."""

import io
import re
import zipfile
from typing import IO, BinaryIO

from tctool._errors import InputError

MAX_UNPACKED_BYTES = 256_000_000
_MAX_ROWS = 1_048_576  # Excel's own limit
_MAX_CELLS = 30_000_000
_MAX_STORED_CELLS = 12_000_000  # more than real cells can come to in the unpacked size
_MAX_ENTRY_BYTES = 1_000_000  # a row or a string is parsed whole
# By the name of a part: what it lists, how each entry starts, and how many it may have.
_PARTS = {
    r"worksheets/[^/]*$": ("rows", rb"<(?:\w+:)?row\b", _MAX_ROWS),
    r"sharedstrings": ("strings", rb"<(?:\w+:)?si\b", 2_000_000),
    r"styles": ("entries of style", rb"<\w", 200_000),
    r"workbook|content_types|docprops|\.rels$": ("entries in its index", rb"<\w", 200_000),
}


def _check(name: str, count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"{name} has more than the limit of {limit:,} {what}; save the sheet as CSV")


def checked(file: BinaryIO, name: str) -> BinaryIO:
    """Return a workbook's file, able to seek, if its parts are within the limits."""
    if not file.seekable():  # a zip archive is read from its end
        file = io.BytesIO(file.read(MAX_UNPACKED_BYTES))
    with zipfile.ZipFile(file) as archive:  # zipfile unpacks no more of a member than it declares
        members = archive.infolist()
        _check(name, sum(member.file_size for member in members), MAX_UNPACKED_BYTES, "bytes unpacked")
        for member in members:
            if kind := next((key for key in _PARTS if re.search(key, member.filename.lower())), None):
                with archive.open(member) as part:
                    _check_part(name, part, *_PARTS[kind])
    return file


def _check_part(name: str, part: IO[bytes], what: str, start: bytes, limit: int) -> None:
    count, cells, entries = 0, 0, [b""]
    while block := part.read(_MAX_ENTRY_BYTES):
        entries = re.split(start, entries[-1] + block)
        count += len(entries) - 1
        cells += block.count(b"<c")
        _check(name, count, limit, what)
        _check(name, cells, _MAX_STORED_CELLS, "stored cells")
        _check(name, max(map(len, entries)), _MAX_ENTRY_BYTES, f"bytes in one of its {what}")


def check_extent(name: str, rows: int, columns: int) -> None:
    """Refuse a sheet that reaches too far. One stray cell can do that in a tiny file."""
    if rows > _MAX_ROWS or rows * columns > _MAX_CELLS:
        _check(name, rows, _MAX_ROWS, "rows")
        _check(name, rows * columns, _MAX_CELLS, f"cells, in {rows:,} rows of {columns:,} with empty ones")
