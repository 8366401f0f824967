"""The board's own clock."""

import pytest

from dev.runtimes import Runtime


# Not mpy32n, whose time.time() overflows: every board that lacks long integers has time.monotonic().
@pytest.mark.parametrize("name", ["cpython", "mpy32f", "mpy32c"])
def test_the_real_clock(name):
    script = """
import asyncio, tc
from tc.driver import Driver, Sample
class Nap(Driver):
    def measure(self):
        yield 30
        return Sample(0, 0)
sensor = tc.Sensor(Nap())
for read in (sensor.read, lambda: asyncio.run(sensor.read_async())):
    began = tc.ticks_ms()
    read()
    print(0 <= began < 1 << 29, tc.ticks_diff(tc.ticks_ms(), began) >= 28)
print(tc.ticks_diff(5, (1 << 29) - 5), tc.ticks_diff((1 << 29) - 5, 5))
"""
    assert Runtime(name).run(script).split() == ["True"] * 4 + ["10", "-10"]


def test_circuitpython_takes_its_ticks_from_supervisor(runtime):
    script = """
import sys
class time: pass
class supervisor:
    ticks_ms = staticmethod(lambda: 536_805_376)
sys.modules.update(time=time, supervisor=supervisor)
import tc
print(tc.ticks_ms())
"""
    assert runtime.run(script) == "536805376\n"
