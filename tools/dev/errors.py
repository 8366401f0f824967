"""Failures that a development command reports in one line."""

import sys
from collections.abc import Callable

from tctool._errors import InputError


class CommandError(Exception):
    """The command cannot do what was asked. The message says why."""


class Unavailable(CommandError):
    """This machine lacks a program. The message names the command that installs it."""


def run_command(main: Callable[[], None]) -> None:
    """Call `main`, and exit with a message in place of a traceback if it cannot go on."""
    try:
        main()
    except (CommandError, InputError, OSError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("interrupted")
