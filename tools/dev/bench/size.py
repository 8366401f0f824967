"""Heap kept and time taken by imports on the emulated Pico."""

from typing import NamedTuple

from dev.runtimes import Pico

# One function does it all, so that compiling the script is not counted.
_SCRIPT = """
import gc, time

def measure():
    results = [0] * {count} * 2
    gc.collect()
    before = gc.mem_alloc()
{steps}
    print(*results)

measure()
"""
_STEP = """
    start = time.ticks_us()
    {statement}
    results[{number} * 2] = time.ticks_diff(time.ticks_us(), start)
    gc.collect()
    results[{number} * 2 + 1] = gc.mem_alloc() - before
"""


class Cost(NamedTuple):
    """The time that a step took, and the heap kept by it and all before it."""

    time_ms: float
    heap_bytes: int


def measure(pico: Pico, *statements: str) -> list[Cost]:
    """Run one-line statements in turn, in an interpreter that has not imported tc."""
    steps = "".join(_STEP.format(statement=text, number=number) for number, text in enumerate(statements))
    numbers = [int(word) for word in pico.run(_SCRIPT.format(count=len(statements), steps=steps)).split()]
    return [Cost(time_us / 1000, heap) for time_us, heap in zip(numbers[::2], numbers[1::2], strict=True)]
