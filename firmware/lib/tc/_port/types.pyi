"""What tc needs of the objects that a caller gives it. Only type checkers read this."""

from collections.abc import Awaitable, Callable
from typing import Protocol, TypeAlias

class MachineSpi(Protocol):
    """machine.SPI or SoftSPI."""

    def init(self, *, baudrate: int = ..., polarity: int = ..., phase: int = ...) -> object: ...
    def readinto(self, into: bytearray, /) -> object: ...
    def write(self, out: Buffer, /) -> object: ...
    def write_readinto(self, out: Buffer, into: bytearray, /) -> object: ...

class Lock(Protocol):
    """What every bus of CircuitPython and Blinka has."""

    def try_lock(self) -> bool: ...
    def unlock(self) -> object: ...

class BusioSpi(Lock, Protocol):
    """busio.SPI or bitbangio.SPI."""

    def configure(self, *, baudrate: int, polarity: int, phase: int) -> object: ...
    def readinto(self, into: bytearray, /) -> object: ...
    def write(self, out: Buffer, /) -> object: ...
    def write_readinto(self, out: Buffer, into: bytearray, /) -> object: ...

class MachineI2c(Protocol):
    """machine.I2C or SoftI2C."""

    def writeto(self, address: int, out: Buffer, /) -> object: ...
    def readfrom_into(self, address: int, into: bytearray, /) -> object: ...
    def readfrom_mem_into(self, address: int, register: int, into: bytearray, /) -> object: ...

class BusioI2c(Lock, Protocol):
    """busio.I2C, bitbangio.I2C, or a channel of an I2C switch."""

    def writeto(self, address: int, out: Buffer, /) -> object: ...
    def readfrom_into(self, address: int, into: bytearray, /) -> object: ...
    def writeto_then_readfrom(self, address: int, out: Buffer, into: bytearray, /) -> object: ...

class MachinePin(Protocol):
    """machine.Pin, or an expander's pin that follows it."""

    @property
    def value(self) -> Callable[..., int | None]: ...

class DigitalInOut(Protocol):
    """digitalio.DigitalInOut, or an expander's pin that follows it."""

    value: bool
    def switch_to_output(self, value: bool, /) -> object: ...

class MachineAdc(Protocol):
    """machine.ADC. Some also have `read_uv`."""

    def read_u16(self) -> int: ...

class CalibratedAdc(Protocol):
    """An ADC that gives microvolts."""

    def read_uv(self) -> int: ...

class AnalogIn(Protocol):
    """analogio.AnalogIn."""

    @property
    def value(self) -> int: ...

class VoltageIn(Protocol):
    """An input of an ADC chip, from Adafruit's libraries."""

    @property
    def voltage(self) -> float: ...

class TimeSource(Protocol):
    """What can take the place of the board's clock."""

    def ticks_ms(self) -> int: ...
    def ticks_us(self) -> int: ...
    def sleep_us(self, delay_us: int, /) -> None: ...
    def sleep_ms(self, delay_ms: int, /) -> None: ...
    def sleep_async(self, delay_ms: int, /) -> Awaitable[None]: ...

SpiBus: TypeAlias = MachineSpi | BusioSpi
I2cBus: TypeAlias = MachineI2c | BusioI2c
Pin: TypeAlias = MachinePin | DigitalInOut
AdcInput: TypeAlias = MachineAdc | CalibratedAdc | AnalogIn | VoltageIn
Buffer: TypeAlias = bytes | bytearray
Restore: TypeAlias = bool | dict[str, int] | None
