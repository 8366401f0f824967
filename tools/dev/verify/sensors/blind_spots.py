"""The faults that a chip's protocol cannot show."""

from collections.abc import Callable
from typing import NamedTuple

from dev.front_ends import FrontEnd
from dev.verify.sensors.faults import (
    ABSENT,
    BEFORE,
    FLIP_EACH,
    FLIP_IN,
    LOST,
    MUTE,
    MUTE_EACH,
    OPEN,
    OVER,
    RESET,
    STALL,
    TO_THE_END,
    UNDER,
    Fault,
)
from dev.verify.sensors.pasts import LEFTOVER, chip_in_place, leaves_max31856_series
from dev.verify.sensors.promises import MISNAMED, REFUSED
from dev.verify.sensors.trial import REPORTED_TWICE, SLOW_TO_RECOVER, WRONG, ZEROS


class BlindSpot(NamedTuple):
    """`words` are those of docs/blind-spots.md. `covers` says whether a front end is blind to some faults.

    It excuses the failures that begin with `excuses`, and no other.
    """

    words: str
    covers: Callable[[FrontEnd, tuple[Fault, ...]], bool]
    excuses: tuple[str, ...] = (WRONG,)
    is_rare: bool = False  # it takes two faults, which the sample of pairs may not have


def _has(faults: tuple[Fault, ...], *kinds: str) -> bool:
    return any(fault.kind in kinds for fault in faults)


def _lasts(faults: tuple[Fault, ...], kind: str) -> bool:
    return any(fault.kind == kind and fault.span == TO_THE_END for fault in faults)


def _spoil_alike(front: FrontEnd, faults: tuple[Fault, ...]) -> bool:
    """Return whether as many frames as must agree have the same bit flipped, or are held at one level."""
    if _has(faults, FLIP_EACH, MUTE_EACH):
        return faults[0].span >= (3 if front.name == "MAX6675" else 2)
    kinds = {fault.kind for fault in faults}
    alike = kinds == {FLIP_IN} or kinds <= {LOST, MUTE, ABSENT}
    return alike and len(faults) == 2 and faults[0].value == faults[1].value


def _is_max31855_for_max6675(front: FrontEnd, faults: tuple[Fault, ...]) -> bool:
    other = chip_in_place(front, faults)
    return front.name == "MAX6675" and other is not None and other.name == "MAX31855"


def _ignored_start_is_hidden(front: FrontEnd, faults: tuple[Fault, ...]) -> bool:
    if front.name.startswith("ADS1115"):
        return front.options.get("rate_hz", 0) >= 250 or _has(faults, STALL)
    # With a cold junction of the user's, the zeros of power-up are a result that the chip can give.
    from_power_up = front.cold != "own" and faults[0].at == BEFORE
    return front.name.startswith("MAX31856") and (len(faults) == 2 or from_power_up)


BLIND_SPOTS = (
    BlindSpot(
        "a converter that has stopped repeats its last value",
        lambda front, faults: not front.shows_stuck and _has(faults, "stuck", "ignores_start"),
    ),
    BlindSpot(
        "takes its settings but ignores every start",
        lambda front, faults: _has(faults, "ignores_start") and _ignored_start_is_hidden(front, faults),
        excuses=(WRONG, ZEROS),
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
            and any(f.kind == "overvoltage" and f.at != BEFORE and f.span != TO_THE_END for f in faults)
        ),
    ),
    BlindSpot(
        "a mended probe stays `OPEN` until the chip's next test",
        lambda front, faults: {"continuous", "limits"} <= set(front.options) and _has(faults, OPEN),
        excuses=(SLOW_TO_RECOVER, REPORTED_TWICE),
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
    BlindSpot("two faults that spoil two reads in the same way", _spoil_alike, (WRONG, ZEROS)),
    BlindSpot("a MAX31855 in its place", _is_max31855_for_max6675),
    BlindSpot(
        "a conversion that other code has begun can pass for the first",
        lambda front, faults: front.name.endswith("clears at once") and _has(faults, LEFTOVER),
        excuses=(WRONG, REFUSED),
    ),
    BlindSpot(
        "the last conversion of an earlier program's series",
        lambda front, faults: leaves_max31856_series(front, faults[0]) and _has(faults, "stuck"),
    ),
    BlindSpot(
        "a reset at no voltage looks like a converter that has stopped",
        lambda front, faults: front.name.startswith(("ADS1118", "ADS1220")) and _has(faults, RESET),
        excuses=(MISNAMED,),
    ),
    BlindSpot(
        "the range flag does not say which end was passed",
        lambda front, faults: front.name.startswith("MCP960") and _has(faults, OVER, UNDER),
        excuses=(MISNAMED,),
    ),
    BlindSpot(
        "a contact that opens and closes again within one",
        lambda front, faults: "averaging" in front.name and _has(faults, OPEN) and not _lasts(faults, OPEN),
        excuses=(WRONG, MISNAMED),
    ),
)
