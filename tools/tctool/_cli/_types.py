"""The TYPE argument: a standard name, or a file that holds a user's own curve."""

from pathlib import Path

from tctool import _catalog, _definition
from tctool._cli import _console
from tctool._curve import Curve
from tctool._errors import InputError
from tctool._generate._prepare import prepare

TYPE_HELP = "a type such as K (tctool info lists them), or the .json or .py file of your own"


def type_files(*texts: str) -> list[Path]:
    """Return those TYPE arguments that name files. A standard name has no dot and no slash."""
    return [Path(text) for text in texts if any(mark in text for mark in "./\\")]


def _users_curve(path: Path) -> Curve:
    curve = _definition.load(path)
    try:
        prepare(curve)  # a curve with a gap or a dip would give a wrong number, not an error
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    return curve


def resolve_type(text: str) -> Curve:
    """Return the curve that a TYPE argument names, with a warning if it cannot be relied on."""
    if type_files(text):
        return _users_curve(Path(text))
    entry = _catalog.entry(text)
    alias = _catalog.leg_aliases().get(text.upper())
    if alias and not alias["exact"]:
        _console.tell(f"warning: {text.upper()} is taken as type {entry.curve.name}. {alias['note']}")
    if entry.confidence == "recalled":
        _console.tell(f"warning: type {entry.curve.name}'s coefficients are model-recalled and unconfirmed")
    return entry.curve


def standard_entry(curve: Curve) -> _catalog.Entry | None:
    """Return the catalogue's entry for `curve`, or None for a user's own, whatever its name."""
    if curve.name not in (*_catalog.type_names(), *_catalog.leg_names()):
        return None
    entry = _catalog.entry(curve.name)
    return entry if entry.curve == curve else None


def is_leg(curve: Curve) -> bool:
    """Return whether `curve` is that of a single leg against platinum."""
    return curve.name in _catalog.leg_names() and standard_entry(curve) is not None
