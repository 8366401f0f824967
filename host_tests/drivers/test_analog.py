"""Amplifiers on the board's own ADC."""

from types import SimpleNamespace

import pytest
from pytest import approx

from dev.chips.analog import Amplifier
from dev.sim.analog import Adc, Esp32Adc, Rp2040Adc
from dev.sim.probe import Probe
from tc import faults

# Application note AN-1087: mV above REF, by true °C.
AD8495_MV = {-200: -719, -100: -432, 0: 3, 25: 125, 100: 504, 200: 999, 300: 1497, 500: 2529, 1000: 5055}
AD8494_MV = {-100: -446, 0: 2, 25: 125, 100: 511, 200: 1044, 300: 1580, 400: 2114, 700: 3786, 1000: 5606}


@pytest.fixture
def analog(rig):
    return rig.module("tc.analog")


@pytest.mark.parametrize(("part", "table"), [("AD8495", AD8495_MV), ("ad8494", AD8494_MV)])
def test_the_makers_table(rig, analog, part, table):
    for true_c, output_mv in table.items():
        adc = rig.adc(lambda output_mv=output_mv: round((1.25 + output_mv / 1000) / 8 * 65535))
        sensor = analog.AD849x(adc, part=part, vref_v=1.25, adc_ref_v=8, samples=1)
        # The table is in whole mV, which is 0.5 °C at -200 °C.
        assert sensor.temperature == approx(true_c, abs=0.35 if true_c < 0 else 0.13)


@pytest.mark.parametrize(
    ("part", "letter"), [("AD8494", "J"), ("AD8495", "K"), ("AD8496", "J"), ("AD8497", "K")]
)
def test_each_part(rig, analog, part, letter):
    probe = Probe(letter, cold_c=41.0)
    adc = Adc(Amplifier.ad849x(probe, part, 1.25).volts)
    sensor = analog.AD849x(rig.adc(adc.read_u16), part=part, vref_v=1.25, samples=2)
    for probe.hot_c in (-120.0, 25.0, 340.0):
        reading = sensor.read()
        assert (reading.celsius, reading.cold_c) == (approx(probe.hot_c, abs=0.15), None)
    assert rig.clock.sleeps == 0


@pytest.mark.parametrize(("vref_v", "true_c"), [(1.25, 25), (0, 276)])
def test_the_boards_reference_is_explicit(rig, analog, vref_v, true_c):
    adc = rig.adc(Adc(lambda: 1.375).read_u16)
    assert analog.AD849x(adc, part="AD8495", vref_v=vref_v).temperature == approx(true_c, abs=0.2)
    with pytest.raises(TypeError, match="vref_v"):
        analog.AD849x(adc, part="AD8495")


@pytest.mark.parametrize(("gain", "offset_v"), [(150, 0.4), (-150, 3.0)])
def test_any_gain_and_offset(rig, analog, gain, offset_v):
    probe = Probe("S", 1200.0, 31.0)
    adc = rig.adc(Adc(Amplifier(probe, gain, offset_v).volts).read_u16)
    sensor = analog.Amplifier(adc, rig.tc.S, gain=gain, offset_v=offset_v, cold_junction=31)
    reading = sensor.read()
    assert (reading.celsius, reading.emf_uv) == (approx(1200, abs=0.3), approx(probe.emf_uv(), abs=3))
    for probe.forced_uv, expected in ((25_000, faults.OVER_RANGE), (-3000, faults.UNDER_RANGE)):
        assert sensor.read().faults == expected


def test_volts_at_the_input_do_not_overflow(rig, analog):
    sensor = analog.Amplifier(rig.adc(lambda: 60_000), gain=1, cold_junction=25, samples=256)
    assert sensor.read().faults == faults.OVER_RANGE


def test_saturation(rig, analog):
    probe = Probe()
    amplifier = Amplifier.ad849x(probe, "AD8495", 1.25)
    sensor = analog.AD849x(rig.adc(Adc(amplifier.volts).read_u16), part="AD8495", vref_v=1.25)
    probe.open = True  # the output stops 0.1 V short of the rail, which would be 390 °C
    assert sensor.read().faults == faults.OVER_RANGE
    probe.open, probe.hot_c = False, 900.0
    assert sensor.read().faults == faults.OVER_RANGE
    probe.hot_c, amplifier.supply_v = 100.0, 0
    assert sensor.read().faults == faults.UNDER_RANGE
    amplifier.supply_v = 3.3
    assert sensor.temperature == approx(100, abs=0.1)


@pytest.mark.parametrize(("code", "expected"), [(65535, faults.OVER_RANGE), (0, faults.UNDER_RANGE)])
def test_one_clipped_sample_spoils_the_reading_whatever_usable_v_says(rig, analog, code, expected):
    codes = iter([30_000] * 9 + [code] + [30_000] * 6)
    sensor = analog.AD849x(rig.adc(lambda: next(codes)), part="AD8495", vref_v=1.25, usable_v=(0, 5))
    assert sensor.read().faults == expected


def test_oversampling_averages_noise(host):
    adc = host.adc(Adc(Amplifier.ad849x(Probe(), "AD8495", 1.25).volts, noise_v=0.005).read_u16)
    worst_c = {}
    for samples in (1, 256):
        sensor = host.module("tc.analog").AD849x(adc, part="AD8495", vref_v=1.25, samples=samples)
        worst_c[samples] = max(abs(sensor.temperature - 100) for _ in range(50))
    assert worst_c[1] > 1.5
    assert worst_c[256] < 0.25


def test_a_late_fetch_samples_late(rig, analog):
    probe = Probe()
    adc = rig.adc(Adc(Amplifier.ad849x(probe, "AD8495", 1.25).volts).read_u16)
    sensor = analog.AD849x(adc, part="AD8495", vref_v=1.25)
    sensor.start()
    rig.clock.advance(5000)
    probe.hot_c = 200.0
    reading = sensor.fetch()
    assert (reading.celsius, reading.ticks_ms) == (approx(200, abs=0.1), 5000)


def test_an_adc_that_raises(rig, analog):
    def sample():
        if wifi_is_on:
            raise OSError(116)
        return 30_000

    wifi_is_on = False
    sensor = analog.AD849x(rig.adc(sample), part="AD8495", vref_v=1.25)
    for wifi_is_on in (True, False):
        assert sensor.read().faults == (faults.BUS if wifi_is_on else 0)


@pytest.mark.parametrize("machine", ["Raspberry Pi Pico with RP2040", "Adafruit Feather RP2040 with rp2040"])
def test_the_rp2040s_wide_codes(rig, analog, on_processor, machine):
    volts = 0.0
    adc = Rp2040Adc(lambda: volts)
    options = {"gain": 100, "cold_junction": 0, "samples": 1}
    plain = analog.Amplifier(rig.adc(adc.read_u16), **options)
    on_processor(machine)
    corrected = analog.Amplifier(rig.adc(adc.read_u16), **options)
    errors_mv = {"plain": [], "corrected": []}
    for millivolts in range(60, 3140, 3 if rig.runtime == "cpython" else 41):
        volts = millivolts / 1000
        if adc.code() % 1024 != 511:  # inside a wide code, nothing can tell
            errors_mv["plain"].append(abs(plain.read().emf_uv / 10 - millivolts))
            errors_mv["corrected"].append(abs(corrected.read().emf_uv / 10 - millivolts))
    assert max(errors_mv["plain"]) > 3
    assert max(errors_mv["corrected"]) < 0.9


@pytest.mark.parametrize(
    ("machine", "low_v", "high_v"),
    [
        ("Generic ESP32 module with ESP32", 0.15, 2.45),
        ("ESP32C3 module with ESP32C3", 0.15, 2.5),
        ("Generic ESP32S3 module with ESP32-S3", 0.15, 2.9),
    ],
)
@pytest.mark.parametrize("circuitpython", [False, True])
def test_esp32(rig, analog, on_processor, machine, low_v, high_v, circuitpython):
    on_processor(machine)
    volts = 1.65
    adc = Esp32Adc(lambda: volts)
    if circuitpython:
        adc = SimpleNamespace(reference_voltage=3.3, value=None)
    sensor = analog.Amplifier(adc, gain=100, cold_junction=0, samples=2)
    for volts, expected in (
        (1.65, 0),
        (high_v - 0.01, 0),
        (high_v + 0.01, faults.OVER_RANGE),
        (low_v + 0.05, 0),
    ):
        adc.value = round(volts / 3.3 * 65535)
        reading = sensor.read()
        assert reading.faults == expected
        assert expected or reading.emf_uv == approx(volts * 1e4, abs=1)


def test_a_grounded_esp32_input_is_a_fault(rig, analog, on_processor):
    for machine in ("Generic ESP32 module with ESP32", "ESP32C3 module with ESP32C3"):
        on_processor(machine)
        sensor = analog.AD849x(Esp32Adc(lambda: 0.0), part="AD8495", vref_v=0)
        assert sensor.read().faults == faults.UNDER_RANGE


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"part": "AD595"}, "part must be"),
        ({"vref_v": -1}, "vref_v"),
        ({"vref_v": float("nan")}, "vref_v"),
        ({"cold_junction": 25}, "compensates by itself"),
        ({"probe": "S"}, "type K alone"),
        ({"samples": 0}, "samples"),
        ({"samples": 1000}, "samples"),
        ({"adc_ref_v": 3300}, "adc_ref_v"),
        ({"usable_v": (2, 1)}, "usable_v"),
        ({"usable_v": (0.1, float("nan"))}, "usable_v"),
    ],
)
def test_bad_options(rig, analog, options, words):
    options = {"part": "AD8495", "vref_v": 0, **options}
    probe = rig.tc.get(options.pop("probe", "K"))
    with pytest.raises(ValueError, match=words):
        analog.AD849x(rig.adc(lambda: 0), probe, **options)


def test_bad_amplifiers(rig, analog):
    adc = rig.adc(lambda: 0)
    with pytest.raises(ValueError, match="cold_junction is required"):
        analog.Amplifier(adc, gain=100)
    with pytest.raises(ValueError, match="gain"):
        analog.Amplifier(adc, gain=0, cold_junction=25)
    with pytest.raises(TypeError, match="adc must be"):
        analog.Amplifier(26, gain=100, cold_junction=25)


def test_a_span_that_needs_the_largest_attenuation_gets_it(rig, analog, on_processor):
    on_processor("Generic ESP32 module with ESP32")
    span = {"usable_v": (0.2, 2.3)}
    sensor = analog.Amplifier(Esp32Adc(lambda: 1.65), gain=100, cold_junction=0, **span)
    assert sensor.read().emf_uv == approx(16_500, abs=1)
    divider = rig.module("tc.cold_junction").Divider(Esp32Adc(lambda: 1.65), 10_000, supply_v=3.3, **span)
    assert divider() == approx(10_000, rel=1e-5)
    fine = Esp32Adc(lambda: 0.5)
    analog.Amplifier(fine, gain=100, cold_junction=0, usable_v=(0.1, 0.95))
    assert fine.reference_v == 1.1


def test_a_divider_on_a_circuitpython_esp32_must_be_told_where_it_saturates(rig, on_processor):
    on_processor("ESP32-C3-DevKitM-1 with ESP32-C3N4")
    open_sensor = SimpleNamespace(value=49_648, reference_voltage=3.3)  # 2.5 V, which would be 1 °C
    with pytest.raises(ValueError, match="usable_v"):
        rig.module("tc.cold_junction").Divider(open_sensor, 10_000)


def test_a_voltmeter(rig, analog):
    def read_uv():
        if isinstance(answer, Exception):
            raise answer
        return answer

    sensor = analog.Voltmeter(read_uv, "K", cold_junction=25)
    for answer in (3096, 3096.0):  # noqa: B007 (read_uv gives it)
        assert sensor.temperature == approx(100, abs=0.01)
    for answer, expected in (
        *((wrong, faults.CORRUPT) for wrong in (float("nan"), float("inf"), None, "3096", True)),
        (OSError(5), faults.BUS),
        (KeyError(), faults.BUS),
        (1e30, faults.OVER_RANGE),
        (-9000, faults.UNDER_RANGE),
    ):
        reading = sensor.read()
        assert (reading.ok, reading.faults) == (False, expected), answer
    with pytest.raises(TypeError, match="read_uv"):
        analog.Voltmeter(3096, cold_junction=25)
    with pytest.raises(ValueError, match="cold_junction"):
        analog.Voltmeter(read_uv, cold_junction=None)


def test_a_voltmeters_function_may_name_the_fault(rig):
    source = """
def read_uv():
    raise tc.SensorError(tc.faults.OPEN)
result = tc.analog.Voltmeter(read_uv, cold_junction=25).read().faults
"""
    assert rig.execute(source) == faults.OPEN
