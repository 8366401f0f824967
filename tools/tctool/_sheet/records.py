"""Cells from lines. Unlike a bare csv.reader, this keeps each row's text and survives a stray quote."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from typing import TypeAlias

# The number of the first line, the text with its line ending, and the cells (None if a quote is broken).
Record: TypeAlias = tuple[int, str, list[str] | None]

SPACES = " "  # as a delimiter, any run of spaces and tabs

_MAX_LINES_IN_A_ROW = 20
_STAMP = re.compile(r"\d\d:\d\d:\d\d\.\d{3} -> ")
_SPACED_CELL = re.compile(r'"([^"]*)"(?!\S)|(\S+)')


def split_stamp(line: str) -> tuple[str, str]:
    """Return the time that Arduino's serial monitor put before a line, if any, and the rest of the line."""
    match = _STAMP.match(line)
    return (match[0], line[match.end() :]) if match else ("", line)


def records(lines: Iterable[str], delimiter: str) -> Iterator[Record]:
    """Yield every row, empty ones too. Together their texts are the whole file."""
    sign = re.escape(delimiter)
    cell = f'(?:"[^"\r\n{sign}]*"|[^"\r\n{sign}]*)'
    is_plainly_quoted = re.compile(f"{cell}(?:{sign}{cell})*[\r\n]*").fullmatch
    source = iter(lines)
    ahead: deque[str] = deque()
    number = 1
    while line := ahead.popleft() if ahead else next(source, ""):
        rest = split_stamp(line)[1] if "->" in line else line
        count = 1
        cells: list[str] | None
        if delimiter == SPACES:
            cells = [*map("".join, _SPACED_CELL.findall(rest))] if '"' in rest else rest.split()
        elif '"' not in rest:
            cells = rest.rstrip("\r\n").split(delimiter)
        elif is_plainly_quoted(rest):  # as loggers quote their times, and several times as fast as csv
            cells = rest.rstrip("\r\n").replace('"', "").split(delimiter)
        else:
            count, cells = _quoted_row(rest, ahead, source, delimiter)
            for _ in range(count - 1):
                line += ahead.popleft()
        yield number, line, cells
        number += count


def _quoted_row(
    line: str, ahead: deque[str], source: Iterator[str], delimiter: str
) -> tuple[int, list[str] | None]:
    """Return how many lines the row takes, and its cells. Lines that were looked at are left in `ahead`."""

    def lines() -> Iterator[str]:
        yield line
        for index in range(_MAX_LINES_IN_A_ROW - 1):
            if index == len(ahead):
                if not (following := next(source, "")):
                    return
                ahead.append(following)
            yield ahead[index]

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        # Text after a closing quote is harmless. A quote left open would swallow the rows that follow.
        cells = next(csv.reader([line.rstrip("\r\n") + "\n"], delimiter=delimiter, skipinitialspace=True))
        return 1, None if cells[-1].endswith("\n") else cells
    return reader.line_num, cells


def is_blank(cells: list[str]) -> bool:
    """Return whether the cells hold nothing but spaces, or the end mark of DOS."""
    return not "".join(cells).replace("\x1a", "").strip()
