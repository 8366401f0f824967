"""tctool log: temperatures that an instrument showed, several channels, damage, and the files of loggers."""

import csv
import io
import os
import subprocess
import sys
import zipfile
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from dev.chips.max6675 import Max6675
from dev.chips.max31855 import Max31855
from dev.paths import LIB, ROOT
from dev.sim.clock import Clock
from dev.sim.probe import Probe
from tctool._files import workbook_limits
from tctool._log import reprocess

# NIST's type K: 1.000 mV at 25 °C, 4.096 at 100 and 8.138 at 200.
HEADER = "time,emf (mV),CJ (°C)"
CLEAN = f"{HEADER}\n1,3.096,25.0\n2,7.138,25.0\n"
CLEAN_C = ["100.000", "199.994"]


def log(tctool, text, options="--type K"):
    Path("log.csv").write_text(text, "utf-8")
    return tctool(f"log log.csv {options}")


def refusal(tctool, text, options="--type K"):
    Path("log.csv").write_text(text, "utf-8")
    return tctool.refusal(f"log log.csv {options} -o out.csv")


def column(text, heading):
    return [row[heading] for row in csv.DictReader(io.StringIO(text))]


def fates(text):
    """Return the temperature of each converted row, and the status of each other."""
    rows = [line.replace(",", " ").split() for line in text.splitlines()]
    return [
        row[-2] if row[-1] == "ok" else row[-1] for row in rows if row and ("_" in row[-1] or row[-1] == "ok")
    ]


def test_the_clean_file(tctool):
    assert fates(log(tctool, CLEAN)) == CLEAN_C
    assert list(map(float, CLEAN_C)) == pytest.approx([100, 200], abs=0.02)


@pytest.mark.parametrize("part", [*"KJNTERS", "MAX6675"])
def test_a_chips_straight_line_is_undone(tctool, part):
    is_old = part == "MAX6675"
    clock, probe = Clock(), Probe("K" if is_old else part, hot_c=-100 if part == "T" else 700, cold_c=31)
    chip = Max6675(clock, probe) if is_old else Max31855(clock, probe, part)
    clock.sleep_ms(300)
    chip.tick()
    chip.select()
    shown_c = (int.from_bytes(chip.frame[:2], signed=True) >> (3 if is_old else 2)) / 4
    options = f"--type {probe.type_name} --shown-by {part if is_old else 'max31855' + part}"
    (found_c,) = fates(log(tctool, f"temperature (°C),CJ (°C)\n{shown_c},31\n", options))
    assert float(found_c) == pytest.approx(probe.hot_c, abs=0.25)  # the chips show quarter degrees
    assert abs(shown_c - probe.hot_c) > 1


@pytest.mark.parametrize(
    ("shown_by", "cells", "expected"),
    [
        ("MAX6675", "0 1023.75 nan", "under_range over_range bad_temperature"),
        ("MAX31855S", "2047.75 -2048", "over_range under_range"),
        ("T", "401 -271 OPEN 25", "over_range under_range bad_temperature 25.000"),
    ],
)
def test_what_is_off_the_instruments_scale_is_no_temperature(tctool, shown_by, cells, expected):
    text = "t (°C)\n" + "\n".join(cells.split()) + "\n"
    assert fates(log(tctool, text, f"--type K --shown-by {shown_by} --cold 25C")) == expected.split()


def test_without_a_cold_junction_the_instrument_is_in_a_room(tctool):
    text = "time,setpoint (°F),reference (°F),kiln (°F)\n1,1,1,482\n"
    assumed = log(tctool, text, "--type S --shown-by K")
    # Near 23 °C K gives 40.4 µV/°C and S 5.9, and at 980 °C S gives 11.5.
    assert "taken as 23 °C, and each degree that they were off moves a result by up to 3.0" in tctool.warnings
    assert assumed == log(tctool, text, "--type S --shown-by K --cold 23C --shown-column kiln")
    assert "warning" not in tctool.warnings


def test_channels_take_their_names_and_their_own_options(tctool):
    text = "n,Inlet (mV),=out_uV,CJ a (°C),CJ b (°F)\n1,3.096,5269,25,32\n2,OPEN,5269,25,32\n"
    options = "--type K --type J --emf-column inlet --emf-column 3 --cold-column 4 --cold-column 5"
    new = log(tctool, text, options)
    assert column(new, "Inlet_status") == ["ok", "bad_voltage"] and column(new, "out_status") == ["ok", "ok"]
    found_c = column(new, "Inlet_temperature_c")[0], column(new, "out_temperature_c")[1]
    assert list(map(float, found_c)) == pytest.approx([100, 100], abs=0.02)  # J has 5.269 mV at 100 °C
    assert "Inlet: converted 1 of 2 rows" in tctool.warnings and "out: converted 2 of 2" in tctool.warnings
    assert log(tctool, new, options).splitlines()[0].endswith(",out_temperature_c_2,out_status_2")


def test_channels_without_names_of_their_own_are_numbered(tctool):
    options = "--type K --shown-by K --cold 20C --shown-column 1 --shown-column 2"
    assert column(log(tctool, "t (°C),T (°F)\n100,392\n", options), "channel2_temperature_c") == ["200.000"]


def test_an_option_that_is_overridden_is_not_passed_over(tctool):
    assert fates(log(tctool, CLEAN, "--type J --type K")) == CLEAN_C
    assert "--type is given 2 times, and only the last counts" in tctool.warnings


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("time,TC (°C)\n1,100\n", "", "say what showed them with --shown-by"),
        (CLEAN, "--shown-column 2", "--shown-by"),
        (CLEAN, "--shown-by K --emf-column 2", "use --shown-column"),
        (CLEAN, "--shown-by K", "no shown temperature among"),
        ("a (°C),b (°C)\n1,2\n", "--shown-by K", "may be any of"),
        ("a (°C)\n1\n", "--shown-by MAX31856", "give the type that it was set to"),
        ("a_mv,b_mv,c_mv\n1,2,3\n", "--cold 0C --cold 1C" + " --emf-column 1" * 3, "once for each of the 3"),
        ("emf (mV),cold water (°C)\n1,12\n", "", "no cold junction among"),
        ("pressure (mV),CJ (°C)\n1,12\n", "", "no voltage among"),
        (CLEAN * 2 + "time,CJ (°C),emf (mV),RH\n3,25,3.1,40\n", "", "line 7: the columns change their order"),
        (CLEAN * 2 + "time,TC2 (µV),CJ (°C)\n3,3100,25\n", "", "line 7: a table with other columns"),
        ("n,emf,CJ\n,mV,°C\n" + "1,3,25\n" * 3 + "n,emf,CJ\n,V,°C\n", "", "line 7: 'V' changes the unit"),
        (CLEAN, "--delimiter ab", "give comma, semicolon"),
        (CLEAN, "--sheet 1", "only with a workbook"),
    ],
    ids=lambda value: value[:20],
)
def test_doubt_stops_the_log(tctool, text, options, words):
    assert words in refusal(tctool, text, f"--type K {options}")


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER},note\n1,3.096,25.0\n2,7.138,25.0\n",
        f"{HEADER},note\n1,3.096,25.0,lid on\n2,7.138,25.0\n",
        f"{HEADER}\n1,3.096,25.0\n2,7.138,25",
        "time emf (mV) CJ (°C)\n1 3.096 25\n2 7.138 25\n",
        "# time  probe emf (mV)  cold junction (°C)\n   1   3.096  25\n   2\t7.138  25 \n",
        "time emf CJ\n(s) (mV) (°C)\n1 3.096 25\n2 7.138 25\n",
        "time emf_mv cj_c\n2024-01-02 10:00 3.096 25\n2024-01-02 10:01 7.138 25\n",
        '"the time" "emf (mV)" "CJ (°C)"\n"a b" 3.096 25\n"c d" 7.138 25\n',
        "".join(
            f"10:00:01.100 -> {line}\n" for line in ("booting", "emf_mv,cj_c", "3.096,25", "", "7.138,25")
        ),
        "n,emf,CJ\n,mV,°C\n1,3.096,25\nn,emf,CJ\n,mV,°C\n2,7.138,25\n",
        "TOA5,Rig\nTIMESTAMP,BattV,TC,PTemp\nTS,Volts,mV,Deg C\n,Smp,Avg,Smp\nx,12.6,3.096,25\n"
        "TOA5,Rig\nTIMESTAMP,BattV,TC,PTemp\nTS,Volts,mV,Deg C\n,Smp,Avg,Smp\nx,12.6,7.138,25\n",
    ],
    ids=range(11),
)
def test_however_a_log_is_written_it_gives_the_clean_result(tctool, text):
    assert fates(log(tctool, text)) == CLEAN_C
    assert "converted 2 of 2 rows" in tctool.warnings and "warning" not in tctool.warnings


def test_between_spaces_the_columns_stay_in_line(tctool):
    new = log(tctool, "n emf(uV) CJ(C)\n1 300 25\n2 OPEN 25\n3 300\n4 3 0 25\n5 0 25\n")
    assert [line.split()[3:5] for line in new.splitlines()[2:]] == [
        ["nan", "bad_voltage"],
        ["nan", "bad_cold_junction"],
        ["nan", "bad_row"],
        ["25.000", "ok"],
    ]


def test_empty_cells_between_tabs_are_not_closed_up(tctool):
    text = "CJ (°C)\tnote\temf (mV)\tRH (%)\tdate and time\n22.5\t\tOPEN\t40\t2024-01-02 10:00\n"
    assert fates(log(tctool, text)) == ["bad_voltage"]


def test_a_header_that_does_not_fit_spaced_columns_is_not_guessed_at(tctool):
    text = "cold junction emf(mV)\n25 3.096\n25 7.138\n"
    assert "--emf-column" in refusal(tctool, text, "--type K --cold 25C")


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("0~3.096\n0~7.138\n", "--delimiter ~"),
        ("0 3,096\n0 7,138\n", "--delimiter space"),
        ("0 3.096\n0 7.138\n", ""),
    ],
)
def test_a_file_without_a_header(tctool, text, option):
    new = log(tctool, text, f"--type K --cold 25C --emf-column 2 --emf-unit mV {option}")
    assert fates(new.replace(",", ".").replace("~", ",")) == CLEAN_C


@pytest.mark.parametrize(
    ("cells", "last", "status"),
    [
        ("25.0 25.1", "2", "bad_row"),
        ("25.06 25.12 25.19", "25.2", "bad_row"),
        ("25 25", "2", "bad_row"),
        ("2.5E+1 2.5E+1", "2.5", "bad_row"),
        ("25.06 25.12 25.19", "25.25", "ok"),
        ("25.5 25.25 25", "26", "ok"),
        ("10 10", "9", "ok"),
    ],
)
def test_a_last_line_without_its_end(tctool, monkeypatch, cells, last, status):
    monkeypatch.setattr(reprocess, "_BATCH_ROWS", 3)
    text = "emf_mv,cj_c\n" + "\n".join(f"1,{cell}" for cell in (*cells.split(), last))
    assert column(log(tctool, text), "status")[-1] == status
    assert column(log(tctool, text + "\n"), "status")[-1] == "ok"


@pytest.mark.parametrize(
    ("unit", "cells", "marked"),
    [
        ("C", "85 25 25 -127 -127.00 25 999.9 -99.9", [0, 3, 4, 6, 7]),
        ("F", "77 -196.6 185 -99", [1, 2, 3]),
        ("C", "-127 -127", [0, 1]),
        ("C", "84.6 84.9 85 85 85 85 85.1", []),
        ("C", "-195.8 -196", []),  # liquid nitrogen
    ],
)
def test_a_stand_in_for_the_cold_junction_is_marked(tctool, monkeypatch, unit, cells, marked):
    monkeypatch.setattr(reprocess, "_BATCH_ROWS", 3)
    statuses = column(
        log(tctool, f"emf_mv,cj_{unit}\n" + "".join(f"1,{c}\n" for c in cells.split())), "status"
    )
    assert statuses == ["bad_cold_junction" if at in marked else "ok" for at in range(len(statuses))]


def test_a_fault_that_reads_like_a_heading_is_only_a_fault(tctool):
    assert fates(log(tctool, f"{HEADER},error\n1,Error,25,1\n2,3.096,25,0\n")) == ["bad_voltage", CLEAN_C[0]]


def test_a_total_is_no_reading(tctool):
    assert fates(log(tctool, CLEAN + "Total:,10.234,50.0\n")) == [*CLEAN_C, "bad_row"]


def test_readings_above_the_header_are_not_passed_over(tctool):
    log(tctool, "Rate,10\n0,3.096,25.0\n" + CLEAN)
    assert "readings above the header, which were only copied: line 2\n" in tctool.warnings


def labview(separator, mark, second_unit="Volts"):
    def segment(unit, emf):
        return f"|\nChannels|2||\nSamples|1||1|\nY_Unit_Label|{unit}||Deg C|\n***End_of_Header***|\n" + (
            f"X_Value|TC|X_Value|CJC|Comment\n0_0|{emf}|0_0|25_000\n".replace("0_", f"0{mark}").replace(
                "5_", f"5{mark}"
            )
        )

    name = {"\t": "Tab", ",": "Comma"}[separator]
    top = f"LabVIEW Measurement|\nSeparator|{name}\nDecimal_Separator|{mark}\n***End_of_Header***|\n"
    return (top + segment("Volts", "0_003096") + segment(second_unit, "0_007138")).replace("|", separator)


@pytest.mark.parametrize(("separator", "mark"), ["\t.", "\t,", ",."])
def test_labviews_separators_and_segments(tctool, separator, mark):
    old = labview(separator, mark)
    pairs = zip(old.splitlines(), log(tctool, old).splitlines(), strict=True)
    added = [
        new.removeprefix(line).strip(separator).split(separator)[0] for line, new in pairs if new != line
    ]
    assert added == ["temperature_c", f"100{mark}000", "temperature_c", f"199{mark}994"]
    assert "'mV' changes the unit" in refusal(tctool, labview(separator, mark, "mV"))


def save_workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save("log.xlsx")


ROWS = [["Kiln"], [], [*HEADER.split(","), "RH"], [datetime(2024, 1, 2, 10), 3.096, 25, 40], [2, 7.138, "25"]]


def test_a_workbook(tctool):
    save_workbook(Data=[*ROWS, [3, "=1+1", 25, 40]])
    assert fates(tctool("log log.xlsx --type K")) == [*CLEAN_C, "bad_voltage"]  # no result was saved with it
    tctool("log log.xlsx --type K -o out.csv")
    assert "\n2024-01-02 10:00:00,3.096,25,40,100.000,ok\n" in Path("out.csv").read_text("utf-8")
    assert "the output is CSV" in tctool.refusal("log log.xlsx --type K -o out.xlsx")


def test_no_sheet_is_passed_over(tctool):
    save_workbook(Monday=ROWS, Points=[["t (°C)", "emf (µV)"], [1000, 41354]])
    assert "the sheets 'Monday', 'Points'; choose" in tctool.refusal("log log.xlsx --type K")
    assert "choose one with --sheet" in tctool.refusal("log log.xlsx --type K --sheet Tuesday")
    assert fates(tctool("log log.xlsx --type K --sheet monday")) == CLEAN_C
    assert "41354.00" in tctool("calibrate log.xlsx --type K --sheet Points")


def rewrite_sheet(change):
    with zipfile.ZipFile("log.xlsx") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile("log.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, change(data) if name.endswith("sheet2.xml") else data)


def test_a_workbook_that_is_not_as_it_says(tctool, monkeypatch):
    save_workbook(Data=ROWS)
    rewrite_sheet(lambda data: data.replace(b'"A1:D5"', b'"A1:A1"'))
    assert fates(tctool("log log.xlsx --type K")) == CLEAN_C
    monkeypatch.setattr(workbook_limits, "MAX_UNPACKED_BYTES", 2_000_000)
    rewrite_sheet(lambda data: data + b" " * 3_000_000)
    assert "limit of 2,000,000 bytes unpacked" in tctool.refusal("log log.xlsx --type K")
    rewrite_sheet(lambda data: data.strip()[:-200])
    assert "is damaged" in tctool.refusal("log log.xlsx --type K")


@pytest.mark.parametrize("name", ["log.csv", "log.xlsx"])
def test_standard_input(tctool, name):
    Path("log.csv").write_text(CLEAN, "utf-16")
    save_workbook(Data=ROWS)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT / "tools"), str(LIB)])}
    command = [sys.executable, "-m", "tctool", "log", "-", "--type", "K"]
    said = subprocess.check_output(command, input=Path(name).read_bytes(), env=environment, timeout=120)
    assert fates(said.decode(errors="replace")) == CLEAN_C


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("0 25 850 25", "1 above 150 °C (first at line 4)"),
        ("298.15 298.15", "2 above 150 °C (first at line 2)"),
        ("25 OPEN -200", "1 after a jump of over 50 °C (first at line 4)"),
        ("-195.8 -195.7", None),
        ("-268.9 -268.9", None),
        ("0 25 65.6 110 150", None),
    ],
)
@pytest.mark.parametrize("batch_rows", [1, 100])
def test_an_unlikely_cold_junction_is_warned_of(tctool, monkeypatch, cells, words, batch_rows):
    monkeypatch.setattr(reprocess, "_BATCH_ROWS", batch_rows)
    log(tctool, HEADER + "\n" + "".join(f"1,4.096,{cell}\n" for cell in cells.split()))
    assert f"unlikely cold junction: {words}" in tctool.warnings if words else "warn" not in tctool.warnings


@pytest.mark.parametrize(
    ("shown_by", "unit", "cells", "expected"),
    [
        ("K", "°C", "1372 -270 1371.9 -269.9", "over_range under_range ok ok"),
        ("K", "°F", "2501.6 -454", "over_range under_range"),
        ("S", "°C", "1768 1768.1 -50 1767.9", "over_range over_range under_range ok"),
        ("C", "°C", "0 2315", "ok over_range"),
        ("B", "°C", "0 300", "under_range ok"),
    ],
)
def test_a_reading_stuck_at_the_end_of_the_scale_is_marked(tctool, shown_by, unit, cells, expected):
    text = f"t ({unit})\n" + "\n".join(cells.split()) + "\n"
    assert (
        column(log(tctool, text, f"--type J --shown-by {shown_by} --cold 25C"), "status") == expected.split()
    )


@pytest.mark.parametrize(
    "label", ["Std dev", "Std. Dev.", "STDEV.S", "Average:", "Mean (all)", "Min", "max value", "Count", "σ"]
)
def test_a_row_of_statistics_is_no_reading(tctool, label):
    assert fates(log(tctool, f"{CLEAN}{label},0.002,0\n")) == [*CLEAN_C, "bad_row"]


def test_a_setting_or_a_place_is_no_statistic(tctool):
    assert fates(log(tctool, "power,emf (mV),CJ (°C)\nmin,3.096,25\nmax,7.138,25\n")) == CLEAN_C
    assert fates(log(tctool, "place,emf (mV),CJ (°C)\nsump,3.096,25\n2nd,7.138,25\n")) == CLEAN_C


def test_a_cold_junction_column_is_not_ignored_in_silence(tctool):
    overridden = log(tctool, CLEAN, "--type K --cold 0C")
    assert "warning: 'CJ (°C)' was ignored in favour of --cold" in tctool.warnings
    assert log(tctool, CLEAN, "--type K --cold 0C --cold-column none") == overridden
    assert "warning" not in tctool.warnings


def test_a_room_that_does_not_matter_is_no_warning(tctool):
    assert fates(log(tctool, "t (°C)\n100\n", "--type K --shown-by K")) == ["100.000"]
    assert "taken as 23 °C" in tctool.warnings and "warning" not in tctool.warnings
