"""What a sensor gives: a reading, or the error that stands in for its number."""

import tc.faults as _faults


class SensorError(RuntimeError):
    """A temperature was asked for and there is none. `faults` is a mask of `tc.faults`."""

    def __init__(self, faults: int) -> None:
        # The words go in the arguments, because MicroPython prints those and ignores __str__.
        super().__init__(_faults.describe(faults))
        self.faults = faults


class Reading:
    """One conversion. It never changes, and has a temperature only if `ok`."""

    def __init__(self, _values: "tuple[int, int | None, int | None, int | None, int]") -> None:
        # Faults, m°C, nV, the cold junction's m°C, and ticks. One attribute is the cheapest to build.
        self._values = _values

    def __repr__(self) -> str:
        from tc._words import summary

        return summary(self)

    @property
    def ok(self) -> bool:
        """Whether there is a temperature."""
        return self._values[1] is not None

    @property
    def faults(self) -> int:
        """A mask of `tc.faults`. Tolerated faults stay in it."""
        return self._values[0]

    @property
    def celsius(self) -> float:
        """The temperature in °C. Raises `SensorError` unless `ok`."""
        t_mc = self._values[1]
        if t_mc is None:
            raise SensorError(self.faults)
        return t_mc / 1000

    @property
    def fahrenheit(self) -> float:
        """The temperature in °F. Raises `SensorError` unless `ok`."""
        return self.celsius * 9 / 5 + 32

    @property
    def kelvin(self) -> float:
        """The temperature in K. Raises `SensorError` unless `ok`."""
        t_mc = self._values[1]
        if t_mc is None:
            raise SensorError(self.faults)
        return (t_mc + 273_150) / 1000  # added as integers, which keeps a cryostat's digits

    @property
    def emf_uv(self) -> "float | None":
        """The voltage at the terminals in µV, never calibrated; None if unknown."""
        emf_nv = self._values[2]
        return None if emf_nv is None else emf_nv / 1000

    @property
    def cold_c(self) -> "float | None":
        """The cold junction in °C, never calibrated; None if unknown."""
        cold_mc = self._values[3]
        return None if cold_mc is None else cold_mc / 1000

    @property
    def ticks_ms(self) -> int:
        """When the conversion ended, as `tc.ticks_ms()`."""
        return self._values[4]
