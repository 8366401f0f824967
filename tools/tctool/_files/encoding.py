"""The one place where the bytes of a user's file become text."""

import codecs
import io
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import chardet

from tctool._errors import InputError

SAMPLE_BYTES = 1_000_000  # these decide the encoding

_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
_ERRORS = "surrogateescape"  # a stray byte survives in a copy of the file
# A power cut leaves zeros in a log, a terminal its colour codes and DOS its end mark. All are still text.
_DAMAGE = re.compile(rb"\0{3,}|[\x1a\x1b]")
_BINARY_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save the sheet as .xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF; put its table in a CSV file",
    b"TDSm": "an NI TDMS file; export it as CSV",
    b"\x89HDF": "an HDF5 file; export it as CSV",
    b"MATLAB 5": "a MATLAB file; export it as CSV",
}


class _Rewound(io.RawIOBase):
    """A pipe with its sample put back in front."""

    def __init__(self, sample: bytes, rest: io.BufferedIOBase) -> None:
        self._sample, self._rest = io.BytesIO(sample), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._sample.readinto(buffer) or self._rest.readinto1(buffer)


def open_text(file: io.BufferedReader, name: str) -> io.TextIOWrapper:
    """Return the text of a file, with its line ends as they are. A binary file raises InputError."""
    sample = file.read(SAMPLE_BYTES)
    for signature, what in _BINARY_FORMATS.items():
        if sample.startswith(signature):
            raise InputError(f"{name} is {what}")
    undamaged = _DAMAGE.sub(lambda match: b" " * len(match[0]), sample)
    encoding = chardet.detect(undamaged, max_bytes=SAMPLE_BYTES, include_encodings=_ENCODINGS)["encoding"]
    if encoding is None:
        raise InputError(f"{name} is a binary file, not text; export it from its program as text or CSV")
    if file.seekable():
        file.seek(-len(sample), io.SEEK_CUR)
    else:
        file = io.BufferedReader(_Rewound(sample, file))
    return io.TextIOWrapper(file, encoding, _ERRORS, newline="")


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
