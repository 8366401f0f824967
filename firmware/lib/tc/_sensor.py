"""What all sensors share: waiting, deadlines, faults, the cold junction and calibration.

A driver supplies `_begin` and `_poll`, and `_recover` if it keeps state. None of them sleeps.
"""

import tc
import tc._clock as _clock  # on MicroPython, `from tc import` would load the table of lazy names
import tc.faults as faults
from tc._bus import Busy
from tc._reading import Reading, SensorError
from tc._thermocouple import convert

try:
    from micropython import const  # saves loading _compat
except ImportError:
    from tc._compat import const  # type: ignore[assignment, no-redef, unused-ignore]

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable, Optional, Union

    from tc._thermocouple import Thermocouple

    Calibration = Optional[Callable[[float], float]]
    ColdJunction = Union[float, Callable[[], float], None]

PENDING = const(-1)  # from `_begin` or `_poll`: ask again later
_LOCKED = const(-2)

_IDLE = const(0)
_STARTING = const(1)
_CONVERTING = const(2)
_DONE = const(3)

# Places in `_timer`.
_ARMED = const(0)
_WAIT = const(1)
_TIMEOUT = const(2)

_MASK = const(0x1FFFFFFF)
MAX_AGE_MS = const(10_000)
_BUSY_TIMEOUT_MS = const(1000)
_POLL_MS = const(4)
_INVALID = const(-0x3FFFFFFF)


def since(then_ms: int) -> int:
    """Return the milliseconds since `then_ms`. Unsigned, so days of neglect never look like the future."""
    return (_clock.ticks_ms() - then_ms) & _MASK


class Sensor:
    """A thermocouple behind some front end."""

    _has_cold = True  # whether the front end knows or assumes a cold junction of its own
    _assumed_cold_mc: "int | None" = None  # used, but not reported, where `_poll` gives no `_cold_mc`

    def __init__(
        self,
        probe: "Thermocouple | None",
        cold_junction: "ColdJunction",
        calibration: "Calibration",
        tolerate: int,
    ) -> None:
        self._probe = probe = tc.K if probe is None else probe
        if not hasattr(probe, "_limits"):
            raise TypeError("probe must be a type such as tc.K")
        self._external_cold: Callable[[], int | None] | None = None
        self._calibrate: Callable[[int], int | None] | None = None  # and checks the alarms
        self._fatal = -1
        self._timer = [0, 0, 0]  # a list, because a store to an object with a property is slow
        self._faults = 0
        self._state = _IDLE
        self._skipped = False
        self._last: Reading | None = None
        needs_cold = cold_junction is not None or not self._has_cold or probe.max_c < 20
        if needs_cold or calibration is not None or tolerate != 0:
            from tc._options import configure

            configure(self, needs_cold, cold_junction, calibration, tolerate)

    if TYPE_CHECKING:
        # What `_poll` has found; `start` clears them.
        _emf_nv: int | None
        _cold_mc: int | None
        _shown_mc: int | None  # from a chip that converts by itself

        def _begin(self) -> int:
            """Start a conversion and call `_wait`. Return 0, faults, or PENDING to be called again."""

        def _poll(self) -> int:
            """Return PENDING; or set `_emf_nv` (or `_shown_mc`) and `_cold_mc`, and return 0 or faults."""

    def _recover(self) -> None:
        """Forget a conversion that timed out, raised or was dropped. Must not use the bus."""

    def _wait(self, wait_ms: int, timeout_ms: int) -> None:
        """Leave the chip alone for `wait_ms` from now, and give up `timeout_ms` from now."""
        timer = self._timer
        timer[_ARMED], timer[_WAIT], timer[_TIMEOUT] = _clock.ticks_ms(), wait_ms, timeout_ms

    def _drop(self) -> None:
        self._state = _IDLE
        self._emf_nv = self._cold_mc = self._shown_mc = None
        self._recover()

    def start(self) -> None:
        """Begin a conversion, unless one is running or waits to be fetched. Never sleeps."""
        if self._state:
            # A forgotten conversion is replaced, but only once: a loop too slow for it must see STALE.
            if self._skipped or since(self._started_ms) <= MAX_AGE_MS:
                return
            self._skipped = True
            self._drop()
        self._emf_nv = self._cold_mc = self._shown_mc = None
        self._wait(0, _BUSY_TIMEOUT_MS)
        self._started_ms: int = self._timer[_ARMED]
        self._state = _STARTING
        self.ready()

    def ready(self) -> bool:
        """Return whether `fetch` has a result, a fault or a timeout to give. Never sleeps."""
        if not _IDLE < self._state < _DONE:
            return self._state == _DONE
        timer = self._timer
        armed_ms = timer[_ARMED]
        elapsed_ms = since(armed_ms)
        if elapsed_ms < timer[_WAIT]:
            return False
        # The conversion ended soon after it was last known to be running, however late we look.
        self._stamp_ms = (armed_ms + timer[_WAIT]) & _MASK
        found = self._step()
        if not found and self._state == _STARTING:
            self._state = _CONVERTING
            return False
        if found < 0:
            if since(self._started_ms) <= MAX_AGE_MS:
                if timer[_ARMED] != armed_ms or timer[_WAIT] > elapsed_ms:
                    return False  # the driver has begun another wait
                if elapsed_ms < timer[_TIMEOUT]:
                    timer[_WAIT] = elapsed_ms
                    return False
            found = faults.BUS if found == _LOCKED else faults.TIMEOUT
            self._drop()
        self._faults = found
        self._state = _DONE
        return True

    def _step(self) -> int:
        try:
            return self._poll() if self._state == _CONVERTING else self._begin()
        except BaseException as error:
            found = error
        if isinstance(found, Busy):
            return _LOCKED
        self._drop()  # also for Ctrl-C, which may have cut a step in half
        if isinstance(found, SensorError):
            return found.faults
        if isinstance(found, OSError):
            return faults.BUS
        raise found

    def fetch(self) -> Reading:
        """Return the conversion's reading, once; NOT_READY if there is none. Never sleeps."""
        if not self.ready():
            return Reading((faults.NOT_READY, None, None, None, _clock.ticks_ms()))
        self._state = _IDLE
        if self._skipped:  # a store costs more than the test
            self._skipped = False
        if since(self._started_ms) > MAX_AGE_MS:
            self._drop()
            self._faults |= faults.STALE
        elif self._external_cold and self._shown_mc is None:
            self._cold_mc = self._external_cold()
            if self._cold_mc is None:
                self._faults |= faults.COLD_JUNCTION
        t_mc = None
        if not self._faults & self._fatal:
            t_mc = self._convert() if self._shown_mc is None else self._shown_mc
        if t_mc is not None and self._calibrate:
            t_mc = self._calibrate(t_mc)
        self._last = Reading((self._faults, t_mc, self._emf_nv, self._cold_mc, self._stamp_ms))
        return self._last

    def _convert(self) -> "int | None":
        emf_nv, cold_mc = self._emf_nv, self._cold_mc
        if cold_mc is None:
            cold_mc = self._assumed_cold_mc
        if emf_nv is not None and cold_mc is not None:
            t_mc = convert(self._probe._tables, emf_nv, cold_mc, 0)
            if t_mc != _INVALID:
                return t_mc
        from tc._refusal import reason

        self._faults |= reason(self._probe, emf_nv, cold_mc)
        return None

    def _restart(self) -> None:
        """Make sure that the next result is of a conversion that ends after now."""
        if self._state and (self.ready() or since(self._started_ms) > self._timer[_TIMEOUT]):
            self._drop()
        self.start()

    def _pause_ms(self) -> int:
        """Return how long a waiting caller should sleep."""
        return max(self._timer[_WAIT] - since(self._timer[_ARMED]), _POLL_MS)

    def read(self) -> Reading:
        """Wait for a new conversion. A hardware fault or a timeout is in the reading, not raised."""
        self._restart()
        while self._state and not self.ready():  # idle only if a timer's callback took the result
            _clock.sleep_ms(self._pause_ms())
        return self.fetch()

    async def read_async(self) -> Reading:
        """Do as `read`, while other tasks run. It may be cancelled at any time."""
        from tc._group import read_all_async

        return (await read_all_async((self,)))[0]

    @property
    def temperature(self) -> float:
        """A new temperature in °C. Raises `tc.SensorError` if there is none."""
        return self.read().celsius
