"""What other code may have done to a chip before a read, and what may sit in the chip's place."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from dev.front_ends import BY_NAME, CHIPS, DIGITAL, Bench, FrontEnd
from dev.sim.probe import Probe
from dev.verify.sensors.faults import (
    BEFORE,
    CUT_OFF,
    LEFTOVER,
    OTHER_CHIP,
    OTHER_SENSOR,
    SWAP,
    UNSUPPORTED_PART,
    Fault,
)
from tc.driver import Driver

_WAITS = 6
_LEADS_MS = (0, 3, 10, 30, 100, 300)
_OTHER_PROBE_C = 300.0


def settings_beside(front: FrontEnd) -> list[dict[str, Any]]:
    """Return the options in which another sensor of the same chip may differ. The last has none."""
    return [*CHIPS[front.module].other_settings, {}]


def states_of(front: FrontEnd, warm: bool) -> Iterator[Fault]:
    """Give all that can have come before. Only a new sensor meets what other programs have left."""
    chip = CHIPS[front.module]
    for lead_ms in _LEADS_MS:
        for which in range(len(settings_beside(front))):
            yield Fault(OTHER_SENSOR, BEFORE, 0, which, lead_ms=lead_ms)
            if not warm:
                yield from (Fault(CUT_OFF, BEFORE, 0, which, wait, lead_ms) for wait in range(_WAITS))
        if not warm:
            count = len(chip.leftovers)
            for was_open in (0, 1):
                yield from (Fault(LEFTOVER, BEFORE, 0, which, was_open, lead_ms) for which in range(count))
    kind, table = (SWAP, chip.swaps) if warm else (UNSUPPORTED_PART, chip.unsupported_parts)
    yield from (Fault(kind, BEFORE, 0, which) for which in range(len(table)))
    if not warm:
        for other in DIGITAL:
            if other.bus == front.bus and other.driver != front.driver:
                yield Fault(OTHER_CHIP, BEFORE, 0, lead_ms=1000, chip=other.name)


def live_through(bench: Bench, fault: Fault) -> None:
    """Bring about one of `states_of`."""
    chip = CHIPS[bench.front.module]
    if fault.kind == OTHER_SENSOR:
        _sensor_beside(bench, fault.value).read()
    elif fault.kind == CUT_OFF:
        _cut_off(bench, _sensor_beside(bench, fault.value)._driver, fault.offset)
    elif fault.kind == LEFTOVER:
        for frame in chip.leftovers[fault.value]:
            bench.chip.write(bytes.fromhex(frame))
        if fault.offset:
            bench.probe.open = True
            bench.clock.advance(1000)
            bench.probe.open = False
    elif fault.kind in (UNSUPPORTED_PART, SWAP):
        table = chip.unsupported_parts if fault.kind == UNSUPPORTED_PART else chip.swaps
        setattr(bench.chip, *table[fault.value])
        bench.chip.power_cycle()


def chip_in_place(faults: tuple[Fault, ...]) -> FrontEnd | None:
    """Return the front end whose chip sits in the place of the right one, if one does."""
    return next((BY_NAME[fault.chip] for fault in faults if fault.chip), None)


def _sensor_beside(bench: Bench, which: int) -> Any:
    options = settings_beside(bench.front)[which]
    if "inputs" in options:
        bench.chip.probes[options["inputs"]] = Probe("K", _OTHER_PROBE_C, bench.probe.cold_c)
    return bench.new_sensor(**options)


def _cut_off(bench: Bench, driver: Driver, waits: int) -> None:
    """Run a driver outside any sensor, so that nothing remembers it, as after a soft reset."""

    def steps() -> Iterator[int]:
        yield from driver.recover() or ()
        conversion = driver.measure()
        if isinstance(conversion, Iterator):
            yield from conversion

    for count, wait_ms in enumerate(islice(steps(), waits + 1)):
        bench.clock.advance((wait_ms + 1) * (count < waits))
