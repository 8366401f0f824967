"""The options that say which sensors a board has, and the way from them to those sensors."""

import argparse
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import tc
from tctool._board import boards, detect
from tctool._board.boards import BOARDS, ROLES, Board
from tctool._board.hardware import CHIPS, Chip, Probe, Sensor, Wiring
from tctool._board.link import SerialBoard, connect
from tctool._board.remote import Remote
from tctool._cli import _console
from tctool._cli._quantity import parse_quantity, parse_temperature
from tctool._curves.units import Kind
from tctool._errors import InputError

_PIN_ROLES = [role for roles in ROLES.values() for role in roles]
_ONE_FOR_EACH_SENSOR = ("cs", "adc")
OPTIONS = (*_PIN_ROLES, "address", "probe", "part", "cold", "vref")
_OTHER_NAMES = {"MAX31851": "MAX31850"} | {f"MCP342{digit}": "MCP342x" for digit in "1234"}
_LOOK_ALIKES = {"MAX31855", "MAX6675"}


def _address(text: str) -> int:
    known = {hex(address): address for chip in CHIPS.values() for address in chip.addresses}
    if text.lower() not in known:
        raise argparse.ArgumentTypeError(f"it is one of {' '.join(sorted(known))}; not {text!r}")
    return known[text.lower()]


def _chip_name(text: str) -> str:
    known = {name.upper(): name for name in CHIPS} | _OTHER_NAMES
    if text.upper() not in known:
        raise argparse.ArgumentTypeError(f"it is one of {', '.join(CHIPS)}; not {text!r}")
    return known[text.upper()]


def _type_name(text: str) -> str:
    known = {name.lower(): name for name in tc.TYPES}
    if text.lower() not in known:
        raise argparse.ArgumentTypeError(f"{text!r} is no standard type; those are {' '.join(tc.TYPES)}")
    return known[text.lower()]


def _celsius(text: str) -> float:
    return float(parse_temperature(text).base)


def _volts(text: str) -> float:
    return float(parse_quantity(text, [Kind.VOLTAGE]).base) / 1e6


def add_sensor_options(parser: argparse.ArgumentParser) -> None:
    """Declare the chip, its probe and its pins."""
    group = parser.add_argument_group("the sensor")
    group.add_argument("--chip", type=_chip_name, help=", ".join(CHIPS))
    group.add_argument("--probe", type=_type_name, action="append", metavar="TYPE", help="K if left out")
    group.add_argument(
        "--part", type=str.upper, choices=[*"KJNTERS"], help="the letter after MAX31855 or MAX31850"
    )
    group.add_argument("--cold", type=_celsius, metavar="TEMP", help="the terminals, such as 22C")
    group.add_argument("--vref", type=_volts, metavar="VOLTAGE", help="on an AD8495's REF, such as 1.25V")
    group = parser.add_argument_group("its pins, where they are not the board's usual ones")
    for role in _PIN_ROLES:
        group.add_argument(
            f"--{role}", metavar="PIN", action="append" if role in _ONE_FOR_EACH_SENSOR else "store"
        )
    group.add_argument("--address", type=_address, action="append", help="on I2C, such as 0x67")


def add_port_options(parser: argparse.ArgumentParser) -> None:
    """Declare all that `sensors_on_port` takes."""
    parser.add_argument("port", metavar="PORT", help="such as /dev/ttyACM0, COM3 or auto")
    names = [name for name, board in BOARDS.items() if board.platform]
    parser.add_argument("--board", required=True, choices=names, help="a board that runs MicroPython")
    parser.add_argument("--yes", action="store_true", help="stop the board's program without asking")
    add_sensor_options(parser)


def pin(board: Board, role: str, text: str) -> str:
    """Return a pin as the board's code names it, if it can do this job."""
    pattern, example = (r"(?:GP|GPIO|IO)?0*(\d\d?)", "17") if board.platform else (r"([A-Z]\w*)", "D5")
    if not (match := re.fullmatch(pattern, text.upper(), re.ASCII)):
        raise InputError(f"--{role} takes a pin such as {example}, not {text!r}")
    board.check_pin(role, match[1])
    return match[1]


def _lacks_mosi(args: argparse.Namespace, chips: Sequence[Chip]) -> bool:
    """Return whether the bus is to have no MOSI. Only an ESP32's can do without."""
    is_unused = bool(chips) and all(chip.only_sends for chip in chips) and not args.mosi
    return is_unused and BOARDS[args.board].platform == "esp32"


def _roles(args: argparse.Namespace, bus: str) -> list[str]:
    lacks_mosi = _lacks_mosi(args, [CHIPS[args.chip]] if args.chip else [])
    return [role for role in ROLES[bus] if not (role == "mosi" and lacks_mosi)]


def _wirings(args: argparse.Namespace, board: Board, bus: str) -> list[Wiring]:
    wirings: list[dict[str, str]] = [{}]
    taken: list[str] = []
    for role in _roles(args, bus):
        given = getattr(args, role) or board.pins[role]
        pins = [pin(board, role, text) for text in ([given] if isinstance(given, str) else given)]
        wirings = [wiring | {role: one} for wiring in wirings for one in pins]
        taken += pins
    if twice := [one for one in taken if taken.count(one) > 1]:
        raise InputError(f"{board.pin_prefix}{twice[0]} is given two jobs; each needs a pin of its own")
    addresses = dict.fromkeys(args.address or [None])
    return [Wiring(board, bus, pins, address) for pins in wirings for address in addresses]


def _buses(args: argparse.Namespace) -> list[str]:
    """Return the one bus that the options speak of, or else SPI and then I2C."""
    buses = {bus for bus, roles in ROLES.items() if any(getattr(args, role) for role in roles)}
    buses |= {"i2c"} if args.address else set()
    buses |= {CHIPS[args.chip].bus} if args.chip else set()
    if len(buses) > 1:
        raise InputError(
            f"these options mix {' and '.join(sorted(map(str.upper, buses)))}; give those of one bus"
        )
    if buses == {"adc"} and not args.chip:
        raise InputError("--adc needs --chip, since an amplifier cannot be told by its voltage")
    if args.chip and not set(args.address or ()) <= set(known := CHIPS[args.chip].addresses):
        raise InputError(f"the {args.chip}'s address is from {min(known):#x} to {max(known):#x}")
    return [*buses] or ["spi", "i2c"]


def _cs_pins(args: argparse.Namespace, board: Board, drdy: str | None) -> list[str]:
    """Return the pins on which to look for CS, if the options name none."""
    usual = board.pins["cs"]
    if args.cs or not board.second_cs:
        return [usual]
    given = {pin(board, role, text) for role in ROLES["spi"] if (text := getattr(args, role))}
    return [one for one in (usual, board.second_cs) if one not in given | {drdy}] or [usual]


def wiring_choices(args: argparse.Namespace, board: Board, drdy: str | None = None) -> list[list[Wiring]]:
    """Return the wirings that the options stand for, in the order in which to try them."""
    buses = _buses(args)
    first, *others = _cs_pins(args, board, drdy)
    choices = [_wirings(args, board.with_cs(first), bus) for bus in buses]
    # Last, so that a chip on I2C is found before its SDA can be driven as a CS.
    return choices + [_wirings(args, board.with_cs(cs), "spi") for cs in others if "spi" in buses]


def _is_for_any_esp32(args: argparse.Namespace) -> bool:
    roles = [role for bus in _buses(args) for role in _roles(args, bus)]
    return BOARDS[args.board].platform == "esp32" and all(getattr(args, role) for role in roles)


def named_board(args: argparse.Namespace) -> Board:
    """Return what is known of the board before it is asked."""
    board = BOARDS[args.board]
    return replace(board, processor=None) if _is_for_any_esp32(args) else board


def attached_board(args: argparse.Namespace, link: SerialBoard) -> Board:
    """Return the board, with the processor that it says it has. Refuse a --board that is another."""
    return boards.attached(args.board, link.platform, link.machine, _is_for_any_esp32(args))


def sensors_of(args: argparse.Namespace, found: detect.Found) -> list[Sensor]:
    """Return the chips with their probes."""
    names = args.probe or ["K"]
    if len(names) not in (1, len(found)):
        raise InputError(f"give --probe once, or once for each sensor; there are {len(found)}")
    if _lacks_mosi(args, [chip for _, chip in found]):
        found = [(wiring.without_mosi(), chip) for wiring, chip in found]
    sensors = [
        Sensor(wiring, chip, Probe(names[index % len(names)], args.part, args.cold, args.vref))
        for index, (wiring, chip) in enumerate(found)
    ]
    for sensor in sensors:
        sensor.options()  # refuses what is missing
    return sensors


def agrees(question: str) -> bool:
    """Ask, and return whether the answer is yes. No answer is no."""
    print(f"{question} [y/N] ", end="", file=sys.stderr, flush=True)
    answer = sys.stdin.readline() if sys.stdin else ""
    if not (answer and sys.stdin.isatty()):
        print(file=sys.stderr)
    return answer.strip().lower() in ("y", "yes")


def _ask_to_stop(board: Board, choices: Sequence[Sequence[Wiring]], other_pins: Sequence[str]) -> None:
    pins = [pin for wirings in choices for wiring in wirings for pin in wiring.pins.values()]
    names = ", ".join(board.pin_prefix + pin for pin in dict.fromkeys([*pins, *other_pins]))
    print(
        "This stops the board's program. A heater that it has switched on may stay on.\n"
        f"It then uses {names}, and no other pin. A relay on one of these may switch.",
        file=sys.stderr,
    )
    if not agrees("Go on?"):
        raise InputError("the program was left running; --yes stops it without asking")


def _as_named(found: detect.Found, name: str) -> detect.Found:
    """Return the chips as the user named them, where that may be true."""
    for wiring, chip in found:
        if {chip.name, name} == _LOOK_ALIKES:
            _console.warn(
                f"the chip on {wiring} looks like a {chip.name}; if it is one, the readings are wrong"
            )
        elif chip.driver != CHIPS[name].driver:
            raise InputError(f"the chip on {wiring} answers as {chip.name}, not as {name}")
    return [(wiring, CHIPS[name] if name in _LOOK_ALIKES else chip) for wiring, chip in found]


@contextmanager
def sensors_on_port(
    args: argparse.Namespace, drdy: str | None = None
) -> Iterator[tuple[Remote, list[Sensor]]]:
    """Stop the board's program, if the user agrees, and find its sensors. Their pins end as inputs."""
    board = named_board(args)
    choices = wiring_choices(args, board, drdy)
    if args.port and Path(args.port).is_dir():
        raise InputError(f"{args.port} is a folder; give the serial port of a board that runs MicroPython")
    other_pins = [drdy] if drdy else []
    with connect(args.port, lambda: None if args.yes else _ask_to_stop(board, choices, other_pins)) as link:
        if link.runtime != "micropython":
            raise InputError(f"the board runs {link.runtime}, and this command needs MicroPython")
        board = attached_board(args, link)
        choices = wiring_choices(args, board, drdy)
        if drdy:
            board.check_pin("drdy", drdy)
        remote = Remote(link)
        try:
            found = detect.find(remote, choices, CHIPS.get(args.chip))
            sensors = sensors_of(args, _as_named(found, args.chip) if args.chip else found)
            remote.release_pins(but=[pin for sensor in sensors for pin in sensor.wiring.pins.values()])
            yield remote, sensors
        finally:
            remote.release_pins()
