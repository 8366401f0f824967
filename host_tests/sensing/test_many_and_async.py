"""Many sensors at once, and reading beside other tasks."""

import pytest
from front_ends import Bench
from pytest import approx
from toy import toy, written

from tc import faults


@pytest.fixture(params=["blocking", "async"])
def read_all(request, rig):
    return (
        rig.tc.read_all
        if request.param == "blocking"
        else lambda sensors: rig.run(rig.tc.read_all_async(sensors))
    )


def test_eight_take_little_longer_than_one(rig, max31856, read_all):
    sensors = [max31856(rig, hot_c=100.0 * number)[1] for number in range(8)]
    sensors[0].read()
    one_ms = rig.clock.now_ms
    readings = read_all(sensors)
    assert rig.clock.now_ms - one_ms <= 1.3 * one_ms
    assert [reading.celsius for reading in readings] == approx([100 * n for n in range(8)], abs=0.01)


def test_a_dead_channel_affects_no_other(rig, max31856, read_all):
    chips, sensors = zip(*[max31856(rig, samples=samples) for samples in (4, 1, 1, 1, 2, 1)], strict=True)
    chips[1].absent = "random"
    chips[2].stuck = True
    chips[3].probe.open = True
    readings = read_all(sensors)
    assert [reading.faults for reading in readings] == [0, faults.NO_CHIP, faults.TIMEOUT, faults.OPEN, 0, 0]
    assert [readings[at].celsius for at in (0, 4, 5)] == approx([100] * 3, abs=0.01)


def test_odd_lists(rig, max31856, read_all):
    chip, sensor = max31856(rig)
    assert read_all([]) == []
    first, second = read_all([sensor, sensor])
    assert (first.celsius, second.celsius) == approx((100, 100), abs=0.01)
    assert chip.conversions == 1
    with pytest.raises(TypeError, match="tc sensors"):
        read_all([sensor, 5])


def test_a_result_from_before_the_call_is_not_used(rig, max31856, read_all):
    chip, sensor = max31856(rig)
    sensor.start()
    rig.clock.advance(1000)
    chip.probe.hot_c = 200.0
    assert read_all([sensor])[0].celsius == approx(200, abs=0.01)


def test_other_tasks_run_and_find_the_bus_free(rig, max31856):
    script = """
import asyncio
async def main():
    task, idle = asyncio.create_task(sensor.read_async()), []
    while not task.done():
        idle.append(bus.idle)
        await sleep_async(10)
    return (await task).celsius, idle
result = asyncio.run(main())
"""
    t_c, idle = rig.execute(script, sensor=max31856(rig)[1], bus=rig.spi_bus)
    assert t_c == approx(100, abs=0.01)
    assert len(idle) > 10
    assert all(idle)


@pytest.mark.parametrize("pause_ms", [0, 60_000])
def test_cancelling_leaves_bus_and_chip_usable(rig, max31856, pause_ms):
    script = """
import asyncio
async def main():
    task = asyncio.create_task(sensor.read_async())
    await sleep_async(delay_ms)
    task.cancel()
    try:
        await task
    except asyncio.CancelledError:
        return "cancelled"
result = asyncio.run(main())
"""
    chip, sensor = max31856(rig)
    for delay_ms in (1, 80):
        assert rig.execute(script, sensor=sensor, delay_ms=delay_ms) == "cancelled"
        assert rig.spi_bus.idle
        rig.clock.advance(pause_ms)
        chip.probe.hot_c += 50
        assert rig.run(sensor.read_async()).celsius == approx(chip.probe.hot_c, abs=0.01)


def test_tasks_that_share_a_sensor_all_get_readings(rig, max31856):
    script = """
import asyncio
async def reader():
    found = []
    for _ in range(3):
        found.append((await sensor.read_async()).celsius)
    return found
async def main():
    return await asyncio.gather(reader(), reader(), reader())
result = asyncio.run(main())
"""
    assert rig.execute(script, sensor=max31856(rig)[1]) == [approx([100] * 3, abs=0.01)] * 3


def test_a_task_that_was_held_up_gets_no_old_reading(rig, max31856):
    script = """
import asyncio
async def main():
    task = asyncio.create_task(sensor.read_async())
    await asyncio.sleep(0)
    sensor.read() if shared else None
    clock.advance(60_000)
    return await task
result = asyncio.run(main())
"""
    for shared in (False, True):
        reading = rig.execute(script, sensor=max31856(rig)[1], clock=rig.clock, shared=shared)
        assert (reading.ok, reading.faults) == (False, faults.STALE)


def test_a_loop_of_reads_that_need_no_wait_lets_other_tasks_run(rig, max31856):
    script = """
import asyncio
turns = []
async def other():
    while True:
        turns.append(1)
        await asyncio.sleep(0)
async def main():
    task = asyncio.create_task(other())
    for _ in range(10):
        await sensor.read_async()
    task.cancel()
    return len(turns)
result = asyncio.run(main())
"""
    unplugged = max31856(rig, before=lambda chip: setattr(chip, "absent", "low"))[1]
    analog = rig.module("tc.analog").AD849x(rig.adc(lambda: 32_768), part="AD8495", vref_v=1.25)
    for sensor in (unplugged, analog):
        assert rig.execute(script, sensor=sensor) >= 10


def test_one_sensor_is_no_list(rig, read_all):
    with pytest.raises(TypeError, match=r"sensors must be a list"):
        read_all(toy(rig)[1])


def test_tasks_that_come_at_any_time_share_the_conversion_under_way(rig):
    script = """
import asyncio
async def reader(delay_ms):
    await sleep_async(delay_ms)
    return await sensor.read_async()
async def main():
    return await asyncio.gather(*[reader(delay_ms) for delay_ms in (0, 30, 90, 120)])
result = asyncio.run(main())
"""
    chip, sensor = toy(rig)
    first, second, third, late = rig.execute(script, sensor=sensor)
    assert first is second is third and first.ok
    assert (late.ticks_ms, chip.conversions) == (221, 2)


def test_a_conversion_that_a_stall_has_aged_is_not_shared(rig):
    body = """
    def measure(self):
        emf_nv = look()
        yield 50
        yield 50
        return Sample(emf_nv, 0)
"""
    script = """
import asyncio
async def main():
    task = asyncio.create_task(sensor.read_async())
    await asyncio.sleep(0)
    clock.advance(2000)
    return (await sensor.read_async()).emf_uv, (await task).emf_uv
result = asyncio.run(main())
"""
    sensor = rig.tc.Sensor(written(rig, body, look=lambda: round(rig.clock.now_ms) * 1000))
    later_uv, earlier_uv = rig.execute(script, sensor=sensor, clock=rig.clock)
    assert earlier_uv == 0 and later_uv >= 2000


@pytest.mark.parametrize("front", ["ADS1118", "ADS1115"])
def test_a_task_that_keeps_asking_starves_no_input(rig, front):
    script = """
import asyncio
answers = [[] for _ in range(4)]
async def reader(sensor, found):
    while True:
        found.append((await sensor.read_async()).celsius)
async def ask(found):
    found.append((await sensors[0].read_async()).celsius)
async def main():
    tasks = [asyncio.create_task(reader(sensor, answers[at])) for at, sensor in enumerate(sensors)]
    for _ in range(24):
        tasks.append(asyncio.create_task(ask(answers[3])))
        await sleep_async(250)
    for task in tasks:
        task.cancel()
asyncio.run(main())
result = answers
"""
    bench = Bench(rig, front)
    sensors = [bench.sensor, bench.add_channel((2, 3))[1], bench.add_channel((1, 3), hot_c=500.0)[1]]
    answers = rig.execute(script, sensors=sensors)
    for found, true_c, least in zip(answers, (100, 300, 500, 100), (10, 10, 10, 22), strict=True):
        assert len(found) >= least
        assert found == approx([true_c] * len(found), abs=0.2)


def test_reads_that_are_cancelled_again_and_again_neither_pile_up_nor_starve(rig):
    script = """
import asyncio
async def main():
    good = 0
    for _ in range(30):
        task = asyncio.create_task(sensor.read_async())
        await sleep_async(60)
        good += task.done()
        task.cancel()
        await asyncio.sleep(0)
    return good
result = asyncio.run(main())
"""
    chip, sensor = toy(rig)
    assert rig.execute(script, sensor=sensor) >= 14
    began_ms = rig.clock.now_ms
    assert sensor.read().ok and rig.clock.now_ms - began_ms <= 101
    assert chip.conversions <= 16


def test_a_read_takes_over_what_start_has_begun(rig):
    chip, sensor = toy(rig)
    sensor.start()
    rig.clock.advance(60)
    assert (sensor.read().ticks_ms, chip.conversions) == (101, 1)
