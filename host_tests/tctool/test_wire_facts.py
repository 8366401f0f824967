"""Tolerances and limits: the standards' figures on every runtime, and the board against the host."""

import json
from itertools import pairwise

import pytest

from tctool import _tolerances

# Each call, and what the standard's table gives or the words of the refusal.
CASES = {
    'tolerance(tc.K, 100, "standard")': 2.2,
    'tolerance(tc.K, 1000.0, "standard")': 7.5,
    'tolerance(tc.K, 1260, "Special")': 5.04,
    'tolerance(tc.K, 0, "standard")': 2.2,
    'tolerance(tc.K, -200, "standard", cryogenic_wire=True)': 4.0,
    'tolerance(tc.T, -200, "special", True)': 1.6,
    'tolerance(tc.E, -200, "standard", True)': 2.0,
    'tolerance(tc.E, 870, "standard")': 4.35,
    'tolerance(tc.J, 760, "standard")': 5.7,
    'tolerance(tc.N, 20, "special")': 1.1,
    'tolerance(tc.T, 370, "standard")': 2.775,
    'tolerance(tc.S, 1480, "special")': 1.48,
    'tolerance(tc.B, 1700, "standard")': 8.5,
    "tolerance(tc.K, -40, 1)": 1.5,
    'tolerance(tc.K, 1200, "2")': 9.0,
    "tolerance(tc.K, -200, 3)": 3.0,
    "tolerance(tc.R, 1100, 1)": 1.0,
    "tolerance(tc.S, 1600, 1)": 2.5,
    "tolerance(tc.B, 600, 3)": 4.0,
    "tolerance(tc.C, 2315, 2)": 23.15,
    "tolerance(tc.A, 2500, 2)": 25.0,
    'tolerance(tc.K, -1, "standard")': "cryogenic_wire=True",
    'tolerance(tc.K, -201, "standard", True)': "not at -201",
    'tolerance(tc.K, -1, "special", True)': "from 0 to 1260",
    'tolerance(tc.J, -1, "standard", True)': "from 0 to 760",
    'tolerance(tc.C, 100, "standard")': "from 426",
    "tolerance(tc.K, 1000.5, 1)": "-40 to 1000",
    "tolerance(tc.K, 1_000_000_000, 1)": "-40 to 1000",
    'tolerance(tc.K, float("nan"), 1)': "nan",
    'tolerance(tc.K, float("inf"), 1)': "inf",
    "tolerance(tc.J, 0, 3)": "no tolerance",
    "tolerance(tc.G, 1000, 2)": "no tolerance",
    "tolerance(tc.K_1968, -100, 3)": "no tolerance",
    "tolerance(tc.K, 100, 4)": "grade must be",
    "tolerance(tc.K, 100, True)": "grade must be",
    'tolerance("K", 100, 1)': 1.5,
    "tolerance(3, 100, 1)": "TypeError: probe must be",
    'extension_tolerance(tc.K, 25, "standard")': 2.2,
    'extension_tolerance(tc.T, -60, "special")': 0.5,
    "extension_tolerance(tc.K, -25, 1)": 1.5,
    "extension_tolerance(tc.K, 200, 2)": 2.5,
    'extension_tolerance(tc.S, 25, "standard")': 5.0,
    'extension_tolerance(tc.S, 25, 2, "SCA")': 2.5,
    'extension_tolerance(tc.S, 25, 2, cable="scb")': 5.0,
    'extension_tolerance(tc.B, 25, "standard")': 4.2,
    'extension_tolerance(tc.B, 25, "standard", "B")': 3.7,
    "extension_tolerance(tc.B, 25, 2)": 3.5,
    'extension_tolerance(tc.K, 101, 2, "KCB")': "from 0 to 100",
    'extension_tolerance(tc.K, float("nan"), 2)': "nan",
    'extension_tolerance(tc.K, 25, 2, "JX")': "KX, KCA, KCB",
    "extension_tolerance(tc.R, 25, 2)": "RCA, RCB",
    'extension_tolerance(tc.R, 25, "special")': "no cable",
    "extension_tolerance(tc.K, 25, 3)": "no cable",
    "max_temperature(tc.K, 8)": 1260,
    "max_temperature(tc.J, 20)": 480,
    "max_temperature(tc.T, 30)": 150,
    "max_temperature(tc.B, 24)": 1700,
    "max_temperature(tc.T, 8)": "AWG 14, 20, 24, 28, 30",
    "max_temperature(tc.K, 22)": "not for 22",
    "max_temperature(tc.C, 24)": "no limits",
}

EVALUATE = """
import tc
for call in {calls}:
    try:
        print(eval("tc." + call))
    except (ValueError, TypeError) as error:
        print(type(error).__name__ + ":", error)
"""


def evaluate(runtime, calls):
    lines = runtime.run(EVALUATE.format(calls=json.dumps(calls))).splitlines()
    return dict(zip(calls, lines, strict=True))


def check_cases(runtime):
    for call, result in evaluate(runtime, list(CASES)).items():
        expected = CASES[call]
        if isinstance(expected, str):
            assert expected in result and result.startswith(("ValueError", expected)), call
        else:
            assert float(result) == pytest.approx(expected, rel=1e-5), call


def test_the_standards_figures(runtime):
    check_cases(runtime)


def test_the_standards_figures_on_a_pico(pico):
    check_cases(pico)


def test_the_board_agrees_with_the_host_in_every_band(runtime):
    arguments = [
        (band.type, t_c, band.grade, cryogenic)
        for band in _tolerances.bands()
        for t_c in (
            band.t_min_c - 0.25,
            band.t_min_c,
            band.t_max_c - 33.25,
            band.t_max_c,
            band.t_max_c + 0.25,
        )
        for cryogenic in (False, True)
    ]
    calls = {
        f"tolerance(tc.{a[0]}, {a[1]}, {a[2]!r}, {a[3]})": _tolerances.tolerance_c(*a) for a in arguments
    }
    for call, result in evaluate(runtime, list(calls)).items():
        if calls[call] is None:
            assert result.startswith("ValueError"), call
        else:
            assert float(result) == pytest.approx(calls[call], rel=1e-5), call


def test_a_generated_type_has_the_facts_of_its_base(tctool, tmp_path, runtime):
    segments = [{"t_min_c": 0, "t_max_c": 100, "c": [0, 41]}]
    for name, base in (("calibrated", "K"), ("own", None)):
        definition = {"format": 1, "name": "K", "base": base, "segments": segments}
        (tmp_path / f"{name}.json").write_text(json.dumps(definition))
        tctool(f"generate {name}.json")
    calls = [f"max_temperature(__import__('{name}').TYPE, 24)" for name in ("calibrated", "own")]
    lines = runtime.run(EVALUATE.format(calls=calls), path=[tmp_path]).splitlines()
    assert lines == ["870", "ValueError: no standard covers the wire of type K"]


def test_the_bands_of_a_grade_rise_without_a_gap():
    # The board's messages and the chart rely on it.
    joins = [(a, b) for a, b in pairwise(_tolerances.bands()) if (a.type, a.grade) == (b.type, b.grade)]
    assert len(_tolerances.bands()) - len(joins) == len(
        {(band.type, band.grade) for band in _tolerances.bands()}
    )
    assert all(lower.t_max_c == upper.t_min_c for lower, upper in joins)


@pytest.mark.parametrize("leg", ["KP", "KN"])
def test_a_leg_of_k_has_half_its_tolerance_in_microvolts(leg):
    # NIST's table gives 41.276 mV at 1000 °C, and 0.779 mV over the 20 °C around it.
    assert _tolerances.leg_tolerance_uv(leg, 1000, "standard") == pytest.approx(7.5 * 779 / 20 / 2, abs=0.2)
    assert _tolerances.leg_tolerance_uv(leg, 1000, "special") == pytest.approx(4 * 779 / 20 / 2, abs=0.2)
    assert _tolerances.leg_tolerance_uv(leg, 1300, "standard") is None
    assert _tolerances.leg_tolerance_uv(leg, 1000, "1") is None
    assert _tolerances.leg_tolerance_uv("JP", 500, "standard") is None


def test_fixed_points_by_name():
    assert float(_tolerances.fixed_point("zn").t_c) == 419.527
    assert _tolerances.fixed_point("Pb") is None
