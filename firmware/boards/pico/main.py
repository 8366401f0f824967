"""Raspberry Pi Pico, MicroPython: print the temperature of a type K probe on a MAX31856.

Wiring (chip: board)
    VIN: 3V3
    GND: GND
    SCK: GP18
    SDI: GP19
    SDO: GP16
    CS: GP17
"""

import time

from machine import SPI, Pin

import tc
from tc.max31856 import MAX31856

spi = SPI(0, sck=Pin(18), mosi=Pin(19), miso=Pin(16))
sensor = MAX31856(spi, Pin(17), tc.K)

while True:
    reading = sensor.read()
    if reading.ok:
        print(f"{reading.celsius:.2f} C")
    else:
        print("fault:", tc.faults.describe(reading.faults))
    time.sleep(1)
