"""An emulated Pico with simulated chips on its usual pins, for the commands that take a port."""

from dev.rig import PicoWires
from dev.sim.ads111x import Ads1115, Ads1118
from dev.sim.ads1220 import Ads1220
from dev.sim.analog import Adc, Amplifier
from dev.sim.max6675 import Max6675
from dev.sim.max31855 import Max31855
from dev.sim.max31856 import Max31856
from dev.sim.mcp9600 import Mcp9600
from dev.sim.probe import Probe, reference_celsius, reference_uv
from dev.sim.wires import SpiChip


class Mcp9600WithOwnResult(Mcp9600):
    """It also has register 00, for type E, which only the bench checks read."""

    def read(self, count):
        own_c = reference_celsius("E", self.probe.emf_uv() + reference_uv("E", self.probe.cold_c))
        self.registers[0] = round(own_c * 16).to_bytes(2, signed=True)
        return super().read(count)


SIMULATORS = {
    "MAX31856": Max31856,
    "MAX31855": Max31855,
    "MAX6675": Max6675,
    "ADS1118": Ads1118,
    "ADS1220": Ads1220,
    "MCP9600": Mcp9600WithOwnResult,
    "MCP9601": lambda clock, probe: Mcp9600WithOwnResult(clock, probe, 0x4111, 0x65),
    "ADS1115": Ads1115,
}
# What the user must say of a chip.
NEEDS = {"ADS1115": "--cold 25C", "AD8495": "--chip AD8495 --vref 1.25V"}


class Desk:
    def __init__(self, pico):
        self.pico = pico
        self.wires = PicoWires(pico)

    def wire(self, name, hot_c=100.0, cs=17, type_name="K"):
        probe = Probe(type_name, hot_c)
        if name == "AD8495":
            self.pico.adc[0] = Adc(Amplifier.ad849x(probe, name, 1.25).volts).code
            return None
        chip = SIMULATORS[name](self.wires.clock, probe)
        return self.wires.attach(chip, cs) if isinstance(chip, SpiChip) else self.wires.i2c_bus.attach(chip)
