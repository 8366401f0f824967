"""Files in the shapes that labs have, each of which once gave a wrong result or none."""

import csv
import re
import shutil
from pathlib import Path

import pytest

from dev.paths import ROOT
from tctool import curve
from tctool._cli import dispatch


@pytest.fixture(autouse=True)
def files(tmp_path):
    shutil.copytree(ROOT / "host_tests/data/lab", tmp_path, dirs_exist_ok=True)


def results(text):
    """Return each converted row's temperatures, and each marked row's status."""
    return [number or status for number, status in re.findall(r"(-?\d+\.\d{3})[,\t ]+ok\b|(bad_\w+)", text)]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("room_point.csv --type K", "do not determine the curve.*measure a point.*Offset"),
        ("room_point_no_cold.csv --type K", "do not determine the curve.*Offset"),
        ("room_point_no_cold.csv --type K --cold 0C", "do not determine the curve.*Offset"),
        ("unlabelled_runs.csv", "the fit misses line 10.*runs .* mixed"),
        ("two_blocks.csv --type K", "line 3: there seem to be points above the header"),
        ("correction.csv --type K --deviation-column Correction", "opposite sign.*--correction-column"),
    ],
)
def test_no_module(tctool, capsys, line, words):
    assert dispatch(["calibrate", *line.split(), "-o", "probe.py"]) == 1
    assert re.search(words, capsys.readouterr().err.splitlines()[-1])
    assert "cannot read probe.py" in tctool.refusal("log hot.csv --type probe.py")


def test_ice_and_boiling_water_give_an_offset_and_a_slope(tctool):
    report = tctool("calibrate ice_and_boiling.csv --type K -o probe.py --no-plot")
    assert re.search(r"Deviation +[\d.]+ - [\d.]+·E\(t\) µV", report)
    assert "barely determine the curve: an error in them grows 2" in tctool.warnings
    Path("shown.csv").write_text("shown (°C)\n0.6\n49.9\n99.2\n", "utf-8")
    found_c = map(float, results(tctool("log shown.csv --type probe.py --shown-by K")))
    assert list(found_c) == pytest.approx([0.2, 49.9, 99.6], abs=0.01)


def test_a_correction_is_true_minus_shown(tctool):
    tctool("calibrate correction.csv --type K -o probe.py --no-plot")
    # The parabola passes 0.034 °C from this one of its four points.
    assert curve("probe.py").celsius(33361.46) == pytest.approx(800, abs=0.04)


def test_an_indicators_terminals_are_in_the_room(tctool):
    report = tctool("calibrate shown_dryblock.csv --type T -o probe.py --no-plot")
    assert "terminals are taken as 23 °C" in tctool.warnings
    # The error changes by 0.015 °C a degree, so 3 °C of doubt about the room is worth 0.09 °C at k = 2.
    ((correction_c, expanded_c),) = re.findall(r"^ +20 +\S+ +(\S+) +(\S+)$", report, re.M)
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
