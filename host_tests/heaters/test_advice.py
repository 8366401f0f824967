"""What the manual and `kiln.py` advise for a heater, run on the bench."""

import re
from dataclasses import replace
from types import SimpleNamespace

import pytest

import tc
from dev.heaters import firing
from dev.heaters.controllers import Pid
from dev.heaters.plants import HEATERS, KILN, REFLOW_OVEN, Plant
from dev.heaters.runs import FAULTS, HEALTHY, Scenario, run
from dev.paths import BOARDS, ROOT
from dev.rig import Machine
from tc.filters import HeaterWatch
from tc.testing import Clock, FakeSensor, reading

KILN_AT_900 = replace(KILN, hold_c=900)


def first_block(page):
    return re.search(r"```python\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)[1]


def guard_of_the_heaters_page(_):
    scope = {"sensor": FakeSensor(25)}
    exec(first_block("heaters.md").partition("# One pass")[0], scope)
    return scope["guard"]


def chain_of_the_filters_page(_):
    setup, _, one_pass = first_block("filters.md").rpartition("\n\n")
    scope, code = {}, compile(one_pass, "filters.md", "exec")
    exec(setup, scope)

    def guard(reading, power, _):
        scope.update(sensor=SimpleNamespace(read=lambda: reading), heating=power)
        exec(code, scope)
        return scope["reading"]

    return guard


def thermostat_of_the_testing_page(_):
    scope, sensor = {}, SimpleNamespace()
    exec(first_block("unit-tests.md"), scope)
    thermostat, judged = scope["Thermostat"](sensor, 0), []
    update = thermostat.watch.update
    thermostat.watch.update = lambda *args, **named: judged.append(update(*args, **named)) or judged[-1]

    def guard(reading, power, target_c):
        sensor.read, thermostat.heating, thermostat.setpoint_c = lambda: reading, power, target_c
        thermostat.step()
        return judged.pop()

    return guard


@pytest.mark.slow
@pytest.mark.parametrize(
    ("guard", "controller", "healthy"),
    [
        (guard_of_the_heaters_page, "P", HEALTHY),
        # These two leave `fall_c` at 10, which a cold load in this kiln would pass.
        (chain_of_the_filters_page, "on/off", ("cold start", "hot start", "draught", "dropouts")),
        (thermostat_of_the_testing_page, "on/off", ("cold start", "hot start", "draught", "dropouts")),
    ],
)
def test_the_manuals_examples_guard_a_kiln(guard, controller, healthy):
    for event in healthy:
        assert not run(Scenario(KILN_AT_900, event), controller, guard).verdict, event
    for fault in FAULTS:
        outcome = run(Scenario(KILN_AT_900, fault, "climb"), controller, guard)
        assert outcome.struck and not outcome.harmed, fault
        assert outcome.verdict or fault == "frozen"


def test_the_settings_in_the_manual_are_the_benchs():
    page = (ROOT / "docs/heaters.md").read_text("utf-8")
    for name in ("within_s", "fall_c"):
        cells = re.search(rf"^\| `{name}` .*", page, re.M)[0].split("|")[3:-1]
        assert list(map(float, cells)) == [getattr(heater, name) for heater in HEATERS]


@pytest.mark.parametrize("controller", ["on/off", "P", "PID", "capped PID"])
def test_without_a_target_heating_is_all_the_power_that_the_controller_may_use(controller):
    def guard(heater):
        watch = HeaterWatch(heater.within_s, fall_c=heater.fall_c)
        top = heater.cap if controller == "capped PID" else 1
        return lambda reading, power, _: watch.update(reading, power >= top)

    for event in HEALTHY:
        assert not run(Scenario(REFLOW_OVEN, event), controller, guard).verdict, event
    for fault in ("falls out", "shorted", "reversed"):
        outcome = run(Scenario(REFLOW_OVEN, fault, "hold"), controller, guard)
        assert outcome.verdict and not outcome.harmed, fault


@pytest.mark.parametrize("heater", HEATERS, ids=lambda heater: heater.name)
@pytest.mark.parametrize("as_advised", [False, True])
def test_an_open_door_trips_the_watch_unless_the_heater_is_off_and_the_watch_reset(heater, as_advised):
    plant, pid, power = Plant(heater, heater.hold_c), Pid(heater), 0
    watch, steps = HeaterWatch(heater.within_s, fall_c=heater.fall_c), round(heater.within_s / heater.step_s)
    with Clock() as clock:
        for step in range(12 * steps):
            is_open = 4 * steps <= step < 6 * steps
            if as_advised and step == 6 * steps:
                watch.reset()
            guarded = watch.update(reading(plant.tip_c), power, target_c=heater.hold_c)
            if not guarded.ok:
                break
            power = 0 if is_open and as_advised else pid(guarded.celsius, heater.hold_c)
            plant.extra_load = is_open * (plant.body_c - 25) / (heater.hold_c - 25) * 1.2
            plant.advance(power, heater.step_s)
            clock.advance(heater.step_s * 1000)
    assert guarded.ok == as_advised


@pytest.mark.parametrize("heater", HEATERS, ids=lambda heater: heater.name)
@pytest.mark.parametrize(
    ("resets", "falls_out"), [("once", False), ("every pass", False), ("every pass", True)]
)
def test_a_deep_cold_load_needs_a_reset_in_every_pass_of_its_fall(heater, resets, falls_out):
    plant, pid, power = Plant(heater, heater.hold_c), Pid(heater), 0
    watch, steps = HeaterWatch(heater.within_s, fall_c=heater.fall_c), round(heater.within_s / heater.step_s)
    with Clock() as clock:
        for step in range(12 * steps):
            if step == 4 * steps:
                plant.body_c, plant.probe_is_out = 25 + (heater.hold_c - 25) / 4, falls_out
            if 4 * steps <= step <= (4 if resets == "once" else 5) * steps:
                watch.reset()
            guarded = watch.update(reading(plant.tip_c), power, target_c=heater.hold_c)
            if not guarded.ok:
                break
            power = pid(guarded.celsius, heater.hold_c)
            plant.advance(power, heater.step_s)
            clock.advance(heater.step_s * 1000)
    assert guarded.ok == (resets == "every pass" and not falls_out)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("", "reached 1240"),
        ("falls out", "falls while heating"),
        ("shorted", "too cold"),
        ("frozen", "no rise"),
        ("dead element", "while heating"),
    ],
)
def test_the_kiln_cut_out(host, fault, words):
    kiln, lines = firing.Kiln(fault=fault, at_c=200), []
    kiln.contactor = True
    machine = Machine(host)

    def read():
        kiln.relay = machine.lines[15].level
        kiln.advance_to(host.clock.now_ms / 1000)
        t_c = kiln.shown_c(0)
        return reading(None, tc.faults.COLD) if t_c < 50 else reading(t_c)

    chip = SimpleNamespace(MAX31856=lambda *_, **__: SimpleNamespace(read=read))
    modules = {"machine": machine, "tc.max31856": chip}
    host.run_program(BOARDS / "pico" / "kiln.py", modules, lambda line: not lines.append(line))
    assert words in lines[-1]
    assert kiln.hottest_c < (200 + 600 * KILN.rate_c_per_s + 30 if fault else 1250)
