"""Arguments that only look like a plain number or a plain array."""

import numpy as np
import pytest
from pytest import approx

import tc

SHORT = [np.int16, np.uint16, np.int32, np.uint32, np.int64, np.float16, np.float32]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", SHORT)
def test_numpys_numbers_do_not_overflow(kind):
    # From NIST's table: 20.644 mV at 500 °C, and 1.000 at 25 °C.
    assert tc.K.microvolts(kind(500)) == approx(20_644, abs=0.5)
    assert tc.K.microvolts(500, kind(25)) == approx(19_644, abs=1)
    assert tc.K.celsius(kind(3096), kind(25)) == approx(100, abs=0.02)
    assert tc.K.seebeck(kind(500)) == approx(42.6, abs=0.05)
    assert tc.tolerance(tc.K, kind(1000), "standard") == 7.5
    assert tc.to_fahrenheit(kind(5000)) == approx(9032, rel=1e-3)
    assert tc.from_fahrenheit(kind(14)) == -10
    assert tc.testing.FakeSensor(kind(500)).temperature == 500
    assert tc.filters.Smoother(kind(60)).update(tc.testing.reading(kind(500))).celsius == 500


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", SHORT[:5])
def test_numpys_integers_in_the_integer_calls(kind):
    assert tc.K.nanovolts(kind(25_000)) == approx(1_000_000, abs=500)
    assert tc.K.millicelsius(kind(0), kind(25_000)) == approx(25_000, abs=1)
    samples = np.array([3_096_000], np.int32)
    assert (tc.K.millicelsius_into(samples, samples, kind(25_000)), samples[0]) == (
        0,
        approx(100_000, abs=20),
    )


def test_a_subclass_of_array_is_converted_and_nothing_else_is_touched(kernel):
    script = """
import tc
from array import array
class Ring(array): pass
for count in range(40):  # with 13 attributes, its first words look like those of an array('i')
    ring = Ring("i", [3096000, 99000000])
    neighbours = [bytearray(b"U" * 16) for _ in range(8)]
    for n in range(count): setattr(ring, "a%d" % n, n)
    print(tc.K.millicelsius_into(ring, ring, 25000), ring[0], all(b == b"U" * 16 for b in neighbours))
"""
    assert set(kernel.run(script).splitlines()) == {"1 100000 True"}


def test_unsigned_arrays_are_refused_and_left_alone(kernel):
    script = """
import tc
from array import array
for codes in ("II", "iI", "Ii", "LL"):
    out, samples = array(codes[0], [7]), array(codes[1], [3096000])
    try:
        tc.K.millicelsius_into(out, samples, 25000)
    except ValueError:
        print(out[0], samples[0])
"""
    assert kernel.run(script).splitlines() == ["7 3096000"] * 4
