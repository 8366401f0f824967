"""Trying the cases of a scenario, and counting them."""

from collections import Counter
from dataclasses import dataclass, field

from dev.front_ends import FRONT_ENDS, MAIN_MODES, SLOW_MODES
from dev.verify.sensors import cases
from dev.verify.sensors.blind_spots import blind_spots_of
from dev.verify.sensors.cases import Family
from dev.verify.sensors.faults import Fault
from dev.verify.sensors.trial import NEW, WARM, WARM_BELOW_ZERO, WARM_IN_THE_ROOM, Scenario, Trial, scenarios


@dataclass
class Tally:
    """How many cases were tried, which fell into a blind spot, and which failed."""

    singles: int = 0
    several: int = 0
    blind: Counter[str] = field(default_factory=Counter)
    failures: list[str] = field(default_factory=list)

    def add(self, other: "Tally") -> None:
        """Count those of `other` too."""
        self.singles += other.singles
        self.several += other.several
        self.blind += other.blind
        self.failures += other.failures

    def attempt(self, scenario: Scenario, faults: tuple[Fault, ...]) -> None:
        """Try one case, and count it."""
        self.singles += len(faults) == 1
        self.several += len(faults) > 1
        if failure := Trial(scenario, faults).failure:
            spots = [
                spot
                for spot in blind_spots_of(scenario.front)
                if failure.startswith(spot.excuses) and spot.only_at_c in (None, scenario.hot_c)
            ]
            if spots := [spot for spot in spots if faults and spot.covers(scenario.front, faults)]:
                self.blind[spots[0].words] += 1
            else:
                self.failures.append(f"{scenario}, {list(faults)}: {failure}")


def families_of(scenario: Scenario) -> list[Family]:
    """Return the families of cases for a scenario. The costlier ones are tried in fewer scenarios."""
    if scenario.front in SLOW_MODES:
        return [cases.no_fault]
    which = scenarios(scenario.front).index(scenario)
    is_main, is_first = scenario.front in MAIN_MODES, which == WARM
    families: list[Family] = []
    if is_main or which in (WARM, WARM_BELOW_ZERO, NEW):
        families.append(cases.initial_states)
    if is_first and is_main:
        families += [cases.together, cases.repeats]
    if is_first or is_main:
        families += [cases.singles, cases.pairs]
    if is_first and scenario.front.bus != "adc":
        families.append(cases.after_an_outage)
    if is_first and scenario.front in FRONT_ENDS:
        families += [cases.two_resets, cases.on_a_wrong_result]
    if is_first and "continuous" in scenario.front.options:
        families.append(cases.phases)
    # At room temperature, a result of other settings is still in range.
    if which == WARM_IN_THE_ROOM and scenario.front.name in ("MAX31856", "MAX31856, 1SHOT clears at once"):
        families += [cases.while_taking_over, cases.two_bits_out]
    if scenario.front in FRONT_ENDS and not scenario.warm:
        families.append(cases.late_conversions)
    return families


def check(scenario: Scenario) -> Tally:
    """Try the scenario with no fault, and then with every case."""
    tally = Tally()
    tally.attempt(scenario, ())
    if not tally.failures:  # or it may not even have reached the read
        for family in families_of(scenario):
            for faults in family(scenario):
                tally.attempt(scenario, faults)
    return tally
