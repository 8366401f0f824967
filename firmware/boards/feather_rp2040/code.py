"""Feather RP2040, CircuitPython: print the temperature of a type K probe on a MAX31856.

Wiring (chip: board)
    VIN: 3.3V
    GND: GND
    SCK: SCK
    SDI: MO
    SDO: MI
    CS: D5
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
