"""ESP32-S3 DevKitC, MicroPython: print the temperature of a type K probe on a MAX31856.

Wiring (chip: board)
    VIN: 3V3
    GND: GND
    SCK: GPIO12
    SDI: GPIO11
    SDO: GPIO13
    CS: GPIO10
"""

import time

from machine import SPI, Pin

import tc
from tc.max31856 import MAX31856

spi = SPI(1, sck=Pin(12), mosi=Pin(11), miso=Pin(13))
sensor = MAX31856(spi, Pin(10), tc.K)

while True:
    reading = sensor.read()
    if reading.ok:
        print(f"{reading.celsius:.2f} C")
    else:
        print("fault:", tc.faults.describe(reading.faults))
    time.sleep(1)
