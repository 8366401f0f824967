"""The board's own clock."""


def test_the_real_clock(runtime):
    script = """
import asyncio, tc
from tc._port import clock
async def nap(delay_ms):
    await clock.sleep_async(delay_ms)
for sleep in (clock.sleep_ms, lambda ms: asyncio.run(nap(ms))):
    began = tc.ticks_ms()
    sleep(30)
    print(0 <= began < 1 << 29, tc.ticks_diff(tc.ticks_ms(), began) >= 28)
print(tc.ticks_diff(5, (1 << 29) - 5), tc.ticks_diff((1 << 29) - 5, 5))
"""
    assert runtime.run(script).split() == ["True"] * 4 + ["10", "-10"]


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
