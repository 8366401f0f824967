"""CircuitPython's `busio`, `digitalio`, `onewireio` and `analogio` classes, on simulated wires."""

from collections.abc import Callable

from dev.sim.onewire import OneWireBus
from dev.sim.wires import Bus, I2cBus, Line, Misuse, SpiBus


class Pull:
    """`digitalio.Pull`."""

    UP, DOWN = "up", "down"


class DigitalInOut:
    """`digitalio.DigitalInOut`. It starts as an input."""

    def __init__(self, line: Line) -> None:
        self._line = line
        self._output = False

    def switch_to_output(self, value: bool = False) -> None:
        """Drive the line, low unless told otherwise."""
        self._output = True
        self.value = value

    def switch_to_input(self, pull: str | None = None) -> None:
        """Stop driving the line."""
        self._output = False

    @property
    def value(self) -> bool:
        """The line's level."""
        return self._line.level

    @value.setter
    def value(self, level: bool) -> None:
        if not self._output:
            raise AttributeError("Cannot set value when direction is input.")
        self._line.drive(bool(level))


class _Lockable:
    _bus: Bus

    def try_lock(self) -> bool:
        """Take the lock if it is free."""
        was_free = not self._bus.locked
        self._bus.locked = True
        return was_free

    def unlock(self) -> None:
        """Give the lock back."""
        self._need_lock()
        self._bus.locked = False

    def _need_lock(self) -> None:
        if not self._bus.locked:
            raise Misuse("the bus is not locked")


class SPI(_Lockable):
    """`busio.SPI`."""

    _bus: SpiBus

    def __init__(self, bus: SpiBus) -> None:
        self._bus = bus

    def configure(self, *, baudrate: int = 100_000, polarity: int = 0, phase: int = 0, bits: int = 8) -> None:
        """Set the mode; what is left out goes back to its default."""
        self._need_lock()
        self._bus.baudrate = baudrate
        self._bus.mode = polarity * 2 + phase

    def write(self, out: bytes) -> None:
        """Send, and drop the answer."""
        self.write_readinto(out, bytearray(len(out)))

    def readinto(self, into: bytearray) -> None:
        """Receive, with MOSI low if there is one."""
        self._need_lock()
        into[:] = self._bus.exchange(bytes(len(into)))

    def write_readinto(self, out: bytes, into: bytearray) -> None:
        """Send and receive."""
        self._need_lock()
        if not self._bus.has_mosi:
            raise ValueError("No MOSI pin")
        if len(out) != len(into):
            raise ValueError("buffer slices must be of equal length")
        into[:] = self._bus.exchange(bytes(out))


class I2C(_Lockable):
    """`busio.I2C`."""

    _bus: I2cBus

    def __init__(self, bus: I2cBus) -> None:
        self._bus = bus

    def writeto(self, address: int, out: bytes) -> None:
        """Write."""
        self._need_lock()
        self._bus.write(address, bytes(out))

    def readfrom_into(self, address: int, into: bytearray) -> None:
        """Read."""
        self._need_lock()
        into[:] = self._bus.read(address, len(into))

    def writeto_then_readfrom(self, address: int, out: bytes, into: bytearray) -> None:
        """Write, then read after a repeated start."""
        self.writeto(address, out)
        into[:] = self._bus.read(address, len(into))


class OneWire:
    """`onewireio.OneWire`."""

    def __init__(self, bus: OneWireBus) -> None:
        self._bus = bus

    def reset(self) -> bool:
        """Return False if a chip answers."""
        return not self._bus.reset()

    def read_bit(self) -> bool:
        """Read."""
        return self._bus.slot(True)

    def write_bit(self, level: bool) -> None:
        """Write."""
        self._bus.slot(bool(level))


class AnalogIn:
    """`analogio.AnalogIn`."""

    def __init__(self, read_u16: Callable[[], int], reference_voltage: float = 3.3) -> None:
        self._read_u16 = read_u16
        self.reference_voltage = reference_voltage

    @property
    def value(self) -> int:
        """A new sample, stretched to 16 bits."""
        return self._read_u16()
