"""The MAX31850 (datasheet 19-6725), and the DS18B20 thermometer, which takes the same commands."""

import math

from dev.sim.clock import Clock
from dev.sim.max31855 import frame_of
from dev.sim.onewire import OneWireChip, with_crc
from dev.sim.probe import Probe
from dev.sim.shifter import clamped

_CONVERT_T, _READ_SCRATCHPAD, _READ_POWER_SUPPLY = 0x44, 0xBE, 0xB4


class _Thermometer(OneWireChip):
    """Converts when it is told to, as slowly as its datasheet allows."""

    conversion_ms: int
    parasite = False  # whether it lacks a supply of its own
    power_up_ms = 0.0
    _first_result: bytes

    def power_cycle(self) -> None:
        """Stop, and lose the result."""
        self.up_at_ms = self.clock.now_ms + self.power_up_ms
        self._result = self._first_result
        self._due_ms = math.inf

    def tick(self) -> None:
        """Finish the conversion if it is due."""
        if self.clock.now_ms >= self._due_ms and not self.stuck:
            self._due_ms = math.inf
            self._result = self._convert()

    def command(self, function: int) -> None:
        """Start a conversion, if that is what is asked."""
        if function == _CONVERT_T:
            self._due_ms = self.clock.now_ms + self.conversion_ms

    def answer(self, function: int) -> bytes:
        """Give the scratchpad, or whether the chip is idle, or whether it has a supply."""
        if function == _READ_SCRATCHPAD:
            return self._scratchpad()
        low = {_CONVERT_T: self._due_ms < math.inf, _READ_POWER_SUPPLY: self.parasite}.get(function)
        return b"\0" if low else b"\xff"

    def _convert(self) -> bytes:
        raise NotImplementedError

    def _scratchpad(self) -> bytes:
        raise NotImplementedError


class Max31850(_Thermometer):
    """The chip of letter `part`, with `probe` on its inputs and `location` on its address pins."""

    conversion_ms = 100
    troubles = ("stuck", "short_gnd", "short_vcc")
    _first_result = bytes(4)

    def __init__(
        self, clock: Clock, probe: Probe, part: str = "K", serial: int = 1, location: int = 0
    ) -> None:
        super().__init__(clock, 0x3B, serial)
        self.probe = probe
        self.part = part
        self.die_c: float | None = None  # None: at the probe's cold junction
        self.short_gnd = self.short_vcc = False
        self.forced: bytes | None = None  # replaces the whole scratchpad
        self.configuration = 0xF0 | location
        self.power_cycle()

    def could_send(self, frame: bytes) -> bool:
        """A scratchpad has its CRC, and four ones above the address pins."""
        return len(frame) != 9 or (frame == with_crc(frame[:8]) and frame[4] >= 0xF0)

    def _convert(self) -> bytes:
        frame = frame_of(self.probe, self.part, self.die_c, self.short_gnd, self.short_vcc)
        return bytes(frame[index] for index in (1, 0, 3, 2))

    def _scratchpad(self) -> bytes:
        return self.forced or with_crc(self._result + bytes([self.configuration, 0xFF, 0xFF, 0xFF]))


class Ds18b20(_Thermometer):
    """At 12 bits, on the terminals of `probe`. It shows 85 °C until it has converted."""

    conversion_ms = 750
    _first_result = b"\x50\x05"

    def __init__(self, clock: Clock, probe: Probe, serial: int = 1) -> None:
        super().__init__(clock, 0x28, serial)
        self.probe = probe
        self.power_cycle()

    def _convert(self) -> bytes:
        return clamped(self.probe.cold_c * 16, 12).to_bytes(2, "little", signed=True)

    def _scratchpad(self) -> bytes:
        return with_crc(self._result + b"\x4b\x46\x7f\xff\x0c\x10")
