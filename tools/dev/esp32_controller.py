"""The ESP32's `controller.py`, which is the Pico's on other pins. A board's program must be a single file."""

import re

from dev.paths import BOARDS

PATH = BOARDS / "esp32_devkit" / "controller.py"
_GPIO = {"18": "18", "19": "23", "16": "19", "17": "5", "20": "27", "15": "25", "14": "26"}  # by the Pico's
_NOTICE = "# Written from pico/controller.py by `make generate`. Change your own copy as you like.\n"


def source() -> str:
    """Return the program."""
    text = (BOARDS / "pico" / "controller.py").read_text(encoding="utf-8")
    text = text.replace("Raspberry Pi Pico", "ESP32 DevKit").replace("MISO = 0,", "MISO = 2,")
    text = re.sub(r"\bGP(\d+)", lambda pin: "GPIO" + _GPIO[pin[1]], text)
    pins = re.compile(r"^SPI_BUS, .*\nCS, .*", re.MULTILINE)
    return _NOTICE + pins.sub(lambda lines: re.sub(r"\d\d", lambda pin: _GPIO[pin[0]], lines[0]), text)
