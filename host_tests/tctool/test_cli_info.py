"""tctool info and tctool identify."""

import re

import pytest

import tc
from dev.paths import ROOT
from tctool._curves import catalog


def squeezed(text):
    return " ".join(text.split())


def test_the_list_has_every_type_with_its_trust(tctool):
    rows = [line.split() for line in tctool("info").partition("\n\n")[0].splitlines()[1:]]
    assert tuple(row[0] for row in rows) == tc.TYPES
    trust = {row[0]: row[-1] for row in rows}
    assert [trust[name] for name in "KCPD"] == ["table", "spot", "single", "recalled"]


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("", ["model-recalled and unconfirmed", "GOST's type M is another alloy", "differ by 3 to 4 K"]),
        ("k", ["Ni-10%Cr", "-270 to 1372 °C", "at 1300 °C", "-6.458 to 54.886 mV", "NIST Monograph 175"]),
        ("K", ["ASTM standard 0 to 1260 °C ±2.2 °C or ±0.75 %", "AWG 20 0.81 mm 980 °C", "KCB IEC class 2"]),
        ("K", ["+ yellow - red", "+ green - white", "±2 % only if ordered"]),
        ("S", ["1100 to 1600 °C ±(1 + 0.003 × (t - 1100)) °C"]),
        ("C", ["ASTM standard 426 to 2315 °C ±1 %", "one copy"]),
        *[(name, ["trade name, not an official letter"]) for name in "GDPM"],
        ("K_1968", ["not ITS-90", "4 to 280 K"]),
        ("JN", ["Published as Pt-67 against the leg"]),
        ("EN", ["Leg TN", "EN is the same leg"]),
        ("KP", ["half of type K's", "ASTM standard ±43 ±44"]),  # 2.2 °C at 39.5 and 40.0 µV/°C
        ("K", ["Ni-10%Cr, Chromel", "Alumel", "Do not recalibrate a used thermocouple"]),
        ("J", ["constantan", "above 760 °C may no longer conform"]),
        (
            "kx",
            ["Cable KX, for type K", "IEC class 1 -25 to 200 °C ±1.5 °C", "extension wire + yellow - red"],
        ),
        ("KCB", ["0 to 100 °C ±2.5 °C", "Colours IEC cable + green"]),
        ("B", ["Type B", "Pt-30%Rh"]),
        ("nisil", ["N Ni-14%Cr-1.5%Si"]),
        ("gost_l.json", ["Type L_GOST", "-200 to 800 °C", "GOST R 8.585"]),
    ],
)
def test_facts(tctool, gost_l, name, phrases):
    text = squeezed(tctool(f"info {name}"))
    assert [phrase for phrase in phrases if phrase not in text] == []


@pytest.mark.parametrize("name", [*catalog.type_names(), *catalog.leg_names()])
def test_every_type_states_its_source_and_trust(tctool, name):
    entry, text = catalog.entry(name), squeezed(tctool(f"info {name}"))
    assert entry.curve.source in text and entry.confidence_text in text


def test_the_manual_agrees_with_the_master(tctool):
    page = (ROOT / "docs/types.md").read_text("utf-8").replace("−", "-")
    rows = {
        row[0]: row[1:]
        for row in re.findall(r"^\| `(\w+)` \| (.*?) \| (.*?) \| (.*?) \| (\w+) \|", page, re.M)
    }
    listed = [re.split(r"  +", line) for line in tctool("info").partition("\n\n")[0].splitlines()[1:]]
    assert rows == {
        name: (plus, minus, span.removesuffix(" °C"), trust) for name, plus, minus, span, trust in listed
    }


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("yellow red", {"K yellow red"}),
        ("Red YELLOW", {"K yellow red"}),
        ("yellow/red", {"K yellow red"}),
        ("white green", {"K green white"}),
        ("white red", {"J white red"}),
        ("white black", {"J black white"}),
        ("red black", {"R black red", "S black red"}),
        ("gray red", {"B grey red"}),
        ("purple white", {"E violet white"}),
        ("red blue", {"T blue red", "L red blue"}),
        ("red blue --jacket brown", {"T blue red"}),
        ("red brown", {"U red brown"}),
        ("orange", {"N orange red", "R orange white", "S orange white"}),
        ("orange --jacket brown", {"N orange red"}),
        ("green white --jacket blue", {"K green white"}),
    ],
)
def test_colours(tctool, line, expected):
    heading, *rows = tctool(f"identify {line}").partition("\n\n")[0].splitlines()
    assert heading.split()[:3] == ["Type", "Positive", "Negative"]
    assert {" ".join(row.split()[:3]) for row in rows} == expected


def test_red_and_blue_may_have_either_polarity(tctool):
    assert "disagree on the polarity" in tctool("identify red blue") and "magnet" in tctool(
        "identify red blue"
    )
    assert "disagree" not in tctool("identify red yellow")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("red red", "no ASTM, IEC or DIN code has red with red"),
        ("yellow blue", "national code"),
        ("yellow red --jacket pink", "in a pink jacket"),
        ("yelow red", "'yelow'"),
        ("yellow red brown", "--jacket"),
    ],
)
def test_colours_that_fit_nothing(tctool, line, words):
    assert words in tctool.refusal(f"identify {line}")
