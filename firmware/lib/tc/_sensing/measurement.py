"""Running a driver: its turn at the chip, its waits, its retries and its deadline. Nothing here sleeps."""

from tc import faults
from tc._compat import const
from tc._port import clock
from tc._port.bus import NoAnswer, chip_of, claim, release
from tc._sensing.contract import Sample, checked_sample
from tc._sensing.reading import SensorError

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable

    from tc._port.bus import Bus
    from tc._sensing.contract import Driver
    from tc._sensing.reading import Reading
    from tc._sensing.types import Steps

MAX_AGE_MS = const(10_000)

_LONGEST_LOCK_MS = const(1000)  # of all the waits for a locked bus together
_LOCK_POLL_MS = const(4)
_RETRIES = const(2)
_NEGLECT_MS = const(100)
_HOUR_S = const(3600)


def fault_of(error: "SensorError | OSError") -> int:
    """Return the faults that a driver's error stands for."""
    if isinstance(error, SensorError):
        return error.faults or faults.CORRUPT
    return faults.NO_CHIP if isinstance(error, NoAnswer) else faults.BUS


class Measurement:
    """One conversion, from its place in the chip's queue to its outcome. It has ended once `sample` is set.

    Whoever asks moves the whole queue on, so one that was started and then neglected holds up no other.
    `begin` returns the generator of an attempt.
    """

    # What most measurements never change stays here, where it takes none of their memory or time.
    sample: "Sample | None" = None
    reading: "Reading | None" = None  # kept, so that all who wait get the same one
    waiters = 0
    _steps: "Steps | None" = None
    _left_s: "float | None" = None
    _retries = 0
    _wait_ms = 0
    _waited_ms = 0
    _neglected = False
    _locked_ms = 0
    _seen_locked_ms: "int | None" = None

    def __init__(self, driver: "Driver", bus: "Bus", begin: "Callable[[], Steps]", max_age_ms: int) -> None:
        self.started_ms = self._wait_began_ms = clock.ticks_ms()
        self._driver = driver
        self._bus = bus
        self._begin = begin
        self._max_age_ms = max_age_ms
        chip_of(bus).queue.append(self)

    def advance(self) -> bool:
        """Take the step that is due at this chip, if any. Returns whether this measurement has ended."""
        queue = chip_of(self._bus).queue
        while self.sample is None:
            if not queue[0].step():
                return False
        return True

    def outcome(self) -> Sample:
        """Return the sample, or NOT_READY."""
        return self.sample or Sample(faults=faults.NOT_READY)

    def ended_ms(self) -> int:
        """Return when the conversion ended: with its last wait, however late anybody looked."""
        if self.sample and self.sample.ticks_ms is not None:
            return self.sample.ticks_ms
        return clock.ticks_add(self._wait_began_ms, self._wait_ms)

    def pause_ms(self) -> int:
        """Return how long nothing will be due at this chip."""
        first: Measurement = chip_of(self._bus).queue[0]
        return first.due_in_ms()

    def leave(self) -> None:
        """Note that it goes on with nobody waiting for it."""
        self._left_s = clock.coarse_s()

    def can_be_shared(self) -> bool:
        """Return whether a read that begins now may take this measurement for its own."""
        # The tick counter wraps, so it alone cannot prove that one which was left is still young.
        if not self.waiters and (self._left_s is None or abs(clock.coarse_s() - self._left_s) > _HOUR_S):
            return False
        return not (self.advance() or self._neglected) and clock.since(self.started_ms) < MAX_AGE_MS // 2

    def due_in_ms(self) -> int:
        """For the first in the queue: return the time to its next step."""
        if self._seen_locked_ms is not None:
            return _LOCK_POLL_MS
        return max(self._wait_ms - clock.since(self._wait_began_ms), 0)

    def step(self) -> bool:
        """For the first in the queue: take its next step, if that is due. Returns whether it has ended."""
        late_ms = clock.since(self._wait_began_ms) - self._wait_ms
        if clock.since(self.started_ms) > self._max_age_ms:
            self._fail(faults.STALE)
        elif late_ms >= 0:
            if late_ms > _NEGLECT_MS and self._waited_ms:
                self._neglected = True
            try:
                self._run()
            except (SensorError, OSError) as error:
                self._retry_or_fail(fault_of(error))
            except BaseException:  # such as Ctrl-C, or a mistake in a driver. Others may be waiting too.
                self._fail(faults.BUS)
                raise
        return self.sample is not None

    def _run(self) -> None:
        if not claim(self._bus):
            self._note_lock()
            return
        if self._seen_locked_ms is not None:
            self._seen_locked_ms = None
        try:
            outcome = self._next()
        finally:
            release(self._bus)
        if isinstance(outcome, Sample):
            self._end(outcome)
        else:
            self._wait(outcome)

    def _next(self) -> "int | Sample":
        """Let the driver go on. Return the wait that it asks for, or its sample."""
        if self._steps is None:
            self._wait_began_ms, self._wait_ms = clock.ticks_ms(), 0
            steps = self._begin()
            if not hasattr(steps, "send"):  # a driver with no wait
                return checked_sample(steps)
            self._steps = steps
        try:
            return next(self._steps)
        except StopIteration as done:
            return checked_sample(done.value)

    def _note_lock(self) -> None:
        if self._seen_locked_ms is not None:
            self._locked_ms += clock.since(self._seen_locked_ms)
        self._seen_locked_ms = clock.ticks_ms()
        if self._locked_ms >= _LONGEST_LOCK_MS:
            self._fail(faults.BUS)

    def _wait(self, wait_ms: int) -> None:
        if not isinstance(wait_ms, int) or wait_ms < 0:  # such as 0.1, meant as seconds
            raise TypeError("a driver must yield whole milliseconds, not " + repr(wait_ms))
        # The deadline counts what was asked for, and not the time that passed: a slow host is no fault.
        self._waited_ms += wait_ms or 1
        if self._waited_ms > self._driver.deadline_ms:
            self._fail(faults.CORRUPT if self._retries else faults.TIMEOUT)
        else:
            self._wait_began_ms = clock.ticks_ms()
            self._wait_ms = wait_ms and wait_ms + 1  # the present tick may be all but over

    def _retry_or_fail(self, mask: int) -> None:
        if mask == faults.CORRUPT and self._retries < _RETRIES:
            self._retries += 1
            self._abandon()
            self._wait(1)
        else:
            self._fail(mask)

    def _abandon(self) -> None:
        steps, self._steps = self._steps, None
        if steps is not None:
            chip_of(self._bus).mishaps += 1
            steps.close()  # MicroPython does not close a generator that is merely dropped

    def _fail(self, mask: int) -> None:
        try:
            self._abandon()
        finally:
            self._end(Sample(faults=mask))

    def _end(self, sample: Sample) -> None:
        if self._driver.free_running:  # its result is from just now
            self._wait_began_ms, self._wait_ms = clock.ticks_ms(), 0
        self.sample, self._steps = sample, None
        queue = chip_of(self._bus).queue
        if self in queue:
            queue.remove(self)
