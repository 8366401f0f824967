"""What users have stored: their JSON, and the modules generated from it."""

import json
import re
from pathlib import Path

import pytest

import tc
from tctool._curves import definition
from tctool._errors import InputError
from tctool._generate._emit import _checksum, _Tables

FORMATS = Path(__file__).parents[1] / "data" / "formats"
MODULE = FORMATS / "type_module_1.py"
JSON = FORMATS / "type_definition_1.json"
GOST_L_AT_200_C_UV = 14560  # from the published table


def test_a_format_1_module_opens_on_every_runtime(kernel):
    script = "from type_module_1 import TYPE as L\n"
    script += "print(L.name, L.min_c, L.max_c, L.nanovolts(200000), L.celsius(14560.0))"
    name, *numbers = kernel.run(script, path=[FORMATS]).split()
    min_c, max_c, emf_nv, t_c = map(float, numbers)
    assert (name, min_c, max_c) == ("L_GOST", -200, 800)
    assert emf_nv / 1000 == pytest.approx(GOST_L_AT_200_C_UV, abs=0.51)
    assert t_c == pytest.approx(200, abs=0.01)


def test_format_1_definitions_open_whole():
    curve = definition.load(JSON)
    assert curve == definition.load(MODULE)
    assert [[str(c) for c in segment.c][1] for segment in curve.segments] == ["63.391502", "63.310975"]
    assert curve.emf_uv(200) == pytest.approx(GOST_L_AT_200_C_UV, abs=0.5)


def test_a_format_1_calibrated_probe_opens_whole(kernel):
    """The sample is a type K probe whose emf is 0.2 % high. NIST gives 41,276 µV at 1000 °C."""
    script = "from probe_module_1 import TYPE as P\nimport tc\n"
    script += "print(P.nanovolts(1000000), tc.tolerance(P, 1000, 2))"
    emf_nv, tolerance_c = map(float, kernel.run(script, path=[FORMATS]).split())
    assert (emf_nv / 1000, tolerance_c) == (pytest.approx(41_276 * 1.002, abs=0.52), pytest.approx(7.5))
    curve = definition.load(FORMATS / "probe_module_1.py")
    assert (curve.base, curve.emf_uv(1000)) == ("K", pytest.approx(41_276 * 1.002, abs=0.51))


def arguments():
    scope = {"load_type": lambda *fields: list(fields)}
    exec(MODULE.read_text().replace("from tc import load_type", ""), scope)
    return scope["TYPE"]


def test_a_newer_module_asks_for_an_upgrade():
    with pytest.raises(ValueError, match="upgrade tc"):
        tc.load_type(2, "something", "else")


@pytest.mark.parametrize("field", [3, 4, 5])
def test_any_changed_or_missing_number_is_refused(field):
    fields = arguments()
    words = fields[field]
    for at, word in enumerate(words):
        for changed in ((word + 1,), (word + (1 << 24),), (float(word),), ()):
            fields[field] = words[:at] + changed + words[at + 1 :]
            with pytest.raises(ValueError, match="damaged"):
                tc.load_type(*fields)


def test_a_table_that_leads_outside_itself_is_refused_despite_a_good_checksum():
    *head, limits, forward, inverse, checksum = arguments()

    def loaded(table):
        return tc.load_type(*head, limits, forward, table, _checksum(_Tables(limits, [forward], [table], [])))

    assert _checksum(_Tables(limits, [forward], [inverse], [])) == checksum
    assert loaded(inverse).celsius(0.0) == 0
    for table in (
        inverse[:-1],
        inverse[:-8],
        inverse[:3],
        (inverse[0] - 1, *inverse[1:]),
        (*inverse[:2], 0, *inverse[3:]),
        (*inverse[:3], 9999, *inverse[4:]),
    ):
        with pytest.raises(ValueError, match="damaged"):
            loaded(table)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_json_as_windows_saves_it(tmp_path, encoding):
    path = tmp_path / "mine.json"
    path.write_text(JSON.read_text().replace("L_GOST", "Lµ"), encoding=encoding, newline="\r\n")
    curve = definition.load(path)
    assert (curve.name, curve.segments) == ("Lµ", definition.load(JSON).segments)


def with_segment(**changes):
    return {"segments": [{"t_min_c": 0, "t_max_c": 100, "c": [0, 40], **changes}]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": 3, "new": 1}, "format 3, and this tctool reads up to format 2"),
        ({"format": None}, 'lacks "format"'),
        ({"segmets": []}, "unknown key 'segmets'"),
        ({"segments": []}, "list of 1 to 50"),
        ({"name": ["K"]}, '"name" must be text'),
        ({"base": "X"}, "unknown type 'X'"),
        ({"base": "KP"}, "single leg"),
        (with_segment(c=[0, "4,5"]), "c[1] of segment 1 must be a number"),
        (with_segment(c=[0, float("nan")]), "c[1] of segment 1 must be a number"),
        (with_segment(c=[0, "1e999999"]), "c[1] of segment 1 must be a number"),
        (with_segment(t_max_c=True), '"t_max_c" of segment 1 must be a number'),
        (with_segment(exp={"a0": 1}), '"exp" of segment 1 lacks "a1"'),
    ],
)
def test_bad_json_is_refused_with_its_place(changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        definition.from_text(json.dumps({"format": 1, "name": "mine", **with_segment(), **changes}))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "empty"),
        ("// mine\n{}", "starts with '//'"),
        ('{"a": [1,\n]}', "line 2 is not valid JSON: remove the comma"),
        ('{"a": 1, "a": 2}', "stands twice"),
        ('{"a":' * 100_000, "nested too deeply"),
    ],
    ids=lambda text: text[:12],
)
def test_text_that_is_not_json(text, message):
    with pytest.raises(InputError, match=message):
        definition.from_text(text)
