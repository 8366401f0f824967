"""How each chip is wired to a Pico, an ESP32 and a Feather. The manual is tested on these pins."""

from schemdraw import elements

from dev import front_ends
from dev.chips._description import Wiring
from dev.pictures._canvas import BLUE, GREY, INK, PALE_BLUE, RED, Canvas, Point

# Each signal's pin on a Raspberry Pi Pico, and on an Adafruit Feather RP2040.
PINS = {
    "supply": ("3V3", "3.3V"),
    "ground": ("GND", "GND"),
    "sck": ("GP18", "SCK"),
    "mosi": ("GP19", "MO"),
    "miso": ("GP16", "MI"),
    "cs": ("GP17", "D5"),
    "sda": ("GP4", "SDA"),
    "scl": ("GP5", "SCL"),
    "onewire": ("GP22", "D6"),
    "adc": ("GP26", "A0"),
}
# The same on an ESP32 DevKit.
ESP32_PINS = {
    "supply": "3V3",
    "ground": "GND",
    "sck": "GPIO18",
    "mosi": "GPIO23",
    "miso": "GPIO19",
    "cs": "GPIO5",
    "sda": "GPIO21",
    "scl": "GPIO22",
    "onewire": "GPIO4",
    "adc": "GPIO34",
}
_ROW = 0.7
_BOARD_RIGHT, _CHIP_LEFT, _CHIP_RIGHT, _TIP_X = 6.2, 8.2, 13.4, 18.4
_COLUMNS_X = (1.1, 3.1, 5.1)


def bias_resistors(canvas: Canvas, plus: Point, minus: Point) -> None:
    """Pull the plus input up and the minus input down."""
    top = (plus[0], plus[1] + 1.6)
    canvas.part(elements.Resistor(), plus, top)
    canvas.supply(top)
    canvas.text((plus[0] + 0.45, plus[1] + 0.9), "1 MΩ", "left")
    canvas.dot(plus)
    _return_path(canvas, plus, minus)


def _return_path(canvas: Canvas, _: Point, minus: Point) -> None:
    bottom = (minus[0], minus[1] - 1.6)
    canvas.part(elements.Resistor(), minus, bottom)
    canvas.ground(bottom)
    canvas.text((minus[0] + 0.45, minus[1] - 0.9), "1 MΩ", "left")
    canvas.dot(minus)


def _grounded_minus(canvas: Canvas, _: Point, minus: Point) -> None:
    canvas.dot(minus)
    canvas.ground(minus)


# Each draws the parts at a chip's (plus, minus) inputs.
_EXTRAS = {"bias resistors": bias_resistors, "return path": _return_path, "grounded minus": _grounded_minus}
# By the name of the chip's page in docs/chips.
CHIPS = {chip.wiring.page: chip.wiring for chip in front_ends.CHIPS.values()}


def _pull_up(canvas: Canvas, y: float) -> None:
    x = (_BOARD_RIGHT + _CHIP_LEFT) / 2
    canvas.dot((x, y), BLUE)
    canvas.part(elements.Resistor(), (x, y), (x, y - 1.7))
    canvas.text((x + 0.4, y - 1.1), "4.7 kΩ", "left")
    canvas.wire((x - 0.3, y - 1.7), (x + 0.3, y - 1.7))
    canvas.text((x, y - 2.1), "3.3 V")


def draw(chip: Wiring) -> Canvas:
    """Return the wiring diagram of a chip."""
    bottom = -_ROW * len(chip.pins) - 0.6
    middle = (bottom + 1) / 2
    room = 3.4 if chip.extras else 0
    below = 2.2 if "onewire" in chip.pins else 0.4  # for its pull-up
    canvas = Canvas((-0.4, min(bottom - below, middle - room)), (_TIP_X + 0.9, max(1.4, middle + room)))
    canvas.box((0, bottom), (_BOARD_RIGHT, 1), fill=PALE_BLUE)
    canvas.text((_BOARD_RIGHT / 2, 0.5), "Your board", size=15)
    for x, board in zip(_COLUMNS_X, ("Pico", "ESP32", "Feather"), strict=True):
        canvas.text((x, -0.2), board, color=GREY)
    canvas.box((_CHIP_LEFT, bottom), (_CHIP_RIGHT, 1))
    canvas.text(((_CHIP_LEFT + _CHIP_RIGHT) / 2, 0.5), chip.title, size=15)
    for row, (signal, pin) in enumerate(chip.pins.items(), 1):
        y = -0.2 - _ROW * row
        pico, feather = PINS[signal]
        for x, name in zip(_COLUMNS_X, (pico, ESP32_PINS[signal], feather), strict=True):
            canvas.text((x, y), name)
        color = {"supply": RED, "ground": INK}.get(signal, BLUE)
        canvas.wire((_BOARD_RIGHT, y), (_CHIP_LEFT, y), color=color, width=2.2)
        canvas.text((_CHIP_LEFT + 0.2, y), pin, "left")
        if signal == "onewire":
            _pull_up(canvas, y)

    plus_y, minus_y = middle + 0.5, middle - 0.5
    canvas.text((_CHIP_RIGHT - 0.2, plus_y), chip.inputs[0], "right")
    canvas.text((_CHIP_RIGHT - 0.2, minus_y), chip.inputs[1], "right")
    canvas.probe((_CHIP_RIGHT, plus_y), (_CHIP_RIGHT, minus_y), _TIP_X)
    canvas.text((_TIP_X - 1.6, plus_y + 0.35), "plus", color=GREY)
    canvas.text((_TIP_X - 1.6, minus_y - 0.4), "minus", color=GREY)
    canvas.text((_TIP_X - 2.2, middle), "probe")
    if chip.extras:
        _EXTRAS[chip.extras](canvas, (_CHIP_RIGHT + 0.8, plus_y), (_CHIP_RIGHT + 0.8, minus_y))
    return canvas
