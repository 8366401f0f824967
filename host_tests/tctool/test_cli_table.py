"""Ranges, units and layouts of tctool table. Voltages are from NIST's tables."""

import random
import re
from decimal import Decimal

import pytest

from tctool._curves import catalog


def body(page):
    return [line.split() for line in page.partition("\n\n")[2].splitlines() if line]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--from 32F --to 212F --step 180", "t_f,emf_uv 32,0 212,4096"),
        ("--from -40F --to -40C", "t_f,emf_uv -40,-1527"),
        ("--from 273.15K --to 400K --step 100K", "t_k,emf_uv 273.15,0 373.15,4096"),
        ("--from 33F --to 37F --unit C", "t_c,emf_uv 1,39 2,79"),
        ("--from 100C --to 101C --step 212F", "t_f,emf_uv 212,4096"),
        ("--from 1100C --step 200 --emf-unit uV", "t_c,emf_uv 1100,45119 1300,52410"),
        ("--from 0C --to 25C --step 25 --cold 77F", "t_c,emf_uv 0,-1000 25,0"),
    ],
)
def test_range_step_unit_and_cold_junction(tctool, options, expected):
    assert tctool(f"table K {options} --csv --decimals 0").split() == expected.split()


def test_a_fractional_step_reaches_its_end(tctool):
    lines = tctool("table K --from 0C --to 0.3C --step 0.1 --csv").split()
    assert [line.split(",")[0] for line in lines] == ["t_c", "0.0", "0.1", "0.2", "0.3"]


def test_derivatives_are_per_degree_of_the_table(tctool):
    in_c, in_f = (tctool(f"table K --from {t} --to {t} --seebeck --csv").split() for t in ("-200C", "-328F"))
    assert in_f[0] == "t_f,emf_uv,seebeck_uv_per_f,dsdt_nv_per_f2"
    _, emf, seebeck, slope = map(float, in_c[1].split(","))
    expected = [-328, emf, seebeck / 1.8, slope / 1.8**2]
    assert list(map(float, in_f[1].split(","))) == pytest.approx(expected, rel=1e-4)


def test_a_page_that_starts_inside_a_row_keeps_its_columns(tctool):
    heading, row = tctool("table K --from 108C --to 109C").splitlines()[3:]
    assert row.split() == ["100", "4.427", "4.468"]
    assert heading[: row.index("4.427") + 5].endswith(" 8")


def test_a_page_wholly_below_zero(tctool):
    rows = body(tctool("table K --from -200C --to -100C --step 50"))
    assert rows[0][:4] == ["°C", "0", "-50", "-100"]
    assert rows[1:] == [["0", "-3.554", "-4.913", "-5.891"]]


def test_a_page_whose_steps_miss_zero(tctool):
    assert body(tctool("table K --from -5C --to 15C --step 10"))[1:] == [["-5", "-0.197", "0.198", "0.597"]]


@pytest.mark.parametrize("seed", range(40))
def test_a_page_holds_the_same_values_as_the_csv(tctool, seed):
    choose = random.Random(seed)
    step, start = choose.choice([0.25, 1, 2, 7, 10]), choose.randint(-130, 30)
    line = f"table N --from {start}F --to {start + step * choose.randint(0, 60)}F --step {step} --emf-unit mV"
    expected = {
        (Decimal(t), emf) for t, emf in (row.split(",") for row in tctool(f"{line} --csv").split()[1:])
    }
    found = set()
    for row in filter(None, tctool(line).splitlines()[3:]):
        if "°F" in row:  # cells end where their headings do
            offsets = {match.end(): Decimal(match[0]) for match in re.finditer(r"[-.\d]+", row)}
        else:
            label, *cells = re.finditer(r"\S+", row)
            found |= {(Decimal(label[0]) + offsets[cell.end()], cell[0]) for cell in cells}
    assert found == expected


@pytest.mark.parametrize("name", [*catalog.type_names(), *catalog.leg_names()])
def test_every_type_and_leg_has_a_table_in_every_unit(tctool, name):
    curve = catalog.curve(name)
    for unit, per_c in (("C", 1), ("F", 1.8), ("K", 1)):
        rows = tctool(f"table {name} --unit {unit} --step 10 --csv").split()[1:]
        assert len(rows) == pytest.approx(float(curve.max_c - curve.min_c) * per_c / 10, abs=1.2)


def test_below_4_k_is_marked(tctool):
    rows = tctool("table E_1968 --cold 0K --from 3K --to 4K --csv --decimals 1").split()
    assert rows[:2] == ["t_k,emf_uv,note", "3,2.7,extrapolated"]
    assert rows[2].endswith(",")
    page = tctool("table E_1968 --cold 0K --to 5K")
    assert "* extrapolated below 4 K" in page and "not ITS-90" in page
    assert [cell.endswith("*") for cell in body(page)[1][1:]] == [True] * 4 + [False] * 2
    listing = body(tctool("table E_1968 --cold 0K --from 3K --to 4K --seebeck"))
    assert [row[-1] == "*" for row in listing[1:]] == [True, False]


def test_below_the_start_of_a_standard_is_marked(tctool):
    assert tctool("table C --from -1C --to 0C --csv").split()[1].endswith(",extrapolated")


def test_fixed_points(tctool):
    rows = [line.split(",") for line in tctool("table S --fixed-points --csv").splitlines()]
    assert rows[0] == ["point", "t_c", "emf_uv", "seebeck_uv_per_c"]
    points = {name.split()[0]: list(map(float, values)) for name, *values in rows[1:]}
    assert " ".join(points) == "Hg H2O Ga In Sn Zn Al Ag Au Cu"
    # NIST's table has 9.139 and 9.151 mV at 961 and 962 °C, and 11.4 µV/°C from 950 to 970 °C.
    assert points["Ag"] == [961.78, pytest.approx(9148.4, abs=0.5), pytest.approx(11.4, abs=0.05)]


def test_fixed_points_in_kelvin(tctool):
    rows = body(tctool("table T --fixed-points --to 100K"))[1:]
    assert [row[2] for row in rows] == ["13.8033", "24.5561", "54.3584", "83.8058"]


def test_output_file(tctool, tmp_path):
    assert tctool("table T -o t.txt") == ""
    assert (tmp_path / "t.txt").read_text("utf-8") == tctool("table T")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("K --to 1373C", "-270 to 1372 °C"),
        ("K --cold 0K", "3.15 to 1645.15 K"),
        ("K --from 100", "no unit"),
        ("K --from 1mV", "C, F or K"),
        ("K --from 5C --to 1C", "backwards"),
        ("K --step 0", "at least"),
        ("K --step -1", "at least"),
        ("K --step 1F --unit C", "--step is in °F"),
        ("K --step 0.0001", "limit is 1,000,000"),
        ("K --from 1C --to 2C --unit F --step 100", "no multiple"),
        ("K --fixed-points --from 1200C", "no fixed point"),
        ("K --fixed-points --step 5", "does not go with"),
        ("K_1968 --fixed-points", "not on ITS-90"),
        ("K_1968 --to 281K", "0 to 280 K"),
        ("G --to 4201F", "4200 °F"),
        ("K -o missing/k.txt", "cannot write missing"),
        ("gost_l.json -o gost_l.json", "also the input"),
    ],
)
def test_refusals(tctool, gost_l, line, words):
    assert words in tctool.refusal(f"table {line}")
