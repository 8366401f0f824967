import re

from installs import check_pico

import tc
from dev import library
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


def aligned_constants(files):
    """Return the constants that Cortex-M0 code loads by `ldr r, [pc]` and a branch over the word."""
    code = b"".join(library.build("armv6m", files).values())
    words = {int.from_bytes(word, "little") for word in re.findall(rb"(?s)\0[\x48-\x4f]\x01\xe0(....)", code)}
    # Each function has its signature so, and loads it only to refuse a wrong number of arguments.
    return words - {count << 17 | count << 1 for count in range(1, 9)}


def test_the_machine_code_runs_at_any_even_address():
    # Such a load needs 4-byte alignment and the freezer gives 2, so it would be wrong in some builds.
    sample = b"@micropython.viper\ndef mask(x: int) -> int:\n    return x & 0x7FFFFF\n"
    assert aligned_constants({"sample.py": sample}) == {0x7FFFFF}
    native = {name: source for name, source in library.sources().items() if library.is_native(source)}
    assert native
    assert aligned_constants(native) == set()
