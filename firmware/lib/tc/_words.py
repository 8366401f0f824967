"""Faults and readings in words."""

from tc import faults
from tc._compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from tc._reading import Reading

_WORDS = (
    (faults.OPEN, "open probe"),
    (faults.SHORT_GND, "probe shorted to ground"),
    (faults.SHORT_VCC, "probe shorted to the supply"),
    (faults.VOLTAGE, "input outside the supply rails"),
    (faults.NO_CHIP, "no chip answers"),
    (faults.TIMEOUT, "conversion timed out"),
    (faults.UNDER_RANGE, "under range"),
    (faults.OVER_RANGE, "over range"),
    (faults.COLD_JUNCTION, "cold junction unknown or out of range"),
    (faults.NOT_READY, "no result yet"),
    (faults.COLD, "type B probe too cold to measure"),
    (faults.BUS, "bus error"),
    (faults.CORRUPT, "corrupt data"),
    (faults.RESET, "chip lost its settings"),
    (faults.STALE, "result too old"),
    (faults.CALIBRATION, "calibration failed"),
    (faults.ALARM_LOW, "below the low limit"),
    (faults.ALARM_HIGH, "above the high limit"),
    (faults.ALARM_COLD_JUNCTION, "cold junction outside its limits"),
    (faults.SPIKE, "implausible jump"),
    (faults.HELD, "last good value held"),
    (faults.REVERSED, "falls while heating: leads probably reversed"),
    (faults.STUCK, "no rise while heating: probe probably shorted or out of place"),
)


def describe(mask: int) -> str:
    """Return the faults in `mask`, joined by commas."""
    found = []
    for bit, words in _WORDS:
        if mask & bit:
            found.append(words)
            mask ^= bit
    if mask:
        found.append("unknown fault " + hex(mask))
    return ", ".join(found) or "no fault"


def summary(reading: "Reading") -> str:
    """Return what `repr(reading)` shows."""
    parts = [f"{reading.celsius:.3f} C"] if reading.ok else []
    if reading.faults:
        parts.append(describe(reading.faults))
    return "<Reading " + ", ".join(parts) + ">"
