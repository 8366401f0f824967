"""People's text: folded for comparing, and quoted in messages."""

import re
import unicodedata


def fold(text: str) -> str:
    """Return `text` in lower case, with single plain spaces and one form of each look-alike sign."""
    text = unicodedata.normalize("NFKC", text).casefold()
    return " ".join(re.sub("[\u200b-\u200f\u2060\ufeff]", "", text).split())


def quoted(text: str) -> str:
    """Return a user's text as a message may show it: short, on one line, without control codes."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")


def name_lines(lines: list[int]) -> str:
    """Return some line numbers in words."""
    more = f" and {len(lines) - 8} more" if len(lines) > 8 else ""
    return f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:8]))}{more}"


def printable(text: str) -> str:
    """Return `text` as one line, with its control characters escaped."""
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)
