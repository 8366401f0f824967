"""Simulated hardware under `tc`, on any runtime."""

from dev.rig._machine import Machine
from dev.rig._pico import ONEWIRE_SOURCE, PicoWires, attach_max31856
from dev.rig._rig import APIS, RIGS, Rig

__all__ = ["APIS", "ONEWIRE_SOURCE", "RIGS", "Machine", "PicoWires", "Rig", "attach_max31856"]
