"""Run a script on CPython or on a 32-bit MicroPython."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from dev.paths import LIB
from dev.runtimes._build import FOLDER, ensure
from dev.runtimes._process import Process, ScriptError

NAMES = ("cpython", "mpy32f", "mpy32c", "mpy32n")


@contextmanager
def _as_file(script: str | Path) -> Iterator[str]:
    if isinstance(script, Path):
        yield str(script.resolve())
        return
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "script.py")
        file.write_text(script, encoding="utf-8")
        yield str(file)


class Runtime:
    """One of NAMES, with `lib` on its path. CPython runs without site-packages, as bare as a board.

    A script is source text or a Path. `path` names further folders, which are searched first.
    """

    def __init__(self, name: str, lib: Path = LIB, heap_kb: int = 8192) -> None:
        if name not in NAMES:
            raise ValueError(f"{name!r} is not one of {NAMES}")
        self.name = name
        self.is_micropython = name != "cpython"
        self._lib = lib
        if self.is_micropython:
            self._command = [str(ensure("unix") / name), "-X", f"heapsize={heap_kb}K"]
        else:
            self._command = [sys.executable, "-S", "-u", "-X", "utf8"]

    def _environment(self, path: Sequence[Path]) -> dict[str, str]:
        folders = os.pathsep.join(str(folder) for folder in (*path, self._lib))
        return {**os.environ, "PYTHONPATH": folders, "MICROPYPATH": f"{folders}:{FOLDER / 'lib'}"}

    def run(
        self,
        script: str | Path,
        *args: str,
        stdin: str = "",
        path: Sequence[Path] = (),
        cwd: Path | None = None,
        timeout_s: float = 120,
    ) -> str:
        """Return what the script prints. Raise ScriptError if it fails, TimeoutError if it overruns."""
        with _as_file(script) as file:
            try:
                result = subprocess.run(
                    [*self._command, file, *args],
                    input=stdin,
                    capture_output=True,
                    encoding="utf-8",
                    env=self._environment(path),
                    cwd=cwd,
                    timeout=timeout_s,
                )
            except subprocess.TimeoutExpired:
                raise TimeoutError(f"the script ran for over {timeout_s} s on {self.name}") from None
        if result.returncode:
            raise ScriptError(f"{self.name}: exit status {result.returncode}\n{result.stderr}", result.stdout)
        return result.stdout

    @contextmanager
    def start(
        self, script: str | Path, *args: str, path: Sequence[Path] = (), cwd: Path | None = None
    ) -> Iterator[Process]:
        """Keep the script running for the length of a `with` block, to exchange lines with it."""
        with (
            _as_file(script) as file,
            Process([*self._command, file, *args], self._environment(path), cwd) as process,
        ):
            yield process
