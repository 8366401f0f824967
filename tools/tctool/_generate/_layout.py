"""The board's table format, and a NumPy twin of its kernel. tc/_convert/kernel.py describes both."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]

FORMAT = 1
LIMIT = 1 << 30  # MicroPython's small integers end here
TICKS_PER_MC = 16  # the kernel's unit of temperature
FORWARD_BITS = 3  # forward rows give eighths of a nanovolt
INVERSE_BITS = 6  # inverse rows give 64ths of a millidegree
U_BITS = 15
REMAINDER_BITS = 13

_HEADER = 3
_MOST_BUCKETS = 48


class Row(NamedTuple):
    """One piece of a table: a coarse line, and a cubic for what that leaves."""

    start: int
    middle: int
    y: int
    slope: int
    shift: int
    a: int
    b: int
    c: int


class Table(NamedTuple):
    """Rows in rising order, which serve every x from the first one's start to `high`."""

    rows: tuple[Row, ...]
    high: int

    def spans(self) -> list[tuple[Row, int]]:
        """Return each row with the last x that it serves."""
        return list(zip(self.rows, [row.start - 1 for row in self.rows[1:]] + [self.high], strict=True))


def intermediates(row: Row | Sequence[Ints], x: Ints) -> list[Ints]:
    """Return every sum and product that the kernel forms for x. The last is its result."""
    _, middle, y, slope, shift, a, b, c = row
    offset = x - middle
    line = offset * slope
    u = line >> U_BITS
    cubic = c * u
    inner = (cubic >> U_BITS) + b
    square = inner * u
    outer = (square >> U_BITS) + a
    remainder = outer * u
    rise = (remainder >> REMAINDER_BITS) + (line >> shift)
    return [offset, line, cubic, inner, square, outer, remainder, rise, rise + y]


def value(row: Row, x: int) -> int:
    """Return the row's result for one x, with its fractional bits."""
    return int(intermediates(row, np.array([x]))[-1][0])


def corners(row: Row, last: int) -> Ints:
    """Return the first and last x of each stretch over which u is constant, in order.

    Along such a stretch the result is a rising line, rounded down. So every extreme of the error and
    of the intermediates, and every step backwards, shows at these points.
    """
    first_u, last_u = ((x - row.middle) * row.slope >> U_BITS for x in (row.start, last))
    if 2 * (last_u - first_u) >= last - row.start:
        return np.arange(row.start, last + 1, dtype=np.int64)
    u = np.arange(first_u + 1, last_u + 1, dtype=np.int64)
    steps = row.middle - (-(u << U_BITS) // row.slope)
    return np.concatenate([[row.start], np.column_stack([steps - 1, steps]).ravel(), [last]])


def retreat(results: Ints) -> int:
    """Return how far results that should never fall get below an earlier one."""
    return int((np.maximum.accumulate(results) - results).max())


def pack(table: Table) -> list[tuple[int, ...]]:
    """Return the board's flat tuple, cut into lines: header, index, and a line for each row."""
    low = table.rows[0].start
    shift = 0
    while (table.high - low) >> shift >= _MOST_BUCKETS:
        shift += 1
    buckets = ((table.high - low) >> shift) + 1
    bucket_ends = low + (np.arange(1, buckets + 1) << shift) - 1
    last_rows = np.searchsorted([row.start for row in table.rows], bucket_ends, side="right") - 1
    index = tuple(_HEADER + buckets + len(Row._fields) * int(number) for number in last_rows)
    return [(low, table.high, shift), index, *table.rows]


def evaluate(packed: Sequence[int] | Ints, x: Ints) -> Ints:
    """Return what the kernel does with a flat table, for every x of an array.

    Raises OverflowError if any intermediate would not be a small integer on the board.
    """
    words = np.asarray(packed, np.int64)
    at = words[((x - words[0]) >> words[2]) + _HEADER]
    while (early := x < words[at]).any():
        at = at - len(Row._fields) * early
    # One row serves most of a dense sweep's blocks, and needs no gathering then.
    at = at[:1] if at.min() == at.max() else at
    steps = intermediates([words[at + field] for field in range(len(Row._fields))], x)
    if not fits(steps):
        raise OverflowError(f"an intermediate reaches 2**30 between x = {x.min()} and {x.max()}")
    return steps[-1]


def fits(steps: Sequence[Ints]) -> bool:
    """Return whether all of these are small integers on the board."""
    return all(step.min() > -LIMIT and step.max() < LIMIT for step in steps)


def seebeck(row: Row, ticks: Any) -> Any:
    """Return a forward row's slope in µV/°C, as the board works it out, in any kind of number."""
    u = (ticks - row.middle) * row.slope / LIMIT
    bend = (row.a + u * (2 * row.b + 3 * row.c * u)) / (1 << (U_BITS + REMAINDER_BITS))
    return (bend + 1 / (1 << row.shift)) * row.slope * TICKS_PER_MC / (1 << FORWARD_BITS)
