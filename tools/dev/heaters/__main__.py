"""Try the heater watch on the bench, and print the table of docs/heaters.md."""

import argparse
from collections import Counter
from collections.abc import Iterable

import tc
from dev.errors import run_command
from dev.heaters.controllers import CONTROLLERS
from dev.heaters.plants import HEATERS, Heater, random_heater
from dev.heaters.runs import BAD_PROBES, run, scenarios

_COLUMNS = ("Healthy runs that tripped", "Bad probes that did harm", "Welded relays that did harm unreported")


def _row(label: str, heaters: Iterable[Heater]) -> str:
    """Print each run that goes wrong, and return a row of the table."""
    runs: Counter[int] = Counter()
    wrong: Counter[int] = Counter()
    for heater in heaters:
        for controller in CONTROLLERS:
            for scenario in scenarios(heater):
                outcome = run(scenario, controller)
                if outcome.struck and scenario.event == "dead element":
                    continue
                column = 0 if not outcome.struck else 1 if scenario.event in BAD_PROBES else 2
                runs[column] += 1
                if outcome.harmed if outcome.struck else outcome.verdict:
                    wrong[column] += 1
                    found = tc.faults.names(outcome.verdict)
                    print(heater.name, controller, scenario.event, scenario.moment, found, sep=", ")
    return f"| {label} | " + " | ".join(f"{wrong[at]} of {runs[at]:,}" for at in range(len(_COLUMNS))) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--random", type=int, default=100, metavar="COUNT", help="how many random heaters")
    count = parser.parse_args().random
    rows = _row("The four", HEATERS), _row(f"{count} at random", map(random_heater, range(count)))
    print("| Heaters | " + " | ".join(_COLUMNS) + " |", "|---" * 4 + "|", *rows, sep="\n")


if __name__ == "__main__":
    run_command(main)
