"""The six drivers together on the emulated Pico's own SPI, I2C and pins."""

import pytest

from dev.chips.ads1115 import Ads1115
from dev.chips.ads1118 import Ads1118
from dev.chips.ads1220 import Ads1220
from dev.chips.max6675 import Max6675
from dev.chips.max31855 import Max31855
from dev.chips.max31856 import Max31856
from dev.chips.mcp9600 import Mcp9600
from dev.rig import PicoWires
from dev.sim.probe import Probe

PROGRAM = """
import tc
from machine import I2C, SPI, Pin
from tc.ads1115 import ADS1115
from tc.ads1118 import ADS1118
from tc.ads1220 import ADS1220
from tc.max31855 import MAX31855
from tc.max6675 import MAX6675
from tc.mcp9600 import MCP9600

spi, i2c = SPI(0), I2C(0, freq=80_000)
sensors = [driver(spi, Pin(10 + n)) for n, driver in enumerate((MAX31855, MAX6675, ADS1118, ADS1220))]
sensors += [MCP9600(i2c), ADS1115(i2c, cold_junction=25)]
readings = tc.read_all(sensors)
missing = MCP9600(i2c, address=0x60).read()  # last: the emulator fails the transfer after a refused one
print(*[reading.celsius for reading in readings], missing.faults == tc.faults.NO_CHIP)
"""


@pytest.mark.parametrize("form", ["armv6m", "source"])
def test_all_share_their_buses(new_pico, form):
    pico = new_pico(form)
    wires = PicoWires(pico)
    true_c = [-100, 200, 300, -40, 500, 1200]
    for index, chip in enumerate((Max31855, Max6675, Ads1118, Ads1220)):
        wires.attach(chip(wires.clock, Probe("K", true_c[index])), cs_gpio=10 + index)
    for chip, hot_c in zip((Mcp9600, Ads1115), true_c[4:], strict=True):
        wires.i2c_bus.attach(chip(wires.clock, Probe("K", hot_c)))
    *read_c, missing = pico.run(PROGRAM).split()
    assert [float(text) for text in read_c] == pytest.approx(true_c, abs=0.2)
    assert missing == "True"


@pytest.mark.parametrize("driver", ["MAX31856", "MAX31855"])
def test_a_baud_rate_written_as_a_float_suits_the_real_bus(pico, driver):
    wires = PicoWires(pico)
    chip = {"MAX31856": Max31856, "MAX31855": Max31855}[driver]
    wires.attach(chip(wires.clock, Probe("K", 100.0)), cs_gpio=17)
    script = f"from machine import SPI, Pin\nfrom tc.{driver.lower()} import {driver}\n"
    script += f"print({driver}(SPI(0), Pin(17), baudrate=1e6).temperature)"
    assert float(pico.run(script)) == pytest.approx(100, abs=0.3)
