import math
import random

import numpy as np
import pytest

import tc
from dev.rig import Rig
from dev.runtimes import NAMES
from tc import faults

PERIOD_MS = 1 << 29


class Feed:
    """Makes readings on the rig's runtime. The tick counter wraps 2.2 s in."""

    def __init__(self, rig):
        self.rig = rig
        self.filters = rig.module("tc.filters")
        self._reading = rig.tc.Reading

    def ticks(self, at_s):
        """Return the stamp of that time, and move the rig's clock there."""
        self.rig.clock.wrap_in(2200 - round(at_s * 1000))
        return self.rig.clock.ticks_ms()

    def good(self, t_c, at_s, mask=0):
        return self._reading(mask, self.ticks(at_s), round(t_c * 1000), 1234_000, 25_000)

    def bad(self, mask, at_s):
        return self._reading(mask, self.ticks(at_s))

    def through(self, stage, values):
        readings = [stage.update(self.good(t_c, at_s)) for at_s, t_c in enumerate(values)]
        return [round(reading.celsius, 2) if reading.ok else None for reading in readings]


@pytest.fixture(scope="module", params=NAMES)
def feed(request):
    with Rig(request.param) as rig:
        yield Feed(rig)


def test_a_spike_reaches_neither_the_output_nor_the_rate(feed):
    spikes, rate = feed.filters.SpikeFilter(5), feed.filters.RateOfRise()
    values = [200.0, 200.25, 150.0, 200.75, 201.0]
    readings = [spikes.update(feed.good(t_c, at_s)) for at_s, t_c in enumerate(values)]
    assert [reading.faults for reading in readings] == [0, 0, faults.SPIKE, 0, 0]
    assert [reading.celsius for reading in readings if reading.ok] == [200.0, 200.25, 200.75, 201.0]
    fifteen = pytest.approx(15, abs=1e-3)
    assert [rate.update(reading) for reading in readings] == [None, fifteen, None, fifteen, fifteen]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([20, 20, 90, 90, 20], [20, 20, None, None, 20]),
        ([20, 20, 90, 90, 90, 90], [20, 20, None, None, 90, 90]),
        ([20, 20, 50, 80, 110, 140, 170], [20, 20, None, None, 110, 140, 170]),
        ([20, 900, -50, 400, 1200, 70, 21], [20, None, None, None, None, None, 21]),
        ([900, 20, 20, 20], [900, None, None, 20]),
    ],
    ids=["long spike", "real step", "steep ramp", "noise is never believed", "spike comes first"],
)
def test_spike_filter_follows_real_changes(feed, values, expected):
    assert feed.through(feed.filters.SpikeFilter(5), values) == expected


def test_rate_comes_from_the_real_time_stamps(feed):
    rate = feed.filters.RateOfRise(window_s=5)
    found = [rate.update(feed.good(*p)) for p in [(100, 0), (100.25, 1), (100.625, 2.5), (100.75, 3)]]
    assert found == [None] + [pytest.approx(15, abs=1e-3)] * 3


def test_rate_is_the_least_squares_slope_even_when_hot(feed):
    rng = random.Random(1)
    times_s = [5 * step + rng.randrange(1000) / 1000 for step in range(11)]
    values = [round(1300 - 0.01 * at_s + rng.gauss(0, 0.1), 3) for at_s in times_s]
    rate = feed.filters.RateOfRise(60)
    found = [rate.update(feed.good(t_c, at_s)) for t_c, at_s in zip(values, times_s, strict=True)]
    assert found[-1] == pytest.approx(np.polyfit(times_s, values, 1)[0] * 60, abs=1e-3)


def test_rate_covers_its_window_however_fast_it_is_fed_and_no_more(feed):
    rate = feed.filters.RateOfRise(10)
    found = [rate.update(feed.good(min(step / 10, 20), step / 10)) for step in range(302)]
    assert found[200] == pytest.approx(60, abs=0.01)
    assert 20 < found[250] < 40  # half of the window is still on the ramp
    assert found[301] == 0
    assert rate.update(feed.good(500, 100)) is None


def test_rate_of_a_repeated_or_held_reading(feed):
    rate = feed.filters.RateOfRise()
    assert [rate.update(feed.good(20, 0)) for _ in range(2)] == [None, None]
    assert rate.update(feed.good(21, 6)) == pytest.approx(10, abs=1e-3)
    assert rate.update(feed.good(21, 6, faults.HELD)) is None


@pytest.mark.parametrize("times_s", [[10], [1, 2, 7.5, 10], [step / 5 for step in range(1, 51)]])
def test_smoother_shows_63_percent_after_one_time_constant(feed, times_s):
    smoother = feed.filters.Smoother(10)
    assert smoother.update(feed.good(0, 0)).celsius == 0
    last = [smoother.update(feed.good(100, at_s)) for at_s in times_s][-1]
    assert last.celsius == pytest.approx(100 * (1 - math.exp(-1)), abs=0.005)
    assert (last.emf_uv, last.cold_c, last.ticks_ms) == (1234, 25, feed.ticks(10))


def test_smoother_does_not_stall_on_short_floats(feed):
    source = """
smoother = tc.filters.Smoother(100)
smoother.update(tc.Reading(0, 0, 1300_000))
for step in range(1, 10_001):
    result = smoother.update(tc.Reading(0, step * 10, 1300_500)).celsius
"""
    assert feed.rig.execute(source) == pytest.approx(1300.5 - 0.5 / math.e, abs=0.003)


def test_smoother_forgets_across_an_outage_as_long_as_the_tick_period(feed):
    smoother = feed.filters.Smoother(10)
    smoother.update(feed.good(20, 0))
    for part in (0.3, 0.6, 0.9):
        assert not smoother.update(feed.bad(faults.OPEN, PERIOD_MS / 1000 * part)).ok
    assert smoother.update(feed.good(900, PERIOD_MS / 1000 + 1)).celsius == 900


def test_hold_rides_out_the_stated_number_of_faults(feed):
    hold = feed.filters.Hold(2, 60)
    assert hold.update(feed.bad(faults.OPEN, 0)).faults == faults.OPEN
    for base_s in (1, 11):
        assert hold.update(feed.good(base_s, base_s)).faults == 0
        for later_s in (1, 2):
            held = hold.update(feed.bad(faults.SHORT_GND, base_s + later_s))
            assert (held.celsius, held.ticks_ms) == (base_s, feed.ticks(base_s))
            assert held.faults == faults.HELD | faults.SHORT_GND
        failed = hold.update(feed.bad(faults.SHORT_GND, base_s + 3))
        assert (failed.ok, failed.faults) == (False, faults.SHORT_GND)


@pytest.mark.parametrize("gap_s", [5.001, 86_400, 4 * 86_400])
def test_hold_is_bounded_in_age(feed, gap_s):
    hold = feed.filters.Hold(100, 5)
    hold.update(feed.good(20, 0))
    assert hold.update(feed.bad(faults.OPEN, 5)).ok
    assert not hold.update(feed.bad(faults.OPEN, gap_s)).ok
    assert not hold.update(feed.bad(faults.OPEN, PERIOD_MS / 1000 + 1)).ok


def test_hold_goes_by_the_clock_when_the_fault_is_fetched_late(feed):
    hold = feed.filters.Hold(100, 5)
    hold.update(feed.good(20, 0))
    late = feed.bad(faults.STALE, 1)
    feed.ticks(3600)
    assert not hold.update(late).ok


def test_a_second_hold_does_not_renew_a_held_value(feed):
    first, second = feed.filters.Hold(1, 60), feed.filters.Hold(100, 3)
    readings = (feed.bad(faults.OPEN, at_s) if at_s else feed.good(20, 0) for at_s in range(5))
    assert [second.update(first.update(reading)).ok for reading in readings] == [True] * 4 + [False]


@pytest.mark.parametrize(
    "mask", [faults.ALARM_HIGH, faults.ALARM_LOW, faults.REVERSED, faults.STUCK, faults.RUNAWAY]
)
def test_hold_never_hides_an_alarm(feed, mask):
    hold = feed.filters.Hold(5, 60)
    hold.update(feed.good(20, 0))
    assert not hold.update(feed.bad(mask, 1)).ok
    assert not hold.update(feed.bad(faults.OPEN, 2)).ok


def watched(feed, values, heating=lambda at_s: True):
    """Feed one value (or fault mask, as a list) each 10 s, and return the faults."""
    watch = feed.filters.HeaterWatch(60)
    readings = [
        feed.bad(value[0], 10 * step) if isinstance(value, list) else feed.good(value, 10 * step)
        for step, value in enumerate(values)
    ]
    found = [watch.update(reading, heating(10 * step)) for step, reading in enumerate(readings)]
    assert not any(reading.ok and reading.faults for reading in found)
    return [reading.faults for reading in found]


def test_watch_passes_a_kiln_that_lags_then_climbs_slowly(feed):
    assert watched(feed, [500, 498, 497, 499] + [501 + step / 2 for step in range(30)]) == [0] * 34


def test_watch_reports_a_fall_while_heating_and_latches(feed):
    found = watched(feed, [25, 21, 14, 14, 60], heating=lambda at_s: at_s <= 20)
    assert found == [0, 0] + [faults.REVERSED] * 3


def test_watch_tells_a_slow_fall_from_no_change(feed):
    assert watched(feed, [25 - step / 2 for step in range(7)]) == [0] * 6 + [faults.REVERSED]
    assert watched(feed, [25, 25.5, 24.5, 26, 25, 24.5, 25.5]) == [0] * 6 + [faults.STUCK]


def test_watch_ignores_what_happens_with_the_heater_off(feed):
    assert watched(feed, [500 - 20 * step for step in range(12)], lambda at_s: at_s == 100) == [0] * 12


def test_watch_gives_type_b_a_limited_time_to_leave_cold(feed):
    cold = [faults.COLD]
    assert watched(feed, [cold] * 5 + [51, 54, 57]) == cold * 5 + [0] * 3
    assert watched(feed, [cold] * 8) == cold * 6 + [faults.STUCK] * 2
    assert watched(feed, [900] + [cold] * 6) == [0] + cold * 5 + [faults.STUCK]


@pytest.mark.parametrize("out_s", [0, 5])
@pytest.mark.parametrize("held_first", [False, True])
def test_a_connector_that_drops_out_cannot_hide_a_probe_outside_the_kiln(host, out_s, held_first):
    sensor, filters = tc.testing.FakeSensor(25), tc.filters
    watch, hold = filters.HeaterWatch(within_s=300), filters.Hold(max_faults=3, max_age_s=5)
    heating, heated_s = False, 0
    for at_s in range(3600):
        sensor.faults = faults.OPEN * (at_s % 240 >= 240 - out_s)
        if held_first:
            reading = watch.update(hold.update(sensor.read()), heating)
        else:
            reading = hold.update(watch.update(sensor.read(), heating))
        heating = reading.ok and reading.celsius < 900
        heated_s += heating
        host.clock.advance(1000)
    assert reading.faults & faults.STUCK
    assert 300 <= heated_s <= 305


@pytest.mark.parametrize(
    ("at_30_s", "while_off", "stuck_at_s"),
    [
        ("good", "good", 110),
        ("held", "held", 80),
        ("good", "held", 80),
        ("held", "good", 80),
        ("open", "open", 80),
        ("good", "open", 80),
        ("open", "good", 80),
    ],
)
def test_watch_starts_afresh_only_if_the_heater_goes_off_amid_good_readings(
    feed, at_30_s, while_off, stuck_at_s
):
    """The heater is on for 30 s, and again from 50 s. A pause leaves 30 s of the 60, and a restart all."""
    watch, hold = feed.filters.HeaterWatch(60), feed.filters.Hold(5, 60)
    stuck = []
    for at_s in range(0, 130, 10):
        kind = {30: at_30_s, 40: while_off}.get(at_s, "good")
        reading = feed.good(25, at_s) if kind == "good" else feed.bad(faults.OPEN, at_s)
        if kind != "open":
            reading = hold.update(reading)
        assert bool(reading.faults & faults.HELD) == (kind == "held")
        if watch.update(reading, at_s != 40).faults & faults.STUCK:
            stuck.append(at_s)
    # A held reading has the stamp of the last good one, so the watch may miss the time between the two.
    assert stuck_at_s <= stuck[0] <= stuck_at_s + 10 * (at_30_s == "held")


def test_cooling_during_a_pause_is_not_taken_for_reversed_leads(feed):
    values = [500, 503, [faults.OPEN], [faults.OPEN], 470, 470, 473, 476]
    found = watched(feed, values, lambda at_s: at_s not in (30, 40))
    assert found == [0, 0, faults.OPEN, faults.OPEN, 0, 0, 0, 0]


def test_median_drops_outliers_and_passes_faults(feed):
    median = feed.filters.Median(3)
    assert feed.through(median, [20, 22, 900, 21, -50, 23]) == [20, 21, 22, 22, 21, 21]
    assert median.update(feed.bad(faults.OPEN, 6)).faults == faults.OPEN
    assert median.update(feed.good(700, 6, faults.HELD)).celsius == 700
    assert median.update(feed.good(900, 7)).celsius == 23
    for at_s in (8, 9, 10):
        median.update(feed.bad(faults.OPEN, at_s))
    assert median.update(feed.good(500, 11)).celsius == 500


def test_limits_ignore_a_spike_and_keep_the_temperature_as_a_clue(feed):
    spikes, limits = feed.filters.SpikeFilter(5), feed.filters.Limits(95, 100)
    values = [99, 1300, 100, 101, 97, 94]
    found = [limits.update(spikes.update(feed.good(t_c, at_s))) for at_s, t_c in enumerate(values)]
    assert [(each.ok, each.faults, each.clue_c) for each in found] == [
        (True, 0, None),
        (False, faults.SPIKE, None),
        (True, 0, None),
        (False, faults.ALARM_HIGH, 101),
        (True, 0, None),
        (False, faults.ALARM_LOW, 94),
    ]
    assert repr(found[3]) == "<Reading above the high limit, at 101.000 C>"
    assert found[3].as_dict()["celsius"] is None
    assert list(found[3].as_dict()) == list(found[0].as_dict())  # a log's columns are fixed
    with pytest.raises(tc.SensorError):
        _ = found[3].celsius


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([100], 100),
        ([100, 105], 102.5),
        ([100, 105.001], [faults.DISAGREE]),
        ([100, [faults.OPEN]], [faults.DISAGREE | faults.OPEN]),
        ([100, 102, 25], 101),
        ([100, 102, [faults.OPEN]], 101),
        ([100, 200, [faults.OPEN]], [faults.DISAGREE | faults.OPEN]),
        ([100, 104, 107], 105.5),
        ([100, 104, 108], 106),
        ([100, 101, 200, 201], [faults.DISAGREE]),
        ([-10, -11, -12, 300], -11),
        ([[faults.COLD], [faults.COLD]], [faults.COLD]),
        ([[faults.COLD], 900], [faults.DISAGREE]),
    ],
    ids=str,
)
def test_combine_in_either_order(feed, values, expected):
    readings = [feed.bad(value[0], 0) if isinstance(value, list) else feed.good(value, 0) for value in values]
    for order in (readings, readings[::-1]):
        result = feed.filters.combine(order, 5)
        assert (result.celsius if result.ok and not result.faults else [result.faults]) == expected


def test_combine_hides_neither_age_nor_heat(feed):
    combine, limits = feed.filters.combine, feed.filters.Limits(None, 100)
    held = combine([feed.good(20, 3), feed.good(20, 1, faults.HELD)], 5)
    assert (held.faults, held.ticks_ms) == (faults.HELD, feed.ticks(1))
    hot = combine([limits.update(feed.good(t_c, 0)) for t_c in (101, 103)], 5)
    assert (hot.ok, hot.faults, hot.clue_c) == (False, faults.ALARM_HIGH | faults.DISAGREE, 103)
    with pytest.raises(ValueError, match="at least one"):
        combine([], 5)


def test_altered_keeps_the_conversion_and_never_revives_a_fault(feed):
    altered, good = feed.filters.altered, feed.good(100, 1, faults.SHORT_GND)
    cooler = altered(good, celsius=92)
    assert cooler.as_dict() == good.as_dict() | {"celsius": 92}
    spike = altered(good, faults=faults.SPIKE)
    assert (spike.ok, spike.faults, spike.clue_c) == (False, faults.SHORT_GND | faults.SPIKE, None)
    assert altered(good, faults=faults.HELD | faults.OPEN).celsius == 100
    assert not altered(spike, celsius=92).ok
    assert not altered(spike, celsius=92, faults=faults.HELD).ok


def test_the_newer_parts_load_only_when_they_are_used(micropython):
    source = """
import sys, tc
from tc.filters import HeaterWatch, Hold
HeaterWatch(60).update(Hold(1, 5).update(tc.Reading(0, 0, 20_000)), True)
print([name for name in sys.modules if name.startswith("tc.filters.")], hasattr(tc.filters, "Mean"))
"""
    assert micropython.run(source) == "[] False\n"


def test_reset_forgets(feed):
    watch, hold, rate = feed.filters.HeaterWatch(1), feed.filters.Hold(5, 60), feed.filters.RateOfRise()
    for at_s in (0, 2):
        hold.update(feed.good(20, at_s))
        rate.update(feed.good(20, at_s))
        verdict = watch.update(feed.good(20, at_s), True)
    assert verdict.faults == faults.STUCK
    for stage in (watch, hold, rate):
        stage.reset()
    assert watch.update(feed.good(20, 3), True).ok
    assert not hold.update(feed.bad(faults.OPEN, 3)).ok
    assert rate.update(feed.good(20, 3)) is None


@pytest.mark.parametrize(
    "call",
    [
        "SpikeFilter(0)",
        "SpikeFilter(5, confirm=1)",
        "Smoother(float('nan'))",
        "Smoother(0.0001)",
        "RateOfRise(-1)",
        "Hold(-1, 5)",
        "Hold(1.5, 5)",
        "Hold(1, float('inf'))",
        "HeaterWatch(60, rise_c=0)",
        "HeaterWatch(60).update(tc.testing.reading(20), 50, target_c=100)",
        "HeaterWatch(60).update(tc.testing.reading(20), float('nan'), target_c=100)",
        "HeaterWatch(60).update(tc.testing.reading(20), 1, target_c=float('nan'))",
        "Median(0)",
        "Limits(100, 100)",
        "combine([tc.testing.reading(20)], 0)",
        "altered(tc.testing.reading(20), celsius=float('nan'))",
    ],
)
def test_bad_settings_are_refused(feed, call):
    with pytest.raises(ValueError, match="must be"):
        feed.rig.execute("tc.filters." + call)


@pytest.mark.parametrize(
    "call",
    [
        "Smoother(1).update(20.0)",
        "Median(3).update(20.0)",
        "Limits(0, 50).update(20.0)",
        "HeaterWatch(60).update(20.0, 1, target_c=50)",
        "combine([20.0, 21.0], 5)",
        "altered(20.0)",
    ],
)
def test_a_bare_number_is_refused(feed, call):
    with pytest.raises(TypeError, match="Reading"):
        feed.rig.execute("tc.filters." + call)


def test_a_faulted_output_has_no_number(feed):
    spikes = feed.filters.SpikeFilter(1)
    spikes.update(feed.good(20, 0))
    with pytest.raises(tc.SensorError):
        _ = spikes.update(feed.good(90, 1)).celsius


def test_memory_is_fixed(micropython):
    source = """
import gc, tc
from tc.filters import *
from tc.filters import Limits, Median
stages = SpikeFilter(5), Median(5), Smoother(3), Hold(2, 5), Limits(None, 500), RateOfRise(10)
watch, targeted = HeaterWatch(60), HeaterWatch(60)
def run(first):
    for step in range(first, first + 5000):
        reading = watch.update(tc.Reading(0, step * 100, step * 10), True)
        reading = targeted.update(reading, 0.5, target_c=step / 100)
        for stage in stages:
            reading = stage.update(reading)
    gc.collect()
    return gc.mem_alloc()
before = run(0)
print(run(5000) - before)
"""
    assert int(micropython.run(source)) <= 256
