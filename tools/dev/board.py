"""A board's file system: over its serial port with mpremote, or as a CIRCUITPY drive."""

import os
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from shutil import disk_usage
from typing import Any

from mpremote import commands
from mpremote.main import State
from mpremote.transport import TransportError, TransportExecError

from dev.errors import CommandError

_SILENCE_S = 60

# In the order of the numbers that sys.implementation._mpy gives them, from 4.
_NATIVE = ("armv6m", "armv7m", "armv7em", "armv7emsp", "armv7emdp", "xtensa", "xtensawin", "rv32imc")
_MPY_VERSION, _MPY_SUB_VERSION = 6, 3


def form_for(mpy: int) -> str:
    """Return the best form of the library for firmware with this `sys.implementation._mpy`."""
    if mpy & 0xFF != _MPY_VERSION:
        return "source"
    if mpy >> 8 & 3 != _MPY_SUB_VERSION:
        return "portable"
    return dict(enumerate(_NATIVE, 4)).get(mpy >> 10 & 0xF, "portable")


class SerialBoard:
    """A board at its raw REPL. Paths are relative to the folder that main.py is in."""

    program = "main.py"
    start_files: tuple[str, ...] = ("main.py",)

    def __init__(self, transport: Any) -> None:
        self._transport = transport
        self.run("import os, sys")
        self.runtime: str = transport.eval("sys.implementation.name")
        self.form = form_for(transport.eval("getattr(sys.implementation, '_mpy', 0)"))

    def run(self, script: str, show: Callable[[bytes], object] | None = None) -> None:
        """Run source text, and hand what it prints to `show` as it comes."""
        output, traceback = self._transport.exec_raw(script, _SILENCE_S, show)
        if traceback:
            raise TransportExecError(output, traceback.decode(errors="replace"))

    def value(self, expression: str) -> Any:
        """Return the value of an expression, which must print as a literal."""
        return self._transport.eval(expression)

    def free_bytes(self) -> int:
        """Return the room that is left."""
        status = self.value("os.statvfs(os.getcwd())")
        return int(status[1] * status[4])

    def sizes(self, folder: str) -> dict[str, int]:
        """Return the size of each file in and under a folder, which need not exist."""
        found: dict[str, int] = {}
        for entry in self._transport.fs_listdir(folder) if self._transport.fs_isdir(folder) else ():
            path = f"{folder}/{entry.name}"
            found |= self.sizes(path) if entry.st_mode & 0x4000 else {path: entry.st_size}
        return found

    def read(self, path: str) -> bytes | None:
        """Return a file's content, or None if there is no such file."""
        try:
            return bytes(self._transport.fs_readfile(path))
        except FileNotFoundError:
            return None

    def make_folder(self, path: str) -> None:
        """Make a folder and its parents, where they are missing."""
        for folder in (*reversed(PurePosixPath(path).parents[:-1]), path):
            if not self._transport.fs_isdir(str(folder)):
                self._transport.fs_mkdir(str(folder))

    def write(self, path: str, content: bytes) -> None:
        """Write a file."""
        self._transport.fs_writefile(path, content, chunk_size=1024)

    def remove(self, path: str) -> None:
        """Remove a file."""
        self._transport.fs_rmfile(path)


class Drive:
    """The drive of a CircuitPython board, with the file calls of SerialBoard."""

    program = "code.py"
    # CircuitPython runs the first of these that it finds, so a new code.py would displace a main.py.
    start_files: tuple[str, ...] = ("code.txt", "code.py", "main.txt", "main.py")
    form = "source"

    def __init__(self, root: Path) -> None:
        if not (root / "boot_out.txt").is_file():
            raise CommandError(f"{root} is not a CIRCUITPY drive: it has no boot_out.txt")
        self._root = root

    def free_bytes(self) -> int:
        return disk_usage(self._root).free

    def sizes(self, folder: str) -> dict[str, int]:
        files = (path for path in (self._root / folder).rglob("*") if path.is_file())
        return {path.relative_to(self._root).as_posix(): path.stat().st_size for path in files}

    def read(self, path: str) -> bytes | None:
        return (self._root / path).read_bytes() if (self._root / path).exists() else None

    def make_folder(self, path: str) -> None:
        (self._root / path).mkdir(parents=True, exist_ok=True)

    def write(self, path: str, content: bytes) -> None:
        with (self._root / path).open("wb") as file:
            file.write(content)
            # The board may be reset or unplugged as soon as the command ends.
            file.flush()
            os.fsync(file.fileno())

    def remove(self, path: str) -> None:
        (self._root / path).unlink()


@contextmanager
def connect(port: str) -> Iterator[SerialBoard]:
    """Stop the program of the board on `port` (any name that mpremote takes), and soft-reset it."""
    # mpremote would blame another program. Windows names such as COM3 are no paths, and are left to it.
    if port.startswith(("/", "~")) and not Path(port).expanduser().exists():
        raise CommandError(f"{port} does not exist: check the name, and that the board is plugged in")
    state = State()
    try:
        commands.do_connect(state, Namespace(device=[port]))
        if state.transport is None:
            raise CommandError(f"{port} is not a port")
        # mpremote leaves some of its reads and writes without a deadline.
        state.transport.serial.timeout = state.transport.serial.write_timeout = _SILENCE_S
        state.transport.enter_raw_repl()
        yield SerialBoard(state.transport)
    except (commands.CommandError, TransportError, ValueError) as error:
        raise CommandError(f"{port}: {str(error).strip()}") from None
    finally:
        with suppress(OSError):
            commands.do_disconnect(state)
