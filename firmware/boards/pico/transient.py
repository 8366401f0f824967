"""Raspberry Pi Pico, MicroPython: capture half a second of a type K probe on an AD8495, and print it as CSV.

A thin, bare junction follows a flame or a gust within milliseconds. A sample with a fault has an empty cell.

Wiring (amplifier: board)
    V+: 3V3
    GND: GND
    OUT: GP26
"""

from array import array

from machine import ADC, Pin

import tc
from tc.analog import AD849x

RATE_HZ = 1000

# Adafruit's board has 1.25 V on the REF pin. Many others have 0.
sensor = AD849x(ADC(Pin(26)), part="AD8495", vref_v=1.25)
samples_mc = array("i", [0] * (RATE_HZ // 2))

found = tc.capture(sensor, samples_mc, RATE_HZ)

print("time_s,t_c")
for number, t_mc in enumerate(samples_mc):
    print(f"{number / RATE_HZ:.3f}," + ("" if t_mc == tc.INVALID else f"{t_mc / 1000:.2f}"))
print("#", tc.faults.describe(found))
