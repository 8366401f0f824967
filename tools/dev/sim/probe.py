"""A piece of thermocouple wire, and what can go wrong with it."""

import math
from functools import lru_cache

from tctool._curves import catalog


@lru_cache(maxsize=4096)
def reference_uv(type_name: str, t_c: float) -> float:
    """Return the exact E(t) of a standard type."""
    return float(catalog.curve(type_name).emf_uv(t_c))


@lru_cache(maxsize=4096)
def reference_celsius(type_name: str, emf_uv: float) -> float:
    """Return the exact inverse of `reference_uv`, for a voltage in range."""
    return float(catalog.curve(type_name).celsius(emf_uv))


class Probe:
    """A probe at `hot_c` whose wires meet copper at `cold_c`. Set any attribute at any time."""

    def __init__(self, type_name: str = "K", hot_c: float = 100.0, cold_c: float = 25.0) -> None:
        self.type_name = type_name
        self.hot_c = hot_c
        self.cold_c = cold_c
        self.open = False  # each chip shows this in its own way
        self.reversed = False
        self.shorted = False  # lead to lead, at the terminals
        self.thermometer_fails = False
        self.forced_uv: float | None = None  # a voltage source in the probe's place

    def thermometer_c(self) -> float:
        """Return what a thermometer on the terminals gives."""
        return math.nan if self.thermometer_fails else self.cold_c

    def emf_uv(self) -> float:
        """Return the voltage at the terminals."""
        if self.forced_uv is not None:
            return self.forced_uv
        if self.shorted:
            return 0.0
        emf_uv = reference_uv(self.type_name, self.hot_c) - reference_uv(self.type_name, self.cold_c)
        emf_uv += reference_uv(self.type_name, 0.0)  # not quite 0 for type A
        return -emf_uv if self.reversed else emf_uv
