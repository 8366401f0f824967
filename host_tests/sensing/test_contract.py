"""What `tc.Sensor` promises the author of a driver, and what it does with a driver that misbehaves."""

import pytest
from pytest import approx
from toy import toy, written

from dev.chips.max31855 import Max31855
from dev.sim.probe import Probe
from tc import faults

ROOM = "Sample(3_096_000, 25_000)"  # 100 °C in the published table of type K


def sensor_of(rig, body, **names):
    return rig.tc.Sensor(written(rig, body, **names))


def test_a_wait_is_never_short(rig):
    chip, sensor = toy(rig)
    rig.clock.advance(0.99)  # so that the first tick is all but over
    sensor.start()
    rig.clock.advance(99.9)
    assert not sensor.ready()
    rig.clock.advance(1.1)
    assert sensor.fetch().celsius == approx(100, abs=0.01)
    assert chip.conversions == 1


def test_measure_need_not_be_a_generator(rig):
    assert sensor_of(rig, f"    def measure(self): return {ROOM}").temperature == approx(100, abs=0.01)


@pytest.mark.parametrize("wait_ms", [0, 1, 100, 1999])
def test_no_driver_can_put_off_its_deadline(host, wait_ms):
    sensor = sensor_of(host, f"    def measure(self):\n        while True: yield {wait_ms}")
    assert sensor.read().faults == faults.TIMEOUT
    assert host.clock.now_ms <= 2 * 2000  # a wait of 1 ms takes two ticks


def test_a_slow_host_uses_up_nothing_of_the_deadline(rig):
    body = f"""
    deadline_ms = 30
    def measure(self):
        for _ in range(3): yield 10
        return {ROOM}
"""
    sensor = sensor_of(rig, body)
    sensor.start()
    while not sensor.ready():
        rig.clock.advance(3000)
    assert sensor.fetch().ok


def test_a_conversion_that_outlasts_the_age_limit_runs_to_its_end_and_is_stale(host):
    body = f"    deadline_ms = 20_000\n    def measure(self):\n        yield 12_000\n        return {ROOM}"
    assert sensor_of(host, body).read().faults == faults.STALE
    assert host.clock.now_ms == 12_001


@pytest.mark.parametrize(
    ("raises", "wait_ms", "conversions"),
    [(faults.CORRUPT, 100, 3), (faults.CORRUPT, 1200, 2), (faults.RESET, 100, 1)],
)
def test_only_corrupt_is_tried_again_and_only_within_the_deadline(rig, raises, wait_ms, conversions):
    chip, sensor = toy(rig)
    chip.raises, chip.wait_ms = raises, wait_ms
    assert sensor.read().faults == raises
    assert chip.conversions == conversions
    assert rig.clock.now_ms < 2000


def test_a_second_try_can_give_the_reading(rig):
    chip, sensor = toy(rig)
    chip.raises = faults.CORRUPT
    sensor.start()
    rig.clock.advance(101)
    assert not sensor.ready()
    chip.raises = 0
    while not sensor.ready():
        rig.clock.advance(20)
    assert sensor.fetch().celsius == approx(100, abs=0.01)


def test_recover_runs_first_and_after_each_mishap_and_a_dropped_measurement_is_closed(rig):
    body = f"""
    def recover(self):
        log("recover")
        yield 5
    def measure(self):
        try:
            yield next_wait()
            return {ROOM}
        finally:
            log("end")
"""
    events, waits = [], iter([1, 1, 5000, 1, 1, 1])
    sensor = sensor_of(rig, body, log=events.append, next_wait=lambda: next(waits))
    assert [sensor.read().faults for _ in range(4)] == [0, 0, faults.TIMEOUT, 0]
    assert events == ["recover", "end", "end", "end", "recover", "end"]
    sensor.start()
    rig.clock.advance(11_000)
    assert sensor.read().ok
    assert events[6:] == ["end", "end"]  # mere waiting is no mishap


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        ("Sample()", faults.CORRUPT),
        ("Sample(3_096_000)", faults.COLD_JUNCTION),
        ("Sample(3_096_000, 25_000_000)", faults.COLD_JUNCTION),
        ("Sample(0x3FFFFFFF, 25_000)", faults.OVER_RANGE),
        ("Sample(shown_mc=-300_000)", faults.UNDER_RANGE),
        ("Sample(shown_mc=100_000, faults=tc.faults.OPEN)", faults.OPEN),
        ("Sample(3_096_000, 25_000, tc.faults.OPEN)", faults.OPEN),
    ],
)
def test_a_sample_that_is_no_temperature_gives_none(rig, sample, expected):
    reading = sensor_of(rig, f"    def measure(self): return {sample}").read()
    assert (reading.ok, reading.faults) == (False, expected)


def test_a_finished_temperature_with_a_stamp_of_its_own(rig):
    reading = sensor_of(rig, "    def measure(self): return Sample(shown_mc=100_000, ticks_ms=0)").read()
    assert (reading.celsius, reading.ticks_ms) == (100, 0)


def test_a_sleep_that_yields_is_a_mistake(rig):
    with pytest.raises(TypeError, match="must not yield"):
        sensor_of(rig, "    def sleep(self): yield 1").sleep()


def test_so_it_is_behind_a_multiplexer(rig):
    sensor = sensor_of(rig, "    def sleep(self): yield 1")
    channel = rig.module("tc.multiplexer").Multiplexer(sensor, lambda _: None).channel(0)
    with pytest.raises(TypeError, match="must not yield"):
        channel.sleep()


def test_a_cold_junction_is_never_ignored(rig):
    finished = written(rig, "    def measure(self): return Sample(shown_mc=100_000)")
    with pytest.raises(ValueError, match="cold_junction"):
        rig.tc.Sensor(finished, cold_junction=0).read()
    with pytest.raises(ValueError, match="cold_junction is required"):
        rig.tc.Sensor(written(rig, "    has_cold = False"))


@pytest.mark.parametrize(
    ("body", "error", "words"),
    [
        ("    def measure(self): yield 1", TypeError, "must return a Sample"),
        ("    def measure(self): pass", TypeError, "must return a Sample"),
        ("    def measure(self): yield 1 // 0", ZeroDivisionError, "zero"),
        ("    def measure(self): yield 0.1", TypeError, "whole milliseconds"),
        ("    def measure(self): yield", TypeError, "whole milliseconds"),
        ("    def measure(self): return Sample(3_096_000, 25.0)", TypeError, "integers"),
        ("    def measure(self): return Sample(shown_mc=100.25)", TypeError, "integers"),
        ("    def measure(self): return Sample(float('nan'), 25_000)", TypeError, "integers"),
        ("    def measure(self): return Sample(faults='OPEN')", TypeError, "tc.faults"),
        ("    def measure(self): raise tc.SensorError('open')", TypeError, "tc.faults"),
        ("    pass", NotImplementedError, "measure"),
        ("    def measure(self): return steady(lambda frame=bytearray(2): frame)", TypeError, "same buffer"),
    ],
)
def test_a_mistake_in_a_driver_is_raised_each_time(rig, body, error, words):
    sensor = sensor_of(rig, body)
    for _ in range(2):
        with pytest.raises(error, match=words):
            sensor.read()


def test_what_is_no_driver_is_refused(rig):
    with pytest.raises(TypeError, match="Driver"):
        rig.tc.Sensor(rig.module("tc.driver").Driver)
    with pytest.raises(TypeError, match="bus must be"):
        rig.tc.Sensor(written(rig, "    bus = spi", spi=rig.spi))


@pytest.mark.parametrize("attribute", ["bus", "unannounced"])
def test_a_users_driver_on_spi_leaves_the_bus_tidy(rig, attribute):
    chip = rig.spi_bus.attach(Max31855(rig.clock, Probe("K", 100.0)))
    body = f"""
    def __init__(self):
        self.{attribute} = Spi(spi, cs, mode=0, baudrate=250_000, restore_spi={{"baudrate": 8_000_000}})
    def measure(self):
        yield 200
        frame = bytearray(4)
        self.{attribute}.read(frame)
        return Sample(shown_mc=(signed(frame, 0, 2) >> 2) * 250)
"""
    assert sensor_of(rig, body, spi=rig.spi, cs=rig.pin(chip.cs)).temperature == 100
    assert rig.spi_bus.idle
    assert rig.spi_bus.baudrate == (8_000_000 if rig.api == "machine" else 250_000)


def test_two_sensors_on_one_driver_take_turns(rig):
    body = f"""
    def measure(self):
        log("begin")
        yield 50
        log("end")
        return {ROOM}
"""
    events = []
    driver = written(rig, body, log=events.append)
    assert all(reading.ok for reading in rig.tc.read_all([rig.tc.Sensor(driver), rig.tc.Sensor(driver)]))
    assert events == ["begin", "end"] * 2


def test_sleep_waits_its_turn_and_tells_whether_it_worked(rig):
    body = f"    def measure(self):\n        yield 50\n        return {ROOM}\n    def sleep(self): command()"
    times_ms = []
    sensor = sensor_of(rig, body, command=lambda: times_ms.append(rig.clock.now_ms))
    sensor.start()
    assert sensor.sleep() is True
    assert times_ms == [51]
    assert sensor.fetch().ok

    def fail():
        raise OSError(5)

    assert sensor_of(rig, body, command=fail).sleep() is False


def test_a_star_import_gives_the_buses_though_a_chip_was_loaded_first(runtime):
    script = "import tc.max6675\nfrom tc.driver import *\nprint([Spi, I2c, OneWire, crc8].count(None))"
    assert runtime.run(script) == "0\n"
