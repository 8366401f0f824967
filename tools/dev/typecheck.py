"""Run strict mypy on the host tools, and on the firmware against each runtime's stubs."""

import argparse
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from dev import library
from dev.errors import CommandError, run_command
from dev.paths import BOARDS, CACHE, LIB, ROOT
from dev.selftest import SCRIPT

_PASSES = ("host", "rp2", "esp32", "circuitpython")
# CircuitPython's own `board` stub has no pins. Blinka has no stubs, and borrows the Feather's names.
_PINS = "board_definitions/adafruit_feather_rp2040/__init__.pyi"


def _pass_of(program: Path) -> str:
    if "machine" not in library.imported_names(program.read_bytes()):
        return "circuitpython"
    return "esp32" if "esp32" in program.parent.name else "rp2"


def _targets(name: str, stubs: Path) -> Iterator[Sequence[Path | str]]:
    """Yield the last arguments of each run of mypy in a pass."""
    if name == "host":
        yield [ROOT / "tools" / "dev", ROOT / "tools" / "tctool"]
        return
    modules = library.without_native(library.sources()) if name == "circuitpython" else library.sources()
    yield [*(LIB / module for module in modules), *LIB.glob("**/*.pyi"), SCRIPT]
    # One at a time, since several are called main.py.
    pins = ["--shadow-file", f"{stubs}/board-stubs/__init__.pyi", f"{stubs}/{_PINS}"]
    for program in sorted(BOARDS.glob("*/*.py")):
        if _pass_of(program) == name:
            yield [*pins, program] if name == "circuitpython" else [program]


def _check(name: str) -> bool:
    stubs = CACHE / "stubs" / name
    command = [sys.executable, "-m", "mypy", "--no-error-summary", f"--cache-dir=.mypy_cache/{name}"]
    env = {**os.environ, "MYPYPATH": str(LIB), "PYTHONPATH": ""}
    if name == "circuitpython":
        # These are stub packages, which mypy looks for only among installed ones.
        env["PYTHONPATH"] = str(stubs)
    elif name != "host":
        env["MYPYPATH"] += os.pathsep + str(stubs)
        command += [f"--custom-typeshed-dir={stubs}"]
    if name != "host" and not stubs.is_dir():
        raise CommandError(f"{stubs} is missing; `make lint` installs it")
    results = [
        subprocess.run([*command, *target], cwd=ROOT, env=env, capture_output=True, text=True, timeout=900)
        for target in _targets(name, stubs)
    ]
    passed = not any(result.returncode for result in results)
    details = "".join(result.stdout + result.stderr for result in results)
    print(f"{details}mypy, {name}: {'passed' if passed else 'FAILED'}", flush=True)
    return passed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=_PASSES, action="append", help="run this pass alone")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(_check, parser.parse_args().only or _PASSES))
    if not all(results):
        raise CommandError("mypy found errors")


if __name__ == "__main__":
    run_command(main)
