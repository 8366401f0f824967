"""SPI, the same on MicroPython, CircuitPython and Blinka. It never waits, and never keeps CS or the lock.

`_i2c` and `_inputs` do the same for the other peripherals. They stand apart so that each costs RAM only
where it is used.
"""

try:
    from micropython import const  # saves loading _compat
except ImportError:
    from tc._compat import const  # type: ignore[assignment, no-redef, unused-ignore]

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any


class Busy(Exception):
    """Somebody else holds the bus's lock. The sensor base tries again until its deadline."""


class Spi:
    """One chip on a bus that others may share. The clock idles low; `phase` 0 is mode 0 and 1 is mode 1."""

    def __init__(self, spi: "Any", cs: "Any", baudrate: int, phase: int) -> None:
        if not (hasattr(spi, "write_readinto") and hasattr(cs, "value")):
            raise TypeError("expected an SPI bus, then a pin object")
        if hasattr(cs, "switch_to_output"):
            cs.switch_to_output(True)
            self._set_cs: Any = lambda level: setattr(cs, "value", level)
        else:
            if hasattr(cs, "OUT"):  # an expander's pin may have no modes
                cs.init(cs.OUT, value=1)
            self._set_cs = cs.value
            cs.value(1)
        self._spi = spi
        self._locks = hasattr(spi, "try_lock")
        self._set_mode = spi.configure if self._locks else spi.init
        self._baudrate = int(baudrate)  # a real bus refuses 1e6
        self._phase = phase

    def transfer(self, out: "bytes | bytearray", into: bytearray, set_mode: bool = True) -> None:
        """Exchange one frame; the buffers have equal lengths. May raise `Busy` or `OSError`.

        Setting the mode is slow. Leave it out only right after another frame, and where slipped bits show.
        """
        spi = self._spi
        if self._locks and not spi.try_lock():
            raise Busy
        try:
            if set_mode or self._locks:
                self._set_mode(baudrate=self._baudrate, polarity=0, phase=self._phase)
                spi.write(b"\0")  # some ports move SCK to a new idle level only with the next byte
            self._set_cs(False)
            spi.write_readinto(out, into)
        finally:
            try:
                self._set_cs(True)
            finally:  # a pin behind an I2C expander can fail too
                if self._locks:
                    spi.unlock()
