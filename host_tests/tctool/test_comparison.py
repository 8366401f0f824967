"""tctool calibrate: true temperatures from a reference thermocouple, and several probes in one run."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from dev.paths import ROOT
from tctool import curve
from tctool._cli import dispatch
from tctool._curves import catalog

K, N, S = map(catalog.curve, "KNS")
TRUE_C = np.array([301.5, 598.2, 903.7])
NOMINAL_C = [300, 600, 900]


def write(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    Path("points.csv").write_text("\n".join([header, *rows]) + "\n", encoding="utf-8")


def certified_uv(path):
    """Return a certificate's emf at its two ends, which are the outer points."""
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    assert table[[0, -1], 0] == pytest.approx(TRUE_C[[0, -1]], abs=0.002)
    return table[[0, -1], 2]


def probe_uv(share, cold_c=0.0, kind=K, t_c=TRUE_C):
    return kind.terminal_uv_array(t_c, cold_c) * (1 + share)


def expected(*args, **options):
    return pytest.approx(probe_uv(*args, **options)[[0, -1]], abs=0.1)


@pytest.mark.parametrize(
    ("heading", "reference", "cold_c", "options"),
    [
        ("Reference emf (µV)", probe_uv(0, kind=S), 0, "--cold 0C"),
        ("Ref (mV)", probe_uv(0, 24, S) / 1000, 24, "--cold 24C"),
        ("Standard [uV]", probe_uv(0, kind=S), 24, "--cold 24C --reference-cold 0C"),
        ("CH1", probe_uv(0, kind=S), 0, "--cold 0C --reference-column CH1 --reference-unit uV"),
        ("Reference (°C)", TRUE_C, 24, "--cold 24C"),
    ],
    ids=range(5),
)
def test_the_reference_gives_the_true_temperature(tctool, heading, reference, cold_c, options):
    write(f"Set point (°C),{heading},UUT emf (µV)", NOMINAL_C, reference, probe_uv(0.002, cold_c))
    report = tctool(
        f"calibrate points.csv --type K --reference S --order 0 --shared a=1C --certificate c.csv {options}"
    )
    assert certified_uv("c.csv") == expected(0.002, cold_c)
    assert "Reference    type S" in report and tctool.warnings == ""


@pytest.mark.parametrize("is_shown", [False, True])
def test_a_calibrated_reference(tctool, is_shown):
    """The module is that of a type K probe whose emf is 0.2 % high, calibrated from 200 to 1000 °C."""
    shutil.copy(ROOT / "host_tests/data/formats/probe_module_2.py", "ref.py")
    readings = K.celsius_array(probe_uv(0.002)) if is_shown else probe_uv(0.002)
    write(f"Ref ({'°C' if is_shown else 'µV'}),emf (µV)", readings, probe_uv(0, kind=N))
    line = "calibrate points.csv --type N --reference ref.py --cold 0C"
    tctool(f"{line} --certificate c.csv")
    assert certified_uv("c.csv") == expected(0, kind=N)
    write("Ref (µV),emf (µV)", [4104], [2774])
    tctool(line)
    assert "beyond its calibrated range of 200 to 1000 °C in line 2" in tctool.warnings


def test_a_cold_junction_that_is_only_assumed_is_warned_of(tctool):
    write("Ref (µV),emf (µV)", probe_uv(0, 22), probe_uv(0.002, 22))
    tctool("calibrate points.csv --type K --reference K")
    assert "warning: the reference's cold junction is taken as 0 °C" in tctool.warnings


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ("--reference S --all-channels", "A B"),
        ("--reference S --emf-column 3 --emf-column 4", "A B"),
        ("--reference S --all-channels --name ../x --name y/1", "x y_1"),
        ("--temperature-column 1 --emf-column 3 --emf-column 4 --name p --name q", "p q"),
    ],
)
def test_several_probes(tctool, options, names):
    columns = TRUE_C, probe_uv(0, kind=S), probe_uv(0.002), probe_uv(-0.001, kind=N)
    write("furnace (°C),Ref emf (µV),A emf (µV),B emf (µV)", *columns)
    tctool(f"calibrate points.csv --type K --type N --order 0 --certificate c.csv {options}")
    first, second = names.split()
    assert certified_uv(f"c_{first}.csv") == expected(0.002)
    assert certified_uv(f"c_{second}.csv") == expected(-0.001, kind=N)


@pytest.mark.slow
def test_each_channel_of_a_logger_gets_a_module(tctool):
    write("Reference (°C),TC1 (°C),TC2 (°C)", TRUE_C, TRUE_C * 1.002, TRUE_C * 0.997)
    tctool("calibrate points.csv --type K --cold 0C --all-channels -o probe.py --no-plot")
    for name, factor in (("TC1", 1.002), ("TC2", 0.997)):
        assert curve(f"probe_{name}.py").celsius(K.emf_uv_array(TRUE_C * factor)) == pytest.approx(
            TRUE_C, abs=0.05
        )


def test_one_probes_mistake_writes_no_file_of_any(tctool, capsys):
    write("t (°C),A (µV),B (µV)", TRUE_C, probe_uv(0.002), probe_uv(0, kind=N))
    assert (
        dispatch(["calibrate", "points.csv", "--type", "K", "--all-channels", "--certificate", "c.csv"]) == 1
    )
    assert "nothing was written, because B: " in capsys.readouterr().err and os.listdir() == ["points.csv"]


def test_a_repeated_column_alone_still_means_the_last(tctool):
    write("t (°C),A (µV),B (µV)", TRUE_C, probe_uv(0.002), probe_uv(0.001))
    tctool("calibrate points.csv --type K --order 0 --emf-column A --emf-column B --certificate c.csv")
    assert certified_uv("c.csv") == expected(0.001) and "give a --name for each" in tctool.warnings


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("t_c,emf_uv\n100,4096", "--reference S", "--reference-column"),
        ("ref_uv,emf_uv\n646,4096", "", "give --reference"),
        ("ref_uv,emf_uv\n646,4096", "--reference-column 1", "with --reference"),
        ("ref_uv,emf_uv\n-646,4096", "--reference S", "line 2: the reference's -646 µV"),
        ("ref_uv,emf_uv\n,4096", "--reference S", "line 2: the reference's reading is missing"),
        ("ref_uv,t_c,emf_uv\n646,100,4096", "--reference S --temperature-column 2", "not both"),
        ("ref 1 (uV),ref 2 (uV),emf_uv\n646,646,4096", "--reference S", "may be any of"),
        ("t_c,a_uv,b_uv\n100,4096,4096", "--all-channels --name a", "once for each of the 2 probes"),
        ("t_c,a_uv,b_uv\n100,4096,", "--all-channels", "no calibration point below its header, in 'b_uv'"),
        ("Target (°C),SPRT,emf_uv\n100,101,4096", "", "'SPRT' seems to hold what was measured"),
    ],
    ids=range(10),
)
def test_refusals(tctool, text, options, words):
    Path("points.csv").write_text(text, "utf-8")
    assert words in tctool.refusal(f"calibrate points.csv --type K {options}")


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("Set point (°C),emf (µV),n", "a set point is not a measurement"),
        ("nominal_c,emf (µV),n", "a set point is not a measurement"),
        ("t (°C),emf (µV),Ref emf (µV)", "'Ref emf (µV)' was not used"),
    ],
)
def test_a_doubtful_true_temperature_is_warned_of_until_it_is_confirmed(tctool, header, words):
    write(header, [100], [4096], [646])
    tctool("calibrate points.csv --type K")
    assert words in tctool.warnings
    tctool("calibrate points.csv --type K --temperature-column position:1")
    assert tctool.warnings == ""
