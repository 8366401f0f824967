"""Copy tc, and a board's program, to a MicroPython board or a CIRCUITPY drive."""

import argparse
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from dev import library, selection
from dev.board import Drive, SerialBoard, connect
from dev.errors import CommandError, run_command
from dev.paths import BOARDS

# Modules of earlier releases. Any other file in lib/tc that is not one of today's is the user's own.
_RETIRED = """
    _ads111x _bus _clock _errors _frames _general _group _i2c _inputs _kernel _kernel_viper _loader
    _max31856_modes _max31856_setup _multiplexer _names _options _reading _refusal _sensor _thermocouple
    _timed_adc _tolerance _tolerance_data _units _wiring _words max31856
"""


def _program(board: str, name: str | None, target: type[SerialBoard | Drive]) -> bytes:
    """Return the source of one of a board's programs, by default its main.py or code.py."""
    boards = sorted(path.parent.name for path in BOARDS.glob(f"*/{target.program}"))
    if board not in boards:
        kinds: dict[type[SerialBoard | Drive], str] = {
            Drive: "the folder of a CIRCUITPY drive",
            SerialBoard: "a serial port",
        }
        for other, kind in kinds.items():
            if other is not target and (BOARDS / board / other.program).is_file():
                raise CommandError(f"for {board}, PORT must be {kind}")
        raise CommandError(f"for {kinds[target]}, BOARD is one of {', '.join(boards)}; not {board!r}")
    programs = {path.stem: path for path in sorted((BOARDS / board).glob("*.py"))}
    stem = (name or target.program).removesuffix(".py")
    if stem not in programs:
        raise CommandError(f"for {board}, PROGRAM is one of {', '.join(programs)}; not {name!r}")
    return programs[stem].read_bytes()


def _copy_library(target: SerialBoard | Drive, files: Mapping[str, bytes]) -> None:
    wanted = {f"lib/{name}": content for name, content in files.items()}
    modules = [
        *(name.removesuffix(".py") for name in library.sources()),
        *(f"tc/{name}" for name in _RETIRED.split()),
    ]
    ours = {f"lib/{module}{suffix}" for module in modules for suffix in (".py", ".mpy")}
    old = {path: size for path, size in target.sizes("lib/tc").items() if path in ours}
    needed, room = sum(map(len, wanted.values())), target.free_bytes() + sum(old.values())
    if needed > room:
        raise CommandError(
            f"tc needs {needed // 1024} KB of {room // 1024} KB free; choose less with TYPES and DRIVERS"
        )
    # An old .py would be imported in place of a new .mpy.
    for path in sorted(old.keys() - wanted.keys()):
        target.remove(path)
    for folder in sorted({str(PurePosixPath(path).parent) for path in wanted}):
        target.make_folder(folder)
    for path, content in wanted.items():
        print(f"  {path}", flush=True)
        target.write(path, content)


def _copy_program(target: SerialBoard | Drive, program: bytes, overwrite: bool) -> None:
    own = [name for name in target.start_files if target.read(name) not in (None, program)]
    if own and not overwrite:
        print(f"Kept the board's own {own[0]}. To put the ready program in its place, add OVERWRITE=1.")
        return
    target.write(target.program, program)
    print(f"Installed {target.program}. Reset the board to run it.")


def _install(
    target: SerialBoard | Drive, modules: Mapping[str, bytes], program: bytes, args: argparse.Namespace
) -> None:
    form = "source" if args.source else target.form
    files = library.build(form, library.without_native(modules) if isinstance(target, Drive) else modules)
    _copy_library(target, files)
    size_kb = sum(map(len, files.values())) // 1024
    print(f"Installed tc {library.version()} ({form}): {len(files)} files, {size_kb} KB.")
    if program:
        _copy_program(target, program, args.overwrite)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", help="a serial port, `auto`, or the folder of a CIRCUITPY drive")
    parser.add_argument("--board", help="the folder of firmware/boards whose program is copied too")
    parser.add_argument("--program", help="another program of that folder")
    parser.add_argument("--overwrite", action="store_true", help="replace the board's own program")
    parser.add_argument("--source", action="store_true", help="copy .py files, not .mpy")
    selection.add_options(parser)
    args = parser.parse_args()
    if not args.port:
        raise CommandError("name the board: PORT=/dev/ttyACM0, PORT=auto or PORT=/path/to/CIRCUITPY")
    if args.program and not args.board:
        raise CommandError("PROGRAM needs BOARD")
    # A shell leaves the tilde of PORT=~/CIRCUITPY as it is.
    folder = Path(args.port).expanduser()
    program = (
        _program(args.board, args.program, Drive if folder.is_dir() else SerialBoard) if args.board else b""
    )
    modules = selection.select(args.types, args.drivers, program)
    if folder.is_dir():
        _install(Drive(folder), modules, program, args)
        return
    with connect(args.port) as board:
        if board.runtime != "micropython":
            raise CommandError(f"the board runs {board.runtime}: give the folder of its drive as PORT")
        _install(board, modules, program, args)


if __name__ == "__main__":
    run_command(main)
