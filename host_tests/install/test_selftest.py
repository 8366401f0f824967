import re
import shutil

import pytest
from installs import dev, output, refusal

from dev import selection
from dev.paths import LIB
from dev.runtimes import NAMES, SMALLEST, Runtime
from dev.selftest import SCRIPT, VECTORS, vectors

STANDALONE = "import selftest, selftest_vectors\nprint(selftest.run(selftest_vectors.VECTORS))"
K_TABLE = "tc/_tables/k.py"
# A line of eight numbers is a row of a table, and its third is the row's value.
ROW_VALUE = re.compile(rb"(?m)^( +(?:-?\d+, ){2})(-?\d+)(?=(?:, -?\d+){5},$)")


def selftest(pico, folder):
    with pico.serial_port() as port:
        return dev("selftest", "--port", port, cwd=folder)


def test_the_vectors_are_current():
    assert VECTORS.read_text(encoding="utf-8") == vectors.text(), "stale: run `make generate`"


@pytest.mark.parametrize("name", NAMES)
def test_it_passes_on_every_runtime(name):
    report = Runtime(name).run(STANDALONE, path=[SCRIPT.parent])
    assert "Types installed: 29 of 29" in report
    assert report.endswith("PASSED\nTrue\n")


@pytest.mark.runtimes
def test_it_times_by_circuitpythons_clock_also_as_that_wraps():
    supervisor = """
import sys
class supervisor:
    now_ms = (1 << 29) - 80
    def ticks_ms():
        supervisor.now_ms = (supervisor.now_ms + 50) % (1 << 29)
        return supervisor.now_ms
sys.modules["supervisor"] = supervisor
"""
    report = Runtime(SMALLEST).run(supervisor + STANDALONE, path=[SCRIPT.parent])
    assert re.search(r"\n  celsius +2000.00\n", report)  # 25 calls in each 50 ms


def test_it_passes_on_the_pico_and_writes_nothing(pico, tmp_path):
    report = output(selftest(pico, tmp_path))
    assert "Back end: viper; floats of 24 bits\nTypes installed: 29 of 29" in report
    assert len(re.findall(r"^  \w+ +\d+\.\d+", report, re.MULTILINE)) == 5
    assert report.endswith("PASSED\n")
    assert pico.run("import os\nprint(os.listdir())") == "['lib']\n"


def test_a_wrong_table_fails_it(new_pico, tmp_path):
    files = selection.select("K T", "none")
    # About 0.005 °C.
    files[K_TABLE] = ROW_VALUE.sub(lambda row: b"%s%d" % (row[1], int(row[2]) + 256), files[K_TABLE])
    result = selftest(new_pico(None, {f"lib/{name}": source for name, source in files.items()}), tmp_path)
    assert refusal(result) == "error: the self-test failed"
    assert "Types installed: 2 of 29" in result.stdout
    assert re.findall(r"Out of bounds: type (\w+)", result.stdout) == ["K"]


def test_a_board_without_tc_is_told_so(new_pico, tmp_path):
    assert "tc is not on the board" in refusal(selftest(new_pico(None), tmp_path))


def test_no_type_at_all_is_no_pass(tmp_path):
    shutil.copytree(LIB / "tc", tmp_path / "tc", ignore=shutil.ignore_patterns("_tables"))
    assert Runtime("cpython", lib=tmp_path).run(STANDALONE, path=[SCRIPT.parent]).endswith("FAILED\nFalse\n")
