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
RUNAWAY = 0x800000
DISAGREE = 0x1000000

# In the order of the bits. The words are one text, since a string for each would take twice the memory.
# fmt: off
_NAMES = (
    "OPEN", "SHORT_GND", "SHORT_VCC", "VOLTAGE", "NO_CHIP", "TIMEOUT", "UNDER_RANGE",
    "OVER_RANGE", "COLD_JUNCTION", "NOT_READY", "COLD", "BUS", "CORRUPT", "RESET",
    "STALE", "CALIBRATION", "ALARM_LOW", "ALARM_HIGH", "ALARM_COLD_JUNCTION", "SPIKE", "HELD",
    "REVERSED", "STUCK", "RUNAWAY", "DISAGREE",
)
# fmt: on
_WORDS = """\
open probe
probe shorted to ground
probe shorted to the supply
input outside the supply rails
no chip answers
conversion timed out
under range
over range
cold junction unknown or out of range
no result yet
type B probe too cold to measure
bus error
corrupt data
chip lost its settings
result too old
calibration failed
below the low limit
above the high limit
cold junction outside its limits
implausible jump
last good value held
falls while heating: leads probably reversed
no rise while heating: probe probably shorted or out of place
rises with the heater off: relay probably welded
too few probes agree
"""


def _texts(mask: int, in_words: bool) -> "list[str]":
    if isinstance(mask, str):
        raise TypeError("faults must be constants of tc.faults, not " + repr(mask))
    found, start = [], 0
    for bit in range(len(_NAMES)):
        end = _WORDS.find("\n", start)
        if mask >> bit & 1:
            found.append(_WORDS[start:end] if in_words else _NAMES[bit])
        start = end + 1
    if unknown := mask >> len(_NAMES) << len(_NAMES):
        found.append(("unknown fault " if in_words else "") + hex(unknown))
    return found


def names(mask: int) -> "list[str]":
    """Return the names of the faults in `mask`, such as ["OPEN", "TIMEOUT"]."""
    return _texts(mask, False)


def describe(mask: int) -> str:
    """Return the faults in `mask` in words, or "no fault"."""
    return ", ".join(_texts(mask, True)) or "no fault"
