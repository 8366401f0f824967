"""I2C, the same on MicroPython, CircuitPython and Blinka. It never waits, and never keeps the lock."""

from tc import faults
from tc._bus import Busy
from tc._compat import const
from tc._reading import SensorError

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any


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
