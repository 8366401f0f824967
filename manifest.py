"""Freezes tc into MicroPython firmware. In a board's manifest: include("path/to/manifest.py").

Add viper=False for a port that has no native code emitter.
"""

# The firmware build supplies these names, and runs this file in its own folder.
# ruff: noqa: F821
from pathlib import Path

metadata(description="Thermocouple conversion and sensor drivers", license="MIT")
options.defaults(viper=True)

for path in sorted(Path("firmware/lib/tc").rglob("*.py")):
    if options.viper or b"@micropython.viper" not in path.read_bytes():
        module(path.relative_to("firmware/lib").as_posix(), base_path="firmware/lib")
