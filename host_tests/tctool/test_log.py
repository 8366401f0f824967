"""tctool log: right temperatures, every row kept, and no harm to any file."""

import csv
import io
import os
import re
import shutil
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from dev.paths import LIB, ROOT
from tctool._log import reprocess

HEADER = "n,emf (mV),cold (°C)"
COMMAND = [sys.executable, "-m", "tctool", "log", "log.csv", "--type", "K"]
ENVIRONMENT = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT / "tools"), str(LIB)])}


def convert(tctool, text, options="--type K", encoding="utf-8"):
    Path("log.csv").write_bytes(text.encode(encoding))
    tctool(f"log log.csv {options} -o out.csv")
    return Path("out.csv").read_bytes().decode(encoding)


def table(text, delimiter=","):
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))


@pytest.mark.parametrize("name", "BEJKNRST")
def test_a_published_table_comes_back_as_its_temperatures(tctool, name):
    t_c, emf_uv = np.loadtxt(ROOT / f"host_tests/data/{name}.csv", delimiter=",", skiprows=1, unpack=True)
    used = t_c >= (51 if name == "B" else -269)
    shutil.copy(ROOT / f"host_tests/data/{name}.csv", "log.csv")
    rows = np.array(table(tctool(f"log log.csv --type {name} --cold 0C"))[1:])[used]
    slope = np.convolve(np.gradient(emf_uv), np.ones(3) / 3, "same")[used]
    assert set(rows[:, 3]) == {"ok"}
    assert (np.abs(rows[:, 2].astype(float) - t_c[used]) <= 0.5 / np.maximum(slope - 0.4, 0.3) + 0.001).all()


def test_the_range_is_checked_after_compensation(tctool):
    rows = table(convert(tctool, f"{HEADER}\n1,-4.554,25\n2,-6.826,25\n3,6.813,33\n4,54.5,25\n5,-6.826,0\n"))
    assert [float(row[3]) for row in rows[1:4]] == pytest.approx([-100, -195.8, 200], abs=0.05)
    assert [row[3:] for row in rows[4:]] == [["", "over_range"], ["", "under_range"]]


def test_a_constant_cold_junction_and_another_unit(tctool):
    rows = table(convert(tctool, f"{HEADER}\n1,3.096,99\n", "--type K --cold 77F --unit F"))
    assert rows[0][3:] == ["temperature_f", "status"]
    assert float(rows[1][3]) == pytest.approx(212, abs=0.01)
    assert "cold junction 77 °F" in tctool.warnings


@pytest.mark.slow
def test_a_calibrated_type(tctool):
    Path("points.csv").write_text("t_c,emf_uv\n1000,41354\n")
    tctool("calibrate points.csv --type K -o probe.py --no-plot")
    assert table(convert(tctool, f"{HEADER}\n1,41.354,0\n", "--type probe.py"))[1][3] == "1000.000"
    assert "also the input" in tctool.refusal("log log.csv --type probe.py -o probe.py")


BAD_ROWS = {
    "1,OPEN,25": "bad_voltage",
    "2,,25": "bad_voltage",
    "3,nan,25": "bad_voltage",
    "4,1e999,25": "bad_voltage",
    "5,1_0,25": "bad_voltage",
    "6": "bad_voltage",
    "7,\0\0\0,25": "bad_voltage",
    "8,4.0": "bad_cold_junction",
    "9,4.096,n/a": "bad_cold_junction",
    "10,4.096,-300": "cold_junction_range",
    "11,1e300,25": "over_range",
    "12,4,096,25": "bad_row",
    '13,"4.096,25': "bad_row",
    "#N/A,#N/A,#N/A": "bad_voltage",
}


def test_a_bad_row_is_kept_marked_and_counted(tctool):
    text = convert(tctool, "\n".join([HEADER, *(f"{row}\n0,0,25" for row in BAD_ROWS)]))
    rows = table(text)
    assert [row[3:5] for row in rows[1::2]] == [["", status] for status in BAD_ROWS.values()]
    assert [row[0] for row in rows[1::2]] == [row.split(",")[0] for row in BAD_ROWS]
    assert rows[2::2] == [["0", "0", "25", "25.000", "ok"]] * len(BAD_ROWS)
    assert "\n12,4,096,,bad_row,25\n" in text
    assert "converted 14 of 28 rows; marked 8 bad_voltage (first at line 2), 2 bad_cold" in tctool.warnings


def test_a_log_may_open_with_a_long_fault(tctool):
    rows = table(convert(tctool, f"{HEADER}\n" + "x,OPEN,OPEN\n" * 600 + "x,0,25\n"))
    assert [row[4] for row in rows[1:]] == ["bad_voltage"] * 600 + ["ok"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_the_new_file_is_the_old_one_with_two_more_cells(tctool, encoding):
    lines = {
        "Four à céramique": "",
        "": "",
        'heure;emf;"cold";note': ";temperature_c;status",
        ";µV;°C;": ";;",
        '08:00;0,0;21,5;"a;\r\nb"': ";21,500;ok",
        "# porte ouverte": "",
        ";;;": "",
        "08:01;0;-5,25": ";;-5,250;ok",
    }
    text = convert(tctool, "".join(f"{line}\r\n" for line in lines), encoding=encoding)
    assert text == "".join(f"{line}{added}\r\n" for line, added in lines.items())
    assert tctool("log log.csv --type K") == text.replace("\r\n", "\n")
    assert ("took the text as Windows-1252" in tctool.warnings) == (encoding == "cp1252")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("note", ["\0", "\0\0", "\0" * 40, "\x02on\x03", "\aalarm", "\x11"], ids=ascii)
def test_a_serial_lines_control_codes_do_not_make_a_short_log_binary(tctool, note, encoding):
    text = convert(tctool, f"{HEADER}\n1,0,25\n{note},0,26\n3,0,27\n", encoding=encoding)
    assert text.endswith(f"\n1,0,25,25.000,ok\n{note},0,26,26.000,ok\n3,0,27,27.000,ok\n")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_the_first_letter_beyond_ascii_may_come_after_megabytes(tctool, encoding):
    remarks = f"# {'x' * 50_000}\n" * 45
    Path("log.csv").write_text(f"n,emf_mv,cold_c\n1,0,25\n{remarks}Tür,0 µV,26 °C\n", encoding)
    assert tctool("log log.csv --type K").endswith("\nTür,0 µV,26 °C,26.000,ok\n")


def test_a_boards_noise_at_reset_does_not_hide_the_units_of_a_utf8_log(tctool):
    Path("log.csv").write_bytes(b"\xff\x9cboot\n" + "emf (µV),cold (°C)\n3096,25\n".encode())
    tctool("log log.csv --type K -o out.csv")
    assert float(Path("out.csv").read_bytes().split(b",")[-2]) == pytest.approx(100, abs=0.01)


def test_a_stray_byte_in_utf8_alters_no_text_in_silence(tctool):
    Path("log.csv").write_bytes(b"\xffboot\n" + "n,emf_mv,cold_c\nTür,0,25\n".encode())
    assert tctool("log log.csv --type K").endswith(",0,25,25.000,ok\n")
    assert "took the text as Windows-1252" in tctool.warnings
    tctool("log log.csv --type K -o out.csv")
    assert Path("out.csv").read_bytes().endswith("\nTür,0,25,25.000,ok\n".encode())


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ('emf_mv,cj_c\n"0,0","21,5"\n', "", 'emf_mv,cj_c,temperature_c,status\n"0,0","21,5","21,500",ok\n'),
        ("emf_mv\n0,0\n", "--cold 5C", "emf_mv;temperature_c;status\n0,0;5,000;ok\n"),
        ("emf_mv\n-0.000001", "--cold 0C", "emf_mv,temperature_c,status\n-0.000001,0.000,ok"),
        ("7,0.0\n8,ERR\n", "--cold 5C --emf-column 2 --emf-unit mV", "7,0.0,5.000,ok\n8,ERR,,bad_voltage\n"),
        (
            "a\tb\n1\t0\n",
            "--cold 5C --emf-column b --emf-unit V",
            "a\tb\ttemperature_c\tstatus\n1\t0\t5.000\tok\n",
        ),
        ("emf_mv,Status\n0,on\n", "--cold 5C", "emf_mv,Status,temperature_c_2,status_2\n0,on,5.000,ok\n"),
        ("emf_mv\n0\nemf_mv\n0\n", "--cold 5C", "emf_mv,temperature_c,status\n0,5.000,ok\n" * 2),
    ],
)
def test_small_shapes(tctool, text, options, expected):
    assert convert(tctool, text, f"--type K {options}") == expected


CELLS = st.sampled_from(["=1+1", "@SUM(A1)", "-2+3", "+x", "-4.5", "25", "", " ", "a,b", 'q"', "1e3", "-inf"])


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.lists(CELLS, max_size=5), max_size=12))
def test_no_cell_is_changed_and_none_that_is_added_can_be_a_formula(tctool, rows):
    rows = [HEADER.split(","), ["0", "1.5", "25.5"], *(["id", *row] for row in rows)]
    file = io.StringIO()
    csv.writer(file).writerows(rows)
    for old, new in zip(rows, table(convert(tctool, file.getvalue())), strict=True):
        assert [cell.strip() for cell in new[:3] + new[5:]] == [
            c.strip() for c in old + [""] * (3 - len(old))
        ]
        assert re.fullmatch(r"(-?\d+\.\d{3}|temperature_c)?", new[3]) and re.fullmatch("[a-z_]+", new[4])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("n,emf,cj_c\n1,4.096,25\n", "--type K", "line 1: 'emf' has no clear unit"),
        ("n,emf_mv\n1,4.096\n", "--type K", "--cold-column, or give a constant such as --cold 25C"),
        ("n,emf_mv\n1,4.096\n", "--type K --cold 25", "has no unit"),
        ("n,emf_mv\n1,4.096\n", "--type KP_AuFe --cold 25C", "outside type KP_AuFe's range"),
        ("n,emf_mv\n1,4.096\n", "--type TP --cold 25C", "does not rise"),
        ("n,emf_mv\n1,4.096\n", "--type K --cold 25C --cold-column n", "not both"),
        ("emf (mV)\n1\n2\n3\nemf (V)\n0.004\n", "--type K --cold 0C", "line 5: 'emf (V)' changes the unit"),
        ("emf_mv\n" + "1\n" * 20_000 + "9" * 70_000, "--type K --cold 0C", "line 20002: longer than"),
    ],
    ids=range(8),
)
def test_a_refusal_however_late_leaves_the_old_output(tctool, text, options, message):
    Path("log.csv").write_text(text)
    Path("out.csv").write_text("old")
    assert message in tctool.refusal(f"log log.csv {options} -o out.csv")
    assert Path("out.csv").read_text() == "old" and sorted(os.listdir()) == ["log.csv", "out.csv"]


def test_the_input_is_never_written_to(tctool):
    text = f"{HEADER}\n1,4.096,0\n".encode()
    Path("log.csv").write_bytes(text)
    os.link("log.csv", "hard.csv")
    os.symlink("log.csv", "soft.csv")
    for name in ("log.csv", "./log.csv", "hard.csv", "soft.csv"):
        assert "also the input" in tctool.refusal(f"log log.csv --type K -o {name}")
    with open("log.csv", "ab") as appended:
        done = subprocess.run(COMMAND, stdout=appended, stderr=subprocess.PIPE, env=ENVIRONMENT, timeout=120)
    assert b"also the input" in done.stderr and Path("log.csv").read_bytes() == text


@pytest.mark.slow
def test_memory_does_not_grow_with_the_rows(tctool, monkeypatch):
    monkeypatch.setattr(reprocess, "_BATCH_ROWS", 500)
    monkeypatch.setattr("tctool._files.encoding.SAMPLE_BYTES", 20_000)
    convert(tctool, f"{HEADER}\n1,1,1\n")
    peaks = []
    for count in (3000, 30_000):
        Path("log.csv").write_text(
            f"{HEADER}\n" + "".join(f"{n},{n / 1000},25\n" for n in range(count)), "utf-8"
        )
        tracemalloc.start()
        tctool("log log.csv --type K -o out.csv")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert f"converted {count:,} of {count:,} rows" in tctool.warnings
    assert peaks[1] < peaks[0] + 200_000


def test_the_progress_bar_shows_on_a_terminal_only(tctool, monkeypatch):
    convert(tctool, f"{HEADER}\n1,1,1\n")
    assert "%|" not in tctool.warnings
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    convert(tctool, f"{HEADER}\n1,1,1\n")
    assert "%|" in tctool.warnings
