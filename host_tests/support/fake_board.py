"""A board at the far end of a serial port: MicroPython's raw REPL on CPython, with a real LittleFS."""

import builtins
import hashlib
import io
import traceback
from pathlib import Path
from types import SimpleNamespace

from littlefs import LittleFS, LittleFSError, UserContext

BLOCK_BYTES = 4096
# What sys says of each port, and how it sets LittleFS up.
PORTS = {
    "rp2": ("Raspberry Pi Pico with RP2040", 0x1306, {"prog_size": 256, "cache_size": 1024}),
    "esp32": ("Generic ESP32 module with ESP32", 0x2B06, {"prog_size": 32, "cache_size": 128}),
}
_PROMPT = b"raw REPL; CTRL-B to exit\r\n>"
_ERROR_NUMBERS = {FileNotFoundError: 2, FileExistsError: 17, IsADirectoryError: 21}


class PowerCut(BaseException):
    pass


class Chip(UserContext):
    """The flash, without the logging that takes most of the time."""

    def read(self, cfg, block, off, size):
        return self.buffer[block * BLOCK_BYTES + off : block * BLOCK_BYTES + off + size]

    def prog(self, cfg, block, off, data):
        self.buffer[block * BLOCK_BYTES + off : block * BLOCK_BYTES + off + len(data)] = data
        return 0

    def erase(self, cfg, block):
        return self.prog(cfg, block, 0, b"\xff" * BLOCK_BYTES)


class FakeBoard:
    """It is also its own pyserial port.

    `changes` notes each call that changes the flash. `before_change` is given that call's name and first
    argument, and may raise PowerCut or an error of the board's.
    """

    def __init__(self, files=(), platform="rp2", blocks=352):
        self.platform, self.blocks = platform, blocks
        self.machine, self.mpy, self._settings = PORTS[platform]
        self.modules = {"hashlib": hashlib}
        self.chip = Chip(blocks * BLOCK_BYTES)
        self.deaf_writes = 0
        self.switch_on()
        self.put(files)

    def switch_on(self, image=None):
        self.chip = Chip(buffer=bytearray(image or self.chip.buffer))
        self.disk = LittleFS(
            self.chip, block_size=BLOCK_BYTES, block_count=self.blocks, read_size=32, **self._settings
        )
        self.changes, self.before_change, self.received_bytes = [], lambda *_: None, 0
        self._output, self._script, self._scope = bytearray(), None, {}

    def put(self, files):
        for path, content in dict(files).items():
            if "/" in path:
                self.disk.makedirs(path.rpartition("/")[0], exist_ok=True)
            with self.disk.open(path, "wb") as file:
                file.write(content)

    def files(self):
        found = {}
        for folder, _, names in self.disk.walk("/"):
            for name in names:
                with self.disk.open(f"{folder}/{name}", "rb") as file:
                    found[f"{folder}/{name}".lstrip("/")] = file.read()
        return found

    @property
    def free_blocks(self):
        """As MicroPython reports them: it counts the two blocks of each folder twice."""
        return (
            self.blocks - self.disk.used_block_count - sum(2 * len(found[1]) for found in self.disk.walk("/"))
        )

    def log_until(self, free_blocks):
        """Fill the flash with a log."""
        self.put({"log.csv": b"x" * (self.free_blocks - free_blocks) * (BLOCK_BYTES - 8)})

    def _call(self, name, function, changes=True):
        def call(*arguments):
            if changes:
                self.before_change(name, arguments[0] if arguments else None)
                self.changes.append(name)
            try:
                return function(*arguments)
            except LittleFSError as error:
                raise OSError(-error.code) from None
            except tuple(_ERROR_NUMBERS) as error:
                raise OSError(_ERROR_NUMBERS[type(error)]) from None

        return call

    def _open(self, path, mode):
        """As in LittleFS, a new file is there at once, and gets its content when it is closed."""

        def whole(path, content=None):
            with self.disk.open(path, mode) as file:
                return file.read() if content is None else file.write(content)

        if mode == "rb":
            return io.BytesIO(self._call("open", whole, changes=False)(path))
        if not self._call("open", self.disk.listdir)(path.rpartition("/")[0] or "/").count(Path(path).name):
            whole(path, b"")
        pieces = []
        write, close = self._call("write", pieces.append), self._call("close", whole)

        class File:
            def write(self, data):
                write(data)

            def close(self):
                close(path, b"".join(pieces))

            def __enter__(self):
                return self

            def __exit__(self, failure, *_):
                if not failure:
                    self.close()

        return File()

    def _import(self, name, *_):
        def mode(entry):
            return 0x4000 if entry.type == 2 else 0x8000

        disk = self.disk
        implementation = SimpleNamespace(name="micropython", _mpy=self.mpy, _machine=self.machine)
        modules = self.modules | {
            "sys": SimpleNamespace(platform=self.platform, implementation=implementation),
            "os": SimpleNamespace(
                getcwd=lambda: "/",
                statvfs=lambda _: (BLOCK_BYTES, BLOCK_BYTES, self.blocks, *[self.free_blocks] * 2),
                stat=self._call("stat", lambda path: (mode(disk.stat(path)),), changes=False),
                ilistdir=lambda path: [(one.name, mode(one), 0, one.size) for one in disk.scandir(path)],
                **{
                    name: self._call(name, getattr(disk, name))
                    for name in ("mkdir", "rmdir", "remove", "rename")
                },
            ),
        }
        if name not in modules:
            raise ImportError(f"no module named {name!r}")
        return modules[name]

    def _run(self, script):
        def show(text):
            self._output += f"{text}\r\n".encode()

        own = {"__import__": self._import, "open": self._open, "print": show}
        self._scope.setdefault("__builtins__", vars(builtins) | own)
        self._output += b"\x04"
        try:
            exec(script, self._scope)
            self._output += b"\x04\x04>"
        except Exception as error:
            self._output += b"\x04" + traceback.format_exception_only(error)[-1].encode() + b"\x04>"
        except PowerCut:
            raise OSError(5, "Input/output error") from None

    def write(self, data):
        self.received_bytes += len(data)
        if self.deaf_writes:
            self.deaf_writes -= 1
        elif data == b"\r\x03":
            self._script = None
        elif self._script is not None and data == b"\x04":
            script, self._script = self._script, None
            self._run(script)
        elif self._script is not None:
            self._script += data
        elif data == b"\x05A\x01":  # raw paste, with the largest window
            self._script = b""
            self._output += b"R\x01\xff\xff"
        elif data == b"\x04":
            self._scope = {}
            self._output += b"OK\r\nMPY: soft reboot\r\n" + _PROMPT
        elif data == b"\r\x01":
            self._output += _PROMPT

    def hear(self, count):
        """Return what the board has sent."""
        data = bytes(self._output[:count])
        del self._output[:count]
        return data

    def inWaiting(self):
        return len(self._output)

    def plug_in(self, monkeypatch):
        """Be the port that any name opens."""

        def port(*_, **__):
            calls = {name: getattr(self, name) for name in ("write", "inWaiting")}
            return SimpleNamespace(
                **calls, read=lambda count: self.hear(count), isOpen=lambda: True, close=lambda: None
            )

        monkeypatch.setattr("serial.serial_for_url", port)
        return self
