"""Dense sweeps of every call and type against the exact functions, on every runtime and kernel."""

import numpy as np
import pytest

import tc
from tctool._curves import catalog
from tctool._generate import _layout

pytestmark = pytest.mark.parametrize("name", catalog.type_names())
COUNT = 6000


def temperatures(curve, low_c, seed):
    """Sorted, between the round numbers, and crowded around both ends and every join."""
    chance = np.random.default_rng(seed)
    low_c, high_c = float(low_c), float(curve.max_c)
    places = [low_c, 0, *(float(segment.t_max_c) for segment in curve.segments)]
    near = [place + chance.normal(0, width, 100) for place in places for width in (0.002, 3)]
    t_c = np.concatenate([chance.uniform(low_c, high_c, COUNT), *near])
    return np.sort(t_c[(t_c > low_c) & (t_c < high_c)])


def cold_junctions(curve, count):
    """In runs of 50: at 0 °C, in a room, or anywhere at all."""
    chance = np.random.default_rng(2)
    low_c, high_c = float(curve.cold_min_c), float(curve.max_c)
    runs = count // 50 + 1
    choices = [
        np.zeros(runs),
        chance.uniform(-10, min(60, high_c), runs),
        chance.uniform(low_c, high_c, runs),
    ]
    return np.repeat(np.choose(np.arange(runs) % 3, choices), 50)[:count]


def cold_uv(curve, cold_c):
    return curve.emf_uv_array(cold_c) - float(curve.zero_uv)


def test_integer_calls(kernel, name):
    curve, probe = catalog.curve(name), tc.get(name)
    t_mc = np.round(temperatures(curve, curve.probe_min_c, 0) * 1000)
    cold_mc = np.round(cold_junctions(curve, len(t_mc)) * 1000)
    t_mc, cold_mc, emf_nv = kernel.apply(name, "nanovolts", t_mc, cold_mc)
    exact_nv = (curve.emf_uv_array(t_mc / 1000) - cold_uv(curve, cold_mc / 1000)) * 1000
    assert (np.abs(emf_nv - exact_nv) <= np.where(cold_mc == 0, 10, 20)).all()

    def twin_nv(t_mc):
        return _layout.evaluate(probe._tables[0], t_mc * 16) >> 3

    assert (emf_nv == twin_nv(t_mc) - twin_nv(cold_mc) + round(curve.zero_uv * 1000)).all()

    t_c = temperatures(curve, curve.floor_c, 1)
    cold_mc = np.round(cold_junctions(curve, len(t_c)) * 1000)
    emf_nv = np.round((curve.emf_uv_array(t_c) - cold_uv(curve, cold_mc / 1000)) * 1000)
    for call in ("millicelsius", "millicelsius_into"):
        emf_nv, cold_mc, t_mc = kernel.apply(name, call, emf_nv, cold_mc)
        exact_c = curve.celsius_array(emf_nv / 1000 + cold_uv(curve, cold_mc / 1000))
        assert (np.abs(t_mc - exact_c * 1000) <= 1 + 20 / curve.seebeck_array(exact_c)).all()
        assert (t_mc == _layout.evaluate(probe._tables[1], emf_nv + twin_nv(cold_mc)) >> 6).all()


def test_the_twin_is_identical_on_both_sides_of_every_row(kernel, name):
    """`make verify` rests on this, and on the sweep above."""
    table = tc.get(name)._tables[1]
    starts = np.array(table[4 + ((table[1] - table[0]) >> table[2]) :: 8])
    buckets = np.arange(table[0], table[1], 1 << table[2])
    emf_nv = np.clip(np.add.outer([*starts, *buckets, table[1]], [-1, 0, 1]).ravel(), *table[:2])
    for call in ("millicelsius", "millicelsius_into"):
        assert (kernel.apply(name, call, emf_nv, 0)[2] == _layout.evaluate(table, emf_nv) >> 6).all()


def test_float_calls(kernel, name):
    curve, ulp = catalog.curve(name), kernel.ulp
    t_c = temperatures(curve, curve.probe_min_c, 3)
    t_c, cold_c, emf_uv = kernel.apply(name, "microvolts", t_c, cold_junctions(curve, len(t_c)))

    def worth_uv(t_c):
        return 2 * ulp(t_c) * np.abs(curve.seebeck_array(t_c))

    allowed_uv = np.where(cold_c == 0, 0.01, 0.02) + worth_uv(t_c) + worth_uv(cold_c) + 2 * ulp(emf_uv)
    assert (np.abs(emf_uv - curve.emf_uv_array(t_c) + cold_uv(curve, cold_c)) <= allowed_uv).all()

    t_c, _, seebeck = kernel.apply(name, "seebeck", t_c, 0)
    sides = [curve.seebeck_array(t_c + 2 * side * ulp(t_c)) for side in (-1, 1)]
    assert np.any([np.abs(seebeck - exact) <= 0.02 + 0.001 * np.abs(exact) for exact in sides], axis=0).all()

    t_c = temperatures(curve, curve.floor_c, 4)
    cold_c = cold_junctions(curve, len(t_c))
    emf_uv, cold_c, t_c = kernel.apply(
        name, "celsius", curve.emf_uv_array(t_c) - cold_uv(curve, cold_c), cold_c
    )
    exact_c = curve.celsius_array(emf_uv + cold_uv(curve, cold_c))
    allowed_uv = 0.02 + 2 * ulp(emf_uv) + worth_uv(cold_c)
    assert (np.abs(t_c - exact_c) <= 0.001 + allowed_uv / curve.seebeck_array(exact_c) + 2 * ulp(t_c)).all()


def test_float_calls_are_monotonic_in_steps_finer_than_a_millidegree(kernel, name):
    curve = catalog.curve(name)
    low_c, high_c = float(curve.floor_c), float(curve.max_c)
    places = [low_c, 0, *(float(segment.t_max_c) for segment in curve.segments)]
    t_c = np.unique(np.clip(np.add.outer(places, np.arange(-400, 400) * 3e-5), low_c, high_c))
    for call, inputs in (("microvolts", t_c), ("celsius", np.sort(curve.emf_uv_array(t_c)))):
        results = kernel.apply(name, call, inputs, 0)[2]
        peaks = np.maximum.accumulate(results)
        assert (peaks - results <= 0.001 + kernel.ulp(peaks) + kernel.ulp(results)).all()
