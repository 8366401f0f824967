"""Raspberry Pi Pico, MicroPython: fire a kiln up to CUT_OUT_C, and cut out for good on any doubt.

It reads a type B probe on a MAX31856. Software cannot open a welded relay: fit a separate limit switch too.

Wiring (chip: board)
    VIN: 3V3
    GND: GND
    SCK: GP18
    SDI: GP19
    SDO: GP16
    CS: GP17
    Relay: GP15

High switches the heater on. Put 10 kΩ from GP15 to GND, so that it is off while the Pico starts.
"""

import time

import machine
from machine import SPI, WDT, Pin

import tc
from tc.filters import HeaterWatch, Hold
from tc.max31856 import MAX31856

CUT_OUT_C = 1240
WARM_C = 80  # once past this, a probe that seems cold again is shorted
# Each 5 °C must come this soon. It is also how long a probe shorted from the start can heat.
RISE_WITHIN_S = 600


def fire(relay: Pin) -> str:
    """Heat until there is a reason to stop, and return the reason."""
    spi = SPI(0, sck=Pin(18), mosi=Pin(19), miso=Pin(16))
    sensor = MAX31856(spi, Pin(17), tc.B, gain=32, samples=4)  # for type K or N, use gain=8
    hold = Hold(max_faults=2, max_age_s=5)  # a relay's spark may spoil a reading or two
    watch = HeaterWatch(RISE_WITHIN_S, rise_c=5, fall_c=25)
    watchdog = WDT(timeout=5000)  # resets the board if this loop ever stops
    warm = False
    while True:
        reading = watch.update(hold.update(sensor.read()), heating=True)
        if reading.ok:
            if reading.celsius >= CUT_OUT_C:
                return f"reached {reading.celsius:.0f} C"
            warm = warm or reading.celsius > WARM_C
            print(f"{reading.celsius:.0f} C")
        elif reading.faults == tc.faults.COLD and not warm:
            print("under 50 C")  # type B has no number yet, but its leads are not seen to be reversed
        else:
            return tc.faults.describe(reading.faults)
        relay.value(1)
        watchdog.feed()
        time.sleep(1)


heater = Pin(15, Pin.OUT, value=0)
if machine.reset_cause() == machine.WDT_RESET:
    # The watchdog also restarts the board soon after a cut-out, which must not begin another firing.
    print("cut out: switch the Pico off and on to fire again")
else:
    try:
        reason = fire(heater)
    finally:  # also for Ctrl-C and for any error
        heater.value(0)
    print("cut out:", reason)
