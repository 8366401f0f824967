"""The MAX31856 (datasheet revision 0).

sensor = MAX31856(spi, cs, tc.K)
print(sensor.temperature)
"""

import tc.faults as faults
from tc._bus import Spi
from tc._sensor import PENDING, Sensor

try:
    from micropython import const  # saves loading _compat
except ImportError:
    from tc._compat import const  # type: ignore[assignment, no-redef, unused-ignore]

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from tc._sensor import Calibration, ColdJunction
    from tc._thermocouple import Thermocouple

    Limits = tuple[float | None, float | None] | None

# Places in a frame, which is an address byte and then the registers from 00 on.
_CR0 = const(1)
_CR1 = const(2)
_MASK = const(3)
_LTLFTL = const(9)
_CJT = const(11)
_LTCB = const(13)
_SR = const(16)

_CMODE = const(0x80)
_1SHOT = const(0x40)
_LATCH = const(0x04)
_FAULTCLR = const(0x02)
_50HZ = const(0x01)
_OVUV = const(0x02)
_OPEN = const(0x01)

_READ_ALL = bytes(17)
_FULL_SCALE = const(131071)  # the rated range is half of what the 19 bits hold
_LONGEST_MS = const(1000)  # of any conversion, whatever the settings


class MAX31856(Sensor):
    """A thermocouple of any type on a MAX31856. docs/max31856.md explains the options."""

    def __init__(
        self,
        spi: "Any",
        cs: "Any",
        probe: "Thermocouple | None" = None,
        *,
        gain: int = 8,
        mains_hz: int = 60,
        samples: int = 1,
        open_test: int = 1,
        continuous: bool = False,
        drdy: "Any" = None,
        on_chip: bool = False,
        limits: "Limits" = None,
        cold_limits: "Limits" = None,
        cold_offset_c: float = 0,
        baudrate: int = 1_000_000,
        cold_junction: "ColdJunction" = None,
        calibration: "Calibration" = None,
        tolerate: int = 0,
    ) -> None:
        super().__init__(probe, cold_junction, calibration, tolerate)
        self._bus = Spi(spi, cs, baudrate, 1)
        # The frame that starts a conversion by writing registers 00 to 09: open test 1, gain 8, no limits.
        # Faults latch until the next start, so that one which has come and gone is still seen.
        self._settings = bytearray(b"\x80\x56\x08\xfc\x7f\xc0\x7f\xff\x80\0\0")
        self._echo = bytearray(11)
        self._frame = bytearray(17)
        self._copy = bytearray(17)
        self._found = memoryview(self._frame)[:11]
        self._conversion_ms = 170
        self._shift = 0
        self._known = False  # whether the chip is known not to be busy with other settings
        self._shows_1shot: bool | bytearray = False
        chosen = (gain, mains_hz, samples, open_test, baudrate, cold_offset_c)
        modes = (continuous, drdy, on_chip, limits, cold_limits)
        if chosen != (8, 60, 1, 1, 1_000_000, 0) or modes != (False, None, False, None, None):
            from tc._max31856_setup import configure

            configure(self, cold_junction, chosen, modes)

    def _read(self, frame: bytearray, set_mode: bool) -> bool:
        """Read all registers into one of the two frames, and return whether they now agree."""
        self._bus.transfer(_READ_ALL, frame, set_mode)
        frame[0] = 0x80  # the data line floats during the address
        frame[_MASK] |= 0xC0  # reserved bits
        frame[_LTCB + 2] &= 0xE0  # undefined bits
        return self._frame == self._copy

    def _verify(self) -> int:
        """Fill `_frame`. Return faults, or 0 if it holds our settings. Leaves the chip's 1SHOT in `_copy`."""
        frame = self._frame
        # Frames have no checksum, and a spark can flip any bit. So two must agree.
        self._read(self._copy, True)
        agree = self._read(frame, False) or self._read(self._copy, True) or self._read(frame, True)
        frame[_CR0] |= _1SHOT | _FAULTCLR  # these clear themselves
        if self._found != self._settings:
            self._known = False
            blank = not 0 < self._copy[_CR0] + frame[_CR1] < 2 * 0xFF
            return faults.NO_CHIP if blank or not agree else faults.RESET
        if not agree or frame[_SR] == 0xFF or frame[_CJT + 1] & 3:
            return faults.CORRUPT
        return faults.VOLTAGE if frame[_SR] & _OVUV else 0  # which freezes all results

    def _take_over(self) -> int:
        """Stop whatever the chip is doing: a conversion with other settings would pass for ours."""
        found = self._verify()  # NO_CHIP must not end it here: a chip may hold nothing but zeros
        cr0 = self._copy[_CR0]
        for command in (_LATCH, _LATCH | _FAULTCLR):  # the only way to clear a stuck OPEN
            self._bus.transfer(bytes((0x80, command | cr0 & _50HZ)), bytearray(2))
        self._known = found != faults.NO_CHIP  # else even a lost write may seem to have arrived
        if found == faults.RESET:
            # Take on the chip's bit that `_begin` changes, or a second lost write would restore it.
            self._settings[_LTLFTL] ^= (self._settings[_LTLFTL] ^ self._copy[_LTLFTL]) & 1
            if cr0 & (_CMODE | _1SHOT):
                self._wait(_LONGEST_MS, 2 * _LONGEST_MS)
                return PENDING
        return 0

    def _begin(self) -> int:
        self._read(self._copy, True)
        found = 0 if self._known and not self._copy[_CR0] & (_CMODE | _1SHOT) else self._take_over()
        if found:
            return found
        # A limit's last bit changes each time. If this write is lost, the old result cannot pass for new.
        self._settings[_LTLFTL] ^= 1
        self._bus.transfer(self._settings, self._echo, False)
        found = self._verify()
        if found:
            return found
        # The datasheet does not say when 1SHOT clears. So it is relied on only once it has been seen set,
        # and without it the wait lasts to the deadline.
        if self._copy[_CR0] & _1SHOT:
            self._shows_1shot = True
        elif self._shows_1shot or not self._known:
            # Start again, and keep the result: if it changes, this chip converts without the bit after all.
            result = self._frame[_LTCB:_SR]
            self._shows_1shot = self._shows_1shot in (True, result) and result
            return PENDING
        timeout_ms = self._conversion_ms * 5 // 4
        self._wait(self._conversion_ms if self._shows_1shot else timeout_ms, timeout_ms)
        return 0

    def _poll(self) -> int:
        found = self._verify()
        if found:
            return found
        if self._copy[_CR0] & _1SHOT:
            self._shows_1shot = False  # it may be stuck, which tells nothing of a healthy chip's ways
            return PENDING
        frame = self._frame
        code = ((frame[_CJT] ^ 0x80) << 8 | frame[_CJT + 1]) - 0x8000  # 1/256 °C
        self._cold_mc = (code * 125 + 16) >> 5
        if not (-55 * 256 <= code <= 125 * 256 or self._external_cold):  # a little further out it clamps
            found = faults.COLD_JUNCTION
        if frame[_SR] & _OPEN:
            return found | faults.OPEN
        code = ((frame[_LTCB] ^ 0x80) << 11 | frame[_LTCB + 1] << 3 | frame[_LTCB + 2] >> 5) - 0x40000
        return found | self._decode(code)

    def _decode(self, code: int) -> int:
        self._emf_nv = (code * 596 + ((code * 761 + 8192) >> 14)) >> self._shift  # 596.046 nV at gain 8
        if -_FULL_SCALE < code < _FULL_SCALE:
            return 0
        return faults.OVER_RANGE if code > 0 else faults.UNDER_RANGE
