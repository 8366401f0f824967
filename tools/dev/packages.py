"""Write the file lists that mip installs from. It takes no wildcards."""

import json
from collections.abc import Iterable
from pathlib import Path

from dev import library, selection
from dev.paths import LIB, ROOT


def _package(files: Iterable[str]) -> str:
    folder = LIB.relative_to(ROOT).as_posix()
    urls = ",\n".join(f"    {json.dumps([file, f'{folder}/{file}'])}" for file in files)
    return (
        '{\n  "comment": "Written by `make generate`.",\n'
        f'  "version": "{library.version()}",\n  "urls": [\n{urls}\n  ]\n}}\n'
    )


def generated_files() -> dict[Path, str]:
    """Return the text of each list."""
    return {
        ROOT / "package.json": _package(library.sources()),
        ROOT / "package-core.json": _package(selection.select("K", "none")),
    }


if __name__ == "__main__":
    for path, text in generated_files().items():
        path.write_text(text, encoding="utf-8", newline="\n")
