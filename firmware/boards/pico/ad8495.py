"""Raspberry Pi Pico, MicroPython: print the temperature of a type K probe on an AD8495, up to 375 °C.

Wiring (amplifier: board)
    V+: 3V3
    GND: GND
    OUT: GP26
"""

import time

from machine import ADC, Pin

import tc
from tc.analog import AD849x

# Adafruit's board has 1.25 V on the REF pin. Many others have 0.
sensor = AD849x(ADC(Pin(26)), part="AD8495", vref_v=1.25)

while True:
    reading = sensor.read()
    if reading.ok:
        print(f"{reading.celsius:.2f} C")
    else:
        print("fault:", tc.faults.describe(reading.faults))
    time.sleep(1)
