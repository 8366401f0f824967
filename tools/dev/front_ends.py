"""Every driver with its simulator, gathered from `dev.chips`, and the bench on which a test tries one."""

import importlib
import pkgutil
from collections.abc import Callable
from typing import Any

from dev import chips
from dev.chips import max31856
from dev.chips._description import Description
from dev.chips._description import FrontEnd as FrontEnd
from dev.chips.analog import Amplifier
from dev.rig import Rig
from dev.sim.analog import Adc
from dev.sim.probe import Probe, reference_uv
from dev.sim.wires import Bus
from tc import Reading

# By the name of the driver's module, within `tc`.
CHIPS: dict[str, Description] = {
    module.name: importlib.import_module(f"dev.chips.{module.name}").CHIP
    for module in pkgutil.iter_modules(chips.__path__)
    if not module.name.startswith("_")
}
FRONT_ENDS = tuple(front for chip in CHIPS.values() for front in chip.front_ends)
BY_NAME = {front.name: front for front in FRONT_ENDS}
DIGITAL = tuple(front for front in FRONT_ENDS if front.bus != "adc")
MULTIPLEXED = tuple(front for front in FRONT_ENDS if front.name.startswith("ADS"))
MAX31856_MODES = max31856.CHIP.main_modes

MAIN_MODES = (*FRONT_ENDS, *(front for chip in CHIPS.values() for front in chip.main_modes))
SLOW_MODES = tuple(front for chip in CHIPS.values() for front in chip.slow_modes)
MODES = (*MAIN_MODES, *(front for chip in CHIPS.values() for front in chip.other_modes), *SLOW_MODES)


class AdcWire(Bus):
    """Stands where a bus would, so that an ADC can fail in the same way."""

    idle = True

    def attach(self, amplifier: Amplifier) -> None:
        """Wire the amplifier's output to the ADC."""
        self._adc, self._probe = Adc(amplifier.volts), amplifier.probe

    def read_uv(self) -> float:
        """Measure the probe itself, which bias resistors pull to 1 V if it is open."""
        self._occupy(2)
        return 1e6 if self._probe.open else self._probe.emf_uv()

    def read_u16(self) -> int:
        """Take a sample."""
        self._occupy(2)
        return self._adc.read_u16()


def slope_uv(type_name: str, t_c: float) -> float:
    """Return the voltage of one degree."""
    return (reference_uv(type_name, t_c) - reference_uv(type_name, t_c - 0.125)) * 8


class Bench:
    """One simulated chip on a rig, and a sensor on it.

    `before` gets the chip before the sensor is made. Without `with_sensor`, the caller makes that later.
    A `probe` takes the place of the one that the other arguments describe.
    """

    def __init__(
        self,
        rig: Rig,
        front: FrontEnd | str,
        type_name: str = "K",
        hot_c: float = 100.0,
        cold_c: float = 25.0,
        *,
        before: Callable[[Any], object] | None = None,
        with_sensor: bool = True,
        probe: Probe | None = None,
        **options: Any,
    ) -> None:
        self.rig, self.clock = rig, rig.clock
        self.front = front = BY_NAME[front] if isinstance(front, str) else front
        self.probe = probe or Probe(type_name, hot_c, cold_c)
        self.chip = front.chip(rig.clock, self.probe)
        rig.i2c_bus.chips.clear()  # frees the address of an earlier bench
        rig.onewire_bus.chips.clear()
        self.bus: Any = (
            AdcWire(rig.clock, 1_000_000) if front.bus == "adc" else getattr(rig, front.bus + "_bus")
        )
        self.bus.attach(self.chip)
        if front.neighbour:
            self.bus.attach(front.neighbour(rig.clock, self.probe))
        self.cs = rig.pin(self.chip.cs) if front.bus == "spi" else None
        if before:
            before(self.chip)
        self.sensor: Any = self.new_sensor(**options) if with_sensor else None

    def options_for(self, probe: Probe) -> dict[str, Any]:
        """Return the options that a sensor of `probe` cannot do without."""
        return {"cold_junction": probe.thermometer_c} if self.front.cold == "given" else {}

    def new_sensor(self, **options: Any) -> Any:
        """Return another sensor on the same chip."""
        rig, front = self.rig, self.front
        module, name = front.driver.split(".")
        if front.bus == "spi":
            wires: tuple[object, ...] = rig.spi, self.cs
        elif name == "Voltmeter":
            wires = (self.bus.read_uv,)
        else:
            wires = (rig.adc(self.bus.read_u16) if front.bus == "adc" else getattr(rig, front.bus),)
        part = {"part": "K"} if name in ("MAX31855", "MAX31850") else {}
        options = part | front.options | self.options_for(self.probe) | options
        if isinstance(options.get("drdy"), bool):
            options["drdy"] = rig.pin(self.chip.drdy) if options["drdy"] else None
        return getattr(rig.module("tc." + module), name)(*wires, rig.tc.get(self.probe.type_name), **options)

    def add_channel(
        self, inputs: tuple[int, int], type_name: str = "K", hot_c: float = 300.0
    ) -> tuple[Probe, Any]:
        """Wire another probe to an ADS chip. Return it and its sensor."""
        probe = self.chip.probes[inputs] = Probe(type_name, hot_c, self.probe.cold_c)
        return probe, self.sensor.channel(inputs, self.rig.tc.get(type_name), **self.options_for(probe))

    def allowed_c(self, probe: Probe) -> float:
        """Half a code, and the conversion's own bound. Tests keep cold junctions on whole codes."""
        assumed_c = 0.35 if self.front.name == "MAX6675" and probe.cold_c != 25 else 0
        flattest_c = probe.hot_c - 3 * (probe.hot_c < -200)  # where the slope changes within one code
        return (self.front.step_uv / 2 + 0.05) / slope_uv(probe.type_name, flattest_c) + 0.003 + assumed_c

    def is_wrong(self, reading: Reading) -> bool:
        """Return whether `reading` is ok, but not true of the probe as it is now."""
        return reading.ok and abs(reading.celsius - self.probe.hot_c) > self.allowed_c(self.probe)

    def check(self, reading: Reading, probe: Probe | None = None) -> None:
        """Assert that `reading` is ok, and true of the probe as it is now."""
        probe = probe or self.probe
        assert reading.ok, repr(reading)
        t_c = reading.celsius
        assert abs(t_c - probe.hot_c) <= self.allowed_c(probe), f"misread {probe.hot_c} as {t_c}"
        assert self.bus.idle

    def check_fault(self, reading: Reading, any_of: int) -> None:
        """Assert that `reading` has no number, and no fault but some of `any_of`."""
        assert not reading.ok, repr(reading)
        assert reading.faults and not reading.faults & ~any_of, repr(reading)
        assert self.bus.idle

    def check_recovers(self) -> None:
        """Assert that the very next read follows the probe to a new temperature."""
        self.probe.hot_c = 50 + (self.probe.hot_c - 33) % 200
        self.check(self.sensor.read())
