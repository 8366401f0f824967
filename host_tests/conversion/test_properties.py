"""Properties that hold for any input of any type."""

import math
from array import array

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tc
from tctool._curves import catalog

names = st.sampled_from(tc.TYPES)
many = settings(max_examples=500)


def millidegrees(data, low_c, high_c):
    return data.draw(st.integers(int(low_c * 1000), int(high_c * 1000)))


@many
@given(names, st.data())
def test_a_round_trip_returns_whatever_the_cold_junction(name, data):
    curve, probe = catalog.curve(name), tc.get(name)
    t_mc = millidegrees(data, curve.floor_c, curve.max_c)
    cold_mc = millidegrees(data, curve.cold_min_c, curve.max_c)
    back_mc = probe.millicelsius(probe.nanovolts(t_mc, cold_mc), cold_mc)
    assert abs(back_mc - t_mc) <= 1 + 20 / curve.seebeck(t_mc / 1000)


@many
@given(names, st.data())
def test_the_law_of_intermediate_temperatures(name, data):
    curve, probe = catalog.curve(name), tc.get(name)
    hot, middle, cold = (millidegrees(data, curve.probe_min_c, curve.max_c) for _ in range(3))
    both_nv = probe.nanovolts(hot, middle) + probe.nanovolts(middle, cold)
    assert both_nv == probe.nanovolts(hot, cold) + round(curve.zero_uv * 1000)


@many
@given(names, st.floats(), st.floats(-300, 2600) | st.floats())
def test_any_floats_give_the_right_temperature_or_a_value_error(name, emf_uv, cold_c):
    curve = catalog.curve(name)
    takes_cold = float(curve.cold_min_c) - 0.001 < cold_c < float(curve.max_c) + 0.001
    total_uv = emf_uv + float(curve.cold_uv(cold_c)) if takes_cold else math.nan
    try:
        t_c = tc.get(name).celsius(emf_uv, cold_c)
    except ValueError:
        inside = curve.emf_uv(curve.floor_c) - 0.49 < total_uv < curve.emf_uv(curve.max_c) + 0.49
        assert not (inside and curve.cold_min_c <= cold_c <= curve.max_c)
    else:
        slack_uv = 0.52 if t_c in (float(curve.floor_c), float(curve.max_c)) else 0.02
        assert abs(curve.emf_uv(t_c) - total_uv) <= slack_uv + 0.001 * curve.seebeck(t_c)


@many
@given(
    names,
    st.lists(st.integers(-(10**7), 10**8) | st.integers(-(2**31), 2**31 - 1)),
    st.integers(-50_000, 50_000),
)
def test_a_block_is_its_samples_one_by_one(name, samples, cold_mc):
    probe, block = tc.get(name), array("i", samples)
    assert probe.millicelsius_into(block, block, cold_mc) == block.count(tc.INVALID)
    for emf_nv, t_mc in zip(samples, block, strict=True):
        if t_mc == tc.INVALID:
            with pytest.raises(tc.RangeError):
                probe.millicelsius(emf_nv, cold_mc)
        else:
            assert probe.millicelsius(emf_nv, cold_mc) == t_mc
