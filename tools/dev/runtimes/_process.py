"""A child process that is spoken to in lines, with a deadline on every wait."""

import os
import select
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Self


class ScriptError(Exception):
    """A script raised, or its interpreter died. The message holds the traceback."""

    def __init__(self, message: str, output: str = "") -> None:
        super().__init__(f"{message}\nThe output ends:\n{output[-2000:]}" if output else message)
        self.output = output


class Process:
    """A running program with pipes on its standard input and output. Use it in a `with` block."""

    def __init__(
        self, command: Sequence[str], env: Mapping[str, str] | None = None, cwd: Path | None = None
    ) -> None:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 (close() closes it)
        self._child = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            env=env,
            cwd=cwd,
            bufsize=0,
        )
        assert self._child.stdin and self._child.stdout
        self._stdin, self._stdout = self._child.stdin, self._child.stdout
        os.set_blocking(self._stdin.fileno(), False)
        self._unread = bytearray()

    def send(self, line: str, timeout_s: float = 60) -> None:
        """Write one line to the program."""
        deadline = time.monotonic() + timeout_s
        data = memoryview(line.encode() + b"\n")
        while data:
            if not select.select([], [self._stdin], [], max(deadline - time.monotonic(), 0))[1]:
                raise TimeoutError(f"the program took no input for {timeout_s} s")
            try:
                data = data[self._stdin.write(data) or 0 :]
            except BrokenPipeError:
                self._check_exit()
                raise

    def receive(self, timeout_s: float = 60) -> str | None:
        """Return the next line without its end, or None once the program has ended without an error."""
        deadline = time.monotonic() + timeout_s
        while b"\n" not in self._unread:
            if not select.select([self._stdout], [], [], max(deadline - time.monotonic(), 0))[0]:
                raise TimeoutError(f"the program wrote no line for {timeout_s} s")
            data = self._stdout.read(65536)
            if not data and not self._unread:
                self._check_exit()
                return None
            self._unread += data or b"\n"
        line, _, self._unread = self._unread.partition(b"\n")
        return line.decode()

    def _check_exit(self) -> None:
        if status := self._child.wait(60):
            self._errors.seek(0)
            raise ScriptError(f"exit status {status}\n{self._errors.read().decode(errors='replace')}")

    def close(self) -> None:
        """End the program."""
        self._child.kill()
        self._child.wait()
        for stream in (self._stdin, self._stdout, self._errors):
            stream.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
