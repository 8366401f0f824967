"""`make bench`: print the tables of docs/performance.md. Exits with an error if a first target is missed."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import tc
from dev import library
from dev.bench import size, speed
from dev.errors import CommandError, run_command
from dev.paths import ROOT
from dev.rig import attach_max31856
from dev.runtimes import Pico, frozen_firmware

_KB = 1024
_FIRST_USE = "import tc; tc.K.celsius(3096.0, 25.0)"
_FIRST_READ = (
    "import machine, tc.max31856; "
    "sensor = tc.max31856.MAX31856(machine.SPI(0), machine.Pin(17), tc.K); sensor.temperature"
)


class _Line(NamedTuple):
    cells: tuple[str, ...]
    met: bool = True


def _speed() -> Iterator[_Line]:
    viper, plain = speed.measure("armv6m"), speed.measure("portable")
    if (viper.backend, plain.backend) != ("viper", "python"):
        raise CommandError(f"the bundles picked the back ends {viper.backend} and {plain.backend}")
    yield _Line(("Baseline", f"{viper.baseline:,.0f}", "1×", "", ""))
    for label, cycles, baseline, first, second in (
        ("`celsius`, viper", viper.celsius, viper.baseline, 5, 10),
        ("`millicelsius`, viper", viper.millicelsius, viper.baseline, 12, 25),
        ("`millicelsius_into`, viper, per sample of 256", viper.into, viper.baseline, 100, 200),
        ("`celsius`, plain bytecode", plain.celsius, plain.baseline, 2, 3),
        ("`millicelsius`, plain bytecode", plain.millicelsius, plain.baseline, 2.5, 4),
    ):
        ratio = baseline / cycles
        targets = [f"{target}×, {'met' if ratio >= target else 'not met'}" for target in (first, second)]
        yield _Line((label, f"{cycles:,.0f}", f"{ratio:.1f}×", *targets), ratio >= first)
    yield _Line(("MAX31856 `fetch()`, viper", f"{speed.fetch_cycles():,.0f}", "", "", ""))


def _size_line(label: str, cost: size.Cost, limit_kb: int | None = None) -> _Line:
    met = limit_kb is None or cost.heap_bytes <= limit_kb * _KB
    limit = f"{limit_kb} KB, {'met' if met else 'not met'}" if limit_kb else ""
    return _Line((label, f"{cost.heap_bytes:,}", f"{cost.time_ms:,.0f}", limit), met)


def _largest_further_type(pico: Pico) -> tuple[str, size.Cost]:
    names = [name for name in tc.TYPES if name != "K"]
    costs = size.measure(pico, _FIRST_USE, "tc.get", *(f"tc.get({name!r})" for name in names))[1:]
    steps = [
        size.Cost(after.time_ms, after.heap_bytes - before.heap_bytes) for before, after in pairwise(costs)
    ]
    return max(zip(names, steps, strict=True), key=lambda pair: pair[1].heap_bytes)


def _size() -> Iterator[_Line]:
    for label, form, statement, limit_kb in (
        ("`import tc`", "armv6m", "import tc", None),
        ("`tc` with type K, viper", "armv6m", _FIRST_USE, 8),
        ("`tc` with type K, plain bytecode", "portable", _FIRST_USE, 8),
        ("`tc` with type K, from source", "source", _FIRST_USE, None),
        (
            "`tc` with type K, after `microvolts`, `tc.get` and `tc.RangeError`",
            "armv6m",
            f"{_FIRST_USE}; tc.get('K').microvolts(1.0); tc.RangeError",
            None,
        ),
        ("`tc` with type K and the MAX31856, after a read", "armv6m", _FIRST_READ, 18),
    ):
        with Pico(form) as pico:
            attach_max31856(pico)
            yield _size_line(label, size.measure(pico, statement)[0], limit_kb)
    with Pico() as pico:
        name, cost = _largest_further_type(pico)
        yield _size_line(f"The largest further type ({name})", cost, 4)
    with Pico(None, firmware=frozen_firmware(ROOT / "manifest.py")) as pico:
        name, cost = _largest_further_type(pico)
        yield _size_line(f"The largest further type, frozen ({name})", cost, 1)


def _print(heading: tuple[str, ...], lines: Iterator[_Line]) -> bool:
    print(f"| {' | '.join(heading)} |\n{'|---' * len(heading)}|")
    met = True
    for line in lines:
        print(f"| {' | '.join(line.cells)} |", flush=True)
        met &= line.met
    print()
    return met


def main() -> None:
    """Measure everything, even after a miss."""
    print("On the emulated Pico, at 125 MHz and without flash cache misses:\n")
    met = _print(("Call", "Cycles", "Speed", "First target", "Second target"), _speed())
    met &= _print(("Loaded", "Heap kept, bytes", "Time, ms", "Limit"), _size())
    source_kb = sum(map(len, library.sources().values())) / _KB
    print(f"All of lib/tc as source: {source_kb:.0f} KB, of at most 400.")
    if not met or source_kb > 400:
        raise CommandError("a first target or a limit is missed")


if __name__ == "__main__":
    run_command(main)
