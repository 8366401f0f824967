"""What the tests of every way to install share."""

import os
import subprocess
import sys

import pytest

from dev.chips.max31856 import Max31856
from dev.paths import LIB, ROOT
from dev.rig import Rig, attach_max31856
from dev.runtimes import Runtime
from dev.sim.probe import Probe

# NIST's type K table has 12.209 mV at 300 °C and 1.000 mV at 25 °C.
CONVERT = "import tc\nprint(tc.K.celsius(12209 - 1000, 25))"
AT_300_C = pytest.approx(300, abs=0.03)
READ = """
from machine import SPI, Pin
from tc.max31856 import MAX31856
print(MAX31856(SPI(0), Pin(17)).temperature)
"""


def run(*command, cwd, env=None):
    """Run a program that has no sight of the checkout, unless `env` gives it that."""
    inherited = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "MYPYPATH")}
    return subprocess.run(
        command, cwd=cwd, env=inherited | (env or {}), capture_output=True, text=True, timeout=900
    )


def _module(name, *args, cwd):
    path = {"PYTHONPATH": f"{LIB}{os.pathsep}{ROOT / 'tools'}"}
    return run(sys.executable, "-m", name, *args, cwd=cwd, env=path)


def dev(name, *args, cwd):
    """Run a command of tools/dev."""
    return _module(f"dev.{name}", *args, cwd=cwd)


def tctool(*args, cwd):
    """Run the checkout's tctool."""
    return _module("tctool", *args, cwd=cwd)


def output(result):
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def refusal(result):
    """Return the message of a command that failed as it should: in one line."""
    assert result.returncode == 1
    (line,) = result.stderr.splitlines()
    return line


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def check_pico(pico, backend="viper"):
    """Convert, and read a simulated MAX31856, with whatever tc the Pico has."""
    attach_max31856(pico, Probe("K", 300.0))
    pico.reset()
    assert float(pico.run(CONVERT)) == AT_300_C
    assert float(pico.run(READ)) == AT_300_C
    assert pico.run("print(tc.BACKEND)") == f"{backend}\n"


def check_folder(lib, runtime_name, api):
    """Convert, and read a simulated MAX31856, with `lib` as the one place to find tc."""
    runtime = Runtime(runtime_name, lib=lib)
    assert float(runtime.run(CONVERT, cwd=lib)) == AT_300_C
    with Rig(runtime, api) as rig:
        assert rig.tc.__file__.startswith((str(lib), "tc/"))
        chip = rig.spi_bus.attach(Max31856(rig.clock, Probe("K", 300.0)))
        assert rig.module("tc.max31856").MAX31856(rig.spi, rig.pin(chip.cs)).temperature == AT_300_C
