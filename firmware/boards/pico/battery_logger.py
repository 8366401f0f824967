"""Raspberry Pi Pico, MicroPython: log a type K probe on an MCP9600 once a minute, and deep-sleep in between.

Each wake runs this program from the top. Tie GP15 to ground to keep the board awake, to fetch the file.

Wiring (chip: board)
    VIN: 3V3
    GND: GND
    SDA: GP4
    SCL: GP5
"""

import machine
from machine import I2C, Pin

import tc
from tc.mcp9600 import MCP9600

PATH = "log.csv"
SLEEP_MS = 60_000


def log_one_row() -> None:
    """Add the temperature, or the reason why there is none, and put the chip to sleep."""
    sensor = MCP9600(I2C(0, sda=Pin(4), scl=Pin(5), freq=80_000), tc.K)
    reading = sensor.read()
    sensor.sleep()
    row = f"{reading.celsius:.2f}," if reading.ok else ',"' + tc.faults.describe(reading.faults) + '"'
    with open(PATH, "a") as file:
        file.write(row + "\n")
    print(row)


if Pin(15, Pin.IN, Pin.PULL_UP).value():
    try:
        log_one_row()
    finally:  # a full disk must not keep the board awake
        machine.deepsleep(SLEEP_MS)
