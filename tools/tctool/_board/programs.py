"""The ready programs, and the program that is on a board."""

import re
from contextlib import suppress
from pathlib import Path

from tctool._board import library
from tctool._board.storage import PIECE_BYTES, Drive, Flash, Storage
from tctool._errors import InputError

# The wheel carries firmware/boards under this name.
_PACKED = Path(__file__).parents[1] / "_programs"
_PROGRAMS = _PACKED if _PACKED.is_dir() else library.LIB.parent / "boards"
_ENDINGS = (".py", "/__init__.py")


def ready_program(board: str, name: str | None, target: type[Storage]) -> bytes:
    """Return the source of one of a board's programs, by default its main.py or code.py."""
    boards = sorted(path.parent.name for path in _PROGRAMS.glob(f"*/{target.program}"))
    if board not in boards:
        kinds: dict[type[Storage], str] = {
            Drive: "the folder of a CIRCUITPY drive",
            Flash: "a serial port",
        }
        for other, kind in kinds.items():
            if other is not target and (_PROGRAMS / board / other.program).is_file():
                raise InputError(f"for {board}, PORT must be {kind}")
        raise InputError(f"for {kinds[target]}, --board is one of {', '.join(boards)}; not {board!r}")
    programs = {path.stem: path for path in sorted((_PROGRAMS / board).glob("*.py"))}
    stem = (name or target.program).removesuffix(".py")
    if stem not in programs:
        raise InputError(f"for {board}, --program is one of {', '.join(programs)}; not {name!r}")
    return programs[stem].read_bytes()


def uses_cs(storage: Storage, gpio: str) -> bool:
    """Return whether the board's program has CS on this pin, as tctool and the manual write that."""
    pattern = rf"^\s*(cs = |\w+ = \w+\(spi, )Pin\({gpio}\b"
    return bool(re.search(pattern.encode(), storage.read(storage.program) or b"", re.MULTILINE))


def with_cs_moved(program: bytes, gpio: str, new_gpio: str) -> bytes:
    """Return an ESP32's ready program with its one CS on another pin. Any other program stays as it is."""
    for form in ("CS: GPIO{}\n", "(spi, Pin({}),"):
        program = program.replace(form.format(gpio).encode(), form.format(new_gpio).encode())
    return program


def users_program(storage: Storage, program: bytes) -> str | None:
    """Return the name of a program on the board, unless it is `program` or a cut-off copy of that."""
    for name in storage.start_files:
        found = storage.read(name)
        if found is None or found == program:
            continue
        if not (name == storage.program and program.startswith(found) and len(found) % PIECE_BYTES == 0):
            return name
    return None


def imports_on_board(storage: Storage, start_files: list[str]) -> set[str]:
    """Return the dotted names that these files import, by themselves or through the user's other modules."""
    names: set[str] = set()
    pending = list(start_files)
    while pending:
        # A board runs a program whose comments are in another encoding, which Python would not read.
        source = (storage.read(pending.pop()) or b"").decode(errors="ignore").encode()
        with suppress(SyntaxError, ValueError):  # then the board cannot run it either
            found = library.imported_names(source) - names
            names |= found
            stems = [name.replace(".", "/") for name in found if name.partition(".")[0] != "tc"]
            pending += [f"{at}{stem}{end}" for stem in stems for at in ("", "lib/") for end in _ENDINGS]
    return names
