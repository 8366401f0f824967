"""The reader of people's CSV files: every way of saving a table gives the numbers that were put in."""

import csv
import io
import re
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tctool._calibration.reader import ROLES, read_points
from tctool._calibration.row import Setup
from tctool._errors import InputError
from tctool._files.encoding import SAMPLE_BYTES
from tctool._files.text import MAX_LINE_CHARS
from tctool._sheet import headings
from tctool._sheet.numbers import read_number
from tctool._sheet.records import records
from tctool._sheet.sheet import Choices, Sheet


def sheet_of(data, **choices):
    data = data.encode() if isinstance(data, str) else data
    return Sheet(io.BufferedReader(io.BytesIO(data)), "f.csv", ROLES, Choices(**choices))


def read(data, **choices):
    """Return the temperatures in °C and the voltages in µV, in one list."""
    (points,) = read_points(sheet_of(data, **choices), [Setup()])
    return [*points.t_c, *points.emf_uv]


TEMPERATURES = {
    "°C": lambda t: t,
    "degC": lambda t: t,
    "ºC": lambda t: t,
    "°F": lambda t: t * Decimal("1.8") + 32,
    "K": lambda t: t + Decimal("273.15"),
}
VOLTAGES = {"µV": 0, "uV": 0, "mV": -3, "V": -6}
HEADINGS = ["{} ({})", "{} [{}]", "{}/{}", "{} in {}", "{}_{}", "{} {}"]
TITLES = [
    "Calibration of probe 7",
    "emf in mV, against temperature; see below",
    "Operator{0}Jörg",
    "Voltage range{0}100",
    'The 12" probe',
    "sep={0}",
    "",
]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]


@st.composite
def saved_tables(draw):
    """Return a file's bytes, and the numbers in it."""

    def pick(choices):
        return draw(st.sampled_from(list(choices)))

    numbers = st.tuples(st.decimals(-270, 1800, places=2), st.decimals(-9000, 70000, places=1))
    rows = draw(st.lists(numbers, min_size=1, max_size=8))
    delimiter, mark, encoding = pick(",;\t"), pick(".,"), pick(ENCODINGS)
    minus = "-" if encoding == "cp1252" else pick("-−")
    t_unit, emf_unit, form = pick(TEMPERATURES), pick(VOLTAGES), pick(HEADINGS)
    case = pick([str, str.lower] if encoding == "cp1252" else [str, str.lower, str.upper])
    header = [
        form.format(pick(["T", "temperature"]), t_unit),
        form.format(pick(["emf", "Voltage"]), emf_unit),
    ]
    table = [[*map(case, header), "Note"]]
    for t_c, emf_uv in rows:
        cells = f"{TEMPERATURES[t_unit](t_c):.4f}", f"{emf_uv.scaleb(VOLTAGES[emf_unit]):f}"
        note = pick(["", "good", "emf (mV) low", 'a "b", c; d', "two\nlines", "été"])
        table.append([*(cell.replace(".", mark).replace("-", minus) for cell in cells), note])
    order = draw(st.permutations(range(3)))
    ending, file = pick(["\n", "\r\n", "\r"]), io.StringIO()
    for title in draw(st.lists(st.sampled_from(TITLES), max_size=3)):
        file.write(title.format(delimiter) + ending)
    quoting = pick([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    for row in table:
        line = io.StringIO()
        csv.writer(line, delimiter=delimiter, quoting=quoting).writerow([row[at] for at in order])
        file.write(line.getvalue()[:-2] + ending + pick(["", "", "", ending, delimiter * 2 + ending]))
    return file.getvalue().encode(encoding), [float(row[at]) for at in (0, 1) for row in rows]


@settings(max_examples=400)
@given(saved_tables())
@pytest.mark.slow
def test_however_a_table_is_saved_it_gives_the_same_numbers(saved):
    data, expected = saved
    assert read(data) == pytest.approx(expected, abs=1e-6)


@settings(max_examples=300)
@given(saved_tables(), st.integers(0, 400), st.binary(max_size=6), st.integers(0, 9))
@pytest.mark.slow
def test_a_damaged_file_gives_finite_numbers_or_one_line_of_error(saved, at, inserted, removed):
    try:
        assert np.isfinite(read(saved[0][:at] + inserted + saved[0][at + removed :])).all()
    except InputError as error:
        assert str(error).startswith("f.csv") and "\n" not in str(error)


@given(st.text('ab,"\n\r ', max_size=60))
def test_rows_lose_no_text_whatever_the_quotes(text):
    lines = io.StringIO(text, newline="").readlines()
    rows = list(records(lines, ","))
    assert "".join(row[1] for row in rows) == text
    assert all(row[1].startswith(lines[row[0] - 1]) for row in rows)


@settings(max_examples=300)
@given(st.lists(st.text("0123456789.,-e_ n", max_size=8), max_size=10), st.sampled_from(["point", "comma"]))
def test_the_quick_path_for_logs_reads_as_the_careful_one(cells, mark):
    sheet = sheet_of("emf (µV)\n1\n", mark={"point": ".", "comma": ","}[mark])
    column = sheet.channels[0][headings.EMF]
    careful = [column.value(cell, 2) for cell in cells]
    np.testing.assert_array_equal(column.values(cells, [2] * len(cells)), careful)


@pytest.mark.parametrize(
    ("heading", "role", "unit"),
    [
        ("emf (mV)", "emf", "mV"),
        ("µV", "emf", "µV"),
        ("EMF [ΜV]", "emf", "µV"),  # noqa: RUF001 (the capital of µ)
        ("emf_uv", "emf", "µV"),
        ("E.M.F., mV", "emf", "mV"),
        ("Type K (mV)", "emf", "mV"),
        ("terminal voltage (V)", "emf", "V"),
        ("emf type K", "emf", None),
        ("V", "emf", None),
        ("emf (mV) (µV)", "emf", None),
        ("battery (V)", None, "V"),
        ("reference emf (mV)", "reference", "mV"),
        ("cold junction (mV)", None, "mV"),
        ("T/K", "temperature", "K"),
        ("t90 / ℃", "temperature", "°C"),
        ("°F", "temperature", "°F"),
        ("Temp°C", "temperature", "°C"),
        ("TempF", "temperature", "°F"),
        ("Reference temperature (deg C)", "temperature", "°C"),
        ("temperature type K", "temperature", None),
        ("t (s)", None, None),
        ("probe C", None, None),
        ("ambient (°C)", None, "°C"),
        ("cold_c", "cold", "°C"),
        ("ColdJunction (°F)", "cold", "°F"),
        ("Reference junction, K", "cold", "K"),
        ("ΔE (µV)", "deviation", "µV"),
        ("E - Eref deviation (µV)", "deviation", "µV"),
        ("dE (µV)", "deviation", "µV"),
        ("Dev. (°C)", "deviation", "°C"),
        ("Dev1/ai0 (V)", "emf", "V"),
        ("Température de référence (°C)", "temperature", "°C"),
        ("Correction (°C)", "correction", "°C"),
        ("CJ correction (°C)", None, "°C"),
        ("max error (°C)", "difference", "°C"),
        ("error limit (°C)", None, "°C"),
        ("seebeck_uv_per_k", None, "K"),
        ("PTemp_C_Avg (Deg C)", "cold", "°C"),
        ("cold side (°C)", "temperature", "°C"),
        ("indicated (°F)", "shown", "°F"),
        ("± °C", "uncertainty", "°C"),
        ("U (µV, k=2)", "uncertainty", "µV"),
        ("Fixed point", "fixed-point", None),
        ("Bath", "run", None),
        ("run time", None, None),
    ],
)
def test_headings(heading, role, unit):
    found = headings.read_heading(heading)
    assert (found.role and found.role.name, found.unit and found.unit.symbol) == (role, unit)


@pytest.mark.parametrize(
    "cell", ["", "nan", "inf", "1_0", "0x10", "12:30", "1.2.3", "1 2", "4 A", "--1", "5²"]
)
def test_what_is_no_number(cell):
    assert read_number(cell) is None


@pytest.mark.parametrize(
    "text",
    [
        "t (°C);emf (mV)\n200;8,138\n1000;41,276",
        "t (°C)\temf (mV)\n200\t8,138\n1000\t41,276",
        "t, °C;emf, mV\n200,0;8,138\n1000,0;41,276",
        "t (°C),emf (µV)\n200,8138\n600,\n1000,41276",
        "t (°C);emf (mV)\n200,0;8.138\n1000,0;41.276",
        "t (°C);emf (µV)\n200,0;8.138\n1.000,0;41.276",
        "t (°C);emf (µV)\n200;8 138,0\n1\N{NO-BREAK SPACE}000;41'276",
        't (°C),emf (µV)\n200.0,"8,138"\n"1,000.0","41,276"',
        "t,emf\n°C,mV\n200,8.138\n1000,41.276",
        "t (°C),emf (mV)\n-,-\n200,8.138\n1000,41.276",
        "t,emf\n200 °C,8.138 mV\n1832 °F,41276µV",
        "°C,mV\n2e2,+8.138\n1.0E+03,41.276\n\x1a",
        "t (°C),emf (mV)\n200,8.138\n# moved the furnace\nt (°C),emf (mV)\n1000,41.276",
        "Channel,Voltage\nRate,10\n\nt (°C),emf (mV),battery (V)\n200,8.138,3.1,\n1000,41.276",
    ],
)
def test_other_ways_to_write_the_same_table(text):
    assert read(text) == pytest.approx([200, 1000, 8138, 41276])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Title\nt (°C),emf\n200,8.138", "line 2: 'emf' has no clear unit;.*--emf-unit"),
        ("t,emf (mV)\n200,8.138", "line 1: 't' has no clear unit;.*--temperature-unit"),
        ("t (°C),emf (mV)\n,µV\n200,8.138", "line 1: .* no clear unit"),
        ("t (°C),a (mV),b (mV)\n200,8.1,8.2", "line 1: the voltage may be any of .*--emf-column"),
        ("t (°C),x\n200,8.138", r"line 1: no voltage among 't \(°C\)', 'x';.*--emf-column"),
        ("true (°C),measured (°C)\n200,201", "line 1: no voltage .*a shown temperature with --shown-column"),
        ("x,emf (mV)\n200,8.138", "line 1: no true temperature .*--temperature-column"),
        ("200,8.138\n400,16.397", "line 1: there is no header.*--emf-column"),
        ("t (°C)\temf (µV)\n200\t8,138", "line 2: '8,138' may be 8138 or 8.138 µV;.*--decimal"),
        ("t (°C);emf (µV)\n200;8.138", "line 2: '8.138' may be 8.138 or 8138 µV;.*--decimal"),
        ("t (°C),emf (mV)\n200,8,138", "line 2: 3 cells under 2 headings;.*semicolons"),
        ('t (°C),emf (mV)\n200,8.1\n400,"16.4\n600,24.9', "line 3: a quote is opened"),
        ("t (°C),emf (mV)\n200,8.1\n400,#N/A", "line 3: the voltage '#N/A' is not"),
        ("t (°C),emf (mV)\n200,8.1\n400,1e999", "line 3: the voltage '1e999' is not"),
        ("t (°C),emf (mV)\n200,8.1\n400,16 °C", "line 3: the voltage '16 °C' is not"),
        ("t (°C),emf (mV)\n-300,8.1", "line 2: the true temperature, -300 °C, is outside"),
        ("t (°C),emf (mV)\nPb,8.1", "line 2: 'Pb' is neither a temperature nor a fixed point"),
        ("t (°C),emf (mV)\n1,1\n2,2\n3,3\nemf (mV),t (°C)\n4,4", "line 5: the columns change their order"),
        ("t (°C),emf (mV)\n", "has no calibration point"),
        (" \n\n", "is empty"),
        ("Dear Sir", "found no table"),
        (b"PK\x03\x04....", "save the sheet as CSV"),
    ],
)
def test_doubt_names_its_cause_its_line_and_its_cure(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_an_option_settles_the_decimal_mark():
    assert read("t (°C)\temf (µV)\n200\t8,138", mark=".") == [200, 8138]
    assert read("t (°C)\temf (µV)\n200\t8,138", mark=",") == [200, 8.138]


def test_a_late_windows_byte_is_read_like_an_early_one():
    text = "t,emf\n" + "200 C,8138 uV\n" * 2000 + "400 °C,16397 µV\n"
    assert read(text.encode("cp1252"))[2000::2001] == [400, 16397]


class Endless(io.RawIOBase):
    """A file that never ends, and counts what is taken from it."""

    def __init__(self, start, repeated):
        self.waiting, self.repeated, self.taken = start, repeated, 0

    def readable(self):
        return True

    def readinto(self, buffer):
        self.waiting += self.repeated * len(buffer) if len(self.waiting) < len(buffer) else b""
        buffer[:], self.waiting = self.waiting[: len(buffer)], self.waiting[len(buffer) :]
        self.taken += len(buffer)
        return len(buffer)


@pytest.mark.parametrize(
    ("repeated", "message"),
    [
        (b"9", "line 3: longer than the limit of 65,536"),
        (b"5,1\n", "line 10002: more than the limit of 10,000"),
    ],
)
def test_a_limit_stops_the_reading_at_once(repeated, message):
    file = Endless(b"t_c,emf_uv\n5,1\n", repeated)
    with pytest.raises(InputError, match=re.escape(message)):
        read_points(Sheet(io.BufferedReader(file), "f.csv", ROLES, Choices()), [Setup()])
    assert file.taken < SAMPLE_BYTES + 2 * MAX_LINE_CHARS


def test_a_line_at_the_limit_is_read():
    assert read("t_c,emf_uv,note\r\n" + "5,1,".ljust(MAX_LINE_CHARS, "x") + "\r\n6,2,\r\n") == [5, 6, 1, 2]


def test_a_run_named_once_holds_for_the_rows_below():
    (points,) = read_points(sheet_of("run,t_k,emf_uv\nHe,4,1\n,5,2\nN2,77,3\n,78,4\nhe.,6,5"), [Setup()])
    assert [point.run for point in points.rows] == ["he", "he", "n2", "n2", "he"]
