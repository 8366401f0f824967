"""What docs/install.md says of CircuitPython's smallest builds."""

from pathlib import Path

import pytest

from dev.runtimes import SMALLEST, Runtime, ScriptError

pytestmark = pytest.mark.runtimes

FORMATS = Path(__file__).parents[1] / "data" / "formats"


@pytest.mark.parametrize(
    ("script", "error"),
    [
        ("async def wait(): pass", "SyntaxError"),
        ("1 << 30", "OverflowError"),
        ("import io", "ImportError"),
        ("'a'.encode()", "AttributeError"),
        ("b'a'.decode()", "AttributeError"),
        ("delattr", "NameError"),
        ("import sys\nprint(file=sys.stdout)", "TypeError"),
        ("ValueError.__name__", "AttributeError"),
    ],
)
def test_the_stand_in_lacks_what_they_lack(script, error):
    Runtime("mpy32c").run(script)
    with pytest.raises(ScriptError, match=error):
        Runtime(SMALLEST).run(script)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("tc.tolerance(tc.K, 1000, 'standard')", 7.5),
        ("tc.calibration.Offset(-0.5)(20)", 19.5),
        ("tc.calibration.Points([(0, 1), (100, 103)])(50)", 52),
        ("tc.calibration.Offset(50, warn=False)(20)", 70),
        ("tc.filters.Smoother(1).update(tc.Reading(0, tc.ticks_ms(), 20_000)).celsius", 20),
        ("tc.filters.Limits(0, 10).update(tc.Reading(0, 0, 20_000)).clue_c", 20),
        ("tc.filters.combine([tc.Reading(0, 0, 20_000), tc.Reading(0, 0, 22_000)], 5).celsius", 21),
        ("tc.filters.HeaterWatch(60).update(tc.Reading(0, 0, 20_000), 0.5, target_c=90).celsius", 20),
        ("int(hasattr(tc, 'misspelt'))", 0),
        ("tc.cold_junction.NTC(lambda: 10_000, 10_000, beta=3950)()", 25),
    ],
)
def test_what_works_beside_the_conversions(expression, expected):
    assert float(Runtime(SMALLEST).run(f"import tc\nprint({expression})")) == pytest.approx(
        expected, abs=0.001
    )


def test_a_large_correction_warns():
    assert "too large" in Runtime(SMALLEST).run("import tc\ntc.calibration.Offset(50)")


@pytest.mark.parametrize("module", ["type_module_1", "probe_module_1"])
def test_a_users_own_type_converts_as_on_the_host(module):
    script = f"from {module} import TYPE\nprint(TYPE.millicelsius(20_000_000, 25_000))"
    assert Runtime(SMALLEST).run(script, path=[FORMATS]) == Runtime("cpython").run(script, path=[FORMATS])


@pytest.mark.parametrize(
    ("statement", "error"),
    [
        ("from tc.max31855 import MAX31855", "SyntaxError"),
        ("tc.calibration.Offset(1).save('probe.cal')", "AttributeError"),
        (f"tc.calibration.load({str(FORMATS / 'offset_1.cal')!r})", "AttributeError"),
    ],
    ids=["driver", "save", "load"],
)
def test_what_does_not_work_raises_and_writes_nothing(statement, error, tmp_path):
    with pytest.raises(ScriptError, match=error):
        Runtime(SMALLEST).run(f"import tc\n{statement}", cwd=tmp_path)
    assert not any(tmp_path.iterdir())
    Runtime("mpy32c").run(f"import tc\n{statement}", cwd=tmp_path)
