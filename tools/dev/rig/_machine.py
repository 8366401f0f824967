"""A stand-in for MicroPython's `machine` module, under which a board's program runs unchanged."""

from collections import defaultdict
from types import SimpleNamespace

from dev.rig._rig import Rig
from dev.sim import machine_api
from dev.sim.wires import Line, Misuse


class Machine:
    """Wire it through `lines` and `adcs`, by GPIO. `spi_pins` are the (SCK, MOSI, MISO) of the rig's bus."""

    PWRON_RESET, WDT_RESET = 1, 3

    def __init__(self, rig: Rig, spi_pins: tuple[int, int, int] = (18, 19, 16)) -> None:
        self.lines: dict[int, Line] = defaultdict(Line)
        self.adcs: dict[int, object] = {}
        self.last_reset = self.PWRON_RESET
        self._rig = rig
        self._spi_pins = spi_pins
        lines = self.lines

        class Pin(machine_api.Pin):
            __slots__ = ("gpio",)

            def __init__(self, gpio: int, mode: int = -1, *, value: int | None = None) -> None:
                super().__init__(lines[gpio])
                self.gpio = gpio
                self.init(mode, value=value)

        self.Pin = Pin

    def SPI(self, bus: int, *, sck: SimpleNamespace, mosi: SimpleNamespace, miso: SimpleNamespace) -> object:
        """Return the rig's bus, if these are its pins."""
        if (sck.gpio, mosi.gpio, miso.gpio) != self._spi_pins:
            raise Misuse(f"the bus is wired to {self._spi_pins}")
        return self._rig.spi

    def ADC(self, pin: SimpleNamespace) -> object:
        """Return what is wired to `pin`."""
        return self.adcs[pin.gpio]

    def WDT(self, *, timeout: int) -> SimpleNamespace:
        """Return a watchdog, which raises if it was fed too late."""
        clock = self._rig.clock
        fed_ms = clock.now_ms

        def feed() -> None:
            nonlocal fed_ms
            if clock.now_ms - fed_ms > timeout:
                raise Misuse("the watchdog would have reset the board")
            fed_ms = clock.now_ms

        return SimpleNamespace(feed=feed)

    def reset_cause(self) -> int:
        """Return `last_reset`."""
        return self.last_reset
