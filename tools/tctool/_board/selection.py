"""Work out from the imports which modules a choice of types and drivers needs."""

import argparse
from collections.abc import Iterable, Mapping

from tctool._board import library
from tctool._errors import InputError

# What every selection can do: convert, change units, and load a user's own type.
_CORE = ("tc", "tc.Thermocouple", "tc.RangeError", "tc.to_kelvin", "tc.load_type")


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add the options whose values `select` takes."""
    parser.add_argument("--types", help='the types to copy, such as "K T"; by default all')
    parser.add_argument(
        "--drivers", help='the parts to copy, such as "max31856 filters", or "none"; by default all'
    )


def _providers(files: Iterable[str]) -> dict[str, str]:
    """Return the file behind each dotted name: the modules, and what the front of `tc` loads by name."""
    found = {file.removesuffix(".py").removesuffix("/__init__").replace("/", "."): file for file in files}
    tables = {name: f"tc._tables.{name.lower()}" for name in library.type_names()}
    lazy = library.front_names() | tables
    return found | {f"tc.{name}": found[module] for name, module in lazy.items() if module in found}


def _choose(option: str, text: str | None, known: Iterable[str]) -> list[str]:
    by_key = {name.lower(): name for name in known}
    words = list(by_key) if text is None else text.replace(",", " ").split()
    if [word.lower() for word in words] == ["none"]:
        return []
    unknown = [word for word in words if word.lower() not in by_key]
    if unknown or not words:
        wrong = unknown[0] if unknown else text
        raise InputError(f"{option} takes none, or any of {' '.join(by_key.values())}; not {wrong!r}")
    return [f"tc.{by_key[word.lower()]}" for word in words]


def _closure(names: Iterable[str], providers: Mapping[str, str], files: Mapping[str, bytes]) -> set[str]:
    needed: set[str] = set()
    pending = list(names)
    while pending:
        file = providers.get(pending.pop())
        if file and file not in needed:
            needed.add(file)
            package = file.rpartition("/")[0].replace("/", ".")
            pending += [package, *library.imported_names(files[file])]
    return needed


def select(
    types: str | None = None, drivers: str | None = None, imports: Iterable[str] = ()
) -> dict[str, bytes]:
    """Return the source of the core, of what is named or among `imports`, and of all that these import."""
    files = library.sources()
    providers = _providers(files)
    # A user may have deleted the tables of other types.
    type_names = [name for name in library.type_names() if f"tc.{name}" in providers]
    core = _closure(_CORE, providers, files)
    optional = sorted(
        name.removeprefix("tc.")
        for name, file in providers.items()
        if "._" not in name and file not in core and name.removeprefix("tc.") not in type_names
    )
    chosen = [*_choose("--types", types, type_names), *_choose("--drivers", drivers, optional)]
    needed = core | _closure([*chosen, *imports], providers, files)
    return {file: source for file, source in files.items() if file in needed}
