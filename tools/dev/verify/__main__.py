"""`make verify`: try every integer input of every type, and print the table of docs/accuracy.md."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tqdm import tqdm

import tc
from dev.errors import run_command
from dev.verify import picture, rivals
from dev.verify.sweep import Worst, sweep
from tctool._curves import catalog

_HEAD = (
    "| Type | Voltage, µV | Temperature, °C | Share of bound | Horner in float32, °C | NIST's inverse, °C |\n"
    "|---|---|---|---|---|---|"
)


def _cell(found: Worst | None) -> str:
    return f"{found.error:#.2g} at {found.t_c:.0f}".replace(". ", " ") if found else "none"


def _verify(name: str) -> tuple[int, str]:
    entry = catalog.entry(name)
    result = sweep(tc.get(name), entry.curve)
    cells = [name, _cell(result.forward_uv), _cell(result.inverse_c), f"{result.inverse_share:.0%}"]
    return result.inputs, f"| {' | '.join([*cells, *map(_cell, rivals.worst_of_both(entry))])} |"


def main() -> None:
    """Exit with an error at the first type that fails."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", type=Path, help="draw the docs' picture into this PNG file instead")
    if path := parser.parse_args().picture:
        picture.draw(path)
        return
    names = catalog.type_names()
    with ProcessPoolExecutor() as pool:
        counts, rows = zip(*tqdm(pool.map(_verify, names), total=len(names), unit="type"), strict=True)
    print(_HEAD, *rows, sep="\n")
    print(f"\nAll {sum(counts):,} inputs of {len(names)} types keep their bounds, order and 30 bits.")


if __name__ == "__main__":
    run_command(main)
