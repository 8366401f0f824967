"""The ADS1115 (SBAS444D) and ADS1118 (SBAS457F), register by register."""

from dev.sim.ads import Ads
from dev.sim.wires import I2cChip, SpiChip

START, SINGLE_SHOT, THERMOMETER = 0x8000, 0x0100, 0x0010
_PAIRS = {0: (0, 1), 1: (0, 3), 2: (1, 3), 3: (2, 3)}
_RANGES_MV = (6144, 4096, 2048, 1024, 512, 256, 256, 256)
_RATES_HZ = (8, 16, 32, 64, 128, 250, 475, 860)


class _Ads111x(Ads):
    _reset_config: int

    def power_cycle(self) -> None:
        """Stop, with the default config and a result of 0."""
        super().power_cycle()
        self.config = self._reset_config

    def configure(self, config: int) -> None:
        """Write the config register. A start is ignored while a conversion runs."""
        self.config = config & ~START
        if not self.busy and (config & START or not config & SINGLE_SHOT):
            self.begin(config)

    def _ended(self) -> None:
        self.configure(self.config)

    def _period_ms(self, config: int) -> float:
        return 1000 / _RATES_HZ[config >> 5 & 7]

    def _convert(self, config: int) -> int:
        return self._probe_code(_PAIRS.get(config >> 12 & 7), _RANGES_MV[config >> 9 & 7] * 1000, 16)


class Ads1115(_Ads111x, I2cChip):
    """The I2C chip. Its comparator is not simulated."""

    address = 0x48
    _reset_config = 0x0583

    def power_cycle(self) -> None:
        """Also point at the result."""
        super().power_cycle()
        self._pointer = 0

    def write(self, sent: bytes) -> None:
        """Set the pointer, and perhaps the config."""
        self._pointer = sent[0] & 3
        if self._pointer == 1 and len(sent) == 3:
            self.configure(int.from_bytes(sent[1:]))

    def read(self, count: int) -> bytes:
        """Give the register at the pointer."""
        registers = (self.result & 0xFFFF, self.config | START * (not self.busy), 0x8000, 0x7FFF)
        return registers[self._pointer].to_bytes(2).ljust(count, b"\xff")[:count]


class Ads1118(_Ads111x, SpiChip):
    """The SPI chip."""

    modes = (1,)
    _reset_config = 0x058B
    # The datasheet leaves open whether a frame that writes nothing reads back the register or itself.
    echoes_register = True
    reserved_bit_wavers = False  # against the datasheet, as reported on TI's forum (thread 1291243)
    _frames = 0
    _received = b""
    _answer = b""

    def select(self) -> None:
        """Load the last result."""
        self._frames += 1
        self._received = b""
        self._answer = self.result.to_bytes(2, signed=True)

    def exchange(self, sent: bytes) -> bytes:
        """Take a config while the result goes out, then echo it. The second half is a config too."""
        first = len(self._received)
        self._received += sent
        if first < 2 <= len(self._received):
            config = int.from_bytes(self._received[:2])
            valid = config & 6 == 2
            if valid:
                self.configure(config | 1)
            echo = self.config if valid or self.echoes_register else config
            self._answer += (echo ^ (self.reserved_bit_wavers and self._frames % 3 > 0)).to_bytes(2)
        if first < 4 <= len(self._received) and self._received[3] & 6 == 2:
            self.configure(int.from_bytes(self._received[2:4]) | 1)
        return self._answer[first : first + len(sent)].ljust(len(sent), b"\xff")

    def _convert(self, config: int) -> int:
        return self._die_code(16) if config & THERMOMETER else super()._convert(config)
