"""How many blocks of a board's file system some files take."""

import math
from collections import Counter
from collections.abc import Iterable

from tctool._board.storage import Listing, Storage

_SPLIT_BLOCKS = 2
_POINTER_BYTES = 8  # on average, of each block after a file's first
_ENTRY_BYTES = 16  # besides the name
_SPARE_BLOCKS = 6  # for lib itself, and for what LittleFS copies as it writes


def folders_of(paths: Iterable[str]) -> set[str]:
    """Return every folder that leads to these paths, as a Listing names them."""
    return {path[:end] for path in paths for end in range(len(path) + 1) if path[end - 1 : end] in ("", "/")}


def file_blocks(storage: Storage, size_bytes: int) -> int:
    """Return the blocks of one file."""
    if size_bytes <= storage.inline_bytes:
        return 0
    return math.ceil((size_bytes - _POINTER_BYTES) / (storage.block_bytes - _POINTER_BYTES))


def least_blocks(storage: Storage, listing: Listing, staying: set[str]) -> int:
    """Return the blocks that these files and their folders take for certain.

    A folder that is not among `staying` counts for half, which is all that its removal really frees.
    """
    files = sum(file_blocks(storage, size) for size in listing.values())
    return files + sum(storage.folder_blocks // (1 if one in staying else 2) for one in folders_of(listing))


def margin_blocks(storage: Storage, listing: Listing) -> int:
    """Return what writing them may take on top. LittleFS splits a folder that fills half a block."""
    filled_bytes: Counter[str] = Counter()
    for path, size in listing.items():
        folder, _, name = path.rpartition("/")
        filled_bytes[folder] += _ENTRY_BYTES + len(name) + (size if size <= storage.inline_bytes else 0)
    splits = sum(max(filled // (storage.block_bytes // 4) - 1, 0) for filled in filled_bytes.values())
    return _SPLIT_BLOCKS * splits + _SPARE_BLOCKS
