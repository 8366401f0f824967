"""The diagrams that explain an idea, and not one chip's wiring."""

from schemdraw import elements

from dev.pictures._canvas import (
    AMBER,
    BLUE,
    GREEN,
    GREY,
    PALE_BLUE,
    PALE_GREEN,
    PALE_GREY,
    PALE_RED,
    RED,
    Canvas,
)
from dev.pictures.wiring import bias_resistors


def _cold_junction() -> Canvas:
    canvas = Canvas((-0.4, -4.4), (17.4, 3))
    canvas.box((0, -1.4), (3, 1.4), fill=PALE_RED)
    canvas.text((1.5, 2.2), "The tip\nat 100 °C", color=RED)
    canvas.box((7.6, -1.4), (11.4, 1.4), fill=PALE_BLUE)
    canvas.text((9.5, 2.2), "The terminals, or cold junction,\nat 25 °C", color=BLUE)
    canvas.box((13.4, -1.4), (17, 1.4), "The chip\nmeasures\n3096 µV")
    canvas.probe((8.2, 0.8), (8.2, -0.8), 1.2)
    canvas.text((5.3, 1.15), "one alloy", color=GREEN)
    canvas.text((5.3, -1.2), "another alloy", color=GREY)
    for y in (0.8, -0.8):
        canvas.wire((8.2, y), (13.4, y), color=AMBER, width=2.6)
        canvas.dot((8.2, y), radius=0.13)
    canvas.text((12.4, 1.15), "copper", color=AMBER)
    canvas.box((8.7, -0.4), (11.2, 0.4), fill="white")
    canvas.text((9.95, 0), "thermometer", size=11)
    canvas.box((0, -4), (4.6, -2.4), "3096 µV\nas measured")
    canvas.text((5.1, -3.2), "+", size=18)
    canvas.box((5.6, -4), (11, -2.4), "1000 µV, which\ntype K gives at 25 °C", PALE_BLUE)
    canvas.text((11.5, -3.2), "=", size=18)
    canvas.box((12, -4), (17, -2.4), "4096 µV, which\nit gives at 100 °C", PALE_RED)
    return canvas


def _bias_resistors() -> Canvas:
    canvas = Canvas((-0.4, -5), (17.4, 3.6))
    captions = (
        "A whole probe joins the inputs,\nand holds both near half the supply.",
        "A broken probe lets them part.\nThe ADC reads full scale, which is OPEN.",
    )
    for left, caption in zip((0, 9.2), captions, strict=True):
        canvas.box((left, -1.2), (left + 2.2, 1.2))
        canvas.text((left + 0.8, 0), "ADC")
        canvas.text((left + 2, 0.5), "+", "right")
        canvas.text((left + 2, -0.5), "−", "right")
        canvas.probe((left + 2.2, 0.5), (left + 2.2, -0.5), left + 7.4)
        bias_resistors(canvas, (left + 3.2, 0.5), (left + 3.2, -0.5))
        canvas.text((left + 3.8, -4), caption)
    canvas.wire((14.7, 0.5), (15.1, 0.5), color="white", width=6)
    canvas.text((14.9, 0.05), "break", color=RED)
    return canvas


def _thermistor() -> Canvas:
    canvas = Canvas((-5.2, -3.6), (8.2, 3.4))
    canvas.supply((0, 2.4), "3.3 V, the ADC's reference")
    canvas.part(elements.Resistor(), (0, 2.4), (0, 0))
    canvas.text((-0.6, 1.2), "fixed resistor,\n10 kΩ", "right")
    canvas.part(elements.Thermistor(), (0, 0), (0, -2.4))
    canvas.text((-0.8, -1.2), "10 kΩ thermistor,\non the terminals", "right")
    canvas.ground((0, -2.4))
    canvas.dot((0, 0))
    canvas.wire((0, 0), (3, 0), color=BLUE, width=2.2)
    canvas.box(
        (3, -1.3), (7.8, 1.3), "ADC pin\nGP26 on a Pico\nGPIO34 on an ESP32\nA0 on a Feather", PALE_BLUE
    )
    return canvas


def _cut_out() -> Canvas:
    canvas = Canvas((-0.4, -6.6), (17.4, 3.2))
    canvas.box((11.6, -3), (17, 2.8), fill=PALE_RED)
    canvas.text((14.3, 2.3), "Kiln", size=15)
    canvas.text((1.5, 2.1), "Mains", "right", size=15)
    for y, name in ((1.2, "live"), (-0.6, "neutral")):
        canvas.dot((1.8, y))
        canvas.text((1.5, y), name, "right")
    canvas.wire((1.8, 1.2), (3, 1.2))
    canvas.part(elements.Switch(), (3, 1.2), (6, 1.2))
    canvas.text((4.5, 2.4), "The relay, which\nthe program works", color=BLUE)
    canvas.part(elements.Switch(nc=True), (6, 1.2), (12.4, 1.2))
    canvas.text((9, 2.4), "A limit switch,\nwhich works by itself", color=RED)
    canvas.wire((12.4, 1.2), (13.6, 1.2))
    canvas.part(elements.ResistorIEC(), (13.6, 1.2), (13.6, -0.6))
    canvas.text((14.1, 0.3), "heater", "left")
    canvas.wire((13.6, -0.6), (1.8, -0.6))
    canvas.wire((9.2, 0.9), (9.2, 0.2), (12.4, 0.2), color=RED, dashed=True)
    canvas.dot((12.4, 0.2), RED, 0.13)
    canvas.text((10.4, -0.15), "its own sensor", color=RED, size=11)

    canvas.box((3, -2.6), (6, -1.4), "relay driver")
    canvas.wire((4.5, -1.4), (4.5, 1), color=BLUE, dashed=True)
    canvas.box((3, -6.2), (6, -4.4), "Pico", PALE_BLUE)
    canvas.arrow((4.5, -4.4), (4.5, -2.6), BLUE)
    canvas.text((4.7, -3.9), "GP15", "left")
    canvas.dot((4.5, -3.5))
    canvas.part(elements.Resistor(), (4.5, -3.5), (1.2, -3.5))
    canvas.text((2.4, -2.95), "10 kΩ")
    canvas.ground((1.2, -3.5))
    canvas.box((8, -6.2), (11.4, -4.4), "MAX31856")
    canvas.arrow((8, -5.3), (6, -5.3), BLUE)
    canvas.text((7, -4.95), "SPI")
    canvas.wire((11.4, -5), (14, -5), (14, -2.4), (14.3, -1.7), color=GREEN, width=2.6)
    canvas.wire((11.4, -5.6), (14.6, -5.6), (14.6, -2.4), (14.3, -1.7), color=GREY, width=2.6)
    canvas.dot((14.3, -1.7), radius=0.13)
    canvas.text((14.9, -2), "probe", "left")
    return canvas


def _steps() -> Canvas:
    canvas = Canvas((-0.4, -5.6), (17.4, 2.4))
    start_x, end_x = 4.6, 13.2
    for y, name in (
        (1.4, "The chip"),
        (-0.4, "A program\nthat calls read()"),
        (-2.4, "A program\nwith other work"),
    ):
        canvas.text((0, y), name, "left")
    canvas.box((start_x, 0.9), (end_x, 1.9), "converts", PALE_RED)
    canvas.box((start_x, -0.9), (end_x, 0.1), "read() waits", PALE_BLUE)
    canvas.text((end_x + 0.2, -0.4), "a reading", "left")
    calls = (
        (start_x, "start()", ""),
        (7.7, "ready()", "False"),
        (10.8, "ready()", "False"),
        (13.9, "ready()", "True"),
        (15.9, "fetch()", "a reading"),
    )
    for x, call, answer in calls:
        canvas.box((x - 0.12, -2.9), (x + 0.12, -1.9), fill=BLUE)
        canvas.text((x, -3.3), call, color=BLUE)
        if answer:
            canvas.text((x, -3.85), answer)
    for x, _, _ in calls[:3]:
        canvas.box((x + 0.12, -2.9), (x + 2.98, -1.9), "other work", PALE_GREEN)
    canvas.arrow((start_x, -4.7), (17, -4.7), GREY)
    canvas.text((10.8, -5.1), "time", color=GREY)
    return canvas


def _layers() -> Canvas:
    canvas = Canvas((-0.4, -9.2), (17.4, 0.4))
    rows = (
        (
            PALE_GREEN,
            ["The chips\nmax31856, ads1220, analog and the rest, and what they share"],
        ),
        (
            PALE_GREEN,
            ["_sensing\nsensors and their turns", "filters\nwork on readings", "cold_junction\nthermometers"],
        ),
        (
            PALE_BLUE,
            ["driver\nthe contract", "_tables, _tolerances\ngenerated data", "calibration\ncorrections"],
        ),
        (PALE_BLUE, ["_convert\nvoltage and temperature", "_port\nclock, buses, pins and ADCs"]),
        (PALE_GREY, ["faults\nthe fault bits", "_checks\nof arguments", "_compat\nconst()"]),
    )
    left, width = 2.2, 15
    for row, (fill, parts) in enumerate(rows):
        each = width / len(parts)
        for column, words in enumerate(parts):
            x, y = left + column * each, -1.8 * row
            canvas.box((x, y - 1.55), (x + each - 0.2, y), words, fill)
    canvas.text((0.9, -0.6), "may\nimport", color=GREY)
    canvas.arrow((0.9, -1.4), (0.9, -8.7), GREY)
    return canvas


PICTURES = {
    "cold-junction": _cold_junction,
    "bias-resistors": _bias_resistors,
    "thermistor": _thermistor,
    "cut-out": _cut_out,
    "start-ready-fetch": _steps,
    "layers": _layers,
}
