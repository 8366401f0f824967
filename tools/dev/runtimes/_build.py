"""Run build.sh for the runtimes that are not in the cache yet."""

import functools
import os
import shutil
import subprocess
import sys
from pathlib import Path

from filelock import FileLock

from dev.errors import CommandError, Unavailable
from dev.paths import CACHE

FOLDER = Path(os.environ.get("TC_RUNTIMES", CACHE / "runtimes")).resolve()
_SCRIPT = Path(__file__).with_name("build.sh")
_TIMEOUT_S = 1800

# Recipe: what it makes, the last file that it writes, and the programs that it runs.
RECIPES = {
    "unix": ("32-bit MicroPython", "bin/mpy32n", ("apt-get", "dpkg-source", "gcc")),
    "pico": ("Pico firmware", "bin/pico.bin", ("apt-get", "dpkg-source", "cmake", "arm-none-eabi-g++")),
    "emulator": ("the RP2040 emulator", "bin/bootrom.bin", ("node", "npm")),
}


def _links_32_bit() -> bool:
    probe = "#include <errno.h>\nint main(void) { return 0; }"
    command = ["gcc", "-m32", "-xc", "-", "-o", os.devnull]
    return subprocess.run(command, input=probe, text=True, capture_output=True, timeout=60).returncode == 0


def _require_programs(recipe: str) -> None:
    product, _, programs = RECIPES[recipe]
    missing = [program for program in programs if not shutil.which(program)]
    if not missing and recipe == "unix" and not _links_32_bit():
        missing = ["gcc-multilib"]
    if missing:
        raise Unavailable(
            f"{product} needs {', '.join(missing)}; on x86-64 Debian, run `make system-packages`"
        )


def _lock() -> FileLock:
    """Keep parallel tests from building in the same tree at once."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    return FileLock(FOLDER / "lock", timeout=_TIMEOUT_S)


def _run_script(recipe: str, *arguments: str) -> None:
    log = FOLDER / f"{recipe}.log"
    with log.open("w") as output:
        status = subprocess.run(
            ["bash", str(_SCRIPT), recipe, *arguments],
            cwd=FOLDER,
            # The options and variables of an outer make must not reach MicroPython's.
            env={**os.environ, "PYTHON": sys.executable, "MAKEFLAGS": ""},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            timeout=_TIMEOUT_S,
        ).returncode
    if status:
        tail = "\n".join(log.read_text(errors="replace").splitlines()[-20:])
        raise CommandError(f"the {recipe} build failed; {log} ends:\n{tail}")


@functools.cache
def ensure(recipe: str) -> Path:
    """Return the folder of the binaries, with those of `recipe` in it."""
    product, last_file, _ = RECIPES[recipe]
    if not (FOLDER / last_file).exists():
        _require_programs(recipe)
        with _lock():
            if not (FOLDER / last_file).exists():
                print(f"Building {product}, once, in {FOLDER}", file=sys.stderr)
                _run_script(recipe)
    return FOLDER / "bin"


def frozen_firmware(manifest: Path) -> bytes:
    """Return Pico firmware with the modules of a manifest.py frozen in."""
    _require_programs("pico")
    with _lock():
        _run_script("frozen", str(manifest.resolve()))
        return (FOLDER / "frozen" / "firmware.bin").read_bytes()
