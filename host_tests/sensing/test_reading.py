"""Readings, their faults, and the words for both."""

import json

import pytest
from pytest import approx
from toy import toy

import tc
from tc import faults


def test_a_reading_in_all_its_forms_and_never_changed(rig):
    chip, sensor = toy(rig)
    good = sensor.read()
    chip.faults = faults.OPEN
    bad = sensor.read()
    assert (good.celsius, good.fahrenheit, good.kelvin) == approx((100, 212, 373.15), abs=0.015)
    assert (good.ok, good.faults, good.emf_uv, good.cold_c) == (True, 0, approx(3096, abs=0.5), 25)
    assert (repr(good), repr(bad)) == ("<Reading 100.000 C>", "<Reading open probe>")
    for name in ("celsius", "fahrenheit", "kelvin"):
        with pytest.raises(tc.SensorError, match="open probe") as caught:
            getattr(bad, name)
        assert caught.value.faults == faults.OPEN
    for name in ("ok", "faults", "celsius", "emf_uv", "cold_c", "ticks_ms"):
        with pytest.raises(AttributeError):
            setattr(bad, name, 0)


def test_an_error_has_its_words_and_its_base_class_on_every_runtime(runtime):
    script = """
import tc
try:
    raise tc.SensorError(tc.faults.OPEN)
except RuntimeError as error:
    print(error, error.faults)
"""
    assert runtime.run(script) == "open probe 1\n"


def test_every_fault_has_its_own_bit_and_words():
    bits = [getattr(faults, name) for name in dir(faults) if name.isupper() and name[0] != "_"]
    assert sorted(bits) == [1 << place for place in range(len(bits))]
    words = {faults.describe(bit) for bit in bits}
    assert len(words) == len(bits)
    assert not any("unknown fault" in text for text in words)
    assert faults.describe(0) == "no fault"
    assert faults.describe(faults.OPEN | faults.TIMEOUT) == "open probe, conversion timed out"
    assert faults.describe(1 << 29) == "unknown fault 0x20000000"


def test_every_fault_has_its_name():
    for name in dir(faults):
        if name.isupper() and name[0] != "_":
            assert faults.names(getattr(faults, name)) == [name]


def test_names(rig):
    names = rig.module("tc.faults").names
    assert names(0) == []
    assert names(faults.TIMEOUT | faults.OPEN | 1 << 29) == ["OPEN", "TIMEOUT", "0x20000000"]


def test_as_dict_is_ready_for_json(rig):
    chip, sensor = toy(rig)
    good = sensor.read().as_dict()
    expected = {"ok": True, "celsius": 100, "emf_uv": 3096, "cold_c": 25, "ticks_ms": 101}
    assert good.pop("faults") == []
    assert good == approx(expected, abs=0.1)
    chip.raises = faults.NO_CHIP
    assert json.loads(json.dumps(sensor.read().as_dict())) == {
        "ok": False,
        "celsius": None,
        "faults": ["NO_CHIP"],
        "emf_uv": None,
        "cold_c": None,
        "ticks_ms": 202,
    }
