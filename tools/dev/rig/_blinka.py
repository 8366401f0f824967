"""Blinka's real `busio` and `digitalio` objects, with only their back ends replaced by simulated wires."""

import importlib
import os
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from dev.sim.wires import I2cBus, Line, SpiBus

_ANY_COMPUTER = {
    "BLINKA_OS_AGNOSTIC": "1",
    "BLINKA_FORCECHIP": "OS_AGNOSTIC",
    "BLINKA_FORCEBOARD": "OS_AGNOSTIC_BOARD",
}


def module(name: str) -> Any:
    """Import one of Blinka's modules, for the board that needs no hardware."""
    # For good, because Blinka looks again at each call. On a Raspberry Pi it would open the real buses.
    os.environ.update(_ANY_COMPUTER)
    return importlib.import_module(name)


class _SpiBackEnd:
    def __init__(self, bus: SpiBus) -> None:
        self._bus = bus

    def init(self, baudrate: int, polarity: int, phase: int, bits: int, firstbit: int) -> None:
        self._bus.baudrate, self._bus.mode = baudrate, polarity * 2 + phase

    def write(self, out: bytes, start: int, end: int | None) -> None:
        self._bus.exchange(bytes(out[start:end]))

    def readinto(self, into: bytearray, start: int, end: int | None, write_value: int) -> None:
        into[start:end] = self._bus.exchange(bytes([write_value]) * len(into[start:end]))

    def write_readinto(self, out: bytes, into: bytearray, *ends: int | None) -> None:
        into[ends[2] : ends[3]] = self._bus.exchange(bytes(out[ends[0] : ends[1]]))


class _I2cBackEnd:
    def __init__(self, bus: I2cBus) -> None:
        self._bus = bus

    def writeto(self, address: int, out: bytes, stop: bool) -> None:
        self._bus.write(address, bytes(out))

    def readfrom_into(self, address: int, into: bytearray, stop: bool) -> None:
        into[:] = self._bus.read(address, len(into))

    def writeto_then_readfrom(self, address: int, out: bytes, into: bytearray, **ends: Any) -> None:
        self._bus.write(address, bytes(out[ends["out_start"] : ends["out_end"]]))
        part = slice(ends["in_start"], ends["in_end"])
        into[part] = self._bus.read(address, len(into[part]))


def _share_lock(real: Any, bus: SpiBus | I2cBus) -> Any:
    """Keep Blinka's lock flag on the simulated bus, where tests look for it."""
    flag = property(lambda _: bus.locked, lambda _, locked: setattr(bus, "locked", locked))
    real.__class__ = type(type(real).__name__, (type(real),), {"_locked": flag})
    return real


def SPI(bus: SpiBus) -> Any:
    """Return a `busio.SPI` on `bus`."""
    board = module("board")
    spi = module("busio").SPI(board.SCK, board.MOSI, board.MISO)
    spi._spi = _SpiBackEnd(bus)
    return _share_lock(spi, bus)


def I2C(bus: I2cBus) -> Any:
    """Return a `busio.I2C` on `bus`."""
    board = module("board")
    i2c = module("busio").I2C(board.SCL, board.SDA)
    i2c._i2c = _I2cBackEnd(bus)
    return _share_lock(i2c, bus)


def DigitalInOut(line: Line) -> Any:
    """Return a `digitalio.DigitalInOut` on `line`."""
    pin = module("digitalio").DigitalInOut(module("board").Dx_OUTPUT)
    pin._pin.value = lambda level=None: int(line.level) if level is None else line.drive(bool(level))
    return pin


def AnalogIn(read_u16: Callable[[], int]) -> Any:
    """Return an `analogio.AnalogIn` that gives the codes of `read_u16`."""
    adc = module("analogio").AnalogIn(module("board").Ax_INPUT_RAND_INT)
    adc._pin = SimpleNamespace(value=read_u16)
    return adc
