"""What all sensors share: waiting, deadlines, faults, the cold junction and calibration.

A driver supplies `_begin` and `_poll`, and `_recover` if it keeps state. None of them sleeps.
"""

import tc
from tc import _clock, _thermocouple, faults
from tc._bus import Busy
from tc._compat import const
from tc._reading import Reading, SensorError

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable, Optional, Union

    from tc._thermocouple import Thermocouple

    Calibration = Optional[Callable[[float], float]]
    ColdJunction = Union[float, Callable[[], float], None]

PENDING = const(-1)  # from `_begin` or `_poll`: ask again later

_IDLE = const(0)
_STARTING = const(1)
_CONVERTING = const(2)
_DONE = const(3)

_MASK = const(0x1FFFFFFF)  # ages are taken unsigned, so that days of neglect never look like the future
_MAX_AGE_MS = const(10_000)
_BUSY_TIMEOUT_MS = const(1000)
_POLL_MS = const(4)
_NOT_A_TEMPERATURE = const(-1_000_000_000)
_TYPE_B_COLD_NV = const(-25_000)  # a healthy type B probe gives at least this, whatever the room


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
        if not hasattr(probe, "_try_millicelsius"):
            raise TypeError("probe must be a type such as tc.K")
        self._external_cold: Callable[[], int | None] | None = None
        self._calibrate: Callable[[int], int | None] | None = None
        self._alarms: Callable[[int, int | None], int] | None = None
        self._fatal = -1
        self._state = _IDLE
        self._skipped = False
        self._last: Reading | None = None
        self._clear()
        needs_cold = cold_junction is not None or not self._has_cold or probe.max_c < 20
        if needs_cold or calibration is not None or tolerate != 0:
            from tc import _options

            if needs_cold:
                _options.set_cold_junction(self, cold_junction)
            if calibration is not None:
                _options.set_calibration(self, calibration)
            _options.set_tolerate(self, tolerate)

    def _begin(self) -> int:
        """Start a conversion and call `_wait`. Return 0, faults, or PENDING to be called again."""
        raise NotImplementedError

    def _poll(self) -> int:
        """Return PENDING; or set `_emf_nv` (or `_shown_mc`) and `_cold_mc`, and return 0 or faults."""
        raise NotImplementedError

    def _recover(self) -> None:
        """Forget a conversion that timed out, raised or was dropped. Must not use the bus."""

    def _wait(self, wait_ms: int, timeout_ms: int) -> None:
        """Leave the chip alone for `wait_ms` from now, and give up `timeout_ms` from now."""
        self._armed_ms = _clock.ticks_ms()
        self._wait_ms = wait_ms
        self._timeout_ms = timeout_ms

    def _clear(self) -> None:
        self._emf_nv: int | None = None
        self._cold_mc: int | None = None
        self._shown_mc: int | None = None  # from a chip that converts by itself

    def _age_ms(self) -> int:
        return (_clock.ticks_ms() - self._started_ms) & _MASK

    def start(self) -> None:
        """Begin a conversion, unless one is running or waits to be fetched. Never sleeps."""
        if self._state:
            # A forgotten conversion is replaced, but only once: a loop too slow for it must see STALE.
            if self._skipped or self._age_ms() <= _MAX_AGE_MS:
                return
            self._skipped = True
            self._drop()
        self._clear()
        self._wait(0, _BUSY_TIMEOUT_MS)
        self._started_ms: int = self._armed_ms
        self._state = _STARTING
        self.ready()

    def ready(self) -> bool:
        """Return whether `fetch` has a result, a fault or a timeout to give. Never sleeps."""
        if _IDLE < self._state < _DONE:
            elapsed_ms = (_clock.ticks_ms() - self._armed_ms) & _MASK
            if elapsed_ms >= self._wait_ms:
                self._advance(elapsed_ms)
        return self._state == _DONE

    def _advance(self, elapsed_ms: int) -> None:
        armed_ms = self._armed_ms
        # The conversion ended soon after it was last seen or known to be running, however late we look.
        self._stamp_ms = (armed_ms + self._wait_ms) & _MASK
        found = self._step()
        if found == PENDING:
            if self._age_ms() > _MAX_AGE_MS:
                found = faults.TIMEOUT
            elif self._armed_ms != armed_ms or self._wait_ms > elapsed_ms:
                return  # the driver has begun another wait
            elif elapsed_ms < self._timeout_ms:
                self._wait_ms = elapsed_ms
                return
            else:
                found = faults.BUS if self._busy else faults.TIMEOUT
            self._drop()
        self._faults = found
        self._state = _DONE

    def _step(self) -> int:
        self._busy = False
        try:
            if self._state == _CONVERTING:
                return self._poll()
            found = self._begin()
            if not found:
                self._state = _CONVERTING
            return found or PENDING
        except BaseException as error:
            return self._failed(error)

    def _failed(self, error: BaseException) -> int:
        if isinstance(error, Busy):
            self._busy = True
            return PENDING
        self._drop()  # also for Ctrl-C, which may have cut a step in half
        if isinstance(error, SensorError):
            return error.faults
        if isinstance(error, OSError):
            return faults.BUS
        raise error

    def _drop(self) -> None:
        self._state = _IDLE
        self._clear()
        self._recover()

    def fetch(self) -> Reading:
        """Return the conversion's reading, once; NOT_READY if there is none. Never sleeps."""
        if self._state != _DONE and not self.ready():
            return Reading((faults.NOT_READY, None, None, None, _clock.ticks_ms()))
        self._state = _IDLE
        self._skipped = False
        if self._age_ms() > _MAX_AGE_MS:
            self._clear()
            self._faults |= faults.STALE
        elif self._external_cold and self._shown_mc is None:
            self._cold_mc = self._external_cold()
            if self._cold_mc is None:
                self._faults |= faults.COLD_JUNCTION
        t_mc = None if self._faults & self._fatal else self._convert()
        self._last = reading = Reading((self._faults, t_mc, self._emf_nv, self._cold_mc, self._stamp_ms))
        return reading

    def _convert(self) -> "int | None":
        t_mc = self._shown_mc
        if t_mc is None:
            cold_mc = self._assumed_cold_mc if self._cold_mc is None else self._cold_mc
            if self._emf_nv is None or cold_mc is None:
                self._faults |= faults.CORRUPT if self._emf_nv is None else faults.COLD_JUNCTION
                return None
            t_mc = self._probe._try_millicelsius(self._emf_nv, cold_mc)
            if t_mc < _NOT_A_TEMPERATURE:
                self._faults |= self._range_fault(t_mc, self._emf_nv)
                return None
        if self._calibrate:
            t_mc = self._calibrate(t_mc)
            if t_mc is None:
                self._faults |= faults.CALIBRATION
                return None
        if self._alarms:
            self._faults |= self._alarms(t_mc, self._cold_mc)
        return None if self._faults & self._fatal else t_mc

    def _range_fault(self, code: int, emf_nv: int) -> int:
        if code != _thermocouple.UNDER:
            return faults.OVER_RANGE if code == _thermocouple.OVER else faults.COLD_JUNCTION
        return faults.COLD if self._probe._base == "B" and emf_nv >= _TYPE_B_COLD_NV else faults.UNDER_RANGE

    def _restart(self) -> None:
        """Make sure that the next result is of a conversion that ends after now."""
        if self._state and (self.ready() or self._age_ms() > self._timeout_ms):
            self._drop()
        self.start()

    def _pause_ms(self) -> int:
        """Return how long a waiting caller should sleep."""
        return max(self._wait_ms - ((_clock.ticks_ms() - self._armed_ms) & _MASK), _POLL_MS)

    def _outcome(self, before: "Reading | None") -> "Reading | None":
        """Return the first reading after `before`, even if another task has fetched it; else None."""
        if self._last is not before:
            return self._last
        if not self._state:
            self.start()  # an exception in another task ended the conversion
        return self.fetch() if self.ready() else None

    def read(self) -> Reading:
        """Wait for a new conversion. A hardware fault or a timeout is in the reading, not raised."""
        self._restart()
        before = self._last
        while True:
            reading = self._outcome(before)
            if reading:
                return reading
            _clock.sleep_ms(self._pause_ms())

    async def read_async(self) -> Reading:
        """Do as `read`, while other tasks run. It may be cancelled at any time."""
        self._restart()
        before = self._last
        while True:
            reading = self._outcome(before)
            if reading:
                return reading
            await _clock.sleep_async(self._pause_ms())

    @property
    def temperature(self) -> float:
        """A new temperature in °C. Raises `tc.SensorError` if there is none."""
        return self.read().celsius
