"""A ten-line driver, for testing the sensing layer apart from any chip."""

from dev.sim.probe import Probe

SOURCE = """
from tc.driver import Driver, Sample

class Toy(Driver):
    def measure(self):
        chip.begin()
        yield chip.wait_ms
        if chip.raises:
            raise tc.SensorError(chip.raises)
        return Sample(chip.emf_nv(), round(chip.probe.cold_c * 1000), chip.faults)

result = Toy
"""


class ToyChip:
    def __init__(self, probe):
        self.probe = probe
        self.wait_ms = 100
        self.faults = self.raises = self.conversions = 0

    def begin(self):
        self.conversions += 1
        self._emf_nv = round(self.probe.emf_uv() * 1000)

    def emf_nv(self):
        return self._emf_nv


def toy(rig, hot_c=100.0, probe=None, **options):
    """Return a chip that converts in 100 ms, and a sensor on it whose driver runs on the rig's runtime."""
    chip = ToyChip(Probe("K", hot_c))
    return chip, rig.tc.Sensor(rig.execute(SOURCE, chip=chip)(), probe, **options)


def written(rig, body, **names):
    """Return an instance of a driver whose class has this body."""
    source = f"from tc.driver import *\nclass Mine(Driver):\n{body}\nresult = Mine()"
    return rig.execute(source, **names)
