"""Runs asyncio on a clock that jumps instead of waiting, for `tc.testing`."""

import math

from tc._compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, Callable

# A board stamps a task that is ready with its real ticks. Those must always seem to be in the past, so the
# virtual ticks start ahead of them, and may not get so far ahead that they wrap.
_HEAD_START_MS = const(0x2000000)
_TWO_DAYS_MS = const(172_800_000)


def sleep_ms(delay_ms: int) -> "Any":
    """Return what to await. A board's `sleep` could round a millisecond down to none."""
    asyncio = __import__("asyncio")
    return asyncio.sleep_ms(delay_ms) if hasattr(asyncio, "sleep_ms") else asyncio.sleep(delay_ms / 1000)


def run(coroutine: "Any", now_ms: "Callable[[], int]", advance: "Callable[[int], None]") -> "Any":
    """Return the result of `coroutine`. The loop reads `now_ms`, and calls `advance` where it would wait."""
    asyncio = __import__("asyncio")
    return (_on_cpython if hasattr(asyncio, "Runner") else _on_board)(asyncio, coroutine, now_ms, advance)


def _on_cpython(
    asyncio: "Any", coroutine: "Any", now_ms: "Callable[[], int]", advance: "Callable[[int], None]"
) -> "Any":
    selector = __import__("selectors").DefaultSelector()
    poll = selector.select

    def wait(timeout_s: "float | None") -> "Any":
        events = poll(None if timeout_s is None else 0)
        if timeout_s and not events:
            advance(max(math.ceil(timeout_s * 1000 - 0.001), 1))  # a float's last digit is no millisecond
        return events

    selector.select = wait
    loop = asyncio.SelectorEventLoop(selector)
    loop.time = lambda: now_ms() / 1000
    with asyncio.Runner(loop_factory=lambda: loop) as runner:
        return runner.run(coroutine)


def _on_board(
    asyncio: "Any", coroutine: "Any", now_ms: "Callable[[], int]", advance: "Callable[[int], None]"
) -> "Any":
    core = asyncio.core
    asyncio.new_event_loop()
    real_ticks, poll, began_ms = core.ticks, core._io_queue.wait_io_event, now_ms()
    first_ticks = core.ticks_add(real_ticks(), _HEAD_START_MS)

    def wait(timeout_ms: int) -> None:
        poll(min(timeout_ms, 0))
        advance(max(timeout_ms, 0))
        if now_ms() - began_ms > _TWO_DAYS_MS:
            raise RuntimeError("on a board, one run can last two days at most")

    core.ticks = lambda: core.ticks_add(first_ticks, now_ms() - began_ms)
    core._io_queue.wait_io_event = wait
    try:
        return asyncio.run(coroutine)
    finally:
        core.ticks = real_ticks
        asyncio.new_event_loop()  # drops the tasks that are still asleep in virtual time
