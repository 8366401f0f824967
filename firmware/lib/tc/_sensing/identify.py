"""Cheap modules often carry a lesser sibling of the chip on their label. This gives advice, and no fault."""

from tc import faults
from tc._compat import const
from tc._sensing.scheduler import run_command
from tc.driver import Sample, Spi

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from tc._sensing import Reading
    from tc._sensing.types import Steps
    from tc.driver import Driver

_CONVERSION_MS = const(230)  # of the slower of the two
_LOST = faults.NO_CHIP | faults.CORRUPT | faults.RESET
_TWELVE_BIT_STEP_UV = const(125)
_TWELVE_BIT_SIBLINGS = {"ADS1115": "ADS1015", "ADS1118": "ADS1018"}


def _halves(driver: "Driver", slipped: bool) -> "tuple[int, int] | None":
    """Return two 16-bit words, as a chip that is only read would have sent them in mode 0."""
    frame = bytearray(4)

    def steps() -> "Steps":
        yield _CONVERSION_MS
        driver.bus.read(frame)  # type: ignore[attr-defined]
        return Sample()

    if not run_command(driver, steps):
        return None
    first, second = frame[0] << 8 | frame[1], frame[2] << 8 | frame[3]
    return (first >> 1, (first & 1) << 15 | second >> 1) if slipped else (first, second)


def _sender(halves: "tuple[int, int] | None") -> str:
    """Return the chip that most likely sent these, or ""."""
    if halves is None or halves[0] & 2:  # both keep that bit at 0
        return ""
    first, second = halves
    # What follows a MAX6675's 16 bits is not specified: a level, or the same again.
    if second | 1 in (1, 0x7FFF, 0xFFFF, first | 1) or second | 0x8001 in (0x8001, first | 0x8001):
        return "MAX6675" if 1 < first < 0x8000 else ""
    # A MAX31855 goes on with its own temperature, here from 1 to 85 °C, and flags that agree with the first.
    flags_agree = not second & 8 and bool(first & 1) == bool(second & 7)
    return "MAX31855" if flags_agree and 0x0100 <= second < 0x5500 else ""


def other_chip(driver: "Driver", readings: "list[Reading]") -> str:
    """Return the chip that seems to be there in place of a MAX31855, MAX6675 or MAX31856, or ""."""
    name = driver.name.split(" ")[0]
    slipped = name == "MAX31856"  # its mode makes the bits of the other two slip by one place
    if not isinstance(driver.bus, Spi) or name not in ("MAX31855", "MAX6675", "MAX31856"):
        return ""
    if slipped and not all([reading.faults & _LOST for reading in readings]):
        return ""
    found = _sender(_halves(driver, slipped))
    return found if found != name and found == _sender(_halves(driver, slipped)) else ""


def coarser_sibling(driver: "Driver", readings: "list[Reading]") -> str:
    """Return the name of the 12-bit sibling that would give these voltages, or ""."""
    voltages_uv = [reading.emf_uv for reading in readings if reading.emf_uv is not None]
    coarse = any(voltages_uv) and not any([emf_uv % _TWELVE_BIT_STEP_UV for emf_uv in voltages_uv])
    return _TWELVE_BIT_SIBLINGS.get(driver.name.split(" ")[0], "") if coarse else ""
