"""A benchmark's results, as a table for the manual."""

from collections.abc import Iterable
from typing import NamedTuple


class Line(NamedTuple):
    """One row. `failure` says which limit it has passed, and `note` which aim it has missed."""

    cells: tuple[str, ...]
    failure: str = ""
    note: str = ""


def show(heading: tuple[str, ...], lines: Iterable[Line]) -> list[str]:
    """Print each row as it comes, and then the notes. Return the failures."""
    print(f"| {' | '.join(heading)} |\n{'|---' * len(heading)}|")
    seen = []
    for line in lines:
        print(f"| {' | '.join(line.cells)} |", flush=True)
        seen.append(line)
    print("".join(f"\n{line.note}." for line in seen if line.note), end="\n\n")
    return [line.failure for line in seen if line.failure]
