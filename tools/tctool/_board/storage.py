"""A board's file system: over its serial port, or as a CIRCUITPY drive."""

import hashlib
import math
import os
import shutil
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from pathlib import Path

from tctool._board.link import SerialBoard
from tctool._errors import InputError

# The size of each file under a folder, by its path from there. A folder's path ends in a slash.
Listing = dict[str, int]

DRAFT = ".part"  # ends the name of a file until it is whole
PIECE_BYTES = 1024

_LITTLEFS_BLOCK_BYTES = 4096  # the ports that use FAT have smaller ones
_SCRIPT = Path(__file__).with_name("scripts") / "files.py"


class Storage(ABC):
    """Paths are relative to the folder that the program is in. Missing folders are made as needed."""

    program: str
    start_files: tuple[str, ...]
    form: str
    block_bytes: int
    folder_blocks = 1  # what a new folder takes from `free_blocks`
    inline_bytes = 0  # LittleFS keeps a file up to this size in its folder's own blocks

    @abstractmethod
    def free_blocks(self) -> int:
        """Return the room that is left. A full LittleFS reports less than none."""

    @abstractmethod
    def _entries(self, folder: str) -> Iterable[tuple[str, int | None]] | None:
        """Return each name with its size, which is None for a folder; or None if there is no such folder."""

    @abstractmethod
    def read(self, path: str) -> bytes | None:
        """Return a file's content, or None if there is no such file."""

    @abstractmethod
    def write(self, path: str, content: bytes) -> None:
        """Write a file."""

    @abstractmethod
    def rename(self, pairs: Sequence[tuple[str, str]]) -> None:
        """Give some files or folders new paths, in quick succession."""

    @abstractmethod
    def remove(self, path: str) -> None:
        """Remove a file, or an empty folder whose path ends in a slash."""

    def holds(self, path: str, content: bytes) -> bool:
        """Return whether a file has this content."""
        return self.read(path) == content

    def copy(self, source: str, target: str, content: bytes) -> None:
        """Copy a file that is known to have this content."""
        self.write(target, content)

    def write_checked(self, path: str, content: bytes, twin: str | None = None) -> None:
        """Write a file and check it. `twin` is a file on the board that has the same content."""
        if twin:
            self.copy(twin, path, content)
        else:
            self.write(path, content)
        if not self.holds(path, content):
            raise InputError(f"{path} was spoilt on its way to the flash: try another cable")

    def replace(self, path: str, content: bytes) -> None:
        """Write a file so that it is at all times either as it was, or whole."""
        self.write_checked(path + DRAFT, content)
        self.rename([(path + DRAFT, path)])

    def listing(self, folder: str) -> Listing:
        """Return all that is under a folder, and the folder itself as "". It is empty if there is none."""
        entries = self._entries(folder)
        found = {} if entries is None else {"": 0}
        for name, size in entries or ():
            if size is None:
                found |= {f"{name}/{path}": size for path, size in self.listing(f"{folder}/{name}").items()}
            else:
                found[name] = size
        return found


class Flash(Storage):
    """The file system of a MicroPython board."""

    program = "main.py"
    start_files = ("main.py",)

    def __init__(self, board: SerialBoard) -> None:
        self._board = board
        self.form = board.form
        board.run(_SCRIPT.read_text(encoding="utf-8"))
        self.block_bytes = board.value("os.statvfs(os.getcwd())[1]")
        if self.block_bytes >= _LITTLEFS_BLOCK_BYTES:
            self.folder_blocks = 4  # LittleFS keeps two copies, and os.statvfs counts each twice
            self.inline_bytes = 512 if board.platform == "rp2" else 128  # that port has a larger cache

    def free_blocks(self) -> int:
        return int(self._board.value("os.statvfs(os.getcwd())[4]"))

    def _entries(self, folder: str) -> list[tuple[str, int | None]] | None:
        found = self._board.value(f"entries({folder!r}) if is_folder({folder!r}) else None")
        return None if found is None else list(found)

    def read(self, path: str) -> bytes | None:
        if not self._board.value(f"exists({path!r}) and not is_folder({path!r})"):
            return None
        self._board.run(f"file = open({path!r}, 'rb')")
        content = b"".join(iter(lambda: self._board.value(f"file.read({PIECE_BYTES})"), b""))
        self._board.run("file.close()")
        return content

    def write(self, path: str, content: bytes) -> None:
        starts = range(0, len(content) or 1, PIECE_BYTES)
        steps = [f"file.write({content[start : start + PIECE_BYTES]!r})" for start in starts]
        steps[0] = f"file = open(with_folders({path!r}), 'wb')\n{steps[0]}"
        steps[-1] += "\nfile.close()"
        for step in steps:
            self._board.run(step)

    def rename(self, pairs: Sequence[tuple[str, str]]) -> None:
        # As one script, which the board finishes even if the computer stops.
        self._board.run(f"rename({list(pairs)!r})")

    def remove(self, path: str) -> None:
        self._board.run(f"os.{'rmdir' if path.endswith('/') else 'remove'}({path.removesuffix('/')!r})")

    def holds(self, path: str, content: bytes) -> bool:
        digest = self._board.value(f"digest({path!r})")
        return super().holds(path, content) if digest is None else digest == hashlib.sha256(content).digest()

    def copy(self, source: str, target: str, content: bytes) -> None:
        self._board.run(f"copy({source!r}, {target!r})")


class Drive(Storage):
    """The drive of a CircuitPython board."""

    program = "code.py"
    # CircuitPython runs the first of these that it finds, so a new code.py would displace a main.py.
    start_files = ("code.txt", "code.py", "main.txt", "main.py")
    form = "source"

    def __init__(self, root: Path) -> None:
        if not (root / "boot_out.txt").is_file():
            raise InputError(f"{root} is not a CIRCUITPY drive: it has no boot_out.txt")
        self._root = root
        if hasattr(os, "statvfs"):
            self.block_bytes = os.statvfs(root).f_frsize
        else:  # Python cannot ask Windows for the size of a cluster, but each of these is a multiple of it
            self.block_bytes = math.gcd(*shutil.disk_usage(root), 4096)

    def free_blocks(self) -> int:
        return shutil.disk_usage(self._root).free // self.block_bytes

    def _entries(self, folder: str) -> list[tuple[str, int | None]] | None:
        if not (self._root / folder).is_dir():
            return None
        paths = (self._root / folder).iterdir()
        return [(path.name, None if path.is_dir() else path.stat().st_size) for path in paths]

    def _with_folders(self, path: str) -> Path:
        (self._root / path).parent.mkdir(parents=True, exist_ok=True)
        return self._root / path

    def read(self, path: str) -> bytes | None:
        return (self._root / path).read_bytes() if (self._root / path).is_file() else None

    def write(self, path: str, content: bytes) -> None:
        with self._with_folders(path).open("wb") as file:
            file.write(content)
            # The board may be reset or unplugged as soon as the command ends.
            file.flush()
            os.fsync(file.fileno())

    def rename(self, pairs: Sequence[tuple[str, str]]) -> None:
        for source, target in pairs:
            (self._root / source).replace(self._with_folders(target))
        if os.name != "nt":  # which cannot open a folder, and writes a removable drive at once
            for folder in {(self._root / target).parent for _, target in pairs}:
                descriptor = os.open(folder, os.O_RDONLY)
                try:
                    os.fsync(descriptor)
                finally:
                    os.close(descriptor)

    def remove(self, path: str) -> None:
        if path.endswith("/"):
            (self._root / path).rmdir()
        else:  # macOS removes a file's "._" twin along with it
            (self._root / path).unlink(missing_ok=True)
