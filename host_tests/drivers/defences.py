"""Each defence of each driver, how to remove it, and the mode in which the fault check must then fail."""

import inspect
import math
import textwrap
from typing import NamedTuple

from tc import ads1115, ads1118, ads1220, analog, max6675, max31850, max31855, mcp342x, mcp9600
from tc._ads import ads111x, timed
from tc._ads.timed import TimedDriver
from tc._port.i2c import I2c
from tc._sensing import measurement
from tc._sensing.sensor import Sensor
from tc.max31856 import _pacing, _registers
from tc.max31856._continuous import Continuous
from tc.max31856._pacing import OneShot, Pacing
from tc.max31856._registers import Registers

WARM, NEW, NO_VOLTAGE = 0, 3, 6  # places in the list of scenes


class Defence(NamedTuple):
    """`owner.name` is replaced by `without`, or has its text changed if that is an `Edit`."""

    mode: str
    words: str
    owner: object
    name: str
    without: object
    scene: int = WARM

    def __repr__(self):
        return f"{self.mode}: {self.words}"

    def remove(self, monkeypatch):
        without = self.without
        if isinstance(without, Edit):
            without = without.applied_to(getattr(self.owner, self.name))
        monkeypatch.setattr(self.owner, self.name, without)


class Edit(NamedTuple):
    """For a defence that is one condition inside a function."""

    old: str
    new: str = "False"

    def applied_to(self, function):
        source, made = textwrap.dedent(inspect.getsource(function)), {}
        assert self.old in source
        exec(source.replace(self.old, self.new, 1), function.__globals__, made)
        return made[function.__name__]


def giving(value):
    return lambda *_: value


def read_once(read, times=2, of=None):
    return read() if of is None else read(of)


def one_frame(self):
    self._read_once(self._copy)
    self._frame[:] = self._copy


def unchecked_write(self, cr0):
    self._write_settings(cr0)
    return True


EARLY, LATE = "MAX31856, 1SHOT clears at once", "MAX31856 drdy, late 1SHOT"
SERIES, SERIES_DRDY = "MAX31856 continuous", "MAX31856 continuous drdy"
ARMED = "MAX31856 on_chip continuous limits=(None, 1250)"
ECHO = "ADS1118, echoing what it is sent"

DEFENCES = [
    Defence("MAX31856", "two frames must agree", Registers, "read", one_frame),
    Defence("MAX31856", "the settings are read back", Registers, "has_our_settings", giving(True)),
    Defence("MAX31856", "so is each write before the start", Registers, "_prepare", unchecked_write),
    Defence("MAX31856", "the open flag", _registers, "_OPEN", 0),
    Defence("MAX31856", "latched faults are cleared", _registers, "_FAULTCLR", 0),
    Defence("MAX31856", "1SHOT must clear", Registers, "is_in_one_shot", giving(False)),
    Defence(
        "MAX31856", "a foreign conversion is sat out", Pacing, "_take_over", Edit("if wait_ms:", "if False:")
    ),
    Defence(
        "MAX31856",
        "a chip that holds 1SHOT must show it",
        OneShot,
        "measure",
        Edit("self._holds_1shot or ", ""),
    ),
    Defence(
        "MAX31856", "the result of power-on is refused", Registers, "has_never_converted", giving(False), NEW
    ),
    Defence("MAX31856", "a chip of all zeros is woken", Registers, "write_sign_of_life", giving(None)),
    Defence(EARLY, "the mark of each start", Registers, "start", Edit("^= 1", "^= 0")),
    Defence(EARLY, "the overvoltage flag", _registers, "_OVUV", 0),
    Defence(EARLY, "faults latch", _registers, "_FAULT", 0),
    Defence(
        "MAX31856 drdy, 1SHOT clears at once", "DRDY must rise", Pacing, "_drdy_stayed_high", giving(True)
    ),
    Defence("MAX31856 drdy", "after a stall, the clock counts", _pacing, "_SHORTEST_MS", math.inf),
    Defence(LATE, "1SHOT is waited for", OneShot, "measure", Edit("if late:", "if True:")),
    Defence(
        SERIES,
        "the result is verified",
        Continuous,
        "measure",
        Edit("True)\n    self._chip.verify(True)", "True)\n    self._chip.read()"),
    ),
    Defence(SERIES, "recovery starts a new series", Continuous, "recover", giving(None)),
    Defence(SERIES_DRDY, "DRDY must rise", Pacing, "_drdy_stayed_high", giving(True)),
    Defence("MAX31855", "two frames must agree", max31855, "steady", read_once),
    Defence(
        "MAX31855", "a blank frame is refused", max31855._Driver, "measure", Edit("frame in (", "() in (")
    ),
    Defence("MAX31855", "the open flag", max31855, "decode", Edit("flags & _OC:", "False:")),
    Defence("MAX31855", "a conversion is waited for", max31855, "_CONVERSION_MS", 1),
    Defence("MAX6675", "frames must agree", max6675, "steady", read_once),
    Defence(
        "MAX6675", "the start must be answered", max6675._Driver, "measure", Edit("frame and not answered")
    ),
    Defence("MAX6675", "zero is refused", max6675._Driver, "measure", Edit("not frame:", "False:")),
    Defence(
        "MAX6675",
        "the bits that are always 0",
        max6675._Driver,
        "_restart",
        Edit("frame & (_DUMMY_SIGN | _DEVICE_ID)"),
    ),
    Defence("MAX6675", "the open flag", max6675, "_THERMOCOUPLE_INPUT", 0),
    Defence("MAX6675", "a conversion is waited for", max6675, "_CONVERSION_MS", 200),
    Defence("MCP9600", "so must two of a result", mcp9600._Driver, "_result", Edit("else 2", "else 1")),
    Defence(
        "MCP9600", "and more if a byte repeats", mcp9600._Driver, "_result", Edit("if in_doubt", "if False")
    ),
    Defence("MCP9600", "0 and -1 need a sign of life", mcp9600._Driver, "_result", Edit("value in (0, -1)")),
    Defence("MCP9600", "the flag of a new result", mcp9600._Driver, "_clear_update", giving(None)),
    Defence("MCP9600", "lost settings are written again", mcp9600._Driver, "_configure", giving(0)),
    Defence("MCP9600", "the range flag", mcp9600, "_INPUT_RANGE", 0),
    Defence("ADS1115", "two reads must agree", ads1115, "steady", read_once),
    Defence(
        "ADS1115",
        "the settings are read back",
        ads1115._Driver,
        "_is_idle",
        Edit("found & ~_OS_IDLE != config"),
    ),
    Defence("ADS1115", "also after each read", ads1115._Driver, "_result", lambda self: self._read(0)),
    Defence(
        "ADS1115",
        "the chip must be idle before",
        ads1115._Driver,
        "measure",
        Edit("yield from self._until_idle(_FOREIGN_POLL_MS)", ""),
    ),
    Defence(
        "ADS1115",
        "and busy after the start",
        ads1115._Driver,
        "_start",
        Edit("not self._is_idle(self._config)", "True"),
    ),
    Defence("ADS1115", "full scale is refused", ads111x, "saturation", giving(0)),
    Defence("ADS1115 rate_hz=860", "a second start", ads1115._Driver, "_start", Edit("range(2)", "range(1)")),
    Defence("ADS1118", "two reads must agree", timed, "steady", read_once),
    Defence(
        "ADS1118", "the result must change", TimedDriver, "_convert", Edit("code in old or code == last")
    ),
    Defence(
        "ADS1118",
        "an unchanged one is tried again",
        TimedDriver,
        "_convert_again",
        Edit("in others", "in ()"),
        NO_VOLTAGE,
    ),
    Defence(ECHO, "0 may be a reset", TimedDriver, "measure", Edit("if not code:", "if code is None:")),
    Defence("ADS1118", "recovery ends other conversions", TimedDriver, "recover", giving(None)),
    Defence(
        "ADS1118",
        "a config must be echoed",
        ads1118._Driver,
        "_write_config",
        lambda self, config: self._exchange(config),
    ),
    Defence("ADS1118", "the echo after a result", ads1118._Driver, "result", lambda self, _: self.peek()),
    Defence("ADS1118", "an idle word that one bit cannot wake", ads1118, "_IGNORED", 0),
    Defence("ADS1220", "two reads must agree", timed, "steady", read_once),
    Defence(
        "ADS1220", "the result must change", TimedDriver, "_convert", Edit("code in old or code == last")
    ),
    Defence("ADS1220", "and after each result", ads1220._Driver, "result", lambda self, _: self.peek()),
    Defence("ADS1220", "full scale is refused", ads1220, "saturation", giving(0)),
    Defence(
        "MAX31850",
        "a chip that converts sends zeros",
        max31850._Driver,
        "measure",
        Edit('!= b"\\0"', "is None"),
    ),
    Defence(
        "MAX31850", "the result of power-on is refused", max31850._Driver, "measure", Edit("not any(frame)")
    ),
    Defence("MAX31850", "a conversion is waited for", max31850, "_CONVERSION_MS", 80),
    Defence("MCP3424", "two reads must agree", mcp342x, "steady", read_once),
    Defence("MCP3424", "the settings are read back", mcp342x._Driver, "_read_frame", Edit("found != config")),
    Defence(
        "MCP3424",
        "the result must be flagged as new",
        mcp342x._Driver,
        "_convert",
        Edit("is_new = self._is_ready(config)", "is_new = True"),
    ),
    Defence(
        "MCP3424, keeping RDY",
        "the chip must be seen busy",
        mcp342x._Driver,
        "_convert",
        Edit("is_repeat and not must_be_seen_busy", "True"),
    ),
    Defence("MCP3424", "a voltage that no probe gives", mcp342x, "_OPEN_CODE", math.inf),
    Defence(
        "MCP3424, not restarting", "recovery ends other conversions", mcp342x._Driver, "recover", giving(None)
    ),
    Defence(
        "AD8495",
        "a clipped sample is refused",
        analog._AmplifierDriver,
        "measure",
        Edit("not adc.lowest < sample < adc.highest"),
    ),
    Defence(
        "ADS1118",
        "the sensor recovers after a mishap",
        Sensor,
        "_steps",
        Edit("self._mishaps_seen == chip_of(self._bus).mishaps", "self._mishaps_seen is not None"),
    ),
]

AGAINST_REFUSALS = [
    Defence("ADS1118", "a corrupt read is tried again", measurement, "_RETRIES", 0),
    Defence("MCP9600", "so is an I2C transfer that fails", I2c, "_transfer", Edit("range(2)", "range(1)")),
    Defence("MAX31856", "so is a start", _pacing, "_TRIES", 1),
]

# No single fault needs these. Each has the test that does, with its arguments.
NOT_FOR_SINGLE_FAULTS = [
    # Against another program, another sensor or another chip.
    (
        Defence("MAX31856", "a look before the start", Registers, "is_as_we_left_it", giving(True)),
        "test_max31856_faults.test_two_objects_with_other_settings_on_one_chip",
        {},
    ),
    (
        Defence("MCP9600", "the ID is read first", mcp9600._Driver, "_identify", giving(0x40)),
        "test_mcp9600.test_another_chip_at_the_address",
        {},
    ),
    (
        Defence(
            "MCP9600",
            "a foreign conversion is sat out",
            mcp9600._Driver,
            "_configure",
            Edit("return unsettled_ms", "return 0"),
        ),
        "test_mcp9600.test_a_coarse_conversion_that_an_earlier_program_began_is_not_used",
        {"device": 32},
    ),
    (
        Defence(
            "ADS1118",
            "from what the chip held",
            TimedDriver,
            "_start_noting_old",
            lambda self, config: self.start(config) or (),
        ),
        "test_noise.test_another_inputs_result_does_not_pass_for_the_thermometers",
        {},
    ),
    # Against a fault that begins before the read, or part of the way through a conversion.
    (
        Defence(
            ARMED, "a look before the wait", Continuous, "measure", Edit("self._chip.verify(True)", "pass")
        ),
        "test_noise.test_an_overvoltage_that_ends_late_in_a_read_while_the_fault_pin_is_armed",
        {},
    ),
    (
        Defence(
            "MCP3424",
            "a quick conversion after the result",
            mcp342x._Driver,
            "measure",
            Edit(" or (yield from self._convert(_FASTEST, False)) >= _OPEN_CODE", ""),
        ),
        "test_mcp342x.test_a_probe_that_is_open_for_part_of_a_conversion",
        {"was_open": False},
    ),
    # Against two faults at once, or the same one in every frame.
    (
        Defence(
            "MAX31856",
            "a foreign conversion must end",
            Pacing,
            "_take_over",
            Edit("chip.is_in_one_shot():  #", "False:  #"),
        ),
        "test_noise.test_a_max31856_conversion_that_outlasts_the_settings_that_are_found",
        {},
    ),
    (
        Defence("MAX31850", "the CRC", max31850, "crc8", giving(0)),
        "test_noise.test_max31850_with_the_same_bit_flipped_in_two_frames",
        {},
    ),
    (
        Defence("MAX31850", "two reads must agree", max31850, "steady", read_once),
        "test_max31850.test_a_chip_that_drops_out_in_mid_frame_with_the_right_crc",
        {},
    ),
    (
        Defence(
            "MAX31856",
            "bits that cannot be set",
            Registers,
            "check",
            Edit("self._frame[_SR] == 0xFF or self._frame[_CJTL] & 3"),
        ),
        "test_max31856_faults.test_miso_floats_high_at_the_same_place_in_every_frame",
        {"good_bytes": 11},
    ),
    (
        Defence(
            "MAX31855",
            "the reserved bits",
            max31855._Driver,
            "measure",
            Edit("frame[1] & _RESERVED_D17 or frame[3] & _RESERVED_D3"),
        ),
        "test_max31855_max6675.test_a_frame_that_contradicts_itself_is_corrupt",
        {"frame": "01921900"},
    ),
    (
        Defence(
            "MAX31855", "the flags must agree", max31855, "decode", Edit("frame[1] & _FAULT != (flags != 0)")
        ),
        "test_max31855_max6675.test_a_frame_that_contradicts_itself_is_corrupt",
        {"frame": "01911900"},
    ),
    (
        Defence("MAX6675", "three of them", max6675._Driver, "_restart", Edit(", 3)", ", 2)")),
        "test_noise.test_max6675_with_the_same_bit_flipped_in_two_frames",
        {},
    ),
    (
        Defence("MCP9600", "two reads of a byte must agree", mcp9600, "steady", read_once),
        "test_noise.test_a_flipped_flag_does_not_revive_a_stopped_mcp9600",
        {},
    ),
    (
        Defence(
            "MCP9600",
            "which must be seen clear",
            mcp9600._Driver,
            "_clear_update",
            Edit("self._byte(_STATUS) & _TH_UPDATE"),
        ),
        "test_mcp9600.test_a_flag_that_stays_set_proves_nothing",
        {},
    ),
    (
        Defence(
            "MCP9600", "a result has 18 bits", mcp9600._Driver, "_collect", Edit("code >> 17 not in (0, -1)")
        ),
        "test_noise.test_an_mcp9600_result_of_more_than_18_bits_is_corrupt",
        {},
    ),
    (
        Defence(
            "MCP9600",
            "which is read again after the result",
            mcp9600._Driver,
            "_collect",
            Edit("status |= ", ""),
        ),
        "test_noise.test_an_mcp9601_short_that_begins_while_the_result_is_read",
        {},
    ),
    (
        Defence("ADS1118", "and from the last one", TimedDriver, "_convert", Edit("code == last")),
        "test_noise.test_a_dropout_does_not_hide_a_start_that_a_fast_ads1118_missed",
        {},
    ),
    # Against what a real chip may do, and its simulator does not.
    (
        Defence("MCP9600", "the settings are read back", mcp9600._Driver, "_check_settings", giving(None)),
        "test_noise.test_an_mcp9600_result_from_after_a_reset_is_not_believed",
        {},
    ),
    # For the right fault, or a good reading sooner.
    (
        Defence(
            "MAX31856",
            "a second start",
            OneShot,
            "measure",
            Edit("not chip.is_in_one_shot():  #", "False:  #"),
        ),
        "test_max31856_steps.test_a_stall_after_any_transfer_loses_no_drdy",
        {"continuous": False},
    ),
    (
        Defence(
            SERIES, "so does a latched fault", Continuous, "measure", Edit("sample.faults and self._latches")
        ),
        "test_max31856_faults.test_continuous_mode_finds_an_open_probe_within_16_conversions_and_keeps_to_it",
        {"options": {"continuous": True}},
    ),
    (
        Defence("MAX31855", "so is power-up, after a fault", max31855._Driver, "recover", giving(None)),
        "test_every_driver.test_a_reset_at_any_time_in_a_conversion",
        {},
    ),
    (
        Defence(
            "ADS1220",
            "the registers are read back at the start",
            ads1220._Driver,
            "start",
            Edit("self._check_registers(faults.NO_CHIP)", ""),
        ),
        "test_every_driver.test_no_chip",
        {"absence": "low"},
    ),
]
