"""Write the library as .mpy for each MicroPython architecture, and as the zips that circup installs from."""

import argparse
import re
import shutil
import subprocess
import zipfile
from collections.abc import Mapping
from pathlib import Path

from dev import library, selection
from dev.errors import CommandError, run_command
from dev.paths import ROOT

_NAME = "micropython-thermocouple"


def _circuitpython_series(compiler: str) -> str:
    """Return "10.x" for the mpy-cross of CircuitPython 10."""
    banner = subprocess.run([compiler, "--version"], capture_output=True, text=True, timeout=60).stdout
    if not (match := re.search(r"CircuitPython (\d+)\.", banner)):
        raise CommandError(f"{compiler} is not CircuitPython's mpy-cross: it says {banner.strip()!r}")
    return f"{match[1]}.x"


def _write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    # Modules of an earlier, larger selection must not stay.
    if (folder / "lib" / "tc").exists():
        shutil.rmtree(folder / "lib" / "tc")
    for name, content in files.items():
        (folder / "lib" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "lib" / name).write_bytes(content)


def _write_zip(path: Path, files: Mapping[str, bytes]) -> None:
    contents = {f"lib/{name}": content for name, content in files.items()}
    contents["LICENSE"] = (ROOT / "LICENSE").read_bytes()
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in contents.items():
            # A ZipInfo has a fixed date, so the same library gives the same zip.
            archive.writestr(zipfile.ZipInfo(f"{path.stem}/{name}"), content, zipfile.ZIP_DEFLATED)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    selection.add_options(parser)
    parser.add_argument(
        "--circuitpython-mpy-cross",
        action="append",
        default=[],
        metavar="PROGRAM",
        help="one for each version",
    )
    parser.add_argument("--output", type=Path, default=Path("dist"), metavar="FOLDER")
    args = parser.parse_args()
    modules = selection.select(args.types, args.drivers)
    portable = library.without_native(modules)

    bundles = {f"{_NAME}-py-{library.version()}.zip": portable}
    for name in args.circuitpython_mpy_cross:
        compiler = str(Path(name).expanduser()) if name.startswith("~") else name
        series = _circuitpython_series(compiler)
        bundles[f"{_NAME}-{series}-mpy-{library.version()}.zip"] = library.compile_with([compiler], portable)
    bundles |= {form: library.build(form, modules) for form in library.ARCHITECTURES}

    args.output.mkdir(parents=True, exist_ok=True)
    for name, files in bundles.items():
        (_write_zip if name.endswith(".zip") else _write_folder)(args.output / name, files)
        print(f"{len(files):3} modules {sum(map(len, files.values())) / 1024:6.1f} KB  {args.output / name}")


if __name__ == "__main__":
    run_command(main)
