"""tctool calibrate --type: probes with a known deviation, from their points to the board."""

import ast
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from dev.paths import ROOT
from dev.rig import attach_max31856
from tctool._calibration import checks
from tctool._calibration.deviation import fit_deviation
from tctool._calibration.points import Point, Points
from tctool._cli import dispatch
from tctool._curves import catalog, definition

pytestmark = pytest.mark.slow
K = catalog.curve("K")
FIVE_C = np.array([200.0, 400, 600, 800, 1000])
HEADER = "t (°C),emf (µV)"


def high_uv(t_c):
    return 0.05 * t_c + 28e-6 * t_c**2


def probe_uv(t_c):
    return K.emf_uv_array(t_c) + high_uv(np.asarray(t_c))


def write(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    Path("points.csv").write_text("\n".join([header, *rows]) + "\n", encoding="utf-8")


def fitted(t_c, deviation_uv, name="K", order=None, **more):
    reference = catalog.curve(name)
    emf_uv = reference.emf_uv_array(t_c) + deviation_uv
    rows = [Point(n, float(t), emf, **more) for n, (t, emf) in enumerate(zip(t_c, emf_uv, strict=True), 2)]
    return fit_deviation(Points("f", rows), reference, "probe", order)


def deviation_uv(curve, t_c, name="K"):
    return curve.emf_uv_array(t_c) - catalog.curve(name).emf_uv_array(t_c)


@pytest.fixture(scope="module")
def probe7(tmp_path_factory):
    """The module of a probe that is 2 °C high at 1000 °C, calibrated at five points with 0.3 µV of noise."""
    folder = tmp_path_factory.mktemp("probe7")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        write(HEADER, FIVE_C, probe_uv(FIVE_C) + np.random.default_rng(5).normal(0, 0.3, 5))
        assert dispatch(["calibrate", "points.csv", "--type", "K", "-o", "probe7.py"]) == 0
    return folder / "probe7.py"


def test_the_calibrated_probe_reads_within_50_mk_on_the_pico(new_pico, probe7):
    pico = new_pico(files={"probe7.py": probe7.read_text()})
    true_c = np.linspace(200, 1000, 161)
    emf_uv = (probe_uv(true_c) - probe_uv(25.0)).round(3).tolist()
    said = pico.run(f"import tc, probe7\nprint([probe7.TYPE.celsius(e, 25.0) for e in {emf_uv}])")
    assert ast.literal_eval(said) == pytest.approx(true_c, abs=0.05)
    assert pico.run("print(tc.BACKEND, type(probe7.TYPE) is type(tc.K))").split() == ["viper", "True"]

    chip = attach_max31856(pico)
    pico.run("""
from machine import SPI, Pin
from tc.max31856 import MAX31856
sensor = MAX31856(SPI(0), Pin(17), probe7.TYPE)
""")
    for t_c, emf in zip(true_c[::20], emf_uv[::20], strict=True):
        chip.probe.forced_uv = emf
        assert float(pico.run("print(sensor.temperature)")) == pytest.approx(t_c, abs=0.05)
    assert float(pico.run(f"print(tc.K.celsius({emf_uv[-1]}, 25.0))")) == pytest.approx(1001.96, abs=0.02)


def test_the_module_keeps_the_bounds_of_a_standard_type_against_the_fitted_curve(runtime, probe7):
    curve = definition.load(probe7)
    t_mc = np.append(np.arange(-269_999, 1_372_000, 1237), [-1, 0, 1, 999_999, 1_000_000, 1_000_001])
    emf_nv = np.round(curve.emf_uv_array(t_mc / 1000) * 1000).astype(int)
    script = f"""
import tc
from probe7 import TYPE
print([TYPE.nanovolts(t) for t in {t_mc.tolist()}])
print([TYPE.millicelsius(e) for e in {emf_nv.tolist()}])
print(repr((TYPE.name, tc.tolerance(TYPE, 1000, 1))))
"""
    forward, inverse, facts = map(ast.literal_eval, runtime.run(script, path=[probe7.parent]).splitlines())
    assert forward == pytest.approx(curve.emf_uv_array(t_mc / 1000) * 1000, abs=10)
    exact_c = curve.celsius_array(emf_nv / 1000)
    assert (abs(np.array(inverse) / 1000 - exact_c) <= 0.001 + 0.02 / curve.seebeck_array(exact_c)).all()
    assert facts == ("probe7", pytest.approx(4))


def test_nearly_every_seed_gives_50_mk_and_the_stated_uncertainty_is_honest():
    t_c, errors_c, ratios, alarms = np.linspace(200, 1000, 81), [], [], 0
    for seed in range(200):
        noise_uv = np.random.default_rng(seed).normal(0, 0.3, 5)
        fit = fitted(FIVE_C, high_uv(FIVE_C) + noise_uv, uncertainty_uv=0.3)
        error_uv = fit.curve.emf_uv_array(t_c) - probe_uv(t_c)
        errors_c.append(np.abs(error_uv / K.seebeck_array(t_c)).max())
        ratios.append(error_uv / fit.uncertainty_uv(t_c))
        alarms += bool(checks.suspects(fit) or checks.warnings(fit))
    assert max(errors_c) < 0.05
    assert 0.8 < np.sqrt(np.mean(np.square(ratios))) < 1.1
    assert alarms <= 6


def test_one_point_scales_the_emf():
    t_c = np.array([-270, -100, 0, 127, 600, 1372.0])
    curve = fitted([600.0], 0.002 * K.emf_uv_array(600.0)).curve
    assert curve.emf_uv_array(t_c) == pytest.approx(1.002 * K.emf_uv_array(t_c), abs=1e-4)


@pytest.mark.parametrize("count", [2, 3, 4, 5])
def test_a_quadratic_deviation_is_recovered_and_keeps_its_fraction_outside(count):
    fit = fitted(FIVE_C[:count], high_uv(FIVE_C[:count]))
    top_c = FIVE_C[count - 1]
    inside_c, above_c, below_c = np.linspace(0, top_c), np.linspace(top_c, 1372), np.linspace(-270, 0)
    assert fit.order == 2
    assert deviation_uv(fit.curve, inside_c) == pytest.approx(high_uv(inside_c), abs=1e-4)
    share = high_uv(top_c) / K.emf_uv_array(top_c)
    assert deviation_uv(fit.curve, above_c) == pytest.approx(share * K.emf_uv_array(above_c), abs=1e-4)
    share = 0.05 / K.seebeck_array(0.0)
    assert deviation_uv(fit.curve, below_c) == pytest.approx(share * K.emf_uv_array(below_c), abs=1e-4)


def test_the_order_follows_the_number_of_temperatures():
    def cubic_uv(t_c):
        return high_uv(t_c) - 4e-8 * t_c**3

    many_c = np.linspace(100, 1200, 12)
    assert fitted(FIVE_C[:4], cubic_uv(FIVE_C[:4])).order == 2
    assert deviation_uv(fitted(FIVE_C, cubic_uv(FIVE_C)).curve, 500.0) == pytest.approx(
        cubic_uv(500), abs=1e-4
    )
    assert fitted(many_c, 1e-14 * many_c**5).order == 3
    assert deviation_uv(fitted(many_c, 1e-14 * many_c**5, order=5).curve, 1000.0) == pytest.approx(
        10, abs=1e-4
    )
    assert fitted([599.8, 600.0, 600.3], np.array([40.2, 39.7, 40.1])).order == 0  # one furnace setting


def test_a_point_at_0_c_gives_an_offset_only_if_it_shows_one():
    t_c = np.array([0.0, 300, 700, 1000])
    assert deviation_uv(fitted(t_c, high_uv(t_c) + 3).curve, t_c) == pytest.approx(high_uv(t_c) + 3, abs=1e-4)
    assert deviation_uv(fitted([0.01], 3.0).curve, FIVE_C) == pytest.approx(3, abs=1e-6)
    assert deviation_uv(fitted(t_c, np.array([0, 20, 45, 80])).curve, 0.0) == pytest.approx(0, abs=1e-6)
    assert fitted(t_c[:3], high_uv(t_c[:3])).uncertainty_uv(t_c) is None  # that row is no spare point


@pytest.mark.parametrize("name", catalog.type_names())
def test_every_type_takes_a_deviation(name):
    reference = catalog.curve(name)
    low_c, high_c = float(reference.floor_c), float(reference.max_c)
    t_c = np.linspace(low_c, high_c, 7)[1:-1]
    rise = 1e-3 * reference.seebeck_array(t_c).min()
    fit = fitted(t_c, rise * (t_c + t_c**2 / 4000), name)
    assert deviation_uv(fit.curve, t_c, name) == pytest.approx(rise * (t_c + t_c**2 / 4000), abs=1e-4)
    joins_c = np.array([float(segment.t_max_c) for segment in fit.curve.segments[:-1]])
    assert deviation_uv(fit.curve, joins_c + 1e-9, name) == pytest.approx(
        deviation_uv(fit.curve, joins_c, name), abs=1e-4
    )
    assert (fit.curve.base, fit.curve.floor_c, fit.curve.max_c) == (name, reference.floor_c, reference.max_c)
    assert checks.warnings(fit) == []


@pytest.mark.parametrize(
    ("name", "t_c", "deviations_uv"),
    [
        ("B", ["Al", "Ag", "Au", 1554.8], [-1.1, -2.0, -2.2, -3.9]),
        ("S", ["ice", "Zn", "Al", "Ag", "Au"], [0.4, -1.5, -2.8, -4.9, -5.6]),
        ("T", [-195.8, "Hg", 100], [21, 3, -6]),
        ("J", [760.001], [50]),
        ("N", [0.5, 1299.999], [0.01, 30]),
        ("KP_AuFe_1968", [-268.95, -195.8], [12, 8]),
    ],
)
def test_awkward_probes_reach_the_board(tctool, name, t_c, deviations_uv):
    write("t (°C),deviation (µV)", t_c, deviations_uv)
    tctool(f"calibrate points.csv --type {name} -o probe.py --no-plot")
    scope = {}
    exec(Path("probe.py").read_text(), scope)
    last_c = 1064.18 if t_c[-1] == "Au" else t_c[-1]
    expected_uv = catalog.curve(name).emf_uv_array(last_c) + deviations_uv[-1]
    assert scope["TYPE"].microvolts(last_c) == pytest.approx(expected_uv, abs=0.3)


POINTS_C = np.array([231.928, 419.527, 961.78])  # the freezing points of tin, zinc and silver
COLD_C = np.array([21.0, 23.5, 30.0])
SHOWN_C = K.celsius_array(probe_uv(POINTS_C))


@pytest.mark.parametrize(
    ("header", "columns", "options"),
    [
        ("fixed point,emf (mV)", (["Sn", "ZN", "Silver FP"], probe_uv(POINTS_C) / 1000), ""),
        ("point,t (°C),emf (µV)", ([1, 2, 3], POINTS_C, probe_uv(POINTS_C)), ""),
        ("T/K,deviation (µV)", (POINTS_C + 273.15, high_uv(POINTS_C)), ""),
        ("t (°F),deviation (°F)", (POINTS_C * 1.8 + 32, (SHOWN_C - POINTS_C) * 1.8), ""),
        ("true (°C),shown (°C)", (POINTS_C, SHOWN_C), "--cold 0C"),
        (
            f"{HEADER},ΔE (µV)",
            (POINTS_C, [probe_uv(231.928), "", probe_uv(961.78)], ["", *high_uv(POINTS_C[1:])]),
            "",
        ),
        (f"{HEADER},CJ (°C)", (POINTS_C, probe_uv(POINTS_C) - probe_uv(COLD_C), COLD_C), ""),
        (HEADER, (POINTS_C, probe_uv(POINTS_C) - probe_uv(25.0)), "--cold 77F"),
        (
            "a,b",
            (POINTS_C, probe_uv(POINTS_C)),
            "--temperature-column A --temperature-unit C --emf-column 2 --emf-unit uV",
        ),
    ],
)
def test_every_way_of_giving_a_row_finds_the_same_probe(tctool, header, columns, options):
    write(header, *columns)
    assert "Deviation    0.05·t + 2.8e-05·t² µV" in tctool(f"calibrate points.csv --type K {options}")
    assert tctool.warnings == ""


def test_a_cold_junction_beyond_the_points_follows_the_extended_curve():
    t_c, cold_c = np.array([-196.0, -78.0]), 25.0
    cold_uv = K.emf_uv_array(cold_c) * (1 + 0.05 / K.seebeck_array(0.0))
    fit = fitted(t_c, high_uv(t_c) - cold_uv, cold_c=cold_c)
    assert deviation_uv(fit.curve, t_c) == pytest.approx(high_uv(t_c), abs=1e-4)


def test_uncertainties_weight_the_points(tctool):
    write("t (°C),deviation (µV),U (µV; k=2)", [500, 500], [10, 20], [2, 4])
    report = tctool("calibrate points.csv --type K --order 1 --independent")
    assert "0.024·t µV" in report  # (10 / 1 + 20 / 4) / (1 / 1 + 1 / 4) = 12 µV
    assert "at most 4.00 µV" in report  # 1 / sqrt(1.25) µV, times a chi of sqrt(20)
    assert "4.5 times as much as their uncertainties allow" in tctool.warnings
    write("t (°C),deviation (µV),u (°C)", [500], [10], [0.1])
    assert "at most 4.26 µV" in tctool("calibrate points.csv --type K")  # S is 42.6 µV/°C


def test_a_mistyped_point_is_named(tctool):
    t_c = np.arange(100.0, 1001, 100)
    write(
        HEADER, t_c, (probe_uv(t_c) + np.random.default_rng(2).normal(0, 0.3, 10) + 9 * (t_c == 600)).round(1)
    )
    report = tctool("calibrate points.csv --type K")
    ((line, miss_uv),) = re.findall(r"line (\d+) is (\S+) µV from the others", report)
    assert (line, float(miss_uv)) == ("7", pytest.approx(9, abs=1))


def test_the_published_table_has_no_suspect_for_its_rounding(tctool):
    write(HEADER, [100, 200, 300, 400, 500, 600], [4096, 8138, 12209, 16397, 20644, 24905])
    assert "Suspects     none" in tctool("calibrate points.csv --type K")


def test_each_tolerance_class_gets_a_verdict(tctool):
    write("t (°C),deviation (°C)", [100, 1100], [-1.2, -5])
    report = tctool("calibrate points.csv --type K")
    assert "ASTM standard: inside (-5.00 °C of ±8.25 at 1100 °C)" in report
    assert "ASTM special: OUTSIDE (-5.00 °C of ±4.40 at 1100 °C)" in report
    assert "IEC class 1: inside (-1.20 °C of ±1.50 at 100 °C, defined at 1 of 2 points)" in report


def test_a_fit_that_swings_out_below_bunched_points_gets_a_warning(tctool):
    # By hand: +117 µV at 998 °C and −77 µV at 1063 °C give 3.023·t − 0.002912·t², or 785 µV at 519 °C.
    write("true (°C),shown (°C)", [998, 1063], [1001, 1061])
    tctool("calibrate points.csv --type K --cold 0C")
    assert re.search(r"swings to \+18\.4 °C at 5[12]\d °C.*--order 0", tctool.warnings)
    write("true (°C),shown (°C)", [998, 1063], [1001, 1066])
    tctool("calibrate points.csv --type K --cold 0C")
    assert not tctool.warnings


@pytest.mark.parametrize(
    ("heading", "noted"),
    [
        ("expanded uncertainty (°C)", True),
        ("uncertainty 80 % (°C)", True),
        ("U (°C)", True),
        ("u (°C)", False),
        ("U (°C; k=1)", False),
        ("expanded uncertainty (°C) k=2", False),
        ("uncertainty (°C)", False),
    ],
)
def test_an_expanded_uncertainty_without_its_k_is_pointed_out(tctool, heading, noted):
    write(f"{HEADER},{heading}", FIVE_C, probe_uv(FIVE_C), [0.5] * 5)
    tctool("calibrate points.csv --type K")
    assert ("does not give its coverage factor" in tctool.warnings) == noted


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("Expanded uncertainty (°C)", 1),
        ("uncertainty 95 % (°C)", 1),
        ("U95 (°F)", 1.8),
        ("U99 (°C)", 1.288),
        ("uncertainty 3σ (°C)", 1.5),
    ],
)
def test_an_expanded_uncertainty_is_not_expanded_again(tctool, heading, value):
    certificates = []
    for text, size in (("uncertainty (°C)", 0.5), (heading, value)):
        write(f"{HEADER},{text}", FIVE_C, probe_uv(FIVE_C), [size] * 5)
        tctool("calibrate points.csv --type K --certificate certificate.csv --independent")
        certificates.append(Path("certificate.csv").read_text("utf-8"))
    assert certificates[0] == certificates[1]


def test_a_summary_row_and_an_unused_cold_are_warned_of(tctool):
    Path("points.csv").write_text("n,t_c,emf_uv,cj_c\n1,100,4096,0\n2,200,8138,0\nMean,150,6117,0\n")
    tctool("calibrate points.csv --type K --cold 25C")
    assert "count as a point: line 4" in tctool.warnings and "--cold was ignored" in tctool.warnings


def test_the_kiln_that_shows_1072_at_1270_gets_that_warning(tctool):
    write("shown (°C),true (°C)", [280, 1072], [300, 1270])
    tctool("calibrate points.csv --type K")
    assert "the type or polarity is probably wrong" in tctool.warnings


def test_a_curve_that_cannot_be_used_replaces_nothing(tctool, capsys):
    write(HEADER, FIVE_C, -probe_uv(FIVE_C))
    Path("probe.py").write_text("old")
    assert dispatch(["calibrate", "points.csv", "--type", "K", "-o", "probe.py"]) == 1
    assert re.search("nothing was written, .* swapped", capsys.readouterr().err)
    assert dispatch(["calibrate", "points.csv", "--type", "K", "-o", "probe.py", "--force"]) == 1
    assert "nothing was written, because the curve" in capsys.readouterr().err
    assert Path("probe.py").read_text() == "old" and not Path("probe.png").exists()


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("t_c,emf_uv\n1400,55000", "--type K", "line 2: the temperature, 1400 °C, is outside type K's range"),
        ("t_c,emf_uv\n30,-2", "--type B", "is outside type B's range of 50 to"),
        ("t_c,emf_uv\n-200,-4000", "--type KP_AuFe --cold 25C", "the cold junction, 25 °C, is outside"),
        ("t_c,emf_uv\n25,1", "--type K --cold 25C", "too close"),
        ("t_c,emf_uv\n100,4096\n200,8138", "--type K --order 3", "--order can be at most 2"),
        ("t_c,emf_uv\n100,4096", "--type K --order -1", "negative"),
        ("t_c,emf_uv,dev_uv\n100,4106,-10", "--type K", "line 2: the voltage and the deviation disagree"),
        ("t_c,emf_uv,sigma_uv\n100,4096,0", "--type K", "line 2: an uncertainty must be above 0"),
        ("t_c,dev_uv\n100,4", "", "give --type"),
        ("t_c,emf_uv\n100,4096", "--type K -o points.csv", "must end in .py"),
        ("t_c,emf_uv\n100,4096", "--type K --plot a.gif", ".png or .svg"),
        ("t_c,emf_uv\n100,4096", "--type K --emf-unit C", "--emf-unit takes nV, uV, mV or V"),
        ("t_c,emf_uv\n100,4096", "--type K --emf-column x", "--emf-column 'x' is not among"),
    ],
)
def test_refusals(tctool, rows, options, message):
    Path("points.csv").write_text(rows)
    assert message in tctool.refusal(f"calibrate points.csv {options}")


def test_a_row_without_a_measurement_is_reported(tctool):
    write(HEADER, [100, 200, 300], [4096, "", 12209])
    assert "Left out, for want of a measurement: line 3." in tctool("calibrate points.csv --type K")
    assert "no measurement was found in line 3" in tctool.warnings


def test_a_users_text_stays_text(tctool, capsys):
    name, file = 'a\'"""\nimport os # $\\frac$ 探\x1b[2J\\', "it's\nraise SystemExit #.csv"
    shutil.copy(ROOT / "docs/samples/points.csv", file)
    assert dispatch(["calibrate", file, "--type", "K", "--name", name, "-o", "probe.py"]) == 0
    assert "\x1b" not in capsys.readouterr().out
    text, scope = Path("probe.py").read_text(), {}
    assert [type(node) for node in ast.parse(text).body] == [ast.ImportFrom, ast.Assign]
    exec(text, scope)
    assert scope["TYPE"].name == name


def test_the_plot_replaces_its_own_kind_but_not_a_photograph(tctool, probe7, capsys):
    write(HEADER, FIVE_C, probe_uv(FIVE_C))
    shutil.copy(probe7.with_suffix(".png"), "probe.png")
    tctool("calibrate points.csv --type K -o probe.py")
    assert Path("probe.png").read_bytes()[:4] == b"\x89PNG"
    assert Path("probe.png").read_bytes() != probe7.with_suffix(".png").read_bytes()
    Path("probe.png").write_bytes(b"\x89PNG a photograph")
    assert dispatch(["calibrate", "points.csv", "--type", "K", "-o", "probe.py"]) == 1
    assert "--no-plot" in capsys.readouterr().err and b"photograph" in Path("probe.png").read_bytes()
    tctool("calibrate points.csv --type K --plot fit.svg")
    assert "points against type K, order 2" in Path("fit.svg").read_text(encoding="utf-8")


def test_a_closed_pipe_does_not_cost_the_module(tctool, monkeypatch):
    def closed(_):
        raise BrokenPipeError

    write(HEADER, FIVE_C, probe_uv(FIVE_C))
    with monkeypatch.context() as patch:
        patch.setattr("sys.stdout.write", closed)
        assert dispatch(["calibrate", "points.csv", "--type", "K", "-o", "probe.py", "--no-plot"]) != 0
    assert deviation_uv(definition.load("probe.py"), 1000.0) == pytest.approx(78, abs=1e-4)


def test_type_b_in_ice_is_given_no_degrees(tctool):
    write("t (°C),deviation (µV)", ["ice", "Au"], [0.3, -2])
    assert re.search(r"0\.30 +- +0\.00 +-  ice", tctool("calibrate points.csv --type B"))
