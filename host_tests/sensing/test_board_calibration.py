"""tc.calibration: its arithmetic, its file, and its effect on every way of reading every sensor."""

import ast
import shutil
from pathlib import Path

import numpy as np
import pytest
from front_ends import FRONT_ENDS, Bench
from hypothesis import given
from hypothesis import strategies as st

from dev.paths import ROOT
from dev.rig import RIGS, Rig
from tc import calibration
from tc.calibration import FileError, Offset, Points

FORMATS = ROOT / "host_tests/data/formats"
KILN = [(280, 300), (1072, 1270)]


def evaluate(runtime, *expressions, cwd=None):
    """Return the value of each expression on the runtime, or the name and text of what it raises."""
    script = f"""
from tc.calibration import *
for expression in {expressions!r}:
    try:
        print(repr(eval(expression)))
    except Exception as error:
        print(repr(type(error).__name__ + ": " + str(error)))
"""
    return [ast.literal_eval(line) for line in runtime.run(script, cwd=cwd).splitlines()]


def test_two_points_correct_a_kiln_and_keep_the_nearest_offset_outside(runtime):
    found = evaluate(runtime, *(f"Points({KILN}, warn=False)({t})" for t in (676, 280, 1072, 20, 1200.5)))
    assert found == pytest.approx([785, 300, 1270, 40, 1398.5], abs=0.001)


def test_an_error_so_large_warns_of_the_wiring(capsys):
    assert "wiring" in Points(KILN).warning
    assert "wiring" in capsys.readouterr().err
    assert "wiring" in Offset(-15, warn=False).warning
    assert Points([(0.4, 0), (1209, 1200)]).warning is None  # at the edge of ASTM's standard tolerance
    assert capsys.readouterr() == ("", "")


def test_the_warning_is_printed_on_a_board(pico):
    assert "check the wiring" in pico.run(f"import tc\ntc.calibration.Points({KILN})")


def test_many_points_agree_with_numpy(runtime):
    random = np.random.default_rng(1)
    shown = np.arange(-250, 2500, 55.125)
    true = (shown + random.uniform(-5, 5, len(shown))).round(3)
    asked = random.integers(-270 * 8, 2600 * 8, 300) / 8
    pairs = list(zip(shown.tolist(), true.tolist(), strict=True))
    (found,) = evaluate(runtime, f"[round(t * 1000) for t in map(Points({pairs}), {asked.tolist()})]")
    # A 30-bit float has steps of 0.001 °C up there, and each literal is parsed a few steps off.
    assert np.array(found) / 1000 == pytest.approx(asked + np.interp(asked, shown, true - shown), abs=0.005)


BAD = {
    "Points([])": "two or more",
    "Points([(1, 2)])": "use Offset",
    "Points([(100, 100), (0, 0)])": "shown temperatures must rise",
    "Points([(0, 0), (0.0001, 5)])": "shown temperatures must rise",
    "Points([(0, 0), (50, 60), (100, 60)])": "true temperatures must rise, but point 3",
    "Points([0, 100])": "pair",
    "Points([(0, 0, 0), (1, 1, 1)])": "pair",
    "Points([(0, 0), ('100', 100)])": "not a number",
    "Points([(0, 0), (None, 100)])": "not a number",
    "Points([(0, 0), (float('nan'), 100)])": "not a temperature",
    "Points((t, t) for t in range(201))": "at most 200",
    "Offset(float('inf'))": "not a temperature",
    "Offset(1e9)": "not a temperature",
}


def test_bad_points_are_refused_in_words(runtime):
    for said, words in zip(evaluate(runtime, *BAD), BAD.values(), strict=True):
        assert said.startswith("ValueError") and words in said


def test_files_of_format_1_open(runtime):
    points, offset = evaluate(runtime, "load('points_1.cal').points", "load('offset_1.cal')(25)", cwd=FORMATS)
    assert np.ravel(points) == pytest.approx([-196.4, -195.8, 0.4, 0, 101.2, 100], abs=1e-3)
    assert offset == pytest.approx(24.6, abs=1e-3)


def test_every_runtime_writes_the_same_bytes(runtime, tmp_path):
    largest = Points([(t * 39.999 - 3999.999, t * 39.998 - 3999.997) for t in range(200)])
    largest.save(str(tmp_path / "largest.cal"))
    saves = "Points([(-196.4, -195.8), (0.4, 0), (101.2, 100)]).save('a')", "load('largest.cal').save('b')"
    assert evaluate(runtime, *saves, cwd=tmp_path) == [None, None]
    assert (tmp_path / "a").read_bytes() == (FORMATS / "points_1.cal").read_bytes().replace(b"\r", b"")
    assert (tmp_path / "b").read_bytes() == (tmp_path / "largest.cal").read_bytes()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b", "largest.cal"]


def test_the_checksum_is_the_crc_24_of_openpgp():
    assert calibration._check_line(b"123456789") == b"check 21cf02\n"  # the catalogued check value


@given(st.sets(st.integers(-270_000, 2_500_000), min_size=2, max_size=20), st.integers(-9000, 9000))
def test_a_saved_correction_loads_unchanged(tmp_path_factory, shown_mc, offset_mc):
    path = str(tmp_path_factory.getbasetemp() / "round-trip.cal")
    pairs = [(t / 1000, (t + offset_mc) / 1000) for t in sorted(shown_mc)]
    Points(pairs).save(path)
    assert calibration.load(path).points == pairs


def test_every_truncation_and_every_flipped_bit_is_refused(tmp_path):
    whole, path = (FORMATS / "points_1.cal").read_bytes(), tmp_path / "probe.cal"
    damaged = [whole[:length] for length in range(len(whole))] + [whole + b"\0", whole * 2, whole * 500]
    damaged += [
        whole[:at] + bytes([whole[at] ^ 1 << bit]) + whole[at + 1 :]
        for at in range(len(whole))
        for bit in range(8)
    ]
    for data in damaged:
        path.write_bytes(data)
        with pytest.raises(FileError, match=r"probe\.cal"):
            calibration.load(str(path), missing_ok=True)


def test_bad_files_are_refused_in_words(runtime, tmp_path):
    def sealed(body):
        return body + calibration._check_line(body)

    files = {
        b"tc-calibration 2\nanything": "has format 2, and this tc reads up to 1: update tc",
        b"\xff\xfe\0\0": "is not a calibration file",
        b"tc-calibration 1\n0 400\ncheck 000000\n": "checksum is wrong",
        sealed(b"tc-calibration 1\n"): "1 to 200 points",
        sealed(b"tc-calibration 1\n5 5\n0 0\n"): "must rise",
        sealed(b"tc-calibration 1\n0 99999999999999\n"): "damaged",
        sealed(b"tc-calibration 1\n0 \xff\n"): "damaged",
    }
    for number, data in enumerate(files):
        (tmp_path / str(number)).write_bytes(data)
        shutil.copy(FORMATS / "points_1.cal", tmp_path / f"{number}.new")  # a draft never hides damage
    found = evaluate(runtime, *(f"load('{n}', missing_ok=True)" for n in range(len(files))), cwd=tmp_path)
    for said, words in zip(found, files.values(), strict=True):
        assert said.startswith("FileError") and words in said


def test_a_missing_file_is_an_error_unless_allowed(runtime, tmp_path):
    error, allowed = evaluate(runtime, "load('no.cal')", "load('no.cal', missing_ok=True)", cwd=tmp_path)
    assert error.startswith(("OSError", "FileNotFoundError")) and allowed is None


def test_windows_line_ends_are_no_damage(tmp_path):
    (tmp_path / "probe.cal").write_bytes((FORMATS / "offset_1.cal").read_bytes().replace(b"\n", b"\r\n"))
    assert calibration.load(str(tmp_path / "probe.cal")).offset_c == -0.4


def test_a_power_cut_at_every_byte_of_two_saves_loses_nothing(runtime):
    seen = set()
    for line in runtime.run(Path(__file__).with_name("power_cuts.py")).splitlines():
        atomic, old, after_one, *after_two = line.split()
        assert after_one in (old, "2")
        assert len(after_two) > 45  # a cut for each byte of the file
        assert set(after_two) == {after_one, "3"} and after_two[-1] == "3"
        seen.add((atomic, old, after_one))
    assert len(seen) == 8


def test_a_pico_keeps_its_calibration_through_a_reset_and_a_full_flash(pico):
    pico.run("import tc\ntc.calibration.Offset(5).save('p.cal')\ntc.calibration.Offset(-0.5).save('p.cal')")
    pico.reset()
    said = pico.run("""
import tc
for size in (60_000, 2000):
    try:
        for number in range(1000):
            with open(f"filler{size}-{number}", "wb") as file:
                file.write(bytes(size))
    except OSError:
        pass
try:
    tc.calibration.Points([(t, t) for t in range(200)]).save("p.cal")
except OSError:
    print("full")
print(tc.calibration.load("p.cal")(100))
""")
    assert said.split() == ["full", "99.5"]


def test_a_write_that_silently_falls_short_leaves_the_old_file(tmp_path, monkeypatch):
    path = str(tmp_path / "probe.cal")
    Offset(1).save(path)
    monkeypatch.setattr(calibration.os, "fsync", lambda number: calibration.os.ftruncate(number, 10))
    with pytest.raises(OSError, match="full"):
        Offset(2).save(path)
    assert calibration.load(path).offset_c == 1


def readings(rig, sensor):
    """Yield a reading by each public path."""
    yield sensor.read()
    yield rig.run(sensor.read_async())
    yield rig.tc.read_all([sensor])[0]
    yield rig.run(rig.tc.read_all_async([sensor]))[0]
    sensor.start()
    while not sensor.ready():
        rig.clock.advance(20)
    yield sensor.fetch()


def check_every_path(rig, sensor):
    """The probe is at 300 °C, which the correction makes 324.495."""
    for reading in readings(rig, sensor):
        assert reading.celsius == pytest.approx(324.495, abs=0.5)
        assert reading.kelvin == pytest.approx(reading.celsius + 273.15, abs=0.002)
        assert reading.fahrenheit == pytest.approx(reading.celsius * 1.8 + 32, abs=0.002)
    assert sensor.temperature == pytest.approx(324.495, abs=0.5)


@pytest.mark.parametrize("runtime_and_api", [RIGS[0], RIGS[-1]], ids="-".join)
def test_every_sensor_applies_it_on_every_read_path(runtime_and_api):
    modes = [{"on_chip": True}, {"continuous": True}]
    with Rig(*runtime_and_api) as rig:
        correction = rig.module("tc.calibration").Points(KILN, warn=False)
        for front, options in [(front, {}) for front in FRONT_ENDS] + [("MAX31856", mode) for mode in modes]:
            check_every_path(rig, Bench(rig, front, hot_c=300.0, calibration=correction, **options).sensor)


def test_a_further_channel_has_a_calibration_of_its_own():
    with Rig() as rig:
        bench = Bench(rig, "ADS1220", hot_c=300.0, calibration=Offset(5))
        _, plain = bench.add_channel((2, 3), hot_c=300.0)
        assert plain.temperature == pytest.approx(300, abs=0.01)
        check_every_path(rig, bench.sensor.channel((2, 3), calibration=Points(KILN, warn=False)))
