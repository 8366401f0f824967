"""`make generate`: write the generated modules of firmware/lib/tc, and the ESP32's controller."""

import argparse
from concurrent.futures import ProcessPoolExecutor

from dev import esp32_controller
from dev.errors import CommandError, run_command
from dev.paths import LIB
from tctool import _tolerances
from tctool._curves import catalog
from tctool._errors import InputError
from tctool._generate import Built, standard_module


def table_path(name: str) -> str:
    """Return where a type's module goes, from lib/tc."""
    return f"_tables/{name.lower()}.py"


def _build(name: str) -> Built:
    try:
        return standard_module(catalog.curve(name))
    except InputError as error:
        raise CommandError(f"type {name}: {error}") from error


def main() -> None:
    """Build everything first, so that a table that fails its proof leaves every file as it was."""
    argparse.ArgumentParser(description=__doc__).parse_args()
    names = catalog.type_names()
    files = _tolerances.generated_files()
    with ProcessPoolExecutor() as pool:
        for name, built in zip(names, pool.map(_build, names), strict=True):
            print(f"{name}: {' '.join(built.report)}", flush=True)
            files[table_path(name)] = built.text
    for path, text in files.items():
        (LIB / "tc" / path).write_bytes(text.encode())
    esp32_controller.PATH.write_bytes(esp32_controller.source().encode())


if __name__ == "__main__":
    run_command(main)
