"""A file's channels: finding them all, and naming them."""

import re
from collections.abc import Sequence

from tctool._curves.units import find_unit
from tctool._errors import InputError
from tctool._sheet.header import Header, Picks
from tctool._sheet.headings import Role, read_heading
from tctool._words import fold

_CHANNEL = re.compile(  # such as 101, CH2 or TC_J
    r"(?:ch|chan|channel|ai|t)?[ _.-]?\d+|(?:tc|thermocouple|probe)[ _.-]?\d*(?:[ _(-]+[a-z]\)?)?"
)


def every_channel(roles: Sequence[Role], header: Header, picks: Picks) -> list[Picks]:
    """Return `picks` for each column of the first of `roles` that the table has."""
    if given := [role for role in roles if fold(picks.columns.get(role, "none")) != "none"]:
        raise InputError(f"give --all-channels or --{given[0].name}-column, not both")
    taken = {header.named_index(role, text) for role, text in picks.columns.items() if fold(text) != "none"}
    # A channel whose heading has no unit is of the role whose unit is given.
    for role in sorted(roles, key=lambda role: role not in picks.units):
        found = [
            index
            for index, text in enumerate(header.headings)
            if read_heading(text).role_among([role]) is role
            or (role in picks.units and _CHANNEL.fullmatch(fold(text)))
            if index not in taken
        ]
        if found:
            columns = picks.columns | dict.fromkeys(roles, "none")
            return [Picks(columns | {role: f"position:{index + 1}"}, picks.units) for index in found]
    name = roles[0].name
    raise InputError(
        f"--all-channels found no heading of a {roles[0].noun}; give --{name}-unit if the channels are "
        f"numbered and have no unit, or name each with --{name}-column"
    )


def channel_names(headings: Sequence[str]) -> list[str]:
    """Return each channel's heading without its unit, in letters and digits, so that it can be no formula."""
    names = []
    for heading in headings:
        text = re.sub(r"[(\[]([^()\[\]]*)[)\]]", lambda part: "" if find_unit(part[1]) else part[0], heading)
        words = re.findall(r"[^\W_]+", text)
        if text == heading and len(words) > 1 and find_unit(words[-1]):
            words.pop()
        names.append("_".join(words))
    if all(names) and len(set(map(fold, names))) == len(names):
        return names
    return [f"channel{number}" for number in range(1, len(names) + 1)]
