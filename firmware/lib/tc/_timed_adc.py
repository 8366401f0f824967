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

    def _convert(self, config: int) -> "Generator[int, None, int | None]":
        """Return the result, or None if it has not changed. A change also shows that the chip is idle."""
        before = yield from when_free(self.start, config)
        yield self.longest_ms(config)
        code: int = yield from when_free(self.result, config)
        return None if code == before else code

    def _fresh(self, config: int, *others: int) -> "Generator[int, None, int]":
        code = yield from self._convert(config)
        if code:
            return code
        # Unchanged may be a stopped converter, and 0 a reset. Put something else there, and try again.
        for other in others:
            if (yield from self._convert(other)) is not None:
                code = yield from self._convert(config)
                if code is not None:
                    return code
                break
        raise SensorError(faults.TIMEOUT)

    def measure(self, settings: int, unsettled: bool) -> "Steps":
        coarse = self.coarser(settings)
        if unsettled:
            yield from when_free(self.stop)
            yield self.settle_ms
            yield from self._fresh(coarse, self.thermometer, settings)  # may be an older conversion's result
        cold_code = yield from self._fresh(self.thermometer, coarse, settings)
        code = yield from self._fresh(settings, self.thermometer, coarse)
        return self.decode(settings, code, cold_code)
