"""The simulators, wired to the emulated Pico's own SPI, I2C, 1-Wire and pins."""

from typing import TypeVar

from dev.chips.max31856 import Max31856
from dev.runtimes import Pico
from dev.sim.clock import Clock
from dev.sim.onewire import OneWireBus
from dev.sim.probe import Probe
from dev.sim.wires import I2cBus, Misuse, SpiBus, SpiChip

_Chip = TypeVar("_Chip", bound=SpiChip)
_LONGEST_READ = 4  # a byte-wise bus does not say how many bytes will be read

# The emulated Pico's firmware has the C half of `onewire`, which times the pulses. This is the other half.
ONEWIRE_SOURCE = """
import _onewire

class OneWire:
    def __init__(self, pin):
        self.pin = pin
        pin.init(pin.OPEN_DRAIN, pin.PULL_UP, value=1)

    def reset(self):
        return _onewire.reset(self.pin)

    def readbit(self):
        return _onewire.readbit(self.pin)

    def writebit(self, level):
        _onewire.writebit(self.pin, level)
"""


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


class _OneWirePulses:
    """Tells resets and slots apart by the length of their pulses, with a chip's typical times."""

    def __init__(self, bus: OneWireBus) -> None:
        self._bus = bus
        self._fell_us: float | None = None
        self._low_us = (0.0, 0.0)  # from when and until when the chips pull the wire low

    def _now_us(self) -> float:
        return self._bus.clock.now_ms * 1000

    def drive(self, level: bool) -> None:
        if level:
            raise Misuse("1-Wire must not be driven high")
        self._fell_us = self._now_us()

    def release(self) -> None:
        fell_us, self._fell_us, now_us = self._fell_us, None, self._now_us()
        if fell_us is None:
            return
        if now_us - fell_us >= 479:  # 480, on a timer that counts whole microseconds
            self._low_us = (now_us + 30, now_us + 150 * self._bus.reset())
        elif not self._bus.slot(now_us - fell_us < 30):
            self._low_us = (fell_us, fell_us + 30)

    def level(self) -> bool:
        return self._fell_us is None and not self._low_us[0] <= self._now_us() <= self._low_us[1]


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

    def onewire_bus(self, gpio: int) -> OneWireBus:
        """Return a 1-Wire bus on a pin, for the `OneWire` of `ONEWIRE_SOURCE` to drive."""
        bus = OneWireBus(self.clock)
        bus.takes_time = False
        pulses, pico = _OneWirePulses(bus), self._pico
        pico.outputs[gpio], pico.releases[gpio], pico.inputs[gpio] = (
            pulses.drive,
            pulses.release,
            pulses.level,
        )
        return bus

    def attach(self, chip: _Chip, cs_gpio: int) -> _Chip:
        """Put `chip` on SPI(0), and return it."""
        self._pico.outputs[cs_gpio] = chip.cs.drive
        return self.spi_bus.attach(chip)


def attach_max31856(pico: Pico, probe: Probe | None = None) -> Max31856:
    """Wire a chip for `MAX31856(SPI(0), Pin(17))`. The default probe is type K at 100 °C, in a room at 25."""
    wires = PicoWires(pico)
    return wires.attach(Max31856(wires.clock, probe or Probe()), cs_gpio=17)
