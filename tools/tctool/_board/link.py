"""The link to a MicroPython board: its serial port and its raw REPL, through mpremote."""

import ast
import io
import math
import os
import re
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Any

from mpremote import commands
from mpremote.main import State
from mpremote.transport import TransportError
from serial.tools.list_ports import comports

from tctool._errors import InputError
from tctool._words import quoted

_SILENCE_S = 60
_KNOCKS_S = (1, 2, 3, 4)  # how long to wait for a prompt, each time
_ESP32_STARTS = b"\r\nrst:0x"  # from its boot ROM
_LOST = (
    "the board has stopped answering: it was unplugged or reset. If its program starts a watchdog, that "
    """resets it: run mpremote exec "import os; os.rename('main.py', 'main.off')", switch the board off """
    "and on, try again, and then give main.py its name back"
)
# By MicroPython's numbers, which may not be this computer's.
_OS_ERRORS = {
    2: "a file has gone from the board: stop any thread or timer that boot.py starts",
    5: "the board's flash or a bus has failed (EIO): check the supply and the wires",
    13: "the board may not change its files: if they show as a drive on this computer, eject that",
    19: "the board lacks a file system or a device that is needed (ENODEV)",
    20: "the board has a file where tc needs a folder: rename the file lib or lib/tc",
    21: "the board has a folder where tc needs a file: rename the folder main.py",
    28: "the board's flash is full: remove some of your files, or choose less with --types and --drivers",
    30: "the board's file system is read-only: see how boot.py mounts it",
    84: "the board's file system is damaged: save your files, erase the flash, and put MicroPython on again",
}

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


def _in_words(traceback: str) -> str:
    """Return the cause of an exception on the board."""
    line = _last_line(traceback)
    if number := re.match(r"OSError: (?:\[Errno )?(\d+)", line):
        return _OS_ERRORS.get(int(number[1]), f"the board says: {line}")
    if line.startswith("MemoryError"):
        return "the board is out of RAM: see what boot.py loads, and install .mpy files rather than source"
    return f"the board says: {line}"


class SerialBoard:
    """A board at its raw REPL."""

    def __init__(self, transport: Any) -> None:
        self._transport = transport
        self._is_lost = self._is_busy = False
        self._deadline_s, self._heard = math.inf, b""
        self._read, transport.serial.read = transport.serial.read, self._watched_read
        self.run("import os, sys")
        self.runtime: str = self.value("sys.implementation.name")
        self.platform: str = self.value("sys.platform")
        # Such as "Generic ESP32 module with ESP32".
        self.machine: str = self.value("getattr(sys.implementation, '_machine', '') or os.uname()[4]")
        self.form = form_for(self.value("getattr(sys.implementation, '_mpy', 0)"))

    def _watched_read(self, count: int) -> bytes:
        """A USB bridge stays while its board restarts, and mpremote would listen to main.py for ever."""
        data: bytes = self._read(count)
        self._heard = self._heard[-len(_ESP32_STARTS) :] + data
        if _ESP32_STARTS in self._heard or time.monotonic() > self._deadline_s:
            raise TransportError("the board has left its raw REPL")
        return data

    def run(self, script: str, show: Callable[[bytes], object] | None = None) -> str:
        """Run source text. Return what it prints, or hand that to `show` as it comes."""
        if self._is_lost:
            raise InputError(_LOST)
        self._deadline_s = math.inf if show else time.monotonic() + _SILENCE_S
        try:
            if self._is_busy:  # Ctrl-C has left the last script half sent, or still running
                with redirect_stdout(io.StringIO()):
                    self._transport.enter_raw_repl(soft_reset=False)
            self._is_busy = True
            output, traceback = self._transport.exec_raw(script, _SILENCE_S, show)
            self._is_busy = False
        except (TransportError, OSError):
            self._is_lost = True
            raise InputError(_LOST) from None
        if traceback:
            raise InputError(_in_words(traceback.decode(errors="replace")))
        return str(output.decode(errors="replace").replace("\r\n", "\n"))

    def value(self, expression: str) -> Any:
        """Return the value of an expression, which must print as a literal."""
        printed = self.run(f"print(repr({expression}))")
        try:
            # A timer or a thread of boot.py may print too.
            return ast.literal_eval(_last_line(printed))
        except (SyntaxError, ValueError):
            raise InputError(f"the board's answer is garbled: {quoted(printed)}") from None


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
    return state


def _reach_prompt(transport: Any) -> None:
    """Stop the program, and soft-reset the board."""
    # mpremote leaves some of its reads and writes without a deadline.
    transport.serial.timeout, transport.serial.write_timeout = min(_KNOCKS_S), _SILENCE_S
    # Many an ESP32 restarts when its port is opened, and hears nothing meanwhile.
    for wait_s in _KNOCKS_S:
        with suppress(TransportError):
            transport.enter_raw_repl(soft_reset=False, timeout_overall=wait_s)
            break
    else:
        raise TransportError("no prompt")
    transport.enter_raw_repl()
    transport.serial.timeout = _SILENCE_S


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
                _reach_prompt(state.transport)
        except (TransportError, OSError):
            raise InputError(f"{port} gives no MicroPython prompt: reset the board, and try again") from None
        yield SerialBoard(state.transport)
    finally:
        with suppress(OSError):
            commands.do_disconnect(state)
