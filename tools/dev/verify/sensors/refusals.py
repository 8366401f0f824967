"""How many reads a driver refuses on a bus that flips bits at random."""

import random
from collections.abc import Callable

from dev.front_ends import Bench, FrontEnd
from dev.rig import Rig
from dev.sim.wires import Noise

BITS_PER_FLIP = 10_000
MOST_REFUSED = 0.002


class RandomFlips(Noise):
    """Flips each bit with the same chance, in both directions."""

    def __init__(self, seed: str) -> None:
        self.flips = 0
        self._random = random.Random(seed)
        self._good_bits = self._gap()

    def _gap(self) -> int:
        return int(self._random.expovariate(1 / BITS_PER_FLIP))

    def _spoiled(self, data: bytes) -> bytes:
        while self._good_bits < 8 * len(data):
            data = (int.from_bytes(data) ^ 1 << self._good_bits).to_bytes(len(data))
            self.flips += 1
            self._good_bits += 1 + self._gap()
        self._good_bits -= 8 * len(data)
        return data

    def carry(self, sent: bytes, count: int, deliver: Callable[[bytes], bytes]) -> bytes:
        """Spoil both directions."""
        return self._spoiled(deliver(self._spoiled(sent)))


def refused_and_wrong(front: FrontEnd, reads: int) -> tuple[int, int]:
    """Return how many of `reads` give a fault, and how many a wrong temperature. Each has a new one."""
    rng = random.Random(front.name)
    refused = wrong = 0
    with Rig() as rig:
        bench = Bench(rig, front)
        bench.bus.noise = RandomFlips(front.name)
        for _ in range(reads):
            bench.probe.hot_c = rng.randrange(max(int(front.lowest_c), -100), int(front.highest_c) - 10)
            reading = bench.sensor.read()
            refused += not reading.ok
            wrong += bench.is_wrong(reading)
    return refused, wrong
