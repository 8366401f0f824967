"""tctool calibrate without --type: whole curves from runs with unknown shifts."""

import csv
import shutil
from pathlib import Path

import numpy as np
import pytest

from dev.paths import ROOT
from tctool._calibration import checks
from tctool._calibration.full_curve import fit_full_curve
from tctool._calibration.points import Point, Points
from tctool._curves import catalog

pytestmark = pytest.mark.slow
RUNS_K = {"helium": (4, 26), "hydrogen": (20, 90), "nitrogen": (75, 280)}
ZERO_K = 273.15


def printed_rows(name):
    with (ROOT / "host_tests/data/nbs1968_tables.csv").open() as file:
        rows = [
            row
            for row in csv.DictReader(file)
            if row["type"] == name.replace("_AuFe", "-AuFe0.07") and row["emf_uv"]
        ]
    return [(float(row["t_k"]), float(row["emf_uv"])) for row in rows]


def points_of(t_c, emf_uv, **more):
    return Points("f", [Point(2, float(t), float(emf), **more) for t, emf in zip(t_c, emf_uv, strict=True)])


def board_type(path):
    scope = {}
    exec(Path(path).read_text(), scope)
    return scope["TYPE"]


@pytest.mark.parametrize("name", ["T", "E", "K", "KP_AuFe"])
def test_the_1968_tables_are_recovered_from_shifted_noisy_runs(name):
    table = printed_rows(name)
    rows = [
        (run, t_k, emf) for run, (low, high) in RUNS_K.items() for t_k, emf in table if low <= t_k <= high
    ]
    assert len(rows) > 250
    t_c = np.linspace(4, 280, 1105) - ZERO_K
    true_uv = catalog.curve(f"{name}_1968").emf_uv_array(t_c)
    good = 0
    for seed in range(200):
        random = np.random.default_rng(seed)
        shifts_uv = dict(zip(RUNS_K, random.uniform(-2000, 0, 3), strict=True))
        points = [
            Point(2, t_k - ZERO_K, emf + shifts_uv[run] + random.normal(0, 0.1), run=run)
            for run, t_k, emf in rows
        ]
        fit = fit_full_curve(Points("f", points), "wire")
        curve_uv = np.abs(fit.curve.emf_uv_array(t_c) - true_uv).max()
        shift_uv = np.ptp([fit.shifts_uv[run] - shifts_uv[run] for run in RUNS_K])
        good += curve_uv <= 0.35 and shift_uv <= 0.2
    print(f"{name}: {good} of 200")
    assert good >= 190


def test_the_sample_runs_give_a_module_that_reads_the_printed_table(tctool):
    shutil.copy(ROOT / "docs/samples/runs.csv", ".")
    report = tctool("calibrate runs.csv -o spool3.py")
    assert (
        "Order        14:" in report and "worst of 94 points" in report
    )  # the report's own order for this wire
    printed_uv = dict(printed_rows("KP_AuFe"))
    for t_k in (10, 50, 200):
        found_c = board_type("spool3.py").celsius(printed_uv[t_k] - printed_uv[77], 77 - ZERO_K)
        assert found_c + ZERO_K == pytest.approx(t_k, abs=0.02)
    assert len(tctool("calibrate runs.csv --all-points").splitlines()) > 94
    assert "Order        9: as --order asks" in tctool("calibrate runs.csv --order 9")


def test_a_small_coefficient_does_not_end_the_search():
    t_c = np.linspace(-100, 100, 81)  # an odd function: every even term is noise
    noise_uv = np.random.default_rng(0).normal(0, 0.1, 81)
    assert fit_full_curve(points_of(t_c, 20 * t_c + 1e-8 * t_c**5 + noise_uv), "wire").order == 5


def test_the_highest_order_survives_being_stored_as_powers():
    curve, t_c = catalog.curve("KP_AuFe_1968"), np.linspace(-269, 6, 200)
    fit = fit_full_curve(points_of(t_c, curve.emf_uv_array(t_c) + 500), "wire", 20)
    assert fit.curve.emf_uv_array(t_c) == pytest.approx(curve.emf_uv_array(t_c), abs=1e-4)


def test_a_known_cold_junction_needs_no_shift_and_extends_the_range(tctool):
    rows = "".join(f"{t},{10 * t + 0.004 * t * t}\n" for t in range(100, 1001, 100))
    Path("wire.csv").write_text("t_c,emf_uv\n" + rows)
    assert "Shifts" not in tctool("calibrate wire.csv --cold 0C -o wire.py --no-plot")
    assert board_type("wire.py").celsius(6000 - 252.5, 25.0) == pytest.approx(500, abs=0.003)

    assert "does not reach 0 °C" in tctool("calibrate wire.csv -o wire.py --no-plot")
    assert board_type("wire.py").celsius(6000 - 1040, 100.0) == pytest.approx(500, abs=0.003)
    with pytest.raises(ValueError, match="cold junction"):
        board_type("wire.py").celsius(6000)


def test_doubts_are_voiced():
    def warnings(points):
        return " ".join(checks.warnings(fit_full_curve(points, "wire")))

    t_c, noise_uv = np.linspace(0, 100, 21), np.random.default_rng(0).normal(0, 0.1, 21)
    assert warnings(points_of(t_c, 40 * t_c + noise_uv)) == ""
    assert "polarity is probably wrong" in warnings(points_of(t_c, -40 * t_c + noise_uv))
    assert "does not rise at" in warnings(points_of(t_c, 40 * t_c - 0.3 * t_c**2 + noise_uv))
    assert "noise floor" in warnings(points_of(t_c[::5], 1000 * np.exp(t_c[::5] / 30)))
    apart = points_of(t_c[:9], 40 * t_c[:9], run="a").rows + points_of(t_c[12:], 40 * t_c[12:], run="b").rows
    assert "no run spans 40 to 60 °C" in warnings(Points("f", apart))
    assert "run 'bb' has one point" in warnings(Points("f", [*apart, Point(2, 70.0, 2800.0, run="bb")]))


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("a,100,4096\n", "", "too few different temperatures"),
        ("a,100,4096\nb,200,8138\n", "", "too few different temperatures"),
        ("a,100,4096\na,200,8138\n", "--order 2", "too few different temperatures"),
        ("a,100,4096\na,200,8138\n", "--order 21", "from 1 to 20"),
        ("".join(f"{n},{n},{n}\n" for n in range(101)), "", "limit of 100 runs"),
    ],
    ids=range(5),
)
def test_refusals(tctool, rows, options, message):
    Path("wire.csv").write_text("run,t_c,emf_uv\n" + rows)
    assert message in tctool.refusal(f"calibrate wire.csv {options}")
