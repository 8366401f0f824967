"""The TYPE argument, and what the user is told of it."""

from pathlib import Path

from tctool import _types
from tctool._cli import _console
from tctool._curve import Curve

TYPE_HELP = "a type such as K (tctool info lists them), or the .json or .py file of your own"


def type_files(*texts: str) -> list[Path]:
    """Return those TYPE arguments that name files."""
    return [Path(text) for text in texts if _types.is_file(text)]


def resolve_type(text: str) -> Curve:
    """Return the curve that a TYPE argument names, with a warning if it cannot be relied on."""
    curve = _types.load(text)
    for doubt in _types.doubts(text, curve):
        _console.warn(doubt)
    return curve
