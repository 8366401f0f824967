"""A board's file system: over its serial port with mpremote, or as a CIRCUITPY drive."""

import ast
import io
import os
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path, PurePosixPath
from shutil import disk_usage
from typing import Any

from mpremote import commands
from mpremote.main import State
from mpremote.transport import TransportError
from serial.tools.list_ports import comports

from tctool._errors import InputError
from tctool._words import quoted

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


def _last_line(text: str) -> str:
    return text.strip().rpartition("\n")[2]


class SerialBoard:
    """A board at its raw REPL. Paths are relative to the folder that main.py is in."""

    program = "main.py"
    start_files: tuple[str, ...] = ("main.py",)

    def __init__(self, transport: Any) -> None:
        self._transport = transport
        self.run("import os, sys")
        self.runtime: str = self.value("sys.implementation.name")
        self.form = form_for(self.value("getattr(sys.implementation, '_mpy', 0)"))

    def run(self, script: str, show: Callable[[bytes], object] | None = None) -> str:
        """Run source text. Return what it prints, or hand that to `show` as it comes."""
        try:
            output, traceback = self._transport.exec_raw(script, _SILENCE_S, show)
        except (TransportError, OSError):
            raise InputError("the board has stopped answering: it was unplugged or reset") from None
        if traceback:
            raise InputError(f"the board says: {_last_line(traceback.decode(errors='replace'))}")
        return str(output.decode(errors="replace").replace("\r\n", "\n"))

    def value(self, expression: str) -> Any:
        """Return the value of an expression, which must print as a literal."""
        printed = self.run(f"print(repr({expression}))")
        try:
            # A timer or a thread of boot.py may print too.
            return ast.literal_eval(_last_line(printed))
        except (SyntaxError, ValueError):
            raise InputError(f"the board's answer is garbled: {quoted(printed)}") from None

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
            raise InputError(f"{root} is not a CIRCUITPY drive: it has no boot_out.txt")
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


def _unopened(port: str, reason: str) -> str:
    """Return why a port did not open. mpremote blames another program for nearly everything."""
    finds_none = port == "auto" and reason == "no device found"
    if not (finds_none or reason.startswith("failed to access")) or "://" in port:
        return f"{port}: {reason}"
    ports = sorted(found.device for found in comports() if found.vid is not None)
    if finds_none and not ports:
        return "no board is on USB: check that it is plugged in, with a cable that carries data"
    # auto passes over each port that will not open, so the first one's trouble is the one to tell.
    name = ports[0] if finds_none else port.removeprefix("port:")
    if not Path(name).exists() and name.upper() not in (found.device.upper() for found in comports()):
        others = f"; the USB ports are {', '.join(ports)}" if ports else ""
        return f"{name} does not exist: check the name, and that the board is plugged in{others}"
    if os.name != "nt" and not Path(name).is_char_device():
        return f"{name} is not a serial port"
    if os.name != "nt" and not os.access(name, os.R_OK | os.W_OK):
        return f"you may not open {name}: join the group that owns it, often dialout, and log in again"
    return f"{name} is busy: close the program that has it open, such as Thonny or a serial monitor"


def _open(port: str) -> State:
    if port in ("", "list"):  # the second is a command of mpremote's
        raise InputError("name the board's port, such as /dev/ttyACM0, COM3 or auto")
    state = State()
    try:
        commands.do_connect(state, Namespace(device=[port]))
    except (commands.CommandError, ValueError) as error:
        raise InputError(_unopened(port, str(error))) from None
    # mpremote leaves some of its reads and writes without a deadline.
    state.transport.serial.timeout = state.transport.serial.write_timeout = _SILENCE_S
    return state


@contextmanager
def connect(port: str, before_stopping: Callable[[], None] = lambda: None) -> Iterator[SerialBoard]:
    """Stop the program of the board on `port` (any name that mpremote takes), and soft-reset it.

    `before_stopping` is called when the port is open and nothing has been sent. It may raise.
    """
    state = _open(port)
    try:
        before_stopping()
        try:
            with redirect_stdout(io.StringIO()):  # mpremote prints whatever it got in place of a prompt
                state.transport.enter_raw_repl()
        except (TransportError, OSError):
            raise InputError(f"{port} gives no MicroPython prompt: reset the board, and try again") from None
        yield SerialBoard(state.transport)
    except TransportError as error:
        raise InputError(f"{port}: {_last_line(str(error))}") from None
    finally:
        with suppress(OSError):
            commands.do_disconnect(state)
