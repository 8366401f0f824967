"""What a reading must say of the faults that have struck it, beyond not being wrong."""

from dev.front_ends import FrontEnd
from dev.verify.sensors import faults as kinds
from dev.verify.sensors.faults import (
    BEFORE,
    CUT_OFF,
    LEFTOVER,
    MISNAMED,
    OTHER_SENSOR,
    PAUSE,
    REFUSED,
    SWAP,
    TO_THE_END,
    UNSUPPORTED_PART,
    Fault,
)
from tc import Reading, faults

BLAMES_PROBE = "a fault of the bus or chip is blamed on the probe"

_OF_THE_LINK = (
    *(kinds.FLIP_OUT, kinds.FLIP_IN, kinds.LOST, kinds.DEAF, kinds.MUTE, kinds.ABSENT),
    *(kinds.ERROR, kinds.LATE_ERROR, kinds.RESET, kinds.UNPOWERED),
)
LINK_FAULTS = faults.NO_CHIP | faults.TIMEOUT | faults.BUS | faults.CORRUPT | faults.RESET
# For a fault that is there all through the read, the names of which it must get one.
_NAMES = {
    kinds.OVER: faults.OVER_RANGE | faults.OPEN,  # bias resistors make an open probe a high voltage
    kinds.UNDER: faults.UNDER_RANGE,
    kinds.BROKEN_DIE: faults.COLD_JUNCTION,
    kinds.NO_THERMOMETER: faults.COLD_JUNCTION,
    kinds.ABSENT: faults.NO_CHIP,
    kinds.UNPOWERED: faults.NO_CHIP,
    "stuck": faults.TIMEOUT | faults.RESET | faults.NO_CHIP,  # it may still hold the zeros of power-up
    "ignores_start": faults.TIMEOUT,
    "overvoltage": faults.VOLTAGE,
    "short_gnd": faults.SHORT_GND,
    "short_vcc": faults.SHORT_VCC,
    "short": faults.SHORT_GND | faults.SHORT_VCC,
}


def broken_promise(front: FrontEnd, struck: tuple[Fault, ...], reading: Reading) -> str | None:
    """Return the promise that `reading` breaks, if any."""
    if reading.ok:
        return "an unsupported part gives a number" if is_unsupported_part(struck) else None
    # Continuous mode has the chip to itself, so other settings are a fault there.
    harmless = (kinds.STALL, PAUSE, CUT_OFF, LEFTOVER) + (OTHER_SENSOR,) * ("continuous" not in front.options)
    found = [fault.kind for fault in struck if fault.kind not in harmless]
    is_one_bit = found == [kinds.FLIP_IN] and all(f.kind != kinds.STALL for f in struck)
    if not found or is_one_bit:
        return REFUSED
    if len(struck) == 1:
        if not reading.faults & _names(front, struck[0]):
            return MISNAMED
        if _is_clipped(front, struck[0]) and reading.emf_uv is not None:
            return "emf_uv is the clipped voltage, and not None"
        if found == [kinds.RESET] and reading.faults == faults.TIMEOUT:
            return MISNAMED
        if found[0] in _OF_THE_LINK and not reading.faults & LINK_FAULTS:
            return BLAMES_PROBE
    return None


def is_unsupported_part(struck: tuple[Fault, ...]) -> bool:
    """Return whether every read must be refused from now on."""
    return any(fault.kind in (UNSUPPORTED_PART, SWAP) for fault in struck)


def _is_clipped(front: FrontEnd, fault: Fault) -> bool:
    is_far_out = fault.kind in (kinds.OVER, kinds.UNDER) and fault.value == kinds.CLIPPING_MV
    return is_far_out and fault.span == TO_THE_END and not front.reports_clipped


def _names(front: FrontEnd, fault: Fault) -> int:
    if fault.kind == kinds.OPEN:
        return faults.OPEN if front.shows_open else faults.OVER_RANGE | faults.UNDER_RANGE
    return _NAMES.get(fault.kind, ~0) if (fault.at, fault.span) == (BEFORE, TO_THE_END) else ~0
