"""The options that settle what a file leaves in doubt."""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass, field

from tctool._errors import InputError
from tctool._sheet.headings import Role
from tctool._units import Unit, find_unit, unit_options
from tctool._words import quoted

_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class Choices:
    """What the user has said about a file."""

    columns: dict[Role, str] = field(default_factory=dict)  # a heading, a number from 1, or "none"
    units: dict[Role, Unit] = field(default_factory=dict)
    mark: str | None = None


def add_options(parser: argparse.ArgumentParser, roles: Sequence[Role]) -> None:
    """Add `--decimal`, and `--ROLE-column` and `--ROLE-unit` for each role."""
    group = parser.add_argument_group(
        "reading the file",
        "Needed only where the file leaves doubt. A COLUMN is a heading, a number from 1, or 'none'.",
    )
    for role in roles:
        group.add_argument(f"--{role.name}-column", metavar="COLUMN", help=f"holds the {role.noun}")
        if role.kinds:
            group.add_argument(f"--{role.name}-unit", metavar="UNIT", help=unit_options(role.kinds))
    group.add_argument("--decimal", choices=_MARKS, type=str.lower, help="the decimal mark")


def read_options(args: argparse.Namespace, roles: Sequence[Role]) -> Choices:
    """Return the choices that the options of `add_options` make."""
    choices = Choices(mark=_MARKS.get(args.decimal))
    for role in roles:
        stem = role.name.replace("-", "_")
        if (column := getattr(args, f"{stem}_column")) is not None:
            choices.columns[role] = column
        if (text := getattr(args, f"{stem}_unit", None)) is not None:
            unit = find_unit(text)
            if unit is None or unit.kind not in role.kinds:
                raise InputError(f"--{role.name}-unit takes {unit_options(role.kinds)}, not {quoted(text)}")
            choices.units[role] = unit
    return choices
