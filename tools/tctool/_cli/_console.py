"""Text on a console of any encoding."""

import codecs
import io
import sys
from collections.abc import Iterator, Sequence

from tctool._words import printable as printable

_ASCII = {
    "°": "",
    "µ": "u",
    "±": "+/-",
    "²": "^2",
    "³": "^3",
    "·": "*",
    "\N{MULTIPLICATION SIGN}": "x",
    "\N{MINUS SIGN}": "-",
    "\N{EN DASH}": "-",
}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    missing = error.object[error.start : error.end]
    return "".join(_ASCII.get(character, ascii(character)[1:-1]) for character in missing), error.end


def prepare() -> None:
    """Make both output streams spell in ASCII whatever their encoding lacks."""
    codecs.register_error("tctool", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="tctool")


def tell(message: str) -> None:
    """Print a message as one line, apart from the results."""
    print(f"tctool: {printable(message)}", file=sys.stderr)


def warn(message: str) -> None:
    """Print a warning."""
    tell(f"warning: {message}")


def columns(rows: Sequence[Sequence[str]], align: str) -> Iterator[str]:
    """Yield `rows` as lines. `align` has a < or > for each column."""
    widths = [max(len(row[column]) for row in rows) for column in range(len(align))]
    for row in rows:
        cells = (f"{cell:{side}{width}}" for cell, side, width in zip(row, align, widths, strict=True))
        yield "  ".join(cells).rstrip()
