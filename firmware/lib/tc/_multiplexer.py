"""An ADC with several inputs, each a sensor of its own. They take turns in the order in which they start.

A chip's measurement is a generator that yields how many milliseconds to wait. Whichever sensor is polled
moves it on, so one that was started and then neglected holds up no other.
"""

from tc import _clock, faults
from tc._bus import Busy
from tc._compat import const
from tc._reading import SensorError
from tc._sensor import PENDING, Sensor, since

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, Callable, Generator, Optional, Tuple

    from tc._sensor import Calibration, ColdJunction
    from tc._thermocouple import Thermocouple

    Result = Tuple[int, Optional[int], Optional[int]]  # faults, nV, and the chip's m°C
    Steps = Generator[int, None, Result]

_LOCKED = const(-1)
_MASK = const(0x1FFFFFFF)
_BUSY_TIMEOUT_MS = const(300)
_CHIPS_REMEMBERED = const(16)


def when_free(action: "Callable[..., Any]", *args: object) -> "Generator[int, None, Any]":
    """Return `action(*args)`, repeating it later for as long as somebody else holds the bus's lock."""
    while True:
        try:
            return action(*args)
        except Busy:
            pass
        yield _LOCKED


class Converter:
    """A chip's register work."""

    has_cold = True

    def settings(self, inputs: "tuple[int, int]", probe: "Thermocouple") -> int:
        """Return what `measure` needs to read `probe` on `inputs`."""
        raise NotImplementedError

    def measure(self, settings: int, unsettled: bool) -> "Steps":
        """Take one measurement in a bounded number of steps. If `unsettled`, the chip may be converting."""
        raise NotImplementedError


class Turns:
    """The sensors that wait for one chip."""

    def __init__(self, wire: object, address: int) -> None:
        self.wire = wire
        self.address = address
        self.queue: list[Input] = []
        self._since_ms = 0
        self._abandon()

    def cancel(self, sensor: "Input") -> None:
        """Take `sensor` out of the queue."""
        if sensor in self.queue:
            if sensor is self.queue[0]:
                self._abandon()
            self.queue.remove(sensor)

    def _abandon(self) -> None:
        self._steps: Steps | None = None
        self._wait_ms = 0
        self._unsettled = True

    def advance(self) -> int:
        """Do all that is due. Return the milliseconds until more is, or raise `Busy`."""
        while self.queue:
            left_ms = self._wait_ms - since(self._since_ms)
            if left_ms > 0:
                return left_ms
            self._step(self.queue[0])
        return 0

    def _step(self, sensor: "Input") -> None:
        if self._steps is None:
            self._steps = sensor._converter.measure(sensor._settings, self._unsettled)
            self._since_ms, self._wait_ms = _clock.ticks_ms(), 0
        try:
            wait_ms = next(self._steps)
        except StopIteration as done:
            self._finish(sensor, done.value, False)
        except (SensorError, OSError) as error:
            self._finish(sensor, (getattr(error, "faults", faults.BUS), None, None), True)
        except BaseException:  # such as Ctrl-C, which has ended the generator
            self._finish(sensor, (faults.BUS, None, None), True)
            raise
        else:
            if wait_ms == _LOCKED:
                raise Busy
            self._since_ms, self._wait_ms = _clock.ticks_ms(), wait_ms

    def _finish(self, sensor: "Input", result: "Result", failed: bool) -> None:
        sensor._result = result
        sensor._ended_ms = (self._since_ms + self._wait_ms) & _MASK
        self.cancel(sensor)
        self._unsettled = failed


_recent: "list[Turns]" = []


def turns_for(wire: object, address: int = 0) -> Turns:
    """Return the queue of the chip on a CS pin, or at an address of a bus.

    Two sensors constructed apart for one chip must take turns too, or one would get the other's result.
    """
    for turns in _recent:
        if turns.wire is wire and turns.address == address:
            return turns
    if len(_recent) == _CHIPS_REMEMBERED:  # a board has no weak references
        _recent.pop(0)
    _recent.append(Turns(wire, address))
    return _recent[-1]


class Input(Sensor):
    """A probe on one pair of an ADC's inputs."""

    def __init__(
        self,
        converter: Converter,
        turns: Turns,
        inputs: "tuple[int, int]",
        probe: "Thermocouple | None",
        cold_junction: "ColdJunction",
        calibration: "Calibration",
        tolerate: int,
    ) -> None:
        self._has_cold = converter.has_cold
        super().__init__(probe, cold_junction, calibration, tolerate)
        self._converter = converter
        self._turns = turns
        self._settings = converter.settings(inputs, self._probe)
        self._result: Result | None = None
        self._ended_ms = 0

    def channel(
        self,
        inputs: "tuple[int, int]",
        probe: "Thermocouple | None" = None,
        *,
        cold_junction: "ColdJunction" = None,
        calibration: "Calibration" = None,
        tolerate: int = 0,
    ) -> "Input":
        """Return a sensor for another (plus, minus) pair of the same chip, with options of its own."""
        return Input(self._converter, self._turns, inputs, probe, cold_junction, calibration, tolerate)

    def _begin(self) -> int:
        self._recover()
        self._turns.queue.append(self)
        try:
            wait_ms = self._turns.advance()
        except Busy:
            wait_ms = 0
        self._wait(0 if self._result else wait_ms, wait_ms + _BUSY_TIMEOUT_MS)
        return 0

    def _poll(self) -> int:
        wait_ms = 0 if self._result else self._turns.advance()
        if not self._result:
            self._wait(wait_ms, wait_ms + _BUSY_TIMEOUT_MS)
            return PENDING
        found, self._emf_nv, self._cold_mc = self._result
        self._stamp_ms = self._ended_ms
        return found

    def _recover(self) -> None:
        self._turns.cancel(self)
        self._result = None


def pair_code(inputs: "tuple[int, int]", codes: "dict[tuple[int, int], int]") -> int:
    """Return the chip's code for a (plus, minus) pair of inputs."""
    for pair, code in codes.items():
        if inputs in (pair, list(pair)):
            return code
    raise ValueError("inputs must be one of " + ", ".join([str(pair) for pair in sorted(codes)]))


def saturation(code: int, top: int) -> int:
    """Return the fault of a result that sticks at an end. Bias resistors pull an open probe to the top."""
    return faults.OPEN if code == top else faults.UNDER_RANGE if code == ~top else 0
