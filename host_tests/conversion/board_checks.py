"""Runs on each runtime: the edges of the conversion calls. Usage: board_checks.py FUNCTION."""

import sys
from array import array

import tc

LONG_INTEGERS = sys.maxsize > 0x3FFFFFFF


def raises(kind, call, *args):
    try:
        result = call(*args)
    except kind as error:
        return error
    raise AssertionError((args, result))


def near(found, expected, within):
    assert abs(found - expected) <= within, (found, expected)


def words(*values):
    """An array('i') from pairs of 16-bit halves, which every runtime can write."""
    return array("i", bytes(array("H", [half for high, low in values for half in (low, high)])))


def examples():
    near(tc.K.celsius(3096.0, 25.0), 100, 0.001)
    near(tc.K.microvolts(100.0, 25.0), 3095.99, 0.02)
    near(tc.K.seebeck(100), 41.37, 0.05)
    assert tc.K.millicelsius(3_096_000, 25_000) == 100_000
    assert tc.K.millicelsius(emf_nv=3_096_000, cold_mc=25_000) == 100_000
    near(tc.K.nanovolts(t_mc=100_000, cold_mc=25_000), 3_095_988, 20)
    assert tc.K.celsius(3096, 25) == tc.K.celsius(emf_uv=3096.0, cold_c=25) == tc.K.celsius(3096.0, 25.0)
    assert tc.K.celsius(0.0) == tc.K.celsius(-0.0) == tc.K.celsius(1e-30, -1e-30) == tc.K.microvolts(0) == 0
    assert (tc.K.name, tc.K.min_c, tc.K.max_c) == ("K", -270, 1372)
    assert tc.A.nanovolts(0) == 716
    assert tc.A.nanovolts(25_000, 25_000) == 716
    near(tc.to_fahrenheit(-40), -40, 0)
    near(tc.from_fahrenheit(212), 100, 0)
    near(tc.to_kelvin(-195.8), 77.35, 0.0002)
    near(tc.from_kelvin(4.2), -268.95, 0.0002)


def field_cases():
    near(tc.K.celsius(-4554.0, 25.0), -100.0, 0.05)
    near(tc.K.celsius(-6826.0, 25.0), -195.8, 0.05)
    near(tc.K.celsius(-6070.0), -212.7, 0.05)
    near(tc.K.celsius(6813.0, 33.0), 200.0, 0.05)
    near(tc.K.celsius(6813.0, 25.0), 191.9, 0.05)
    near(tc.K.celsius(9765.625, 25.0), 265.0, 0.05)


def names():
    assert "tc._tables.j" not in sys.modules
    for name in tc.TYPES:
        assert tc.get(name.lower()) is tc.get(name.upper()) is getattr(tc, name)
        assert tc.get(name).name == name
    for wrong in ("", "X", "KP", "../k", None, 3):
        assert "unknown type" in str(raises(ValueError, tc.get, wrong))
    for wrong in ("k", "BE", "nothing", "__all__"):
        raises(AttributeError, getattr, tc, wrong)
    from tc import faults, max31856

    assert max31856.MAX31856 and faults.OPEN
    assert issubclass(tc.RangeError, ValueError)
    for kind in (tc.UnderRange, tc.OverRange, tc.ColdJunctionRange):
        assert issubclass(kind, tc.RangeError)


def ends():
    for name in tc.TYPES:
        probe = tc.get(name)
        low_c = probe.min_c if probe.min_c or name == "B" else -20
        cold_c = probe.min_c or -40
        for t_c in (low_c, probe.min_c, probe.max_c):
            probe.microvolts(t_c, t_c)
            probe.seebeck(t_c)
        probe.microvolts(probe.max_c, cold_c)
        low_mc, high_mc, cold_mc = (round(t_c * 1000) for t_c in (low_c, probe.max_c, cold_c))
        probe.nanovolts(low_mc, high_mc)
        probe.nanovolts(high_mc, cold_mc)
        raises(tc.UnderRange, probe.nanovolts, low_mc - 1)
        raises(tc.OverRange, probe.nanovolts, high_mc + 1)
        for call in (probe.microvolts, probe.seebeck):
            raises(tc.UnderRange, call, low_c - 0.003)
            raises(tc.OverRange, call, probe.max_c + 0.003)
        for call in (probe.nanovolts, probe.millicelsius):
            raises(tc.ColdJunctionRange, call, 0, cold_mc - 1)
            raises(tc.ColdJunctionRange, call, 0, high_mc + 1)
        for call in (probe.microvolts, probe.celsius):
            raises(tc.ColdJunctionRange, call, 0.0, cold_c - 0.003)
            raises(tc.ColdJunctionRange, call, 0.0, probe.max_c + 0.003)
    tc.R.microvolts(1768.1)
    tc.K_1968.microvolts(tc.from_kelvin(4), tc.from_kelvin(280))
    raises(tc.UnderRange, tc.B.celsius, 0.0, 25.0)


def messages():
    for error, parts in (
        (raises(tc.OverRange, tc.R.celsius, 30000.0, 25.0), ("type R", "30000", "25", "-50 to 1768.1 ")),
        (raises(tc.UnderRange, tc.B.millicelsius, -7), ("type B", "-7 nV", "50 to 1820 ")),
        (raises(tc.UnderRange, tc.C.microvolts, -21), ("type C", "-21 ", "-20 to 2315 ")),
        (raises(tc.ColdJunctionRange, tc.T_1968.celsius, 0, 25), ("type T_1968", "25 ", "-269.15 to 6.85 ")),
    ):
        for part in parts:
            assert part in str(error), (part, error)


def wild_arguments():
    probe = tc.K
    for text in ("nan", "inf", "-inf"):
        for call in (probe.celsius, probe.microvolts):
            assert "finite" in str(raises(ValueError, call, float(text), 25.0))
            assert "finite" in str(raises(ValueError, call, 25.0, float(text)))
        raises(ValueError, probe.seebeck, float(text))
    # Each of these would be in range if its high bits were dropped, before or after scaling.
    integers = [(1 << bit) + 1000 for bit in range(26, 70 if LONG_INTEGERS else 30)] + [0x3FFFFFFF]
    floats = [(2.0**bit) / scale for bit in range(31, 120) for scale in (1, 1000, 16000)]
    for sign, kind in ((1, tc.OverRange), (-1, tc.UnderRange)):
        for calls, values in (
            ((probe.millicelsius, probe.nanovolts), integers),
            ((probe.celsius, probe.microvolts), integers + floats),
        ):
            for call in calls:
                for value in values:
                    raises(kind, call, sign * value, 25)
                    raises(tc.ColdJunctionRange, call, 25, sign * value)
                    if call == probe.celsius:
                        raises(kind, call, sign * value, 25.0)
                        raises(tc.ColdJunctionRange, call, 25.0, sign * value)
    for call in (probe.celsius, probe.microvolts, probe.millicelsius, probe.nanovolts):
        for wrong in (None, "100", b"1234", [100], (100,)):
            raises(TypeError, call, wrong, 25)
            raises(TypeError, call, 25, wrong)
            raises(TypeError, call, wrong, 25.0)
    for call in (probe.millicelsius, probe.nanovolts):
        raises(TypeError, call, 4096.5, 0)
        raises(TypeError, call, 4096, 25.0)
    if LONG_INTEGERS:  # MicroPython leaves these as long integers, small as they are
        emf_nv, cold_mc = [(number << 40) >> 40 for number in (3_096_000, 25_000)]
        assert probe.millicelsius(emf_nv, cold_mc) == 100_000
        assert probe.nanovolts(cold_mc * 4, cold_mc) == probe.nanovolts(100_000, 25_000)
        block = array("i", [3_096_000])
        assert (probe.millicelsius_into(block, block, cold_mc), block[0]) == (0, 100_000)


def blocks():
    wild = [(0x7FFF, 0xFFFF), (0x8000, 0), (0x4000, 0), (0xC000, 0), (0x4000, 1000), (0xBFFF, 0xFFFF)]
    samples = words(*wild) + array("i", [3_096_000, 55_000_000, -8_000_000, 0])
    before = bytes(samples)
    out = array("i", [7] * len(samples))
    expected = [tc.INVALID] * 6 + [100_000, tc.INVALID, tc.INVALID, 25_000]
    assert (tc.K.millicelsius_into(out, samples, 25_000), list(out)) == (8, expected)
    assert bytes(samples) == before
    for cold_mc in (-270_001, 1_372_001, 0x3FFFFFFF, -0x3FFFFFFF, 1 << 28):
        assert (tc.K.millicelsius_into(out, samples, cold_mc), list(out)) == (10, [tc.INVALID] * 10)
    assert (tc.K.millicelsius_into(samples, samples, 25_000), list(samples)) == (8, expected)
    assert tc.INVALID == -0x3FFFFFFF
    assert tc.K.millicelsius_into(array("i"), array("i")) == 0

    ring = array("i", [1, 0, 0, 1])
    middle = memoryview(ring)[1:3]
    assert (tc.K.millicelsius_into(middle, middle, 25_000), list(ring)) == (0, [1, 25_000, 25_000, 1])

    good = array("i", [7, 7])
    for wrong in (
        array("i", [7]),
        array("i", [7] * 3),
        array("h", [7, 7]),
        array("f", [7, 7]),
        bytearray(2),
        [7, 7],
    ):
        kept = list(wrong)
        assert "array('i')" in str(raises(ValueError, tc.K.millicelsius_into, wrong, good))
        raises(ValueError, tc.K.millicelsius_into, good, wrong)
        assert (list(good), list(wrong)) == ([7, 7], kept)


def _integer_calls(probe, out, samples, cold_mc):
    probe.millicelsius_into(out, samples, cold_mc)
    probe.millicelsius_into(out, samples, 9_000_000)
    # Nothing more in this function, lest its own frame go on the heap.
    probe.nanovolts(probe.millicelsius(samples[0], cold_mc), cold_mc)
    probe.nanovolts(probe.millicelsius(samples[400]))


def no_allocation():
    """Also for the very first call, which must therefore import nothing."""
    import micropython

    probe = tc.K
    samples = array("i", range(-5_000_000, 60_000_000, 99_991))
    out = array("i", samples)
    wild = words((0x7FFF, 0xFFFF), (0x8000, 0), (0, 0))
    wild_out = array("i", [0, 0, 0])
    calls, total = _integer_calls, micropython.mem_total
    before = total()
    calls(probe, out, samples, 25_000)
    assert total() == before
    micropython.heap_lock()
    try:
        calls(probe, out, samples, -5_000)
        invalid = probe.millicelsius_into(wild_out, wild, 25_000)
    finally:
        micropython.heap_unlock()
    assert (invalid, list(wild_out)) == (2, [tc.INVALID, tc.INVALID, 25_000])


globals()[sys.argv[1]]()
print("passed on", tc.BACKEND)
