"""tctool.curve: the exact functions for notebooks."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import tc
import tctool
from dev.paths import LIB, ROOT
from tctool._curves import catalog

K = tctool.curve(name_or_file="k")


@pytest.mark.filterwarnings("ignore:type D")
@pytest.mark.parametrize("name", catalog.type_names())
def test_the_inverse_is_within_a_microdegree(name):
    exact, curve = catalog.curve(name), tctool.curve(name)
    low_c, high_c = float(exact.floor_c), float(exact.max_c)
    # The voltages of these come from 40-digit arithmetic, which shares no code with the inverse.
    near_c = [float(each.t_max_c) + off for each in exact.segments[:-1] for off in (-0.01, -1e-9, 0.01)]
    few_c = np.array([*np.linspace(low_c, high_c, 101), *(low_c + np.geomspace(1e-5, 10, 20)), *near_c])
    assert np.abs(curve.celsius([float(exact.emf_uv(t_c)) for t_c in few_c]) - few_c).max() < 1e-6
    many_c = np.random.default_rng(0).uniform(low_c, high_c, 100_000)
    assert np.abs(curve.celsius(curve.microvolts(many_c, 5), 5) - many_c).max() < 1e-6


@pytest.mark.parametrize("name", "BEJKNRST")
def test_nists_table(name):
    t_c, emf_uv = np.loadtxt(ROOT / f"host_tests/data/{name}.csv", delimiter=",", skiprows=1, unpack=True)
    assert np.abs(tctool.curve(name).microvolts(t_c) - emf_uv).max() <= 0.5


def test_numbers_give_floats_as_on_the_board():
    found = (
        K.celsius(emf_uv=3096, cold_c=25),
        K.microvolts(t_c=100, cold_c=25),
        K.seebeck(t_c=np.float32(100)),
    )
    assert [type(value) for value in found] == [float] * 3
    assert found == pytest.approx((100, 4096 - 1000, 41.4), abs=0.05)
    assert (K.name, K.min_c, K.max_c, K.calibrated_c) == ("K", -270, 1372, None)
    assert tctool.curve("A").microvolts(25, 25) == pytest.approx(0.716, abs=0.001)  # its E(0 °C)


def test_arrays_broadcast_and_are_left_alone():
    emf_uv = np.array([[4096.0], [20644.0]])
    assert K.celsius(emf_uv, [0, 0, 0]) == pytest.approx(np.array([[100] * 3, [500] * 3]), abs=0.02)
    assert K.celsius(0, np.array([10, 20], np.int8)) == pytest.approx([10, 20], abs=1e-6)
    assert K.celsius(np.array([[0, 4096], [0, 20644]]).T)[1] == pytest.approx([100, 500], abs=0.02)
    assert K.celsius(emf_uv).shape == (2, 1) and emf_uv.tolist() == [[4096], [20644]]
    assert K.celsius([]).shape == K.microvolts([]).shape == (0,)


def test_a_series_keeps_its_index():
    index = pd.date_range("2024-01-02", periods=2)
    emf_uv, cold_c = pd.Series([3096, pd.NA], index, "Int64"), pd.Series([25.0, 25.0], index)
    for found, expected in (
        (K.celsius(emf_uv, cold_c), [100, np.nan]),
        (K.celsius(3096, cold_c), [100, 100]),
        (K.microvolts(cold_c), [1000, 1000]),
        (K.seebeck(cold_c), [40.5, 40.5]),
    ):
        pd.testing.assert_series_equal(found, pd.Series(expected, index, float), rtol=1e-3)
    with pytest.raises(ValueError, match="different indexes"):
        K.celsius(emf_uv, cold_c[::-1])


@pytest.mark.filterwarnings("error")
def test_what_is_missing_stays_missing():
    for missing in ([np.nan, 0], [None, 0], np.ma.array([1e9, 0], mask=[True, False])):
        for found in (K.celsius(missing), K.celsius(0, missing), K.microvolts(missing), K.seebeck(missing)):
            assert np.isnan(found).tolist() == [True, False]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("call", "arguments", "error", "words"),
    [
        (K.celsius, ([0, 54_000], 25), tc.OverRange, "54000 µV with the cold junction at 25 °C"),
        (K.celsius, ([0, -6459],), tc.UnderRange, "-270 to 1372 °C"),
        (K.celsius, ([0, np.inf],), tc.OverRange, "inf µV"),
        (K.celsius, ([0, -1e300],), tc.UnderRange, "type K"),
        (K.celsius, (0, [0, -300]), tc.ColdJunctionRange, "-300 °C"),
        (K.microvolts, ([0, 1373],), tc.OverRange, "1373 °C"),
        (K.microvolts, (0, [0, np.inf]), tc.ColdJunctionRange, "inf °C"),
        (K.seebeck, ([0, -271],), tc.UnderRange, "-271 °C"),
        (tctool.curve("B").celsius, ([100, 0],), tc.UnderRange, "50 to 1820 °C"),
    ],
)
def test_out_of_range_raises_unless_nan_is_asked_for(call, arguments, error, words):
    with pytest.raises(error, match=words):
        call(*arguments)
    assert np.isnan(call(*arguments, errors="nan")).tolist() == [False, True]


def test_the_rounded_end_of_a_table_is_in_range():
    assert K.celsius([-6458, 54886.8]).tolist() == [-270, 1372]


@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_a_column_with_words_in_it(dtype):
    cells = pd.Series(["4096", "OPEN", None, ""], list("abcd"), dtype)
    t_c = K.celsius(cells, errors="nan")
    assert t_c["a"] == pytest.approx(100, abs=0.02) and t_c.isna().tolist() == [False, True, True, True]
    assert np.isnan(K.microvolts(100, pd.Series(["OPEN"], dtype=dtype), errors="nan")[0])
    with pytest.raises(ValueError, match="'OPEN' is not a number"):
        K.celsius(cells)


def test_misuse():
    with pytest.raises(ValueError, match="errors must be"):
        K.celsius(0, errors="coerce")
    for wrong in ("4096", [True], 1j, pd.Series(pd.date_range("2024", periods=1))):
        with pytest.raises(TypeError, match="real numbers"):
            K.celsius(wrong)
    with pytest.raises(ValueError, match="unknown type"):
        tctool.curve("X")
    with pytest.raises(ValueError, match="does not rise"):
        tctool.curve("TP").celsius(100)
    with pytest.warns(UserWarning, match="unconfirmed"):
        tctool.curve("D")


def test_a_file_and_the_step_at_its_join(gost_l):
    curve = tctool.curve(gost_l)
    assert curve.celsius(14560) == pytest.approx(200, abs=0.01)
    assert curve.celsius(-0.04) == 0  # its two polynomials give -0.059 and -0.019 µV there


def test_a_used_curve_goes_to_another_process(gost_l):
    curve = tctool.curve(str(gost_l))
    expected_c = curve.celsius(49108.0, 20)
    gost_l.unlink()
    sent = pickle.dumps(curve.celsius)
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer)(49108.0, 20))"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT / "tools"), str(LIB)])}
    said = subprocess.check_output([sys.executable, "-c", script], input=sent, env=environment, timeout=120)
    assert float(said) == expected_c and len(sent) < 5000


@pytest.mark.slow
def test_a_type_checker_follows_numbers_arrays_and_series(tmp_path):
    (tmp_path / "user.py").write_text("""
from typing import Any, assert_type
import numpy as np
import tctool

class Series:
    index: Any
    def to_numpy(self) -> Any: ...

k: tctool.Thermocouple = tctool.curve("K")
assert_type(k.celsius(1), float)
assert_type(k.microvolts(np.ones(3), 25), np.typing.NDArray[np.float64])
assert_type(k.celsius(Series(), errors="nan"), Series)
k.seebeck(1, errors="ignore")
""")
    command = [sys.executable, "-m", "mypy", "--cache-dir", ROOT / ".mypy_cache/user", tmp_path / "user.py"]
    environment = os.environ | {"MYPYPATH": os.pathsep.join([str(ROOT / "tools"), str(LIB)])}
    said = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=600)
    assert [line.split(":")[1] for line in said.stdout.splitlines() if ": error:" in line] == ["14"]
