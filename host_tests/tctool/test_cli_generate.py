"""tctool generate, as a command. The generator has tests of its own."""

import json

import pytest

from dev.runtimes import Runtime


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
