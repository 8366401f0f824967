"""Which files of a folder are the library's, and which the user's. docs/formats.md describes the list."""

import json
import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from tctool._board import library, unlisted
from tctool._board.storage import DRAFT, Listing, Storage
from tctool._errors import InputError

LIST = "installed.json"
_VERSION = 1
_MODULE = re.compile(r"(.+?)(?:/__init__)?(\.py|\.mpy)")
# What comes along when a computer copies the library's folder.
_LITTER = re.compile(r"(^|/)(__pycache__/|\._|\.DS_Store$|py\.typed$)")
_STUBS = ("_names.pyi", "_port/types.pyi", "_sensing/types.pyi")


def list_of(paths: Iterable[str]) -> bytes:
    """Return the content of the list of these files."""
    content = {"tc_installed": _VERSION, "tc_version": library.version(), "files": sorted(paths)}
    return json.dumps(content, separators=(",", ":")).encode()


def _listed(storage: Storage, path: str) -> set[str] | None:
    """Return the files of a list, or None if it is missing or damaged."""
    try:
        stored = json.loads(storage.read(path) or b"")
        if (version := stored["tc_installed"]) == _VERSION:
            return set(stored["files"])
    except (KeyError, TypeError, ValueError):
        return None
    raise InputError(f"{path} on the board is of version {version}; upgrade tctool to read it")


def _module(path: str) -> str | None:
    match = _MODULE.fullmatch(path)
    return match[1] if match else None


@cache
def _todays_modules() -> set[str | None]:
    return {_module(path.removeprefix("tc/")) for path in library.sources()}


def _is_of_unlisted_release(path: str) -> bool:
    stem, _, ending = path.rpartition(".")
    return ending in ("py", "mpy") and stem in unlisted.MODULES


class Folder(NamedTuple):
    """A folder that may hold the library. `ours` has its subfolders too."""

    path: str
    ours: Listing
    users: list[str]

    @property
    def exists(self) -> bool:
        return bool(self.ours)


def survey(storage: Storage, folder: str) -> Folder:
    """Return what a folder holds."""
    listing = storage.listing(folder)
    listed = _listed(storage, f"{folder}/{LIST}") if LIST in listing else None
    ours = {
        path: size
        for path, size in listing.items()
        if path in ("", LIST, LIST + DRAFT, *_STUBS)
        or path.endswith("/")
        or _LITTER.search(path)
        or _module(path) in _todays_modules()  # in either form, since a .py is imported in place of a .mpy
        or (_is_of_unlisted_release(path) if listed is None else path in listed)
    }
    return Folder(folder, ours, [path for path in listing if path not in ours])


def in_order_of_removal(paths: Iterable[str]) -> list[str]:
    """Put last the list, by which `survey` knows the others, and then each folder after what it holds."""
    return sorted(paths, key=lambda path: (path[-1:] in ("", "/"), path == LIST, -len(path), path))
