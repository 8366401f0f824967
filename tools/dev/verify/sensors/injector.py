"""The noise that brings faults about on a simulated bench."""

from collections.abc import Callable
from typing import Any

from dev.front_ends import Bench
from dev.sim.wires import Noise, PointKind
from dev.verify.sensors import faults as kinds
from dev.verify.sensors.faults import BEFORE, Fault, InjectionPoint, chip_faults_of

_MOST_POINTS = 20_000
_SLOW_BAUDRATE = 64_000
_LEFT_BY_A_SHORT = 0.8  # of the voltage: one kiln showed 950 °C at a true 1150


class Hang(Exception):
    """A read has gone on far past any deadline."""


class Injector(Noise):
    """Numbers the points of one read on `bench`, and strikes at those of `faults`.

    `spoiled` has the frames that a fault in each frame has changed, as the driver got them.
    """

    def __init__(self, bench: Bench, faults: tuple[Fault, ...]) -> None:
        self.points: list[InjectionPoint] = []
        self.spoiled: list[bytes] = []
        self._bench = bench
        self._faults = faults
        self._steps = 0  # transfers and waits so far
        self._active: dict[Fault, float] = {}  # with the step at which each ends
        self._repeat: Fault | None = None

    def lead_in(self) -> None:
        """Begin the faults that come before the read, and let their time pass."""
        for fault in self._faults:
            if fault.at == BEFORE:
                self._begin(fault)
                self._bench.clock.advance(fault.lead_ms)

    def reach(self, kind: PointKind) -> None:
        """End the faults that have run their time, and begin those that are due."""
        at = len(self.points)
        self.points.append(InjectionPoint(kind))
        if at > _MOST_POINTS:
            raise Hang
        if self._active and kind != "instant":
            self._end([fault for fault, step in self._active.items() if step <= self._steps])
        for fault in self._faults:
            if fault.at == at:
                self._begin(fault)
        if kind in kinds.STEPS:
            self._steps += 1
            if self._active and kind == "transfer" and any(f.kind == kinds.ERROR for f in self._active):
                raise OSError("injected")

    def end_all(self) -> None:
        """Leave the bench healthy."""
        self._end(list(self._active))

    def _begin(self, fault: Fault) -> None:
        if fault.kind == kinds.STALL:
            self._bench.clock.advance(fault.value)
        elif fault.kind == kinds.RESET:
            self._bench.chip.power_cycle()
        elif fault.kind in (kinds.FLIP_EACH, kinds.MUTE_EACH):
            self._repeat = fault
        else:
            self._active[fault] = self._steps + fault.span
            self._switch(fault, True)

    def _end(self, faults: list[Fault]) -> None:
        for fault in faults:
            del self._active[fault]
            self._switch(fault, False)

    def _switch(self, fault: Fault, on: bool) -> None:
        chip: Any = self._bench.chip
        probe = self._bench.probe
        if fault.kind == kinds.OPEN:
            probe.open = on
        elif fault.kind in (kinds.OVER, kinds.UNDER):
            probe.forced_uv = fault.value * (1000 if fault.kind == kinds.OVER else -1000) if on else None
        elif fault.kind == kinds.NO_THERMOMETER:
            probe.thermometer_fails = on
        elif fault.kind == kinds.SLOW_CLOCK:
            chip.slowness, self._bench.bus.baudrate = fault.value / 1000 if on else 1.0, _SLOW_BAUDRATE
        elif fault.kind == kinds.BROKEN_DIE:
            chip.die_c = self._bench.front.broken_die_c if on else None
        elif fault.kind in (kinds.ABSENT, kinds.UNPOWERED):
            chip.absent = ("low", "high")[fault.value] if on else None
            if fault.kind == kinds.UNPOWERED:
                chip.power_cycle()
        elif fault.kind in chip_faults_of(chip):
            setattr(chip, fault.kind, on)
            if fault.kind.startswith("short"):
                probe.forced_uv = probe.emf_uv() * _LEFT_BY_A_SHORT if on else None

    def carry(self, sent: bytes, count: int, deliver: Callable[[bytes], bytes]) -> bytes:
        """Spoil the transfer as the active faults say."""
        point = self.points[-1]
        point.sent, point.answered = len(sent), count
        if not self._active:
            return deliver(sent)
        active = {fault.kind: fault for fault in self._active}
        if kinds.LOST in active:
            return _level(active[kinds.LOST]) * count
        answer = deliver(self._spoiled(sent, kinds.FLIP_OUT, kinds.DEAF))
        if kinds.LATE_ERROR in active:
            raise OSError("injected")
        return self._spoiled(answer, kinds.FLIP_IN, kinds.MUTE)

    def _spoiled(self, data: bytes, flip: str, stuck: str) -> bytes:
        for fault in self._active:
            if fault.kind == flip and fault.value < 8 * len(data):
                data = _flipped(data, fault)
            elif fault.kind == stuck:
                data = _stuck(data, fault, fault.offset if fault.at == len(self.points) - 1 else 0)
        return data

    def pass_frame(self, frame: bytes) -> bytes:
        """Take the chip's answer, and spoil it as the one before, if a fault repeats."""
        self.points[-1].frame, fault = len(frame), self._repeat
        if fault and len(frame) == self.points[fault.at].frame and len(self.spoiled) < fault.span:
            is_flip = fault.kind == kinds.FLIP_EACH
            frame = _flipped(frame, fault) if is_flip else _stuck(frame, fault, fault.offset)
            self.spoiled.append(frame)
        return frame


def _level(fault: Fault) -> bytes:
    return b"\xff" if fault.value else b"\0"


def _flipped(data: bytes, fault: Fault) -> bytes:
    return (int.from_bytes(data) ^ 1 << fault.value).to_bytes(len(data))


def _stuck(data: bytes, fault: Fault, kept: int) -> bytes:
    return data[:kept].ljust(len(data), _level(fault))
