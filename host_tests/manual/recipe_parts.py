"""The parts that docs/recipes.md has no driver for, around a probe at 100 °C with its terminals at 25 °C."""

from dev.chips.max31850 import Ds18b20
from dev.sim.analog import Adc
from dev.sim.probe import Probe, reference_uv
from dev.sim.wires import I2cChip


class Tmp117(I2cChip):
    address = 0x49
    result = 25 * 128

    def write(self, sent):
        assert sent == b"\0"

    def read(self, count):
        return self.result.to_bytes(count, signed=True)


class RecipeParts:
    def __init__(self, rig):
        self.tmp117 = rig.i2c_bus.attach(Tmp117(rig.clock))
        self.ds18b20 = rig.onewire_bus.attach(Ds18b20(rig.clock, Probe()))
        ad595 = Adc(lambda: (reference_uv("K", 100.0) + 11) * 247.3e-6)
        self.names = {"adc": rig.adc(ad595.read_u16), "i2c": rig.i2c, "onewire": rig.onewire}
