"""Reading for ever must not use up the heap."""

import os

import pytest

from dev.runtimes import Runtime

# The rig's proxies would keep every reading alive, so this chip lives on the board. It keeps the settings,
# and every eighth result is an open probe.
SCRIPT = """
import gc, sys, tc
from tc.max31856 import MAX31856

class Chip:
    def __init__(self):
        self.frame = bytearray(17)
        self.frame[2] = 3  # CR1 after power-on
        self.frame[11:16] = b"\\x19\\x00\\x08\\x00\\x00"  # 25 C and 9.765625 mV
        self.count = self.started_ms = 0
    def init(self, polarity, phase, baudrate=0): pass
    def value(self, level): pass
    def write(self, out):
        if len(out) == 11:
            self.frame[:11] = out
            self.frame[1] &= 0xFD
            self.count += out[1] >> 6 & 1
            self.started_ms = tc.ticks_ms()
            self.frame[16] = self.count % 8 == 0
    def write_readinto(self, out, into):
        if tc.ticks_diff(tc.ticks_ms(), self.started_ms) > 150:
            self.frame[1] &= 0xBF  # the conversion has ended
        into[:] = self.frame
    def readinto(self, into): pass

def main(reads):
    chip = Chip()
    sensor = MAX31856(chip, chip)
    used = [0, 0]
    for at, count in enumerate((800, reads)):
        good = 0
        for _ in range(count):
            reading = sensor.read()
            good += reading.ok and abs(reading.celsius - 265) < 0.05
        gc.collect()
        used[at] = gc.mem_alloc()
    print(good, used[1] - used[0])

with tc.testing.Clock() as clock:
    clock.advance((1 << 29) - 100_000)
    main(int(sys.argv[1]))
"""


# A million in `make test-long`.
@pytest.mark.parametrize(
    ("name", "reads"),
    [("mpy32f", 1_000_000 if "TC_FAULT_READS" in os.environ else 40_000), ("mpy32n", 40_000)],
)
def test_many_reads_do_not_grow_the_heap(name, reads):
    good, growth_bytes = map(int, Runtime(name, heap_kb=192).run(SCRIPT, str(reads), timeout_s=600).split())
    assert good == reads * 7 // 8
    assert growth_bytes < 256  # the collector is conservative: a dead reading may linger on the stack
