"""The suite can fail: in a scratch copy of the library, each driver drops a sign, and a test must notice."""

import shutil

import pytest
from front_ends import BY_NAME, FRONT_ENDS
from test_every_driver import test_follows_the_probe_through_both_signs as follows_the_probe

from dev.paths import LIB
from dev.rig import Rig
from dev.runtimes import Runtime

TWOS_COMPLEMENT = ("_frames.py", "(frame[start] ^ 0x80) - 0x80", "frame[start]")
# The front end, then the file, and the text before and after.
MUTANTS = [
    *((name, *TWOS_COMPLEMENT) for name in ("MAX31855", "MCP9600", "ADS1115", "ADS1118", "ADS1220")),
    ("MAX31856", "max31856.py", "found | self._decode(code)", "found | self._decode(abs(code))"),
    ("MAX31856", "max31856.py", "(code * 125 + 16)", "(abs(code) * 125 + 16)"),
    ("MAX31855", "max31855.py", "signed(frame, 0, 2)", "abs(signed(frame, 0, 2))"),
    ("MAX31855", "max31855.py", "signed(frame, 2, 2)", "abs(signed(frame, 2, 2))"),
    ("MAX6675", "max6675.py", "((frame >> 3) - _ROOM_CODE)", "abs((frame >> 3) - _ROOM_CODE)"),
    ("MCP9600", "mcp9600.py", "raw * _CODE_NV", "abs(raw) * _CODE_NV"),
    ("MCP9601", "mcp9600.py", "chip_mc(cold, 4)", "chip_mc(abs(cold), 4)"),
    ("ADS1115", "_ads111x.py", "scaled(code,", "scaled(abs(code),"),
    ("ADS1118", "_ads111x.py", "scaled(code,", "scaled(abs(code),"),
    ("ADS1118", "ads1118.py", "cold_code >> 2", "abs(cold_code) >> 2"),
    ("ADS1220", "ads1220.py", "scaled(code,", "scaled(abs(code),"),
    ("ADS1220", "ads1220.py", "cold_code >> 10", "abs(cold_code) >> 10"),
    ("Amplifier", "analog.py", "min(emf_nv,", "min(abs(emf_nv),"),
    ("AD8495", "analog.py", "min(emf_nv,", "min(abs(emf_nv),"),
]


@pytest.mark.parametrize(("name", "file", "before", "after"), MUTANTS)
def test_a_dropped_sign_is_caught(tmp_path, name, file, before, after):
    def run_suite():
        with Rig(Runtime("mpy32n", lib=tmp_path), "busio") as rig:
            follows_the_probe(rig, BY_NAME[name])

    shutil.copytree(LIB / "tc", tmp_path / "tc", ignore=shutil.ignore_patterns("__pycache__"))
    run_suite()
    path = tmp_path / "tc" / file
    source = path.read_text()
    assert source.count(before) == 1, "the driver has changed: bring this mutant up to date"
    path.write_text(source.replace(before, after))
    # A reading that is wrong or faulted, and not merely a copy that no longer runs.
    with pytest.raises(AssertionError, match=r"^(<Reading|misread)"):
        run_suite()


def test_every_driver_has_a_mutant():
    assert {name for name, *_ in MUTANTS} == {front.name for front in FRONT_ENDS}
