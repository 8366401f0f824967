"""Every driver with its simulator, and what its datasheet lets a test expect."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from dev.rig import Rig
from dev.sim.ads111x import Ads1115, Ads1118
from dev.sim.ads1220 import Ads1220
from dev.sim.analog import Adc, Amplifier
from dev.sim.max6675 import Max6675
from dev.sim.max31850 import Max31850
from dev.sim.max31855 import Max31855
from dev.sim.max31856 import Max31856
from dev.sim.mcp342x import Mcp342x
from dev.sim.mcp9600 import Mcp9600
from dev.sim.probe import Probe, reference_uv
from dev.sim.wires import Bus
from tc import Reading


@dataclass(frozen=True)
class FrontEnd:
    """One driver in one mode. `chip` makes its simulator from a clock and a probe."""

    name: str
    driver: str
    chip: Callable[..., Any]
    bus: str  # "spi", "i2c", "onewire" or "adc"
    step_uv: float  # one code, at the probe
    longest_ms: int  # a healthy read, other than the first
    options: dict[str, Any] = field(default_factory=dict)
    cold: str = "own"  # or "given" (it has no sensor), or "hidden" (it adds one, and does not tell)
    shows_stuck: bool = True  # whether the protocol reveals a converter that has stopped
    lowest_c: float = -250
    highest_c: float = 1350
    shows_open: bool = True  # as OPEN, and not only as out of range
    reports_clipped: bool = False  # whether a voltage out of range is still given, as `emf_uv`
    has_id: bool = False  # whether a register tells it from other chips
    neighbour: Callable[..., Any] | None = None  # makes another chip for the same bus, as `chip` does
    type_name: str = "K"  # of the probe in the fault check
    broken_die_c: float = -100  # a temperature of the chip's own that must be refused
    is_armed: Callable[[Any], bool] | None = None  # given the chip: does it watch the limits by itself?

    def __repr__(self) -> str:
        return self.name

    @property
    def module(self) -> str:
        """The name of the driver's module, within `tc`."""
        return self.driver.split(".")[0]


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


ADC_STEP_UV = 3.3e6 / 4095 * 1.13  # stretching 12 bits to 16 moves a code by up to a sixteenth of a step
FRONT_ENDS = (
    FrontEnd("MAX31856", "max31856.MAX31856", Max31856, "spi", 0.6, 180, reports_clipped=True),
    FrontEnd("MAX31855", "max31855.MAX31855", Max31855, "spi", 10.32, 105, shows_stuck=False),
    FrontEnd("MAX31850", "max31850.MAX31850", Max31850, "onewire", 10.32, 135, shows_stuck=False),
    FrontEnd(
        "MAX6675",
        "max6675.MAX6675",
        Max6675,
        "spi",
        10.25,
        225,
        cold="hidden",
        shows_stuck=False,
        lowest_c=1,
        highest_c=1000,
    ),
    FrontEnd("MCP9600", "mcp9600.MCP9600", Mcp9600, "i2c", 2, 360, shows_open=False, has_id=True),
    FrontEnd(
        "MCP9601",
        "mcp9600.MCP9600",
        lambda clock, probe: Mcp9600(clock, probe, 0x4111),
        "i2c",
        2,
        360,
        has_id=True,
    ),
    FrontEnd("ADS1115", "ads1115.ADS1115", Ads1115, "i2c", 7.8125, 155, cold="given"),
    FrontEnd("ADS1118", "ads1118.ADS1118", Ads1118, "spi", 7.8125, 160),
    FrontEnd("ADS1220", "ads1220.ADS1220", Ads1220, "spi", 0.016, 125),
    FrontEnd("MCP3424", "mcp342x.MCP342x", Mcp342x, "i2c", 1.953125, 380, {"part": "MCP3424"}, cold="given"),
    FrontEnd(
        "Amplifier",
        "analog.Amplifier",
        lambda _, probe: Amplifier(probe, 40, 0.5),
        "adc",
        ADC_STEP_UV / 40,
        10,
        {"gain": 40, "offset_v": 0.5},
        cold="given",
        shows_open=False,
    ),
    FrontEnd(
        "AD8495",
        "analog.AD849x",
        lambda _, probe: Amplifier.ad849x(probe, "AD8495", 1.25),
        "adc",
        ADC_STEP_UV / 122.4,
        10,
        {"part": "AD8495", "vref_v": 1.25},
        cold="hidden",
        highest_c=370,
        shows_open=False,
    ),
)
BY_NAME = {front.name: front for front in FRONT_ENDS}
DIGITAL = tuple(front for front in FRONT_ENDS if front.bus != "adc")
MULTIPLEXED = tuple(front for front in FRONT_ENDS if front.name.startswith("ADS"))
MAX31856_MODES = [
    replace(BY_NAME["MAX31856"], name="MAX31856 on_chip", options={"on_chip": True}, lowest_c=-199),
    replace(BY_NAME["MAX31856"], name="MAX31856 drdy", options={"drdy": True}),
    replace(BY_NAME["MAX31856"], name="MAX31856 continuous", options={"continuous": True}, shows_stuck=False),
    replace(BY_NAME["MAX31856"], name="MAX31856 continuous drdy", options={"continuous": True, "drdy": True}),
]


def slope_uv(type_name: str, t_c: float) -> float:
    """Return the voltage of one degree."""
    return (reference_uv(type_name, t_c) - reference_uv(type_name, t_c - 0.125)) * 8


class Bench:
    """One simulated chip on a rig, and a sensor on it.

    `before` gets the chip before the sensor is made. Without `with_sensor`, the caller makes that later.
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
        **options: Any,
    ) -> None:
        self.rig, self.clock = rig, rig.clock
        self.front = front = BY_NAME[front] if isinstance(front, str) else front
        self.probe = Probe(type_name, hot_c, cold_c)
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
