"""Where each name of the package is, so that it can load on first use."""

import sys

from tc._compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from tc._thermocouple import Thermocouple

# fmt: off
TYPES = (
    "B", "E", "J", "K", "N", "R", "S", "T", "C", "A",
    "G", "D", "P", "M", "KP_AuFe", "PtMo", "PtRh40_20", "IrRh40_Ir", "Au_Pt", "Pt_Pd",
    "T_1968", "E_1968", "K_1968", "KP_AuFe_1968",
)
# fmt: on

# Each module, then the names that it supplies. One string takes less RAM than a dictionary.
_LAZY = (
    "_thermocouple BACKEND Thermocouple,"
    "_errors RangeError UnderRange OverRange ColdJunctionRange,"
    "_units to_fahrenheit from_fahrenheit to_kelvin from_kelvin,"
    "_loader load_type,"
    "_tolerance tolerance extension_tolerance max_temperature,"
    "_reading Reading SensorError,"
    "_clock ticks_ms ticks_diff,"
    "_group read_all read_all_async,"
    "_wiring check_wiring,"
    "_names TYPES get"
)


def _load(path: str) -> "Any":
    __import__("tc." + path)
    return sys.modules["tc." + path]


def get(name: str) -> "Thermocouple":
    """Return the type with this name, in any letter case. Raises ValueError for an unknown one."""
    for known in TYPES:
        if isinstance(name, str) and known.lower() == name.lower():
            probe: Thermocouple = _load("_tables." + known.lower()).TYPE
            return probe
    raise ValueError("unknown type " + repr(name) + "; see tc.TYPES")


def find(name: str) -> object:
    """Return the package's attribute of this name."""
    if name in TYPES:
        return get(name)
    for entry in _LAZY.split(","):
        names = entry.split()
        if name in names[1:]:
            return getattr(_load(names[0]), name)
    # MicroPython comes here for `from tc import submodule` too, and takes an AttributeError as final.
    try:
        return _load(name)
    except ImportError as error:
        if "tc." + name + "'" not in str(error):
            raise  # it exists, and something that it needs does not
    raise AttributeError("module 'tc' has no attribute " + repr(name))
