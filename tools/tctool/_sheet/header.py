"""Which column holds what: by the user's choice, or by a heading that leaves no doubt."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from tctool._curves.units import Unit, unit_options
from tctool._errors import OptionNeededError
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
    doubtful_letter,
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
    """The headings of a table, which may name the standard `types` that are in use."""

    def __init__(self, file: str, layout: Layout, roles: Sequence[Role], types: Collection[str]) -> None:
        self._layout, self._roles, self._types = layout, roles, types
        self._file, self._line, self.headings = file, layout.header_line, layout.headings
        self._where = f"{file}, line {self._line or 1}:"

    def find(self, picks: Picks, taken: Collection[int]) -> dict[Role, Column]:
        """Return the columns of those roles that the table has. It guesses at none that is `taken`."""
        indexes: dict[Role, int] = {}
        for role, wanted in picks.columns.items():
            if fold(wanted) != "none":
                if (index := self.named_index(role, wanted)) in indexes.values():
                    raise OptionNeededError(f"{self._where} two options name column {index + 1}")
                indexes[role] = index

        for role in self._roles:
            if role in picks.columns:
                continue
            found = [at for at in self.indexes_of(role) if at not in taken]
            found = [at for at in found if read_heading(self.headings[at]).outright] or found
            if len(found) > 1:
                raise OptionNeededError(
                    f"{self._where} the {role.noun} may be any of {self.listed(found)}; "
                    f"choose with --{role.name}-column{', or give --all-channels' * (role in MEASURED)}"
                )
            if found:
                indexes[role] = found[0]
        return {
            role: self._column(role, indexes[role], picks.units.get(role))
            for role in self._roles
            if role in indexes
        }

    def missing(self, role: Role, *others: Role) -> OptionNeededError:
        """Return the error for a column that is needed and was not found. `others` would do instead."""
        option = f"--{role.name}-column"
        if not self._line:
            return OptionNeededError(
                f"{self._file}, line 1: there is no header to show which column holds the {role.noun}; "
                f"give its number with {option}, and --{role.name}-unit"
            )
        roles = [read_heading(heading).role for heading in self.headings]
        if DEVIATION in others and DIFFERENCE in roles:
            at = roles.index(DIFFERENCE)
            return OptionNeededError(
                f"{self._where} the sign of {self.listed([at])} is in doubt; "
                f"give --deviation-column {at + 1} if it is measured minus true, "
                f"or --correction-column {at + 1} if it is true minus measured"
            )
        instead = "".join(f", or a {other.noun} with --{other.name}-column" for other in others)
        if role is EMF and TEMPERATURE not in self._roles and {SHOWN, TEMPERATURE} & {*roles}:
            instead += ", or for a log of temperatures, say what showed them with --shown-by"
        return OptionNeededError(
            f"{self._where} no {role.noun} among {self.listed()}; name its column with {option}{instead}"
        )

    def indexes_of(self, role: Role) -> list[int]:
        """Return the columns whose headings name a role, whether or not they are used."""
        headings = [read_heading(cell) for cell in self.headings]
        guesses = [heading.role_among(self._roles) for heading in headings]
        if UNCERTAINTY in self._roles and sum(guess in MEASURED for guess in guesses) > 1:
            # U is the symbol of voltage, but beside another measurement it is that of uncertainty.
            guesses = [UNCERTAINTY if h.words == {"u"} else guesses[at] for at, h in enumerate(headings)]
        return [at for at, guess in enumerate(guesses) if guess is role]

    def listed(self, indexes: Sequence[int] = ()) -> str:
        """Return some headings in words, or all of them."""
        headings = self.headings
        shown = [quoted(headings[at]) for at in indexes or range(len(headings)) if headings[at].strip()]
        return ", ".join(shown[:8]) + (", ..." if len(shown) > 8 else "")

    def named_index(self, role: Role, wanted: str) -> int:
        """Return the column that an option names: by heading or position, or as heading:2 or position:2."""
        option, name = f"--{role.name}-column", fold(wanted)
        way, _, rest = name.partition(":")
        name = rest if way in ("heading", "position") else name
        headings = [fold(heading).removeprefix("'") for heading in self.headings]
        starts = tuple(name + bracket for bracket in (" (", " [", "(", "["))
        found = [at for at, text in enumerate(headings) if text == name]
        found = found or [at for at, text in enumerate(headings) if text.startswith(starts)]
        if way != "heading" and name.isdecimal() and len(name) < 9 and 1 <= int(name) <= len(headings):
            if way == "position" or found in ([], [int(name) - 1]):
                return int(name) - 1
            raise OptionNeededError(
                f"{self._where} {name} may be a heading or a position; give {option} heading:{name} for the "
                f"column headed so, or position:{name} for {self.listed([int(name) - 1])}"
            )
        if len(found) > 1:
            numbers = " and ".join(str(at + 1) for at in found)
            raise OptionNeededError(
                f"{self._where} {quoted(wanted)} heads columns {numbers}; give {option} a number"
            )
        if not found or way == "position":
            known = f"{len(headings)} columns" + (f": {self.listed()}" if self._line else "")
            raise OptionNeededError(
                f"{self._where} {option} {quoted(wanted)} is not among the {known}; see also --header-line"
            )
        return found[0]

    def _column(self, role: Role, index: int, unit: Unit | None) -> Column:
        text = self.headings[index]
        heading = read_heading(text)
        is_plain = unit or (self._layout.has_sure_units and text != self._layout.names[index])
        if role.kinds and not is_plain and (letter := doubtful_letter(text, self._types)):
            raise OptionNeededError(
                f"{self._where} the {letter} of {quoted(text)} may be a type or a unit; "
                f"give the unit with --{role.name}-unit ({unit_options(role.kinds)})"
            )
        unit = unit or heading.unit
        if unit and role.kinds and unit.kind not in role.kinds:
            raise OptionNeededError(
                f"{self._where} {quoted(text)} is in {unit.symbol}, which cannot be the {role.noun}; "
                f"see --{role.name}-column and --{role.name}-unit"
            )
        if (role, heading.role) == (DEVIATION, CORRECTION):
            raise OptionNeededError(
                f"{self._where} {quoted(text)} has the opposite sign to a deviation; use --correction-column"
            )
        return Column(self._file, role, index, text, self._line, unit)
