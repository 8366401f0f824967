"""A log without a header may label each number, as in "C = 23.50", and mix rows of several labels."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

from tctool._curves.units import find_unit
from tctool._sheet.column import Column
from tctool._sheet.numbers import is_number


def label_of(cells: list[str], index: int) -> str:
    """Return what labels a cell: the words before it if they end in = or : or a unit, and a unit after it."""
    before = [*takewhile(lambda cell: not cell.lstrip("+- ")[:1].isdigit(), reversed(cells[:index]))]
    if before and not (before[0].rstrip().endswith(("=", ":")) or find_unit(before[0])):
        before = []
    after = [cell for cell in cells[index + 1 : index + 2] if find_unit(cell.strip("*"))]
    return " ".join(cell.strip() for cell in (*reversed(before), *after))


def usual_label(rows: Sequence[list[str]], column: Column) -> str:
    """Return a column's label, or "": one that names its unit if there is any, or else the most common."""
    counts = Counter(label_of(row, column.index) for row in rows if is_number(column.cell(row)))

    def rank(label: str) -> tuple[bool, int]:
        return any(find_unit(word) is column.unit for word in re.findall(r"\w+", label)), counts[label]

    return max(counts, key=rank, default="")
