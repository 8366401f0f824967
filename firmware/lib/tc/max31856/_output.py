"""What the MAX31856's result means. By default it is a voltage, which tc converts."""

from tc import faults
from tc._compat import const
from tc._sensing.contract import Sample

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from tc.max31856._registers import Registers

# The rated range of the chip's thermometer. A little further out, it clamps.
COLDEST_MC = const(-55_000)
HOTTEST_MC = const(125_000)

_FULL_SCALE = const(131_071)  # the rated range is half of what the 19 bits hold


class Output:
    """Turns the registers into a sample. `own_cold` is whether the chip's cold junction counts."""

    def __init__(self, own_cold: bool) -> None:
        self._own_cold = own_cold

    def prepare(self) -> None:
        """Bring the settings up to date, before a conversion."""

    def sample(self, registers: "Registers") -> Sample:
        """Return the sample that `registers` hold."""
        sample = Sample(cold_mc=registers.cold_mc())
        if self._own_cold and not COLDEST_MC <= registers.cold_mc() <= HOTTEST_MC:
            sample.faults = faults.COLD_JUNCTION
        if registers.is_open():
            sample.faults |= faults.OPEN
        else:
            self.decode(registers, sample)
        return sample

    def decode(self, registers: "Registers", sample: Sample) -> None:
        """Put the result into `sample`, with its faults."""
        raise NotImplementedError


class Voltage(Output):
    """Voltage mode, in which the code is gain * 1.6 * 2^17 * volts (CR1, TC TYPE)."""

    def __init__(self, gain: int, own_cold: bool) -> None:
        super().__init__(own_cold)
        self._shift = 0 if gain == 8 else 2

    def decode(self, registers: "Registers", sample: Sample) -> None:
        code = registers.code()
        sample.emf_nv = (code * 596 + ((code * 761 + 8192) >> 14)) >> self._shift  # 596.046 nV at gain 8
        if not -_FULL_SCALE < code < _FULL_SCALE:
            sample.faults |= faults.OVER_RANGE if code > 0 else faults.UNDER_RANGE
