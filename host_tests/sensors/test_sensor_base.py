"""What all sensors share, tested on a MAX31856."""

import pytest
from pytest import approx

import tc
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


def test_start_replaces_a_forgotten_conversion(host_rig, max31856):
    chip, sensor = max31856(host_rig)
    for chip.probe.hot_c in (200.0, 300.0):
        sensor.start()
        host_rig.clock.advance(HOUR_MS)
        chip.probe.hot_c += 1
        sensor.start()
        host_rig.clock.advance(200)
        assert sensor.fetch().celsius == approx(chip.probe.hot_c, abs=0.01)


def test_a_loop_too_slow_for_start_and_ready_is_told_so(host_rig, max31856):
    _, sensor = max31856(host_rig)
    seen = []
    for _ in range(6):
        sensor.start()
        if sensor.ready():
            seen.append(sensor.fetch().faults)
        host_rig.clock.advance(60_000)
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


def test_a_locked_bus_is_waited_for_until_the_deadline(host_rig, max31856):
    _, sensor = max31856(host_rig)
    bus, clock = host_rig.spi_bus, host_rig.clock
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


def test_a_reading_in_all_its_forms_and_never_changed(rig, max31856):
    chip, sensor = max31856(rig)
    good = sensor.read()
    chip.probe.open = True
    bad = sensor.read()
    assert (good.celsius, good.fahrenheit, good.kelvin) == approx((100, 212, 373.15), abs=0.015)
    assert (good.ok, good.faults, good.emf_uv, good.cold_c) == (True, 0, approx(3096, abs=0.5), 25)
    assert (repr(good), repr(bad)) == ("<Reading 99.997 C>", "<Reading open probe>")
    for name in ("celsius", "fahrenheit", "kelvin"):
        with pytest.raises(tc.SensorError, match="open probe") as caught:
            getattr(bad, name)
        assert caught.value.faults == faults.OPEN
    for name in ("ok", "faults", "celsius", "emf_uv", "cold_c", "ticks_ms"):
        with pytest.raises(AttributeError):
            setattr(bad, name, 0)


def test_an_error_has_its_words_and_its_base_class_on_every_runtime(runtime):
    script = """
import tc
try:
    raise tc.SensorError(tc.faults.OPEN)
except RuntimeError as error:
    print(error, error.faults)
"""
    assert runtime.run(script) == "open probe 1\n"


def test_every_fault_has_its_own_bit_and_words():
    bits = [getattr(faults, name) for name in dir(faults) if name.isupper()]
    assert sorted(bits) == [1 << place for place in range(len(bits))]
    words = {faults.describe(bit) for bit in bits}
    assert len(words) == len(bits)
    assert not any("unknown fault" in text for text in words)
    assert faults.describe(0) == "no fault"
    assert faults.describe(faults.OPEN | faults.TIMEOUT) == "open probe, conversion timed out"
    assert faults.describe(1 << 29) == "unknown fault 0x20000000"


def broken(*_):
    raise OSError(5)


NOT_TEMPERATURES = (None, float("nan"), float("inf"), -float("inf"), "25", True, -300, 1e30, [25])


def test_a_cold_junction_that_fails_is_a_fault(rig, max31856):
    answers = iter((*NOT_TEMPERATURES, 1400, 25))
    _, sensor = max31856(rig, cold_junction=lambda: next(answers))
    for _ in range(len(NOT_TEMPERATURES) + 1):
        reading = sensor.read()
        assert (reading.ok, reading.faults) == (False, faults.COLD_JUNCTION)
    assert sensor.temperature == approx(100, abs=0.01)
    _, sensor = max31856(rig, cold_junction=broken)
    reading = sensor.read()
    assert (reading.faults, reading.cold_c) == (faults.COLD_JUNCTION, None)  # not the chip's own instead


def test_calibration(rig, max31856):
    _, sensor = max31856(rig, calibration=lambda t_c: t_c * 1.5)
    reading = sensor.read()
    assert (reading.celsius, reading.emf_uv, reading.cold_c) == (
        approx(150, abs=0.01),
        approx(3096, abs=0.5),
        25,
    )


def test_a_calibration_that_fails_is_a_fault(rig, max31856):
    answers = iter(NOT_TEMPERATURES)
    for calibration in (broken, *[lambda _: next(answers)] * len(NOT_TEMPERATURES)):
        reading = max31856(rig, calibration=calibration)[1].read()
        assert (reading.ok, reading.faults) == (False, faults.CALIBRATION)


def test_only_faults_that_leave_a_value_can_be_tolerated(host_rig, max31856):
    accepted = set()
    for name in filter(str.isupper, dir(faults)):
        try:
            max31856(host_rig, tolerate=getattr(faults, name))
            accepted.add(name)
        except ValueError as error:
            assert "tolerate" in str(error)
    assert accepted == {"SHORT_GND", "SHORT_VCC", "ALARM_LOW", "ALARM_HIGH", "ALARM_COLD_JUNCTION"}


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"cold_junction": "25"}, ValueError),
        ({"cold_junction": float("nan")}, ValueError),
        ({"cold_junction": 2000}, ValueError),
        ({"calibration": 1.5}, TypeError),
        ({"tolerate": -1}, ValueError),
        ({"tolerate": [faults.SHORT_GND]}, ValueError),
    ],
)
def test_bad_common_options(rig, max31856, options, error):
    with pytest.raises(error, match=next(iter(options))):
        max31856(rig, **options)


def test_bad_first_arguments(rig, max31856):
    chip, _ = max31856(rig)
    driver, cs = rig.module("tc.max31856").MAX31856, rig.pin(chip.cs)
    for arguments, words in (((rig.spi, 17), "pin"), ((cs, rig.spi), "SPI"), ((rig.spi, cs, "K"), "tc.K")):
        with pytest.raises(TypeError, match=words):
            driver(*arguments)


def test_the_real_clock(runtime):
    script = """
import asyncio, tc
from tc import _clock
for sleep in (_clock.sleep_ms, lambda ms: asyncio.run(_clock.sleep_async(ms))):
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


@pytest.mark.parametrize("mode", range(4))
def test_the_very_first_frame_is_right_on_a_bus_left_in_any_mode(rig, max31856, mode):
    chip, _ = max31856(rig)
    rig.spi_bus.leave_in_mode(mode)
    frame = bytearray(2)
    rig.module("tc._bus").Spi(rig.spi, rig.pin(chip.cs), 1_000_000, 1).transfer(b"\x03\0", frame)
    assert frame[1] == 0x7F  # CJHF after power-on


def test_a_driver_cannot_put_off_its_deadline_for_ever(host_rig, max31856):
    _, sensor = max31856(host_rig)

    def ask_for_more_time():
        assert host_rig.clock.now_ms < 20_000
        sensor._wait(100, 200)
        return -1

    sensor._poll = ask_for_more_time
    assert sensor.read().faults == faults.TIMEOUT | faults.STALE
