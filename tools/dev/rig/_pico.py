"""The simulators, wired to the emulated Pico's own SPI, I2C and pins."""

from typing import TypeVar

from dev.runtimes import Pico
from dev.sim.clock import Clock
from dev.sim.max31856 import Max31856
from dev.sim.probe import Probe
from dev.sim.wires import I2cBus, SpiBus, SpiChip

_Chip = TypeVar("_Chip", bound=SpiChip)
_LONGEST_READ = 4  # a byte-wise bus does not say how many bytes will be read


class _I2cBytes:
    """Gathers the emulator's single bytes into transactions."""

    def __init__(self, bus: I2cBus) -> None:
        self._bus = bus
        self._address = 0
        self._written = bytearray()
        self._answer = iter(b"")

    def start(self, address: int, reading: bool) -> bool:
        self.stop()
        self._address = address
        if not any(chip.address == address and not chip.absent for chip in self._bus.chips):
            return False
        if reading:
            self._answer = iter(self._bus.read(address, _LONGEST_READ))
        return True

    def write(self, byte: int) -> bool:
        self._written.append(byte)
        return True

    def read(self) -> int:
        return next(self._answer, 0xFF)

    def stop(self) -> None:
        if self._written:
            self._bus.write(self._address, bytes(self._written))
            self._written.clear()


class PicoWires:
    """A clock that follows the Pico's, `spi_bus` on its SPI(0) and `i2c_bus` on its I2C(0)."""

    def __init__(self, pico: Pico) -> None:
        self._pico = pico
        self.clock = Clock()
        self.spi_bus = SpiBus(self.clock)
        self.i2c_bus = I2cBus(self.clock)
        self.spi_bus.takes_time = self.i2c_bus.takes_time = False  # the emulator counts that
        pico.on_time = lambda time_ns: self.clock.advance(max(time_ns / 1e6 - self.clock.now_ms, 0))
        pico.spi[0] = self._exchange
        pico.i2c[0] = _I2cBytes(self.i2c_bus)

    def _exchange(self, byte: int, mode: int, baudrate_hz: int) -> int:
        self.spi_bus.mode, self.spi_bus.baudrate = mode, baudrate_hz
        return self.spi_bus.exchange(bytes([byte]))[0]

    def attach(self, chip: _Chip, cs_gpio: int) -> _Chip:
        """Put `chip` on SPI(0), and return it."""
        self._pico.outputs[cs_gpio] = chip.cs.drive
        return self.spi_bus.attach(chip)


def attach_max31856(pico: Pico, probe: Probe | None = None) -> Max31856:
    """Wire a chip for `MAX31856(SPI(0), Pin(17))`. The default probe is type K at 100 °C, in a room at 25."""
    wires = PicoWires(pico)
    return wires.attach(Max31856(wires.clock, probe or Probe()), cs_gpio=17)
