"""Freezes tc into MicroPython firmware. In a board's manifest: include("path/to/manifest.py").

Add viper=False for a port that has no native code emitter.
"""

# The firmware build supplies these names, and runs this file in its own folder.
# ruff: noqa: F821
import re
import sys
from pathlib import Path

_BOXED = re.compile(
    rb"static const mp_obj_int_t (const_obj_tc_\w+) = "
    rb".*\.neg=([01]),.*const uint(\d+)_t\[\]\)\{([^}]*)\}+;\r?\n"
)


def _unbox(c_source: bytes) -> bytes:
    """Turn the long integers among tc's constants back into the small ones that they are in a .mpy.

    The freezer boxes all beyond 14 bits, for the sake of 16-bit ports, and has no option against it.
    The kernel cannot read a boxed table in place, so tc would copy each one to the heap.
    """
    small = {}

    def take(match: "re.Match[bytes]") -> bytes:
        name, negative, bits, digits = match.groups()
        size = sum(int(digit, 16) << place * int(bits) for place, digit in enumerate(digits.split(b",")))
        if size >= 1 << 30:
            return match[0]
        small[name] = b"MP_ROM_INT(%d)" % (-size if negative == b"1" else size)
        return b""

    rest = _BOXED.sub(take, c_source)
    return re.sub(rb"MP_ROM_PTR\(&(\w+)\)", lambda match: small.get(match[1], match[0]), rest)


def _filter_freezer_output() -> None:
    """Wrap the call by which makemanifest.py runs the freezer. Under any other tool, do nothing."""
    build = sys.modules["__main__"]
    if Path(getattr(build, "__file__", "")).name == "makemanifest.py" and hasattr(build, "system"):
        run = build.system

        def run_and_unbox(command: "list[str]") -> "tuple[int, bytes]":
            status, output = run(command)
            return status, _unbox(output)

        build.system = run_and_unbox


metadata(description="Thermocouple conversion and sensor drivers", license="MIT")
options.defaults(viper=True)

for path in sorted(Path("firmware/lib/tc").rglob("*.py")):
    if options.viper or b"@micropython.viper" not in path.read_bytes():
        module(path.relative_to("firmware/lib").as_posix(), base_path="firmware/lib")
_filter_freezer_output()
