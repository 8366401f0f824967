"""The published tables, against the exact functions and against what tctool table prints."""

import csv
import re
from decimal import Decimal

import numpy as np
import pytest

from dev.paths import ROOT
from tctool._curves import catalog

DATA = ROOT / "host_tests/data"


def published(name):
    with (DATA / name).open() as file:
        return list(csv.DictReader(file))


def printed(tctool, line, column):
    rows = csv.DictReader(tctool(f"table {line} --csv --decimals 6").splitlines())
    return {row[column]: row for row in rows}


def rows_of_numbers(page):
    return [line.split() for line in page.splitlines() if re.match(r" *-?\d+ +-?\d+\.\d{3}\b", line)]


def test_the_page_of_k_is_nists_own(tctool):
    nist = rows_of_numbers((DATA / "type_k.tab").read_text("latin-1").partition("*****")[0])
    assert len(nist) == 28 + 138
    assert rows_of_numbers(tctool("table K")) == nist


@pytest.mark.parametrize("name", "BEJKNRST")
def test_letter_types_print_every_nist_value(tctool, name):
    assert tctool(f"table {name} --csv --decimals 0").split() == (DATA / f"{name}.csv").read_text().split()


# ASTM's own rounding of G is off by up to 0.003 µV, in 4 of its 5,240 values.
@pytest.mark.parametrize(
    ("name", "file", "count", "within_uv"),
    [
        ("G", "G.csv", 1717, 0.504),
        ("G", "G_degF.csv", 3523, 0.504),
        ("C", "C_spot.csv", 12, 0.5),
        ("A", "A_spot.csv", 5, 0.5),
        ("A2", "A2_spot.csv", 8, 0.5),
        ("A3", "A3_spot.csv", 8, 0.5),
        ("C_68", "C_68_spot.csv", 30, 0.5),
        ("L_GOST", "L_GOST_spot.csv", 5, 0.5),
        ("M_GOST", "M_GOST_spot.csv", 5, 0.5),
    ],
)
def test_other_tables(tctool, name, file, count, within_uv):
    rows = published(file)
    column = next(iter(rows[0]))
    table = printed(tctool, f"{name} --unit {column[-1]}", column)
    assert len(rows) == count
    for row in rows:
        t = Decimal(row[column])
        t_c = t if column == "t_c" else (t - 32) * 5 / 9
        expected = pytest.approx(float(row["emf_uv"]), abs=within_uv)
        assert float(catalog.curve(name).emf_uv(t_c)) == expected
        assert float(table[row[column]]["emf_uv"]) == expected


def test_the_older_type_c_is_no_cryogenic_type_and_not_on_its_90(tctool):
    assert "t_c,emf_uv\n0,0.000\n" in tctool("table C_68 --csv --to 1C")
    assert "not on ITS-90" in tctool.refusal("table C_68 --fixed-points")


def test_gold_iron():
    curve, rows = catalog.curve("KP_AuFe"), published("KP_AuFe_spot.csv")
    assert len(rows) == 14
    for row in rows:
        found_uv = float(curve.emf_uv(Decimal(row["t_k"]) - Decimal("273.15")))
        assert found_uv == pytest.approx(float(row["emf_uv"]), abs=0.05)


def test_a_users_own_curve_is_not_taken_for_the_standard_type_of_its_name(tctool, gost_l):
    assert "Trust" in tctool("info L_GOST") and "Trust" not in tctool("info gost_l.json")
    table = printed(tctool, "gost_l.json", "t_c")
    for row in published("L_GOST_spot.csv"):
        assert float(table[row["t_c"]]["emf_uv"]) == pytest.approx(float(row["emf_uv"]), abs=0.5)


# The report prints to 0.01 µV, 0.001 µV/K and 0.1 nV/K². Its coefficients, recovered from a damaged scan,
# miss some cells by more than half of that last digit. These limits, in last digits, are the residuals
# recorded with the recovery.
@pytest.mark.parametrize(
    ("name", "label", "limits"),
    [
        ("T_1968", "T", (0.81, 0.54, 1.28)),
        ("E_1968", "E", (0.69, 0.53, 0.53)),
        ("K_1968", "K", (1.19, 0.6, 0.51)),
        ("KP_AuFe_1968", "KP-AuFe0.07", (0.99, 0.81, 1.2)),
    ],
)
def test_the_1968_tables(tctool, name, label, limits):
    curve = catalog.curve(name)
    table = printed(tctool, f"{name} --cold 0K --seebeck", "t_k")
    zero_uv = curve.emf_uv(Decimal("-273.15"))
    columns = [
        ("emf_uv", 0.01, lambda t_c: curve.emf_uv(t_c) - zero_uv),
        ("seebeck_uv_per_k", 0.001, curve.seebeck),
        ("dsdt_nv_per_k2", 0.1, lambda t_c: 1000 * curve.seebeck_slope(t_c)),
    ]
    for (column, digit, exact), limit in zip(columns, limits, strict=True):
        rows = [row for row in published("nbs1968_tables.csv") if row["type"] == label and row[column]]
        assert len(rows) > 240
        for row in rows:
            value = float(exact(int(row["t_k"]) - Decimal("273.15")))
            assert value == pytest.approx(float(row[column]), abs=limit * digit)
            # tctool prints one more digit than the report.
            assert float(table[row["t_k"]][column]) == pytest.approx(value, abs=0.0501 * digit)


def test_seebeck_against_a_handbook(tctool):
    tables = {name: printed(tctool, f"{name} --seebeck --step 10", "t_c") for name in "BCEJKNRST"}
    for row in published("seebeck_nominal.csv"):
        seebeck = float(tables[row["type"]][row["t_c"]]["seebeck_uv_per_c"])
        within = 0.051 if row["type"] == "C" else 0.75  # the handbook's values are that coarse
        assert seebeck == pytest.approx(float(row["seebeck_uv_per_c"]), abs=within)


@pytest.mark.parametrize(
    ("pair", "sign"), [("B", -1), ("E", 1), ("J", 1), ("K", 1), ("N", 1), ("T", 1)], ids=lambda x: str(x)
)
def test_legs_add_up_to_their_pair(tctool, pair, sign):
    tables = [printed(tctool, f"{name} --seebeck", "t_c") for name in (pair, f"{pair}P", f"{pair}N")]
    shared = [t for t in tables[0] if t in tables[1] and t in tables[2]]
    assert len(shared) > 600
    for column, within in (("emf_uv", 0.011), ("seebeck_uv_per_c", 0.001)):
        whole, positive, negative = (np.array([float(table[t][column]) for t in shared]) for table in tables)
        assert abs(positive + sign * negative - whole).max() <= within


@pytest.mark.parametrize("name", "RS")
def test_rp_and_sp_are_nominally_their_pairs(tctool, name):
    assert tctool(f"table {name}P --csv --decimals 0").split() == (DATA / f"{name}.csv").read_text().split()
    assert "Nominal only" in tctool.warnings
