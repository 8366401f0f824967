"""tctool calibrate: mistakes are named and write nothing, and healthy wire passes."""

import os
from pathlib import Path

import numpy as np
import pytest

from tctool import _tolerances
from tctool._calibration.deviation import fit_deviation
from tctool._calibration.mistakes import mistakes
from tctool._calibration.points import Point, Points
from tctool._cli import dispatch
from tctool._curves import catalog

FIVE_C = np.array([200.0, 400, 600, 800, 1000])


def emf_uv(name, t_c=FIVE_C, cold_c=0.0):
    return catalog.curve(name).terminal_uv_array(np.array(t_c, float), cold_c)


def write(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    Path("points.csv").write_text("\n".join([header, *rows]) + "\n", encoding="utf-8")


def refusal(capsys, options, outputs="-o probe.py --certificate c.csv --certificate c.html"):
    assert dispatch(f"calibrate points.csv {options} {outputs}".split()) == 1
    out, err = capsys.readouterr()
    assert os.listdir() == ["points.csv"] and "Certificate" not in out and "--force" in err
    return err


def found(name, t_c, measured_uv):
    rows = [Point(2, float(t), float(emf)) for t, emf in zip(t_c, measured_uv, strict=True)]
    return "".join(mistakes(fit_deviation(Points("f", rows), catalog.curve(name), "probe")))


@pytest.mark.parametrize(
    ("measured_uv", "options", "cause"),
    [
        (emf_uv("J"), "", "the probe is of type J"),
        (emf_uv("N"), "", "the probe is of type N"),
        (-emf_uv("S"), "", "the probe is of type S, with its leads swapped"),
        (-emf_uv("K"), "", "the leads are swapped"),
        (emf_uv("K") / 1000, "", "the voltages are 1000 times too small"),
        (emf_uv("K") * 1000, "", "the voltages are 1000 times too large"),
        (emf_uv("K", (FIVE_C - 32) / 1.8), "", "the temperatures are in °F"),
        (emf_uv("K", FIVE_C - 273.15), "", "the temperatures are in K"),
        (emf_uv("K", cold_c=25), "", "the cold junction was forgotten, and was at about 25 °C"),
        (emf_uv("K"), "--cold 22C", "the cold junction was in ice, or was allowed for twice"),
        (emf_uv("K", cold_c=25), "--cold 77C", "the cold junction is in °F"),
    ],
    ids=range(11),
)
def test_a_mistake_is_named_and_writes_nothing(tctool, capsys, measured_uv, options, cause):
    write("t (°C),emf (µV)", FIVE_C, measured_uv)
    assert f"the points fit if {cause}" in refusal(capsys, f"--type K {options}")
    tctool(f"calibrate points.csv --type K {options}")
    assert f"the points fit if {cause}" in tctool.warnings


@pytest.mark.parametrize(
    ("name", "top_c"),
    {"K": 1350, "N": 1300, "J": 1200, "E": 1000, "T": 400, "R": 1700, "S": 1700, "C": 2300}.items(),
)
def test_a_forgotten_cold_junction_shows_at_any_temperature(name, top_c):
    for high_c in np.linspace(150, top_c, 5):
        t_c = high_c - np.array([0, 30, 60])
        assert "cold junction was forgotten" in found(name, t_c, emf_uv(name, t_c, 22.0))


@pytest.mark.parametrize(("name", "real", "t_c"), [("S", "R", [300]), ("R", "S", [1400]), ("K", "T", [100])])
def test_a_similar_type_shows_in_one_point(name, real, t_c):
    assert f"of type {real}" in found(name, t_c, emf_uv(real, t_c))


@pytest.mark.parametrize("name", "EJKNRST")
def test_wire_at_the_edge_of_its_tolerance_is_no_mistake(name):
    top_c = min(float(catalog.curve(name).max_c) * 0.6, 1000)
    for t_c in ([100.0], [top_c], np.linspace(0.2, 1, 5) * top_c, np.linspace(0.8, 1, 3) * top_c):
        limits_c = np.array([_tolerances.tolerance_c(name, t, "standard") for t in t_c])
        for sign in (-0.99, 0.99):
            assert found(name, t_c, emf_uv(name, t_c + sign * limits_c)) == ""


def test_wire_that_is_merely_out_of_tolerance_is_certified_as_such(tctool):
    write("t (°C),emf (µV)", FIVE_C, emf_uv("K", FIVE_C * 0.985))
    assert "IEC class 2: OUTSIDE" in tctool("calibrate points.csv --type K --certificate c.csv")


def test_a_picture_alone_is_not_written_either(tctool, capsys):
    write("t (°C),emf (µV)", FIVE_C, emf_uv("J"))
    refusal(capsys, "--type K", "--plot fit.png")


def test_a_whole_curve_in_the_wrong_unit(tctool, capsys):
    write("t (°C),emf (µV)", FIVE_C, emf_uv("K") / 1000)
    assert "unit is probably wrong" in refusal(capsys, "--cold 0C")


@pytest.mark.parametrize(
    ("reference_uv", "probe_uv", "cause"),
    [
        (emf_uv("R"), emf_uv("K"), "the reference is of type R"),
        (emf_uv("S", cold_c=22), emf_uv("K", cold_c=22), "at about 22 °C, for the reference too"),
        (emf_uv("S", cold_c=22), emf_uv("K"), "at about 22 °C, for the reference alone"),
    ],
    ids=range(3),
)
def test_a_mistake_in_a_comparison(tctool, capsys, reference_uv, probe_uv, cause):
    write("Ref emf (µV),emf (µV)", reference_uv, probe_uv)
    assert cause in refusal(capsys, "--type K --reference S")


@pytest.mark.slow
def test_what_is_forced_carries_the_warning(tctool):
    write("t (°C),emf (µV)", [400], emf_uv("J", [400]))
    tctool("calibrate points.csv --type K --shared a=1C --force --certificate c.csv --certificate c.html")
    assert "type J" in tctool.warnings and "the probe is of type J" in Path("c.html").read_text("utf-8")
    assert all(row.endswith(",probable mistake") for row in Path("c.csv").read_text().splitlines()[1:])
