"""`const` for every runtime. MicroPython's compiler folds it by name, so this one only runs on CPython."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeVar

    T = TypeVar("T")


def const(value: "T") -> "T":
    """Return `value`."""
    return value
