"""Which column holds what: by the user's choice, or by a heading that leaves no doubt."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from tctool._curves.units import Unit
from tctool._errors import InputError
from tctool._sheet.column import Column
from tctool._sheet.headings import (
    CORRECTION,
    DEVIATION,
    DIFFERENCE,
    EMF,
    MEASURED,
    SHOWN,
    TEMPERATURE,
    UNCERTAINTY,
    Role,
    read_heading,
)
from tctool._sheet.layout import Layout
from tctool._words import fold, quoted


@dataclass(frozen=True)
class Picks:
    """What the user has said about the columns of one channel."""

    columns: dict[Role, str] = field(default_factory=dict)  # a heading, a number from 1, or "none"
    units: dict[Role, Unit] = field(default_factory=dict)


class Header:
    """The headings of a table."""

    def __init__(self, file: str, layout: Layout, roles: Sequence[Role]) -> None:
        self._roles = roles
        self._file, self._line, self._headings = file, layout.header_line, layout.headings
        self._where = f"{file}, line {self._line or 1}:"

    def find(self, picks: Picks) -> dict[Role, Column]:
        """Return the columns of those roles that the table has."""
        indexes: dict[Role, int] = {}
        for role, wanted in picks.columns.items():
            if fold(wanted) != "none":
                if (index := self._named_index(role, wanted)) in indexes.values():
                    raise InputError(f"{self._where} two options name column {index + 1}")
                indexes[role] = index

        guesses = self._guesses()
        for role in self._roles:
            if role in picks.columns:
                continue
            found = [at for at, guess in enumerate(guesses) if guess is role and at not in indexes.values()]
            found = [at for at in found if read_heading(self._headings[at]).outright] or found
            if len(found) > 1:
                raise InputError(
                    f"{self._where} the {role.noun} may be any of {self.listed(found)}; "
                    f"choose with --{role.name}-column"
                )
            if found:
                indexes[role] = found[0]
        return {
            role: self._column(role, indexes[role], picks.units.get(role))
            for role in self._roles
            if role in indexes
        }

    def missing(self, role: Role, *others: Role) -> InputError:
        """Return the error for a column that is needed and was not found. `others` would do instead."""
        option = f"--{role.name}-column"
        if not self._line:
            return InputError(
                f"{self._file}, line 1: there is no header to show which column holds the {role.noun}; "
                f"give its number with {option}, and --{role.name}-unit"
            )
        roles = [read_heading(heading).role for heading in self._headings]
        if DEVIATION in others and DIFFERENCE in roles:
            at = roles.index(DIFFERENCE)
            return InputError(
                f"{self._where} the sign of {self.listed([at])} is in doubt; "
                f"give --deviation-column {at + 1} if it is measured minus true, "
                f"or --correction-column {at + 1} if it is true minus measured"
            )
        instead = "".join(f", or a {other.noun} with --{other.name}-column" for other in others)
        if role is EMF and TEMPERATURE not in self._roles and {SHOWN, TEMPERATURE} & {*roles}:
            instead += ", or for a log of temperatures, say what showed them with --shown-by"
        return InputError(
            f"{self._where} no {role.noun} among {self.listed()}; name its column with {option}{instead}"
        )

    def indexes_of(self, role: Role) -> list[int]:
        """Return the columns whose headings name a role, whether or not they are used."""
        return [at for at, guess in enumerate(self._guesses()) if guess is role]

    def listed(self, indexes: Sequence[int] = ()) -> str:
        """Return some headings in words, or all of them."""
        headings = self._headings
        shown = [quoted(headings[at]) for at in indexes or range(len(headings)) if headings[at].strip()]
        return ", ".join(shown[:8]) + (", ..." if len(shown) > 8 else "")

    def _guesses(self) -> list[Role | None]:
        headings = [read_heading(cell) for cell in self._headings]
        guesses = [heading.role_among(self._roles) for heading in headings]
        if UNCERTAINTY in self._roles and sum(guess in MEASURED for guess in guesses) > 1:
            # U is the symbol of voltage, but beside another measurement it is that of uncertainty.
            return [UNCERTAINTY if heading.words == {"u"} else heading.role for heading in headings]
        return guesses

    def _named_index(self, role: Role, wanted: str) -> int:
        headings, name, option = list(map(fold, self._headings)), fold(wanted), f"--{role.name}-column"
        found = [at for at, heading in enumerate(headings) if heading == name]
        if not found and name.isdecimal() and len(name) < 9 and 1 <= int(name) <= len(headings):
            return int(name) - 1
        starts = tuple(name + bracket for bracket in (" (", " [", "(", "["))
        found = found or [at for at, text in enumerate(headings) if text.startswith(starts)]
        if len(found) > 1:
            numbers = " and ".join(str(at + 1) for at in found)
            raise InputError(
                f"{self._where} {quoted(wanted)} heads columns {numbers}; give {option} a number"
            )
        if not found:
            known = f"{len(headings)} columns" + (f": {self.listed()}" if self._line else "")
            raise InputError(f"{self._where} {option} {quoted(wanted)} is not among the {known}")
        return found[0]

    def _column(self, role: Role, index: int, unit: Unit | None) -> Column:
        text = self._headings[index]
        heading = read_heading(text)
        unit = unit or heading.unit
        if unit and role.kinds and unit.kind not in role.kinds:
            raise InputError(
                f"{self._where} {quoted(text)} is in {unit.symbol}, which cannot be the {role.noun}; "
                f"see --{role.name}-column and --{role.name}-unit"
            )
        if (role, heading.role) == (DEVIATION, CORRECTION):
            raise InputError(
                f"{self._where} {quoted(text)} has the opposite sign to a deviation; use --correction-column"
            )
        return Column(self._file, role, index, text, self._line, unit)
