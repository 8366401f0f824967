"""Seeded faults at random moments. TC_FAULT_READS sets the reads per chip; `make test-long` does 100,000."""

import os
import random
from collections import Counter

import pytest
from front_ends import FRONT_ENDS, MAX31856_MODES, MULTIPLEXED, Bench, injections

from dev.rig import Rig

READS = int(os.environ.get("TC_FAULT_READS", "3000"))
HANG_MS = 5000
pytestmark = pytest.mark.slow
POWER_UP_MS = 200


class Timeline:
    """Runs actions at their simulated times, in the middle of a sleep or a transfer if need be."""

    def __init__(self, clock):
        self.clock, self.events = clock, []
        self.deadline_ms = HANG_MS
        self._advance, clock.advance = clock.advance, self.advance

    def advance(self, delay_ms):
        end_ms = self.clock.now_ms + delay_ms
        assert end_ms < self.deadline_ms, "a read hangs"
        while self.events and self.events[0][0] <= end_ms:
            at_ms, action = self.events.pop(0)
            self._advance(max(at_ms - self.clock.now_ms, 0))
            action()
        self._advance(max(end_ms - self.clock.now_ms, 0))


def poll(bench, sensor, rng):
    sensor.start()
    while not sensor.ready():
        assert bench.bus.idle
        bench.clock.advance(rng.choice([9, 40, 150]))
    return sensor.fetch()


def run(rig, front, reads):
    rng = random.Random(front.name)
    bench = Bench(rig, front)
    channels = [(bench.probe, bench.sensor)] + ([bench.add_channel((2, 3))] if front in MULTIPLEXED else [])
    clock, timeline, kinds = rig.clock, Timeline(rig.clock), injections(bench, rng)
    hot_c = [t_c / 2 for t_c in range(int(2 * front.lowest_c), int(2 * front.highest_c))]
    noticed, kind = Counter(), None
    for _ in range(reads):
        timeline.deadline_ms = clock.now_ms + HANG_MS
        clock.advance(rng.choice([0, 1, 1]) * rng.uniform(0, front.longest_ms))
        # Every read has new temperatures, so a value from an earlier one is a wrong value.
        cold_c = 25.0 if front.cold == "hidden" else rng.randrange(-80, 280) / 4
        for probe, _ in channels:
            probe.hot_c, probe.cold_c = rng.choice(hot_c), cold_c
            if probe.hot_c == cold_c == 0:  # all zeros, which several chips cannot tell from being dead
                probe.hot_c = 0.5
        if rng.random() < 0.05:
            clock.wrap_in(rng.randrange(front.longest_ms + 1))
        if not timeline.events:
            kind = rng.choice(list(kinds)) if kind is None and rng.random() < 0.5 else None
            if kind:
                begin_ms = clock.now_ms + rng.choice([0, 0.02, 1, 1]) * rng.uniform(0, front.longest_ms)
                end_ms = begin_ms + rng.choice([0.01, 0.3, 1, 5]) * rng.uniform(0, front.longest_ms)
                if kind == "reset":
                    end_ms = begin_ms + POWER_UP_MS
                timeline.events = list(zip((begin_ms, end_ms), kinds[kind], strict=True))
        probe, sensor = rng.choice(channels)
        reading = sensor.read() if rng.random() < 0.7 else poll(bench, sensor, rng)
        assert bench.bus.idle
        if reading.ok or not kind:  # without a fault now, also just after one, the read must be good
            bench.check(reading, probe)
        else:
            noticed[kind] += 1
    return noticed, kinds


@pytest.mark.parametrize("front", [*FRONT_ENDS, *MAX31856_MODES], ids=repr)
def test_no_hang_no_wrong_value_and_recovery_every_time(host, front):
    noticed, kinds = run(host, front, READS)
    print(front, READS, "reads, faulted:", dict(noticed))
    assert set(noticed) == set(kinds)


@pytest.mark.parametrize("front", FRONT_ENDS, ids=repr)
def test_the_same_without_long_integers(front):
    with Rig("mpy32n", "busio") as rig:
        assert run(rig, front, 100)[0]
