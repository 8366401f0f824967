"""The generator: what it writes, what it refuses, and that the committed tables are its own."""

import json
import math
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tc
from dev.generate import table_path
from dev.paths import LIB, ROOT
from dev.verify.sweep import sweep
from tctool import _tolerances
from tctool._curves import catalog, definition
from tctool._curves.curve import Curve, Segment, mp
from tctool._errors import InputError
from tctool._generate import _fit, standard_module, user_module
from tctool._generate._prepare import prepare
from tctool._generate._prove import prove

pytestmark = pytest.mark.slow
GOST_L = ROOT / "docs" / "samples" / "gost_l.json"


def load(text):
    scope = {}
    exec(text, scope)
    return scope["TYPE"]


def curve_of(*segments, **options):
    parts = [
        Segment(Decimal(low), Decimal(high), tuple(Decimal(str(x)) for x in c)) for low, high, c in segments
    ]
    return Curve("mine", tuple(parts), **options)


@pytest.mark.parametrize("name", catalog.type_names())
def test_the_committed_table_is_not_stale(name):
    committed = (LIB / "tc" / table_path(name)).read_bytes()
    assert standard_module(catalog.curve(name)).text.encode() == committed, "run `make generate`"


def test_nothing_else_is_stale_or_left_over():
    for path, text in _tolerances.generated_files().items():
        assert (LIB / "tc" / path).read_bytes() == text.encode(), "run `make generate`"
    tables = {f"_tables/{path.name}" for path in (LIB / "tc" / "_tables").glob("[!_]*.py")}
    assert tables == set(map(table_path, catalog.type_names()))


@pytest.mark.parametrize("name", ["K", "T", "B", "KP_AuFe_1968"])
def test_the_exact_derivatives_and_inverse_agree_with_mpmaths_own(name):
    curve = catalog.curve(name)
    t_c = np.linspace(float(curve.floor_c), float(curve.max_c), 9)[1:-1]
    for order, exact, fast in (
        (0, curve.emf_uv, curve.emf_uv_array),
        (1, curve.seebeck, curve.seebeck_array),
        (2, curve.seebeck_slope, curve.seebeck_slope_array),
    ):
        expected = [float(mp.diff(curve.emf_uv, mp.mpf(t), order)) for t in t_c]
        assert [float(exact(t)) for t in t_c] == pytest.approx(expected, abs=1e-12)
        assert fast(t_c) == pytest.approx(expected, abs=1e-6)
    assert all(abs(curve.celsius(curve.emf_uv(t)) - t) < 1e-25 for t in t_c)
    assert curve.celsius_array(curve.emf_uv_array(t_c)) == pytest.approx(t_c, abs=1e-7)


@pytest.fixture(scope="module")
def gost_l():
    return user_module(definition.load(GOST_L))


def test_gost_l_is_bridged_and_keeps_the_bounds(gost_l):
    assert "step of +0.040 µV at 0 °C" in gost_l.report[0]
    probe, published = load(gost_l.text), definition.load(GOST_L)
    bridged, _ = prepare(published)
    assert abs(bridged.emf_uv(-1e-9) - bridged.emf_uv(1e-9)) < 1e-6
    t_c = np.linspace(-200, 800, 1001)
    assert np.abs(bridged.emf_uv_array(t_c) - published.emf_uv_array(t_c)).max() < 0.0404
    assert sweep(probe, bridged).inverse_share <= 1
    spots = np.loadtxt(Path(__file__).parents[1] / "data" / "L_GOST_spot.csv", delimiter=",", skiprows=1)
    assert [probe.microvolts(t) for t in spots[:, 0]] == pytest.approx(spots[:, 1], abs=0.51)


def test_a_module_rebuilds_itself(gost_l):
    assert user_module(definition.from_text(gost_l.text)).text == gost_l.text


def test_a_name_stays_text(runtime, tmp_path):
    name = "'''\"\nraise SystemExit  # \\ \r\x0c µ"
    curve = replace(curve_of((0, 100, [0, 40])), name=name, source=name)
    text = user_module(curve).text
    assert text.isascii()
    assert definition.from_text(text) == curve
    (tmp_path / "mine.py").write_text(text)
    printed = runtime.run("from mine import TYPE\nprint([ord(c) for c in TYPE.name])", path=[tmp_path])
    assert json.loads(printed) == [ord(c) for c in name]


def test_a_range_without_the_ice_point_needs_its_own_cold_junction():
    probe = load(user_module(curve_of((-270, -190, [500, 10]))).text)
    assert probe.celsius(-500.0, -196.0) == pytest.approx(-246, abs=0.003)
    with pytest.raises(tc.ColdJunctionRange):
        probe.celsius(-500.0)


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        (curve_of((0, 500, [0, 40, -0.1])), r"not monotonic: its slope at 20\d\.\d °C"),
        (curve_of((0, 500, [0, 1, 0.1])), r'slope at -19\.\d °C.*set "inverse_min_c"'),
        (curve_of((0, 500, [0, 0.004])), "too flat"),
        (curve_of((0, 100, [0, 40]), (101, 200, [0, 40])), "a gap: segment 1 ends at 100 °C.* starts at 101"),
        (curve_of((0, 100, [0, 40]), (99, 200, [0, 40])), "an overlap"),
        (curve_of((0, 100, [0, 40]), (100, 200, [49, 40])), r"jumps by \+49\.000 µV at 100 °C"),
        (curve_of((100, 0, [0, 40])), "segment 1 must end above its start"),
        (curve_of((0, 2000, [0, 100])), r"emf at 130\d\.\d °C .* cannot be stored"),
        (curve_of((-300, 0, [0, 40])), "-300 to 0 °C cannot be stored"),
        (curve_of((0, 100, [0, 40]), inverse_min_c=Decimal(200)), "usable range starts at 200"),
        (curve_of((0, 100, [0, 1000])), r"cannot be stored within the error bounds at -40\.\d+ °C"),
    ],
)
def test_a_bad_curve_is_refused_with_its_place(curve, message):
    with pytest.raises(InputError, match=message):
        user_module(curve)


@pytest.fixture(scope="module")
def fitted():
    curve = catalog.curve("Au_Pt")
    return curve, _fit.forward_table(curve), _fit.inverse_table(curve)


@pytest.mark.parametrize(
    ("which", "change", "message"),
    [
        (1, lambda row: row._replace(y=row.y + 120), "bound on voltage"),
        (2, lambda row: row._replace(y=row.y + 400), "bound on temperature"),
        (1, lambda row: row._replace(c=1 << 17), "overflows"),
        (2, lambda row: row._replace(slope=row.slope * 3), "overflows"),
        (1, lambda row: row._replace(y=row.y + 30), "not monotonic"),
    ],
)
def test_the_proof_refuses_a_spoilt_row(fitted, which, change, message):
    parts = list(fitted)
    rows = list(parts[which].rows)
    rows[5] = change(rows[5])
    parts[which] = parts[which]._replace(rows=tuple(rows))
    with pytest.raises(InputError, match=message):
        prove(*parts)


@settings(max_examples=20)
@given(
    low_c=st.integers(-270, 20),
    span_c=st.integers(5, 600),
    seebeck=st.floats(0.2, 90),
    bends=st.lists(st.integers(-900, 2000).map(lambda n: n / 1000), min_size=2, max_size=3),
    kink=st.floats(0.9, 1.1),
    step_uv=st.integers(-900, 900).map(lambda n: n / 1000),
)
def test_any_reasonable_curve_gets_tables_that_hold_for_every_input(
    low_c, span_c, seebeck, bends, kink, step_uv
):
    """S is a product of positive factors, with a kink and a small step half way."""
    line = np.polynomial.Polynomial
    reach_c = span_c + 40
    slope = math.prod(line([1, bend / 2 / reach_c]) for bend in bends) * seebeck / 3
    lower = slope.integ()
    upper = lower * kink + (1 - kink) * lower(span_c // 2) + step_uv
    ends = [Decimal(low_c + part) for part in (0, span_c // 2, span_c)]
    segments = [
        Segment(ends[n], ends[n + 1], tuple(Decimal(f"{c:.12e}") for c in part.coef), origin_c=ends[0])
        for n, part in enumerate((lower, upper))
    ]
    curve = Curve("any", tuple(segments))
    assert sweep(load(user_module(curve).text), prepare(curve)[0]).inverse_share <= 1


@pytest.mark.parametrize("width_c", ["0.00003", "0.001", "0.02", "0.3", "0.6"])
def test_a_sliver_of_a_segment(width_c):
    c, end_c = [0, 35, 0.02], 20 + Decimal(width_c)
    curve = curve_of((-5, 20, c), (20, end_c, c), (end_c, 30, c))
    assert sweep(load(user_module(curve).text), curve).inverse_share <= 1
