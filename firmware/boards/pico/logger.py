"""Raspberry Pi Pico, MicroPython: log four type K probes to a CSV file, beside other asyncio tasks.

Four MAX31856 share one bus. A faulted channel leaves its cell empty and says why in the last column.

Wiring (chips: board)
    VIN: 3V3
    GND: GND
    SCK: GP18
    SDI: GP19
    SDO: GP16
    CS: GP17, GP20, GP21, GP22
"""

import asyncio

from machine import SPI, Pin

import tc
from tc.max31856 import MAX31856

PATH = "log.csv"
PERIOD_MS = 10_000  # about 300 KB a day, so a Pico's flash holds three days

spi = SPI(0, sck=Pin(18), mosi=Pin(19), miso=Pin(16))
sensors = [MAX31856(spi, Pin(cs), tc.K) for cs in (17, 20, 21, 22)]


def append(cells: "list[str]") -> None:
    """Add a row. The file is closed each time, so a power cut loses no earlier row."""
    row = ",".join(cells)
    with open(PATH, "a") as file:
        file.write(row + "\n")
    print(row)


async def log() -> None:
    """Write a heading, then a row every PERIOD_MS. A restart adds to the file, under a new heading."""
    append(["time_s"] + [f"t{number + 1}_c" for number in range(len(sensors))] + ["faults"])
    rows = 0
    began_ms = tc.ticks_ms()
    while True:
        readings = await tc.read_all_async(sensors)
        cells = [f"{reading.celsius:.2f}" if reading.ok else "" for reading in readings]
        faults = [f"t{at + 1}: {tc.faults.describe(r.faults)}" for at, r in enumerate(readings) if r.faults]
        append([str(rows * PERIOD_MS // 1000)] + cells + ['"' + "; ".join(faults) + '"'])
        periods = tc.ticks_diff(tc.ticks_ms(), began_ms) // PERIOD_MS + 1  # over 1 if a task held us up
        rows += periods
        began_ms = (began_ms + periods * PERIOD_MS) % (1 << 29)  # wraps as tc.ticks_ms does
        await asyncio.sleep(tc.ticks_diff(began_ms, tc.ticks_ms()) / 1000)


async def blink() -> None:
    """Stand for the rest of the program, which keeps running while the chips convert."""
    led = Pin("LED", Pin.OUT)
    while True:
        led.value(not led.value())
        await asyncio.sleep(0.05)


async def main() -> None:
    """Run both for ever."""
    await asyncio.gather(log(), blink())


asyncio.run(main())
