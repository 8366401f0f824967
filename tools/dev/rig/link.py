"""Objects of one interpreter, used from another over a pair of pipes.

The same file runs at both ends, on CPython and on MicroPython, so it keeps to what both have. Numbers,
strings, bytes and containers are copied; a bytearray argument is copied there and back; any other object
stays at home, and the far end gets a `Proxy`. A message is one line: a Python expression.
"""

import builtins
import struct
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_SINGLE = sys.implementation.name != "cpython"
_MARK = "\x01"  # starts a message, which sets it apart from what the program prints


class Proxy:
    """An object at the far end."""

    def __init__(self, link: "Link", handle: int) -> None:
        object.__setattr__(self, "_link_", link)
        object.__setattr__(self, "_handle_", handle)

    def __getattr__(self, name: str) -> "Any":
        value, is_method = self._link_.ask("get", self, name)
        if is_method:
            object.__setattr__(self, name, value)  # saves a round trip on every later call
        return value

    def __setattr__(self, name: str, value: "Any") -> None:
        self._link_.ask("set", self, name, value)

    def __repr__(self) -> str:
        return str(self._link_.ask("repr", self))


class CallableProxy(Proxy):
    """A function or class at the far end."""

    def __call__(self, *args: "Any", **kwargs: "Any") -> "Any":
        result, buffers = self._link_.ask("call", self, args, kwargs)
        for index, content in buffers:
            args[index][:] = content
        return result


class Link:
    """One end. `errors` rebuilds exceptions that are not built in, by class name, from the far original."""

    def __init__(self, readline: "Callable[[], str]", write: "Callable[[str], Any]") -> None:
        self._readline = readline
        self._write = write
        self._objects: list[Any] = []
        self._proxies: dict[int, Proxy] = {}
        self._names = {"far": self._proxy, "near": self._objects, "real": _real}
        self.errors: dict[str, Callable[[Any], BaseException]] = {}
        self.on_print: Callable[[str], Any] = print

    def _proxy(self, handle: int, is_callable: bool) -> Proxy:
        if handle not in self._proxies:
            self._proxies[handle] = (CallableProxy if is_callable else Proxy)(self, handle)
        return self._proxies[handle]

    def _encode(self, value: "Any") -> str:
        kind = type(value)
        if kind is Proxy or kind is CallableProxy:
            return "near[" + str(value._handle_) + "]"
        if value is None or kind in (bool, int, str, bytes, bytearray):
            return repr(value)
        if isinstance(value, float):  # as bits, because MicroPython parses and prints floats inexactly
            return "real(" + repr(struct.pack("<f" if _SINGLE else "<d", value)) + ")"
        if kind is list or kind is tuple:
            items = "".join([self._encode(item) + "," for item in value])
            return "[" + items + "]" if kind is list else "(" + items + ")"
        if kind is dict:
            return "dict(" + self._encode(list(value.items())) + ")"
        return "far(" + str(self._handle(value)) + "," + str(callable(value)) + ")"

    def _handle(self, value: "Any") -> int:
        for handle, known in enumerate(self._objects):  # id() overflows where there are no long integers
            if known is value:
                return handle
        self._objects.append(value)
        return len(self._objects) - 1

    def _send(self, *message: "Any") -> None:
        self._write(_MARK + self._encode(message) + "\n")

    def ask(self, *request: "Any") -> "Any":
        """Have the far end do something, and serve it meanwhile."""
        self._send(*request)
        return self.serve()

    def serve(self) -> "Any":
        """Answer requests until an answer of our own arrives."""
        while True:
            line = self._readline()
            if not line:
                raise EOFError("the other interpreter has ended")
            printed, mark, text = line.partition(_MARK)
            if printed:
                self.on_print(printed)
            if not mark:
                continue
            message = eval(text, self._names)
            if message[0] == "value":
                return message[1]
            if message[0] == "error":
                raise self._rebuild(*message[1:])
            try:
                result = _perform(*message)
            except BaseException as error:
                self._send("error", type(error).__name__, error.args, error)
            else:
                self._send("value", result)

    def _rebuild(self, name: str, args: "tuple[Any, ...]", original: "Any") -> "Any":
        if name in self.errors:
            return self.errors[name](original)
        if hasattr(builtins, name):
            return getattr(builtins, name)(*args)
        return AssertionError(name + ": " + repr(args))  # which no driver mistakes for a bus error


def _real(bits: bytes) -> "Any":
    return struct.unpack("<f" if len(bits) == 4 else "<d", bits)[0]


def _perform(action: str, target: "Any", first: "Any" = None, second: "Any" = None) -> "Any":
    if action == "get":
        value = getattr(target, first)
        return value, type(value).__name__ in ("method", "bound_method")
    if action == "set":
        return setattr(target, first, second)
    if action == "call":
        result = target(*first, **second)
        return result, [(index, arg) for index, arg in enumerate(first) if type(arg) is bytearray]
    if action == "import":
        __import__(target)
        return sys.modules[target]
    return repr(target)


if __name__ == "__main__":
    try:
        Link(sys.stdin.readline, sys.stdout.write).serve()
    except EOFError:
        sys.exit()
