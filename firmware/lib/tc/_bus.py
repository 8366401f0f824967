"""SPI, I2C, pins and ADCs, the same on MicroPython, CircuitPython and Blinka.

Nothing here sleeps or spins, and nothing leaves a chip selected or a bus locked.
"""

from tc import faults
from tc._compat import const
from tc._reading import SensorError

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, Callable


class Busy(Exception):
    """Somebody else holds the bus's lock. The sensor base tries again until its deadline."""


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
    if callable(getattr(adc, "value", int)):  # a Pin, or not an ADC at all
        raise TypeError("adc must be a machine.ADC or analogio.AnalogIn")
    return lambda: adc.value, None


class Spi:
    """One chip on a bus that others may share. The clock idles low; `phase` 0 is mode 0 and 1 is mode 1."""

    def __init__(self, spi: "Any", cs: "Any", baudrate: int, phase: int) -> None:
        if not hasattr(spi, "write_readinto"):
            raise TypeError("spi must be a machine.SPI or busio.SPI")
        if hasattr(cs, "switch_to_output"):
            cs.switch_to_output(True)
            self._set_cs = lambda level: setattr(cs, "value", level)
        elif callable(getattr(cs, "value", None)):
            if hasattr(cs, "OUT"):  # an expander's pin may have no modes
                cs.init(cs.OUT, value=1)
            self._set_cs = cs.value
            cs.value(1)
        else:
            raise TypeError("cs must be a machine.Pin or DigitalInOut")
        self._spi = spi
        self._locks = hasattr(spi, "try_lock")
        self._set_mode = spi.configure if self._locks else spi.init
        self._baudrate = baudrate
        self._phase = phase

    def transfer(self, out: "bytes | bytearray", into: bytearray) -> None:
        """Exchange one frame; the buffers have equal lengths. May raise `Busy` or `OSError`."""
        if self._locks and not self._spi.try_lock():
            raise Busy
        try:
            self._select()
            self._spi.write_readinto(out, into)
        finally:
            self._release()

    def _select(self) -> None:
        self._set_mode(baudrate=self._baudrate, polarity=0, phase=self._phase)
        # After a change of polarity, some ports move SCK to its idle level only with the next byte.
        self._spi.write(b"\0")
        self._set_cs(False)

    def _release(self) -> None:
        try:
            self._set_cs(True)
        finally:  # a pin behind an I2C expander can fail too
            if self._locks:
                self._spi.unlock()


class I2c:
    """One chip on an I2C bus. A transfer that fails raises `SensorError(NO_CHIP)`; a locked bus, `Busy`."""

    def __init__(self, i2c: "Any", address: int) -> None:
        if not hasattr(i2c, "writeto"):
            raise TypeError("i2c must be a machine.I2C or busio.I2C")
        self._i2c = i2c
        self._locks = hasattr(i2c, "try_lock")
        self._address = address

    def transfer(self, out: "bytes | bytearray", into: "bytearray | None" = None) -> None:
        """Write `out`; or, given `into`, read it from the register whose one-byte address is `out`."""
        if self._locks and not self._i2c.try_lock():
            raise Busy
        try:
            self._exchange(out, into)
        except (OSError, RuntimeError):  # some of Blinka's back ends raise the second
            raise SensorError(faults.NO_CHIP)
        finally:
            if self._locks:
                self._i2c.unlock()

    def _exchange(self, out: "bytes | bytearray", into: "bytearray | None") -> None:
        if into is None:
            self._i2c.writeto(self._address, out)
        elif self._locks:
            self._i2c.writeto_then_readfrom(self._address, out, into)
        else:
            self._i2c.readfrom_mem_into(self._address, out[0], into)
