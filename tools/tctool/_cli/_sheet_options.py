"""The options that settle what a file leaves in doubt."""

import argparse
from collections.abc import Collection, Sequence
from functools import partial
from typing import TypeVar

from tctool._cli import _console
from tctool._cli._channels import every_channel
from tctool._curves.units import find_unit, unit_options
from tctool._errors import InputError
from tctool._sheet.header import Picks
from tctool._sheet.headings import MEASURED, Role
from tctool._sheet.records import SPACES
from tctool._sheet.sheet import SAMPLE_LINES, Choices
from tctool._words import quoted

_T = TypeVar("_T")

_MARKS = {"point": ".", "comma": ","}
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": SPACES}


def _parse_delimiter(text: str) -> str:
    delimiter = _DELIMITERS.get(text.lower(), text)
    if len(delimiter) != 1 or not delimiter.isascii() or delimiter.isalnum() or delimiter in '".+-_\r\n':
        raise argparse.ArgumentTypeError(
            f"give comma, semicolon, tab, space or a sign such as |, not {text!r}"
        )
    return delimiter


def _parse_line(text: str) -> int:
    if not (text.isdecimal() and len(text) < 9 and int(text) <= SAMPLE_LINES):
        raise argparse.ArgumentTypeError(f"give a line from 1 to {SAMPLE_LINES}, or 0 for none, not {text!r}")
    return int(text)


def add_options(parser: argparse.ArgumentParser, roles: Sequence[Role]) -> None:
    """Add `--ROLE-column` and `--ROLE-unit` for each role, and the options for the file as a whole."""
    add = parser.add_argument_group(
        "reading the file",
        "Needed only where the file leaves doubt. A COLUMN is a heading, a number from 1, or 'none'.\n"
        "Where numbers head the columns, write heading:2 or position:2.",
    ).add_argument
    for role in roles:
        add(f"--{role.name}-column", action="append", metavar="COLUMN", help=f"holds the {role.noun}")
        if role.kinds:
            add(f"--{role.name}-unit", action="append", metavar="UNIT", help=unit_options(role.kinds))
    add("--all-channels", action="store_true", help="take every channel of the file")
    add("--header-line", type=_parse_line, metavar="N", help="the line of the headings, or 0 for none")
    add("--units-line", type=_parse_line, metavar="N", help="the line of the units, or 0 for none")
    add("--decimal", choices=_MARKS, type=str.lower, help="the decimal mark")
    add("--delimiter", type=_parse_delimiter, metavar="SIGN", help="comma, semicolon, tab, space or a sign")
    add("--sheet", metavar="NAME", help="the sheet of a workbook that has several")


def for_each_channel(option: str, values: Sequence[_T], count: int, is_found: bool = False) -> Sequence[_T]:
    """Return a repeatable option's value for each of `count` channels, perhaps found by --all-channels."""
    if len(values) == count:
        return values
    if count == 1 and is_found:
        raise InputError(f"--all-channels found one channel, but {option} is given {len(values)} times")
    if count == 1:
        _console.warn(f"{option} is given {len(values)} times, and only the last counts")
    elif len(values) > 1:
        raise InputError(f"give {option} once, or once for each of the {count} channels")
    return [values[-1]] * count


def read_options(
    args: argparse.Namespace, roles: Sequence[Role], channel_count: int, types: Collection[str]
) -> Choices:
    """Return the choices that the options of `add_options` make. `types` are the standard types in use."""
    if args.units_line and args.header_line is not None and not 0 < args.header_line != args.units_line:
        raise InputError("--units-line needs a header, on another line")
    channels = [Picks() for _ in range(channel_count)]
    for role in roles:
        stem, option = role.name.replace("-", "_"), f"--{role.name}"
        for kind in ("column", "unit"):
            if args.all_channels and len(getattr(args, f"{stem}_{kind}", None) or ()) > 1:
                raise InputError(f"with --all-channels, {option}-{kind} can be given only once")
        columns = for_each_channel(
            f"{option}-column", getattr(args, f"{stem}_column") or [None], channel_count
        )
        units = for_each_channel(
            f"{option}-unit", getattr(args, f"{stem}_unit", None) or [None], channel_count
        )
        for picks, column, text in zip(channels, columns, units, strict=True):
            if column is not None:
                picks.columns[role] = column
            if text is not None:
                unit = find_unit(text)
                if unit is None or unit.kind not in role.kinds:
                    raise InputError(f"{option}-unit takes {unit_options(role.kinds)}, not {quoted(text)}")
                picks.units[role] = unit
    spread = (
        partial(every_channel, [role for role in MEASURED if role in roles]) if args.all_channels else None
    )
    return Choices(
        channels,
        _MARKS.get(args.decimal),
        args.delimiter,
        args.sheet,
        args.header_line,
        args.units_line,
        types,
        spread,
    )
