"""The faults that can strike a read, and the places at which each can."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from dev.front_ends import FrontEnd
from dev.sim.wires import Place

# Of the bus.
FLIP_OUT, FLIP_IN = "flipped bit out", "flipped bit in"
FLIP_EACH, MUTE_EACH = "flipped bit in each frame", "line in stuck in each frame"
LOST, DEAF, MUTE, ABSENT = "lost transfer", "line out stuck", "line in stuck", "chip absent"
ERROR, LATE_ERROR = "OSError", "OSError after the transfer"
# Of the chip and the host.
RESET, UNPOWERED, STALL = "reset", "no supply", "stall"
SLOW_CLOCK = "a slow chip on a slow bus"  # its value is the chip's time, in thousandths of the usual
# Of the cold junction.
BROKEN_DIE, NO_THERMOMETER = "the chip's thermometer is broken", "the user's thermometer is broken"
# Of the probe.
OPEN, OVER, UNDER = "open probe", "voltage too high", "voltage too low"  # their value is the size in mV

BEFORE = -1  # in place of a stop's number: before the read
BEATS = ("transfer", "wait")  # the places that a fault's span counts
TO_THE_END = math.inf
LONGEST_STALL_MS = 7000  # just short of the age limit
CLIPPING_MV = 400  # past the input range of every chip
_PAST_EVERY_TYPE_MV = 90
_SPANS = (1, 2, 3, 4, 12, TO_THE_END)
_STALLS_MS = (5, 200, LONGEST_STALL_MS)  # within a conversion, past one, and past all
_RESET_LEADS_MS = (1, 10, 50, 150, 300, 2000)
_LONG_LEAD_MS = 2000  # past a MAX31856's 16 conversions between two open tests


@dataclass
class Stop:
    """One place of a read.

    A transfer also has the number of bytes that go each way, and the length of the chip's frame among them.
    """

    place: Place
    sent: int = 0
    answered: int = 0
    frame: int = 0


class Fault(NamedTuple):
    """A fault that begins at stop number `at`, and lasts for `span` transfers and waits.

    `kind` is one of the names above or in `pasts`, or one of the chip's `troubles`. `value` is the bit that
    flips, the level of a stuck line, or the milliseconds of a stall. A line sticks from byte `offset` on.
    The span of a fault in each frame counts frames. One that begins BEFORE does so `lead_ms` before the read,
    and the sensor may have met it in `reads_before` other reads since.
    """

    kind: str
    at: int
    span: float = 1
    value: int = 0
    offset: int = 0
    lead_ms: int = 0
    reads_before: int = 0

    def __repr__(self) -> str:
        where = "before the read" if self.at == BEFORE else f"at stop {self.at}"
        given = [f" {name}={getattr(self, name)}" for name in self._fields[2:] if getattr(self, name)]
        return f"<{self.kind}, {where}:{''.join(given)}>"


def troubles_of(chip: object) -> tuple[str, ...]:
    """Return the faults that only this kind of chip has."""
    return getattr(chip, "troubles", ())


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
    for kind in (OPEN, *troubles_of(chip)):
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


def repeats_at(at: int, stop: Stop) -> Iterator[Fault]:
    """Give the faults that spoil the frame at one stop, and the next of its length, in the same way."""
    for span in (2, TO_THE_END):
        yield from (Fault(FLIP_EACH, at, span, bit) for bit in range(8 * stop.frame))
        for level in (0, 1):
            yield from (Fault(MUTE_EACH, at, span, level, offset) for offset in range(1, stop.frame))


def faults_before(front: FrontEnd, chip: object) -> Iterator[Fault]:
    """Give every fault that can be there when a read begins. One with a span of 0 has just ended."""
    lasting = [(kind, 0) for kind in (OPEN, *troubles_of(chip))]
    lasting += [(kind, size_mv) for kind in (OVER, UNDER) for size_mv in (_PAST_EVERY_TYPE_MV, CLIPPING_MV)]
    if hasattr(chip, "die_c"):
        lasting.append((BROKEN_DIE, 0))
    if front.cold == "given":
        lasting.append((NO_THERMOMETER, 0))
    if hasattr(chip, "power_cycle"):
        lasting += [(kind, level) for kind in (ABSENT, UNPOWERED, MUTE) for level in (0, 1)]
        yield from (Fault(RESET, BEFORE, lead_ms=lead_ms) for lead_ms in _RESET_LEADS_MS)
    for kind, value in lasting:
        yield from (lasting_before(kind, span, value) for span in (0, *_SPANS))
        yield from (lasting_before(kind, span, value)._replace(reads_before=2) for span in (3, TO_THE_END))


def lasting_before(kind: str, span: float = TO_THE_END, value: int = 0) -> Fault:
    """Return a fault that has been there for a while when the read begins."""
    return Fault(kind, BEFORE, span, value, lead_ms=_LONG_LEAD_MS)
