"""tctool watch: a board's readings as they come."""

import argparse
import itertools
import os
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from datetime import datetime
from pathlib import Path

import tc
from tctool._board.hardware import Sensor
from tctool._board.live import Chart, Log
from tctool._board.remote import Outcome, Remote
from tctool._cli import _console
from tctool._cli._sensor_options import add_port_options, sensors_on_port
from tctool._errors import InputError

_DAY_S = 86_400


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add_port_options(parser)
    parser.add_argument(
        "--interval", type=float, default=1, metavar="SECONDS", help="between rows; 1 if left out"
    )
    parser.add_argument("--count", type=int, metavar="ROWS", help="stop after so many rows")
    parser.add_argument("--plot", action="store_true", help="also draw a live chart in a window")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="also write a new CSV file")
    parser.epilog = """examples:
  tctool watch auto --board pico
  tctool watch COM3 --board pico --cs 17 --cs 20 --plot -o roast.csv"""


def _caption(sensor: Sensor, outcome: Outcome) -> str:
    text = tc.faults.describe(outcome.faults) if outcome.celsius is None else f"{outcome.celsius:.2f} °C"
    return f"{sensor.wiring.label}: {text}"


def _follow(
    args: argparse.Namespace, remote: Remote, sensors: Sequence[Sensor], log: Log | None, chart: Chart | None
) -> None:
    began_s = due_s = time.monotonic()
    for _ in range(args.count) if args.count else itertools.count():
        (chart.wait if chart else time.sleep)(max(due_s - time.monotonic(), 0))
        if chart and not chart.is_open():
            return
        outcomes = remote.read()
        now, elapsed_s = datetime.now().astimezone(), time.monotonic() - began_s
        if log:  # first, so that no row is shown and not kept
            log.add(now, elapsed_s, outcomes)
        captions = [_caption(*pair) for pair in zip(sensors, outcomes, strict=True)]
        print(f"{now:%H:%M:%S}", *captions, sep="  ", flush=True)
        if chart:
            chart.add(elapsed_s, outcomes, captions)
        due_s = max(due_s + args.interval, time.monotonic())


def run(args: argparse.Namespace) -> None:
    """Show readings until Ctrl-C."""
    if not 0 <= args.interval <= _DAY_S:
        raise InputError(f"--interval is from 0 to {_DAY_S} seconds")
    if args.count is not None and args.count < 1:
        raise InputError("--count is at least 1")
    # Before the board's program is stopped for nothing.
    if args.output and args.output.exists():
        raise InputError(f"{args.output} exists, and a log is never replaced: give another name")
    if args.output and not (args.output.parent.is_dir() and os.access(args.output.parent, os.W_OK)):
        raise InputError(f"cannot write in the folder {args.output.parent}")
    chart = Chart() if args.plot else None
    with ExitStack() as stack:
        remote, sensors = stack.enter_context(sensors_on_port(args))
        remote.make(sensors)
        for sensor in sensors:
            _console.tell(f"{sensor.wiring.label} is type {sensor.probe.type_name} on the {sensor}")
        file = args.output and stack.enter_context(args.output.open("x", encoding="utf-8", newline=""))
        with suppress(KeyboardInterrupt):  # the usual way to end
            _follow(args, remote, sensors, Log(file, sensors) if file else None, chart)
    _console.tell("reset the board to run its program again")
