"""The MAX31855's frame and timing (datasheet rev 5)."""

from dev.chips._description import POWER_PINS, Description, FrontEnd, Wiring
from dev.sim.clock import Clock
from dev.sim.probe import Probe
from dev.sim.shifter import Shifter, clamped

SLOPES_UV = {"K": 41.276, "J": 57.953, "N": 36.256, "T": 52.18, "E": 76.373, "R": 10.506, "S": 9.587}
_CONVERSION_MS = 100
_POWER_UP_MS = 200


class Max31855(Shifter):
    """The chip of letter `part`, with `probe` on its inputs, as slow as the datasheet allows."""

    max_baudrate = 5_000_000
    chip_faults = ("stuck", "short_gnd", "short_vcc")

    def __init__(self, clock: Clock, probe: Probe, part: str = "K") -> None:
        super().__init__(clock)
        self.probe = probe
        self.part = part
        self.die_c: float | None = None  # None: at the probe's cold junction
        self.short_gnd = self.short_vcc = False
        self.forced: bytes | None = None  # replaces each new frame
        self.samples_first = False  # a result shows the probe as its conversion began, not as it ended
        self.power_cycle()

    def power_cycle(self) -> None:
        """Have no result for 200 ms."""
        self.frame = self._begun = bytes(4)
        self._due_ms = self.clock.now_ms + _POWER_UP_MS

    def tick(self) -> None:
        """Finish the conversions that are due."""
        late_ms = self.clock.now_ms - self._due_ms
        if late_ms >= 0 and not self.stuck:
            self._due_ms += (late_ms // _CONVERSION_MS + 1) * _CONVERSION_MS
            begun, self._begun = self._begun, self._convert()
            is_older = self.samples_first and late_ms < _CONVERSION_MS and any(begun)
            self.frame = self.forced or (begun if is_older else self._begun)

    def could_send(self, frame: bytes) -> bool:
        """D17 and D3 are always 0, and D16 is set with any of D2 to D0 (Table 2)."""
        bits = int.from_bytes(frame)
        return not bits & (1 << 17 | 1 << 3) and bool(bits >> 16 & 1) == bool(bits & 7)

    def _convert(self) -> bytes:
        return frame_of(self.probe, self.part, self.die_c, self.short_gnd, self.short_vcc)


def frame_of(probe: Probe, part: str, die_c: float | None, short_gnd: bool, short_vcc: bool) -> bytes:
    """Return the 32 bits that a conversion gives."""
    die_c = probe.cold_c if die_c is None else die_c
    flags = probe.open | short_gnd << 1 | short_vcc << 2
    shown_c = 2047.75 if probe.open else die_c + probe.emf_uv() / SLOPES_UV[part]
    first = clamped(shown_c * 4, 14) << 2 | (flags != 0)
    second = clamped(die_c * 16, 12) << 4 | flags
    return first.to_bytes(2, signed=True) + second.to_bytes(2, signed=True)


_DEFAULT = FrontEnd("MAX31855", "max31855.MAX31855", Max31855, "spi", 10.32, 105, shows_stuck=False)
CHIP = Description(
    Wiring("max31855", "MAX31855", POWER_PINS | {"sck": "CLK", "miso": "DO", "cs": "CS"}),
    [_DEFAULT],
    other_modes=[
        # A steeper probe than the chip's own, so that the chip's top code is a voltage in range.
        _DEFAULT.mode(part="S").but(highest_c=450).with_quirks("for type S", part="S"),
        # Its result is worked out from its own thermometer, which clamps at -128 °C.
        _DEFAULT.but(name="MAX31855, with a thermometer", cold="given", broken_die_c=-200),
    ],
)
