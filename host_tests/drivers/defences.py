"""The drivers' defences, how to remove each, and where the fault check must then fail.

Conditions that give a fault need not be listed: `guards` finds them.
"""

import inspect
import math
import textwrap
from typing import NamedTuple

from dev.verify.sensors.cases import (
    after_an_outage,
    beforehand,
    late_conversions,
    no_fault,
    on_a_wrong_result,
    phases,
    repeats,
    singles,
    together,
    two_bits_out,
    two_resets,
    while_taking_over,
)
from dev.verify.sensors.trial import NEW, NEW_IN_THE_ROOM, NO_VOLTAGE, WARM, WARM_BELOW_ZERO, WARM_IN_THE_ROOM
from tc import _max3185x, ads1115, ads1118, ads1220, analog, max6675, max31850, max31855, mcp342x, mcp9600
from tc._ads import ads111x, timed
from tc._ads.timed import TimedDriver
from tc._port.i2c import I2c
from tc._port.onewire import OneWire
from tc._sensing import frames, measurement
from tc._sensing.sensor import Sensor
from tc.max31856 import _pacing, _registers
from tc.max31856._continuous import Continuous
from tc.max31856._pacing import OneShot, Pacing
from tc.max31856._registers import Registers


class Defence(NamedTuple):
    """`owner.name` is replaced by `without`, or has its text changed if that is an `Edit`."""

    mode: str
    words: str
    owner: object
    name: str
    without: object
    scene: int = WARM
    family: object = singles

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
SLOW, OLD_RDY = "MCP9600, slow to wake", "MCP3424, keeping RDY, not restarting"
TESTING_LATE = "MAX31856 continuous, testing late"
UNTESTED = "MAX31856 on_chip limits=(None, 1250) open_test=0"
ECHO = "ADS1118, echoing what it is sent"

DEFENCES = [
    Defence("MAX31856", "two frames must agree", Registers, "read", one_frame),
    Defence("MAX31856", "the settings are read back", Registers, "has_our_settings", giving(True)),
    Defence("MAX31856", "each write before the start is read back", Registers, "_prepare", unchecked_write),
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
    Defence(
        "MAX31856", "a look before the start", Registers, "is_as_we_left_it", giving(True), family=beforehand
    ),
    Defence(
        "MAX31856",
        "a foreign conversion may be longer",
        Pacing,
        "_take_over",
        Edit("chip.is_in_one_shot():  #", "False:  #"),
        NEW,
        beforehand,
    ),
    Defence(
        "MAX31856", "a second start", OneShot, "measure", Edit("not chip.is_in_one_shot():  #", "False:  #")
    ),
    Defence(
        ARMED,
        "a look before the wait",
        Continuous,
        "measure",
        Edit("self._chip.verify(True)", "pass"),
        family=beforehand,
    ),
    Defence(
        SERIES,
        "a latched fault starts a new series",
        Continuous,
        "measure",
        Edit("sample.faults and self._latches"),
        family=beforehand,
    ),
    Defence(
        TESTING_LATE,
        "a new series is given two results",
        Continuous,
        "measure",
        Edit(" + self._period_ms", ""),
        NEW,
        beforehand,
    ),
    Defence(
        TESTING_LATE,
        "a new series begins with an open test",
        Registers,
        "start",
        Edit("& ~_OCFAULT", ""),
        WARM,
        beforehand,
    ),
    Defence(
        ARMED,
        "a restarted series is waited for",
        Continuous,
        "measure",
        Edit("else self._conversion_ms", "else self._period_ms"),
        WARM,
        beforehand,
    ),
    Defence(
        EARLY,
        "other settings may mean a conversion",
        Registers,
        "may_be_converting",
        giving(False),
        NEW,
        beforehand,
    ),
    Defence(
        "MAX31856",
        "a series is sat out, whatever its settings",
        Registers,
        "stop",
        Edit("if streaming", "if True"),
        WARM_IN_THE_ROOM,
        while_taking_over,
    ),
    Defence(
        "MAX31856, open test first",
        "further samples may be slow too",
        _registers,
        "_conversion_ms",
        Edit("155 + 37", "155 + 34"),
        NEW,
        beforehand,
    ),
    Defence("MAX31856", "a stop is marked", Registers, "stop", Edit("^= 1", "^= 0"), NEW, beforehand),
    Defence(
        "MAX31856", "a stop is read back", Registers, "stop", Edit("found == wanted", "True"), NEW, beforehand
    ),
    Defence(
        "MAX31856",
        "a stop is tried again",
        Registers,
        "stop",
        Edit("range(2)", "range(1)"),
        WARM_IN_THE_ROOM,
        while_taking_over,
    ),
    Defence(
        EARLY,
        "a spoiled stop may have started a conversion",
        Registers,
        "stop",
        Edit("max(wait_ms,", "min(wait_ms,"),
        WARM_IN_THE_ROOM,
        while_taking_over,
    ),
    Defence(
        "MAX31856",
        "an earlier program's faults are cleared",
        Registers,
        "start",
        Edit("not taking_over", "True"),
        NEW,
        beforehand,
    ),
    Defence(
        "MAX31856 continuous, slowest",
        "the open test is waited for",
        _registers,
        "_OPEN_TEST_MS",
        (0, 0, 0, 0),
        WARM,
        phases,
    ),
    Defence(
        "MAX31856 on_chip continuous cold_junction=25, slowest",
        "it is longer with the thermometer off",
        _registers,
        "_CJ_OFF_MS",
        0,
        WARM,
        phases,
    ),
    Defence(EARLY, "a bad start is stopped", Pacing, "_take_over", Edit(" or after_bad_start", "")),
    Defence(
        "MAX31856, too slow, 1SHOT clears at once",
        "without 1SHOT the wait is longer",
        OneShot,
        "measure",
        Edit(" if seen_1shot else timeout_ms", ""),
        WARM,
        no_fault,
    ),
    Defence(
        "MAX31856 drdy, 1SHOT clears at once",
        "DRDY must rise after the result",
        OneShot,
        "measure",
        Edit("    self._drdy_stayed_high(False)\n", ""),
    ),
    Defence(
        "MAX31856 on_chip, with a thermometer",
        "an overvoltage explains a conversion that never ends",
        Pacing,
        "_take_over",
        Edit("chip.check_voltage()", "pass"),
        WARM,
        beforehand,
    ),
    Defence(
        SERIES_DRDY,
        "a conversion may end just before a look at DRDY",
        Pacing,
        "_drdy_stayed_high",
        Edit("self._chip.verify(streaming)", "pass"),
    ),
    Defence(
        SERIES_DRDY,
        "DRDY must be high before the wait",
        Continuous,
        "measure",
        Edit("self._drdy_stayed_high(True)", "pass"),
        WARM,
        beforehand,
    ),
    Defence(
        SERIES_DRDY,
        "DRDY must rise after the result",
        Continuous,
        "measure",
        Edit("self._drdy_stayed_high(True)\n    if", "if"),
    ),
    Defence(
        "MAX31856",
        "CR0 is read back before the start",
        Registers,
        "_prepare",
        Edit("not changed", "True"),
        WARM_IN_THE_ROOM,
        two_bits_out,
    ),
    Defence(
        "MAX31856",
        "CR1 is read back before the start",
        Registers,
        "_prepare",
        Edit(" and self._copy[_CR1] == self.settings.frame[_CR1]", ""),
        WARM_IN_THE_ROOM,
        two_bits_out,
    ),
    Defence(
        UNTESTED,
        "interrupt mode comes before clearing",
        Registers,
        "start",
        Edit("self._prepare(cr0 | _FAULT)", "True"),
        NEW,
        beforehand,
    ),
    Defence(
        UNTESTED,
        "clearing is done in interrupt mode",
        Registers,
        "start",
        Edit("self._prepare(cr0 | _FAULT | _FAULTCLR)", "True"),
        NEW,
        beforehand,
    ),
    Defence("MAX31855", "two frames must agree", max31855, "steady", read_once),
    Defence(
        "MAX31855", "a blank frame is refused", max31855._Driver, "measure", Edit("frame in (", "() in (")
    ),
    Defence("MAX31855", "the open flag", max31855, "decode", Edit("flags & _OC:", "False:")),
    Defence("MAX31855", "a conversion is waited for", max31855, "_CONVERSION_MS", 1),
    Defence(
        "MAX31855",
        "power-up is waited for after a fault",
        max31855._Driver,
        "recover",
        giving(None),
        family=beforehand,
    ),
    Defence("MAX31855", "the short to ground", _max3185x, "_SCG", 0, WARM, beforehand),
    Defence("MAX31855", "the short to the supply", _max3185x, "_SCV", 0, WARM, beforehand),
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
    Defence("MAX31850, where its CRC is weak", "two reads must agree", max31850, "steady", read_once),
    Defence(
        "MAX31850, slow to power up", "power-up is waited for", max31850, "_POWER_UP_MS", 0, WARM, beforehand
    ),
    Defence(
        "MAX31850 by its address, beside a DS18B20",
        "recovery looks for the chip",
        max31850._Driver,
        "recover",
        Edit("self._frame()", "pass"),
        WARM,
        beforehand,
    ),
    Defence(
        "MAX31850",
        "a chip once found is kept",
        max31850._Driver,
        "recover",
        Edit("not self._is_found", "True"),
        WARM,
        beforehand,
    ),
    Defence(
        "MAX31850",
        "two looks at the supply",
        max31850._Driver,
        "recover",
        Edit("steady(", "(lambda read: read())("),
        NEW,
    ),
    Defence(
        "MAX31850",
        "what is sent is read back",
        OneWire,
        "_send",
        Edit("not self._read_bit()", "self._read_bit() is None"),
        WARM,
        beforehand,
    ),
    Defence("MAX31850", "a transfer is tried again", OneWire, "transfer", Edit("range(2)", "range(1)")),
    Defence(
        "MAX31850 beside a DS18B20",
        "a chip that is found late is addressed",
        max31850._Driver,
        "recover",
        Edit("OneWire(self._onewire, found[0])", "self._chip"),
        NEW,
        beforehand,
    ),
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
    Defence(
        "MAX6675",
        "three frames must agree",
        max6675._Driver,
        "_restart",
        Edit(", 3)", ", 2)"),
        family=repeats,
    ),
    Defence(
        "MCP9600", "two reads of a result must agree", mcp9600._Driver, "_result", Edit("else 2", "else 1")
    ),
    Defence(
        "MCP9600",
        "more must agree if a byte repeats",
        mcp9600._Driver,
        "_result",
        Edit("if in_doubt", "if False"),
    ),
    Defence("MCP9600", "0 and -1 need a sign of life", mcp9600._Driver, "_result", Edit("value in (0, -1)")),
    Defence("MCP9600", "the flag of a new result", mcp9600._Driver, "_clear_update", giving(None)),
    Defence("MCP9600", "lost settings are written again", mcp9600._Driver, "_configure", giving(0)),
    Defence("MCP9600", "the range flag", mcp9600, "_INPUT_RANGE", 0),
    Defence("MCP9600", "two reads of a byte must agree", mcp9600, "steady", read_once),
    Defence(
        SLOW,
        "a foreign conversion is sat out",
        mcp9600._Driver,
        "_configure",
        Edit("return unsettled_ms", "return 0"),
        family=beforehand,
    ),
    Defence(
        "MCP9600",
        "the flag must be seen clear",
        mcp9600._Driver,
        "_clear_update",
        Edit("self._byte(_STATUS) & _TH_UPDATE"),
        family=together,
    ),
    Defence(
        "MCP9601",
        "the status is read again after the result",
        mcp9600._Driver,
        "_collect",
        Edit("status |= ", ""),
        family=together,
    ),
    Defence(
        "MCP9600 bits=16",
        "the cold junction is waited for after a wake",
        mcp9600,
        "_COLD_JUNCTION_MS",
        0,
        NEW,
        beforehand,
    ),
    Defence(
        "MCP9600",
        "the ID is read before the settings are written",
        mcp9600._Driver,
        "_configure",
        Edit("self.recover()", "pass"),
        WARM,
        beforehand,
    ),
    Defence(
        "MCP9600, not extending the sign",
        "the sign is extended",
        mcp9600._Driver,
        "_collect",
        Edit("code >> 17 == 1"),
        WARM_BELOW_ZERO,
        beforehand,
    ),
    Defence(
        "MCP9600",
        "a reset may explain a flag that stays",
        mcp9600._Driver,
        "_clear_update",
        Edit("self._check_settings()", "pass"),
    ),
    Defence(
        "MCP9600",
        "a reset may explain a timeout",
        mcp9600._Driver,
        "measure",
        Edit("self._check_settings()", "pass"),
    ),
    Defence(
        "MCP9600, type E",
        "the settings are read back after the result",
        mcp9600._Driver,
        "_collect",
        Edit("self._check_settings()", "pass"),
    ),
    Defence(
        "MCP9601, with a grounded probe",
        "a result must be flagged as new",
        mcp9600._Driver,
        "_collect",
        Edit("not status & _TH_UPDATE"),
        WARM,
        beforehand,
    ),
    Defence("MCP9600", "a slow conversion is polled", mcp9600, "_POLLS", 1, WARM, beforehand),
    Defence(
        "MCP9600 bits=12",
        "clearing the flag is tried again",
        mcp9600._Driver,
        "_clear_update",
        Edit("range(_TRIES)", "range(1)"),
        WARM,
        beforehand,
    ),
    Defence(
        "MCP9600",
        "a sign of life after clearing",
        mcp9600._Driver,
        "_clear_update",
        Edit("self._answers()", "True"),
        WARM,
        on_a_wrong_result,
    ),
    Defence(
        "MCP9600",
        "a second clearing",
        mcp9600._Driver,
        "_clear_update",
        Edit("self._write(_STATUS, 0)  #", "#"),
        WARM,
        on_a_wrong_result,
    ),
    Defence("MCP9601", "the short flag", mcp9600._Driver, "_shorts", giving(0), WARM, beforehand),
    Defence(
        "MCP9600",
        "a second byte that repeats is in doubt",
        mcp9600._Driver,
        "_result",
        Edit("frame[0] == frame[1]"),
    ),
    Defence(
        "MCP9600",
        "a last byte that repeats is in doubt",
        mcp9600._Driver,
        "_result",
        Edit("frame[-2] == frame[-1]"),
    ),
    Defence(
        "MCP9600, not extending the sign",
        "only an MCP9601 has a short flag",
        mcp9600._Driver,
        "_shorts",
        Edit("self._senses_leads", "True"),
        WARM,
        beforehand,
    ),
    Defence("ADS1115", "two reads must agree", ads1115, "steady", read_once),
    Defence(
        "ADS1115",
        "the settings are read back",
        ads1115._Driver,
        "_is_idle",
        Edit("found & ~_OS_IDLE != config"),
    ),
    Defence(
        "ADS1115",
        "the settings are read back after each result",
        ads1115._Driver,
        "_result",
        lambda self: self._read(0),
    ),
    Defence(
        "ADS1115",
        "the chip must be idle before",
        ads1115._Driver,
        "measure",
        Edit("yield from self._until_idle(_FOREIGN_POLL_MS)", ""),
    ),
    Defence(
        "ADS1115",
        "the chip must be busy after the start",
        ads1115._Driver,
        "_start",
        Edit("not self._is_idle(self._config)", "True"),
    ),
    Defence("ADS1115", "full scale is refused", ads111x, "saturation", giving(0)),
    Defence("ADS1115 rate_hz=860", "a second start", ads1115._Driver, "_start", Edit("range(2)", "range(1)")),
    Defence(
        "ADS1115",
        "the settings are written first",
        ads1115._Driver,
        "measure",
        Edit("self._write_config(self._config)", "pass"),
        WARM,
        beforehand,
    ),
    Defence(
        "ADS1115, too slow",
        "a slow conversion is polled",
        ads1115._Driver,
        "measure",
        Edit("yield from self._until_idle(wait_ms // 8)", ""),
        WARM,
        no_fault,
    ),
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
    Defence(
        "ADS1118",
        "the sensor recovers after a mishap",
        Sensor,
        "_steps",
        Edit("self._mishaps_seen == chip_of(self._bus).mishaps", "self._mishaps_seen is not None"),
    ),
    Defence(
        "ADS1118 rate_hz=860",
        "a result must differ from the last one",
        TimedDriver,
        "_convert",
        Edit("code == last"),
        family=together,
    ),
    Defence(
        "ADS1118",
        "recovery stops the chip",
        TimedDriver,
        "recover",
        Edit("yield self.stop()", "pass"),
        NEW,
        beforehand,
    ),
    Defence(
        "ADS1118",
        "recovery needs a changed result",
        TimedDriver,
        "recover",
        Edit("yield from self._convert_again(self._coarse, self._thermometer, self._probe)", "pass"),
        NEW,
        late_conversions,
    ),
    Defence(
        ECHO,
        "a cold junction of 0 may be a reset",
        TimedDriver,
        "measure",
        Edit("if not cold_code", "if cold_code is None"),
    ),
    Defence(
        "ADS1118",
        "a result must differ from what the chip held",
        TimedDriver,
        "_convert",
        Edit("code in old"),
        WARM,
        on_a_wrong_result,
    ),
    Defence(
        "ADS1118",
        "two looks at what the chip held",
        TimedDriver,
        "_start_noting_old",
        Edit("return first, after if", "return (first,) if True else after if"),
        WARM,
        on_a_wrong_result,
    ),
    Defence("ADS1118", "no config is one bit from that of a reset", ads1118, "_COARSE", 0x078B, NEW),
    Defence("ADS1118", "an impossible cold junction", frames, "_COLDEST_MC", -math.inf, WARM, beforehand),
    Defence("ADS1220", "two reads must agree", timed, "steady", read_once),
    Defence(
        "ADS1220", "the result must change", TimedDriver, "_convert", Edit("code in old or code == last")
    ),
    Defence(
        "ADS1220",
        "the registers are read back after each result",
        ads1220._Driver,
        "result",
        lambda self, _: self.peek(),
    ),
    Defence("ADS1220", "full scale is refused", ads1220, "saturation", giving(0)),
    Defence(
        "ADS1220",
        "the registers are read back at the start",
        ads1220._Driver,
        "start",
        Edit("self._check_registers(faults.NO_CHIP)", ""),
        family=beforehand,
    ),
    Defence(
        "ADS1220",
        "a second look at the registers",
        ads1220._Driver,
        "_check_registers",
        Edit("range(2)", "range(1)"),
        NEW,
    ),
    Defence(
        "ADS1220, started only by START",
        "START is sent",
        ads1220._Driver,
        "start",
        Edit("self.bus.transfer(_START)", "pass"),
        WARM,
        beforehand,
    ),
    Defence(
        "ADS1220",
        "a look after the start",
        TimedDriver,
        "_start_noting_old",
        Edit("first, after if", "first, second if"),
        WARM,
        on_a_wrong_result,
    ),
    Defence(
        "MCP3424, averaging",
        "after a fault the probe is looked for first",
        mcp342x._Driver,
        "measure",
        Edit("self._had_probe, False", "self._had_probe, self._had_probe"),
        WARM,
        beforehand,
    ),
    Defence(
        "MCP3424, averaging",
        "so it is after an outage",
        mcp342x._Driver,
        "recover",
        Edit("self._had_probe = False", "pass"),
        WARM,
        after_an_outage,
    ),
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
    Defence("MCP3424", "a second start", mcp342x._Driver, "_convert", Edit("(False, True)", "(True,)")),
    Defence(
        "AD8495",
        "a clipped sample is refused",
        analog._AmplifierDriver,
        "measure",
        Edit("not adc.lowest < sample < adc.highest"),
    ),
]

# By the end of a guard's name: the mode, scene and family in which the check fails without it.
# The others are tried with `beforehand`, in each mode of their driver.
WHERE_GUARDS_MATTER = {
    "_take_over: chip.is_in_one_shot()": ("MAX31856", NEW_IN_THE_ROOM, late_conversions),
    "_until_drdy: late": ("MAX31856 drdy", WARM, singles),
    "[_SR] == 255": ("MAX31856", WARM, repeats),
    "[_CJTL] & 3": ("MAX31856", WARM, repeats),
    "_RESERVED_D17": ("MAX31855", WARM, repeats),
    "_RESERVED_D3": ("MAX31855", WARM, repeats),
    "(flags != 0)": ("MAX31855", WARM, repeats),
    "crc8(pad)": ("MAX31850", WARM, repeats),
    "status == 255": ("MCP9600", WARM, singles),
    "not self._is_configured()": ("MCP9600", WARM, singles),
    "not in (0, -1)": ("MCP9600", WARM, repeats),
    "not had_probe and (yield from self._convert(_FASTEST, False)) >= _OPEN_CODE": (OLD_RDY, NEW, singles),
    "measure: (yield from self._convert(_FASTEST, False)) >= _OPEN_CODE": (
        "MCP3424, averaging",
        WARM,
        singles,
    ),
    "found & ~_OS_IDLE != config": ("ADS1115", WARM, singles),
    "_result: not self._is_idle(self._config)": ("ADS1115", WARM, together),
    "echo == _RESET_CONFIG": ("ADS1118", WARM, two_resets),
}

AGAINST_REFUSALS = [
    Defence("ADS1118", "a corrupt read is tried again", measurement, "_RETRIES", 0),
    Defence(
        "MCP9600", "an I2C transfer that fails is tried again", I2c, "_transfer", Edit("range(2)", "range(1)")
    ),
    Defence("MAX31856", "a start is tried again", _pacing, "_TRIES", 1),
]
