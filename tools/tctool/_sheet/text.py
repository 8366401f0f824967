"""Lines of text from a file of unknown encoding, read once and from the front, so that a pipe works too."""

import codecs
import io
from collections.abc import Iterator

from tctool._errors import InputError

MAX_LINE_CHARS = 65_536

_MARKS = (  # UTF-32 first, because its mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive; save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF; put its table in a CSV file",
}


class Text:
    """An open file's lines, with their endings.

    Bytes that are not UTF-8 come as lone surrogates. So `encode` gives a line back byte for byte,
    and Windows-1252 needs no guess, however late its first odd byte comes. `legible` spells them out.
    """

    def __init__(self, file: io.BufferedReader, name: str) -> None:
        self.name = name
        head = file.peek(512)[:512]
        for magic, what in _NOT_TEXT.items():
            if head.startswith(magic):
                raise InputError(f"{name} is {what}")
        self.mark, self._encoding = _encoding(head)
        file.read(len(self.mark))
        self._errors = "surrogateescape" if self._encoding == "utf-8" else "replace"
        self._reader = io.TextIOWrapper(file, self._encoding, self._errors, newline="")

    def lines(self) -> Iterator[str]:
        """Yield each line. One past the limit is refused before the rest of it is read."""
        number = 0
        while line := self._reader.readline(MAX_LINE_CHARS + 3):
            number += 1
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
