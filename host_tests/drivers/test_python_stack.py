"""Every driver leaves 300 bytes of CircuitPython's Python stack to the program that uses it.

`pytest -rP` shows how many bytes each use took.
"""

import random

import pytest
from front_ends import FRONT_ENDS, MAX31856_MODES, MULTIPLEXED, Bench, injections, setting

from dev import library
from dev.rig import Rig
from dev.runtimes import PYSTACK_BYTES, Runtime

pytestmark = pytest.mark.runtimes
USERS_BYTES = 300

# Each is the whole of a code.py. Each gets a new interpreter, since a first use may import more.
PROGRAMS = {
    "read": "reading = sensor.read()\nok = reading.ok\nrepr(reading)",
    "temperature": """
try:
    ok = sensor.temperature is not None
except tc.SensorError as error:
    ok = not str(error)
""",
    "steps": "sensor.start()\nwhile not sensor.ready():\n    sleep_ms(20)\nok = sensor.fetch().ok",
    "read_all": "ok = tc.read_all(sensors)[0].ok",
    "read_async": "import asyncio\nok = asyncio.run(sensor.read_async()).ok",
    "read_all_async": "import asyncio\nok = asyncio.run(tc.read_all_async(sensors))[0].ok",
    "check_wiring": "ok = tc.check_wiring(sensor)",
}
# A proxy stands for a bus, a pin or a clock. On a board those are C, which takes none of this stack.
# Imports and constructors are the link's requests, where its one frame stands for the program's.
COUNT = """
import __main__ as link, pystack
link.Proxy.__getattr__ = pystack.uncounted(link.Proxy.__getattr__)
link.Proxy.__setattr__ = pystack.uncounted(link.Proxy.__setattr__)
link.CallableProxy.__call__ = pystack.uncounted(link.CallableProxy.__call__)
link._perform = pystack.counted(link._perform)
"""
RUN = "import pystack\npystack.counted(exec)(program, globals())\nresult = ok"


@pytest.fixture(scope="module")
def circuitpython(new_lib):
    """With no viper kernel, as on CircuitPython: the one in bytecode takes more of the stack."""
    return Runtime("mpy32c", lib=new_lib(library.without_native(library.sources())))


@pytest.fixture
def rig(circuitpython):
    with Rig(circuitpython, "busio") as opened:
        opened.execute(COUNT)
        yield opened


def take_peak(rig):
    return rig.execute("import pystack\nresult = pystack.take_peak()")


def deepest_options(rig, front):
    """A calibration and a cold-junction thermometer of tc's own, which a read calls from its depths."""
    options = {"calibration": rig.module("tc.calibration").Points([(0, 0.5), (200, 201)])}
    if front.cold != "hidden" and "on_chip" not in front.options:
        parts = rig.module("tc.cold_junction")
        options["cold_junction"] = parts.NTC(
            parts.Divider(rig.adc(lambda: 0x8000), 10_000), 10_000, beta=3950
        )
    return options


# Also once with no options, since those may import early what a read otherwise imports in its depths.
@pytest.mark.parametrize(
    ("program", "options"), [*((program, "options") for program in PROGRAMS), ("read_async", "plain")]
)
@pytest.mark.parametrize("front", [*FRONT_ENDS, *MAX31856_MODES], ids=repr)
def test_a_driver_leaves_the_user_room(rig, front, program, options):
    bench = Bench(rig, front, **({} if options == "plain" else deepest_options(rig, front)))
    sensors = [bench.sensor, *([bench.add_channel((2, 3))[1]] if front in MULTIPLEXED else [])]
    used = {"import and constructor": take_peak(rig)}

    def run(situation):
        names = {"sensor": bench.sensor, "sensors": sensors, "sleep_ms": rig.clock.sleep_ms}
        ok = rig.execute(RUN, program=PROGRAMS[program], **names)
        used[situation] = take_peak(rig)
        return ok

    assert run("healthy")
    mishaps = injections(bench, random.Random(0)) | {
        "over range": setting(bench.probe, "forced_uv", 60_000, None),
        "under range": setting(bench.probe, "forced_uv", -9000, None),
        "locked bus": setting(bench.bus, "locked", True, False),
    }
    faulted = set()
    for name, (begin, end) in mishaps.items():
        begin()
        rig.clock.advance(500)
        if not run(name):
            faulted.add(name)
        end()
        run(f"after {name}")
    assert "over range" in faulted

    worst = max(used, key=used.get)
    print(f"{used[worst]} bytes: {worst}")
    assert used[worst] <= PYSTACK_BYTES - USERS_BYTES, used


def test_the_count_is_what_the_stack_must_hold(rig, circuitpython):
    """The deepest recursion that a real stack allows is within a frame of filling it, as counted here."""
    program = "def dive(depth):\n    return depth and dive(depth - 1)\nok = dive({})"
    deepest = circuitpython.run(
        f"{program.format(0)}\ntry:\n    while True:\n        dive(ok + 1)\n        ok += 1\n"
        "except RuntimeError:\n    print(ok)"
    )
    used = []
    for depth in (int(deepest), int(deepest) + 1):
        rig.execute(RUN, program=program.format(depth))
        used.append(take_peak(rig))
    assert used[0] <= PYSTACK_BYTES < used[1]
