"""Runs on each runtime: prints the back end, then a line of results for each type and call.

Usage: board_results.py TYPE... The inputs are the same everywhere, and a few are out of range.
"""

import sys
from array import array

import tc

COUNT = 300
REFUSALS = {tc.UnderRange: -0x3FFFFFF0, tc.OverRange: -0x3FFFFF00, tc.ColdJunctionRange: -0x3FFFF000}
seeds = [1, 1]


def between(low, high):
    """Two of Wichmann and Hill's generators. A long integer would miss the kernel, and these make none."""
    seeds[:] = seeds[0] * 171 % 30269, seeds[1] * 172 % 30307
    return low + (seeds[0] * 30307 + seeds[1]) % (high - low)


def outcome(call, value, cold, scale=1):
    try:
        return round(call(value, cold) * scale)
    except tc.RangeError as error:
        return REFUSALS[type(error)]


def show(probe, call, results):
    print(probe.name, call, " ".join([str(result) for result in results]))


def try_type(probe):
    low_mc, high_mc = int(probe.min_c) * 1000, int(probe.max_c) * 1000
    pairs = [
        (
            between(low_mc - 5000, high_mc + 5000),
            between(-20_000, 6000) if at % 3 else between(low_mc - 50_000, high_mc),
        )
        for at in range(COUNT)
    ]
    show(probe, "nanovolts", [outcome(probe.nanovolts, *pair) for pair in pairs])

    # Voltages of even temperatures crowd where the curve is flat, as the rows of the table do.
    pairs = [(outcome(probe.nanovolts, *pair) + between(0, 999), pair[1]) for pair in pairs]
    show(probe, "millicelsius", [outcome(probe.millicelsius, *pair) for pair in pairs])

    samples = array("i", [emf_nv for emf_nv, _ in pairs])
    for cold_mc in (0, 5000, -2_000_000):
        out = array("i", samples)
        invalid = probe.millicelsius_into(out, samples, cold_mc)
        show(probe, "millicelsius_into", [invalid] + list(out))  # noqa: RUF005 (MicroPython has no [*a])

    # Whole microvolts below 2^15, and quarters of a degree, stay exact when scaled in the shortest floats.
    pairs = [(emf_nv // 1000 % 32768 / 1, between(-80, 24) / 4) for emf_nv in samples[: COUNT // 4]]
    pairs += [(-emf_uv, cold_c) for emf_uv, cold_c in pairs[:20]] + [(1e-30, -1e-30), (1e30, 0.0), (100, 5)]
    show(probe, "celsius", [outcome(probe.celsius, emf_uv, cold_c, 1000) for emf_uv, cold_c in pairs])


print(tc.BACKEND)
for name in sys.argv[1:]:
    try_type(tc.get(name))
