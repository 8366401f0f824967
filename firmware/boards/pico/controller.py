"""Raspberry Pi Pico, MicroPython: take a kiln through ramps and holds, and cut out for good on any doubt.

It reads two type K probes, side by side, on two MAX31856. The heater also needs a limit switch or a thermal
fuse that works without the board. docs/heaters.md explains the program and its settings.

Wiring (chips: board)
    VIN: 3V3
    GND: GND
    SCK: GP18
    SDI: GP19
    SDO: GP16
    CS: GP17, GP20
    Relay: GP15
    Contactor: GP14

The relay pulses the heater. The contactor is in series with it, and opens whenever a firing ends.
High closes each. Put 10 kΩ from each of the two pins to GND, so that they are open while the board starts.
"""

import asyncio

import machine
from machine import SPI, WDT, Pin

import tc
from tc.filters import HeaterWatch, Hold, Limits, SpikeFilter, combine
from tc.max31856 import MAX31856

SPI_BUS, SCK, MOSI, MISO = 0, 18, 19, 16
CS, RELAY, CONTACTOR = (17, 20), 15, 14

# Each segment is (ramp in °C per hour, temperature in °C, hold in minutes).
PROFILE = ((600, 600, 10), (400, 900, 15), (300, 800, 0))
WAIT_C = 30  # the profile waits while the kiln is further than this from its target

BAND_C = 20  # the error that gives full power
INTEGRAL_S = 900
DERIVATIVE_S = 40
WINDOW_STEPS = 10  # the relay closes once in this many steps
STEP_S = 1  # between readings; the watchdog allows 3 at most

LIMIT_C = 950
AGREE_C = 15  # how far the two probes may differ
WITHIN_S = 300  # at least twice the sum of the kiln's delay and its slowest climb through 2 °C
FALL_C = 25

LOG_PATH = "firing.csv"
LOG_WINDOWS = 3  # a row about every 35 s is 90 KB a day


class Profile:
    """Moves the target through PROFILE, from wherever the kiln is."""

    def __init__(self, start_c: float) -> None:
        self.target_c = self._from_c = start_c
        self._segments = list(PROFILE)
        self._spent_ms = 0

    def advance(self, step_ms: int, t_c: float) -> bool:
        """Let time pass, and return whether there is more to do."""
        if abs(t_c - self.target_c) <= WAIT_C:
            self._spent_ms += step_ms
        c_per_hour, end_c, hold_min = self._segments[0]
        ramp_ms = abs(end_c - self._from_c) / c_per_hour * 3_600_000
        share = self._spent_ms / ramp_ms if self._spent_ms < ramp_ms else 1
        self.target_c = self._from_c + (end_c - self._from_c) * share
        if self._spent_ms >= ramp_ms + hold_min * 60_000:
            self._segments.pop(0)
            self._from_c, self._spent_ms = end_c, 0
        return bool(self._segments)


class Pid:
    """Gives the share of full power, from 0 to 1."""

    def __init__(self, start_c: float) -> None:
        self._last_c = start_c
        self._integral = 0.0

    def update(self, t_c: float, target_c: float, step_s: float) -> float:
        """Return the power for the next window."""
        ahead_c = (t_c - self._last_c) / step_s * DERIVATIVE_S
        self._last_c = t_c
        wanted = (target_c - t_c - ahead_c) / BAND_C + self._integral
        if wanted < 1 if t_c < target_c else wanted > 0:  # it must not wind up against a limit
            self._integral += (target_c - t_c) / BAND_C * step_s / INTEGRAL_S
        return min(max(wanted, 0), 1)


class Guard:
    """Makes one reading from the probes, which is ok only while it is safe to heat."""

    def __init__(self, sensors: "list[tc.Sensor]") -> None:
        self._sensors = sensors
        self._spikes = [SpikeFilter(20) for _ in sensors]
        self._hold = Hold(max_faults=3, max_age_s=5 * STEP_S + 2)  # a relay's spark may spoil a few readings
        self._limits = Limits(None, LIMIT_C)
        self._watch = HeaterWatch(WITHIN_S, fall_c=FALL_C)
        self.probes: list[tc.Reading] = []

    async def read(self, power: float, target_c: float) -> tc.Reading:
        """Read the probes, which have had this power and this target since the last time."""
        self.probes = await tc.read_all_async(self._sensors)
        readings = [spikes.update(self.probes[at]) for at, spikes in enumerate(self._spikes)]
        reading = self._limits.update(self._hold.update(combine(readings, AGREE_C)))
        return self._watch.update(reading, power, target_c=target_c)


def log(row: str) -> None:
    """Add a row. The file is closed each time, so a power cut loses no earlier row."""
    print(row)
    with open(LOG_PATH, "a") as file:
        file.write(row + "\n")


def log_state(time_ms: int, target_c: float, power: float, guard: Guard, note: str) -> None:
    """Log what each probe reads, before any filter."""
    cells = ",".join([f"{probe.celsius:.1f}" if probe.ok else "" for probe in guard.probes])
    log(f'{time_ms // 1000},{target_c:.1f},{power:.2f},{cells},"{note}"')


async def pulse(relay: Pin, steps_on: float) -> None:
    """Let one step pass, with the relay closed for as much of it as `steps_on` still asks."""
    share = min(max(steps_on, 0), 1)
    relay.value(share > 0)
    await asyncio.sleep(share * STEP_S)
    relay.value(share == 1)
    await asyncio.sleep((1 - share) * STEP_S)


async def fire(sensors: "list[tc.Sensor]", relay: Pin, contactor: Pin, watchdog: WDT) -> str:
    """Run the profile until it ends or there is a reason to stop, and return which."""
    guard = Guard(sensors)
    log("time_s,target_c,power," + "".join([f"t{at + 1}_c," for at in range(len(sensors))]) + "note")
    reading = await guard.read(0, 0)
    start_c = reading.celsius if reading.ok else 0
    profile, pid = Profile(start_c), Pid(start_c)
    power, steps, time_ms, window_began_ms, then_ms = 0.0, 0, 0, 0, tc.ticks_ms()
    try:
        while reading.ok:
            watchdog.feed()
            step_ms = tc.ticks_diff(now_ms := tc.ticks_ms(), then_ms)
            time_ms, then_ms = time_ms + step_ms, now_ms
            if not profile.advance(step_ms, reading.celsius):
                break
            window, step = divmod(steps, WINDOW_STEPS)
            if step == 0:
                window_s, window_began_ms = max((time_ms - window_began_ms) / 1000, STEP_S), time_ms
                power = pid.update(reading.celsius, profile.target_c, window_s)
                if window % LOG_WINDOWS == 0:
                    log_state(time_ms, profile.target_c, power, guard, "")
            contactor.value(1)
            await pulse(relay, power * WINDOW_STEPS - step)
            steps += 1
            reading = await guard.read(power, profile.target_c)
    finally:  # also for any error, such as a full flash
        relay.value(0)
        contactor.value(0)
    ending = "done" if reading.ok else "cut out: " + tc.faults.describe(reading.faults)
    log_state(time_ms, profile.target_c, 0, guard, ending)
    return ending


def main() -> None:
    """Fire once."""
    relay, contactor = Pin(RELAY, Pin.OUT, value=0), Pin(CONTACTOR, Pin.OUT, value=0)
    if machine.reset_cause() == machine.WDT_RESET:
        # The watchdog also restarts the board soon after a firing ends, which must not begin another.
        print("stopped: switch the board off and on to fire again")
        return
    spi = SPI(SPI_BUS, sck=Pin(SCK), mosi=Pin(MOSI), miso=Pin(MISO))
    selects = [Pin(cs, Pin.OUT, value=1) for cs in CS]  # both high before either chip is spoken to
    sensors: list[tc.Sensor] = [MAX31856(spi, cs, tc.K) for cs in selects]
    try:
        asyncio.run(fire(sensors, relay, contactor, WDT(timeout=8000)))
    finally:  # Ctrl-C leaves asyncio without unwinding its tasks
        relay.value(0)
        contactor.value(0)


if __name__ == "__main__":
    main()
