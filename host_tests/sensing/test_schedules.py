"""Several sensors and callers: a sample of the schedule check, and the cases that users have met."""

from array import array

import pytest
from front_ends import BY_NAME, Bench
from pytest import approx
from toy import toy

import tc
from dev.sim.wires import Line
from dev.verify.schedules import orders, recovery, seeded
from dev.verify.schedules.installation import Group
from dev.verify.schedules.program import Broken, Program
from tc import faults


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1000, 1004))
def test_a_seeded_program_keeps_every_promise(seed):
    assert seeded.run(seed).calls > 100  # make verify tries hundreds


def keeps_its_first_reading(monkeypatch):
    fetch, first = tc.Sensor.fetch, {}

    def broken(sensor):
        reading = fetch(sensor)
        return first.setdefault(sensor, reading) if reading.ok else reading

    monkeypatch.setattr(tc.Sensor, "fetch", broken)


def never_switches(monkeypatch):
    construct = tc.multiplexer.Multiplexer.__init__
    monkeypatch.setattr(
        tc.multiplexer.Multiplexer,
        "__init__",
        lambda self, sensor, _: construct(self, sensor, lambda _: None),
    )


def never_starts(monkeypatch):
    monkeypatch.setattr(tc.Sensor, "start", lambda _: None)


def sleeps_in_start(monkeypatch):
    monkeypatch.setattr(tc.Sensor, "start", tc.Sensor.read)


def waits_for_ever(monkeypatch):
    monkeypatch.setattr(tc.Sensor, "ready", lambda sensor: [sensor.read() for _ in iter(int, 1)])


@pytest.mark.parametrize(
    ("flaw", "words"),
    [
        (keeps_its_first_reading, "ms old"),
        (never_switches, "did not have"),
        (never_starts, "no right reading"),
        (sleeps_in_start, "never sleeps"),
        (waits_for_ever, "does not end"),
    ],
)
def test_the_schedule_check_can_fail(flaw, words, monkeypatch):
    group = Group(BY_NAME["MAX6675"], "multiplexer", 2)
    order = ("start", 0), ("read", 0), ("fetch", 0), ("wait", 11_000)
    orders.run(group, order)
    flaw(monkeypatch)
    with pytest.raises(Broken, match=words):
        orders.run(group, order)


@pytest.mark.parametrize("front", ["MAX31856", "MAX31855", "MCP3424"])
def test_four_channels_that_are_polled_once_a_second_all_answer(front):
    with Program([Group(BY_NAME[front], "multiplexer", 4)]) as program:
        for _ in range(60):
            program.each(program.latest)
            program.wait(1000)
        assert min(program.right_ms) > 40_000


@pytest.mark.parametrize("way", recovery.WAYS)
def test_sixteen_channels_get_over_one_bus_error(way):
    with Program([Group(BY_NAME["MAX31856"], "multiplexer", 16)]) as program:
        program.each(program.read)
        program.channels[0].bench.bus.fail(1)
        assert way(program, 20) <= 2 / 3


@pytest.mark.parametrize("is_async", [False, True])
def test_a_loop_on_ready_ends_though_something_else_reads(rig, is_async):
    chip, sensor = toy(rig)
    sensor.start()
    reading = rig.run(sensor.read_async()) if is_async else sensor.read()
    assert sensor.ready()
    assert (sensor.fetch().ticks_ms, chip.conversions) == (reading.ticks_ms, 1)


def test_a_start_after_a_read_begins_a_new_conversion(rig):
    chip, sensor = toy(rig)
    sensor.start()
    sensor.read()
    chip.probe.hot_c = 200.0
    sensor.start()
    rig.clock.advance(101)
    assert sensor.fetch().celsius == approx(200, abs=0.01)


def test_a_read_takes_no_result_of_a_conversion_in_several_steps_that_had_ended(host):
    bench = Bench(host, "MCP3424")
    bench.sensor.read()
    bench.sensor.start()
    host.clock.advance(450)
    bench.check_recovers()


@pytest.mark.parametrize(("chips_between", "has_own_pin"), [(16, False), (100, False), (0, True)])
def test_an_ads1118_never_gives_its_other_probes_temperature(host, chips_between, has_own_pin):
    bench = Bench(host, "ADS1118")
    bench.add_channel((2, 3))
    for _ in range(chips_between):
        tc.ads1118.ADS1118(host.spi, host.pin(Line()))
    second = tc.ads1118.ADS1118(host.spi, host.pin(bench.chip.cs) if has_own_pin else bench.cs, inputs=(2, 3))
    for _ in range(5):
        for reading, true_c in zip(tc.read_all([bench.sensor, second]), (100, 300), strict=True):
            assert (has_own_pin and not reading.ok) or reading.celsius == approx(true_c, abs=0.2)


def test_a_sensor_wakes_a_max31856_that_another_has_put_to_sleep(rig):
    bench = Bench(rig, "MAX31856", continuous=True)
    other = bench.new_sensor(continuous=True)
    assert bench.sensor.read().ok and other.read().ok and bench.sensor.sleep()
    rig.clock.advance(2000)
    bench.probe.hot_c = 200.0
    bench.check(other.read())


@pytest.mark.parametrize("before", [lambda bench: bench.bus.fail(1), lambda bench: bench.sensor.start()])
def test_a_capture_is_timed_by_whole_and_good_reads(host, before):
    bench, out = Bench(host, "MAX31856"), array("i", [0] * 10)
    bench.sensor.read()
    before(bench)
    host.clock.advance(150)
    assert tc.capture(bench.sensor, out, 5) == 0
    assert list(out) == approx([100_000] * 10, abs=10)


@pytest.mark.parametrize("rig", [("cpython", "busio")], indirect=True)
def test_a_slow_loop_that_finds_the_bus_locked_twice_gets_its_reading(rig):
    bench = Bench(rig, "MAX31856")
    bench.sensor.start()
    for bench.bus.locked in (True, True, False):
        rig.clock.advance(2000)
        reading = bench.sensor.fetch()
        assert reading.faults == faults.NOT_READY * bench.bus.locked
    bench.check(reading)


@pytest.mark.parametrize("rig", [("cpython", "busio")], indirect=True)
def test_a_reading_that_was_left_on_a_closed_bus_does_not_hold_up_the_bus_that_replaces_it(rig):
    bench = Bench(rig, "MAX31856")
    closed = rig.spi
    bench.sensor.latest()
    closed.try_lock = lambda: False  # as CircuitPython's does after deinit()
    rig.spi = type(closed)(rig.spi_bus)
    bench.check(bench.new_sensor().read())


@pytest.mark.parametrize("rig", [("cpython", "busio")], indirect=True)
def test_a_fast_capture_waits_for_a_locked_bus(rig):
    bench, out = Bench(rig, "ADS1220"), array("i", [0] * 10)
    bench.bus.locked, end_ms = True, rig.clock.now_ms + 20

    def unlock():
        if rig.clock.now_ms >= end_ms:
            rig.clock.watchers.remove(unlock)
            bench.bus.locked = False

    rig.clock.watchers.append(unlock)
    assert tc.capture(bench.sensor, out, 100) == 0
