"""Input pins and ADCs, the same on MicroPython, CircuitPython and Blinka."""

from tc._compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, Callable


def pin_reader(pin: "Any") -> "Callable[[], int]":
    """Make `pin` an input that idles high, and return a function that reads it."""
    if hasattr(pin, "switch_to_input"):
        pin.switch_to_input(__import__("digitalio").Pull.UP)
        return lambda: pin.value
    if hasattr(pin, "PULL_UP"):
        pin.init(pin.IN, pin.PULL_UP)
    read: Callable[[], int] = pin.value
    return read


def adc_reader(adc: "Any") -> "tuple[Callable[[], int], Callable[[], int] | None]":
    """Return a function for the 16-bit code, and one for calibrated µV or None where there is none."""
    if hasattr(adc, "read_u16"):
        return adc.read_u16, getattr(adc, "read_uv", None)
    # Some of Blinka's ADCs have no reference_voltage. A Pin has a `value` too, but there it is a method.
    if not hasattr(adc, "reference_voltage") and callable(getattr(adc, "value", int)):
        raise TypeError("adc must be a machine.ADC or analogio.AnalogIn")
    return lambda: adc.value, None


def processor() -> str:
    """Return the microcontroller's name in capitals and without hyphens, such as "ESP32C3"; or ""."""
    uname = getattr(__import__("os"), "uname", None)
    machine: str = uname()[4] if uname else ""  # "Raspberry Pi Pico with RP2040"
    return machine.upper().split(" WITH ")[-1].replace("-", "")


def make_room_for(adc: "Any", high_v: float) -> None:
    """Give an ESP32's ADC its largest attenuation if no other reaches `high_v`: it may start with none."""
    if high_v > 1.75 and hasattr(adc, "atten"):
        adc.atten(adc.ATTN_11DB)
