"""Copy tc, and a board's program, to a MicroPython board or a CIRCUITPY drive."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass, replace

from tctool._board import library, programs, selection
from tctool._board.storage import Drive, Storage
from tctool._board.upgrade import Upgrade
from tctool._errors import InputError

_FOR_CHECK_AND_WATCH = ("check_wiring", "read_all")


@dataclass(frozen=True)
class Request:
    """The options of tctool install. `program` is empty if the library goes alone."""

    types: str | None = None
    drivers: str | None = None
    source: bool = False
    program: bytes = b""
    overwrite: bool = False

    def form(self, storage: Storage) -> str:
        return "source" if self.source else storage.form


def _files(storage: Storage, request: Request, imports: set[str]) -> dict[str, bytes]:
    modules = selection.select(request.types, request.drivers, imports)
    if isinstance(storage, Drive):
        modules = library.without_native(modules)
    return library.build(request.form(storage), modules)


def _smaller_choices(request: Request, imports: set[str]) -> Iterator[tuple[str, str | None]]:
    """Yield values of --types and --drivers, the largest first. They name what the program uses."""
    used = sorted(name.removeprefix("tc.") for name in imports if name.startswith("tc."))
    types = " ".join(name for name in used if name in library.type_names()) or request.types or "K"
    drivers = [
        name for name in used if {f"tc/{name}.py", f"tc/{name}/__init__.py"} & library.sources().keys()
    ]
    drivers = [name for name in drivers if not name.startswith("_")]
    yield types, request.drivers
    yield types, " ".join([*(drivers or ["max31856"]), *_FOR_CHECK_AND_WATCH])
    yield types, " ".join(drivers) or "none"


def _kb(storage: Storage, blocks: int) -> str:
    return f"{max(blocks, 0) * storage.block_bytes // 1024} KB"


def _no_room(storage: Storage, request: Request, imports: set[str], whole: Upgrade) -> str:
    message = (
        f"tc needs {_kb(storage, whole.needed_blocks)} of flash, and the board has room for "
        f"{_kb(storage, whole.room_blocks)}, counting any tc that it has now. Nothing was changed. "
    )
    least = whole
    for types, drivers in _smaller_choices(request, imports):
        smaller = replace(request, types=types, drivers=drivers)
        upgrade = Upgrade(storage, _files(storage, smaller, imports), len(request.program))
        options = shlex.join(["--types", types, *(["--drivers", drivers] if drivers else [])])
        if upgrade.fits:  # in double quotes, which Windows takes too
            return f"{message}This fits, in {_kb(storage, upgrade.needed_blocks)}: " + options.replace(
                "'", '"'
            )
        least = min(least, upgrade, key=lambda plan: plan.needed_blocks)
    missing = _kb(storage, least.needed_blocks - least.room_blocks)
    return f"{message}No choice of --types and --drivers fits until you remove {missing} of your files"


def _imports(storage: Storage, request: Request, keeps_program: bool) -> set[str]:
    """Return what the board will import as it starts, which no choice of parts may leave out."""
    start_files = ["boot.py", *(storage.start_files if keeps_program else ())]
    return programs.imports_on_board(storage, start_files) | library.imported_names(request.program)


def install(storage: Storage, request: Request) -> None:
    """Copy the library and any program, or refuse before any change."""
    kept = programs.users_program(storage, request.program) if not request.overwrite else None
    writes_program = request.program and not kept and storage.read(storage.program) != request.program
    imports = _imports(storage, request, keeps_program=bool(kept or not request.program))
    files = _files(storage, request, imports)
    upgrade = Upgrade(storage, files, len(request.program) if writes_program else 0)
    if not upgrade.fits:
        raise InputError(_no_room(storage, request, imports, upgrade))
    if upgrade.is_in_place:
        print(
            "There is no room for the new library beside the old, so the board has none until this ends.\n"
            "If it is interrupted, run the same command again.",
            flush=True,
        )
    sent = upgrade.run()
    print(
        f"Installed tc {library.version()} ({request.form(storage)}): {len(files)} modules, "
        f"of which {sent} had to be sent. {_kb(storage, storage.free_blocks())} of flash are free."
    )
    if writes_program:
        storage.replace(storage.program, request.program)
    if request.program and kept:
        print(f"Kept the board's own {kept}. To put the ready program in its place, add --overwrite.")
    elif request.program:
        print(f"Installed {storage.program}. Reset the board to run it.")
