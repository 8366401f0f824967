"""Ctrl-C, a full heap and a timer's call, at each line of a read."""

from contextlib import suppress
from itertools import count

import pytest
from front_ends import BY_NAME, Bench

from dev.on_pico import IMPORTS, wire
from dev.passing_faults import interrupted
from dev.rig import Rig
from tc import faults

BENCHES = pytest.mark.parametrize(
    ("front", "api"),
    [("MAX31856", "machine"), ("MAX31855", "busio"), ("ADS1115", "busio"), ("AD8495", "machine")],
)


def at_each_line(front, api, handle):
    """Give a warm bench after a read that `handle` has interrupted, and what that read gave."""
    with Rig("cpython", api) as rig:
        bench = Bench(rig, front)
        for line in count():
            bench.check(bench.sensor.read())
            handled, reading = [], None
            with (
                suppress(KeyboardInterrupt, MemoryError),
                interrupted(line, lambda handled=handled: (handled.append(True), handle(bench))),
            ):
                reading = bench.sensor.read()
            if not handled:
                assert line > 100
                return
            yield bench, reading


@BENCHES
@pytest.mark.slow
@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError])
def test_an_exception_at_any_line_leaves_the_bus_free_and_the_next_read_right(front, api, error):
    def handle(_):
        raise error

    for bench, _ in at_each_line(front, api, handle):
        assert bench.bus.idle
        assert error is MemoryError or getattr(bench.bus, "mode", 0) == 0
        bench.clock.advance(200)
        bench.check_recovers()


@BENCHES
@pytest.mark.slow
def test_a_read_within_a_read_is_right_or_a_fault_and_spoils_nothing(front, api):
    inner = []
    for bench, outer in at_each_line(front, api, lambda bench: inner.append(bench.sensor.read())):
        bench.check(outer)
        assert not bench.is_wrong(inner[-1])
    assert {reading.faults for reading in inner} == {0, faults.BUS}


def test_a_start_within_a_frame_is_not_lost(rig):
    bench = Bench(rig, "MAX31856")
    other = Bench(rig, "MAX31855", hot_c=300.0)
    early = []

    def timer(answer):
        rig.spi_bus.corrupt = None
        other.sensor.start()
        early.append(other.sensor.ready())
        return answer

    rig.spi_bus.corrupt = timer
    bench.check(bench.sensor.read())
    assert early == [False]
    for _ in range(3):
        other.sensor.ready()
        rig.clock.advance(150)
    other.check(other.sensor.fetch())


def test_a_users_function_within_a_read_may_read_another_chip_of_the_bus(rig):
    terminals = Bench(rig, "MAX31855")
    bench = Bench(rig, "MAX31856", on_chip=True, cold_junction=lambda: terminals.sensor.read().cold_c)
    assert bench.sensor.temperature == pytest.approx(100, abs=0.01)


def test_on_the_pico_a_timer_reads_the_sensor_that_the_main_loop_reads(pico):
    wired = wire(pico, BY_NAME["MAX31856"])
    script = f"""
{IMPORTS}
import tc.max31856
from machine import Timer
sensor, seen = {wired.sensor}, set()

def note(reading):
    seen.add(round(reading.celsius) if reading.ok else reading.faults)

sensor.read()
timer = Timer(period=3, callback=lambda _: note(sensor.latest()))
main = [round(sensor.temperature) for _ in range(4)]
timer.deinit()
print(main, seen, round(sensor.temperature), Pin(17).value())
"""
    assert pico.run(script) == "[100, 100, 100, 100] {100} 100 1\n"
