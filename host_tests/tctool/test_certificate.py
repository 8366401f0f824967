"""tctool calibrate: what it certifies, and what it will not."""

import csv
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from dev.paths import ROOT
from tctool import curve
from tctool._calibration.deviation import fit_deviation
from tctool._calibration.points import Point, Points
from tctool._cli import dispatch
from tctool._curves import catalog, definition

K = catalog.curve("K")
FORMATS = ROOT / "host_tests/data/formats"
FIVE_C = np.array([200.0, 400, 600, 800, 1000])


def probe_uv(t_c):
    return K.emf_uv_array(t_c) + 0.05 * t_c + 28e-6 * t_c**2


def write(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    Path("points.csv").write_text("\n".join([header, *rows]) + "\n", encoding="utf-8")


def certify(tctool, options=""):
    """Return the certificate's columns, by the first word of their headings."""
    tctool(f"calibrate points.csv --certificate out.csv {options}")
    headings, *rows = csv.reader(Path("out.csv").read_text("ascii").splitlines())
    return {
        heading.split()[0]: cells if heading == "note" else np.array(cells, float)
        for heading, *cells in zip(headings, *rows, strict=True)
    }


def no_module(capsys, options):
    assert dispatch(["calibrate", "points.csv", "-o", "probe.py", *options.split()]) == 1
    assert not Path("probe.py").exists()
    return capsys.readouterr().err


# The reference thermometer's error in °C and as a fraction, and the wire's inhomogeneity as a fraction.
@pytest.mark.parametrize(
    ("points_c", "shared", "errors"),
    [
        (FIVE_C, "", (0, 0, 0)),
        (FIVE_C, "--shared reference=0.04%,k=2 --shared inhomogeneity=0.01%", (0, 2e-4, 1e-4)),
        (np.arange(0.0, 1001, 200), "--shared reference=0.18F --shared inhomogeneity=0.02%", (0.1, 0, 2e-4)),
    ],
    ids=["points", "in proportion", "constant"],
)
@pytest.mark.slow
def test_the_uncertainty_agrees_with_a_monte_carlo(tctool, points_c, shared, errors):
    stated_uv, offset_uv = 2 + points_c / 200, 5 * (points_c[0] == 0)
    write("t (°C),emf (µV),u (µV)", points_c, probe_uv(points_c) + offset_uv, stated_uv)
    table = certify(tctool, f"--type K --order 2 --to 1200C {shared}")
    t_c, random, misses_c = table["true"], np.random.default_rng(1), []
    for _ in range(1000):
        constant_c, fraction, uneven = random.normal(0, errors)
        measured_uv = (
            probe_uv(points_c * (1 + fraction) + constant_c) + offset_uv + random.normal(0, stated_uv)
        )
        rows = [
            Point(2, t, emf, uncertainty_uv=u)
            for t, emf, u in zip(points_c, measured_uv, stated_uv, strict=True)
        ]
        fitted_uv = fit_deviation(Points("f", rows), K, "probe", 2).curve.emf_uv_array(t_c)
        misses_c.append(fitted_uv / K.seebeck_array(t_c) + uneven * t_c)
    assert table["U"] == pytest.approx(2 * np.std(misses_c, axis=0), rel=0.1)


def test_repeating_rows_shrinks_only_their_own_part(tctool):
    found = []
    for repeats in (1, 100):
        t_c = np.repeat(FIVE_C, repeats)
        write("t (°C),emf (µV),u (µV)", t_c, probe_uv(t_c), [8] * len(t_c))
        found.append(
            [certify(tctool, f"--type K {shared}")["U"] for shared in ("", "--shared bath=0.5C,k=2")]
        )
    (own_c, _), (less_c, whole_c) = found
    assert less_c == pytest.approx(own_c / 10, rel=0.05)
    assert (whole_c >= 0.5).all() and (whole_c < 0.6).all()


def test_the_correction_turns_a_reading_into_the_true_temperature(tctool):
    shown_f, true_f = [393, 754, 1115, 1476], [392, 752, 1112, 1472]
    write("true (°F),shown (°F),CJ (°F),u (°F)", true_f, shown_f, [77] * 4, [0.2] * 4)
    table = certify(tctool, "--type K --from 32F --step 360")
    assert table["true"].tolist() == [32, 360, 720, 1080, 1440, 1472] and set(table["cold"]) == {77}
    assert table["note"] == ["extrapolated"] * 2 + [""] * 4
    assert table["correction"][1:] == pytest.approx((32 - table["true"][1:]) / 360, abs=0.1)
    # A certificate is itself a file of points.
    shutil.copy("out.csv", "points.csv")
    assert certify(tctool, "--type K --step 360")["correction"] == pytest.approx(
        table["correction"], abs=0.03
    )


def test_a_whole_curve_has_voltages_and_no_correction(tctool):
    shutil.copy(ROOT / "docs/samples/runs.csv", "points.csv")
    table = certify(tctool, "--shared thermometer=0.01K")
    assert (table["true"][[0, -1]].tolist(), "correction" in table) == ([4, 280], False)
    assert (table["U"] >= 0.02).all() and tctool.warnings == ""


def test_the_plot_covers_the_range_of_use_in_the_files_unit(tctool, monkeypatch):
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
    write("t (°F),deviation (°F),u (°F)", [1600, 1800, 2000], [3.2, 3.6, 4.0], [0.2] * 3)
    tctool("calibrate points.csv --type K --from 1500F --to 2200F --plot fit.png")
    upper, middle, lower = figures[0].axes
    assert lower.get_xlim() == pytest.approx((1500, 2200), abs=70) and "°F" in lower.get_xlabel()
    lines = {line.get_label(): line.get_data() for line in (*upper.lines, *middle.lines)}
    assert np.interp(1800, *lines["correction"]) == pytest.approx(-3.6, abs=0.05)
    assert np.interp(1800, *lines["IEC class 2"]) == pytest.approx(0.0075 * (1800 - 32), abs=0.01)
    assert "ASTM special" in lines and "U (k = 2)" in middle.get_legend_handles_labels()[1]


@pytest.mark.parametrize(
    ("true_c", "shown_c", "words"),
    [
        ([23] * 200, [23.5] * 200, "do not determine the curve"),
        ([20, 22, 24], [20.5, 22.4, 24.5], "do not determine the curve"),
        ([200, 400, 600, 800], [201, 402, 593, 804], "the fit misses line 4"),
        ([998, 1063], [1001, 1061], "swings to"),
    ],
    ids=["repeated", "bunched", "mistyped", "cones"],
)
def test_points_that_settle_no_curve(tctool, capsys, true_c, shown_c, words):
    write("true (°C),shown (°C)", true_c, shown_c)
    assert words in no_module(capsys, "--type K --cold 20C")
    assert dispatch(["calibrate", "points.csv", "--type", "K", "--certificate", "out.csv"]) == 1
    assert "Certificate" not in capsys.readouterr().out and not Path("out.csv").exists()


def test_a_stated_uncertainty_excuses_a_miss(tctool):
    write("t (°C),error (°C),u (°C)", [200, 400, 600, 800], [1, 2, -3, 4], [3] * 4)
    assert (certify(tctool, "--type K")["U"] > 3).all()


def test_a_narrow_calibration_gives_a_module_for_a_narrow_range(tctool, capsys):
    write("true (°C),shown (°C)", [15, 25, 35], [15.6, 25.5, 35.4])
    assert "--from and --to" in no_module(capsys, "--type K")
    tctool("calibrate points.csv --type K --from 5C --to 45C -o probe.py --no-plot")
    scope = {}
    exec(Path("probe.py").read_text(), scope)
    assert scope["TYPE"].celsius(float(K.terminal_uv_array(25.5, 23)), 23) == pytest.approx(25, abs=0.01)
    assert scope["TYPE"].celsius(1000.0, -10) > 5
    for emf_uv in (-800.0, 4000.0):
        with pytest.raises(ValueError, match="range"):
            scope["TYPE"].celsius(emf_uv, 23)


def test_a_point_at_the_terminals_shows_the_offset(tctool):
    write("t (°C),deviation (µV),CJ (°C)", [22, 1000], [20, 100.8], [22, 22])
    assert re.search(
        r"Deviation +20 \+ 0\.0020\d*·E", tctool("calibrate points.csv --type K")
    )  # 80.8 / 40,397


def test_a_whole_curve_takes_no_order_that_swings_between_its_points(tctool, capsys):
    t_c = np.linspace(0, 1300, 31)
    write("t (°C),emf (µV)", t_c, K.emf_uv_array(t_c))
    assert "do not determine" in no_module(capsys, "--cold 0C --order 20")
    table = certify(tctool, "--cold 0C --step 10")
    assert table["emf"] == pytest.approx(K.emf_uv_array(table["true"]), abs=5)


def test_points_that_a_chip_showed(tctool):
    write("true (°C),shown (°C)", FIVE_C, 30 + (probe_uv(FIVE_C) - probe_uv(30.0)) / 41.276)
    report = tctool("calibrate points.csv --type K --shown-by MAX31855K --cold 30C")
    assert "Deviation    0.05·t + 2.8e-05·t² µV" in report


@pytest.mark.parametrize(
    "heading", ["diff (°C)", "ΔT (°C)", "Ref - UUT (°C)", "error, true - shown (°C)", "corr. (°C)"]
)
def test_a_sign_in_doubt_is_asked_for(tctool, heading):
    write(f't (°C),"{heading}",u (°C)', [1000], [2], [0.1])
    assert "--deviation-column 2 if it is measured minus true" in tctool.refusal(
        "calibrate points.csv --type K"
    )
    assert certify(tctool, "--type K --deviation-column 2")["correction"] == pytest.approx([-2])
    assert certify(tctool, "--type K --correction-column 2")["correction"] == pytest.approx([2])


@pytest.mark.parametrize(
    "options",
    [
        "--shared 0.3C",
        "--shared a=0.3",
        "--shared a=-1C",
        "--shared a=1C,k=0",
        "--shared a=1C,k=2,rect",
        "--shared a=1C,triangle",
        "--shared a=0,3C",
        "--shared a=1uV,cold",
        "--shared a=1uV,reference",
        "--date 31/03/2025",
        "--detail A1234",
        "--certificate a.pdf",
        "--to 2000C",
        "--from 900C --to 800C",
        "--step 0.001",
    ],
)
def test_bad_options(tctool, options):
    write("t (°C),emf (µV)", FIVE_C, probe_uv(FIVE_C))
    assert tctool.refusal(f"calibrate points.csv --type K {options}")


def test_no_certificate_without_an_uncertainty(tctool, capsys):
    write("t (°C),emf (µV)", [1000], [41354])
    assert dispatch(["calibrate", "points.csv", "--type", "K", "--certificate", "out.csv"]) == 1
    assert "nothing shows how good the points are" in capsys.readouterr().err


def test_a_format_2_module_opens_whole(runtime):
    """The sample is a type K probe whose emf is 0.2 % high, calibrated at 200 and 1000 °C."""
    script = "from probe_module_2 import TYPE\nprint(TYPE.nanovolts(1000000))"
    assert float(runtime.run(script, path=[FORMATS])) == pytest.approx(41_276 * 1002, abs=520)
    assert curve(FORMATS / "probe_module_2.py").calibrated_c == (200, 1000)
    assert curve(FORMATS / "probe_module_1.py").calibrated_c is None


def test_the_commands_tell_of_the_calibrated_range(tctool):
    shutil.copy(FORMATS / "probe_module_2.py", "probe.py")
    assert "Calibrated 200 to 1000 °C" in tctool("info probe.py")
    for line, beyond in (
        ("table probe.py --from 392F --to 1832F", False),
        ("table probe.py --from 200C", True),
        ("convert probe.py 20mV", False),
        ("convert probe.py 199C", True),
    ):
        tctool(line)
        assert ("beyond probe_module_2's calibrated range of 200 to 1000 °C" in tctool.warnings) == beyond
    Path("log.csv").write_text("emf_mv\n20\n45\n4\n46\n99\n")
    assert tctool("log log.csv --type probe.py --cold 0C").count(",ok") == 4
    assert "200 to 1000 °C: 2 above (first at line 3), 1 below (first at line 4)\n" in tctool.warnings


def test_a_definition_is_written_in_the_lowest_format_that_holds_it():
    for version in (1, 2):
        text = (FORMATS / f"probe_module_{version}.py").read_text()
        assert definition.as_comment(definition.from_text(text)) in text
    for wrong in ('"format": 1', '"format": 3'):
        with pytest.raises(ValueError, match=r"calibrated_c|upgrade"):
            definition.from_text(text.replace('"format": 2', wrong))


@pytest.mark.parametrize("heading", ["U (°C; k=2)", "U95 (°C)", "expanded uncertainty (°C)", "U (°C)"])
def test_an_expanded_u_is_shared_unless_it_is_said_to_be_independent(tctool, heading):
    t_c, stated_c = np.repeat(FIVE_C, 20), np.repeat([0.5, 0.5, 1.0, 2.0, 2.0], 20)
    write(f"t (°C),emf (µV),{heading}", t_c, probe_uv(t_c), stated_c)
    assert (certify(tctool, "--type K --step 200")["U"] >= stated_c[::20]).all()
    assert (certify(tctool, "--type K --step 200 --independent")["U"] < stated_c[::20] * 0.7).all()


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("a=0.3C,rect", "0.35"),  # 2 × 0.3 / √3
        ("a=0.0617C", "0.12"),
        ("a=0.998C,k=2", "1.0"),
        ("a=1.049C,k=2", "1.0"),  # the most that rounding takes off, 4.7 %, where EA-4/02 allows 5 %
        ("a=1.053C,k=2", "1.1"),
        ("a=61.7C", "120"),
        ("a=39uV,k=2", "1.0"),  # K gives 39 µV/°C at 1000 °C
        ("a=0.1%,rect", "1.2"),
    ],
)
def test_a_budget_alone_gives_a_u_of_two_digits(tctool, line, expected):
    write("t (°C),emf (µV)", [1000], [41276])
    certify(tctool, f"--type K --shared {line}")
    assert Path("out.csv").read_text().splitlines() == [
        "true (degC),cold junction (degC),emf (uV),correction (degC),U k=2 (degC)",
        f"1000,0,41276.00,-0.010,{expected}",
    ]


def test_example_s5_of_ea_4_02(tctool):
    """A type N probe against type R references at 1000.5 °C, with each line of the example's two budgets."""
    furnace = (
        "reading=0.1C voltmeter=2uV,k=2,reference resolution=0.5uV,rect,reference switch=2uV,rect,reference "
        "ice=0.1C,rect,cold,reference calibration=0.3C,k=2 drift=0.3C,rect uniformity=1C,rect"
    )
    probe = (
        "reading=1.6uV voltmeter=2uV,k=2 resolution=0.5uV,rect switch=2uV,rect cable=5uV,rect "
        "ice=0.1C,rect,cold"
    )
    # NIST's table has 10506 and 10519 µV for type R at 1000 and 1001 °C.
    write("Reference emf (µV),emf (µV)", [10512.6], [36248])

    def at_1000_c(lines):
        budget = "".join(f" --shared {line}" for line in lines.split())
        report = tctool(f"calibrate points.csv --type N --reference R --cold 0C --from 1000C{budget}")
        return re.search(r"^ +1000 +(\S+) +\S+ +(\S+) +(\S+)", report, re.M).groups()

    emf_uv, *expanded = at_1000_c(f"{furnace} {probe}")
    assert float(emf_uv) == pytest.approx(36229, abs=1) and expanded == ["1.3", "50"]
    # Without its largest line, the furnace's 0.641 °C is 0.278 °C, so that the smaller lines show.
    assert float(at_1000_c(furnace.removesuffix("uniformity=1C,rect"))[1]) == pytest.approx(0.556, abs=0.01)
    assert at_1000_c(probe)[2] == "7.9"  # twice the root sum of squares of 1.6, 1, 0.29, 1.15, 2.9 and 1.48


def test_few_spare_points_lower_the_coverage_unless_the_budget_outweighs_them(tctool):
    write("t (°C),deviation (µV)", [200, 400, 600], [10, 24, 30])
    certify(tctool, "--type K")
    assert "covers as little as 70 %" in tctool.warnings  # Student's t of one degree of freedom, within ±2
    certify(tctool, "--type K --shared bath=1C")
    assert tctool.warnings == ""
