"""Every clock read and sleep of the package. Call through the module, so that tests can replace them."""

import time

try:
    from micropython import const  # saves loading _compat
except ImportError:
    from tc._compat import const  # type: ignore[assignment, no-redef, unused-ignore]

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_MASK = const(0x1FFFFFFF)  # CircuitPython wraps at 2^29, so every runtime is made to
_HALF = const(0x10000000)

_time: "Any" = time  # each runtime has other functions here
if hasattr(_time, "ticks_ms"):
    _raw_ms = _time.ticks_ms
else:
    try:
        _raw_ms = __import__("supervisor").ticks_ms
    except (ImportError, AttributeError):  # PyPI has an unrelated "supervisor"

        def _raw_ms() -> "Any":
            return _time.monotonic_ns() // 1_000_000


def ticks_ms() -> int:
    """Return a millisecond counter that wraps at 2^29 on every runtime."""
    now: int = _raw_ms()
    return now & _MASK


def ticks_diff(later: int, earlier: int) -> int:
    """Return the milliseconds between two `ticks_ms` values less than 3.1 days apart."""
    return ((later - earlier + _HALF) & _MASK) - _HALF


def sleep_ms(delay_ms: int) -> None:
    """Block for `delay_ms`."""
    time.sleep(delay_ms / 1000)


async def sleep_async(delay_ms: int) -> None:
    """Let other tasks run for `delay_ms`."""
    await __import__("asyncio").sleep(delay_ms / 1000)
