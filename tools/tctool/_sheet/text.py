"""Lines of text from a file of unknown encoding, read once and from the front, so that a pipe works too."""

import codecs
import io
from collections.abc import Iterator
from functools import partial

from tctool._errors import InputError

MAX_LINE_CHARS = 65_536

_MARKS = (  # UTF-32 first, because its mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ZIP = b"PK\x03\x04"
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save the sheet as .xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF; put its table in a CSV file",
}


class Text:
    """An open file's lines, with their endings. A workbook's rows come as lines of CSV.

    Bytes that are not UTF-8 come as lone surrogates. So `encode` gives a line back byte for byte,
    and Windows-1252 needs no guess, however late its first odd byte comes. `legible` spells them out.
    """

    def __init__(self, file: io.BufferedReader, name: str, sheet_name: str | None = None) -> None:
        self.name, self._file, self._sheet_name = name, file, sheet_name
        head = file.peek(512)[:512]
        for magic, what in _NOT_TEXT.items():
            if head.startswith(magic):
                raise InputError(f"{name} is {what}")
        self.is_workbook = head.startswith(_ZIP)
        if sheet_name is not None and not self.is_workbook:
            raise InputError(f"--sheet goes only with a workbook, and {name} is none")
        self.mark, self._encoding = (b"", "utf-8") if self.is_workbook else _encoding(head)
        file.read(len(self.mark))
        self._errors = "surrogateescape" if self._encoding == "utf-8" else "replace"
        self._reader = io.TextIOWrapper(file, self._encoding, self._errors, newline="")

    def lines(self) -> Iterator[str]:
        """Yield each line. One past the limit is refused before the rest of it is read."""
        lines: Iterator[str] = iter(partial(self._reader.readline, MAX_LINE_CHARS + 3), "")
        if self.is_workbook:
            from tctool._sheet.workbook import workbook_lines  # openpyxl is slow to import

            lines = workbook_lines(self._file, self.name, self._sheet_name)
        for number, line in enumerate(lines, 1):
            if len(line) > MAX_LINE_CHARS and len(line.rstrip("\r\n")) > MAX_LINE_CHARS:
                raise InputError(
                    f"{self.name}, line {number}: longer than the limit of {MAX_LINE_CHARS:,} characters"
                )
            yield line

    def encode(self, text: str) -> bytes:
        """Return `text` in the file's own encoding."""
        return text.encode(self._encoding, self._errors)


def _encoding(head: bytes) -> tuple[bytes, str]:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return mark, encoding
    # Without a mark, UTF-16 shows by its every other byte being zero.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return b"", "utf-16-be" if even > odd else "utf-16-le"
    return b"", "utf-8"
