"""Cells from lines. Unlike a bare csv.reader, this keeps each row's text and survives a stray quote."""

import csv
from collections import deque
from collections.abc import Iterable, Iterator
from typing import TypeAlias

# The number of the first line, the text with its line ending, and the cells (None if a quote is broken).
Record: TypeAlias = tuple[int, str, list[str] | None]

_MAX_LINES_IN_A_ROW = 20


def records(lines: Iterable[str], delimiter: str) -> Iterator[Record]:
    """Yield every row, empty ones too. Together their texts are the whole file."""
    source = iter(lines)
    ahead: deque[str] = deque()
    number = 1
    while line := ahead.popleft() if ahead else next(source, ""):
        if '"' not in line:
            yield number, line, line.rstrip("\r\n").split(delimiter)
            number += 1
            continue
        count, cells = _quoted_row(line, ahead, source, delimiter)
        yield number, line + "".join(ahead.popleft() for _ in range(count - 1)), cells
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


def is_comment(text: str) -> bool:
    """Return whether a row is a remark. A spreadsheet's #N/A or #REF! is a cell, not a remark."""
    return text.startswith(("# ", "##", "#\n", "#\r"))
