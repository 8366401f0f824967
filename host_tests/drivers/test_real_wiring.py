"""Buses, pins and ADCs as people really wire them."""

from types import SimpleNamespace

import pytest
from front_ends import DIGITAL, FRONT_ENDS, Bench
from pytest import approx

from dev.chips.analog import Amplifier
from dev.chips.max31856 import Max31856
from dev.rig import RIGS, PicoWires
from dev.sim.machine_api import Pin
from dev.sim.probe import Probe, reference_celsius, reference_uv
from dev.sim.wires import I2cChip, Misuse, SpiChip
from tc import faults

on_spi = pytest.mark.parametrize("front", [front for front in FRONT_ENDS if front.bus == "spi"], ids=repr)
on_i2c = pytest.mark.parametrize("front", [front for front in DIGITAL if front.bus == "i2c"], ids=repr)


def with_api(*apis):
    return pytest.mark.parametrize(
        "rig", [pair for pair in RIGS if pair[1] in apis], ids="-".join, indirect=True
    )


@with_api("busio")
@pytest.mark.parametrize("front", ["MAX31855", "MAX6675"])
def test_a_chip_that_is_only_read_needs_no_mosi(rig, front):
    rig.spi_bus.has_mosi = False
    bench = Bench(rig, front)
    bench.check(bench.sensor.read())


@with_api("machine", "busio")
def test_a_max31855s_frame_is_read_with_clock_and_miso_alone(rig):
    """The frame shows 100 °C with the terminals at 25 °C, on the chip's line of 41.276 µV/°C."""
    rig.spi_bus.has_mosi = False
    bench = Bench(rig, "MAX31855", hot_c=500.0)
    bench.chip.forced = bytes.fromhex("06401900")
    emf_uv = (100 - 25) * 41.276
    reading = bench.sensor.read()
    assert (reading.faults, reading.cold_c) == (0, 25)
    assert reading.emf_uv == approx(emf_uv, abs=0.002)
    # That is 99.993 °C, so the bound tells it from the 100 that the chip shows.
    assert reading.celsius == approx(reference_celsius("K", emf_uv + reference_uv("K", 25)), abs=0.003)


@with_api("machine")
@on_spi
@pytest.mark.parametrize(
    ("restore", "mode", "baudrate"),
    [(True, 0, 1_000_000), ({"baudrate": 20e6}, 0, 20_000_000), ({"polarity": 1, "phase": 1}, 3, 1_000_000)],
)
def test_a_micropython_bus_is_left_as_its_other_devices_need_it(rig, front, restore, mode, baudrate):
    bench = Bench(rig, front, restore_spi=restore)
    bus = bench.bus
    for bench.chip.absent in (None, "high"):
        bench.sensor.start()
        while not bench.sensor.ready():
            assert not bus.transfers or (bus.mode, bus.baudrate, bus.sck_high) == (mode, baudrate, mode >= 2)
            rig.clock.advance(30)
        assert bench.sensor.fetch().ok == (not bench.chip.absent)
        assert (bus.mode, bus.baudrate, bus.sck_high) == (mode, baudrate, mode >= 2)
    bus.fail(1, after=1)
    assert bench.sensor.read().faults == faults.BUS
    assert bus.mode == mode


@pytest.mark.parametrize("restore", [False, None])
def test_or_as_it_is(host, restore):
    bench = Bench(host, "MAX31856", restore_spi=restore)
    bench.check(bench.sensor.read())
    assert bench.bus.mode == 1


@pytest.mark.parametrize("restore", [{"mode": 0}, {"phase": 2}, {"baudrate": "fast"}])
def test_bad_settings_to_restore(host, restore):
    with pytest.raises((TypeError, ValueError), match="restore_spi"):
        Bench(host, "MAX31856", restore_spi=restore)


class Card(SpiChip):
    """A device in mode 0, whose driver sets the bus up once. It answers each byte with its inverse."""

    max_baudrate = 25_000_000

    def exchange(self, sent):
        return bytes(byte ^ 0xFF for byte in sent)


def test_a_second_device_on_the_picos_bus_works_between_reads(pico):
    wires = PicoWires(pico)
    wires.attach(Max31856(wires.clock, Probe()), cs_gpio=17)
    wires.attach(Card(wires.clock), cs_gpio=20)
    script = """
from machine import SPI, Pin
from tc.max31856 import MAX31856
spi, card, answer = SPI(0, 20_000_000), Pin(20, Pin.OUT, value=1), bytearray(2)
before = repr(spi)
for restore in ({"baudrate": 20_000_000}, True, False):
    t_c = MAX31856(spi, Pin(17), restore_spi=restore).temperature
    card(0)
    spi.write_readinto(b"\\x12\\x34", answer)
    card(1)
    print(round(t_c), answer == b"\\xed\\xcb", repr(spi) == before)
"""
    assert pico.run(script).splitlines() == ["100 True True", "100 True False", "100 False False"]


class ExpanderPin:
    """As on the usual MicroPython driver of the MCP23017: it has no `init`, and starts as an input."""

    def __init__(self, line):
        self._pin = Pin(line)
        self.value = self._pin.value

    def output(self, level=None):
        self._pin.init(Pin.OUT, value=level)


@with_api("machine")
@on_spi
def test_cs_on_an_expander_with_no_init(rig, front):
    bench = Bench(rig, front)
    bench.cs = ExpanderPin(bench.chip.cs)
    bench.check(bench.new_sensor().read())


class PinOnTheSameBus:
    """As on Adafruit's MCP23S17, which spins until it has the lock, and then sets its own mode."""

    def __init__(self, bus, line):
        self._bus, self._line = bus, line

    def switch_to_output(self, value):
        self.value = value

    @property
    def value(self):
        return self._line.level

    @value.setter
    def value(self, level):
        if self._bus.locked:
            raise Misuse("the expander waits for the lock for ever")
        self._bus.leave_in_mode(0)
        self._line.drive(level)


@with_api("busio", "blinka")
@on_spi
def test_cs_on_an_expander_that_needs_the_same_bus(rig, front):
    bench = Bench(rig, front)
    bench.cs = PinOnTheSameBus(bench.bus, bench.chip.cs)
    bench.check(bench.new_sensor().read())


@with_api("blinka")
def test_a_boards_own_cs_is_low_only_under_the_lock(rig):
    bench, locks = Bench(rig, "MAX31856"), set()
    bench.chip.select = lambda select=bench.chip.select: locks.add(bench.bus.locked) or select()
    bench.chip.deselect = lambda deselect=bench.chip.deselect: locks.add(bench.bus.locked) or deselect()
    bench.check(bench.sensor.read())
    assert locks == {True}


class Switch(I2cChip):
    address = 0x70

    def write(self, sent):
        pass


class SwitchChannel:
    """Locks as a channel of Adafruit's TCA9548A does: a failed write to the switch keeps the lock."""

    def __init__(self, i2c):
        self.tca = SimpleNamespace(i2c=i2c)
        self.writeto, self.writeto_then_readfrom = i2c.writeto, i2c.writeto_then_readfrom
        self.readfrom_into = i2c.readfrom_into

    def try_lock(self):
        if not self.tca.i2c.try_lock():
            raise Misuse("the channel waits for the lock for ever")
        self.tca.i2c.writeto(Switch.address, b"\x01")
        return True

    def unlock(self):
        self.tca.i2c.writeto(Switch.address, b"\0")
        self.tca.i2c.unlock()


@with_api("blinka")
@on_i2c
def test_an_i2c_switch_that_fails_or_is_locked_never_hangs_a_read(rig, front):
    rig.i2c = SwitchChannel(rig.i2c)
    bench = Bench(rig, front)
    switch = bench.bus.attach(Switch(rig.clock))
    for after in range(8):
        bench.bus.fail(1, after)
        bench.check_recovers()
    switch.absent = "high"
    bench.check_fault(bench.sensor.read(), faults.NO_CHIP)
    switch.absent, bench.bus.locked = None, True
    assert bench.sensor.read().faults == faults.BUS
    bench.bus.locked = False
    bench.check_recovers()


class ChipInput:
    """An AnalogIn of Adafruit's: `top_code` stands for `full_scale_v`, and there is no reference_voltage."""

    def __init__(self, volts, full_scale_v=4.096, top_code=32767):
        self._volts, self._full_scale_v, self._top_code = volts, full_scale_v, top_code

    @property
    def value(self):
        return round(self.voltage / self._full_scale_v * self._top_code)

    @property
    def voltage(self):
        return max(-self._full_scale_v, min(self._volts(), self._full_scale_v))


class AdsInput(ChipInput):
    def convert_to_voltage(self, code):
        return code / 32768 * self._full_scale_v


@pytest.mark.parametrize("kind", [ChipInput, AdsInput])
@pytest.mark.parametrize("options", [{}, {"adc_ref_v": 8.192}], ids=str)
@pytest.mark.parametrize("machine", ["x86_64", "Feather with rp2040", "DevKit with ESP32S3"])
def test_an_adc_that_gives_volts(rig, on_processor, kind, options, machine):
    on_processor(machine)
    sensor = rig.module("tc.analog").AD849x(kind(lambda: 1.754), part="AD8495", vref_v=1.25, **options)
    assert sensor.temperature == approx(100, abs=0.15)  # AN-1087's table


@pytest.mark.parametrize("full_scale_v", [4.096, 2.048])
def test_an_open_probe_on_such_an_adc_is_over_range(rig, full_scale_v):
    probe = Probe()
    probe.open = True
    adc = AdsInput(Amplifier.ad849x(probe, "AD8495", 1.25).volts, full_scale_v)
    assert rig.module("tc.analog").AD849x(adc, part="AD8495", vref_v=1.25).read().faults == faults.OVER_RANGE


def test_a_negative_usable_span_is_honoured_or_cut_to_the_adcs_range(rig):
    probe, build = Probe(), rig.module("tc.analog").Amplifier
    options = {"gain": 10, "usable_v": (-0.256, 0.256), "cold_junction": 25}
    sensor = build(AdsInput(lambda: probe.emf_uv() / 1e5, 0.256), **options)
    for probe.hot_c in (-150.0, 25.0, 500.0):
        assert sensor.temperature == approx(probe.hot_c, abs=0.02)
    probe.hot_c = 900.0
    assert sensor.read().faults == faults.OVER_RANGE
    codes = [0]
    unipolar = build(rig.adc(lambda: codes[0]), gain=100, usable_v=(-1, 3.1), cold_junction=25)
    assert unipolar.read().faults == faults.UNDER_RANGE
    codes[0] = round(0.3096 / 3.3 * 0xFFFF)  # 3,096 µV is 100 °C in the published table
    assert unipolar.temperature == approx(100, abs=0.05)


@pytest.mark.parametrize("kind", [ChipInput, AdsInput])
def test_a_divider_on_an_adc_that_gives_volts(rig, kind):
    divider = rig.module("tc.cold_junction").Divider
    assert divider(kind(lambda: 1.1), 10_000, supply_v=3.3, usable_v=(0.1, 3.2))() == approx(5000, rel=1e-4)
    with pytest.raises(ValueError, match="supply_v"):
        divider(kind(lambda: 1.1), 10_000)
    mcp3008 = ChipInput(lambda: 1.1, 3.3, 65535)  # its codes are fractions of the supply
    assert divider(mcp3008, 10_000)() == approx(5000, rel=1e-4)


@pytest.mark.parametrize("saturated_v", [3.072, 3.076, 3.114])
def test_a_saturated_esp32_s3_is_over_range(rig, on_processor, saturated_v):
    on_processor("Generic ESP32S3 module with ESP32-S3")
    adc = SimpleNamespace(read_u16=None, read_uv=lambda: round(saturated_v * 1e6))
    assert rig.module("tc.analog").AD849x(adc, part="AD8495", vref_v=1.25).read().faults == faults.OVER_RANGE


def test_a_cold_junction_from_another_chip_on_the_same_bus(rig):
    thermometer = Bench(rig, "MAX31855", hot_c=25.0).sensor
    bench = Bench(rig, "MAX31856", on_chip=True, cold_junction=lambda: thermometer.temperature)
    assert [bench.sensor.temperature for _ in range(4)] == approx([100] * 4, abs=0.02)


def test_channels_take_turns_however_many_chips_came_between(host):
    bench = Bench(host, "MCP3424")
    for _ in range(20):
        Bench(host, "MAX6675")
    host.i2c_bus.attach(bench.chip)
    probe, second = bench.add_channel(2)
    first_reading, second_reading = host.tc.read_all([bench.sensor, second])
    bench.check(first_reading)
    bench.check(second_reading, probe)
