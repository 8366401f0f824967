"""The MAX31856's continuous mode, DRDY pin and own linearisation. Loaded only where one is used."""

from tc import _clock, faults
from tc._compat import const
from tc._inputs import pin_reader
from tc._sensor import PENDING

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from tc._sensor import ColdJunction
    from tc.max31856 import MAX31856, Limits

# Places in a frame, which starts with an address byte.
_CR0 = const(1)
_CR1 = const(2)
_MASK = const(3)
_CJHF = const(4)
_CJLF = const(5)
_LTHFT = const(6)
_LTLFT = const(8)
_CJT = const(11)
_SR = const(16)

_CMODE = const(0x80)
_1SHOT = const(0x40)
_CJ_OFF = const(0x08)
_LATCH = const(0x04)
_CJ_RANGE = const(0x80)
_TC_RANGE = const(0x40)

_TYPES = ("B", "E", "J", "K", "N", "R", "S", "T")  # in CR1's order
_CJ_OFF_MS = const(29)  # the open test takes up to this much longer with the chip's own sensor off


def _clamp(value: int, low: int, high: int) -> int:
    return max(low, min(value, high))


class Modes:
    """Takes the place of the driver's `_begin` and `_poll`. `period_ms` is 0 for one-shot conversions."""

    def __init__(self, sensor: "MAX31856", period_ms: int, drdy: "Any") -> None:
        self._sensor = sensor
        self._period_ms = period_ms
        self._drdy = None if drdy is None else pin_reader(drdy)
        self._on_chip = False
        self._streaming = False
        self._warm = False  # whether the stream has given a good result
        # The plain driver has no hooks for this, so that it need not carry them.
        self._trigger, self._collect = sensor._begin, sensor._poll
        sensor._begin = self._begin  # type: ignore[method-assign]
        sensor._poll = self._poll  # type: ignore[method-assign]
        if period_ms:
            sensor._settings[_CR0] |= _CMODE

    def linearise_on_chip(
        self, cold_junction: "ColdJunction", limits: "Limits", cold_limits: "Limits"
    ) -> None:
        """Leave voltage mode. Raises ValueError for what the chip cannot do."""
        sensor = self._sensor
        probe = sensor._probe
        if probe._custom or probe._base not in _TYPES:
            raise ValueError("on_chip needs a standard probe of type B, E, J, K, N, R, S or T")
        self._on_chip = True
        sensor._decode = self._decode  # type: ignore[method-assign]
        sensor._settings[_CR1] = sensor._settings[_CR1] & 0x70 | _TYPES.index(probe._base)
        if cold_junction is not None:
            self._use_external_cold(callable(cold_junction))
        if limits is not None or cold_limits is not None:
            self._arm_fault_pin(limits, cold_limits)

    def _use_external_cold(self, varies: bool) -> None:
        sensor = self._sensor
        if varies and self._period_ms:
            raise ValueError("on_chip with continuous takes only a constant cold_junction")
        # CJT joins the settings, so that it is written before each conversion and verified after it.
        sensor._settings.extend(b"\0\0")
        sensor._echo = bytearray(_CJT + 2)
        sensor._found = memoryview(sensor._frame)[: _CJT + 2]
        sensor._settings[_CR0] |= _CJ_OFF
        sensor._conversion_ms += _CJ_OFF_MS
        self._period_ms += _CJ_OFF_MS if self._period_ms else 0
        if not varies and not self._load_cold():
            raise ValueError("on_chip needs a cold_junction from -55 to 125 C")

    def _load_cold(self) -> bool:
        source = self._sensor._external_cold
        cold_mc = source() if source else None
        if cold_mc is None or not -55_000 <= cold_mc <= 125_000:
            return False
        self._put16(_CJT, (cold_mc * 8 + 62) // 125 << 2)
        return True

    def _put16(self, place: int, value: int) -> None:
        value = _clamp(value, -0x8000, 0x7FFF)
        self._sensor._settings[place] = value >> 8 & 0xFF
        self._sensor._settings[place + 1] = value & 0xFF

    def _arm_fault_pin(self, limits: "Limits", cold_limits: "Limits") -> None:
        from tc._options import limits_mc

        settings = self._sensor._settings
        settings[_CR0] &= ~_LATCH  # clearing a latch would release the pin for a moment
        settings[_MASK] = 0xC0
        # Rounded inward: the pin may trip a step early, never late.
        low_mc, high_mc = limits_mc(cold_limits)
        settings[_CJHF] = _clamp(high_mc // 1000, -128, 127) & 0xFF
        settings[_CJLF] = _clamp(-(-low_mc // 1000), -128, 127) & 0xFF
        low_mc, high_mc = limits_mc(limits)
        low_c, high_c = limits or (None, None)
        if high_c is not None:
            self._put16(_LTHFT, self._shown_mc(high_mc) * 2 // 125)
        if low_c is not None:
            self._put16(_LTLFT, -(-self._shown_mc(low_mc) * 2 // 125) + 1)  # the driver toggles its last bit

    def _shown_mc(self, true_mc: int) -> int:
        """Undo the calibration, by bisection: the chip compares before it."""
        calibrate, probe = self._sensor._calibrate, self._sensor._probe
        if not calibrate:
            return true_mc
        low, high = round(probe.min_c * 1000), round(probe.max_c * 1000)
        while high - low > 1:
            middle = (low + high) // 2
            t_mc = calibrate(middle)
            if t_mc is None:
                raise ValueError("calibration must cover the probe's range, to give the chip its limits")
            low, high = (middle, high) if t_mc <= true_mc else (low, middle)
        return low

    def _begin(self) -> int:
        if self._on_chip and self._sensor._external_cold and not self._load_cold():
            return faults.COLD_JUNCTION
        found = self._note(self._join_stream()) if self._period_ms else self._trigger()
        if self._drdy and not found:
            found = self._check_drdy()
            if self._warm or not self._period_ms:
                self._sensor._wait(0, self._sensor._timer[2])
        return found

    def _check_drdy(self) -> int:
        """A read has just raised DRDY. A wire that stays low would make an old result pass for new."""
        if not self._drdy or self._drdy():
            return 0
        found = self._sensor._verify()  # a conversion may have ended this very moment
        return found or (0 if self._drdy() else faults.TIMEOUT)

    def _join_stream(self) -> int:
        sensor = self._sensor
        if not sensor._known:
            self._streaming = self._warm = False
            found = sensor._take_over()
            if found:
                return found
        if not self._streaming:
            # First stopped, because filter and averaging must not change while it runs.
            for left_out in (_CMODE | _1SHOT, _1SHOT):
                frame = bytearray(sensor._settings)
                frame[_CR0] &= ~left_out
                sensor._bus.transfer(frame, sensor._echo)
            self._streaming = True
        # Without DRDY, only time tells that a result is new. A new stream's open test may come with its
        # second result; and where faults do not latch, an overvoltage may have just restarted it.
        wait_ms = self._period_ms
        if not self._warm:
            wait_ms += sensor._conversion_ms
        elif not sensor._settings[_CR0] & _LATCH:
            wait_ms = sensor._conversion_ms
        found = sensor._verify()
        sensor._wait(wait_ms, wait_ms * 5 // 4)
        return found

    def _note(self, found: int) -> int:
        if found > 0:
            self._warm = False
            if self._sensor._settings[_CR0] & _LATCH:
                self._sensor._known = False  # a new start clears the latch and forces an open test
        return found

    def _poll(self) -> int:
        sensor = self._sensor
        if self._drdy and self._drdy():
            armed_ms, _, timeout_ms = sensor._timer
            if 0 <= _clock.ticks_diff(_clock.ticks_ms(), armed_ms) < timeout_ms:
                return PENDING
            sensor._shows_1shot = False  # it may be stuck
            return self._note(sensor._verify() or faults.TIMEOUT)  # the registers may say why
        found = self._collect() or self._check_drdy()
        if self._period_ms:
            sensor._stamp_ms = _clock.ticks_ms()
            self._warm = True
            self._note(found)
        return found

    def _decode(self, code: int) -> int:
        sensor = self._sensor
        sensor._shown_mc = t_mc = (code * 125 + 8) >> 4
        found = faults.COLD_JUNCTION if sensor._frame[_SR] & _CJ_RANGE else 0
        if sensor._frame[_SR] & _TC_RANGE:  # the result is clamped; every type's range has 300 °C inside
            found |= faults.OVER_RANGE if t_mc > 300_000 else faults.UNDER_RANGE
        return found
