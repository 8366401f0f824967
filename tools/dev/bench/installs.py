"""The flash and the heap that each way to install takes on the emulated Pico."""

import math
from collections.abc import Iterator, Mapping

from dev import library, selection
from dev.bench import size
from dev.bench.table import Line, show
from dev.errors import run_command
from dev.paths import ROOT
from dev.rig import attach_max31856
from dev.runtimes import Pico, ScriptError, frozen_firmware
from dev.runtimes._build import ensure
from tctool._board.inventory import LIST, list_of
from tctool._board.room import folders_of

_KB = 1024
_PARTS = ((None, None), ("K", "max31856"), ("K", "none"))
_READ = (
    "import machine, tc.max31856; s = tc.max31856.MAX31856(machine.SPI(0), machine.Pin(17)); s.temperature"
)
_FREE_BYTES = "import os; status = os.statvfs('/'); print(status[1] * status[4])"
# In one piece, so that what is left is in one piece too.
_BALLAST = "import gc; gc.collect(); ballast = bytearray(gc.mem_free() - {free_bytes})"


def _flash_kb(files: Mapping[str, bytes]) -> int:
    """Let the firmware itself write files of these sizes, and return by how much its free room falls."""
    sizes = {f"lib/{path}": len(content) for path, content in files.items()}
    sizes[f"lib/tc/{LIST}"] = len(list_of(path.removeprefix("tc/") for path in files))
    with Pico(None) as pico:
        before = int(pico.run(_FREE_BYTES))
        for folder in sorted(folders_of(sizes) - {""}):
            pico.run(f"os.mkdir({folder[:-1]!r})")
        for path, size_bytes in sizes.items():
            pico.run(f"with open({path!r}, 'wb') as file: file.write(bytes({size_bytes}))")
        return (before - int(pico.run(_FREE_BYTES))) // _KB


def _reads_with(pico: Pico, free_kb: int) -> bool:
    pico.reset()
    try:
        pico.run(f"{_BALLAST.format(free_bytes=free_kb * _KB)}\n{_READ}")
    except ScriptError:
        return False
    return True


def _heap_cells(pico: Pico) -> tuple[str, str]:
    """Return the heap that a sensor keeps, and the least free heap with which it loads and reads."""
    attach_max31856(pico)
    kept_kb = math.ceil(size.measure(pico, _READ)[0].heap_bytes / _KB)
    least_kb = next(kb for kb in range(kept_kb, 200, 4) if _reads_with(pico, kb))
    return str(kept_kb), str(least_kb)


def _lines() -> Iterator[Line]:
    for label, form in (("`.mpy` files", "armv6m"), ("Source", "source")):
        flash = [str(_flash_kb(library.build(form, selection.select(*parts)))) for parts in _PARTS]
        with Pico(form) as pico:
            yield Line((label, *flash, *_heap_cells(pico)))
    firmware = frozen_firmware(ROOT / "manifest.py")
    growth_kb = (len(firmware) - (ensure("pico") / "pico.bin").stat().st_size) // _KB
    with Pico(None, firmware=firmware) as pico:
        yield Line(("Frozen", f"{growth_kb}, in the firmware", "", "", *_heap_cells(pico)))


def main() -> None:
    """Print the table of docs/install.md."""
    flash = ("Flash: everything", "Type K and a MAX31856", "Type K alone")
    show(("Form", *flash, "Heap kept", "Free heap needed"), _lines())
    sources = library.without_native(library.sources()).values()
    print(f"The source in clusters of 1 KB: {sum(math.ceil(len(source) / _KB) for source in sources)} KB.")


if __name__ == "__main__":
    run_command(main)
