"""Run the programs that `tctool install --chip` writes for a Feather and for a Pico."""

from pathlib import Path
from types import SimpleNamespace

import pytest
from boards import NEEDS, SIMULATORS, Desk
from fake_board import FakeBoard

from dev.chips.analog import Amplifier
from dev.rig import ONEWIRE_SOURCE, Rig
from dev.runtimes import Runtime
from dev.sim.analog import Adc
from dev.sim.probe import Probe
from tctool._board.hardware import CHIPS


def feather(rig, name, probe):
    """The modules of a Feather that has this chip on its usual pins."""
    bus, usual = CHIPS[name].bus, {}
    if bus == "adc":
        usual["A0",] = rig.adc(Adc(Amplifier.ad849x(probe, name, 1.25).volts).read_u16)
    else:
        chip = getattr(rig, f"{bus}_bus").attach(SIMULATORS[name](rig.clock, probe))
        usual["D5",] = bus == "spi" and rig.pin(chip.cs)
    usual |= {("SCK", "MOSI", "MISO"): rig.spi, ("SCL", "SDA"): rig.i2c, ("D6",): rig.onewire}

    def on(*pins, frequency=0):
        assert frequency <= 85_000
        return usual[pins]

    return {
        "board": SimpleNamespace(**{pin: pin for pins in usual for pin in pins}),
        "busio": SimpleNamespace(SPI=on, I2C=on),
        "digitalio": SimpleNamespace(DigitalInOut=on),
        "onewireio": SimpleNamespace(OneWire=on),
        "analogio": SimpleNamespace(AnalogIn=on),
    }


@pytest.mark.parametrize("name", CHIPS, ids=lambda name: f"{name}-mpy32n")
@pytest.mark.runtimes
def test_the_program_and_the_parts_that_it_brings_read_the_chip(tctool, name):
    Path("boot_out.txt").touch()
    options = NEEDS.get(name, "") + " --address 0x65" * (name == "MCP9601")
    tctool(f"install . --board feather_rp2040 --chip {name} {options} --types none --drivers none")
    printed = []
    with Rig(Runtime("mpy32n", lib=Path("lib").resolve()), "busio") as rig:
        rig.run_program(Path("code.py"), feather(rig, name, Probe("K", 150.0)), printed.append)
    assert float(printed[0].removesuffix(" C")) == pytest.approx(150, abs=0.4)


@pytest.mark.parametrize("name", CHIPS)
def test_the_program_and_the_parts_that_it_brings_read_the_chip_on_the_pico(
    tctool, monkeypatch, new_pico, name
):
    board = FakeBoard({"lib/onewire.py": ONEWIRE_SOURCE.encode()}).plug_in(monkeypatch)
    place = "--cs GP20" if CHIPS[name].bus == "spi" else "--address 0x65" * (name == "MCP9601")
    options = f"--chip {name.lower()} {place} {NEEDS.get(name, '')} --types none --drivers none"
    tctool(f"install PORT --board pico {options}")
    pico = new_pico(None, board.files())  # which is far quicker than sending them to it
    Desk(pico).wire(name, 300.0, cs=20)
    assert float(next(pico.lines("import main")).removesuffix(" C")) == pytest.approx(
        300,
        abs=1 if name == "AD8495" else 0.3,  # the simulated ADC lacks the wide codes that tc corrects
    )
