from installs import check_pico

import tc
from dev.paths import LIB, ROOT
from dev.runtimes import frozen_firmware
from dev.selftest import SCRIPT, VECTORS

HEAP_OF_EACH_TYPE = """
import gc, tc
tc.Thermocouple
for name in tc.TYPES:
    gc.collect()
    before = gc.mem_alloc()
    tc.get(name).nanovolts(0)
    gc.collect()
    print(gc.mem_alloc() - before)
"""
WITH_THE_HEAP_LOCKED = """
import micropython, tc
from array import array
def convert(probe, block):
    micropython.heap_lock()
    try:
        probe.millicelsius_into(block, block, 25_000)
        block[1] = probe.millicelsius(probe.nanovolts(300_000, 25_000), 25_000)
    finally:
        micropython.heap_unlock()
    print(*[(t_mc + 50) // 100 for t_mc in block])
convert(tc.K, array("i", [12_209_000 - 1_000_000, 0]))
"""


def frozen_pico(new_pico, folder, manifest):
    (folder / "manifest.py").write_text(manifest)
    return new_pico(None, firmware=frozen_firmware(folder / "manifest.py"))


def check_frozen(pico, backend="viper"):
    assert pico.run("import os\nprint(os.listdir())") == "[]\n"
    check_pico(pico, backend)
    assert pico.run(WITH_THE_HEAP_LOCKED) == "3000 3000\n"


def test_frozen_tables_are_right_and_stay_in_flash(new_pico, tmp_path):
    pico = frozen_pico(new_pico, tmp_path, f"include({str(ROOT / 'manifest.py')!r})")
    check_frozen(pico)
    pico.reset()
    heap_bytes = [int(line) for line in pico.lines(HEAP_OF_EACH_TYPE)]
    assert len(heap_bytes) == len(tc.TYPES)
    assert max(heap_bytes) < 1000
    pico.run(SCRIPT)
    pico.run(VECTORS)
    assert pico.run("run(VECTORS)").endswith("PASSED\n")


def test_freezing_without_viper(new_pico, tmp_path):
    check_frozen(
        frozen_pico(new_pico, tmp_path, f"include({str(ROOT / 'manifest.py')!r}, viper=False)"), "python"
    )


def test_any_other_way_of_freezing_is_right_too(new_pico, tmp_path):
    # Left to itself, the freezer stores most of a table as long integers.
    check_frozen(frozen_pico(new_pico, tmp_path, f"package('tc', base_path={str(LIB)!r})"))
