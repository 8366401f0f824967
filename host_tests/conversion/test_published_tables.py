"""The exact functions and the board's calls against the printed tables."""

from pathlib import Path

import numpy as np
import pytest
from numpy.polynomial import polynomial

import tc
from tctool._curves import catalog

DATA = Path(__file__).parents[1] / "data"
NIST = "BEJKNRST"
# File, and how far its rounding may be from the function in µV. Four of G's values are 0.503 µV off.
TABLES = {name: (f"{name}.csv", 0.5) for name in NIST} | {
    "G": ("G.csv", 0.51),
    **{name: (f"{name}_spot.csv", 0.5) for name in ("C", "A", "L_GOST", "M_GOST", "A2", "A3", "C_68")},
}


def table(name):
    return np.loadtxt(DATA / TABLES[name][0], delimiter=",", skiprows=1, unpack=True)


def test_the_nist_tables_are_whole():
    assert sum(len(table(name)[0]) for name in NIST) == 12_026


@pytest.mark.parametrize("name", TABLES)
def test_the_exact_function_rounds_to_the_table(name):
    t_c, emf_uv = table(name)
    curve = catalog.curve(name)
    assert max(abs(curve.emf_uv(t) - emf) for t, emf in zip(t_c, emf_uv, strict=True)) <= TABLES[name][1]


@pytest.mark.parametrize("name", TABLES)
def test_forward(kernel, name):
    t_c, emf_uv = table(name)
    allowed_uv = TABLES[name][1] + 0.01
    *_, emf_nv = kernel.apply(name, "nanovolts", t_c * 1000, 0)
    assert np.abs(emf_nv / 1000 - emf_uv).max() <= allowed_uv
    *_, found_uv = kernel.apply(name, "microvolts", t_c, 0)
    assert (np.abs(found_uv - emf_uv) <= allowed_uv + 2 * kernel.ulp(found_uv)).all()


@pytest.mark.parametrize("name", TABLES)
def test_inverse(kernel, name):
    t_c, emf_uv = table(name)
    curve = catalog.curve(name)
    t_c, emf_uv = t_c[t_c >= curve.floor_c], emf_uv[t_c >= curve.floor_c]
    for call, per_unit in (("celsius", 1), ("millicelsius", 1000), ("millicelsius_into", 1000)):
        *_, found = kernel.apply(name, call, emf_uv * per_unit, 0)
        found_c = found / per_unit
        # Judged as a voltage, since near -270 °C S changes much within half a microvolt.
        slack_c = 0.001 + (2 * kernel.ulp(found_c) if per_unit == 1 else 0)
        allowed_uv = TABLES[name][1] + 0.02 + slack_c * curve.seebeck_array(found_c)
        assert (np.abs(curve.emf_uv_array(found_c) - curve.emf_uv_array(t_c)) <= allowed_uv).all()


@pytest.mark.parametrize("name", NIST)
def test_nists_inverse_agrees_within_its_band(name):
    entry = catalog.entry(name)
    assert entry.nist_inverse
    for part in entry.nist_inverse:
        emf_uv = entry.curve.emf_uv_array(np.linspace(part.t_min_c, part.t_max_c, 3001))
        nist_c = polynomial.polyval(emf_uv, part.d)
        low_c, high_c = part.error_c[0] - 0.004, part.error_c[1] + 0.004  # the bands are rounded
        exact_c = entry.curve.celsius_array(emf_uv)
        assert low_c <= (nist_c - exact_c).min() <= (nist_c - exact_c).max() <= high_c
        apart_c = nist_c - [tc.get(name).celsius(emf) for emf in emf_uv.tolist()]
        bound_c = 0.001 + 0.02 / entry.curve.seebeck_array(exact_c)
        assert ((low_c - bound_c <= apart_c) & (apart_c <= high_c + bound_c)).all()


@pytest.mark.parametrize("name", ["T", "E", "K", "KP_AuFe"])
def test_the_1968_tables(kernel, name):
    rows = np.genfromtxt(DATA / "nbs1968_tables.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    rows = rows[[kind.replace("-", "_").removesuffix("0.07") == name for kind in rows["type"]]]
    rows = rows[(rows["t_k"] >= 4) & ~np.isnan(rows["emf_uv"])]
    assert len(rows) > 230
    # The report's cold junction is at 0 K, below the board's range, so compare differences.
    t_mc = rows["t_k"] * 1000 - 273_150
    *_, emf_nv = kernel.apply(f"{name}_1968", "nanovolts", t_mc, t_mc[0])
    assert np.abs(emf_nv / 1000 - (rows["emf_uv"] - rows["emf_uv"][0])).max() <= 2 * 0.012 + 0.02
