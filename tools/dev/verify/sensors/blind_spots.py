"""The faults that a chip's protocol cannot show."""

from collections.abc import Callable
from typing import NamedTuple

from dev.front_ends import FrontEnd
from dev.verify.sensors.faults import ABSENT, FLIP_IN, LOST, MUTE, OPEN, RESET, STALL, TO_THE_END, Fault
from dev.verify.sensors.trial import SLOW_TO_RECOVER, WRONG


class BlindSpot(NamedTuple):
    """`words` are those of docs/blind-spots.md. `covers` says whether a front end is blind to some faults.

    It excuses one kind of failure, and no other.
    """

    words: str
    covers: Callable[[FrontEnd, tuple[Fault, ...]], bool]
    excuses: str = WRONG
    is_rare: bool = False  # it takes two faults, which the sample of pairs may not have


def _has(faults: tuple[Fault, ...], *kinds: str) -> bool:
    return any(fault.kind in kinds for fault in faults)


def _lasts(faults: tuple[Fault, ...], kind: str) -> bool:
    return any(fault.kind == kind and fault.span == TO_THE_END for fault in faults)


def _spoil_alike(faults: tuple[Fault, ...]) -> bool:
    """Return whether two faults flip the same bit, or hold the answer at the same level."""
    kinds = {fault.kind for fault in faults}
    alike = kinds == {FLIP_IN} or kinds <= {LOST, MUTE, ABSENT}
    return alike and len(faults) == 2 and faults[0].value == faults[1].value


def _ignored_start_is_hidden(front: FrontEnd, faults: tuple[Fault, ...]) -> bool:
    if front.name.startswith("ADS1115"):
        return front.options.get("rate_hz", 0) >= 250 or _has(faults, STALL)
    return front.name.startswith("MAX31856") and len(faults) == 2


BLIND_SPOTS = (
    BlindSpot(
        "a converter that has stopped repeats its last value",
        lambda front, faults: not front.shows_stuck and _has(faults, "stuck", "ignores_start"),
    ),
    BlindSpot(
        "takes its settings but ignores every start",
        lambda front, faults: _has(faults, "ignores_start") and _ignored_start_is_hidden(front, faults),
    ),
    BlindSpot(
        "a probe that breaks after the chip's open test",
        lambda front, faults: front.name.endswith("open test first") and _has(faults, OPEN),
    ),
    BlindSpot(
        "the chip tests for an open probe only at every 16th conversion",
        lambda front, faults: "continuous" in front.options and _has(faults, OPEN),
    ),
    BlindSpot(
        "a glitch on the DRDY wire can give the result before the newest",
        lambda front, faults: (
            ("continuous" in front.options or front.name.endswith("clears at once"))
            and _has(faults, "drdy_stuck_low")
            and (len(faults) == 2 or not _lasts(faults, "drdy_stuck_low"))
        ),
    ),
    BlindSpot(
        "goes unseen if it happens in six reads running", lambda _, faults: _lasts(faults, "repeats_bytes")
    ),
    BlindSpot(
        "while the FAULT pin is armed, faults cannot latch",
        lambda front, faults: (
            {"continuous", "limits"} <= set(front.options)
            and _has(faults, "overvoltage")
            and not _lasts(faults, "overvoltage")
        ),
    ),
    BlindSpot(
        "a mended probe stays `OPEN` until the chip's next test",
        lambda front, faults: {"continuous", "limits"} <= set(front.options) and _has(faults, OPEN),
        excuses=SLOW_TO_RECOVER,
        is_rare=True,
    ),
    BlindSpot(
        "a reset just before a start",
        lambda front, faults: front.name.endswith("not restarting") and _has(faults, RESET),
    ),
    BlindSpot(
        "a flipped ready flag on a converter that has stopped",
        lambda front, faults: (
            front.name.startswith("MCP342")
            and _has(faults, "stuck", "ignores_start")
            and _has(faults, FLIP_IN)
        ),
        is_rare=True,
    ),
    BlindSpot(
        "two faults that spoil two reads in the same way",
        lambda _, faults: _spoil_alike(faults),
        is_rare=True,
    ),
)
