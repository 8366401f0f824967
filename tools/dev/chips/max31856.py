"""The MAX31856, register by register (datasheet revision 0)."""

import math
from typing import Any

from dev.chips._description import (
    POWER_PINS,
    BlindSpot,
    Description,
    FrontEnd,
    Wiring,
)
from dev.sim.clock import Clock
from dev.sim.probe import Probe, reference_celsius, reference_uv
from dev.sim.wires import Line, SpiChip
from dev.verify.sensors import faults as kinds
from dev.verify.sensors.faults import (
    BEFORE,
    REFUSED,
    REPORTED_TWICE,
    SLOW_TO_RECOVER,
    TO_THE_END,
    WRONG,
    ZEROS,
    Fault,
    begins_in_read,
    has,
    lasts,
)

CR0, CR1, MASK, CJHF, CJLF, LTHFT, LTLFT, CJTO, CJT, LTCB, SR = 0, 1, 2, 3, 4, 5, 7, 9, 10, 12, 15
CMODE, ONE_SHOT, OCFAULT, CJ_OFF, INTERRUPT_MODE, FAULTCLR, FILTER_50 = 0x80, 0x40, 0x30, 8, 4, 2, 1
CJ_RANGE, TC_RANGE, CJ_HIGH, CJ_LOW, TC_HIGH, TC_LOW, OVUV, OPEN = 0x80, 0x40, 0x20, 0x10, 8, 4, 2, 1

_POWER_ON = bytes.fromhex("0003FF7FC07FFF800000000000000000")
_HYSTERESIS_C = 2
_FLOATING_UV = 1234.0  # what an open probe gives is not specified; a plausible value is the worst case

# By CR1's type code: the name, the probe's range and the lowest cold junction, in °C.
_TYPES = (
    ("B", 250, 1820, 0),
    ("E", -200, 1000, -55),
    ("J", -210, 1200, -55),
    ("K", -200, 1372, -55),
    ("N", -200, 1300, -55),
    ("R", -50, 1768, -50),
    ("S", -50, 1768, -50),
    ("T", -200, 400, -55),
)
# (typical, maximum) ms, by [first or later][60 or 50 Hz], and by [cold junction on or off][OCFAULT].
_SAMPLE_MS = (((143, 155), (169, 185)), ((82, 90), (98, 110)))
_FURTHER_SAMPLE_MS = ((33.33, 40), (16.67, 20))
_OPEN_TEST_MS = (((0, 0), (13.3, 15), (33.4, 37), (113.4, 125)), ((0, 0), (40, 44), (60, 66), (140, 154)))


class Max31856(SpiChip):
    """The chip, with `probe` on its inputs. Its die is at the probe's cold junction unless `die_c` is set."""

    modes = (1, 3)
    max_baudrate = 5_000_000
    chip_faults = ("stuck", "ignores_start", "overvoltage", "drdy_stuck_low", "drdy_stuck_high")

    def __init__(self, clock: Clock, probe: Probe) -> None:
        super().__init__(clock)
        self.probe = probe
        self.die_c: float | None = None
        self.ignores_start = self.overvoltage = self.drdy_stuck_low = self.drdy_stuck_high = False
        self.slowest = False  # take the datasheet's maximum times, not the typical ones
        self.slowness = 1.0  # of those times
        self.forced: dict[int, bytes] = {}  # by address: bytes that replace those of each result
        # The datasheet leaves these open, so a driver must be right either way.
        self.one_shot_clears_at_once = False
        self.one_shot_clears_in_overvoltage = False
        self.one_shot_lingers_ms = 0.0  # after DRDY has fallen
        self.faultclr_blocks_start = False  # in the same write
        self.cj_bit_acts_after_frame = False
        self.burst_raises_drdy = True  # a read that begins before the result's registers
        self.tests_open_first = False  # and not as the conversion ends
        self.series_tests_late = False  # as its 16th result, or its second if OCFAULT has just been turned on
        self.open_floats_to_overvoltage = False  # as Analog Devices' knowledge base reports
        self.conversions = 0
        self.drdy = Line(self._drdy_level)
        self.fault = Line(lambda: not self.registers[SR] & ~self.registers[MASK] & 0x3F)
        self.power_cycle()

    def power_cycle(self) -> None:
        """Go back to type K, 60 Hz, stopped and with no open test."""
        self.registers = bytearray(_POWER_ON)
        self._address: int | None = None
        self._writing = False
        self._triggered = False
        self._unread = False
        self._due_ms = math.inf
        self._one_shot_ends_ms = math.inf
        self._cr0_at_select = 0
        self._in_series = 0
        self._test_forced = False
        self._settings = bytes(self.registers[:CJT])  # as they were when the conversion began

    def _drdy_level(self) -> bool:
        return not self.drdy_stuck_low and (self.drdy_stuck_high or bool(self.absent) or not self._unread)

    def select(self) -> None:
        """Expect an address."""
        self._address = None
        self._cr0_at_select = self.registers[CR0]
        self.tick()

    def exchange(self, sent: bytes) -> bytes:
        """Take an address, then read or write from there on."""
        answer = bytearray(b"\xff" * len(sent))
        for index, byte in enumerate(sent):
            address = self._address
            if address is None:
                self._address, self._writing = byte & 0x7F, byte >= 0x80
                self._raises_drdy = self.burst_raises_drdy or self._address >= CJT
                continue
            if self._writing:
                self._write(address, byte)
            elif address <= SR:
                answer[index] = self.registers[address]
                if CJT <= address < SR and (address >= LTCB or not self.registers[CR0] & CJ_OFF):
                    self._unread &= not self._raises_drdy
            self._address = (address + 1) & 0x7F
        return bytes(answer)

    def could_send(self, frame: bytes) -> bool:
        """Of all registers: the cold junction ends in two zeros, and not every fault can be there at once."""
        registers = frame[1:]
        return len(registers) <= SR or not (registers[CJT + 1] & 3 or registers[SR] == 0xFF)

    def _write(self, address: int, byte: int) -> None:
        registers = self.registers
        if address == CR0:
            if self.ignores_start or (byte & FAULTCLR and self.faultclr_blocks_start):
                byte &= ~ONE_SHOT
            if byte & FAULTCLR and registers[CR0] & byte & INTERRUPT_MODE:  # the stricter guess
                registers[SR] = 0
            self._test_forced |= bool(byte & OCFAULT) and not registers[CR0] & OCFAULT
            self._triggered = bool(byte & (CMODE | ONE_SHOT))
            registers[CR0] = byte & ~FAULTCLR | registers[CR0] & ONE_SHOT
        elif address < CJT:
            registers[address] = byte
        elif address < LTCB and CJ_OFF & (
            self._cr0_at_select if self.cj_bit_acts_after_frame else registers[CR0]
        ):
            registers[address] = byte if address == CJT else byte & 0xFC

    def deselect(self) -> None:
        """Begin a conversion if one was asked for. One that is running goes on, with its old settings."""
        if self._triggered and self._due_ms == math.inf:
            self._in_series = 0
            self._begin(self.clock.now_ms)
        if self.one_shot_clears_at_once:
            self.registers[CR0] &= ~ONE_SHOT
        self._triggered = False

    def _begin(self, now_ms: float) -> None:
        self._settings = bytes(self.registers[:CJT])
        cr0, cr1 = self._settings[:2]
        later, mains, cold_off = self._in_series > 0, cr0 & FILTER_50, bool(cr0 & CJ_OFF)
        samples = 1 << min(cr1 >> 4 & 7, 4)
        sample_ms = _SAMPLE_MS[later][mains]
        # Further samples have only a typical time, but run on the same clock as the first.
        time_ms = sample_ms[0] + (samples - 1) * _FURTHER_SAMPLE_MS[later][mains]
        time_ms *= sample_ms[self.slowest] / sample_ms[0]
        is_late = self.series_tests_late and bool(cr0 & CMODE)
        is_forced = self._test_forced and (later or not is_late)
        self._tests_for_open = bool(cr0 & OCFAULT) and (is_forced or self._in_series % 16 == 15 * is_late)
        self._test_forced &= not is_forced
        self._began_open = self.probe.open
        self._one_shot_ends_ms = math.inf
        if self._tests_for_open:
            time_ms += _OPEN_TEST_MS[cold_off][cr0 >> 4 & 3][self.slowest]
        self._due_ms = now_ms + (time_ms - 25 * cold_off) * self.slowness

    def tick(self) -> None:
        """Finish the conversions that are due."""
        registers = self.registers
        if self.overvoltage or (self.probe.open and self.open_floats_to_overvoltage):
            registers[SR] |= OVUV
            if self.one_shot_clears_in_overvoltage and not registers[CR0] & CMODE:
                registers[CR0] &= ~ONE_SHOT
                self._due_ms = math.inf
            elif self._due_ms < math.inf:
                self._in_series = 0  # the slower guess: it starts afresh when the fault ends
                self._begin(self.clock.now_ms)
            return
        if not registers[CR0] & INTERRUPT_MODE:
            registers[SR] &= ~OVUV
        while self.clock.now_ms >= self._due_ms and not self.stuck:
            self._convert()
            registers[CR0] &= ~ONE_SHOT if registers[CR0] & CMODE else 0xFF
            self._one_shot_ends_ms = self._due_ms + self.one_shot_lingers_ms
            self._in_series += 1
            if registers[CR0] & CMODE:
                self._begin(
                    max(self._due_ms, self.clock.now_ms - 20_000)
                )  # a long sleep need not be replayed
            else:
                self._due_ms = math.inf
        if self.clock.now_ms >= self._one_shot_ends_ms:
            self._one_shot_ends_ms = math.inf
            registers[CR0] &= ~ONE_SHOT

    def _signed(self, address: int, size: int) -> int:
        return int.from_bytes(self.registers[address : address + size], signed=True)

    def _convert(self) -> None:
        registers = self.registers
        if not self._settings[CR0] & CJ_OFF:
            die_c = self.probe.cold_c if self.die_c is None else self.die_c
            offset = int.from_bytes(self._settings[CJTO:], signed=True)
            code = min(max(round(die_c * 64) + 4 * offset, -64 * 64), 128 * 64 - 1)
            registers[CJT:LTCB] = (code << 2).to_bytes(2, signed=True)
        cold_c = self._signed(CJT, 2) / 256
        code, status = self._result(_FLOATING_UV if self.probe.open else self.probe.emf_uv(), cold_c)
        undefined_bits = self.conversions * 11 & 0x1F
        registers[LTCB:SR] = (code << 5 | undefined_bits).to_bytes(3, signed=True)
        status |= self._limit(CJ_HIGH, cold_c - self._signed(CJHF, 1))
        status |= self._limit(CJ_LOW, self._signed(CJLF, 1) - cold_c)
        status |= self._limit(TC_HIGH, code / 128 - self._signed(LTHFT, 2) / 16)
        status |= self._limit(TC_LOW, self._signed(LTLFT, 2) / 16 - code / 128)
        found_open = self._began_open if self.tests_open_first else self.probe.open
        status |= found_open if self._tests_for_open else registers[SR] & OPEN
        registers[SR] = status | (registers[SR] if registers[CR0] & INTERRUPT_MODE else 0)
        for address, content in self.forced.items():
            registers[address : address + len(content)] = content
        self._unread = True
        self.conversions += 1

    def _limit(self, bit: int, excess_c: float) -> int:
        return bit if excess_c > (-_HYSTERESIS_C if self.registers[SR] & bit else 0) else 0

    def _result(self, emf_uv: float, cold_c: float) -> tuple[int, int]:
        """Return the 19-bit code and the range bits."""
        kind = self._settings[CR1] & 0xF
        if kind >= 8:
            code = round((32 if kind >= 12 else 8) * 1.6 * 2**17 * emf_uv / 1e6)
            # Past the rated range nothing is specified, and TC_RANGE means nothing in this mode.
            return min(max(code, -(2**17)), 2**17 - 1), TC_RANGE * (self.conversions & 1)
        name, low_c, high_c, cold_low_c = _TYPES[kind]
        status = 0 if cold_low_c <= cold_c <= 125 else CJ_RANGE
        emf_uv += reference_uv(name, cold_c)
        if emf_uv < reference_uv(name, low_c):
            return low_c * 128, status | TC_RANGE
        if emf_uv > reference_uv(name, high_c):
            return high_c * 128, status | TC_RANGE
        return round(reference_celsius(name, emf_uv) * 128), status


_DEFAULT = FrontEnd("MAX31856", "max31856.MAX31856", Max31856, "spi", 0.6, 180, reports_clipped=True)
_ON_CHIP = _DEFAULT.mode(on_chip=True).but(lowest_c=-199, reports_clipped=True)
_DRDY = _DEFAULT.mode(drdy=True)
_CONTINUOUS = _DEFAULT.mode(continuous=True).but(shows_stuck=False)
_OTHER_SETTINGS: list[dict[str, Any]] = [
    {"on_chip": False, "gain": 32, "continuous": True},
    {"on_chip": False, "gain": 32, "continuous": False, "samples": 16, "mains_hz": 50},
    {"on_chip": False, "continuous": True},
    {"on_chip": True, "gain": 8, "continuous": False},
]
_LEFTOVERS = [
    ("80714C", "80000C"),  # a conversion of 16 samples at gain 32, and then settings for one sample
    ("808003",),  # continuous, with no open test
    ("805003",),  # one conversion with an open test, whose fault does not latch
    ("804003",),  # one with the settings of power-on
    ("808043",),  # continuous, with 16 samples each
]


def _leaves_it_continuous(fault: Fault) -> bool:
    if fault.kind == kinds.LEFTOVER:
        return bool(bytes.fromhex(_LEFTOVERS[fault.value][-1])[1] & CMODE)
    is_a_sensor = fault.kind in (kinds.CUT_OFF, kinds.OTHER_SENSOR) and fault.value < len(_OTHER_SETTINGS)
    return is_a_sensor and bool(_OTHER_SETTINGS[fault.value]["continuous"])


def _is_armed(chip: Max31856) -> bool:
    return bool(chip.registers[CR0] & CMODE and chip.registers[LTHFT:LTLFT] == (1250 * 16).to_bytes(2))


_BLIND_SPOTS = (
    BlindSpot(
        "that value may be the 0 °C of power-on",
        lambda front, struck: (
            "on_chip" in front.options
            and front.cold != "own"
            and struck[0].at == BEFORE
            and has(struck, "stuck", "ignores_start")
        ),
        excuses=(ZEROS,),
    ),
    BlindSpot(
        "takes its settings but ignores every start",
        lambda _, struck: has(struck, "ignores_start") and len(struck) == 2,
    ),
    BlindSpot(
        "a probe that breaks after the chip's open test",
        lambda front, struck: front.name.endswith("open test first") and begins_in_read(struck, kinds.OPEN),
    ),
    BlindSpot(
        "an open probe always gives a number",
        lambda front, struck: front.options.get("open_test") == 0 and has(struck, kinds.OPEN),
    ),
    BlindSpot(
        "the chip tests for an open probe only at every 16th conversion",
        lambda front, struck: "continuous" in front.options and begins_in_read(struck, kinds.OPEN),
    ),
    BlindSpot(
        "a glitch on the DRDY wire can give the result before the newest",
        lambda front, struck: (
            ("continuous" in front.options or front.name.endswith("clears at once"))
            and begins_in_read(struck, "drdy_stuck_low")
            and (len(struck) == 2 or not lasts(struck, "drdy_stuck_low"))
        ),
    ),
    BlindSpot(
        "the chip does not keep a fault that has passed",
        lambda front, struck: (
            {"continuous", "limits"} <= set(front.options)
            and any(f.kind == "overvoltage" and f.at != BEFORE and f.span != TO_THE_END for f in struck)
        ),
    ),
    BlindSpot(
        "a mended probe stays `OPEN` until the chip's next test",
        lambda front, struck: {"continuous", "limits"} <= set(front.options) and has(struck, kinds.OPEN),
        excuses=(SLOW_TO_RECOVER, REPORTED_TWICE),
    ),
    BlindSpot(
        "a conversion that other code has begun can spoil your first read",
        lambda front, struck: (
            front.name.endswith("clears at once")
            and has(struck, kinds.LEFTOVER)
            and not _leaves_it_continuous(struck[0])
        ),
        excuses=(WRONG, REFUSED),
    ),
    BlindSpot(
        "a bus error before the driver has read that write back",
        lambda front, struck: (
            front.name.endswith("clears at once") and has(struck, kinds.FLIP_OUT) and has(struck, kinds.ERROR)
        ),
        is_rare=True,
    ),
    BlindSpot(
        "a fault holds up that last conversion",
        lambda _, struck: _leaves_it_continuous(struck[0]) and has(struck, "stuck", "overvoltage"),
    ),
)
CHIP = Description(
    Wiring("max31856", "MAX31856", POWER_PINS | {"sck": "SCK", "mosi": "SDI", "miso": "SDO", "cs": "CS"}),
    [_DEFAULT],
    main_modes=[_ON_CHIP, _DRDY, _CONTINUOUS, _DEFAULT.mode(continuous=True, drdy=True)],
    other_modes=[
        _DEFAULT.mode(gain=32).but(highest_c=470),
        _DEFAULT.mode(samples=16, mains_hz=50, open_test=3),
        _ON_CHIP.mode(cold_junction=25).but(cold="hidden"),
        _ON_CHIP.mode(limits=(None, 1250)),
        _ON_CHIP.mode(limits=(None, 1250), open_test=0),
        _ON_CHIP.mode(continuous=True, limits=(None, 1250)).but(shows_stuck=False, is_armed=_is_armed),
        _ON_CHIP.but(name="MAX31856 on_chip, with a thermometer", cold="given"),
        # The chip's own conversion of type S takes no cold junction under -50 °C.
        _ON_CHIP.but(name="MAX31856 on_chip, type S", type_name="S", lowest_c=-40, broken_die_c=-52),
        _DEFAULT.but(shows_stuck=False).with_quirks("1SHOT clears at once", one_shot_clears_at_once=True),
        _DRDY.with_quirks("1SHOT clears at once", one_shot_clears_at_once=True),
        _DEFAULT.with_quirks("open test first", tests_open_first=True, slowest=True),
        _DRDY.with_quirks(
            "late 1SHOT",
            one_shot_lingers_ms=5,
            one_shot_clears_in_overvoltage=True,
            faultclr_blocks_start=True,
        ),
        _CONTINUOUS.with_quirks("testing late", series_tests_late=True),
        _CONTINUOUS.with_quirks("slowest", slowest=True),
        _ON_CHIP.mode(continuous=True, cold_junction=25)
        .but(cold="hidden", shows_stuck=False)
        .with_quirks("slowest", slowest=True),
    ],
    slow_modes=[
        _DEFAULT.but(shows_stuck=False).with_quirks(
            "too slow, 1SHOT clears at once", slowest=True, slowness=1.2, one_shot_clears_at_once=True
        )
    ],
    other_settings=_OTHER_SETTINGS,
    leftovers=_LEFTOVERS,
    blind_spots=_BLIND_SPOTS,
)
