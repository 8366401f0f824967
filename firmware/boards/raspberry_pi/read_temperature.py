"""Raspberry Pi, Blinka: print the temperature of a type K probe on a MAX31856.

Wiring (chip: board)
    VIN: 3V3 (pin 1)
    GND: GND
    SCK: GPIO11 (pin 23)
    SDI: GPIO10 (pin 19)
    SDO: GPIO9 (pin 21)
    CS: GPIO5 (pin 29)

Leave CE0 and CE1 unconnected: Linux pulses them by itself.
"""

import time

import board
import digitalio

import tc
from tc.max31856 import MAX31856

sensor = MAX31856(board.SPI(), digitalio.DigitalInOut(board.D5), tc.K)

while True:
    reading = sensor.read()
    if reading.ok:
        print(f"{reading.celsius:.2f} C")
    else:
        print("fault:", tc.faults.describe(reading.faults))
    time.sleep(1)
