"""Faults that are switched on and off on a bench, and interruptions of tc's own code."""

import dis
import random
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

from dev.front_ends import Bench
from dev.paths import LIB

Switch = tuple[Callable[[], object], Callable[[], object]]  # what begins a fault, and what ends it

_TC = str(LIB / "tc")
_NO_OPERATION = dis.opmap["NOP"]


def setting(target: object, name: str, value: object, normal: object) -> Switch:
    """Return the fault in which an attribute has another value."""
    return lambda: setattr(target, name, value), lambda: setattr(target, name, normal)


def injections(bench: Bench, rng: random.Random) -> dict[str, Switch]:
    """Return by name the faults that a bench's chip can show."""
    chip, bus = bench.chip, bench.bus
    found: dict[str, Switch] = {
        "open probe": setting(bench.probe, "open", True, False),
        "bus error": (lambda: bus.fail(rng.choice([1, 2, 10**6]), rng.randrange(4)), lambda: bus.fail(0)),
    }
    if bench.front.bus == "adc":
        return found
    if "continuous" in bench.front.options:  # the chip then tests for it only in every 16th conversion
        del found["open probe"]
    found["reset"] = (chip.power_cycle, lambda: None)
    for absence in ("low", "high", "random"):
        found["absent " + absence] = setting(chip, "absent", absence, None)
    if bench.front.shows_stuck:
        found["stuck"] = setting(chip, "stuck", True, False)
    return found


@contextmanager
def interrupted(line_number: int, handler: Callable[[], object]) -> Iterator[None]:
    """Call `handler` just before tc runs its line of this number, counted from 0, as a signal would."""
    lines = 0

    def trace(frame: FrameType, event: str, _: object) -> Any:
        nonlocal lines
        if lines > line_number or not frame.f_code.co_filename.startswith(_TC):
            return None
        # A line that only says `try:` has no code of its own, so no interpreter stops there.
        if event == "line" and frame.f_code.co_code[frame.f_lasti] != _NO_OPERATION:
            lines += 1
            if lines > line_number:
                handler()
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        yield
    finally:
        sys.settrace(before)
