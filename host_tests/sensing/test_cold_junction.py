import itertools
from types import SimpleNamespace

import pytest

import tc
from dev.chips.ads1115 import Ads1115
from dev.sim.probe import Probe
from tc import faults

CURVE_10K = (1.129148e-3, 2.34125e-4, 8.76741e-8)
PT100 = {-200: 18.5201, -40: 84.2707, 0: 100, 25: 109.7347, 100: 138.5055, 850: 390.4811}  # IEC 60751


@pytest.fixture
def cold(rig):
    return rig.module("tc.cold_junction")


def assert_faulted(source):
    with pytest.raises(tc.SensorError) as caught:
        source()
    assert caught.value.faults == faults.COLD_JUNCTION


def test_ntc_by_beta_and_by_steinhart_hart(cold):
    for ohms, curve_c, beta_c in [(32650, 0.0, 0.554), (10000, 25.0, 25.0), (3603, 49.986, 49.891)]:
        assert cold.NTC(lambda r=ohms: r, steinhart_hart=CURVE_10K)() == pytest.approx(curve_c, abs=0.002)
        assert cold.NTC(lambda r=ohms: r, 10_000, beta=3950)() == pytest.approx(beta_c, abs=0.002)


@pytest.mark.parametrize("r0_ohm", [100, 500, 1000])
def test_rtd_reproduces_the_standards_table(cold, r0_ohm):
    for t_c, ohms in PT100.items():
        rtd = cold.RTD(lambda r=ohms: r * r0_ohm / 100 + 1.5, r0_ohm, lead_ohm=1.5, range_c=(-201, 851))
        assert rtd() == pytest.approx(t_c, abs=0.002)


def test_a_resistance_that_no_room_gives_is_a_fault(cold):
    for ohms in (0, -5, 1e-30, 3, 1e7, 1e30, float("inf"), float("nan")):
        assert_faulted(cold.NTC(lambda r=ohms: r, 10_000, beta=3950))
        assert_faulted(cold.NTC(lambda r=ohms: r, steinhart_hart=CURVE_10K))
        assert_faulted(cold.RTD(lambda r=ohms: r, 100))


def test_divider_either_way_up(rig, cold):
    adc = rig.adc(lambda: 13_107)  # a fifth of the supply
    assert cold.Divider(adc, 10_000)() == pytest.approx(2500, rel=1e-5)
    assert cold.Divider(adc, 10_000, to_ground=False, samples=1)() == pytest.approx(40_000, rel=1e-5)


@pytest.mark.parametrize("codes", [[0], [320], [65_535], [65_200], [32_768] * 15 + [65_535]], ids=str)
def test_divider_at_a_rail_even_once_is_a_fault(rig, cold, codes):
    assert_faulted(cold.Divider(rig.adc(itertools.cycle(codes).__next__), 10_000))


def test_divider_on_an_esp32_uses_calibrated_volts_and_knows_saturation(cold):
    adc = SimpleNamespace(read_u16=lambda: 34_753, read_uv=lambda: 1_650_000)
    with pytest.raises(ValueError, match="usable_v"):
        cold.Divider(adc, 10_000)
    options = {"supply_v": 3.3, "usable_v": (0.15, 2.45), "samples": 256}
    assert cold.Divider(adc, 10_000, **options)() == pytest.approx(10_000, rel=1e-5)
    saturated = SimpleNamespace(value=61_560, reference_voltage=3.3)  # 3.1 V, which would be −25 °C
    assert_faulted(cold.Divider(saturated, 10_000, **options))


def test_a_sensor_reports_its_thermometer_and_recovers(rig, cold):
    rig.i2c_bus.attach(Ads1115(rig.clock, Probe("K", 200.0, 25.0)))
    state = SimpleNamespace(code=32_768)
    ntc = cold.NTC(cold.Divider(rig.adc(lambda: state.code), 10_000), 10_000, beta=3950)
    sensor = rig.module("tc.ads1115").ADS1115(rig.i2c, cold_junction=ntc)
    for state.code in (65_535, 0):
        reading = sensor.read()
        assert (reading.ok, reading.faults, reading.cold_c) == (False, faults.COLD_JUNCTION, None)
    state.code = 32_768
    reading = sensor.read()
    assert (reading.celsius, reading.cold_c) == (pytest.approx(200, abs=0.1), pytest.approx(25, abs=0.002))


@pytest.mark.parametrize(
    "call",
    [
        "NTC(f)",
        "NTC(f, 10000)",
        "NTC(f, beta=3950)",
        "NTC(f, 10000, beta=-1)",
        "NTC(f, 10000, beta=3950, steinhart_hart=(1e-3, 2e-4, 9e-8))",
        "NTC(f, steinhart_hart=(1.129, 2.341, 0.877))",
        "NTC(f, 10000, beta=3950, range_c=(50, 0))",
        "RTD(f, 0)",
        "RTD(f, 100, lead_ohm=-1)",
        "RTD(f, 100, range_c=(-250, 0))",
        "Divider(adc, 0)",
        "Divider(adc, 1000, samples=0)",
        "Divider(adc, 1000, supply_v=3.3)",
        "Divider(adc, 1000, supply_v=3.3, usable_v=(0.1, 5))",
    ],
)
def test_bad_settings_are_refused(host, call):
    with pytest.raises(ValueError, match=r"must|give"):
        host.execute("tc.cold_junction." + call, f=lambda: 100, adc=host.adc(lambda: 0))


def test_an_adc_without_a_divider_is_refused(host):
    with pytest.raises(TypeError, match="Divider"):
        host.tc.cold_junction.RTD(host.adc(lambda: 0), 100)
