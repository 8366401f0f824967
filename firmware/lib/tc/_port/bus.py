"""What all buses have in common: turns between threads, the runtime's lock, and output pins.

Ctrl-C or a timer can strike between any two lines. So one line both takes a lock and notes that, or gives it
back and notes that, and whatever tidies up may be run twice.
"""

from tc._compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, Callable

    from tc._port.types import Buffer

BUSY = const(-1)
_WIRES_REMEMBERED = const(16)  # a board has no weak references, so the list needs an end

try:
    _threads: "Any" = __import__("_thread")
except ImportError:  # as on CircuitPython, which has only one
    _threads = None


class NoAnswer(OSError):
    """No chip has acknowledged. A sensor reports it as NO_CHIP."""


class Bus:
    """The way to the chip at `address` of `device`. Used as it is, it stands for a front end with no bus."""

    def __init__(self, wire: "Wire", device: object, address: object = None) -> None:
        self._wire = wire
        self._device = device
        self._address = address


class Wire:
    """One of the runtime's buses, as all the chips on it share it."""

    def __init__(self, bus: "Any") -> None:
        self.bus = bus
        self.has_lock = hasattr(bus, "try_lock")  # as on CircuitPython and Blinka
        self.user: Any = None  # the port that has the bus in its mode, or is in a transfer
        self._mutex = _threads and getattr(_threads, "RLock", _threads.allocate_lock)()
        self._askers: list[object] = [None, None]  # the last thread that was refused, and the one in its turn
        self._lock: Any = None
        self._locked: Any = False

    def is_ours(self) -> bool:
        """Return whether it is this thread's turn."""
        return self._askers[True] == (not _threads or _threads.get_ident())

    def in_turn(self, action: "Callable[[Any], int | None]", argument: object) -> "int | None":
        """Return `action(argument)` while no other thread has the bus, or BUSY. Never waits."""
        thread, askers = not _threads or _threads.get_ident(), self._askers
        if askers[True] == thread:  # a timer or a user's function has called, and may go between transfers
            return BUSY if self.user or self._locked else action(argument)
        try:
            askers[not self._mutex or self._mutex.acquire(0)] = thread
            result = action(argument) if askers[True] == thread else BUSY
            self._end_turn(thread)
            return result
        except BaseException:
            self._end_turn(thread)
            if hasattr(_threads, "RLock"):  # CPython can stop within a line, but its lock knows its owner
                try:
                    self._mutex.release()
                except RuntimeError:
                    pass
            raise

    def _end_turn(self, thread: object) -> None:
        if self._askers[True] == thread:
            if self._mutex:
                self._askers[True] = None; self._mutex.release()  # noqa: E702  # fmt: skip
            else:
                self._askers[True] = None

    def lock(self, bus: "Any") -> bool:
        """Take the lock of `bus` until `tidy`, if it is free. Returns whether it was."""
        self._lock = bus
        self._locked = bus.try_lock()
        return self._locked  # type: ignore[no-any-return]

    def tidy(self) -> None:
        """Leave the bus as its other users expect it."""
        if self.user:
            self.user.leave()
        if self._locked:
            self._locked = self._lock.unlock()


_wires: "list[Wire]" = []


def wire_of(bus: object) -> Wire:
    """Return the wire of a runtime's bus, which is the same for chips that were constructed apart."""
    for wire in _wires:
        if wire.bus is bus:
            _wires.remove(wire)
            break
    else:
        wire = Wire(bus)
    _wires.append(wire)
    del _wires[:-_WIRES_REMEMBERED]
    return wire


def output_pin(name: str, pin: "Any", level: bool) -> "Callable[[bool], object]":
    """Make the argument `name` an output at `level`, and return a function that sets it."""
    if hasattr(pin, "switch_to_output"):
        pin.switch_to_output(level)
        return lambda level: setattr(pin, "value", level)
    if not callable(getattr(pin, "value", None)):
        raise TypeError(name + " must be a pin object that can be an output, not " + repr(pin))
    if hasattr(pin, "OUT"):
        pin.init(pin.OUT, value=level)
    elif hasattr(pin, "output"):  # as on the usual MicroPython driver of the MCP23017
        pin.output(level)
    pin.value(level)
    return pin.value  # type: ignore[no-any-return]


def crc8(data: "Buffer") -> int:
    """Return the CRC that 1-Wire chips use. It is 0 for data that ends in its own correct CRC."""
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0x8C if crc & 1 else crc >> 1
    return crc
