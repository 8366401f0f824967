"""`make bench`: the speed of the conversions on the emulated Pico. Fails if one has become too slow."""

from collections.abc import Iterator

from dev.bench import speed
from dev.bench.table import Line, show
from dev.errors import CommandError, run_command


def _lines() -> Iterator[Line]:
    viper, plain = speed.measure("armv6m"), speed.measure("portable")
    if (viper.backend, plain.backend) != ("viper", "python"):
        raise CommandError(f"the bundles picked the back ends {viper.backend} and {plain.backend}")
    yield Line(("Baseline", f"{viper.baseline:,.0f}", "1×"))
    for label, cycles, baseline, least in (
        ("`celsius`, viper", viper.celsius, viper.baseline, 10),
        ("`millicelsius`, viper", viper.millicelsius, viper.baseline, 14),
        ("`millicelsius_into`, viper, per sample of 256", viper.into, viper.baseline, 140),
        ("`celsius`, plain bytecode", plain.celsius, plain.baseline, 2),
        ("`millicelsius`, plain bytecode", plain.millicelsius, plain.baseline, 2.5),
    ):
        ratio = baseline / cycles
        yield Line((label, f"{cycles:,.0f}", f"{ratio:.1f}×"), f"{label}: under {least}×" * (ratio < least))
    yield Line(("MAX31856 `fetch()`, viper", f"{speed.fetch_cycles():,.0f}", ""))


def main() -> None:
    """Measure everything, even after a miss."""
    print("On the emulated Pico, at 125 MHz and without flash cache misses:\n")
    if failures := show(("Call", "Cycles", "Speed"), _lines()):
        raise CommandError("; ".join(failures))


if __name__ == "__main__":
    run_command(main)
