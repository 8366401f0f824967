"""Files in the shapes that labs have, each of which once gave a wrong result or none."""

import csv
import re
import shutil
from pathlib import Path

import pytest

from dev.paths import ROOT
from tctool import curve
from tctool._cli import dispatch

SHOWN = "--type K --shown-by K"


@pytest.fixture(autouse=True)
def files(tmp_path):
    shutil.copytree(ROOT / "host_tests/data/lab", tmp_path, dirs_exist_ok=True)


def results(text):
    """Return each converted row's temperatures, and each marked row's status."""
    return [
        number or status
        for number, status in re.findall(r"(-?\d+\.\d{3})[,\t ]+ok\b|(bad_\w+|other_label)", text)
    ]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("room_point.csv --type K", "do not determine the curve.*measure a point.*Offset"),
        ("room_point_no_cold.csv --type K", "do not determine the curve.*Offset"),
        ("room_point_no_cold.csv --type K --cold 0C", "do not determine the curve.*Offset"),
        ("unlabelled_runs.csv", "the fit misses line 10.*runs .* mixed"),
        ("forgot_cold_k.csv --type K", "cold junction was forgotten, and was at about 22 °C"),
        ("forgot_cold_s.csv --type S", "cold junction was forgotten, and was at about 23 °C"),
        ("wrong_type_j_as_k.csv --type K --certificate c.csv", "the probe is of type J"),
        ("setpoint_as_true.csv --type K", "is a set point.*--temperature-column position:2"),
        ("comparison_ref_emf.csv --type K", "is a set point.*give --reference"),
        ("two_blocks.csv --type K", "line 3: there seem to be points above the header"),
        ("correction.csv --type K --deviation-column Correction", "opposite sign.*--correction-column"),
    ],
)
def test_no_module(tctool, capsys, line, words):
    assert dispatch(["calibrate", *line.split(), "-o", "probe.py"]) == 1
    assert re.search(words, capsys.readouterr().err.splitlines()[-1])
    assert not Path("c.csv").exists()
    assert "cannot read probe.py" in tctool.refusal("log hot.csv --type probe.py")


@pytest.mark.slow
def test_ice_and_boiling_water_give_an_offset_and_a_slope(tctool):
    report = tctool("calibrate ice_and_boiling.csv --type K -o probe.py --no-plot")
    assert re.search(r"Deviation +[\d.]+ - [\d.]+·E\(t\) µV", report)
    assert "barely determine the curve: an error in them grows 2" in tctool.warnings
    Path("shown.csv").write_text("shown (°C)\n0.6\n49.9\n99.2\n", "utf-8")
    found_c = map(float, results(tctool("log shown.csv --type probe.py --shown-by K")))
    assert list(found_c) == pytest.approx([0.2, 49.9, 99.6], abs=0.01)


@pytest.mark.slow
def test_a_correction_is_true_minus_shown(tctool):
    tctool("calibrate correction.csv --type K -o probe.py --no-plot")
    # The parabola passes 0.034 °C from this one of its four points.
    assert curve("probe.py").celsius(33361.46) == pytest.approx(800, abs=0.04)


@pytest.mark.slow
def test_an_indicators_terminals_are_in_the_room(tctool):
    report = tctool("calibrate shown_dryblock.csv --type T -o probe.py --no-plot")
    assert "terminals are taken as 23 °C" in tctool.warnings
    # The error changes by 0.015 °C a degree, so 3 °C of doubt about the room is worth 0.09 °C at k = 2.
    ((correction_c, expanded_c),) = re.findall(r"^ +20 +\S+ +(\S+) +(\S+) +\S+$", report, re.M)
    assert (float(correction_c), float(expanded_c)) == pytest.approx((-0.5, 0.09), abs=0.005)
    (found_c,) = results(tctool("log shown_replay.csv --type probe.py"))
    assert float(found_c) == pytest.approx(20, abs=0.05)


def test_a_definition_in_millivolts(tctool):
    for line in ("generate millivolts.json", "convert millivolts.py 100C"):
        tctool(line)
        assert "is it in mV, not µV?" in tctool.warnings


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("damaged_rows.csv --type K", "114.647 bad_row bad_cold_junction 119.521 bad_row"),
        ("two_channels.csv --type K --emf-column 2 --emf-column 3", "114.647 223.986"),
        ("logged_as_k.csv --type S --shown-by K", "974.661"),
        ("point.lvm --type K --cold 25C", "122.256 122.451 122.720 123.038"),
        (f"heading_tc_k.csv {SHOWN} --shown-unit C", "400.000 500.000"),
        (f"numbered_channels.csv {SHOWN} --shown-column heading:2", "200.000 201.000 202.000"),
        (
            f"numbered_channels_no_units.csv {SHOWN} --shown-column 101 --shown-unit C",
            "100.000 101.000 102.000",
        ),
        (
            f"numbered_channels_no_units.csv {SHOWN} --shown-column 2 --shown-unit C",
            "100.000 101.000 102.000",
        ),
        (f"graphtec_two_rows.csv {SHOWN} --shown-column CH2", "80.000 81.000 82.000"),
        (f"units_row_with_digit.csv {SHOWN} --shown-column TC1", "200.000 201.000 202.000"),
        ("toa5.dat --type T", "51.278"),
        ("spaces.txt --type K", "114.647 117.082"),
        (
            "arduino.txt --type K --emf-column 1 --emf-unit mV --cold-column 2 --cold-unit C",
            "114.647 117.082",
        ),
    ],
)
def test_logs(tctool, line, expected):
    text = tctool(f"log {line}")
    assert results(text) == expected.split()
    old = Path(line.split()[0]).read_text("utf-8").splitlines()
    assert [new[: len(row)] for row, new in zip(old, text.splitlines(), strict=True)] == old


def test_the_headers_of_labview_and_campbell_stay_theirs(tctool):
    old, new = (
        Path("point.lvm").read_text().splitlines(),
        tctool("log point.lvm --type K --cold 25C").splitlines(),
    )
    assert new[:18] == [*old[:17], "X_Value\tProbe\tComment\ttemperature_c\tstatus"]
    _, *rows = csv.reader(tctool("log toa5.dat --type T").splitlines())
    assert [row[4:] for row in rows] == [["temperature_c", "status"], ["", ""], ["", ""], ["51.278", "ok"]]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"heading_tc_k.csv {SHOWN}", "may be a type or a unit; give the unit with --shown-unit"),
        (f"numbered_channels.csv {SHOWN} --shown-column 2", "give --shown-column heading:2"),
        ("binary.tdms --type K --cold 0C", "is an NI TDMS file; export it as CSV"),
        ("styles.xlsx --type K", "limit of 200,000 entries of style"),
        ("widerow.xlsx --type K", "limit of 1,000,000 bytes in one of its rows"),
        ("lastrow.xlsx --type K", "limit of 30,000,000 cells"),
    ],
)
def test_logs_that_are_refused(tctool, line, words):
    assert words in tctool.refusal(f"log {line}")


def test_a_row_of_units_with_a_digit(tctool):
    assert results(tctool("log units_row_with_digit_emf.csv --type K"))[0] == "124.310"
    assert "'emf (mV)' as voltage in mV, 'CJ (degF)' as cold junction in °F" in tctool.warnings


def test_an_arduinos_other_lines_are_marked(tctool):
    options = "--type K --shown-column 3 --shown-unit C"
    found = results(tctool(f"log arduino_c_f_lines.txt --shown-by MAX6675 {options}"))
    # The chip's 177.75 °C above the room is 7288 µV, and NIST's type K has 919 µV at 23 °C.
    assert found[1::2] == ["other_label"] * 2 and float(found[2]) == pytest.approx(201.7, abs=0.05)
    found = results(tctool(f"log arduino_internal_lines.txt --shown-by MAX31855K {options}"))
    assert found[::2] == ["other_label"] * 3 and float(found[1]) == pytest.approx(202.4, abs=0.05)
    assert "if other rows hold the cold junction, give it with --cold" in tctool.warnings


def test_a_workbooks_text_does_not_become_a_formula(tctool):
    assert "\n0,4.096,25,'=1+2,124.310,ok\n" in tctool("log text_starts_with_equals.xlsx --type K")


def certificate(tctool, line):
    """Return the rows of a certificate as true temperature, emf, correction and U."""
    tctool(f"calibrate {line} --certificate c.csv")
    _, *rows = csv.reader(Path("c.csv").read_text().splitlines())
    return [[float(cell) for cell in (row[0], *row[2:5])] for row in rows]


@pytest.mark.parametrize(("name", "cold"), [("K", "22C"), ("S", "23C")])
def test_perfect_wire_needs_no_correction_once_its_cold_junction_is_given(tctool, name, cold):
    rows = certificate(tctool, f"forgot_cold_{name.lower()}.csv --type {name} --cold {cold}")
    assert max(abs(row[2]) for row in rows) < 0.06  # the file's last digit


def test_a_suppliers_u_is_not_averaged_away(tctool):
    rows = certificate(tctool, "lab_certificate.csv --type K --cold 0C")
    assert len(rows) == 10 and all(1.0 <= row[3] <= 1.2 for row in rows)


def test_the_reference_beside_a_set_point_is_the_truth(tctool):
    rows = certificate(
        tctool, "setpoint_as_true.csv --type K --temperature-column position:2 --temperature-unit C"
    )
    assert rows[-1][:2] == pytest.approx([302.5, 12312], abs=0.5)
    # NIST's type S has 3259 µV and 9.57 µV/°C at 400 °C, and 7345 µV and 10.87 µV/°C at 800 °C.
    rows = certificate(tctool, "comparison_ref_emf.csv --type K --reference S")
    assert (rows[0][0], rows[-1][0]) == pytest.approx((401.15, 801.38), abs=0.06)


@pytest.mark.slow
def test_the_verdict_and_the_plot_are_of_what_was_measured(tctool, monkeypatch):
    figures = []
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda figure, *_, **__: figures.append(figure))
    report = tctool("calibrate verdict_not_measured.csv --type K --from 0C --to 40C --cold 23C --plot a.png")
    assert "ASTM special: OUTSIDE (+1.30 °C of ±1.10 at 0 °C)" in report
    (measured,) = (line for line in figures[0].axes[0].lines if line.get_label() == "measured")
    assert measured.get_ydata() == pytest.approx([1.3, 1.1, 0.9, 0.7, 0.5])


def test_a_budget_needs_no_column_and_may_hold_a_rectangular_limit(tctool):
    assert certificate(tctool, "ea402_s5.csv --type N --shared furnace=0.641C")[0][3] == 1.3
    # 1.6 µV is 0.041 °C, and 0.3 / √3 is 0.173 °C.
    assert certificate(tctool, "ea402_s5u.csv --type N --shared drift=0.3C,rect")[0][3] == 0.36
