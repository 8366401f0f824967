"""The bits of `Reading.faults` and `SensorError.faults`.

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


def describe(mask: int) -> str:
    """Return the faults in `mask` in words, or "no fault"."""
    from tc._words import describe  # the words take RAM, so they wait until somebody asks

    return describe(mask)
