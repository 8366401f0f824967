"""ESP32-C6 DevKitC, MicroPython: print the temperature of a type K probe on a MAX31856.

Wiring (chip: board)
    VIN: 3V3
    GND: GND
    SCK: GPIO6
    SDI: GPIO7
    SDO: GPIO2
    CS: GPIO18
"""

import time

from machine import SPI, Pin

import tc
from tc.max31856 import MAX31856

spi = SPI(1, sck=Pin(6), mosi=Pin(7), miso=Pin(2))
sensor = MAX31856(spi, Pin(18), tc.K)

while True:
    reading = sensor.read()
    if reading.ok:
        print(f"{reading.celsius:.2f} C")
    else:
        print("fault:", tc.faults.describe(reading.faults))
    time.sleep(1)
