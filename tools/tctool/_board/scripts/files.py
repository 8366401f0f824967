"""Runs on the board, from RAM: the file calls of tctool install."""

import os

_FOLDER = 0x4000
_NO_SUCH_FILE = (2, 20)  # ENOENT, and ENOTDIR for a path that leads through a file


def exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError as error:
        if error.args[0] not in _NO_SUCH_FILE:
            raise
        return False
    return True


def is_folder(path: str) -> bool:
    return exists(path) and bool(os.stat(path)[0] & _FOLDER)


def entries(folder: str) -> "list[tuple[str, int | None]]":
    """Return each name with its size, which is None for a folder."""
    found = os.ilistdir(folder)  # type: ignore[attr-defined]
    return [(entry[0], None if entry[1] & _FOLDER else entry[3]) for entry in found]


def digest(path: str) -> "bytes | None":
    try:
        from hashlib import sha256
    except ImportError:
        return None
    total = sha256()
    with open(path, "rb") as file:
        while piece := file.read(512):
            total.update(piece)
    return total.digest()


def with_folders(path: str) -> str:
    """Make the folders that lead to `path`, and return it."""
    folder = path[: max(path.rfind("/"), 0)]
    if folder and not exists(folder):
        os.mkdir(with_folders(folder))
    return path


def copy(source: str, target: str) -> None:
    with open(source, "rb") as old, open(with_folders(target), "wb") as new:
        while piece := old.read(512):
            new.write(piece)


def rename(pairs: "list[tuple[str, str]]") -> None:
    for source, target in pairs:
        os.rename(source, with_folders(target))
