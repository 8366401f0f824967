"""Every way we know in which a MAX31856 can give a wrong or an old number. None may be marked ok."""

import pytest
from pytest import approx

import tc
from dev.chips import max31856 as sim
from tc import faults

MODES = {
    "one-shot": {},
    "drdy": {"drdy": True},
    "on-chip": {"on_chip": True},
    "pin": {"on_chip": True, "limits": (None, 1300)},
    "continuous": {"continuous": True},
    "continuous-drdy": {"continuous": True, "drdy": True},
    "continuous-pin": {"continuous": True, "on_chip": True, "limits": (None, 1300)},
}
every_mode = pytest.mark.parametrize("options", MODES.values(), ids=MODES)


def assert_fault(sensor, expected):
    reading = sensor.read()
    assert (reading.ok, faults.describe(reading.faults)) == (False, faults.describe(expected))
    return reading


def assert_follows(chip, sensor):
    chip.probe.hot_c += 50
    assert sensor.temperature == approx(chip.probe.hot_c, abs=0.01)


def finish(rig, sensor):
    for _ in range(500):
        if sensor.ready():
            return sensor.fetch()
        rig.clock.advance(10)
    raise AssertionError("never ready")


def send(rig, chip, frame):
    """Write to the chip as another program would."""
    rig.spi_bus.leave_in_mode(1)
    chip.cs.drive(False)
    rig.spi_bus.exchange(bytes.fromhex(frame))
    chip.cs.drive(True)


@pytest.mark.parametrize("absent", ["low", "high", "random"])
def test_no_chip(rig, max31856, absent):
    chip, sensor = max31856(rig, before=lambda chip: setattr(chip, "absent", absent))
    reading = assert_fault(sensor, faults.NO_CHIP)
    assert (reading.emf_uv, reading.cold_c) == (None, None)
    with pytest.raises(tc.SensorError, match="no chip") as caught:
        _ = sensor.temperature
    assert caught.value.faults == faults.NO_CHIP
    chip.absent = None
    assert_follows(chip, sensor)


@every_mode
@pytest.mark.parametrize("absent", ["low", "high", "random"])
def test_chip_lost_during_a_conversion(host, max31856, options, absent):
    chip, sensor = max31856(host, **options)
    assert sensor.read().ok
    sensor.start()
    chip.absent = absent
    assert finish(host, sensor).faults == faults.NO_CHIP
    chip.absent = None
    assert_follows(chip, sensor)


@every_mode
def test_power_dip_at_any_moment(host, max31856, options):
    chip, sensor = max31856(host, **options)
    for delay_ms in range(0, 80, 10):
        assert_follows(chip, sensor)
        sensor.start()
        host.clock.advance(delay_ms)
        chip.power_cycle()
        assert finish(host, sensor).faults == faults.RESET
    assert_follows(chip, sensor)
    chip.power_cycle()
    if options.get("continuous"):  # a one-shot writes all settings anyway
        assert_fault(sensor, faults.RESET)
    assert_follows(chip, sensor)


@every_mode
@pytest.mark.parametrize("one_shot_clears_at_once", [False, True])
@pytest.mark.parametrize("mishap", ["lost", "error", "dip", "cut short", "flipped"])
@pytest.mark.slow
def test_a_mishap_in_any_one_frame(host, max31856, options, mishap, one_shot_clears_at_once):
    bus = host.spi_bus
    exchange = bus.exchange
    countdown = -1

    def spoiled(sent):
        nonlocal countdown
        countdown -= len(sent) > 1
        if countdown or len(sent) == 1:
            return exchange(sent)
        countdown = -1
        if mishap == "error":
            raise OSError(5)
        if mishap == "dip":
            chip.power_cycle()
        answer = bytes(len(sent)) if mishap == "lost" else exchange(sent)
        if mishap == "cut short":  # the settings arrive, and then MISO falls silent
            return answer[:11].ljust(len(sent), b"\0")
        return answer[:-4] + bytes(byte ^ 0x10 for byte in answer[-4:]) if mishap == "flipped" else answer

    bus.exchange = spoiled
    for warm in (False, True):
        for frame in range(1, 12):
            chip, sensor = max31856(host, **options)
            chip.one_shot_clears_at_once = one_shot_clears_at_once
            if warm:
                assert_follows(chip, sensor)
                chip.probe.hot_c += 50
            countdown = frame
            reading = sensor.read()
            countdown = -1
            assert not reading.ok or reading.celsius == approx(chip.probe.hot_c, abs=0.01)
            assert bus.idle
            sensor.read()  # a dip after the last frame shows only now
            assert_follows(chip, sensor)


@every_mode
@pytest.mark.slow
def test_any_one_bit_flipped_on_the_way_to_the_chip(host, max31856, options):
    chip, sensor = max31856(host, **options)
    exchange = chip.exchange
    for bit in range(8 * 17):
        for frame in range(5):
            frames = iter(range(100_000))

            def flipped(sent, bit=bit, frame=frame, frames=frames):
                if next(frames) == frame and bit < 8 * len(sent):
                    sent = (int.from_bytes(sent, "little") ^ 1 << bit).to_bytes(len(sent), "little")
                return exchange(sent)

            chip.probe.hot_c = 100.0
            chip.exchange = flipped
            reading = sensor.read()
            assert not reading.ok or reading.celsius == approx(100, abs=0.01), (bit, frame)
            chip.exchange = exchange
            sensor.read()
            assert_follows(chip, sensor)


def test_a_bus_that_keeps_flipping_bits(rig, max31856):
    chip, sensor = max31856(rig)
    sensor.start()
    noise = iter(range(1, 256))
    rig.spi_bus.corrupt = lambda answer: answer[:13] + bytes([next(noise)]) + answer[14:]
    assert finish(rig, sensor).faults == faults.CORRUPT
    rig.spi_bus.corrupt = None
    assert_follows(chip, sensor)


@pytest.mark.parametrize("options", [{}, {"drdy": True}, {"continuous": True, "drdy": True}], ids=str)
def test_conversion_that_never_ends(rig, max31856, options):
    chip, sensor = max31856(rig, **options)
    assert sensor.read().ok
    chip.stuck = True
    for _ in range(2):
        began_ms = rig.clock.now_ms
        assert_fault(sensor, faults.TIMEOUT)
        assert 90 < rig.clock.now_ms - began_ms < (360 if options.get("continuous") else 225)
        assert rig.spi_bus.idle
    chip.stuck = False
    assert_follows(chip, sensor)


@pytest.mark.parametrize("continuous", [False, True])
@pytest.mark.parametrize("level", [False, True])
def test_drdy_wire_stuck(host, max31856, continuous, level):
    chip, sensor = max31856(host, drdy=True, continuous=continuous)
    assert sensor.read().ok
    healthy, chip.drdy.source = chip.drdy.source, lambda: level
    assert_fault(sensor, faults.TIMEOUT)
    chip.drdy.source = healthy
    assert_follows(chip, sensor)


@pytest.mark.parametrize("continuous", [False, True])
def test_drdy_wire_shorts_during_a_conversion(host, max31856, continuous):
    chip, sensor = max31856(host, drdy=True, continuous=continuous)
    assert sensor.read().ok
    chip.probe.hot_c = 200.0
    sensor.start()
    chip.drdy.source = lambda: False
    assert finish(host, sensor).faults == faults.TIMEOUT


def test_open_probe(rig, max31856):
    chip, sensor = max31856(rig)
    chip.probe.open = True
    reading = assert_fault(sensor, faults.OPEN)
    assert (reading.emf_uv, reading.cold_c) == (None, 25)
    chip.probe.open = False
    assert_follows(chip, sensor)


@pytest.mark.parametrize("options", [o for o in MODES.values() if o.get("continuous")], ids=str)
def test_continuous_mode_finds_an_open_probe_within_16_conversions_and_keeps_to_it(host, max31856, options):
    chip, sensor = max31856(host, **options)
    assert sensor.read().ok
    chip.probe.open = True
    broke_at = chip.conversions
    while sensor.read().ok:
        assert chip.conversions - broke_at < 16
    assert {sensor.read().faults for _ in range(40)} == {faults.OPEN}
    chip.probe.open = False
    host.clock.advance(1500)
    sensor.read()
    assert_follows(chip, sensor)


@every_mode
@pytest.mark.parametrize("clears", [False, True])
def test_overvoltage_freezes_the_result(host, max31856, options, clears):
    chip, sensor = max31856(host, **options)
    chip.one_shot_clears_in_overvoltage = clears
    assert sensor.read().ok
    chip.overvoltage = True
    for _ in range(2):
        reading = assert_fault(sensor, faults.VOLTAGE)
        assert (reading.emf_uv, reading.cold_c) == (None, None)
    chip.overvoltage = False
    assert_follows(chip, sensor)


@every_mode
@pytest.mark.parametrize("clears", [False, True])
@pytest.mark.parametrize("lasts_ms", [5, 100, 3000])
def test_overvoltage_that_is_gone_before_anybody_looks(host, max31856, options, clears, lasts_ms):
    # Faults cannot latch while the FAULT pin is in use, so there only DRDY can tell.
    chip, sensor = max31856(host, **{"drdy": "limits" in options, **options})
    chip.one_shot_clears_in_overvoltage = clears
    assert sensor.read().ok
    chip.probe.hot_c = 300.0
    sensor.start()
    chip.overvoltage = True
    host.clock.advance(lasts_ms)
    chip.overvoltage = False
    reading = finish(host, sensor)
    assert not reading.ok or reading.celsius == approx(300, abs=0.01)
    assert_follows(chip, sensor)


@pytest.mark.parametrize(
    ("type_name", "options", "emf_uv", "expected"),
    [
        ("K", {}, 55_000, faults.OVER_RANGE),
        ("K", {}, -8000, faults.UNDER_RANGE),
        ("K", {"gain": 32}, 30_000, faults.OVER_RANGE),  # clipped at 497 °C, well inside type K
        ("K", {"on_chip": True}, 55_000, faults.OVER_RANGE),
        ("K", {"on_chip": True}, -7200, faults.UNDER_RANGE),
        ("T", {"on_chip": True}, 25_000, faults.OVER_RANGE),
        ("B", {"on_chip": True}, 0, faults.UNDER_RANGE),  # clamped at 250 °C
        ("B", {}, 0, faults.COLD),
        ("B", {}, -24, faults.COLD),
        ("B", {}, -26, faults.UNDER_RANGE),
    ],
)
def test_out_of_range(rig, max31856, type_name, options, emf_uv, expected):
    chip, sensor = max31856(rig, type_name, 300.0, **options)
    chip.probe.forced_uv = emf_uv
    assert_fault(sensor, expected)
    chip.probe.forced_uv = None
    assert sensor.temperature == approx(300, abs=0.1)


@pytest.mark.parametrize("on_chip", [False, True])
@pytest.mark.parametrize("cold_c", [-70.0, 135.0])
def test_clamped_cold_junction(host, max31856, on_chip, cold_c):
    _, sensor = max31856(host, cold_c=cold_c, on_chip=on_chip)
    assert_fault(sensor, faults.COLD_JUNCTION)


@pytest.mark.parametrize("value", [None, float("nan"), -195.8])
def test_on_chip_with_a_cold_junction_that_it_cannot_take(host, max31856, value):
    _, sensor = max31856(host, on_chip=True, cold_junction=lambda: value)
    assert_fault(sensor, faults.COLD_JUNCTION)


@every_mode
@pytest.mark.parametrize(
    "left",
    [
        "80 00 03 00 00 00 0010 0000 40",  # cold-junction limits of 0 and 0, other limits and an offset
        "80 00 00 00 00 00 0000 0000 00",  # zeros, which look like no chip
        "80 71 42",  # the slowest one-shot of type J, still running
        "80 B1 4C",  # the slowest continuous conversions, at gain 32
        "80 08 03 FF 7F C0 7FFF 8000 00 5000",  # an external cold junction of 80 °C
    ],
)
def test_state_left_by_an_earlier_program(host, max31856, options, left):
    _, sensor = max31856(host, hot_c=22.0, before=lambda chip: send(host, chip, left), **options)
    reading = sensor.read()
    assert (reading.faults, reading.celsius) == (0, approx(22, abs=0.01))


@every_mode
def test_open_flag_left_stuck_by_an_earlier_program(host, max31856, options):
    def leave_stuck(chip):
        chip.registers[sim.SR] = sim.OPEN

    _, sensor = max31856(host, before=leave_stuck, open_test=0, **options)
    assert sensor.temperature == approx(100, abs=0.01)


def test_two_objects_with_other_settings_on_one_chip(host, max31856):
    chip, coarse = max31856(host)
    fine = host.module("tc.max31856").MAX31856(host.spi, host.pin(chip.cs), gain=32)
    assert coarse.read().ok
    assert fine.read().ok
    for first, second in ((coarse, fine), (fine, coarse)) * 2:
        first.start()
        host.clock.advance(50)
        second.start()
        for sensor in (second, first):
            reading = finish(host, sensor)
            assert not reading.ok or reading.celsius == approx(100, abs=0.01)


@pytest.mark.parametrize("good_bytes", range(11, 17))
def test_miso_floats_high_at_the_same_place_in_every_frame(host, max31856, good_bytes):
    _, sensor = max31856(host)
    host.spi_bus.corrupt = lambda answer: answer[:good_bytes].ljust(len(answer), b"\xff")
    assert_fault(sensor, faults.CORRUPT)


@every_mode
def test_overvoltage_that_ended_just_before_the_read(host, max31856, options):
    chip, sensor = max31856(host, **options)
    assert sensor.read().ok
    chip.overvoltage, chip.probe.hot_c = True, 300.0
    host.clock.advance(60_000)
    chip.overvoltage = False
    reading = sensor.read()
    assert reading.faults == faults.VOLTAGE or reading.celsius == approx(300, abs=0.01)


@pytest.mark.parametrize("options", [o for o in MODES.values() if not o.get("continuous")], ids=str)
@pytest.mark.parametrize("one_shot_clears_at_once", [False, True])
def test_mosi_stuck_low_loses_every_start_while_reading_still_works(
    host, max31856, options, one_shot_clears_at_once
):
    chip, sensor = max31856(host, **options)
    chip.one_shot_clears_at_once = one_shot_clears_at_once
    assert sensor.read().ok
    exchange = chip.exchange
    chip.exchange = lambda sent: exchange(bytes(len(sent)))
    for _ in range(4):
        assert_fault(sensor, faults.RESET)
    chip.exchange = exchange
    assert_follows(chip, sensor)


@pytest.mark.parametrize("drdy", [False, True])
def test_a_chip_that_clears_1shot_early_recovers_from_a_stuck_one(host, max31856, drdy):
    chip, sensor = max31856(host, drdy=drdy)
    chip.stuck = True
    assert_fault(sensor, faults.TIMEOUT)
    chip.stuck, chip.one_shot_clears_at_once = False, True
    host.clock.advance(1000)
    assert_follows(chip, sensor)


def test_a_chip_that_held_1shot_once_need_not_hold_it_again(host, max31856):
    chip, sensor = max31856(host)
    assert sensor.read().ok
    chip.one_shot_clears_at_once = True
    assert_follows(chip, sensor)
    assert_follows(chip, sensor)


def test_a_chip_that_takes_the_settings_but_never_starts(host, max31856):
    chip, sensor = max31856(host)
    assert sensor.read().ok
    exchange = chip.exchange
    chip.exchange = lambda sent: exchange(
        bytes([0x80, sent[1] & ~sim.ONE_SHOT]) + sent[2:] if sent[0] == 0x80 else sent
    )
    for _ in range(3):
        assert_fault(sensor, faults.TIMEOUT)
    chip.exchange = exchange
    assert_follows(chip, sensor)


@pytest.mark.parametrize("absent", ["low", "high", "random"])
@pytest.mark.parametrize("one_shot_clears_at_once", [False, True])
def test_a_dropout_that_ends_at_any_frame_of_the_start(host, max31856, absent, one_shot_clears_at_once):
    bus = host.spi_bus
    chip, sensor = max31856(host)
    chip.one_shot_clears_at_once = one_shot_clears_at_once
    exchange = bus.exchange
    for frames in range(1, 12):
        for lost_before in range(3):  # so that the bit which marks a start has either value
            assert_follows(chip, sensor)
            chip.absent = absent
            for _ in range(lost_before):
                assert_fault(sensor, faults.NO_CHIP)
            left = iter(range(frames, -1000, -1))

            def dropping(sent, left=left):
                if len(sent) > 1:
                    chip.absent = absent if next(left) > 0 else None
                return exchange(sent)

            bus.exchange, chip.probe.hot_c = dropping, 100.0
            reading = sensor.read()
            bus.exchange, chip.absent = exchange, None
            assert not reading.ok or reading.celsius == approx(100, abs=0.01)
