"""Raspberry Pi Pico, MicroPython: print a cryostat's temperature in kelvin, against liquid nitrogen.

The probe is Chromel against gold-iron. Both of its wires join copper in the nitrogen bath, and the two copper
leads go to a MAX31856, whose own cold-junction sensor is then not used.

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

BATH_K = 77.355  # nitrogen boils here at 101.325 kPa, and about 0.08 K lower for each kPa less

spi = SPI(0, sck=Pin(18), mosi=Pin(19), miso=Pin(16))
sensor = MAX31856(spi, Pin(17), tc.KP_AuFe, gain=32, samples=16, cold_junction=tc.from_kelvin(BATH_K))

while True:
    reading = sensor.read()
    if reading.ok:
        print(f"{reading.kelvin:.2f} K")
    else:
        print("fault:", tc.faults.describe(reading.faults))
    time.sleep(1)
