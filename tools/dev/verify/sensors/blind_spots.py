"""The faults that a chip's protocol cannot show: those of several chips here, and each chip's own."""

from dev.chips._description import BlindSpot
from dev.front_ends import CHIPS, FrontEnd
from dev.verify.sensors.faults import (
    ABSENT,
    FLIP_EACH,
    FLIP_IN,
    LOST,
    MUTE,
    MUTE_EACH,
    WRONG,
    ZEROS,
    Fault,
    has,
)


def _spoil_alike(front: FrontEnd, struck: tuple[Fault, ...]) -> bool:
    """Return whether as many frames as must agree have the same bit flipped, or are held at one level."""
    if front.bus == "onewire":  # which has a checksum
        return False
    if has(struck, FLIP_EACH, MUTE_EACH):
        return struck[0].span >= front.agreeing_frames
    kinds = {fault.kind for fault in struck}
    alike = kinds == {FLIP_IN} or kinds <= {LOST, MUTE, ABSENT}
    return alike and len(struck) == 2 and struck[0].value == struck[1].value


_OF_SEVERAL_CHIPS = (
    BlindSpot(
        "a converter that has stopped repeats its last value",
        lambda front, struck: not front.shows_stuck and has(struck, "stuck", "ignores_start"),
    ),
    BlindSpot("two faults that spoil two reads in the same way", _spoil_alike, (WRONG, ZEROS)),
)
BLIND_SPOTS = (*_OF_SEVERAL_CHIPS, *(spot for chip in CHIPS.values() for spot in chip.blind_spots))


def blind_spots_of(front: FrontEnd) -> tuple[BlindSpot, ...]:
    """Return those that may excuse a failure of `front`."""
    return (*_OF_SEVERAL_CHIPS, *CHIPS[front.module].blind_spots)
