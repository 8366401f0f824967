"""The front ends of `dev.front_ends`, and the faults that tests switch on and off."""

from dev.front_ends import *  # noqa: F403


def setting(target, name, value, normal):
    return lambda: setattr(target, name, value), lambda: setattr(target, name, normal)


def injections(bench, rng):
    """Return by name each fault's beginning and end."""
    chip, bus = bench.chip, bench.bus
    found = {
        "open probe": setting(bench.probe, "open", True, False),
        "bus error": (lambda: bus.fail(rng.choice([1, 2, 10**6]), rng.randrange(4)), lambda: bus.fail(0)),
    }
    if bench.front.bus == "adc":
        return found
    if "continuous" in bench.front.options:  # the chip then tests for it only in every 16th conversion
        del found["open probe"]
    found["reset"] = (chip.power_cycle, lambda: None)
    for absence in ("low", "high", "random"):
        found["absent " + absence] = setting(chip, "absent", absence, None)
    if bench.front.shows_stuck:
        found["stuck"] = setting(chip, "stuck", True, False)
    return found
