"""Find the subcommand, run it, and turn whatever the user can mend into one line.

A subcommand is the module of its name here, with `configure(parser)` and `run(args)`. It is imported
only when used, so `tctool --help` needs nothing but Python.
"""

import argparse
import importlib
import os
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from tctool._cli import _console
from tctool._errors import InputError

COMMANDS = {
    "install": "copy the library, and a ready program, to a board",
    "check": "find which chip is on a board, and check its wiring",
    "watch": "show a board's readings live, and log them",
    "convert": "turn a voltage into a temperature, or a temperature into a voltage",
    "table": "print a reference table, as a page or as CSV",
    "info": "describe a type, or list them all",
    "identify": "tell type and polarity from the colours of the wires",
    "plot": "draw emf, Seebeck coefficient, tolerance or the board's error",
    "generate": "make a board module from your own polynomials or table",
    "calibrate": "fit a probe to its calibration points, and make its board module",
    "log": "add true temperatures to a log of voltages, or of an instrument's readings",
}

_BOARD_LIBRARIES = ("mpremote", "mpy_cross", "serial")  # what the extra [board] brings

# The last two are what a shell reports for SIGINT and SIGPIPE.
_FAILED, _BAD_USAGE, _INTERRUPTED, _PIPE_CLOSED = 1, 2, 130, 141


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # Abbreviations are off because each new option would break somebody's.
        super().__init__(allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **options)
        # Before Python 3.14, argparse takes -5.891mV for an option.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        _console.tell(f"{message} (see {self.prog} --help)")
        raise SystemExit(_BAD_USAGE)


def _top_parser() -> _Parser:
    listing = "\n".join(f"  {name:<10} {summary}" for name, summary in COMMANDS.items())
    parser = _Parser(
        prog="tctool",
        usage="tctool COMMAND ...",
        description=f"Thermocouples: boards, tables, conversions and calibration.\n\ncommands:\n{listing}",
        epilog="tctool COMMAND --help describes a command, with examples.",
    )
    parser.add_argument("command", metavar="COMMAND", nargs="?", choices=COMMANDS, help=argparse.SUPPRESS)
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    return parser


def _run(argv: Sequence[str]) -> None:
    top = _top_parser()
    chosen = top.parse_args(argv[:1])
    if chosen.version:
        import tc

        print(f"tctool {tc.__version__}")
        return
    if chosen.command is None:
        top.error(f"give a command: {', '.join(COMMANDS)}")
    module = importlib.import_module(f"{__name__}.{chosen.command}")
    summary = COMMANDS[chosen.command]
    parser = _Parser(prog=f"tctool {chosen.command}", description=f"{summary[0].upper()}{summary[1:]}.")
    module.configure(parser)
    module.run(parser.parse_intermixed_args(argv[1:]))


def _abandon_stdout() -> None:
    """Drop output that cannot be written, which Python would otherwise complain of as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def dispatch(argv: Sequence[str]) -> int:
    """Run the arguments that follow `tctool`, and return the exit status."""
    _console.prepare()
    try:
        try:
            _run(argv)
        finally:
            sys.stdout.flush()
    except SystemExit as stop:
        return int(stop.code or 0)
    except InputError as error:
        status, message = _FAILED, str(error)
    except KeyboardInterrupt:
        status, message = _INTERRUPTED, "interrupted"
    except BrokenPipeError:
        status, message = _PIPE_CLOSED, "the output was closed before its end"
    except OSError as error:
        reason = error.strerror or str(error)
        status, message = _FAILED, f"{error.filename}: {reason}" if error.filename else reason
    except ModuleNotFoundError as error:
        library = (error.name or "tctool").partition(".")[0]
        if library in ("tc", "tctool"):
            raise
        status = _FAILED
        extra = "board" if library in _BOARD_LIBRARIES else "tools"
        message = f'{library} is missing; get it with: pip install "micropython-thermocouple[{extra}]"'
    else:
        return 0
    _abandon_stdout()
    _console.tell(message)
    return status
