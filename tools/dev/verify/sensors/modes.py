"""Every front end in each of its modes, and its chip in each way that its datasheet leaves open."""

from dataclasses import replace
from typing import Any

from dev.front_ends import BY_NAME, FRONT_ENDS, MAX31856_MODES, FrontEnd
from dev.sim.clock import Clock
from dev.sim.max31850 import Ds18b20, Max31850
from dev.sim.max31855 import frame_of
from dev.sim.max31856 import CMODE, CR0, LTHFT, LTLFT
from dev.sim.onewire import with_crc
from dev.sim.probe import Probe
from dev.verify.sensors.trial import CHANGE_C, COLD_C
from tc import faults


def _mode(name: str, **options: object) -> FrontEnd:
    front = next(front for front in (*FRONT_ENDS, *MAX31856_MODES) if front.name == name)
    name += "".join(f" {key}={value}" for key, value in options.items()).replace("=True", "")
    return replace(front, name=name, options=front.options | options)


def _with_quirks(front: FrontEnd, words: str, **quirks: object) -> FrontEnd:
    def chip(clock: Clock, probe: Probe) -> Any:
        made = front.chip(clock, probe)
        for name, value in quirks.items():
            getattr(made, name)  # so that a misspelt one fails
            setattr(made, name, value)
        return made

    return replace(front, name=f"{front.name}, {words}", chip=chip)


def _mcp9600(bits: int) -> FrontEnd:
    return replace(_mode("MCP9600", bits=bits), step_uv=4 << 18 - bits)  # it rounds down, by up to a code


def _mcp342x(rate_hz: int, step_uv: float) -> FrontEnd:
    return replace(_mode("MCP3424", rate_hz=rate_hz), step_uv=step_uv)


def _max31850_with_a_weak_crc() -> FrontEnd:
    """Choose a temperature whose frame keeps a right CRC if the chip drops out after three bytes."""

    def is_weak(hot_c: float) -> bool:
        frame = frame_of(Probe("K", hot_c, COLD_C), "K", None, False, False)
        return with_crc(bytes([frame[1], frame[0], frame[3]]).ljust(8, b"\xff"))[-1] == 0xFF

    hot_c = next(filter(is_weak, (quarters / 4 for quarters in range(2000, 3600))))
    return replace(BY_NAME["MAX31850"], name="MAX31850, where its CRC is weak", highest_c=hot_c + CHANGE_C)


def _max31850_on_a_shared_wire() -> FrontEnd:
    """Name the chip by its address. A thermometer beside it answers each reset, even if the chip is gone."""
    front = _mode("MAX31850", address=Max31850(Clock(), Probe()).rom)
    return replace(front, name="MAX31850 by its address, beside a DS18B20", neighbour=Ds18b20)


# These are tried in every scene: each way of reading a chip, and its slowest and fastest rate.
MAIN_MODES = (
    *FRONT_ENDS,
    *MAX31856_MODES,
    _mcp9600(12),
    _mode("ADS1115", rate_hz=860),
    _mode("ADS1118", rate_hz=860),
    _mode("ADS1220", rate_hz=1000),
    _mcp342x(240, 125),
    _with_quirks(BY_NAME["MCP3424"], "keeping RDY, not restarting", keeps_ready=True, restarts=False),
)
# These differ from one of those only in a number or in the chip. Faults within the read get one scene.
OTHER_MODES = (
    replace(_mode("MAX31856", gain=32), highest_c=470),
    _mode("MAX31856", samples=16, mains_hz=50, open_test=3),
    replace(_mode("MAX31856 on_chip", cold_junction=25), cold="hidden"),
    _mode("MAX31856 on_chip", limits=(None, 1250)),
    replace(
        _mode("MAX31856 on_chip", continuous=True, limits=(None, 1250)),
        shows_stuck=False,
        is_armed=lambda chip: bool(
            chip.registers[CR0] & CMODE and chip.registers[LTHFT:LTLFT] == (1250 * 16).to_bytes(2)
        ),
    ),
    replace(_mode("MAX31856 on_chip"), name="MAX31856 on_chip, with a thermometer", cold="given"),
    # The chip's own conversion of type S takes no cold junction under -50 °C.
    replace(
        _mode("MAX31856 on_chip"),
        name="MAX31856 on_chip, type S",
        type_name="S",
        lowest_c=-40,
        broken_die_c=-52,
    ),
    *(_mcp9600(bits) for bits in (16, 14)),
    *(
        _mode(name, rate_hz=rate_hz)
        for name in ("ADS1115", "ADS1118")
        for rate_hz in (16, 32, 64, 128, 250, 475)
    ),
    *(_mode("ADS1220", rate_hz=rate_hz) for rate_hz in (45, 90, 175, 330, 600)),
    _with_quirks(
        replace(BY_NAME["MAX31856"], shows_stuck=False), "1SHOT clears at once", one_shot_clears_at_once=True
    ),
    _with_quirks(_mode("MAX31856 drdy"), "1SHOT clears at once", one_shot_clears_at_once=True),
    _with_quirks(BY_NAME["MAX31856"], "open test first", tests_open_first=True, slowest=True),
    _with_quirks(
        _mode("MAX31856 drdy"),
        "late 1SHOT",
        one_shot_lingers_ms=5,
        one_shot_clears_in_overvoltage=True,
        faultclr_blocks_start=True,
    ),
    _with_quirks(BY_NAME["MCP9600"], "slow to wake", misses_first_transfer=True, restarts_on_write=False),
    _with_quirks(BY_NAME["ADS1118"], "echoing what it is sent", echoes_register=False),
    # So cool that a probe which is open for a little of the conversion gives a voltage in range.
    _with_quirks(replace(BY_NAME["MCP3424"], highest_c=64), "averaging", averages=True),
    # A steeper probe than the chip's own, so that the chip's top code is a voltage in range.
    _with_quirks(replace(_mode("MAX31855", part="S"), highest_c=450), "for type S", part="S"),
    # Its result is worked out from its own thermometer, which clamps at -128 °C.
    replace(BY_NAME["MAX31855"], name="MAX31855, with a thermometer", cold="given", broken_die_c=-200),
    _with_quirks(_mode("MAX31856 continuous"), "testing late", series_tests_late=True),
    _with_quirks(_mode("MAX31856 continuous"), "slowest", slowest=True),
    _with_quirks(
        replace(
            _mode("MAX31856 on_chip", continuous=True, cold_junction=25), cold="hidden", shows_stuck=False
        ),
        "slowest",
        slowest=True,
    ),
    # So hot that it is out of the range of type K, to which a reset sets the chip.
    replace(BY_NAME["MCP9600"], name="MCP9600, type E", type_name="E"),
    _with_quirks(
        replace(BY_NAME["MCP9601"], options={"tolerate": faults.SHORT_GND | faults.SHORT_VCC}),
        "with a grounded probe",
        short=True,
        troubles=("stuck",),
    ),
    _with_quirks(BY_NAME["MCP9600"], "not extending the sign", extends_sign=False, sets_unused_flag=True),
    _with_quirks(BY_NAME["MAX31850"], "slow to power up", power_up_ms=10),
    replace(
        BY_NAME["Amplifier"],
        name="Voltmeter",
        driver="analog.Voltmeter",
        options={},
        step_uv=0.01,
        reports_clipped=True,
    ),
    _max31850_with_a_weak_crc(),
    _max31850_on_a_shared_wire(),
    replace(BY_NAME["MAX31850"], name="MAX31850 beside a DS18B20", neighbour=Ds18b20),
    _with_quirks(BY_NAME["ADS1220"], "started only by START", write_starts=False),
    _mode("MAX31856 on_chip", limits=(None, 1250), open_test=0),
    _mcp342x(60, 31.25),
    _mcp342x(15, 7.8125),
    _with_quirks(BY_NAME["MCP3424"], "keeping RDY", keeps_ready=True),
    _with_quirks(BY_NAME["MCP3424"], "not restarting", restarts=False),
)
# These chips are slower than their datasheets allow, which is fault enough: they must only read right.
SLOW_MODES = (
    _with_quirks(
        replace(BY_NAME["MAX31856"], shows_stuck=False),
        "too slow, 1SHOT clears at once",
        slowest=True,
        slowness=1.2,
        one_shot_clears_at_once=True,
    ),
    _with_quirks(BY_NAME["ADS1115"], "too slow", slowness=1.3),
)
MODES = (*MAIN_MODES, *OTHER_MODES, *SLOW_MODES)
