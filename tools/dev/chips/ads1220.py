"""The ADS1220 in normal mode with its internal reference, command by command (SBAS501B)."""

from dev.chips._description import ADS_SPI_PINS, RESET_LOOKS_STOPPED, Description, FrontEnd, Wiring
from dev.sim.ads import Ads
from dev.sim.wires import SpiChip

CONTINUOUS, THERMOMETER = 0x04, 0x02
_PAIRS = {0: (0, 1), 5: (2, 3)}
_RATES_HZ = (20.0, 44.95, 88.8, 173.1, 328.6, 594.0, 988.4, 988.4)  # the true ones (Table 11)
_RESET_MS = 0.06
# Another reference, an excitation current or the burn-out current: each gives a plausible, wrong result.
_SPOILERS = 0xC70001
_OTHER_REFERENCE_UV = 3_300_000


class Ads1220(Ads, SpiChip):
    """The chip. A conversion's config is register 2, register 0 and register 1, in that order."""

    modes = (1,)
    max_baudrate = 6_600_000
    write_starts = True  # a conversion, as section 8.4.2 says; if not, a chip at rest waits for START
    _deaf_until_ms = 0.0
    _deaf = False  # for a frame that begins too soon after a reset

    def power_cycle(self) -> None:
        """Stop, with all registers and the result 0."""
        super().power_cycle()
        self.registers = bytearray(4)
        self.powered_down = False
        self._unsent = b""
        self._to_write = range(0)

    def select(self) -> None:
        """Expect a command. Without one, the chip shifts out its result."""
        self._deaf = self.clock.now_ms < self._deaf_until_ms
        self._unsent, self._to_write = self.result.to_bytes(3, signed=True), range(0)

    def exchange(self, sent: bytes) -> bytes:
        """Take commands and their data, also while an answer goes out."""
        answer = bytearray(b"\xff" * len(sent))
        for index, byte in enumerate(sent):
            if self._unsent:
                answer[index], self._unsent = self._unsent[0], self._unsent[1:]
            if self._to_write:
                self.registers[self._to_write[0]], self._to_write = byte, self._to_write[1:]
                if not self._to_write and (self.write_starts or self.busy):
                    self._start()
            elif not self._deaf:
                self._command(byte)
        return bytes(answer)

    def _start(self) -> None:
        self.powered_down = False
        self.begin(int.from_bytes(self.registers[:2]) | self.registers[2] << 16)

    def _command(self, byte: int) -> None:
        first, end = byte >> 2 & 3, min((byte >> 2 & 3) + (byte & 3) + 1, 4)
        if byte & 0xFE == 0x06:
            self.power_cycle()
            self._deaf_until_ms = self.clock.now_ms + _RESET_MS
        elif byte & 0xFE == 0x08:
            self._start()
        elif byte & 0xFE == 0x02:
            self.powered_down = True  # once the running conversion has ended
        elif byte >> 4 == 1:
            self._unsent = self.result.to_bytes(3, signed=True)
        elif byte >> 4 == 2:
            self._unsent = bytes(self.registers[first:end])
        elif byte >> 4 == 4:
            self._to_write = range(first, end)

    def _ended(self) -> None:
        if self.registers[1] & CONTINUOUS and not self.powered_down:
            self._start()

    def _period_ms(self, config: int) -> float:
        return 1000 / _RATES_HZ[config >> 5 & 7]

    def _convert(self, config: int) -> int:
        if config & THERMOMETER:
            return self._die_code(24)
        range_uv = (_OTHER_REFERENCE_UV if config & _SPOILERS else 2_048_000) / (1 << (config >> 9 & 7))
        return self._probe_code(_PAIRS.get(config >> 12 & 15), range_uv, 24)


_DEFAULT = FrontEnd("ADS1220", "ads1220.ADS1220", Ads1220, "spi", 0.016, 125)
_PINS = {"supply": "AVDD, DVDD", "ground": "AVSS, DGND, CLK"} | ADS_SPI_PINS
CHIP = Description(
    Wiring("ads1220", "ADS1220", _PINS, ("AIN0", "AIN1"), "bias resistors"),
    [_DEFAULT],
    main_modes=[_DEFAULT.mode(rate_hz=1000)],
    other_modes=[
        *(_DEFAULT.mode(rate_hz=rate_hz) for rate_hz in (45, 90, 175, 330, 600)),
        _DEFAULT.with_quirks("started only by START", write_starts=False),
    ],
    other_settings=[{"inputs": (2, 3)}, {"inputs": (2, 3), "rate_hz": 20}],
    leftovers=[("435004C700",)],  # the other pair, all the time, with another reference and a current source
    blind_spots=[RESET_LOOKS_STOPPED],
)
