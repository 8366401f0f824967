"""The thermometers of docs/recipes.md avoid the traps that the page names, on every runtime."""

import re
from types import SimpleNamespace

from pytest import approx
from recipe_parts import RecipeParts

from dev.chips.mcp342x import Mcp342x
from dev.paths import ROOT
from dev.sim.probe import Probe, reference_uv
from tc import faults

_, TMP117, DS18B20, DIFFERENCE = re.findall(
    r"```python\n(.*?)```", (ROOT / "docs/recipes.md").read_text("utf-8"), re.S
)


def sensor_of(rig, *recipes):
    parts = RecipeParts(rig)
    rig.i2c_bus.attach(Mcp342x(rig.clock, Probe()))
    time = SimpleNamespace(sleep=lambda delay_s: rig.clock.sleep_ms(delay_s * 1000))
    source = "".join(recipes).replace("import time\n", "") + "result = sensor"
    return parts, rig.execute(source, time=time, **parts.names)


def test_a_tmp117_that_is_missing_or_has_not_converted(rig):
    parts, sensor = sensor_of(rig, TMP117)
    assert sensor.temperature == approx(100, abs=0.05)
    parts.tmp117.absent = "high"
    assert sensor.read().faults == faults.COLD_JUNCTION
    parts.tmp117.absent, parts.tmp117.result = None, -0x8000
    assert sensor.read().faults == faults.COLD_JUNCTION


def test_a_ds18b20_that_resets_drops_out_or_is_left_alone(rig):
    parts, sensor = sensor_of(rig, TMP117, DS18B20)
    chip = parts.ds18b20
    for mishap in (
        chip.power_cycle,
        lambda: setattr(chip, "absent", "low"),
        lambda: setattr(chip, "absent", "high"),
        lambda: rig.clock.advance(60_000),
    ):
        mishap()
        rig.clock.advance(1000)
        assert sensor.read().faults == faults.COLD_JUNCTION
        chip.absent = None
        chip.probe.cold_c -= 10.5
        for _ in range(2):
            rig.clock.advance(1000)
            reading = sensor.read()
        assert reading.cold_c == chip.probe.cold_c


def test_a_difference_needs_only_a_rough_reference_and_no_cold_junction(host):
    chip = host.i2c_bus.attach(Mcp342x(host.clock, Probe()))
    sensor = host.module("tc.mcp342x").MCP342x(host.i2c, cold_junction=40)
    difference_c = host.execute(DIFFERENCE + "result = difference_c", sensor=sensor)
    for minus_c, plus_c in ((10, 15), (60, 50), (90, 98)):
        chip.probe.forced_uv = reference_uv("K", plus_c) - reference_uv("K", minus_c)
        assert difference_c(sensor.read(), minus_c) == approx(plus_c - minus_c, abs=0.05)
        for guess_c in (minus_c - 10, minus_c + 10):
            assert difference_c(sensor.read(), guess_c) == approx(plus_c - minus_c, rel=0.02)
