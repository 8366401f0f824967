"""tctool log: what a file leaves in doubt is asked, and what the user states is followed."""

import gzip
import random
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

SHOWN = "--type K --shown-by K"


def write(text):
    Path("log.csv").write_bytes(text.encode() if isinstance(text, str) else text)


def log(tctool, text, options=SHOWN):
    """Return each converted cell as a whole number of °C, and each marked one's status."""
    write(text)
    found = re.findall(r"(-?\d+\.\d{3})[,;\t ]+ok\b|(bad_\w+|other_label)", tctool(f"log log.csv {options}"))
    return [status or round(float(number)) for number, status in found]


def refusal(tctool, text, options=SHOWN):
    write(text)
    return tctool.refusal(f"log log.csv {options}")


@pytest.mark.parametrize(
    ("header", "name"),
    [
        *((heading, "K") for heading in ("Thermocouple (K)", "TC1 (K)", "Thermocouple_K", "Probe_K")),
        ("Temperature_TC_K", "K"),
        ("TC_K", "J"),
        ("TC_C", "C"),
        ("TC1\n,K", "K"),
        ("TC_K,TC2 (mV)\ns,,mV", "K"),
    ],
)
def test_a_letter_that_may_be_a_type_is_asked_about(tctool, header, name):
    text, options = f"time,{header}\n0,400.0\n", f"--type {name} --shown-by {name} --shown-column position:2"
    assert "may be a type or a unit; give the unit with --shown-unit" in refusal(tctool, text, options)
    assert log(tctool, text, f"{options} --shown-unit C") == [400]
    assert log(tctool, text, f"{options} --shown-unit K") == [127]


@pytest.mark.parametrize(
    ("header", "name", "t_c", "unit"),
    [
        *(
            (heading, "K", 127, "K")
            for heading in ("temperature (K)", "T/K", "temp_k", "shown (K)", "TC (kelvin)")
        ),
        ("TC temperature (K)", "K", 127, "K"),
        ("TC1\ns,K", "K", 127, "K"),
        ("sample (K)", "E", 127, "K"),
        ("TC_K (°C)", "K", 400, "°C"),
        ("TC1 (C)", "K", 400, "°C"),
        ("TC1 (deg C)", "C", 400, "°C"),
        ("Probe_F", "K", 204, "°F"),
    ],
)
def test_a_plain_unit_is_taken_and_named(tctool, header, name, t_c, unit):
    assert log(tctool, f"time,{header}\n0,400.0\n", f"--type {name} --shown-by {name}") == [t_c]
    assert f"as shown temperature in {unit}\n" in tctool.warnings and "taken as 23 °C" in tctool.warnings


NUMBERED = "time,1,2,3\ns,degC,degC,degC\n0,100.0,200.0,300.0\n"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (NUMBERED, "--shown-column heading:2", [200]),
        (NUMBERED, "--shown-column position:2", [100]),
        (NUMBERED, "--shown-column 4", [300]),
        (NUMBERED * 2, "--all-channels", [100, 200, 300] * 2),
        ("time,101,102\n0,100.0,200.0\n" * 2, "--all-channels --shown-unit C", [100, 200] * 2),
        ("101,102\n100.0,200.0\n", "--header-line 1 --shown-column 102 --shown-unit C", [200]),
        ("t,101,102\n0,100.0,200.0\n", "--header-line 0 --shown-column 2 --shown-unit C", [101, 100]),
        ("a (°C),b\n1,2\n3,4\n5,6\nn;x\n0;7.0\n", "--header-line 5 --shown-column x --shown-unit C", [7]),
        ("n,TC1\nid,spool 7\n,K\n0,400\n", "--header-line 1 --units-line 3", [127]),
        ("n,T,TC1\ns,10 s,K\n0,1,400\n", "--units-line 2 --shown-column TC1", [127]),
        ("n,TC (°C)\n-,-\n0,400\n", "--units-line 0", ["bad_temperature", 400]),
        ("n,rate,TC1\ns,1/min,°F\n0,1,212\n", "", [100]),
        ("n,set (°C),a (°C),CJ (°C),b (°F)\n0,1,100,25,392\n", "--all-channels", [100, 200]),
        (
            "n,CH1,CH2,CH3\n0,100,200,25\n",
            "--all-channels --shown-unit C --cold-column CH3 --cold-unit C",
            [100, 200],
        ),
        ("n,TC_K,TC_J\n0,400,300\n", "--all-channels --shown-unit C --type J --shown-by J", [400, 300]),
    ],
    ids=range(15),
)
def test_the_user_states_the_layout(tctool, text, options, expected):
    assert log(tctool, text, f"{SHOWN} {options}") == expected


def test_all_channels_of_voltage_each_of_its_own_type(tctool):
    text = "n,a (mV),battery (V),b (µV)\n0,4.096,3.3,5269\n"  # K and J at 100 °C, by NIST's tables
    assert log(tctool, text, "--type K --type J --cold 0C --all-channels") == [100, 100]
    assert "not used: 'n', 'battery (V)'" in tctool.warnings


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (NUMBERED, "--all-channels --shown-column 4", "not both"),
        (NUMBERED, "--shown-column position:9", "not among the 4 columns"),
        (NUMBERED, "--header-line 9", "--header-line"),
        (NUMBERED, "--units-line 9", "--units-line"),
        (NUMBERED, "--header-line 2 --units-line 2", "on another line"),
        (NUMBERED, "--header-line -1", "give a line from 1"),
        ("time,101,102\n0,1.0,2.0\n", "--all-channels", "give --shown-unit"),
        (random.Random(0).randbytes(3000), "", "is a binary file"),
        (gzip.compress(NUMBERED.encode()), "", "is compressed"),
        (NUMBERED.encode("utf-16")[:-1], "", "text is damaged"),
        ("n,a (°C),b\n0,1,2\n", "--all-channels --type J", "found one channel, but --type is given 2 times"),
        (NUMBERED, "--all-channels --shown-unit C --shown-unit F", "only once"),
    ],
    ids=range(12),
)
def test_refusals(tctool, text, options, words):
    assert words in refusal(tctool, text, f"{SHOWN} {options}")


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        ("F = 212.0\nC = 100.0\nF = 212.0\n", 3, ["other_label", 100, "other_label"]),
        ("Temp: 100.0 *C\nTemp: 212.0 *F\n", 2, [100, "other_label"]),
        ("100.0 C\n212.0 F\n", 1, [100, "other_label"]),
        ("TC1: 100.0\nTC2: 200.0\nTC1: nan\nTC1: 101.0\n", 2, [100, "other_label", "bad_temperature", 101]),
        ("Mon,100.0\nTue,200.0\n", 2, [100, 200]),
    ],
    ids=range(5),
)
def test_a_row_with_another_label_is_marked(tctool, text, column, expected):
    assert log(tctool, text, f"{SHOWN} --shown-column {column} --shown-unit C") == expected


def test_a_log_with_the_zeros_of_a_power_cut_is_still_text(tctool):
    assert log(tctool, "n,t (°C)\n0,100\n" + "\0" * 512 + "\n\x1b[0m1,200\n") == [100, "bad_temperature", 200]


def save_workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell in (cell for row in book.active.rows for cell in row if cell.data_type == "f"):
        cell.data_type = "s"
    book.save("log.xlsx")


def test_a_workbooks_text_stays_text(tctool):
    save_workbook(
        ["=emf (mV)", "note"], [-1, "=1+2"], ["-1", "+x"], [-1, "-x"], [-1, "@SUM(A1)"], [-1, "a=b"]
    )
    rows = [
        line.split(",") for line in tctool("log log.xlsx --type K --cold 0C --emf-column =emf").splitlines()
    ]
    assert [row[0] for row in rows[:3]] == ["'=emf (mV)", "-1", "'-1"]
    assert [row[1] for row in rows[1:]] == ["'=1+2", "'+x", "'-x", "'@SUM(A1)", "a=b"]
    assert {row[3] for row in rows[1:]} == {"ok"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("part", "entry", "count", "words"),
    [
        ("xl/sharedStrings.xml", b"<si/>", 2_000_001, "2,000,000 strings"),
        ("xl/sharedStrings.xml", b"<r/>", 250_001, "1,000,000 bytes in one of its strings"),
        ("xl/worksheets/sheet2.xml", b"<x:row/>", 1_048_577, "1,048,576 rows"),
        ("xl/worksheets/sheet2.xml", b"<row>" + b"<c/>" * 12_001, 1000, "12,000,000 stored cells"),
        ("xl/_rels/more.rels", b"<a/>", 200_001, "200,000 entries in its index"),
    ],
    ids=range(5),
)
def test_a_workbook_past_a_limit_is_refused(tctool, part, entry, count, words):
    save_workbook(["emf (mV)"], [1])
    with zipfile.ZipFile("log.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(part.replace("Strings", "Strings2"), entry * count)
    assert f"more than the limit of {words}" in tctool.refusal("log log.xlsx --type K --cold 0C")
