"""What the simulators of the ADS1115 and ADS1118 share."""

from dev.sim.ads import Ads

START, SINGLE_SHOT, THERMOMETER = 0x8000, 0x0100, 0x0010
_PAIRS = {0: (0, 1), 1: (0, 3), 2: (1, 3), 3: (2, 3)}
_RANGES_MV = (6144, 4096, 2048, 1024, 512, 256, 256, 256)
_RATES_HZ = (8, 16, 32, 64, 128, 250, 475, 860)


class Ads111x(Ads):
    """The converter, and the upper bits of the config register."""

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
