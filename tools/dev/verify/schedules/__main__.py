"""Try seeded programs of many sensors and callers, and every short order of calls on two sensors."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from itertools import islice

from dev.errors import CommandError, run_command
from dev.verify.schedules import orders, seeded
from dev.verify.schedules.program import Broken

_PROGRAMS = 400
_SHARES = 8  # of the orders, among the processes
_FAILURES_SHOWN = 10


def _seeded(seed: int) -> seeded.Outcome | str:
    try:
        return seeded.run(seed)
    except Broken as broken:
        return f"seeded.run({seed}): {broken}"


def _orders(job: tuple[int, int]) -> tuple[int, list[str]]:
    (group, length), failures = orders.PAIRS[job[0]], []
    share = list(islice(orders.orders(length), job[1], None, _SHARES))
    for order in share:
        try:
            orders.run(group, order)
        except Broken as broken:
            failures.append(f"{group}, {order}: {broken}")
    return len(share), failures


def main() -> None:
    """Exit with an error if any program breaks a promise."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=int, default=_PROGRAMS, help="how many seeded programs to try")
    count = parser.parse_args().programs
    with ProcessPoolExecutor() as pool:
        ran = pool.map(_seeded, range(count), chunksize=10)
        ordered = list(
            pool.map(_orders, [(at, n) for at in range(len(orders.PAIRS)) for n in range(_SHARES)])
        )
        outcomes = list(ran)
    failures = [outcome for outcome in outcomes if isinstance(outcome, str)]
    failures += [failure for _, found in ordered for failure in found]
    if failures:
        raise CommandError("\n".join([f"{len(failures):,} programs fail:", *failures[:_FAILURES_SHOWN]]))
    calls, bus_shares, recovery_shares = zip(*outcomes, strict=True)
    print(
        f"{count:,} seeded programs of {sum(calls):,} calls, and {sum(n for n, _ in ordered):,} orders of "
        f"calls. None fails.\nAt most {max(bus_shares):.0%} of the time allowed for a call that never sleeps "
        f"was used, and {max(recovery_shares):.0%} of that for recovery."
    )


if __name__ == "__main__":
    run_command(main)
