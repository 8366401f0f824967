"""The one place where the bytes of a user's file become text."""

import codecs
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

import chardet

from tctool._errors import InputError

SAMPLE_BYTES = 1_000_000
_MOST_SAMPLES = 1000  # a device may never end

_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
_ERRORS = "surrogateescape"  # a stray byte survives in a copy of the file
# Still text: the zeros of a power cut, a lone one from a reset, and the control codes of a serial line.
_DAMAGE = re.compile(rb"\0{4,}|(?<!\0)(?<!\0.)\0{1,3}(?!.{0,2}\0)|[\x01-\x08\x10-\x1b]", re.DOTALL)
_UTF_8_SIGNS = re.compile("µ|μ|°|−".encode())
_BINARY_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save the sheet as .xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF; put its table in a CSV file",
    b"TDSm": "an NI TDMS file; export it as CSV",
    b"\x89HDF": "an HDF5 file; export it as CSV",
    b"MATLAB 5": "a MATLAB file; export it as CSV",
}


def open_text(file: io.BufferedReader, name: str) -> io.TextIOWrapper:
    """Return the text of a file, with its line ends as they are. A binary file raises InputError."""
    buffered = io.BufferedReader(file, SAMPLE_BYTES)  # lets us look ahead in a pipe too
    sample = buffered.peek()
    for signature, what in _BINARY_FORMATS.items():
        if sample.startswith(signature):
            raise InputError(f"{name} is {what}")
    if sample.isascii() and file.seekable():  # the first µ or ° may come late
        position = file.tell()
        later = islice(iter(partial(file.read, SAMPLE_BYTES), b""), _MOST_SAMPLES)
        sample += next((block for block in later if not block.isascii()), b"")
        file.seek(position)
    undamaged = _DAMAGE.sub(lambda match: b" " * len(match[0]), sample)
    if _UTF_8_SIGNS.search(sample):  # beside these, a byte that is no UTF-8 is a board's noise at reset
        undamaged = undamaged.decode(errors="ignore").encode()
    encoding = chardet.detect(undamaged, max_bytes=2 * SAMPLE_BYTES, include_encodings=_ENCODINGS)["encoding"]
    if encoding is None:
        raise InputError(f"{name} is a binary file, not text; export it from its program as text or CSV")
    return io.TextIOWrapper(buffered, encoding, _ERRORS, newline="")


def read_lines(text: io.TextIOWrapper, name: str, most_chars: int) -> Iterator[str]:
    """Yield the lines of what `open_text` gave. One past the limit is refused before all of it is read."""
    try:
        for number, line in enumerate(iter(partial(text.readline, most_chars + 3), ""), 1):
            if len(line) > most_chars and len(line.rstrip("\r\n")) > most_chars:
                raise InputError(f"{name}, line {number}: longer than the limit of {most_chars:,} characters")
            yield line
    except UnicodeError as error:
        raise InputError(f"{name}: its {text.encoding} text is damaged; open it and save it again") from error


def encoder(encoding: str) -> codecs.IncrementalEncoder:
    """Return what turns text from `open_text` back into bytes, with any byte-order mark before the first."""
    return codecs.getincrementalencoder(encoding)(_ERRORS)
