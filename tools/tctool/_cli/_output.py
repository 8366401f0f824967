"""Output files that are whole or absent."""

import io
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO

from tctool._errors import InputError

_STREAM_FOLDERS = (Path("/dev"), Path("/dev/fd"))


@contextmanager
def atomic_binary(path: Path, inputs: Iterable[Path] = ()) -> Iterator[BinaryIO]:
    """Open a file that takes the place of `path` only if the block ends well. It may be none of `inputs`."""
    if path.is_file() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path} is also the input; give the output another name")
    # A device or a pipe must not be replaced, nor the file that a shell has put behind /dev/stdout.
    if path.exists() and (not path.is_file() or path.parent in _STREAM_FOLDERS):
        with path.open("ab") as stream:
            yield stream
        return
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"{path} is read-only")
    target = Path(os.path.realpath(path))  # a link stays a link
    draft = target.with_name(f".tctool-{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if error.filename != str(draft):
            raise
        raise InputError(f"cannot write {path}: {error.strerror}") from error
    finally:
        if draft.exists():
            draft.unlink()


@contextmanager
def atomic_text(path: Path, inputs: Iterable[Path] = (), encoding: str = "utf-8") -> Iterator[TextIO]:
    """Do as `atomic_binary` does, for text. Line ends are written as they are given."""
    with atomic_binary(path, inputs) as binary:
        text = io.TextIOWrapper(binary, encoding, newline="")
        try:
            yield text
        finally:
            text.detach()  # flushes, and leaves the closing to its owner
