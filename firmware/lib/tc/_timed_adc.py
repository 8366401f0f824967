"""An ADC with a thermometer, but no register that says when a result is new.

After the longest conversion time, the result is trusted only if it has changed. The thermometer and the
probe are converted in turn, so it nearly always has; where it has not, a third conversion settles it.
"""

from tc import faults
from tc._compat import const
from tc._multiplexer import Converter, when_free
from tc._reading import SensorError

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Generator

    from tc._multiplexer import Result, Steps


class TimedConverter(Converter):
    """A subclass gives the register work, for a `config` that is an integer of its own making."""

    thermometer: int  # the config for the chip's own temperature
    settle_ms = 0  # the longest that a conversion can run on after `stop`

    def stop(self) -> None:
        """End whatever the chip was doing."""
        raise NotImplementedError

    def start(self, config: int) -> int:
        """Start a conversion, and return the result that it will replace."""
        raise NotImplementedError

    def longest_ms(self, config: int) -> int:
        """Return how long to wait for that conversion."""
        raise NotImplementedError

    def result(self, config: int) -> int:
        """Return the signed result, after checking that the chip is there."""
        raise NotImplementedError

    def coarser(self, config: int) -> int:
        """Return a config that gives a much smaller code for the same probe."""
        raise NotImplementedError

    def decode(self, config: int, code: int, cold_code: int) -> "Result":
        """Return the measurement for the two results."""
        raise NotImplementedError

    def _convert(self, config: int) -> "Generator[int, None, tuple[int, int]]":
        before = yield from when_free(self.start, config)
        yield self.longest_ms(config)
        return before, (yield from when_free(self.result, config))

    def _fresh(self, config: int, other: int, coarse: int) -> "Generator[int, None, int]":
        """Return the result for `config`. A conversion has then been seen to end, so the chip is idle."""
        before, code = yield from self._convert(config)
        if code and code != before:
            return code
        # Unchanged may be a stopped converter, and 0 a reset. Put something else there, and try again.
        for step in (coarse if code else other, config):
            before, code = yield from self._convert(step)
            if code == before:
                raise SensorError(faults.TIMEOUT)
        return code

    def measure(self, settings: int) -> "Steps":
        coarse = self.coarser(settings)
        if self.unsettled:
            yield from when_free(self.stop)
            yield self.settle_ms
            yield from self._fresh(coarse, self.thermometer, self.thermometer)  # may be an older one's result
        cold_code = yield from self._fresh(self.thermometer, settings, coarse)
        code = yield from self._fresh(settings, self.thermometer, coarse)
        return self.decode(settings, code, cold_code)
