"""Any front end's simulator, wired to the emulated Pico."""

from typing import Any, NamedTuple

from dev.front_ends import FrontEnd
from dev.rig import ONEWIRE_SOURCE, PicoWires
from dev.runtimes import Pico
from dev.sim.analog import Rp2040Adc
from dev.sim.probe import Probe
from dev.sim.wires import Bus

_WIRES = {
    "spi": "SPI(0), Pin(17)",
    "i2c": "I2C(0, freq=100_000)",
    "onewire": "OneWire(Pin(22))",
    "adc": "ADC(26)",
}
IMPORTS = "from machine import ADC, I2C, SPI, Pin" + ONEWIRE_SOURCE


class Wired(NamedTuple):
    """`sensor` is the source of the call that makes the sensor, once IMPORTS and its module are imported."""

    bus: Bus | None
    chip: Any
    probe: Probe
    module: str
    sensor: str


def wire(pico: Pico, front: FrontEnd, **options: str) -> Wired:
    """Wire a type K probe at 100 °C to `pico`. `options` are the source of further arguments."""
    wires, probe = PicoWires(pico), Probe()
    chip = front.chip(wires.clock, probe)
    bus: Bus | None = None
    if front.bus == "spi":
        bus = wires.spi_bus
        wires.attach(chip, cs_gpio=17)
    elif front.bus == "i2c":
        (bus := wires.i2c_bus).attach(chip)
    elif front.bus == "onewire":
        (bus := wires.onewire_bus(22)).attach(chip)
    else:
        pico.adc[0] = Rp2040Adc(chip.volts).code
    options = {name: repr(value) for name, value in front.options.items()} | options
    if "drdy" in options:
        options["drdy"], pico.inputs[9] = "Pin(9)", lambda: chip.drdy.level
    if front.cold == "given":
        options["cold_junction"] = "25"
    arguments = [_WIRES[front.bus], *(f"{name}={value}" for name, value in options.items())]
    return Wired(bus, chip, probe, f"tc.{front.module}", f"tc.{front.driver}({', '.join(arguments)})")
