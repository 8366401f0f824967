"""Every order of calls, up to a length, by a loop and a task on two sensors of one chip."""

from collections.abc import Iterator
from itertools import product

from dev.front_ends import BY_NAME
from dev.verify.schedules import recovery
from dev.verify.schedules.installation import Group
from dev.verify.schedules.program import Program

Order = tuple[tuple[str, int], ...]  # each step is a method of `Program`, and its argument

# With the length of their orders.
PAIRS = (
    (Group(BY_NAME["MAX31856"], "multiplexer", 2), 4),
    (Group(BY_NAME["MAX31856"].mode(continuous=True), "chip", 2), 3),
    (Group(BY_NAME["MAX31855"], "multiplexer", 2), 3),
    (Group(BY_NAME["ADS1118"], "chip", 2), 3),
    (Group(BY_NAME["MCP3424"], "chip", 2), 3),
)
_ON_A_SENSOR = ("start", "fetch", "latest", "read", "sleep", "read_async")  # `fetch` includes `ready`
_STEPS = (*product(_ON_A_SENSOR, (0, 1)), ("cancel", 1), ("wait", 120), ("wait", 11_000))


def orders(length: int) -> Iterator[Order]:
    """Give each order of this length. The sensors are alike, so the first that is called is number 0."""
    for order in product(_STEPS, repeat=length):
        if next((at for name, at in order if name in _ON_A_SENSOR), 0) == 0:
            yield order


def run(group: Group, order: Order) -> None:
    """Make the calls, and then see both sensors answer. Raises `Broken`."""
    with Program([group]) as program:
        for name, argument in order:
            getattr(program, name)(argument)
        recovery.by_steps(program, 200)
