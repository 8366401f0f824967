"""tctool install: the library, and a ready program, onto a board."""

import argparse
from dataclasses import replace
from pathlib import Path

from tctool._board import programs, selection
from tctool._board.boards import Board
from tctool._board.hardware import CHIPS
from tctool._board.install import Request, install
from tctool._board.link import connect
from tctool._board.storage import Drive, Flash, Storage
from tctool._cli._sensor_options import (
    OPTIONS,
    add_sensor_options,
    attached_board,
    named_board,
    sensors_of,
    wiring_choices,
)
from tctool._errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument(
        "port", metavar="PORT", help="a serial port, auto, or the folder of a CIRCUITPY drive"
    )
    parser.add_argument("--board", help="also copy this board's program, such as pico or feather_rp2040")
    parser.add_argument("--program", help="another of that board's programs, such as kiln")
    parser.add_argument("--overwrite", action="store_true", help="replace the program that is on the board")
    parser.add_argument("--source", action="store_true", help="copy .py files, not .mpy")
    selection.add_options(parser)
    add_sensor_options(parser)
    parser.epilog = """examples:
  tctool install auto
  tctool install /dev/ttyACM0 --board pico --chip MAX31855
  tctool install COM3 --board esp32_devkit --chip MAX31856 --probe S --cs 27
  tctool install /media/me/CIRCUITPY --board feather_rp2040 --chip MCP9600"""


def _program_for_chip(args: argparse.Namespace, board: Board) -> bytes:
    chip = CHIPS[args.chip]
    wiring, *others = wiring_choices(args, board)[0]
    if others or args.program:
        raise InputError("--chip writes a new program for one sensor: give no --program, and each pin once")
    if chip.addresses and wiring.address is None:
        wiring = replace(wiring, address=chip.addresses[0])
    return sensors_of(args, [(wiring, chip)])[0].program().encode()


def _program(args: argparse.Namespace, target: type[Storage]) -> bytes:
    for options, needed in ((OPTIONS, "chip"), (("program", "chip"), "board")):
        for option in options:
            if getattr(args, option) is not None and not getattr(args, needed):
                raise InputError(f"--{option} needs --{needed}")
    if not args.board:
        return b""
    ready = programs.ready_program(args.board, args.program, target)  # also checks the board against the port
    return _program_for_chip(args, named_board(args)) if args.chip else ready


def _fitted_program(args: argparse.Namespace, board: Board, flash: Flash, ready: bytes) -> bytes:
    """Return the program for the board that is attached. CS stays where the board's own program has it."""
    usual_cs = cs = board.pins["cs"]
    if board.second_cs and programs.uses_cs(flash, board.second_cs):
        cs = board.second_cs
    if args.chip:  # only now are the processor's buses and pins certain
        program = _program_for_chip(args, board.with_cs(cs))
    else:
        program = programs.with_cs_moved(ready, usual_cs, cs)
    if board.second_cs and not args.cs and f"CS: GPIO{cs}\n".encode() in program:
        other_cs = usual_cs if cs == board.second_cs else board.second_cs
        print(
            f"The new program has CS on GPIO{cs}. For a chip on GPIO{other_cs}, "
            f"give --chip {args.chip or 'MAX31856'} --cs {other_cs} --overwrite."
        )
    return program


def run(args: argparse.Namespace) -> None:
    """Copy the files."""
    # A shell leaves the tilde of PORT=~/CIRCUITPY as it is.
    folder = Path(args.port).expanduser()
    is_drive = bool(args.port) and folder.is_dir()
    program = _program(args, Drive if is_drive else Flash)
    selection.select(args.types, args.drivers)  # a wrong name must not stop the board's program for nothing
    request = Request(args.types, args.drivers, args.source, program, args.overwrite)
    if is_drive:
        install(Drive(folder), request)
        return
    with connect(args.port) as link:
        if link.runtime != "micropython":
            raise InputError(f"the board runs {link.runtime}: give the folder of its drive as PORT")
        flash = Flash(link)
        if args.board:
            program = _fitted_program(args, attached_board(args, link), flash, program)
        install(flash, replace(request, program=program))
