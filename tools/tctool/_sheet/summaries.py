"""The rows of statistics that a spreadsheet puts under its readings."""

import re
from collections.abc import Sequence

_STATISTIC = re.compile(
    r"(grand|sub)?totals?|summe|sum|average|avg|mean|median|variance|count|mittelwert|moyenne|"
    r"(st|std|standard)(dev|deviation|err|error)[aps]?|standardabweichung|écarttype"
)
# These may also name a setting or a place, so they count only among times or numbers.
_DOUBTFUL = re.compile(r"min|max|minimum|maximum|range|span|spread|sd|std|sem|sigma|σ|var|rms|n|pp")
_ORNAMENT = re.compile(r"[(\[].*|\bvalue\b|[\W_]")


def is_numbered(rows: Sequence[list[str]]) -> bool:
    """Return whether any of a table's rows starts with a time or a number."""
    return any(row[0].lstrip()[:1].isdigit() for row in rows if row)


def is_summary(cells: list[str], numbered: bool) -> bool:
    """Return whether a row is a statistic of the readings, which is no reading itself."""
    for cell in cells:
        if cell[:1].isdigit():  # the usual row
            return False
        if label := _ORNAMENT.sub("", cell.lower()):
            return bool(_STATISTIC.fullmatch(label) or (numbered and _DOUBTFUL.fullmatch(label)))
    return False
