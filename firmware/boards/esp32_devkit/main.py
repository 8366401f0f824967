"""ESP32 DevKit, MicroPython: print the temperature of a type K probe on a MAX31856.

Wiring (chip: board)
    VIN: 3V3
    GND: GND
    SCK: GPIO18
    SDI: GPIO23
    SDO: GPIO19
    CS: GPIO5
"""

import time

from machine import SPI, Pin

import tc
from tc.max31856 import MAX31856

spi = SPI(2, sck=Pin(18), mosi=Pin(23), miso=Pin(19))
sensor = MAX31856(spi, Pin(5), tc.K)

while True:
    reading = sensor.read()
    if reading.ok:
        print(f"{reading.celsius:.2f} C")
    else:
        print("fault:", tc.faults.describe(reading.faults))
    time.sleep(1)
