"""tctool generate, as a command. The generator has tests of its own."""

import json
from itertools import product

import numpy as np
import pytest

from dev.paths import ROOT
from dev.runtimes import Runtime
from tctool import curve
from tctool._curves import catalog
from tctool._load.kinks import find_kink_c

pytestmark = pytest.mark.slow


def write_definition(path, *segments):
    keys = ("t_min_c", "t_max_c", "c")
    rows = [dict(zip(keys, segment, strict=True)) for segment in segments]
    path.write_text(json.dumps({"format": 1, "name": "mine", "segments": rows}))


def test_gost_l_reaches_a_32_bit_board(tctool, gost_l, tmp_path):
    report = tctool("generate gost_l.json")
    assert "0.040 µV at 0 °C" in report and "from gost_l import TYPE" in report
    assert tctool("convert gost_l.py 600C") == tctool("convert gost_l.json 600C")
    script = "from gost_l import TYPE\nprint(TYPE.celsius(49108.0))"
    assert float(Runtime("mpy32f").run(script, path=[tmp_path])) == pytest.approx(600, abs=0.008)


def test_a_module_rebuilds_itself(tctool, tmp_path):
    write_definition(tmp_path / "my-type.json", (0, 100, [0, 40, 0.01]))
    assert "from my_type import TYPE" in tctool("generate my-type.json")
    module = tmp_path / "my_type.py"
    whole = module.read_text()
    module.write_text(whole.partition("from tc import")[0])
    tctool("generate my_type.py")
    assert module.read_text() == whole


def test_only_its_own_module_is_replaced_unasked(tctool, tmp_path):
    write_definition(tmp_path / "main.json", (0, 100, [0, 40]))
    program = tmp_path / "main.py"
    program.write_text("print('my program')\n")
    assert "-o" in tctool.refusal("generate main.json")
    assert "neither" in tctool.refusal("generate main.py")
    assert "also the input" in tctool.refusal("generate main.json -o main.json")
    assert program.read_text() == "print('my program')\n"
    tctool("generate main.json -o main.py")
    write_definition(tmp_path / "main.json", (0, 100, [0, 50]))
    tctool("generate main.json")
    assert tctool("convert main.py 10C --unit uV") == "500.000 µV\n"


@pytest.mark.parametrize("name", ["7.py", "a-b.py", "class.py", "tc.py", "mine.txt"])
def test_a_name_that_cannot_be_imported_gets_a_warning(tctool, tmp_path, name):
    write_definition(tmp_path / "mine.json", (0, 100, [0, 40]))
    assert "import TYPE" not in tctool(f"generate mine.json -o {name}")
    assert "cannot import" in tctool.warnings


@pytest.mark.parametrize(
    ("segments", "words"),
    [
        ([(0, 150, [0, 20, -0.1])], ["not monotonic", "at 100."]),
        ([(0, 100, [0, 40]), (101, 200, [0, 40])], ["gap", "100 °C", "101 °C"]),
        ([(0, 100, [0, 40]), (100, 200, [50, 40])], ["50.000 µV at 100 °C"]),
        ([(0, 100, [0, 40_000])], ["cannot be stored", "°C"]),
    ],
)
def test_a_faulty_curve_is_refused_with_the_place(tctool, tmp_path, segments, words):
    write_definition(tmp_path / "mine.json", *segments)
    message = tctool.refusal("generate mine.json")
    assert [word for word in ["mine.json", *words] if word not in message] == []
    assert [path.name for path in tmp_path.iterdir()] == ["mine.json"]


@pytest.mark.parametrize("name", ["missing.json", ".", "picture.json"])
def test_unreadable_files(tctool, tmp_path, name):
    (tmp_path / "picture.json").write_bytes(b"\x89PNG\r\n\x1a\n\x00\xff")
    assert name in tctool.refusal(f"generate {name}")


def test_a_table_of_points_reaches_a_32_bit_board(tctool, tmp_path):
    table = ROOT / "docs/samples/din_l.csv"
    t_c, emf_uv = np.loadtxt(table, delimiter=",", skiprows=2, unpack=True, encoding="utf-8")
    tctool(f"generate {table} -o din_l.py")
    script = f"from din_l import TYPE\nprint(*[TYPE.nanovolts(int(t) * 1000) for t in {t_c.tolist()}])"
    found_nv = np.array(Runtime("mpy32f").run(script, path=[tmp_path]).split(), float)
    assert found_nv == pytest.approx(emf_uv * 1000, abs=10)
    assert curve("din_l.py").microvolts(t_c) == pytest.approx(emf_uv, abs=1e-6)


def test_between_the_points_of_a_table_the_curve_follows_the_wire(tmp_path):
    t_c, emf_uv = np.loadtxt(ROOT / "host_tests/data/K.csv", delimiter=",", skiprows=1, unpack=True)
    rows = [f"{t * 1.8 + 32:g};{emf / 1000}\n".replace(".", ",") for t, emf in zip(t_c, emf_uv, strict=True)]
    (tmp_path / "k.csv").write_text("t (°F);emf (mV)\n" + "".join(rows[1630:69:-20]), "utf-8")
    assert curve(tmp_path / "k.csv").microvolts(t_c[70:1631]) == pytest.approx(emf_uv[70:1631], abs=1.2)


@pytest.mark.parametrize(
    "rows", ["0,0 10,100 20,2000 30,2100 40,2200", "0,0 50,100 100,1000 150,2700", "20,800 30,1200"]
)
@pytest.mark.filterwarnings("ignore:.*a kink")
def test_a_table_that_a_spline_would_dip_in(tmp_path, rows):
    (tmp_path / "odd.csv").write_text("t_c,emf_uv\n" + "\n".join(rows.split()))
    t_c, emf_uv = np.array([row.split(",") for row in rows.split()], float).T
    odd = curve(tmp_path / "odd.csv")
    assert odd.celsius(emf_uv - emf_uv[0], t_c[0]) == pytest.approx(t_c, abs=1e-6)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("0,0", "needs 2 to 201 points, not 1"),
        (" ".join(f"{n},{n * 40}" for n in range(202)), "not 202"),
        ("0,0 100,4000 200,3900", "lines 3 and 4: the emf must rise"),
        ("0,0 100,4000 100,4001", "lines 3 and 4: the emf must rise"),
        ("0,0 100, 200,8000", "line 3"),
        ("-100,0 0,3554 100,7650", "3554 µV at 0 °C"),
    ],
    ids=range(6),
)
def test_a_faulty_table_is_refused(tctool, tmp_path, rows, words):
    (tmp_path / "mine.csv").write_text("t_c,emf_uv\n" + "\n".join(rows.split()))
    assert words in tctool.refusal("generate mine.csv")


def test_a_table_is_told_how_it_was_read_and_that_it_takes_no_options(tctool, tmp_path):
    (tmp_path / "mine.csv").write_text("t_c,emf_mv\n0,0\n100,4\n")
    assert "'emf_mv' as voltage in mV; the cold junction is taken as 0 °C" in tctool("generate mine.csv")
    (tmp_path / "mine.csv").write_text("t_c,emf\n0,0\n100,4\n")
    assert "takes no options" in tctool.refusal("generate mine.csv")
    (tmp_path / "mine.csv").write_text("t_c,emf_mv\n0,0\n100,a --b\n")
    assert "takes no options" not in tctool.refusal("generate mine.csv")


def test_a_curve_far_from_its_base_gets_a_warning(tctool, tmp_path):
    for slope, warned in ((41, False), (55, True)):
        segments = [{"t_min_c": 0, "t_max_c": 400, "c": [0, slope]}]
        (tmp_path / "a.json").write_text(
            json.dumps({"format": 1, "name": "a", "base": "K", "segments": segments})
        )
        tctool("convert a.json 100C")
        assert ("times that of its base, type K" in tctool.warnings) == warned


@pytest.mark.parametrize(
    ("segment", "zero_uv"),
    [
        ({"t_min_c": 0, "t_max_c": 400, "c": [500, 39, 0.002]}, 500),
        # 15 * 273.15 + 0.015 * 273.15**2
        ({"t_min_c": -269, "t_max_c": 27, "origin_c": -273.15, "c": [0, 15, 0.015]}, 5216.41),
    ],
)
def test_a_curve_that_is_not_zero_at_0_c_is_warned_of_everywhere(tctool, tmp_path, segment, zero_uv):
    def write(constant_uv):
        shifted = {**segment, "c": [constant_uv, *segment["c"][1:]]}
        (tmp_path / "m.json").write_text(json.dumps({"format": 1, "name": "m", "segments": [shifted]}))

    write(segment["c"][0])
    (tmp_path / "log.csv").write_text("emf_mv,cj_c\n0,25\n")
    words = f"the emf at 0 °C is {zero_uv} µV"
    for line in (
        "generate m.json",
        "convert m.py 20C",
        "table m.json",
        "info m.py",
        "log log.csv --type m.py",
    ):
        tctool(line)
        assert words in tctool.warnings
    with pytest.warns(UserWarning, match=words):
        curve("m.json")
    write(segment["c"][0] - zero_uv)
    assert tctool("convert m.json 0mV --cold 25C") == "25.000 °C\n" and not tctool.warnings


def test_a_published_or_measured_offset_is_not_warned_of(tctool, tmp_path):
    write_definition(tmp_path / "mine.json", (0, 100, [0.716, 12]))
    tctool("convert mine.json 50C")
    assert not tctool.warnings
    (tmp_path / "points.csv").write_text("t_c,emf_uv\n0,10\n100,4106\n200,8148\n")
    tctool("calibrate points.csv --type K -o probe.py")
    assert float(tctool("convert probe.py 0C --unit uV").split()[0]) == pytest.approx(10, abs=0.5)
    assert not tctool.warnings


@pytest.mark.parametrize(
    ("step_c", "wrong_uv", "at_c"), [(100, 8318, 200), (10, 8183, 200), (10, 20464, 500)]
)
def test_a_typo_in_a_table_is_warned_of(tctool, tmp_path, step_c, wrong_uv, at_c):
    table = dict(np.loadtxt(ROOT / "host_tests/data/K.csv", delimiter=",", skiprows=1))
    for changes in ({}, {at_c: wrong_uv}):
        rows = [f"{t_c},{(table | changes)[t_c]}\n" for t_c in range(0, 501, step_c)]
        (tmp_path / "k.csv").write_text("t_c,emf_uv\n" + "".join(rows))
        for line in ("generate k.csv", "convert k.py 150C"):
            tctool(line)
            assert f"a kink near {at_c} °C" in tctool.warnings if changes else not tctool.warnings


@pytest.mark.parametrize("name", catalog.type_names())
def test_no_standard_table_has_a_kink(name):
    exact = catalog.curve(name)
    low_c, high_c = float(exact.floor_c), float(exact.max_c)
    for step_c, digit_uv in product((1, 5, 10, 20, 25, 50, 100, 200, 250, 500), (1, 10)):
        inner_c = np.arange(np.ceil(low_c / step_c) * step_c, high_c, step_c)
        for t_c in (inner_c, np.unique([low_c, *inner_c, high_c])):
            emf_uv = (exact.emf_uv_array(t_c) / digit_uv).round() * digit_uv
            assert find_kink_c(t_c, emf_uv) is None, (step_c, digit_uv)
