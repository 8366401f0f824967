"""People's text: made legible, folded for comparing, and quoted in messages."""

import re
import unicodedata

_STRAY_BYTES = re.compile("[\udc80-\udcff]+")


def legible(text: str) -> str:
    """Return `text` with any bytes that were not UTF-8 read as Windows-1252."""
    if text.isascii():
        return text
    return _STRAY_BYTES.sub(
        lambda match: match[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), text
    )


def fold(text: str) -> str:
    """Return `text` in lower case, with single plain spaces and one form of each look-alike sign."""
    text = unicodedata.normalize("NFKC", legible(text)).casefold()
    return " ".join(re.sub("[\u200b-\u200f\u2060\ufeff]", "", text).split())


def quoted(text: str) -> str:
    """Return a user's text as a message may show it: short, on one line, without control codes."""
    text = legible(text).strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")


def name_lines(lines: list[int]) -> str:
    """Return some line numbers in words."""
    more = f" and {len(lines) - 8} more" if len(lines) > 8 else ""
    return f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:8]))}{more}"
