"""What every bus has: one chip that it leads to, and a lock that others may hold."""

from tc._compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from tc._port.types import Lock

_CHIPS_REMEMBERED = const(16)  # a board has no weak references, so the list needs an end
_EBUSY = const(16)


class NoAnswer(OSError):
    """No chip has acknowledged. A sensor reports it as NO_CHIP."""


class Chip:
    """What all the sensors of one chip have in common, even if they were constructed apart."""

    def __init__(self, wire: object, address: object) -> None:
        self.wire = wire
        self.address = address
        self.queue: list[Any] = []  # the measurements that wait for the chip; the first has it
        self.mishaps = 0  # how many have failed half-way


_chips: "list[Chip]" = []


def _chip_at(wire: object, address: object) -> Chip:
    for chip in _chips:
        if chip.wire is wire and chip.address == address:
            return chip
    chip = Chip(wire, address)
    _chips.append(chip)
    del _chips[:-_CHIPS_REMEMBERED]
    return chip


class Bus:
    """The way to the chip at `address` on `wire`. Used as it is, it stands for a front end with no bus."""

    def __init__(self, wire: object = None, address: object = None, lock: "Lock | None" = None) -> None:
        self._chip = Chip(None, None) if wire is None else _chip_at(wire, address)
        self._lock = lock
        self._claimed = False

    def _take_lock(self, lock: "Lock") -> None:
        if not lock.try_lock():  # it was free when the step began, so another thread has it
            raise OSError(_EBUSY)

    def _tidy(self) -> None:
        """Leave the bus as its other users expect it."""


def lock_of(bus: object) -> "Lock | None":
    """Return a runtime's bus if it has a lock, as those of CircuitPython and Blinka do."""
    return bus if hasattr(bus, "try_lock") else None  # type: ignore[return-value]


def chip_of(bus: Bus) -> Chip:
    """Return the chip that `bus` leads to."""
    return bus._chip


def claim(bus: Bus) -> bool:
    """Begin a run of transfers, unless other code holds the lock. Returns whether it has begun.

    Each transfer takes the lock for itself. A caller's function may run between two, and need the same bus.
    """
    if bus._lock is not None:
        if not bus._lock.try_lock():
            return False
        bus._lock.unlock()
    bus._claimed = True
    return True


def release(bus: Bus) -> None:
    """End a run of transfers."""
    bus._claimed = False
    bus._tidy()
