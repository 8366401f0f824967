"""The heap that tc keeps on the emulated Pico, against its limits. `make verify` runs this too."""

from collections.abc import Iterator
from itertools import pairwise

import tc
from dev import library
from dev.bench import size
from dev.bench.table import Line, show
from dev.chips.max6675 import Max6675
from dev.chips.max31855 import Max31855
from dev.chips.max31856 import Max31856
from dev.errors import CommandError, run_command
from dev.paths import ROOT
from dev.rig import PicoWires
from dev.runtimes import Pico, frozen_firmware
from dev.sim.probe import Probe

_KB = 1024
_SOURCE_LIMIT_KB = 450
_FIRST_USE = "import tc; tc.K.celsius(3096.0, 25.0); tc.get('K').microvolts(1.0); tc.RangeError"
# Using a sensor imports nothing more, which a test holds it to. So this is also the heap after any fault.
_FIRST_READ = (
    "import machine, tc.{0}; sensor = tc.{0}.{1}(machine.SPI(0), machine.Pin(17)); sensor.temperature; "
    "tc.faults.describe(0x7FFFFF); tc.faults.names(0x7FFFFF); repr(sensor.fetch())"
)
# The chip, its limit in KB, and its budget. These three are over budget, which each run prints. Their limits
# only keep them from growing.
_CHIPS = ((Max31855, 41, 34), (Max6675, 41, 34), (Max31856, 48, 42))


def _line(label: str, cost: size.Cost, limit_kb: int | None = None, aim_kb: int | None = None) -> Line:
    cells = (label, f"{cost.heap_bytes:,}", f"{cost.time_ms:,.0f}")
    if limit_kb and cost.heap_bytes > limit_kb * _KB:
        return Line(cells, f"{label}: over the limit of {limit_kb} KB")
    missed = aim_kb and cost.heap_bytes > aim_kb * _KB
    return Line(
        cells, note=f"{label}: within {limit_kb} KB, but over the budget of {aim_kb}" if missed else ""
    )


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
    for chip, chip_limit_kb, aim_kb in _CHIPS:
        name = chip.__name__.upper()
        with Pico() as pico:
            wires = PicoWires(pico)
            wires.attach(chip(wires.clock, Probe()), cs_gpio=17)
            (cost,) = size.measure(pico, _FIRST_READ.format(name.lower(), name))
            yield _line(f"`tc` with type K and a {name}, after a read", cost, chip_limit_kb, aim_kb)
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
    if failures:
        raise CommandError("; ".join(failures))


if __name__ == "__main__":
    run_command(main)
