"""Every single fault of a scene, and a seeded sample of pairs."""

import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from dev.verify.sensors.blind_spots import BLIND_SPOTS
from dev.verify.sensors.faults import STALL, Fault, faults_at
from dev.verify.sensors.trial import Scene, Trial

PAIRS = 250  # of each scene
_NEAR_STOPS = 12


@dataclass
class Tally:
    """How many cases were tried, which fell into a blind spot, and which failed."""

    singles: int = 0
    pairs: int = 0
    blind: Counter[str] = field(default_factory=Counter)
    failures: list[str] = field(default_factory=list)

    def add(self, other: "Tally") -> None:
        """Count those of `other` too."""
        self.singles += other.singles
        self.pairs += other.pairs
        self.blind += other.blind
        self.failures += other.failures

    def attempt(self, scene: Scene, faults: tuple[Fault, ...]) -> None:
        """Try one case, and count it."""
        self.singles += len(faults) == 1
        self.pairs += len(faults) == 2
        if failure := Trial(scene, faults).failure:
            spots = [spot for spot in BLIND_SPOTS if failure.startswith(spot.excuses)]
            if spots := [spot for spot in spots if faults and spot.covers(scene.front, faults)]:
                self.blind[spots[0].words] += 1
            else:
                self.failures.append(f"{scene}, {list(faults)}: {failure}")


def _faults_of(trial: Trial, first: int = 0, count: int | None = None) -> list[Fault]:
    stops = list(enumerate(trial.stops))[first:][:count]
    return [fault for at, stop in stops for fault in faults_at(at, stop, trial.chip)]


def _any_of(faults: list[Fault], rng: random.Random) -> Fault:
    """Choose the kind first, or nearly every choice would be a flipped bit."""
    kind = rng.choice(sorted({fault.kind for fault in faults}))
    return rng.choice([fault for fault in faults if fault.kind == kind])


def singles(scene: Scene) -> list[Fault]:
    """Return every fault at every place of the scene's read."""
    return _faults_of(Trial(scene))


def pairs(scene: Scene, count: int) -> Iterator[tuple[Fault, Fault]]:
    """Give pairs whose second fault strikes the read as the first has changed it, in a retry for example."""
    rng, firsts = random.Random(repr(scene)), singles(scene)
    for _ in range(count):
        first = _any_of(firsts, rng)
        trial = Trial(scene, (first,))
        start = rng.choice([first.at, rng.randrange(first.at, len(trial.stops))])
        second = _any_of(_faults_of(trial, start, _NEAR_STOPS), rng)
        if not first.kind == second.kind == STALL:  # together they could pass the age limit
            yield first, second


def check(scene: Scene, pair_count: int = PAIRS) -> Tally:
    """Try the scene with no fault, with each single one, and with pairs."""
    tally = Tally()
    tally.attempt(scene, ())
    if tally.failures:  # it may not even have reached the read
        return tally
    for fault in singles(scene):
        tally.attempt(scene, (fault,))
    for pair in pairs(scene, pair_count):
        tally.attempt(scene, pair)
    return tally
