"""Copy tc, and a board's program, to a MicroPython board or a CIRCUITPY drive."""

from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from tctool._board import library
from tctool._board.link import Drive, SerialBoard
from tctool._errors import InputError

# The wheel carries firmware/boards under this name.
_PACKED = Path(__file__).parents[1] / "_programs"
_PROGRAMS = _PACKED if _PACKED.is_dir() else library.LIB.parent / "boards"

# Modules of earlier releases. Any other file in lib/tc that is not one of today's is the user's own.
_RETIRED = """
    _ads111x _bus _clock _errors _frames _general _group _i2c _inputs _kernel _kernel_viper _loader
    _max31856_modes _max31856_setup _multiplexer _names _options _reading _refusal _sensor _thermocouple
    _timed_adc _tolerance _tolerance_data _units _wiring _words max31856
"""


def ready_program(board: str, name: str | None, target: type[SerialBoard | Drive]) -> bytes:
    """Return the source of one of a board's programs, by default its main.py or code.py."""
    boards = sorted(path.parent.name for path in _PROGRAMS.glob(f"*/{target.program}"))
    if board not in boards:
        kinds: dict[type[SerialBoard | Drive], str] = {
            Drive: "the folder of a CIRCUITPY drive",
            SerialBoard: "a serial port",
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
        raise InputError(
            f"tc needs {needed // 1024} KB of {room // 1024} KB free; choose less with --types and --drivers"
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
        print(f"Kept the board's own {own[0]}. To put the ready program in its place, add --overwrite.")
        return
    target.write(target.program, program)
    print(f"Installed {target.program}. Reset the board to run it.")


def install(
    target: SerialBoard | Drive, modules: Mapping[str, bytes], program: bytes, source: bool, overwrite: bool
) -> None:
    """Copy `modules`, compiled unless `source`, and any `program`. `overwrite` replaces the board's own."""
    form = "source" if source else target.form
    files = library.build(form, library.without_native(modules) if isinstance(target, Drive) else modules)
    _copy_library(target, files)
    size_kb = sum(map(len, files.values())) // 1024
    print(f"Installed tc {library.version()} ({form}): {len(files)} files, {size_kb} KB.")
    if program:
        _copy_program(target, program, overwrite)
