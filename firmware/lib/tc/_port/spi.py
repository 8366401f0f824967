"""SPI, the same on MicroPython, CircuitPython and Blinka."""

from tc._checks import choice, number
from tc._compat import const
from tc._port import pins
from tc._port.bus import Bus, lock_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable

    from tc._port.types import Buffer, Pin, Restore, SpiBus


def _settings_to_restore(restore: "Restore") -> "dict[str, int] | None":
    if restore is None or restore is False:
        return None
    settings = {"polarity": 0, "phase": 0}
    if restore is not True:
        if not isinstance(restore, dict):
            raise TypeError("restore_spi must be True, False, or a dict such as {'baudrate': 20_000_000}")
        for name, value in restore.items():
            choice("each key of restore_spi", name, ("baudrate", "polarity", "phase"))
            most = 1_000_000_000 if name == "baudrate" else 1
            number("the " + name + " of restore_spi", value, 0, most)
            settings[name] = int(value)
    return settings


class Spi(Bus):
    """One chip on an SPI bus that others may share. It never waits, and never keeps CS low.

        bus = Spi(spi, cs, mode=1)
        bus.transfer(b"\\x0f\\x00", frame)

    `spi` is a machine.SPI or busio.SPI, and `cs` a pin, which is made an output and raised.
    `baudrate` is the clock in Hz, from 10,000 to `max_baudrate`, and `mode` is the chip's, from 0 to 3.
    `restore_spi` says how to leave a MicroPython bus: True for mode 0, a dict of `baudrate`, `polarity` and
    `phase` for other settings, or False for the chip's own.
    """

    def __init__(
        self,
        spi: "SpiBus",
        cs: "Pin",
        *,
        baudrate: int = 1_000_000,
        max_baudrate: int = 50_000_000,
        mode: int = 0,
        restore_spi: "Restore" = True,
    ) -> None:
        if not hasattr(spi, "write_readinto"):
            raise TypeError("spi must be an SPI bus, a machine.SPI or busio.SPI, not " + repr(spi))
        number("baudrate", baudrate, 10_000, max_baudrate)
        self._baudrate = int(baudrate)  # a real bus refuses 1e6
        self._mode = choice("mode", mode, (0, 1, 2, 3))
        self._spi = spi
        lock = lock_of(spi)
        self._set_mode: Callable[..., object] = getattr(spi, "configure" if lock else "init")
        restore = _settings_to_restore(restore_spi)
        self._restore = None if lock else restore  # where there is a lock, each device sets its own mode
        self._set_cs = pins.output("cs", cs, True)
        # An expander on this same bus would wait for ever for a lock that we hold.
        self._cs_may_need_bus = not pins.is_digitalio(cs)
        self._in_mode = self._locked = self._reads_only = False
        self._idle_byte = bytearray(1)
        super().__init__(cs, None, lock)

    def transfer(self, out: "Buffer", into: "bytearray | None" = None) -> None:
        """Send `out` as one frame. The answer goes to `into`, which must be as long. May raise OSError."""
        if into is not None and len(into) != len(out):
            raise ValueError("into must be as long as out")
        self._reads_only = False
        self._frame(out, into)

    def read(self, into: bytearray) -> None:
        """Fill `into` from one frame, on a bus that need have no MOSI. May raise OSError."""
        self._reads_only = True
        self._frame(b"", into)

    def _frame(self, out: "Buffer", into: "bytearray | None") -> None:
        try:
            if not self._in_mode:
                self._take_bus()
                self._settle_clock()
            self._select()
            if into is None:
                self._spi.write(out)
            elif self._reads_only:
                self._spi.readinto(into)
            else:
                self._spi.write_readinto(out, into)
        finally:
            self._deselect()
            if not self._claimed:
                self._tidy()

    def _take_bus(self) -> None:
        if self._lock:
            self._take_lock(self._lock)
            self._locked = True
        self._in_mode = True
        self._set_mode(baudrate=self._baudrate, polarity=self._mode >> 1, phase=self._mode & 1)

    def _unlock(self) -> None:
        if self._lock and self._locked:
            self._locked = self._in_mode = False
            self._lock.unlock()

    def _settle_clock(self) -> None:
        """Clock a byte with no chip selected: some ports move SCK to a new idle level only then."""
        if self._reads_only:
            self._spi.readinto(self._idle_byte)
        else:
            self._spi.write(self._idle_byte)

    def _select(self) -> None:
        if self._cs_may_need_bus:
            self._unlock()
        self._set_cs(False)
        if not self._in_mode:
            self._take_bus()

    def _deselect(self) -> None:
        try:
            if self._cs_may_need_bus:
                self._unlock()
            self._set_cs(True)
        finally:  # a pin behind an expander can fail too
            self._unlock()

    def _tidy(self) -> None:
        # MicroPython cannot tell us what the settings were, and its other drivers set theirs only once.
        if self._in_mode:
            self._in_mode = False
            if self._restore:
                self._set_mode(**self._restore)
                if self._restore["polarity"] != self._mode >> 1:
                    self._settle_clock()
