"""The MAX31856 in time: reading in steps, late, and on a bus that fails or is locked."""

import pytest
from pytest import approx

from dev.chips.max31855 import Max31855
from dev.sim.probe import Probe
from tc import faults

HOUR_MS = 3_600_000


def test_three_steps_never_sleep(rig, max31856):
    chip, sensor = max31856(rig)
    assert not sensor.ready()
    assert sensor.fetch().faults == faults.NOT_READY
    sensor.start()
    rig.clock.advance(100)
    transfers = rig.spi_bus.transfers
    sensor.start()
    assert not sensor.ready()
    assert sensor.fetch().faults == faults.NOT_READY
    assert rig.spi_bus.transfers == transfers
    rig.clock.advance(75)
    sensor.start()  # must not throw away a result that nobody has seen
    assert sensor.ready()
    assert sensor.ready()
    assert sensor.fetch().celsius == approx(100, abs=0.01)
    assert sensor.fetch().faults == faults.NOT_READY
    assert (rig.clock.sleeps, chip.conversions) == (0, 1)


def test_a_late_fetch_carries_the_time_of_its_conversion(rig, max31856):
    chip, sensor = max31856(rig)
    sensor.start()
    rig.clock.advance(9000)
    chip.probe.hot_c, chip.probe.cold_c = 500.0, 40.0
    reading = sensor.fetch()
    assert (reading.celsius, reading.cold_c) == (approx(100, abs=0.01), 25)
    assert 156 <= reading.ticks_ms <= 175


@pytest.mark.parametrize("pause_ms", [10_100, HOUR_MS, 4 * 24 * HOUR_MS])
@pytest.mark.parametrize("polled", [False, True])
def test_a_forgotten_result_is_stale(rig, max31856, pause_ms, polled):
    _, sensor = max31856(rig, cold_junction=25)
    sensor.start()
    rig.clock.advance(200)
    assert not polled or sensor.ready()
    rig.clock.advance(pause_ms)
    reading = sensor.fetch()
    assert (reading.ok, reading.faults, reading.emf_uv, reading.cold_c) == (False, faults.STALE, None, None)
    assert sensor.read().ok


@pytest.mark.parametrize("pause_ms", [180, 5000, HOUR_MS])
def test_read_never_gives_a_conversion_that_had_already_ended(rig, max31856, pause_ms):
    chip, sensor = max31856(rig)
    sensor.start()
    rig.clock.advance(pause_ms)
    chip.probe.hot_c = 200.0
    assert sensor.temperature == approx(200, abs=0.01)


def test_start_replaces_a_forgotten_conversion(host, max31856):
    chip, sensor = max31856(host)
    for chip.probe.hot_c in (200.0, 300.0):
        sensor.start()
        host.clock.advance(HOUR_MS)
        chip.probe.hot_c += 1
        sensor.start()
        host.clock.advance(200)
        assert sensor.fetch().celsius == approx(chip.probe.hot_c, abs=0.01)


def test_a_loop_too_slow_for_start_and_ready_is_told_so(host, max31856):
    _, sensor = max31856(host)
    seen = []
    for _ in range(6):
        sensor.start()
        if sensor.ready():
            seen.append(sensor.fetch().faults)
        host.clock.advance(60_000)
    assert seen == [faults.STALE] * 2


@pytest.mark.parametrize("stuck", [False, True])
def test_the_tick_counter_wraps_during_a_read(rig, max31856, stuck):
    chip, sensor = max31856(rig)
    chip.stuck = stuck
    for wrap_ms in (1, 100, 171, 200):
        rig.clock.wrap_in(wrap_ms)
        began = rig.tc.ticks_ms()
        reading = sensor.read()
        assert reading.faults == (faults.TIMEOUT if stuck else 0)
        assert 0 <= reading.ticks_ms < 2**29
        assert 156 <= rig.tc.ticks_diff(reading.ticks_ms, began) <= 225


@pytest.mark.parametrize("after", range(12))
def test_bus_error_at_any_transfer(rig, max31856, after):
    _, sensor = max31856(rig)
    assert sensor.read().ok
    before = rig.spi_bus.transfers
    assert sensor.read().ok
    rig.spi_bus.fail(after=after % (rig.spi_bus.transfers - before))
    assert sensor.read().faults == faults.BUS
    assert rig.spi_bus.idle
    assert sensor.temperature == approx(100, abs=0.01)


@pytest.mark.parametrize("rig", [("cpython", "busio")], indirect=True)
def test_a_locked_bus_is_waited_for_until_the_deadline(rig, max31856):
    _, sensor = max31856(rig)
    bus, clock = rig.spi_bus, rig.clock
    bus.locked = True
    assert sensor.read().faults == faults.BUS
    assert 1000 <= clock.now_ms < 1010
    assert bus.locked
    sensor.start()
    clock.advance(500)
    assert not sensor.ready()
    bus.locked = False
    assert not sensor.ready()
    clock.advance(171)
    bus.locked = True
    assert not sensor.ready()
    bus.locked = False
    assert sensor.fetch().celsius == approx(100, abs=0.01)


def test_ctrl_c_in_mid_frame(rig, max31856):
    chip, sensor = max31856(rig)

    def interrupt(_):
        raise KeyboardInterrupt

    sensor.start()
    rig.clock.advance(200)
    rig.spi_bus.corrupt = interrupt
    with pytest.raises(KeyboardInterrupt):
        sensor.ready()
    assert rig.spi_bus.idle
    rig.spi_bus.corrupt = None
    chip.probe.hot_c = 200.0
    assert sensor.temperature == approx(200, abs=0.01)


def test_bad_first_arguments(rig, max31856):
    chip, _ = max31856(rig)
    driver, cs = rig.module("tc.max31856").MAX31856, rig.pin(chip.cs)
    for arguments, words in (((rig.spi, 17), "pin"), ((cs, rig.spi), "SPI"), ((rig.spi, cs, 3), "tc.K")):
        with pytest.raises(TypeError, match=words):
            driver(*arguments)


@pytest.mark.parametrize("mode", range(4))
def test_the_very_first_frame_is_right_on_a_bus_left_in_any_mode(rig, max31856, mode):
    chip, _ = max31856(rig)
    rig.spi_bus.leave_in_mode(mode)
    frame = bytearray(2)
    rig.module("tc.driver").Spi(rig.spi, rig.pin(chip.cs), mode=1).transfer(b"\x03\0", frame)
    assert frame[1] == 0x7F  # CJHF after power-on


def test_a_conversion_forgotten_until_the_ticks_repeat_is_not_taken_for_a_new_one(rig, max31856):
    for late_ms in (0, 100):
        chip, sensor = max31856(rig)
        sensor.start()
        rig.clock.advance(2**29 + late_ms)
        chip.probe.hot_c = 700.0
        assert sensor.temperature == approx(700, abs=0.01)


@pytest.mark.parametrize("continuous", [False, True])
def test_a_stall_after_any_transfer_loses_no_drdy(host, max31856, continuous):
    chip, sensor = max31856(host, drdy=True, continuous=continuous)
    deselect = chip.deselect
    for victim in range(12):
        frames = iter(range(100))

        def stalling(frames=frames, victim=victim):
            deselect()
            host.clock.advance(200 * (next(frames) == victim))

        chip.deselect, chip.probe.hot_c = stalling, 100.0 + victim
        assert sensor.temperature == approx(chip.probe.hot_c, abs=0.01)


@pytest.mark.parametrize("hot_c", [22.0, 100.0, 600.0, 1100.0, -100.0])
def test_a_max31855_in_its_place_is_refused_in_the_usual_time(host, hot_c):
    chip = host.spi_bus.attach(Max31855(host.clock, Probe("K", hot_c)))
    sensor = host.tc.max31856.MAX31856(host.spi, host.pin(chip.cs))
    for _ in range(5):
        host.clock.advance(300)
        began_ms = host.clock.now_ms
        assert sensor.read().faults in (faults.NO_CHIP, faults.RESET)
        assert host.clock.now_ms - began_ms < 225


@pytest.mark.parametrize(
    ("name", "value"),
    [("on_chip", "false"), ("continuous", "no"), ("drdy", 14), ("drdy", object()), ("restore_spi", 0.5)],
)
def test_an_option_of_the_wrong_kind_is_named(rig, max31856, name, value):
    with pytest.raises(TypeError, match=name):
        max31856(rig, **{name: value})
