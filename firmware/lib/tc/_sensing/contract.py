"""What a front end must give, to become a sensor. `tc.driver` makes it public."""

from tc._compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Iterable

    from tc._port.bus import Bus
    from tc._sensing.types import Steps


class Sample:
    """What a chip has measured. Give what is known, and leave out the rest.

        Sample(emf_nv=3_096_000, cold_mc=25_000)
        Sample(cold_mc=25_000, faults=tc.faults.OPEN)

    `emf_nv` is the voltage at the terminals in nV, and `cold_mc` their temperature in m°C.
    `faults` is a mask of `tc.faults`.
    `shown_mc` takes the place of `emf_nv` for a chip that gives only the finished temperature, in m°C.
    `ticks_ms` is when the conversion ended, as `tc.ticks_ms()`, if that was not with the last wait.
    All are integers, which also shows up a temperature that was left in °C.
    """

    ticks_ms: "int | None" = None

    def __init__(
        self,
        emf_nv: "int | None" = None,
        cold_mc: "int | None" = None,
        faults: int = 0,
        *,
        shown_mc: "int | None" = None,
        ticks_ms: "int | None" = None,
    ) -> None:
        if ticks_ms is not None:
            self.ticks_ms = ticks_ms
        self.emf_nv = emf_nv
        self.cold_mc = cold_mc
        self.faults = faults
        self.shown_mc = shown_mc


class Driver:
    """The register work of one front end. It never sleeps: it yields how long `tc.Sensor` should wait.

        class MyChip(Driver):
            def __init__(self, i2c):
                self.bus = I2c(i2c, 0x40)

            def measure(self):
                self.bus.write(b"\\x01")  # start a conversion
                yield 100
                return Sample(emf_nv=..., cold_mc=...)

    `measure` is the only method that a driver must have. It may set these attributes:

    `bus` is its `Spi`, `I2c` or `OneWire`. The sensor then waits for a lock, and a chip's sensors take turns.
    `name` stands for the chip in a `repr` and in advice.
    `deadline_ms` is the most that the waits of one read may add up to, with every retry.
    `has_cold` is False if the samples have no cold junction, so that the user must give one.
    `assumed_cold_mc` is for a chip that adds a cold junction and hides it: the one that `emf_nv` is against.
    `free_running` is True if the chip converts all the time, and `measure` reads its newest result.
    """

    bus: "Bus | None" = None
    name = ""
    deadline_ms = 2000
    has_cold = True
    assumed_cold_mc: "int | None" = None
    free_running = False

    def measure(self) -> "Steps":
        """Take one measurement: yield the milliseconds of each wait, and return a `Sample`.

        Raise `tc.SensorError` if the chip cannot be trusted. After CORRUPT, the sensor tries again.
        A measurement that the sensor gives up is closed, so a `finally` block runs.
        """
        raise NotImplementedError("a driver must have a measure method")

    def recover(self) -> "Iterable[int] | None":
        """Bring the chip from any state to a known one. It may yield waits, as `measure` does.

        It runs before the first measurement, and after any sensor of the chip has raised or been given up.
        """
        return None

    def sleep(self) -> None:
        """Put the chip in its lowest power. The next `measure` must wake it."""


def _whole(value: object) -> bool:
    return value is None or isinstance(value, int)


def checked_sample(sample: object) -> Sample:
    """Return what a driver has returned, if it is a sample."""
    if not isinstance(sample, Sample):
        raise TypeError("a driver's measure must return a Sample, not " + repr(sample))
    if not (_whole(sample.emf_nv) and _whole(sample.cold_mc) and _whole(sample.shown_mc)):
        raise TypeError("a Sample takes integers: nanovolts, and thousandths of a degree")
    if not isinstance(sample.faults, int):
        raise TypeError("a Sample's faults must be constants of tc.faults")
    return sample


def measured(driver: Driver) -> "Steps":
    """Run `driver.measure` inside another generator. It need not be one itself, if it has no wait."""
    steps = driver.measure()
    return checked_sample((yield from steps) if hasattr(steps, "send") else steps)


def put_to_sleep(driver: Driver) -> None:
    """Call `driver.sleep`, which would do nothing at all if it were a generator."""
    if driver.sleep() is not None:  # type: ignore[func-returns-value]
        raise TypeError("a driver's sleep must not yield")
