"""A rig on CPython alone, and a simulated MAX31856 with its driver."""

import pytest

from dev.rig import Rig
from dev.sim.max31856 import Max31856
from dev.sim.probe import Probe


@pytest.fixture
def host_rig():
    """For sweeps, and for what does not depend on the runtime."""
    with Rig("cpython", "busio") as rig:
        yield rig


@pytest.fixture
def max31856():
    """A function that wires a new chip to a rig. It returns the chip and its sensor."""

    def build(rig, type_name="K", hot_c=100.0, cold_c=25.0, *, drdy=False, before=None, **options):
        chip = rig.spi_bus.attach(Max31856(rig.clock, Probe(type_name, hot_c, cold_c)))
        if before:
            before(chip)
        if drdy:
            options["drdy"] = rig.pin(chip.drdy)
        driver = rig.module("tc.max31856").MAX31856
        return chip, driver(rig.spi, rig.pin(chip.cs), rig.tc.get(type_name), **options)

    return build
