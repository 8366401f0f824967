"""The heaters: an element that warms a body, which a probe follows."""

import math
import random
from dataclasses import dataclass, replace

ROOM_C = 25.0


@dataclass(frozen=True)
class Heater:
    """A heater, and what its owner would choose for it."""

    name: str
    rate_c_per_s: float  # what full power adds, before losses
    cooling_s: float  # the time constant of the losses
    element_lag_s: float
    probe_lag_s: float
    noise_c: float  # the standard deviation
    resolution_c: float
    step_s: float  # one pass of the control loop
    hold_c: float
    band_c: float  # the error at which P alone gives full power
    integral_s: float
    cap: float  # the most power that a capped controller uses
    within_s: float
    fall_c: float = 10
    wall_share: float = 0  # the heat capacity of walls that soak slowly, against that of the body

    @property
    def hold_power(self) -> float:
        """The share of full power that holds `hold_c`."""
        return (self.hold_c - ROOM_C) / self.cooling_s / self.rate_c_per_s

    @property
    def harm_c(self) -> float:
        """How far past its highest target the heater may go: what full power adds in twice `within_s`."""
        return 2 * self.within_s * self.rate_c_per_s


KILN = Heater("kiln", 0.4, 5000, 60, 20, 0.15, 0.25, 10, 1000, 20, 900, 0.75, 300, 25, 0.5)
REFLOW_OVEN = Heater("reflow oven", 1.6, 300, 15, 3, 0.2, 0.25, 1, 220, 25, 90, 0.7, 45, 20)
ESPRESSO_BOILER = Heater("espresso boiler", 0.8, 1200, 8, 4, 0.05, 0.01, 1, 95, 12, 120, 0.5, 40)
HOT_END = Heater("hot end", 3, 150, 3, 2, 0.3, 0.25, 0.5, 210, 12, 30, 0.65, 20)
HEATERS = (KILN, REFLOW_OVEN, ESPRESSO_BOILER, HOT_END)


def random_heater(seed: int) -> Heater:
    """Return anything from a water bath to a furnace, with the settings that the manual advises for it."""
    rng = random.Random(seed)

    def between(low: float, high: float) -> float:
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    hold_c, lag_s, hold_power = between(50, 1200), between(3, 200), between(0.04, 0.8)
    climb_s = lag_s * between(8, 80)
    rate_c_per_s, element_share = (hold_c - ROOM_C) / climb_s, rng.uniform(0.2, 0.9)
    cap = hold_power + (1 - hold_power) * rng.uniform(0.3, 0.8)
    band_c = rate_c_per_s * lag_s * between(1, 4)
    slowest_s = 2 / (rate_c_per_s * (cap - hold_power))
    heater = Heater(
        name=f"random {seed}",
        rate_c_per_s=rate_c_per_s,
        cooling_s=climb_s / hold_power,
        element_lag_s=lag_s * element_share,
        probe_lag_s=lag_s * (1 - element_share),
        noise_c=min(between(0.02, 0.5), band_c / 30),
        resolution_c=rng.choice((0.01, 0.0625, 0.25)),
        step_s=lag_s / between(4, 12),
        hold_c=hold_c,
        band_c=band_c,
        integral_s=lag_s * between(4, 20),
        cap=cap,
        within_s=(lag_s + slowest_s) * between(2, 5),
        wall_share=rng.choice((0, 0.5)),
    )
    return replace(heater, fall_c=max(10, band_c * (hold_power + cap) / 2))


class Plant:
    """The temperatures of one heater. `body_c` is the one that does harm, and `tip_c` the probe's."""

    def __init__(self, heater: Heater, start_c: float = ROOM_C) -> None:
        self.heater = heater
        self.body_c = self.tip_c = self._wall_c = start_c
        self.extra_load = 0.0  # as a share of full power
        self.probe_is_out = False
        self._element = 0.0

    def advance(self, power: float, step_s: float) -> None:
        """Let `step_s` pass at this share of full power."""
        heater = self.heater
        self._element += (power - self._element) * -math.expm1(-step_s / heater.element_lag_s)
        to_wall_c = (self.body_c - self._wall_c) * step_s / heater.cooling_s
        self._wall_c += to_wall_c * 4
        self.body_c += (
            heater.rate_c_per_s * (self._element - self.extra_load) * step_s
            - (self.body_c - ROOM_C) * step_s / heater.cooling_s
            - to_wall_c * 4 * heater.wall_share / 2
        )
        # Out of place, a probe cools slowly in still air, and feels a little of the heater.
        around_c = ROOM_C + (self.body_c - ROOM_C) * (0.02 if self.probe_is_out else 1)
        lag_s = heater.probe_lag_s * (5 if self.probe_is_out else 1)
        self.tip_c += (around_c - self.tip_c) * -math.expm1(-step_s / lag_s)
