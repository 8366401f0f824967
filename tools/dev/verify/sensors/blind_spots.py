"""The faults that a chip's protocol cannot show."""

from collections.abc import Callable
from typing import NamedTuple

from dev.front_ends import FrontEnd
from dev.verify.sensors.faults import FLIP_IN, OPEN, RESET, STALL, TO_THE_END, Fault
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


BLIND_SPOTS = (
    BlindSpot(
        "a converter that has stopped repeats its last value",
        lambda front, faults: not front.shows_stuck and _has(faults, "stuck", "ignores_start"),
    ),
    BlindSpot(
        "takes its settings but ignores every start",
        lambda front, faults: (
            front.name.startswith("ADS1115")
            and _has(faults, "ignores_start")
            and (front.options.get("rate_hz", 0) > 250 or _has(faults, STALL))
        ),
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
        lambda front, faults: "continuous" in front.options and _has(faults, "drdy_stuck_low"),
    ),
    BlindSpot(
        "goes unseen if it happens in six reads running",
        lambda _, faults: any(fault.kind == "repeats_bytes" and fault.span == TO_THE_END for fault in faults),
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
        "noise that changes the same bit in two reads in a row",
        lambda _, faults: [(fault.kind, fault.value) for fault in faults] == [(FLIP_IN, faults[0].value)] * 2,
        is_rare=True,
    ),
)
