"""Several probes behind an analog switch."""

import pytest
from front_ends import FRONT_ENDS, MAX31856_MODES, Bench
from pytest import approx
from toy import toy

from dev.sim.wires import Line
from tc import faults

TRUE_C = (100.0, 300.0, 50.0, 200.0)
every = pytest.mark.parametrize("front", [*FRONT_ENDS, *MAX31856_MODES], ids=repr)


class Switch:
    """Puts a channel's temperature on the bench's probe. A conversion sees the input of its beginning."""

    def __init__(self, bench):
        self._bench = bench
        self.open_channel = None
        self._history = [(0.0, 0)]
        self._lag_ms = {"MAX31855": 100, "MCP9600": 332, "MCP9601": 332}.get(bench.front.name, 0)
        if "continuous" in bench.front.options:
            self._lag_ms = 82
        bench.clock.watchers.insert(0, self._follow)

    def __call__(self, channel):
        self._history.append((self._bench.clock.now_ms, channel))
        self._follow()

    def _follow(self):
        seen_ms = self._bench.clock.now_ms - self._lag_ms
        channel = next((number for at_ms, number in reversed(self._history) if at_ms <= seen_ms), 0)
        self._bench.probe.hot_c, self._bench.probe.open = TRUE_C[channel], channel == self.open_channel


def channels(rig, bench):
    switch = Switch(bench)
    multiplexer = rig.module("tc.multiplexer").Multiplexer(bench.sensor, switch)
    return switch, [multiplexer.channel(number) for number in range(4)]


@every
def test_each_channel_gets_its_own_probe(rig, front):
    _, sensors = channels(rig, Bench(rig, front))
    for read_all in (rig.tc.read_all, lambda sensors: rig.run(rig.tc.read_all_async(sensors))):
        assert [reading.celsius for reading in read_all(sensors)] == approx(TRUE_C, abs=0.4)


@every
def test_at_any_phase_of_a_chip_that_runs_freely(host, front):
    bench = Bench(host, front)
    _, sensors = channels(host, bench)
    advance = host.clock.advance
    host.clock.advance = lambda delay_ms: [advance(delay_ms / 16) for _ in range(16)]
    for step in range(40):
        host.clock.advance(step * 9)
        assert sensors[step % 4].temperature == approx(TRUE_C[step % 4], abs=0.4)


@every
def test_an_open_channel_is_seen_at_once_and_spoils_no_other(host, front):
    switch, sensors = channels(host, Bench(host, front))
    switch.open_channel = 1
    for _ in range(3):
        assert [reading.ok for reading in host.tc.read_all(sensors)] == [True, False, True, True]


def test_address_pins_and_options(rig):
    chip, sensor = toy(rig, probe="K", limits=(None, 250))
    lines = [Line(), Line()]
    chip.begin = lambda begin=chip.begin: (
        setattr(chip.probe, "hot_c", TRUE_C[lines[0].level + 2 * lines[1].level]) or begin()
    )
    multiplexer = rig.module("tc.multiplexer").Multiplexer(sensor, [rig.pin(line) for line in lines])
    assert multiplexer.channel(2).temperature == approx(50, abs=0.01)
    assert multiplexer.channel(1).read().faults == faults.ALARM_HIGH
    assert multiplexer.channel(1, limits=(None, 400)).temperature == approx(300, abs=0.01)
    assert multiplexer.channel(3, calibration=lambda t_c: t_c + 1).temperature == approx(201, abs=0.01)
    assert repr(multiplexer.channel(3)) == "<Toy channel 3, type K>"
    for number in (4, -1):
        with pytest.raises(ValueError, match="number"):
            multiplexer.channel(number)


def test_a_switch_that_fails_is_a_fault(rig):
    multiplexer = rig.module("tc.multiplexer").Multiplexer(toy(rig)[1], lambda channel: 1 / 0)
    assert multiplexer.channel(0).read().faults == faults.BUS


def test_bad_arguments(rig):
    build, sensor = rig.module("tc.multiplexer").Multiplexer, toy(rig)[1]
    for arguments, words in (
        ((5, print), "tc sensor"),
        ((sensor, []), "select"),
        ((sensor, [2, 3]), "select"),
    ):
        with pytest.raises(TypeError, match=words):
            build(*arguments)
    with pytest.raises(TypeError, match="select"):
        build(sensor, rig.pin(Line()))


@pytest.mark.parametrize("front", ["ADS1118", "ADS1220", "MAX31856"])
def test_a_switch_on_the_same_bus_finds_it_in_mode_0(host, front):
    bench, modes = Bench(host, front), set()
    multiplexer = host.tc.multiplexer.Multiplexer(bench.sensor, lambda _: modes.add(bench.bus.mode))
    bench.check(multiplexer.channel(1).read())
    assert modes == {0}


def test_of_too_many_channels_those_within_the_age_limit_are_good(host):
    multiplexer = host.tc.multiplexer.Multiplexer(toy(host)[1], lambda _: None)
    readings = host.tc.read_all([multiplexer.channel(number) for number in range(128)])
    assert {reading.faults for reading in readings[:30]} == {faults.STALE}
    assert all(reading.ok for reading in readings[-85:])  # at 112 ms each
