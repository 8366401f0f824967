"""The heater watch, told the power and the target, on the bench. `python -m dev.heaters` tries far more."""

from dataclasses import replace

import pytest

import tc
from dev.heaters.controllers import CONTROLLERS
from dev.heaters.plants import ESPRESSO_BOILER, HEATERS, HOT_END, KILN, random_heater
from dev.heaters.runs import HEALTHY, Scenario, run, scenarios, watch_with_target
from tc import faults
from tc.testing import Clock, reading

VERDICTS = {"welded relay": faults.RUNAWAY}


@pytest.mark.slow
@pytest.mark.parametrize("heater", [*HEATERS, random_heater(1)], ids=lambda heater: heater.name)
@pytest.mark.parametrize("controller", CONTROLLERS)
def test_no_healthy_run_trips_and_no_fault_does_harm(heater, controller):
    for scenario in scenarios(heater):
        outcome, case = run(scenario, controller), (scenario.event, scenario.moment)
        assert not outcome.harmed, case
        if scenario.event in HEALTHY:
            assert not outcome.verdict, case
        elif scenario.event != "frozen":  # which may leave the heater safely under its target
            assert outcome.struck, case
            assert outcome.verdict & VERDICTS.get(scenario.event, faults.STUCK | faults.REVERSED), case


@pytest.mark.parametrize("fault", ["falls out", "shorted", "reversed", "frozen", "welded relay"])
def test_without_the_watch_the_faults_do_harm(fault):
    assert run(Scenario(HOT_END, fault, "hold"), "PID", lambda _: lambda reading, *_: reading).harmed


@pytest.mark.parametrize("heater", HEATERS, ids=lambda heater: heater.name)
@pytest.mark.parametrize(("event", "moment"), [("welded relay", "hold"), ("hot start", "")])
def test_a_limit_before_the_watch_neither_hides_a_weld_nor_passes_for_one(heater, event, moment):
    limits, watch = tc.filters.Limits(None, heater.hold_c + 5), watch_with_target(heater)

    def guard(reading, power, target_c):
        return watch(limits.update(reading), power, target_c)

    outcome = run(Scenario(heater, event, moment), "PID", lambda _: guard)
    assert not outcome.harmed
    assert outcome.verdict == VERDICTS.get(event, 0)


def test_p_alone_may_settle_further_under_its_target_than_fall_c():
    wide = replace(HOT_END, band_c=50)  # it settles about 18 °C under
    assert not run(Scenario(wide, "cold start"), "P").verdict
    assert not run(Scenario(wide, "falls out", "hold"), "P").harmed


@pytest.mark.parametrize("controller", CONTROLLERS)
def test_a_model_without_noise_does_not_pass_for_frozen(controller):
    for resolution_c in (0.001, 1):
        quiet = replace(ESPRESSO_BOILER, noise_c=0, resolution_c=resolution_c)
        assert not run(Scenario(quiet, "draught"), controller).verdict


def test_noise_as_large_as_rise_c_does_not_pass_for_a_climb():
    assert not run(Scenario(replace(KILN, noise_c=2), "shorted", "climb"), "capped PID").harmed


def test_the_blind_spot_is_a_reading_that_freezes_at_rest_under_a_slow_integrator():
    slow = replace(ESPRESSO_BOILER, integral_s=1500, noise_c=0, resolution_c=1)
    scenario = Scenario(slow, "frozen", "hold")
    scenario.end_s += 3000
    assert run(scenario, "PID").harmed


def verdict_at_s(sample, seconds=400):
    """Return when a watch of 60 s trips on `sample(at_s)`, which is (°C or a fault in a list, power)."""
    watch = tc.filters.HeaterWatch(60)
    with Clock() as clock:
        for at_s in range(seconds):
            value, power = sample(at_s)
            given = reading(None, value[0]) if isinstance(value, list) else reading(value)
            if watch.update(given, power, target_c=200).faults & (faults.STUCK | faults.REVERSED):
                return at_s
            clock.advance(1000)
    return None


def test_neither_pulses_nor_dropouts_hide_a_probe_outside_the_heater():
    assert verdict_at_s(lambda at_s: (25, at_s % 10 < 5)) == pytest.approx(120, abs=10)
    loose = verdict_at_s(lambda at_s: ([faults.OPEN], 0) if at_s % 80 >= 40 else (25, 0.6))
    assert loose == pytest.approx(100, abs=2)


def test_an_idle_hour_does_not_count_as_heating():
    watch = tc.filters.HeaterWatch(60)
    with Clock() as clock:
        watch.update(reading(25), 0, target_c=25)
        clock.advance(3_600_000)
        assert watch.update(reading(25), 1, target_c=200).ok


def test_a_type_b_probe_has_a_limited_time_to_leave_cold():
    assert verdict_at_s(lambda _: ([faults.COLD], 0.5)) == 60


def test_cooling_during_a_long_dropout_is_no_fall():
    def sample(at_s):
        if 20 <= at_s < 300:
            return [faults.OPEN], 0
        return (150 + at_s / 2 if at_s < 20 else 50 + (at_s - 300) / 2), 1

    assert verdict_at_s(sample) is None


@pytest.mark.parametrize(
    ("fault", "controller"), [("welded relay", "PID"), ("falls out", "P"), ("frozen", "capped PID")]
)
def test_the_boards_give_the_same_verdict_at_the_same_reading(micropython, fault, controller):
    trace = []

    def recording(heater):
        guard = watch_with_target(heater)

        def record(reading, power, target_c):
            trace.append(f"{round(reading.celsius * 1000)},{power:.5f},{target_c}")
            return guard(reading, power, target_c)

        return record

    outcome = run(Scenario(KILN, fault, "hold"), controller, recording)
    script = f"""
import tc
watch = tc.filters.HeaterWatch({KILN.within_s}, fall_c={KILN.fall_c})
for step, row in enumerate({" ".join(trace)!r}.split()):
    t_mc, power, target_c = row.split(",")
    ticks_ms = (step * 10_000 - 3_000_000) % 2**29
    reading = watch.update(tc.Reading(0, ticks_ms, int(t_mc)), float(power), target_c=float(target_c))
    if not reading.ok:
        print(step + 1, reading.faults, reading.clue_c is not None)
"""
    assert micropython.run(script) == f"{len(trace)} {outcome.verdict} {fault == 'welded relay'}\n"
