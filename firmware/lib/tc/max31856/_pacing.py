"""When a result of the MAX31856 is new: by the clock or by DRDY. By default each read is one conversion."""

from tc import faults
from tc._compat import const
from tc._port import clock
from tc._sensing.contract import Driver
from tc._sensing.reading import SensorError

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable, Generator, Optional

    from tc._sensing.types import Steps, Waits
    from tc.max31856._output import Output
    from tc.max31856._registers import Registers

    Drdy = Optional[Callable[[], int]]

_TRIES = const(3)
_POLL_MS = const(3)
_FOREIGN_MS = const(1000)  # the longest conversion, whatever the settings
_SHORTEST_MS = const(50)  # no conversion ends sooner


class Pacing(Driver):
    """What single conversions and a series have in common. `drdy` reads that pin, if it is wired."""

    name = "MAX31856"

    def __init__(self, registers: "Registers", output: "Output", drdy: "Drdy") -> None:
        self.bus = registers.bus
        self._chip = registers
        self._output = output
        self._drdy = drdy
        self._conversion_ms = registers.settings.conversion_ms()
        self.deadline_ms = _FOREIGN_MS + 4 * self._conversion_ms

    def _take_over(self, streaming: bool, after_bad_start: bool) -> "Waits":
        """Stop the chip, and sit out a conversion with other settings, whose result would pass for ours."""
        chip = self._chip
        chip.read()
        if chip.is_blank():
            chip.write_sign_of_life()
            chip.read()
            if chip.is_blank():
                raise SensorError(faults.NO_CHIP)
        chip.adopt_mark()
        if chip.may_be_converting() or after_bad_start:
            wait_ms = chip.stop(streaming)
            chip.adopt_mark()
            if wait_ms:
                yield wait_ms
                chip.read()
                if chip.is_in_one_shot():  # its settings have changed since it began
                    yield _FOREIGN_MS - wait_ms
                    chip.read()
                if chip.is_in_one_shot():
                    chip.check_voltage()  # which may say why
                    raise SensorError(faults.TIMEOUT)

    def _start(self, streaming: bool, must_take_over: bool) -> "Generator[int, None, int]":
        """Start the chip and verify its settings. Return the time of the start."""
        for attempt in range(_TRIES):
            taking_over = must_take_over or attempt > 0
            if taking_over:
                yield from self._take_over(streaming, attempt > 0)
            began_ms = clock.ticks_ms()
            self._chip.start(streaming, taking_over)
            self._chip.read()
            if self._chip.has_our_settings(streaming):
                break
        self._chip.check(streaming)
        return began_ms

    def _drdy_stayed_high(self, streaming: bool) -> bool:
        """Check that the last read has raised DRDY. A wire that stays low makes an old result seem new."""
        if not self._drdy or self._drdy():
            return True
        self._chip.verify(streaming)  # a conversion may have ended this very moment
        if not self._drdy():
            raise SensorError(faults.TIMEOUT)
        return False

    def _until_drdy(self, began_ms: int, timeout_ms: int, streaming: bool) -> "Waits":
        while self._drdy:
            late = clock.since(began_ms) >= timeout_ms  # first, in case the host stalls after its look
            if not self._drdy():
                return
            if late:
                self._chip.verify(streaming)  # the registers may say why
                raise SensorError(faults.TIMEOUT)
            yield _POLL_MS


class OneShot(Pacing):
    """One conversion for each read, each with its own open test."""

    def __init__(self, registers: "Registers", output: "Output", drdy: "Drdy") -> None:
        super().__init__(registers, output, drdy)
        self._known = False  # whether the chip has ever been taken over
        # The datasheet does not say when 1SHOT clears. So it is relied on only once it has been seen set.
        self._holds_1shot = False

    def measure(self) -> "Steps":
        chip = self._chip
        self._output.prepare()  # first: a user's function may use the bus, in another mode
        known = self._known and chip.is_as_we_left_it()
        began_ms = yield from self._start(False, not known)
        if not chip.is_in_one_shot():  # noise may have taken just that bit
            began_ms = yield from self._start(False, False)
        seen_1shot, old_code = chip.is_in_one_shot(), chip.code()

        timeout_ms = self._conversion_ms * 5 // 4
        # After a stall, the conversion may have ended before our read, which has then raised DRDY for good.
        if self._drdy and self._drdy_stayed_high(False) and clock.since(began_ms) < _SHORTEST_MS:
            yield from self._until_drdy(began_ms, timeout_ms, False)
        else:
            yield self._conversion_ms if seen_1shot else timeout_ms
        while True:  # 1SHOT may clear after DRDY has fallen
            late = clock.since(began_ms) >= timeout_ms
            chip.verify()
            if not chip.is_in_one_shot():
                break
            if late:
                raise SensorError(faults.TIMEOUT)
            yield _POLL_MS
        if not seen_1shot and chip.code() == old_code and (self._holds_1shot or chip.has_never_converted()):
            raise SensorError(faults.TIMEOUT)  # it takes the settings, but does not start
        self._drdy_stayed_high(False)
        self._known, self._holds_1shot = True, seen_1shot
        return self._output.sample(chip)
