"""The faults that can strike a read, and the noise that injects them into a simulated bus."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from dev.front_ends import Bench
from dev.sim.wires import Noise, Place

FLIP_OUT, FLIP_IN = "flipped bit out", "flipped bit in"
LOST, DEAF, MUTE, ABSENT = "lost transfer", "line out stuck", "line in stuck", "chip absent"
RESET, STALL, OPEN = "reset", "stall", "open probe"
ERROR, LATE_ERROR = "OSError", "OSError after the transfer"

TO_THE_END = math.inf
_SPANS = (1, 2, 3, 4, 12, TO_THE_END)
_STALLS_MS = (5, 200, 7000)  # within a conversion, past one, and just short of the age limit
_MOST_PLACES = 20_000


@dataclass
class Stop:
    """One place of a read. A transfer also has the number of bytes that go each way."""

    place: Place
    sent: int = 0
    answered: int = 0


class Fault(NamedTuple):
    """A fault that begins at stop number `at`, and lasts for `span` transfers and waits.

    `kind` is one of the names above, or one of the chip's `troubles`. `value` is the bit that flips, the
    level of a stuck line, or the milliseconds of a stall. A line sticks from byte `offset` on.
    """

    kind: str
    at: int
    span: float = 1
    value: int = 0
    offset: int = 0


def faults_at(at: int, stop: Stop, chip: object) -> Iterator[Fault]:
    """Give every fault that can begin at one stop."""
    yield from (Fault(STALL, at, value=stall_ms) for stall_ms in _STALLS_MS)
    if stop.place == "instant":
        return
    if hasattr(chip, "power_cycle"):
        yield Fault(RESET, at)
        yield from (Fault(ABSENT, at, span, level) for span in _SPANS for level in (0, 1))
    if stop.place == "select":  # the rest would do the same as at the transfer that follows
        return
    for kind in (OPEN, *getattr(chip, "troubles", ())):
        yield from (Fault(kind, at, span) for span in (1, 4, TO_THE_END))
    if stop.place == "transfer":
        yield from (Fault(ERROR, at, span) for span in (1, 2, TO_THE_END))
    if stop.sent or stop.answered:
        yield Fault(LATE_ERROR, at)
        yield from (Fault(FLIP_OUT, at, value=bit) for bit in range(8 * stop.sent))
        yield from (Fault(FLIP_IN, at, value=bit) for bit in range(8 * stop.answered))
        for level in (0, 1):
            yield from (Fault(LOST, at, span, level) for span in _SPANS)
            for kind, count in ((DEAF, stop.sent), (MUTE, stop.answered)):
                yield from (Fault(kind, at, span, level) for span in _SPANS if count)
                yield from (Fault(kind, at, 2, level, offset) for offset in range(1, count))


class Hang(Exception):
    """A read has gone on far past any deadline."""


class Injector(Noise):
    """Numbers the places of one read on `bench`, and strikes at those of `faults`."""

    def __init__(self, bench: Bench, faults: tuple[Fault, ...]) -> None:
        self.stops: list[Stop] = []
        self._bench = bench
        self._faults = faults
        self._beats = 0  # transfers and waits so far
        self._active: dict[Fault, float] = {}  # with the beat at which each ends

    def reach(self, place: Place) -> None:
        """End the faults that have run their time, and begin those that are due."""
        at = len(self.stops)
        self.stops.append(Stop(place))
        if at > _MOST_PLACES:
            raise Hang
        if self._active and place != "instant":
            self._end([fault for fault, beat in self._active.items() if beat <= self._beats])
        for fault in self._faults:
            if fault.at == at:
                self._begin(fault)
        self._beats += place in ("transfer", "wait")
        if place == "transfer" and any(fault.kind == ERROR for fault in self._active):
            raise OSError("injected")

    def end_all(self) -> None:
        """Leave the bench healthy."""
        self._end(list(self._active))

    def _begin(self, fault: Fault) -> None:
        if fault.kind == STALL:
            self._bench.clock.advance(fault.value)
        elif fault.kind == RESET:
            self._bench.chip.power_cycle()
        else:
            self._active[fault] = self._beats + fault.span
            self._switch(fault, True)

    def _end(self, faults: list[Fault]) -> None:
        for fault in faults:
            del self._active[fault]
            self._switch(fault, False)

    def _switch(self, fault: Fault, on: bool) -> None:
        chip: Any = self._bench.chip
        if fault.kind == OPEN:
            self._bench.probe.open = on
        elif fault.kind == ABSENT:
            chip.absent = ("low", "high")[fault.value] if on else None
        elif fault.kind in getattr(chip, "troubles", ()):
            setattr(chip, fault.kind, on)

    def carry(self, sent: bytes, count: int, deliver: Callable[[bytes], bytes]) -> bytes:
        """Spoil the transfer as the active faults say."""
        self.stops[-1].sent, self.stops[-1].answered = len(sent), count
        if not self._active:
            return deliver(sent)
        kinds = {fault.kind: fault for fault in self._active}
        if LOST in kinds:
            return _level(kinds[LOST]) * count
        answer = self._spoiled(deliver(self._spoiled(sent, FLIP_OUT, DEAF)), FLIP_IN, MUTE)
        if LATE_ERROR in kinds:
            raise OSError("injected")
        return answer

    def _spoiled(self, data: bytes, flip: str, stuck: str) -> bytes:
        for fault in self._active:
            if fault.kind == flip and fault.value < 8 * len(data):
                data = (int.from_bytes(data) ^ 1 << fault.value).to_bytes(len(data))
            elif fault.kind == stuck:
                kept = fault.offset if fault.at == len(self.stops) - 1 else 0
                data = data[:kept].ljust(len(data), _level(fault))
        return data


def _level(fault: Fault) -> bytes:
    return b"\xff" if fault.value else b"\0"
