"""What the heading of a column of uncertainties says of their coverage factor."""

import re
from dataclasses import dataclass

from tctool._sheet.headings import COVERAGE_FACTOR, read_heading
from tctool._words import fold

_SIGMAS = re.compile(r"(?<![\w.,])([123])[ -]?(?:σ|sigma|sd\b)")
_LEVEL = re.compile(r"\bu[ _]?(\d\d)(?![\d.,])|(?<![\d.])(\d\d(?:[.,]\d+)?) ?%")
_K_OF_LEVEL = {"68": 1.0, "90": 1.645, "95": 2.0, "95.45": 2.0, "99": 2.576, "99.7": 3.0, "99.73": 3.0}
_EXPANDED_WORDS = {"expanded", "exp", "extended"}
_MAYBE_EXPANDED = re.compile(r"^\s*U(?![A-Za-z])|95|\d ?%")  # certificates write U for k times u


@dataclass(frozen=True)
class Coverage:
    """A coverage factor, and whether the heading leaves no doubt of it."""

    k: float
    is_sure: bool = True

    @property
    def may_be_expanded(self) -> bool:
        """Whether the column may be a certificate's U."""
        return self.k > 1 or not self.is_sure


def read_coverage(heading: str) -> Coverage:
    """Return the k of "k=2", or of "2σ", "U95" or "99 %" for a normal distribution."""
    text = fold(heading)
    if stated := COVERAGE_FACTOR.search(text) or _SIGMAS.search(text):
        return Coverage(float(stated[1].replace(",", ".")))
    if (level := _LEVEL.search(text)) and (k := _K_OF_LEVEL.get(level[1] or level[2])):
        return Coverage(k)
    if read_heading(heading).words & _EXPANDED_WORDS:
        return Coverage(2, is_sure=False)
    return Coverage(1, is_sure=not _MAYBE_EXPANDED.search(heading))
