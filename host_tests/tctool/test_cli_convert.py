"""tctool convert, and the quantities that it reads. Expected values are from NIST's tables."""

import json

import pytest

from tctool._curves import catalog


@pytest.mark.parametrize(
    ("line", "value", "within", "unit"),
    [
        ("K 3.096mV --cold 25C", 100, 0.025, "°C"),
        ("K --cold 77F 3.096mV --unit F", 212, 0.045, "°F"),
        ("k 212F", 4.096, 0.0005, "mV"),
        ("K 373.15K --unit uV", 4096, 0.5, "µV"),
        ("K 100C --cold -10C --unit V", 0.004488, 1e-6, "V"),
        ("K -200C", -5.891, 0.0005, "mV"),
        ("T -5.603mV --unit K", 73.15, 0.035, "K"),
        ("T -.005603V", -200, 0.035, "°C"),
        ("K 54.8864mV", 1372, 0, "°C"),
        ("K -454F", -6.458, 0.0005, "mV"),
        ("A 100C", 1.337, 0.0005, "mV"),
        ("gost_l.json 14.560mV", 200, 0.01, "°C"),
    ],
)
def test_either_direction(tctool, gost_l, line, value, within, unit):
    number, symbol = tctool(f"convert {line}").split()
    assert (float(number), symbol) == (pytest.approx(value, abs=within), unit)
    assert tctool.warnings == ""


@pytest.mark.parametrize(
    ("usual", "spellings"),
    [
        ("-1.5mV", ["-1500uV", "-1500µV", "-1500\u03bcV", "-1.5 mV", "'-1.5 mv'", "−1.5mV", "-1.5e-3V"]),
        (
            "100C",
            ["100°C", "+100c", "100degC", "100 deg C", "100℃", "100ºC", "1e2C", "'100\u00a0°C'", "212°F"],
        ),
    ],
)
def test_spellings(tctool, usual, spellings):
    assert {tctool(f"convert K {text}") for text in spellings} == {tctool(f"convert K {usual}")}


def test_zero_has_no_sign(tctool):
    assert tctool("convert K -0.001uV") == "0.000 °C\n"


@pytest.mark.parametrize("name", "BEJKNRST")
def test_nists_inverse_is_within_its_published_band(tctool, name):
    entry = catalog.entry(name)
    for part in entry.nist_inverse:
        for share in (0.01, 0.5, 0.99):
            t_c = part.t_min_c + share * (part.t_max_c - part.t_min_c)
            emf_uv = float(entry.curve.emf_uv(t_c) - entry.curve.emf_uv(25))
            shown = float(tctool(f"convert {name} {emf_uv}uV --cold 25C --inverse nist").split()[0])
            assert part.error_c[0] - 0.004 <= shown - t_c <= part.error_c[1] + 0.004


def test_nists_inverse_is_the_polynomial(tctool):
    # The coefficients as type_k.tab prints them, in mV.
    d = [0, 25.08355, 7.860106e-2, -0.2503131, 8.31527e-2, -1.228034e-2, 9.804036e-4, -4.41303e-5]
    d += [1.057734e-6, -1.052755e-8]
    expected = sum(term * 4.096**power for power, term in enumerate(d))
    assert tctool("convert K 4.096mV --inverse nist") == f"{expected:.3f} °C\n" != tctool("convert K 4.096mV")


@pytest.mark.parametrize(
    ("line", "words"),
    [("D 1000C", "unconfirmed"), ("C -10C", "extrapolated"), ("C 100C --cold -5C", "extrapolated")],
)
def test_warnings(tctool, line, words):
    assert tctool(f"convert {line}").endswith(" mV\n")
    assert words in tctool.warnings


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("K 4.096", "no unit"),
        ("K -200", "no unit"),
        ("K 4mV --cold 25", "no unit"),
        ("K 4,096mV", "decimal point"),
        ("K 4 096uV", "the unit must be"),
        ("K 4mA", "the unit must be"),
        ("K nanC", "does not start with a number"),
        ("K infmV", "does not start with a number"),
        ("K 1e99V", "too large"),
        ("K 1e999999999V", "the unit must be"),
        ("K -1K", "absolute zero"),
        ("K 4mV --cold 1mV", "C, F or K"),
        ("K 54.887mV", "-6.458 to 54.886 mV"),
        ("K 54mV --cold 25C", "-7.458 to 53.886 mV"),
        ("K 1373C", "-270 to 1372 °C"),
        ("K 1mV --cold 1400C", "--cold 1400 °C"),
        ("KP_AuFe 4.2K --cold 25C", "-273 to 7 °C"),
        ("T_1968 2K", "4 to 280 K"),
        ("B 0mV", "50 to 1820 °C"),
        ("KP 1mV", "single leg"),
        ("K 1mV --unit uV", "use C, F or K"),
        ("K -6mV --inverse nist", "-200 to 1372 °C"),
        ("C 1mV --inverse nist", "no inverse for type C"),
        ("K 100C --inverse nist", "turns a voltage into"),
        ("Q 1mV", "unknown type 'Q'"),
        ("missing.json 1mV", "cannot read missing.json"),
    ],
)
def test_refusals(tctool, line, words):
    assert words in tctool.refusal(f"convert {line}")


def test_a_users_curve_is_never_taken_for_the_standard_of_its_name(tctool, tmp_path):
    definition = {"format": 1, "name": "K", "segments": [{"t_min_c": 0, "t_max_c": 100, "c": [0, 10]}]}
    (tmp_path / "k.json").write_text(json.dumps(definition))
    assert tctool("convert k.json 500uV") == "50.000 °C\n"
    assert "no inverse" in tctool.refusal("convert k.json 500uV --inverse nist")
    assert "NIST" not in tctool("info k.json")


def test_a_two_valued_curve_gives_no_number(tctool, tmp_path):
    definition = {
        "format": 1,
        "name": "hump",
        "segments": [{"t_min_c": 0, "t_max_c": 150, "c": [0, 20, -0.1]}],
    }
    (tmp_path / "hump.json").write_text(json.dumps(definition))
    assert "not monotonic" in tctool.refusal("convert hump.json 700uV")


@pytest.mark.parametrize("value", ["4096000nV", "4.096 millivolts", "4096μV", "0.004096 Vdc"])
def test_the_command_line_takes_the_spellings_of_a_file(tctool, value):
    assert tctool(f"convert K {value} --cold '32 degrees Fahrenheit' --unit ºC") == "99.994 °C\n"
