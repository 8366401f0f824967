"""`controller.py` on the bench's kiln, and with simulated chips on the boards' runtimes."""

import csv
import re
from dataclasses import replace
from types import SimpleNamespace

import pytest
from pytest import approx

from dev import esp32_controller
from dev.chips.max31856 import Max31856
from dev.heaters.firing import PROGRAM, Kiln, fire
from dev.heaters.plants import HOT_END, KILN
from dev.pictures.wiring import ESP32_PINS
from dev.rig import Machine, PicoWires
from dev.sim.probe import Probe

WORDS = {
    "falls out": "falls while heating",
    "shorted": "falls while heating",
    "reversed": "falls while heating",
    "frozen": "no rise",
    "open": "open probe",
    "dead element": "while heating",
    "welded relay": "rises with the heater off",
}
# A few seconds of a tiny heater, since every second of the emulator is dear.
TINY = replace(HOT_END, rate_c_per_s=12, cooling_s=30, element_lag_s=0.3, probe_lag_s=0.2)
BRIEF = {
    "PROFILE": ((36_000, 55, 0.02), (18_000, 50, 0)),
    **{"BAND_C": 15, "INTEGRAL_S": 20, "DERIVATIVE_S": 0, "WINDOW_STEPS": 1, "STEP_S": 0.4},
    **{"WITHIN_S": 2, "FALL_C": 10, "LOG_WINDOWS": 4},
}


@pytest.mark.slow
def test_it_follows_its_profile():
    kiln = Kiln()
    firing = fire(kiln)
    assert firing.ending == firing.rows[-1]["note"] == "done"
    # 575 °C at 600 an hour, 300 at 400 and 100 at 300, and 25 minutes of holds.
    assert int(firing.rows[-1]["time_s"]) == approx(3450 + 2700 + 1200 + 1500, abs=10)
    assert max(abs(float(row["t1_c"]) - float(row["target_c"])) for row in firing.rows) < 20
    assert 900 < kiln.hottest_c < 915
    assert firing.unfed_s < 2
    assert not (kiln.relay or kiln.contactor)


@pytest.mark.parametrize("fault", WORDS)
@pytest.mark.parametrize(("at_c", "profile"), [(70, ((600, 600, 0),)), (99, ((600, 100, 60),))], ids=str)
def test_it_cuts_out_in_a_climb_and_in_a_hold(fault, at_c, profile):
    kiln = Kiln(fault=fault, at_c=at_c)
    firing = fire(kiln, PROFILE=profile)
    assert WORDS[fault] in firing.rows[-1]["note"]
    assert kiln.hottest_c < max(float(row["target_c"]) for row in firing.rows) + KILN.harm_c / 2
    assert not (kiln.relay or kiln.contactor)


@pytest.mark.parametrize("fault", ["falls out", "shorted", "reversed", "frozen", "open"])
def test_one_bad_probe_of_the_two_ends_the_firing_early(fault):
    kiln = Kiln(fault=fault, at_c=70, both=False)
    assert "too few probes agree" in fire(kiln).ending
    assert kiln.hottest_c < 100


def test_the_log_says_how_hot_it_was_at_the_limit():
    last = fire(Kiln(), LIMIT_C=60).rows[-1]
    assert (last["note"], float(last["t1_c"])) == ("cut out: above the high limit", approx(60, abs=0.5))


def test_it_starts_from_a_warm_kiln_and_waits_for_a_slow_one():
    kiln = Kiln()
    kiln.plant.body_c = kiln.plant.tip_c = 200
    firing = fire(kiln, PROFILE=((100_000, 300, 1),))
    assert (firing.ending, firing.rows[0]["target_c"]) == ("done", "200.0")
    assert kiln.hottest_c > 270


def test_an_error_opens_the_relay_and_the_contactor():
    kiln = Kiln()
    with pytest.raises(ZeroDivisionError):
        fire(kiln, PROFILE=((600, 50, 0), (0, 100, 0)))
    assert kiln.hottest_c > 30
    assert not (kiln.relay or kiln.contactor)


def test_the_esp32s_copy_is_up_to_date():
    assert esp32_controller.PATH.read_text("utf-8") == esp32_controller.source(), "run `make generate`"


def pins(program, signal):
    """Return the pins that the program's own wiring table gives for `signal`."""
    line = re.search(rf"^ +{signal}: (.*)", program.read_text("utf-8"), re.M)[1]
    return [int(number) for number in re.findall(r"\d+", line)]


def test_the_esp32s_pins_suit_the_diagrams_and_keep_the_heater_off_at_boot():
    selects, relay, contactor = (pins(esp32_controller.PATH, name) for name in ("CS", "Relay", "Contactor"))
    assert f"GPIO{selects[0]}" == ESP32_PINS["cs"]
    others = selects[1:] + relay + contactor
    assert not {f"GPIO{pin}" for pin in others} & set(ESP32_PINS.values())
    strapping, flash = {0, 2, 5, 12, 15}, set(range(6, 12))
    assert not set(others) & (strapping | flash)


def follow(kiln, clock, chips):
    """Keep the kiln and the chips' probes in step with the clock."""

    def update():
        if clock.now_ms / 1000 > kiln.history[-1][0] + 0.02:
            kiln.advance_to(clock.now_ms / 1000)
            for at, chip in enumerate(chips):
                t_c = kiln.shown_c(at)
                chip.probe.open, chip.probe.hot_c = t_c is None, round(t_c or 25)

    clock.watchers.append(update)


@pytest.mark.parametrize("reset", [Machine.PWRON_RESET, Machine.WDT_RESET])
def test_the_esp32s_copy_is_wired_as_it_says_and_fires_only_after_power_on(host, reset, tmp_path):
    program, kiln, lines = esp32_controller.PATH, Kiln(TINY), []
    machine = Machine(host, tuple(pins(program, signal)[0] for signal in ("SCK", "SDI", "SDO")))
    machine.last_reset = reset
    chips = [host.spi_bus.attach(Max31856(host.clock, Probe("K", 25.0))) for _ in range(2)]
    machine.lines.update({cs: chip.cs for cs, chip in zip(pins(program, "CS"), chips, strict=True)})
    relay, contactor = (machine.lines[pins(program, name)[0]] for name in ("Relay", "Contactor"))
    host.clock.watchers.append(lambda: vars(kiln).update(relay=relay.level, contactor=contactor.level))
    follow(kiln, host.clock, chips)

    async def sleep(delay_s):
        host.clock.advance(delay_s * 1000)

    settings = BRIEF | {"LOG_PATH": str(tmp_path / "log.csv")}
    copy = tmp_path / "main.py"
    copy.write_text(
        f"__name__ = ''\n{program.read_text('utf-8')}globals().update({settings})\nmain()", "utf-8"
    )
    modules = {"machine": machine, "asyncio": SimpleNamespace(run=host.run, sleep=sleep)}
    host.run_program(copy, modules, lambda line: not lines.append(line))
    if reset == Machine.WDT_RESET:
        assert (lines, kiln.hottest_c) == (["stopped: switch the board off and on to fire again"], 25)
    else:
        assert lines[-1].endswith('"done"') and kiln.hottest_c > 45
    assert not (relay.level or contactor.level)


def test_on_the_emulated_pico(new_pico):
    pico = new_pico(files={"controller.py": PROGRAM.read_bytes()})
    wires = PicoWires(pico)
    chips = [wires.attach(Max31856(wires.clock, Probe("K", 25.0)), cs) for cs in pins(PROGRAM, "CS")]
    pico.run(f"import controller\nfor pair in {BRIEF}.items():\n    setattr(controller, *pair)")
    for fault, words in {"": "done", **WORDS}.items():
        kiln = Kiln(TINY, fault, at_c=45)
        kiln.history[0] = wires.clock.now_ms / 1000, 25
        for chip in chips:
            chip.probe.open, chip.probe.hot_c = False, 25
        wires.clock.watchers[:] = [
            watcher for watcher in wires.clock.watchers if watcher.__name__ != "update"
        ]
        follow(kiln, wires.clock, chips)
        for name in ("relay", "contactor"):
            (gpio,) = pins(PROGRAM, name.title())
            pico.outputs[gpio] = lambda level, kiln=kiln, name=name: setattr(kiln, name, level)
        *_, last = printed = pico.run("controller.main()").splitlines()
        assert words in next(csv.reader([last]))[-1], printed
        assert 45 < kiln.hottest_c < 55 + 2 * BRIEF["WITHIN_S"] * TINY.rate_c_per_s
        assert not (kiln.relay or kiln.contactor)
        pico.run("controller.PROFILE = ((36_000, 55, 1),)")
    assert pico.run("print(open('firing.csv').read(), end='')").endswith("\n".join(printed) + "\n")
