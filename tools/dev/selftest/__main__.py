"""Run the self-test on a board that has tc installed. Nothing is written to its flash."""

import argparse
from pathlib import Path

from mpremote.transport import stdout_write_bytes

from dev.errors import CommandError, run_command
from dev.selftest import SCRIPT, VECTORS
from tctool._board.link import connect

_FIND_TC = """
try:
    import tc
except ImportError:
    tc = None
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", help="a serial port, or `auto`")
    port = parser.parse_args().port
    if not port or Path(port).expanduser().is_dir():
        raise CommandError("name the board's serial port: PORT=/dev/ttyACM0 or PORT=auto")
    with connect(port) as board:
        board.run(_FIND_TC)
        if board.value("tc is None"):
            raise CommandError("tc is not on the board; `make install` puts it there")
        board.run(SCRIPT.read_text(encoding="utf-8"))
        board.run(VECTORS.read_text(encoding="utf-8"))
        board.run("passed = run(VECTORS)", show=stdout_write_bytes)
        if not board.value("passed"):
            raise CommandError("the self-test failed")


run_command(main)
