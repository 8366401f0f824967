"""The bits of `Reading.faults` and `SensorError.faults`.

For example:

    if reading.faults & tc.faults.OPEN:
        print(tc.faults.describe(reading.faults))
"""

OPEN = 0x1
SHORT_GND = 0x2
SHORT_VCC = 0x4
VOLTAGE = 0x8
NO_CHIP = 0x10
TIMEOUT = 0x20
UNDER_RANGE = 0x40
OVER_RANGE = 0x80
COLD_JUNCTION = 0x100
NOT_READY = 0x200
COLD = 0x400
BUS = 0x800
CORRUPT = 0x1000
RESET = 0x2000
STALE = 0x4000
CALIBRATION = 0x8000
ALARM_LOW = 0x10000
ALARM_HIGH = 0x20000
ALARM_COLD_JUNCTION = 0x40000
SPIKE = 0x80000
HELD = 0x100000
REVERSED = 0x200000
STUCK = 0x400000

# Each name and then its words, in the order of the bits.
# fmt: off
_TEXTS = (
    "OPEN", "open probe",
    "SHORT_GND", "probe shorted to ground",
    "SHORT_VCC", "probe shorted to the supply",
    "VOLTAGE", "input outside the supply rails",
    "NO_CHIP", "no chip answers",
    "TIMEOUT", "conversion timed out",
    "UNDER_RANGE", "under range",
    "OVER_RANGE", "over range",
    "COLD_JUNCTION", "cold junction unknown or out of range",
    "NOT_READY", "no result yet",
    "COLD", "type B probe too cold to measure",
    "BUS", "bus error",
    "CORRUPT", "corrupt data",
    "RESET", "chip lost its settings",
    "STALE", "result too old",
    "CALIBRATION", "calibration failed",
    "ALARM_LOW", "below the low limit",
    "ALARM_HIGH", "above the high limit",
    "ALARM_COLD_JUNCTION", "cold junction outside its limits",
    "SPIKE", "implausible jump",
    "HELD", "last good value held",
    "REVERSED", "falls while heating: leads probably reversed",
    "STUCK", "no rise while heating: probe probably shorted or out of place",
)
# fmt: on


def _texts(mask: int, column: int, unknown: str) -> "list[str]":
    if isinstance(mask, str):
        raise TypeError("faults must be constants of tc.faults, not " + repr(mask))
    known = len(_TEXTS) // 2
    found = [_TEXTS[2 * bit + column] for bit in range(known) if mask >> bit & 1]
    if mask >> known:
        found.append(unknown + hex(mask >> known << known))
    return found


def names(mask: int) -> "list[str]":
    """Return the names of the faults in `mask`, such as ["OPEN", "TIMEOUT"]."""
    return _texts(mask, 0, "")


def describe(mask: int) -> str:
    """Return the faults in `mask` in words, or "no fault"."""
    return ", ".join(_texts(mask, 1, "unknown fault ")) or "no fault"
