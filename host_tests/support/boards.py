"""Simulated chips on a Pico's usual pins, for the commands that take a port."""

import ast
import io
from contextlib import redirect_stdout
from types import SimpleNamespace

from dev.chips.analog import Amplifier
from dev.chips.mcp9600 import Mcp9600
from dev.front_ends import DIGITAL
from dev.rig import Machine, PicoWires
from dev.sim import machine_api
from dev.sim.analog import Adc
from dev.sim.probe import Probe, reference_celsius, reference_uv
from dev.sim.wires import I2cBus, SpiChip


class Mcp9600WithOwnResult(Mcp9600):
    """It also has register 00, for type E, which only the bench checks read."""

    def read(self, count):
        own_c = reference_celsius("E", self.probe.emf_uv() + reference_uv("E", self.probe.cold_c))
        self.registers[0] = round(own_c * 16).to_bytes(2, signed=True)
        return super().read(count)


# By the name that tctool gives the chip.
SIMULATORS = {front.name.replace("MCP3424", "MCP342x"): front.chip for front in DIGITAL} | {
    "MCP9600": Mcp9600WithOwnResult,
    "MCP9601": lambda clock, probe: Mcp9600WithOwnResult(clock, probe, 0x4111, 0x65),
}
# What the user must say of a chip.
NEEDS = {
    "MCP342x": "--cold 25C",
    "MAX31850": "--chip MAX31850",
    "ADS1115": "--cold 25C",
    "AD8495": "--chip AD8495 --vref 1.25V",
}


class Desk:
    """The emulated Pico."""

    def __init__(self, pico):
        self.pico = pico
        self.wires = PicoWires(pico)

    def wire(self, name, hot_c=100.0, cs=17, type_name="K"):
        probe = Probe(type_name, hot_c)
        if name == "AD8495":
            self.pico.adc[0] = Adc(Amplifier.ad849x(probe, name, 1.25).volts).code
            return None
        chip = SIMULATORS[name](self.wires.clock, probe)
        if name == "MAX31850":
            return self.wires.onewire_bus(22).attach(chip)
        return self.wires.attach(chip, cs) if isinstance(chip, SpiChip) else self.wires.i2c_bus.attach(chip)


class QuickBoard:
    """Stands in for the link to a Pico: it runs what it is sent on CPython, on a rig's buses."""

    runtime, platform, machine = "micropython", "rp2", "Raspberry Pi Pico with RP2040"

    def __init__(self, rig):
        self.rig = rig
        self.i2c_pins = (4, 5)  # where SDA and SCL really are
        machine = Machine(rig)
        self.lines = machine.lines
        self.pins_used = set()
        self._scope = {"sys": SimpleNamespace(platform="rp2", version="simulated on CPython")}
        board = self

        class Pin(machine.Pin):
            PULL_DOWN = 2

            def __init__(self, gpio, mode=-1, pull=-1, *, value=None):
                board.pins_used.add(gpio)
                super().__init__(gpio, mode, value=value)

        def i2c(*_, sda, scl, freq):
            return rig.i2c if (sda.gpio, scl.gpio) == self.i2c_pins else machine_api.I2C(I2cBus(rig.clock))

        rig.use_modules(
            machine=SimpleNamespace(Pin=Pin, SPI=machine.SPI, I2C=i2c, SoftI2C=i2c),
            onewire=SimpleNamespace(OneWire=lambda pin: {22: rig.onewire}[pin.gpio]),
        )

    def wire(self, name, hot_c=100.0, cs=17, type_name="K"):
        chip = SIMULATORS[name](self.rig.clock, Probe(type_name, hot_c))
        if isinstance(chip, SpiChip):
            self.lines[cs] = chip.cs
            return self.rig.spi_bus.attach(chip)
        return (self.rig.onewire_bus if name == "MAX31850" else self.rig.i2c_bus).attach(chip)

    def run(self, script):
        with redirect_stdout(io.StringIO()) as printed:
            exec(script, self._scope)
        self._scope["time"] = SimpleNamespace(sleep=lambda delay_s: self.rig.clock.sleep_ms(delay_s * 1000))
        return printed.getvalue()

    def value(self, expression):
        return ast.literal_eval(self.run(f"print(repr({expression}))"))
