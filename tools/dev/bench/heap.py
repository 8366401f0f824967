"""The heap that tc keeps on the emulated Pico, against its limits. `make verify` runs this too."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import tc
from dev import library
from dev.bench import size
from dev.bench.table import Line, show
from dev.errors import CommandError, run_command
from dev.front_ends import BY_NAME
from dev.on_pico import IMPORTS, wire
from dev.paths import LIB, ROOT
from dev.runtimes import Pico, Runtime, ScriptError, frozen_firmware

_KB = 1024
_SOURCE_LIMIT_KB = 450
_FIRST_USE = "import tc; tc.K.celsius(3096.0, 25.0); tc.get('K').microvolts(1.0); tc.RangeError"
# Using a sensor imports nothing more, which a test holds it to. So this is also the heap after any fault.
_FIRST_READ = (
    "import {module}; sensor = {sensor}; sensor.temperature; "
    "tc.faults.describe(0x7FFFFF); tc.faults.names(0x7FFFFF); repr(sensor.fetch())"
)
_CHIP_LIMITS_KB = {"MAX31855": 39, "MAX6675": 39, "MCP9600": 39, "MAX31856": 42}
_SOURCE_HEAP_KB = 76
# Each size of `shift` puts the modules in other places of the heap.
_FROM_SOURCE = """
import sys
shift = bytes(int(sys.argv[1]))
from tc.max31856 import MAX31856

class Unwired:
    def init(self, *_, **__): pass
    value = write = readinto = write_readinto = init

print(MAX31856(Unwired(), Unwired()).read())
"""


def _line(label: str, cost: size.Cost, limit_kb: int | None = None) -> Line:
    is_over = limit_kb is not None and cost.heap_bytes > limit_kb * _KB
    cells = (label, f"{cost.heap_bytes:,}", f"{cost.time_ms:,.0f}")
    return Line(cells, f"{label}: over the limit of {limit_kb} KB" * is_over)


def _loads_from_source(heap_kb: int) -> bool:
    try:
        for shift_bytes in range(0, 1800, 300):
            # From within the library, or the length of its path would count.
            Runtime("mpy32f", Path("."), heap_kb).run(_FROM_SOURCE, str(shift_bytes), cwd=LIB)
    except ScriptError as error:
        if "MemoryError" not in str(error):
            raise
        return False
    return True


def _least_source_heap_kb() -> int:
    """Return the heap in which, and in any larger, a MAX31856 loads from source."""
    return next(heap_kb for heap_kb in range(100, 0, -1) if not _loads_from_source(heap_kb)) + 1


def _largest_further_type(pico: Pico) -> tuple[str, size.Cost]:
    names = [name for name in tc.TYPES if name != "K"]
    costs = size.measure(pico, _FIRST_USE, *(f"tc.get({name!r})" for name in names))
    steps = [
        size.Cost(after.time_ms, after.heap_bytes - before.heap_bytes) for before, after in pairwise(costs)
    ]
    return max(zip(names, steps, strict=True), key=lambda pair: pair[1].heap_bytes)


def _lines() -> Iterator[Line]:
    for label, form, statement, limit_kb in (
        ("`import tc`", "armv6m", "import tc", None),
        ("`tc` with type K, viper", "armv6m", _FIRST_USE, 15),
        ("`tc` with type K, plain bytecode", "portable", _FIRST_USE, 15),
        ("`tc` with type K, from source", "source", _FIRST_USE, None),
    ):
        with Pico(form) as pico:
            yield _line(label, size.measure(pico, statement)[0], limit_kb)
    for name, chip_limit_kb in _CHIP_LIMITS_KB.items():
        with Pico() as pico:
            wired = wire(pico, BY_NAME[name])
            pico.run(IMPORTS)
            (cost,) = size.measure(pico, _FIRST_READ.format(module=wired.module, sensor=wired.sensor))
            yield _line(f"`tc` with type K and the {name}, after a read", cost, chip_limit_kb)
    with Pico() as pico:
        name, cost = _largest_further_type(pico)
        yield _line(f"The largest further type ({name})", cost, 4)
    with Pico(None, firmware=frozen_firmware(ROOT / "manifest.py")) as pico:
        name, cost = _largest_further_type(pico)
        yield _line(f"The largest further type, frozen ({name})", cost, 1)


def main() -> None:
    """Print the table of docs/performance.md, and fail if a limit is passed."""
    failures = show(("Loaded", "Heap kept, bytes", "Time, ms"), _lines())
    source_kb = sum(map(len, library.sources().values())) / _KB
    print(f"All of lib/tc as source: {source_kb:.0f} KB.\n")
    if source_kb > _SOURCE_LIMIT_KB:
        failures.append(f"the source is over {_SOURCE_LIMIT_KB} KB")
    heap_kb = _least_source_heap_kb()
    print(f"From source, a MAX31856 loads in a heap of {heap_kb} KB on mpy32f.\n")
    if heap_kb > _SOURCE_HEAP_KB:
        failures.append(f"loading from source takes over {_SOURCE_HEAP_KB} KB")
    if failures:
        raise CommandError("; ".join(failures))


if __name__ == "__main__":
    run_command(main)
