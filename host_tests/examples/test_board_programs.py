"""Every program in firmware/boards, unchanged, on the runtime that stands for its board."""

import re
from types import SimpleNamespace

import pytest
from pytest import approx

from dev.chips.analog import Amplifier
from dev.chips.max31856 import Max31856
from dev.paths import BOARDS
from dev.rig import Machine, Rig, _blinka
from dev.sim.analog import Esp32Adc
from dev.sim.probe import Probe

# By test_on_the_pico.py.
ON_THE_EMULATED_PICO = (
    "main.py",
    "ad8495.py",
    "kiln.py",
    "logger.py",
    "cryostat.py",
    "transient.py",
    "battery_logger.py",
)
CONTROLLERS = ("pico/controller.py", "esp32_devkit/controller.py")  # by heaters/test_controller.py
SPI_ON_MICROPYTHON = (
    "pico/main.py",
    "esp32_devkit/main.py",
    "esp32_s3/main.py",
    "esp32_c3/main.py",
    "esp32_c6/main.py",
)
OTHERS = ("esp32_devkit/ad8495.py", "feather_rp2040/code.py", "raspberry_pi/read_temperature.py")


def wiring(program, signal):
    """Return the number of the pin that the program's own wiring table gives for `signal`."""
    return int(re.search(rf"^ +{signal}: \D*(\d+)", (BOARDS / program).read_text("utf-8"), re.M)[1])


def break_and_mend(rig, program, modules, probe):
    """Return what the program prints at 100 °C, with the probe open, and at 200 °C."""
    lines = []

    def on_line(line):
        lines.append(line)
        probe.open, probe.hot_c = len(lines) == 1, 200.0
        return len(lines) < 3

    rig.run_program(BOARDS / program, modules, on_line)
    return float(lines[0].removesuffix(" C")), lines[1], float(lines[2].removesuffix(" C"))


def test_no_program_is_left_out():
    tested = {*SPI_ON_MICROPYTHON, *OTHERS, *CONTROLLERS, *(f"pico/{name}" for name in ON_THE_EMULATED_PICO)}
    assert {path.relative_to(BOARDS).as_posix() for path in BOARDS.glob("*/*.py")} == tested


@pytest.mark.parametrize("program", SPI_ON_MICROPYTHON)
@pytest.mark.runtimes
def test_micropython(program):
    with Rig("mpy32f", "machine") as rig:
        chip = rig.spi_bus.attach(Max31856(rig.clock, Probe()))
        machine = Machine(rig, tuple(wiring(program, signal) for signal in ("SCK", "SDI", "SDO")))
        machine.lines[wiring(program, "CS")] = chip.cs
        assert break_and_mend(rig, program, {"machine": machine}, chip.probe) == (
            100,
            "fault: open probe",
            200,
        )


@pytest.mark.runtimes
def test_esp32_with_an_amplifier():
    program, probe = "esp32_devkit/ad8495.py", Probe()
    with Rig("mpy32f", "machine") as rig:
        machine = Machine(rig)
        machine.adcs[wiring(program, "OUT")] = Esp32Adc(Amplifier.ad849x(probe, "AD8495", 1.25).volts)
        os = SimpleNamespace(uname=lambda: ("", "", "", "", "Generic ESP32 module with ESP32"))
        found = break_and_mend(rig, program, {"machine": machine, "os": os}, probe)
        assert found == (approx(100, abs=0.11), "fault: over range", approx(200, abs=0.11))


@pytest.mark.parametrize(
    ("program", "runtime", "api"),
    [
        ("feather_rp2040/code.py", "mpy32c", "busio"),
        ("feather_rp2040/code.py", "mpy32n", "busio"),
        ("raspberry_pi/read_temperature.py", "cpython", "blinka"),
    ],
)
def test_circuitpython_and_blinka(program, runtime, api):
    with Rig(runtime, api) as rig:
        chip = rig.spi_bus.attach(Max31856(rig.clock, Probe()))
        board = SimpleNamespace(SPI=lambda: rig.spi, **{f"D{wiring(program, 'CS')}": chip.cs})
        modules = {"board": board, "digitalio": SimpleNamespace(DigitalInOut=rig.pin)}
        assert break_and_mend(rig, program, modules, chip.probe) == (100, "fault: open probe", 200)


def test_the_blinka_rig_uses_blinkas_own_classes():
    with Rig("cpython", "blinka") as rig:
        chip = rig.spi_bus.attach(Max31856(rig.clock, Probe()))
        assert isinstance(rig.spi, _blinka.module("busio").SPI)
        assert isinstance(rig.i2c, _blinka.module("busio").I2C)
        assert isinstance(rig.pin(chip.cs), _blinka.module("digitalio").DigitalInOut)
