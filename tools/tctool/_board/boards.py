"""The boards that --board names: their usual pins, the pins to keep off, and which one is attached."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from tctool._errors import InputError

# The pins of each bus, by their options.
ROLES = {"spi": ("sck", "mosi", "miso", "cs"), "i2c": ("sda", "scl"), "onewire": ("dq",), "adc": ("adc",)}
_INPUT_ROLES = ("miso", "adc", "drdy")


@dataclass(frozen=True)
class Processor:
    """The GPIOs of a microcontroller."""

    name: str
    gpios: Collection[int]
    flash: Collection[int] = ()
    inputs_only: Collection[int] = ()


# An RP2040 has 30 GPIOs and an RP2350 up to 48. Their flash has pins of its own.
_RP2 = Processor("RP2040 or RP2350", range(48))
# From ESP-IDF's "GPIO & RTC GPIO" pages, and MicroPython's ports/esp32/machine_pin.h.
_ESP32S = {
    processor.name: processor
    for processor in (
        Processor("ESP32", {*range(40)} - {24, 28, 29, 30, 31}, range(6, 12), range(34, 40)),
        Processor("ESP32-S2", {*range(22), *range(26, 47)}, range(26, 33), (46,)),
        Processor("ESP32-S3", {*range(22), *range(26, 49)}, range(26, 33)),
        Processor("ESP32-C2", range(21), range(11, 18)),
        Processor("ESP32-C3", range(22), range(11, 18)),  # GPIO11 is the flash's supply
        Processor("ESP32-C5", range(29), range(16, 23)),
        Processor("ESP32-C6", range(31), range(24, 31)),
        Processor("ESP32-H2", range(28), range(15, 22)),
    )
}
# The further pins that memory takes on some modules, and the words by which their firmware tells.
_MORE_MEMORY = {"ESP32": ("SPIRAM|PICO", (16, 17)), "ESP32-S3": ("OCT", range(33, 38))}


@dataclass(frozen=True)
class Board:
    """A board's usual pins. `platform` is MicroPython's `sys.platform`, or None for CircuitPython.

    `second_cs` is where some boards of this kind have CS instead. It may be the usual pin of another bus.
    """

    platform: str | None
    pin_prefix: str
    pins: Mapping[str, str]
    processor: Processor | None = None
    second_cs: str | None = None

    @property
    def spi_number(self) -> int:
        """The bus to use on an ESP32. Each has SPI(1), but on the first the usual pins are SPI(2)'s own."""
        return 2 if self.processor and self.processor.name == "ESP32" else 1

    def with_cs(self, pin: str) -> "Board":
        """Return the board with another usual pin for CS."""
        return replace(self, pins={**self.pins, "cs": pin})

    def check_pin(self, role: str, pin: str) -> None:
        """Raise InputError if a pin cannot do this job."""
        if not (processor := self.processor):
            return
        gpio, name = int(pin), self.pin_prefix + pin
        if gpio in processor.flash:
            problem = f"{name} belongs to the flash or RAM of the {processor.name}"
        elif gpio not in processor.gpios:
            problem = f"the {processor.name} has no {name}"
        elif gpio in processor.inputs_only and role not in _INPUT_ROLES:
            problem = f"{name} of the {processor.name} is only an input"
        else:
            return
        raise InputError(f"{problem}: give --{role} another pin")


def _pins(names: str) -> dict[str, str]:
    return dict(zip((role for roles in ROLES.values() for role in roles), names.split(), strict=True))


BOARDS = {
    "pico": Board("rp2", "GP", _pins("18 19 16 17 4 5 22 26"), _RP2),
    "esp32_devkit": Board("esp32", "GPIO", _pins("18 23 19 5 21 22 4 34"), _ESP32S["ESP32"], second_cs="21"),
    "esp32_s3": Board("esp32", "GPIO", _pins("12 11 13 10 8 9 4 1"), _ESP32S["ESP32-S3"]),
    "esp32_c3": Board("esp32", "GPIO", _pins("6 7 5 10 8 9 4 3"), _ESP32S["ESP32-C3"]),
    "esp32_c6": Board("esp32", "GPIO", _pins("6 7 2 18 23 22 3 1"), _ESP32S["ESP32-C6"]),
    "feather_rp2040": Board(None, "", _pins("SCK MOSI MISO D5 SDA SCL D6 A0")),
}


def _processor(platform: str, machine: str) -> Processor | None:
    if platform != "esp32":
        return _RP2 if platform == "rp2" else None
    # Such as "ESP32C3 module with ESP32C3", or "TinyS3 with ESP32-S3-FN8".
    variant = re.search(r"ESP32-?([CHPS]\d+)", machine.upper().rpartition(" WITH ")[2])
    name = f"ESP32-{variant[1]}" if variant else "ESP32"
    processor = _ESP32S.get(name, Processor(name, range(100)))  # the firmware refuses a pin that it lacks
    if processor.name in _MORE_MEMORY:
        words, gpios = _MORE_MEMORY[processor.name]
        if re.search(words, machine.upper()):
            return replace(processor, flash={*processor.flash, *gpios})
    return processor


def attached(name: str, platform: str, machine: str, any_esp32: bool = False) -> Board:
    """Return the board `name`, with the processor that is attached. Raise InputError if that is another.

    With `any_esp32`, none of the board's usual pins is used, so any of that family will do.
    """
    board, processor = BOARDS[name], _processor(platform, machine)
    if not processor:
        raise InputError(f"tctool does not know the pins of this board ({machine}), so no --board suits it")
    fitting = [key for key, one in BOARDS.items() if one.processor and one.processor.name == processor.name]
    if name in fitting or (any_esp32 and platform == "esp32"):
        return replace(board, processor=processor)
    advice = fitting[0] if fitting else "esp32_devkit, and name each pin of the chip"
    raise InputError(f"the board has an {processor.name}, so it is no {name}: give --board {advice}")
