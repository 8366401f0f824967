"""Digital pins, the same on MicroPython, CircuitPython and Blinka, and behind an expander."""

import sys

from tc._compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, Callable

    from tc._port.types import Pin


def _checked(name: str, pin: "Pin") -> "Any":  # each kind of pin has other methods
    if not (hasattr(pin, "switch_to_output") or hasattr(pin, "value")):
        raise TypeError(name + " must be a pin object, a machine.Pin or DigitalInOut, not " + repr(pin))
    return pin


def output(name: str, given: "Pin", level: bool) -> "Callable[[bool], object]":
    """Make the argument `name` an output at `level`, and return a function that sets it."""
    pin = _checked(name, given)
    if hasattr(pin, "switch_to_output"):
        pin.switch_to_output(level)
        return lambda level: setattr(pin, "value", level)
    if not callable(pin.value):
        raise TypeError(name + " must be a pin that can be an output")
    if hasattr(pin, "OUT"):
        pin.init(pin.OUT, value=level)
    elif hasattr(pin, "output"):  # as on the usual MicroPython driver of the MCP23017
        pin.output(level)
    set_level: Callable[[bool], object] = pin.value
    set_level(level)
    return set_level


def input_with_pull_up(name: str, given: "Pin") -> "Callable[[], int]":
    """Make the argument `name` an input that idles high, and return a function that reads it."""
    pin = _checked(name, given)
    if hasattr(pin, "switch_to_input"):
        pin.switch_to_input(__import__("digitalio").Pull.UP)
        return lambda: pin.value
    if not callable(pin.value):
        raise TypeError(name + " must be a pin that can be an input")
    if hasattr(pin, "PULL_UP"):
        pin.init(pin.IN, pin.PULL_UP)
    elif hasattr(pin, "input"):
        pin.input(1)
    get_level: Callable[[], int] = pin.value
    return get_level


def is_digitalio(pin: "Pin") -> bool:
    """Return whether `pin` is one of a CircuitPython board's own, and so needs no bus."""
    return type(pin) is getattr(sys.modules.get("digitalio"), "DigitalInOut", None)
