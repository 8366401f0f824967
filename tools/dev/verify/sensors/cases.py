"""The families of cases. Each gives, for one scene, the faults of one read after another."""

import random
from collections.abc import Callable, Iterator
from itertools import combinations

from dev.verify.sensors import faults as kinds
from dev.verify.sensors.faults import BEATS, BEFORE, TO_THE_END, Fault, faults_at, troubles_of
from dev.verify.sensors.pasts import CUT_OFF, LEFTOVER, OTHER_SENSOR, PAUSE, pasts, settings_beside
from dev.verify.sensors.trial import Scene, Trial

Cases = Iterator[tuple[Fault, ...]]
Family = Callable[[Scene], Cases]

PAIRS = 250  # of each scene
_NEAR_STOPS = 12
_MOST_STOPS = 250  # of a stopped chip, which a driver may poll hundreds of times


def _faults_of(trial: Trial, first: int = 0, count: int | None = None) -> list[Fault]:
    stops = list(enumerate(trial.stops))[first:][:count]
    return [fault for at, stop in stops for fault in faults_at(at, stop, trial.chip)]


def _shows_stuck(scene: Scene) -> bool:
    return scene.front.shows_stuck and "stuck" in troubles_of(Trial(scene).chip)


def no_fault(_: Scene) -> Cases:
    """Give the read as it is."""
    yield ()


def singles(scene: Scene) -> Cases:
    """Give every fault at every place of the read."""
    return ((fault,) for fault in _faults_of(Trial(scene)))


def beforehand(scene: Scene) -> Cases:
    """Give every fault that is there when the read begins, and all that other code may have done."""
    found = (*kinds.faults_before(scene.front, Trial(scene).chip), *pasts(scene.front, scene.warm))
    return ((fault,) for fault in found)


def after_an_outage(scene: Scene) -> Cases:
    """Give a probe that has opened while the chip was absent, and closes again at each place of the read."""
    outage = kinds.lasting_before(kinds.ABSENT, 0)._replace(reads_before=2)
    beats = sum(stop.place in BEATS for stop in Trial(scene, (outage,)).stops)
    return ((outage, kinds.lasting_before(kinds.OPEN, span)) for span in range(1, beats))


def phases(scene: Scene) -> Cases:
    """Give a read at each moment of a series of conversions, up to and past its longest one."""
    return ((Fault(PAUSE, BEFORE, 0, lead_ms=lead_ms),) for lead_ms in range(0, 1800, 2))


def repeats(scene: Scene) -> Cases:
    """Give every fault that spoils several frames alike, so that they still agree."""
    stops = Trial(scene).stops
    return ((fault,) for at, stop in enumerate(stops) for fault in kinds.repeats_at(at, stop))


def together(scene: Scene) -> Cases:
    """Give each two of the faults that last, or hide something, beginning at the same place."""
    trial = Trial(scene)
    for at, stop in enumerate(trial.stops):
        if stop.place in BEATS:
            lasting = [Fault(kind, at, TO_THE_END) for kind in (kinds.OPEN, *troubles_of(trial.chip))]
            hiding = [Fault(kinds.MUTE, at, 2, level) for level in (0, 1) if stop.answered]
            reset = [Fault(kinds.RESET, at)] * hasattr(trial.chip, "power_cycle")
            stall = Fault(kinds.STALL, at, value=kinds.LONGEST_STALL_MS)  # last: the other lasts through it
            yield from combinations([*lasting, *hiding, *reset, stall], 2)


def on_a_wrong_result(scene: Scene) -> Cases:
    """Give every single fault on a chip that holds a wrong result, which the fault might pass off as new.

    The chip has stopped converting, or has just converted another input and may then miss a start.
    Or its conversion is overdue, and may end just as the next is started.
    """
    if _shows_stuck(scene):
        yield from _each_fault_after(scene, kinds.lasting_before("stuck"))
    if "inputs" in settings_beside(scene.front)[0]:
        other_input, lost_start = Fault(OTHER_SENSOR, BEFORE, 0), Fault("ignores_start", BEFORE, 4)
        yield from _each_fault_after(scene, other_input)
        yield from ((kinds.lasting_before(kinds.SLOW_CLOCK, value=slow),) for slow in range(1100, 1600, 3))
        yield from (
            case
            for case in _each_fault_after(scene, other_input, lost_start)
            if case[-1].kind == kinds.FLIP_IN
        )


def _each_fault_after(scene: Scene, *state: Fault) -> Cases:
    found = _faults_of(Trial(scene, state), 0, _MOST_STOPS)
    return ((*state, fault) for fault in found if fault.kind != state[-1].kind)


def while_taking_over(scene: Scene) -> Cases:
    """Give every single fault while the driver takes over a MAX31856 from a sensor with other settings.

    Usually that sensor has left a series running. A chip whose 1SHOT clears at once hides any conversion, so
    there it has left the chip idle, and the fault may start one.
    """
    left = "on_chip" if getattr(Trial(scene).chip, "one_shot_clears_at_once", False) else "continuous"
    for which, options in enumerate(settings_beside(scene.front)):
        if options.get(left):
            state = Fault(OTHER_SENSOR, BEFORE, 0, which)
            trial = Trial(scene, (state,))
            until_wait = [stop.place for stop in trial.stops].index("wait")
            yield from ((state, fault) for fault in _faults_of(trial, 0, until_wait))


def two_bits_out(scene: Scene) -> Cases:
    """Give each two flipped bits in the first three bytes of a frame: a start, say, and a wrong setting."""
    for at, stop in enumerate(Trial(scene).stops):
        bits = range(8 * stop.sent)[-24:]
        yield from combinations([Fault(kinds.FLIP_OUT, at, value=bit) for bit in bits], 2)


def two_resets(scene: Scene) -> Cases:
    """Give a reset at each place with another at each later one: the second may undo what shows the first."""
    trial = Trial(scene)
    for first in _faults_of(trial):
        if first.kind == kinds.RESET and trial.stops[first.at].place != "select":
            later = list(enumerate(Trial(scene, (first,)).stops))[first.at + 1 :]
            yield from ((first, Fault(kinds.RESET, at)) for at, stop in later if stop.place in BEATS)


def late_conversions(scene: Scene) -> Cases:
    """Give a conversion that other code has begun, and that is held up until each place of the read."""
    if not _shows_stuck(scene):
        return
    for past in pasts(scene.front, scene.warm):
        if past.kind in (CUT_OFF, LEFTOVER) and not (past.lead_ms or past.offset):
            stops = Trial(scene, (past, Fault("stuck", BEFORE, TO_THE_END))).stops
            beats = sum(stop.place in BEATS for stop in stops[:_MOST_STOPS])
            yield from ((past, Fault("stuck", BEFORE, span)) for span in range(1, beats + 12))


def _any_of(faults: list[Fault], rng: random.Random) -> Fault:
    """Choose the kind first, or nearly every choice would be a flipped bit."""
    kind = rng.choice(sorted({fault.kind for fault in faults}))
    return rng.choice([fault for fault in faults if fault.kind == kind])


def pairs(scene: Scene) -> Cases:
    """Give seeded pairs whose second fault strikes the read as the first has changed it, as in a retry."""
    rng, firsts = random.Random(repr(scene)), _faults_of(Trial(scene))
    for _ in range(PAIRS):
        first = _any_of(firsts, rng)
        trial = Trial(scene, (first,))
        start = rng.choice([first.at, rng.randrange(first.at, len(trial.stops))])
        second = _any_of(_faults_of(trial, start, _NEAR_STOPS), rng)
        if not first.kind == second.kind == kinds.STALL:  # together they could pass the age limit
            yield first, second
