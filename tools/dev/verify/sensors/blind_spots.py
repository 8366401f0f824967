"""The faults that a chip's protocol cannot show."""

from collections.abc import Callable
from typing import NamedTuple

from dev.front_ends import FrontEnd
from dev.verify.sensors.faults import (
    ABSENT,
    BEFORE,
    BROKEN_DIE,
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
from dev.verify.sensors.trial import COLD_C, REPORTED_TWICE, SLOW_TO_RECOVER, WRONG, ZEROS


class BlindSpot(NamedTuple):
    """`words` are those of docs/blind-spots.md. `covers` says whether a front end is blind to some faults.

    It excuses the failures that begin with `excuses`, and no other.
    """

    words: str
    covers: Callable[[FrontEnd, tuple[Fault, ...]], bool]
    excuses: tuple[str, ...] = (WRONG,)
    only_at_c: float | None = None  # the probe's temperature, if it matters
    is_rare: bool = False  # it takes two faults, which the sample of pairs may not have


def _has(faults: tuple[Fault, ...], *kinds: str) -> bool:
    return any(fault.kind in kinds for fault in faults)


def _begins_in_read(faults: tuple[Fault, ...], kind: str) -> bool:
    return any(fault.kind == kind and fault.at != BEFORE for fault in faults)


def _lasts(faults: tuple[Fault, ...], kind: str) -> bool:
    return any(fault.kind == kind and fault.span == TO_THE_END for fault in faults)


def _spoil_alike(front: FrontEnd, faults: tuple[Fault, ...]) -> bool:
    """Return whether as many frames as must agree have the same bit flipped, or are held at one level."""
    if front.name.startswith("MAX31850"):  # which has a checksum
        return False
    if _has(faults, FLIP_EACH, MUTE_EACH):
        return faults[0].span >= (3 if front.name == "MAX6675" else 2)
    kinds = {fault.kind for fault in faults}
    alike = kinds == {FLIP_IN} or kinds <= {LOST, MUTE, ABSENT}
    return alike and len(faults) == 2 and faults[0].value == faults[1].value


def _is_max31855_for_max6675(front: FrontEnd, faults: tuple[Fault, ...]) -> bool:
    other = chip_in_place(faults)
    return front.name == "MAX6675" and other is not None and other.name == "MAX31855"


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
        "that value may be the 0 °C of power-on",
        lambda front, faults: (
            "on_chip" in front.options
            and front.cold != "own"
            and faults[0].at == BEFORE
            and _has(faults, "stuck", "ignores_start")
        ),
        excuses=(ZEROS,),
    ),
    BlindSpot(
        "takes its settings but ignores every start",
        lambda front, faults: _has(faults, "ignores_start") and _ignored_start_is_hidden(front, faults),
    ),
    BlindSpot(
        "a probe that breaks after the chip's open test",
        lambda front, faults: front.name.endswith("open test first") and _begins_in_read(faults, OPEN),
    ),
    BlindSpot(
        "an open probe always gives a number",
        lambda front, faults: front.options.get("open_test") == 0 and _has(faults, OPEN),
    ),
    BlindSpot(
        "the chip tests for an open probe only at every 16th conversion",
        lambda front, faults: "continuous" in front.options and _begins_in_read(faults, OPEN),
    ),
    BlindSpot(
        "a glitch on the DRDY wire can give the result before the newest",
        lambda front, faults: (
            ("continuous" in front.options or front.name.endswith("clears at once"))
            and _begins_in_read(faults, "drdy_stuck_low")
            and (len(faults) == 2 or not _lasts(faults, "drdy_stuck_low"))
        ),
    ),
    BlindSpot(
        "goes unseen if it happens in six transfers running",
        lambda _, faults: any(
            fault.kind.startswith("repeats") and fault.span == TO_THE_END for fault in faults
        ),
    ),
    BlindSpot(
        "the chip does not keep a fault that has passed",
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
        lambda front, faults: front.name.endswith("not restarting") and _begins_in_read(faults, RESET),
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
        "a conversion that other code has begun can spoil your first read",
        lambda front, faults: (
            front.name.endswith("clears at once")
            and _has(faults, LEFTOVER)
            and not leaves_max31856_series(front, faults[0])
        ),
        excuses=(WRONG, REFUSED),
    ),
    BlindSpot(
        "a fault holds up that last conversion",
        lambda front, faults: (
            leaves_max31856_series(front, faults[0]) and _has(faults, "stuck", "overvoltage")
        ),
    ),
    BlindSpot(
        "a reset looks like a converter that has stopped",
        lambda front, faults: front.name.startswith(("ADS1118", "ADS1220")) and _has(faults, RESET),
        excuses=(MISNAMED,),
        only_at_c=COLD_C,
    ),
    BlindSpot(
        "the range flag does not say which end was passed",
        lambda front, faults: front.name.startswith("MCP960") and _has(faults, OVER, UNDER),
        excuses=(MISNAMED,),
    ),
    BlindSpot(
        "the range flag can hide another fault",
        lambda front, faults: front.name == "MCP9600, type E" and _has(faults, "stuck", BROKEN_DIE),
        excuses=(MISNAMED,),
    ),
    BlindSpot(
        "a contact that closes again during one",
        lambda front, faults: (
            "averaging" in front.name
            and _has(faults, OPEN)
            and not (_lasts(faults, OPEN) or faults[0].reads_before)
        ),
        excuses=(WRONG, MISNAMED),
    ),
)
