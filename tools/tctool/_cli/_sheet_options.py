"""The options that settle what a file leaves in doubt."""

import argparse
from collections.abc import Sequence
from typing import TypeVar

from tctool._cli import _console
from tctool._curves.units import find_unit, unit_options
from tctool._errors import InputError
from tctool._sheet.header import Picks
from tctool._sheet.headings import Role
from tctool._sheet.records import SPACES
from tctool._sheet.sheet import Choices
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


def add_options(parser: argparse.ArgumentParser, roles: Sequence[Role]) -> None:
    """Add `--ROLE-column` and `--ROLE-unit` for each role, and the options for the file as a whole."""
    add = parser.add_argument_group(
        "reading the file",
        "Needed only where the file leaves doubt. A COLUMN is a heading, a number from 1, or 'none'.",
    ).add_argument
    for role in roles:
        add(f"--{role.name}-column", action="append", metavar="COLUMN", help=f"holds the {role.noun}")
        if role.kinds:
            add(f"--{role.name}-unit", action="append", metavar="UNIT", help=unit_options(role.kinds))
    add("--decimal", choices=_MARKS, type=str.lower, help="the decimal mark")
    add("--delimiter", type=_parse_delimiter, metavar="SIGN", help="comma, semicolon, tab, space or a sign")
    add("--sheet", metavar="NAME", help="the sheet of a workbook that has several")


def for_each_channel(option: str, values: Sequence[_T], count: int) -> Sequence[_T]:
    """Return a repeatable option's value for each of `count` channels."""
    if len(values) == count:
        return values
    if count == 1:
        _console.warn(f"{option} is given {len(values)} times, and only the last counts")
    elif len(values) > 1:
        raise InputError(f"give {option} once, or once for each of the {count} channels")
    return [values[-1]] * count


def read_options(args: argparse.Namespace, roles: Sequence[Role], channel_count: int = 1) -> Choices:
    """Return the choices that the options of `add_options` make."""
    channels = [Picks() for _ in range(channel_count)]
    for role in roles:
        stem, option = role.name.replace("-", "_"), f"--{role.name}"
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
    return Choices(channels, _MARKS.get(args.decimal), args.delimiter, args.sheet)
