"""The controllers. Each takes a temperature and a target, and gives the share of full power."""

from collections.abc import Callable

from dev.heaters.plants import Heater

Controller = Callable[[float, float], float]


class OnOff:
    """A thermostat with half a degree of hysteresis to each side."""

    def __init__(self) -> None:
        self._on = False

    def __call__(self, t_c: float, target_c: float) -> float:
        self._on = t_c < target_c + (0.5 if self._on else -0.5)
        return float(self._on)


class Pid:
    """PID with its derivative on the smoothed measurement, and an integral that rests at the limits."""

    def __init__(self, heater: Heater, cap: float = 1) -> None:
        self._heater, self._cap = heater, cap
        self._derivative_s = (heater.element_lag_s + heater.probe_lag_s) / 2
        self._integral = 0.0
        self._smooth_c: float | None = None

    def __call__(self, t_c: float, target_c: float) -> float:
        heater = self._heater
        before_c = t_c if self._smooth_c is None else self._smooth_c
        self._smooth_c = before_c + (t_c - before_c) / 3
        ahead_c = (self._smooth_c - before_c) / heater.step_s * self._derivative_s
        wanted = (target_c - t_c - ahead_c) / heater.band_c + self._integral
        if wanted < self._cap if target_c > t_c else wanted > 0:
            self._integral += (target_c - t_c) / heater.band_c * heater.step_s / heater.integral_s
        return min(max(wanted, 0), self._cap)


CONTROLLERS: dict[str, Callable[[Heater], Controller]] = {
    "on/off": lambda _: OnOff(),
    "P": lambda heater: lambda t_c, target_c: min(max((target_c - t_c) / heater.band_c, 0), 1),
    "PID": Pid,
    "capped PID": lambda heater: Pid(heater, heater.cap),
}
