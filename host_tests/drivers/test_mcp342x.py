"""What is special to the MCP342x: its channels, its rates, and what its datasheet leaves open."""

import itertools

import pytest
from front_ends import Bench
from pytest import approx

from dev.chips.mcp342x import CONTINUOUS, RDY, Mcp342x
from dev.rig import PicoWires
from dev.sim.probe import Probe
from tc import faults
from tc.mcp342x import MCP342x

either_way = pytest.mark.parametrize(
    ("keeps_ready", "restarts"), [*itertools.product((False, True), repeat=2)]
)


def bench_with(rig, **behaviour):
    return Bench(rig, "MCP3424", before=lambda chip: vars(chip).update(behaviour))


def test_four_channels_take_turns(rig):
    bench = bench_with(rig)
    channels = [bench.add_channel(2, "J", 200.0), bench.add_channel(4, "T", -100.0)]
    unwired = bench.sensor.channel(3, cold_junction=25)
    for _ in range(2):
        first, second, fourth, third = rig.tc.read_all([bench.sensor, *(s for _, s in channels), unwired])
        bench.check(first)
        bench.check(second, channels[0][0])
        bench.check(fourth, channels[1][0])
        bench.check_fault(third, faults.OPEN)


@pytest.mark.parametrize(
    ("rate_hz", "step_uv", "most_ms"), [(15, 7.8125, 106), (60, 31.25, 38), (240, 125, 21)]
)
def test_the_faster_rates(rig, rate_hz, step_uv, most_ms):
    bench = Bench(rig, "MCP3424", rate_hz=rate_hz)
    for bench.probe.hot_c in (1000, -150):
        began_ms = rig.clock.now_ms
        assert bench.sensor.read().emf_uv == approx(bench.probe.emf_uv(), abs=step_uv / 2)
    assert rig.clock.now_ms - began_ms < most_ms
    bench.probe.forced_uv = -300_000
    assert (bench.sensor.read().faults, bench.sensor.read().emf_uv) == (faults.UNDER_RANGE, None)


@either_way
def test_a_spoiled_or_lost_start_is_made_good(host, keeps_ready, restarts):
    bench = bench_with(host, keeps_ready=keeps_ready, restarts=restarts)
    write = bench.chip.write
    for victim, mask in itertools.product(range(2), [None, *(1 << bit for bit in range(8))]):
        bench.check_recovers()
        writes = itertools.count()

        def spoil(sent, victim=victim, mask=mask, writes=writes):
            if next(writes) != victim:
                write(sent)
            elif mask:
                write(bytes([sent[0] ^ mask]))

        bench.chip.write = spoil
        bench.probe.hot_c += 300
        bench.check(bench.sensor.read())
        bench.chip.write = write


@either_way
def test_whatever_came_before_it_does_not_pass_for_the_result(host, keeps_ready, restarts):
    for config in range(256):
        bench = bench_with(host, keeps_ready=keeps_ready, restarts=restarts)
        host.clock.watchers[:] = [bench.chip.tick]
        bench.chip.probes |= {number: Probe("K", 900.0) for number in (2, 3, 4)}
        bench.chip.write(b"\0")
        host.clock.advance(10)
        bench.chip.write(bytes([config]))
        bench.check(bench.sensor.read())
    bench.chip.power_cycle()
    bench.check_recovers()


@pytest.mark.parametrize("was_open", [False, True], ids=["opens", "is plugged in"])
def test_a_probe_that_is_open_for_part_of_a_conversion(host, was_open):
    bench = bench_with(host, averages=True)
    for change_ms in range(0, 390, 3):
        bench.probe.open = was_open
        bench.sensor.read()
        bench.sensor.start()
        for now_ms in itertools.count():
            bench.probe.open = was_open != (now_ms >= change_ms)
            if bench.sensor.ready():
                break
            host.clock.advance(1)
        reading = bench.sensor.fetch()
        if reading.faults != faults.OPEN:
            bench.check(reading)


def test_a_slow_bus_suits_the_default_rate(host):
    bench = bench_with(host, slowness=2.75 / 5.1)  # the fastest chip
    bench.bus.baudrate = 10_000
    bench.check_recovers()


def test_sleep_ends_the_conversions_that_it_powers_up_with(rig):
    bench = bench_with(rig)
    assert bench.chip.config & CONTINUOUS
    assert bench.sensor.sleep()
    assert not bench.chip.config & (CONTINUOUS | RDY)
    bench.check_recovers()
    bench.chip.power_cycle()
    bench.chip.write = lambda sent: None
    assert not bench.sensor.sleep()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"inputs": 2}, "part MCP3421"),
        ({"inputs": 3, "part": "mcp3423"}, "from 1 to 2"),
        ({"inputs": 0, "part": "MCP3424"}, "from 1 to 4"),
        ({"inputs": (0, 1)}, "must be a number"),
        ({"part": "MCP3425"}, "part"),
        ({"address": 0x48}, "address"),
        ({"rate_hz": 8}, r"3\.75"),
    ],
)
def test_bad_arguments(host, options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        MCP342x(host.i2c, cold_junction=25, **options)


def test_on_the_pico(pico):
    wires = PicoWires(pico)
    wires.i2c_bus.attach(Mcp342x(wires.clock, Probe("K", 1200.0))).probes[4] = Probe("K", -150.0)
    script = """
import machine, tc, tc.mcp342x
first = tc.mcp342x.MCP342x(machine.I2C(0), part="MCP3424", cold_junction=25)
print(*[reading.celsius for reading in tc.read_all([first, first.channel(4, cold_junction=25)])])
"""
    assert [float(text) for text in pico.run(script).split()] == approx([1200, -150], abs=0.05)
