"""`tc.check_wiring` names the likely cause of each mistake, and none that is not there."""

import itertools

import pytest

HINTS = ("power and ground", "unplugged", "reversed", "shorted", "jumps about", "comes and goes", "Insulate")


def each_read(chip, name, values):
    cycle, select = itertools.cycle(values), chip.select
    seen = -1

    def change():
        nonlocal seen
        if chip.conversions != seen:
            seen = chip.conversions
            setattr(chip.probe, name, next(cycle))
        select()

    chip.select = change


SCENES = {
    "healthy": (lambda chip: None, True, "The probe reads 100.0 C as type K.", set()),
    "warming": (lambda chip: each_read(chip, "hot_c", range(100, 300, 10)), True, "No fault", set()),
    "no chip": (lambda chip: setattr(chip, "absent", "high"), False, "8 of 8", {"power and ground"}),
    "open": (lambda chip: setattr(chip.probe, "open", True), False, "terminals are at 25.0 C", {"unplugged"}),
    "reversed": (lambda chip: setattr(chip.probe, "reversed", True), True, "-55.8 C", {"reversed"}),
    "shorted": (lambda chip: setattr(chip.probe, "shorted", True), True, "Warm the tip", {"shorted"}),
    "live": (lambda chip: setattr(chip, "overvoltage", True), False, "supply rails", {"Insulate"}),
    "noisy": (lambda chip: each_read(chip, "hot_c", (95, 105)), True, "by 10.0 C", {"jumps about"}),
    "loose": (
        lambda chip: each_read(chip, "open", (False, True)),
        False,
        "4 of 8",
        {"unplugged", "comes and goes"},
    ),
}


@pytest.mark.parametrize("scene", SCENES)
def test_check_wiring(rig, max31856, capsys, scene):
    arrange, clean, shown, hints = SCENES[scene]
    _, sensor = max31856(rig, before=arrange)
    assert rig.tc.check_wiring(sensor) is clean
    printed = capsys.readouterr().out
    assert shown in printed
    assert {hint for hint in HINTS if hint in printed} == hints
    assert printed.isascii()


def test_a_cold_type_b_probe_is_called_normal(host, max31856, capsys):
    host.tc.check_wiring(max31856(host, "B", 25.0)[1])
    assert "normal under 50 C" in capsys.readouterr().out


def test_it_takes_only_a_sensor(host):
    with pytest.raises(TypeError, match="takes a tc sensor"):
        host.tc.check_wiring(host.tc.K)
