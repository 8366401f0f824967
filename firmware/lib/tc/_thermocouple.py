"""A thermocouple type: its tables, and the calls that convert with them."""

import sys
from struct import pack_into

from tc._compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from typing import Any

    from tc._kernel import forward, handle, invert, invert_block

    BACKEND: str
else:
    BACKEND = "python"
    if sys.implementation.name == "micropython":
        try:
            from tc._kernel_viper import forward, handle, invert, invert_block

            BACKEND = "viper"
        except (ImportError, SyntaxError, ValueError, MemoryError):
            pass  # left out, no viper here, built for another processor, or no RAM for machine code
    if BACKEND == "python":
        from tc._kernel import forward, handle, invert, invert_block

# What the kernels return in place of a temperature.
UNDER = const(-0x3FFFFFFE)
OVER = const(-0x3FFFFFFD)
COLD_JUNCTION = const(-0x3FFFFFFC)

_INVALID = const(-0x3FFFFFFF)
_TICKS_PER_C = const(16000)
# Far outside any table, yet safe to scale and add. Viper would wrap what is larger.
_HUGE_NV = const(0x10000000)
_HUGE_MC = const(0x1000000)


class Thermocouple:
    """One type of thermocouple, such as tc.K. The terminals are at `cold_c` or `cold_mc`.

    Out of range, a call raises tc.UnderRange, tc.OverRange or tc.ColdJunctionRange. S is the Seebeck
    coefficient.
    """

    _custom = False  # True for a calibrated probe or a user's own curve

    def __init__(
        self,
        version: int,
        name: str,
        base: "str | None",
        limits: "tuple[int, ...]",
        forward_table: "tuple[int, ...]",
        inverse_table: "tuple[int, ...]",
    ) -> None:
        # For generated modules alone: nothing here checks the tables. See tc.load_type.
        if version != 1:
            raise ValueError("lib/tc mixes two releases; copy it again")
        self.name = name
        self._base = base
        self._limits = limits
        self._tables = (forward_table, inverse_table)
        self._handle = handle(self._tables)

    def __repr__(self) -> str:
        return "<type " + self.name + " thermocouple>"

    @property
    def min_c(self) -> float:
        """The start of the standard's range."""
        return self._limits[0] / 1000

    @property
    def max_c(self) -> float:
        """The end of the standard's range."""
        return self._limits[1] / 1000

    @property
    def _floor_mc(self) -> int:
        return self._limits[3]

    def celsius(self, emf_uv: float, cold_c: float = 0.0) -> float:
        """Return the probe's temperature, within 0.001 °C + 0.02 µV / S."""
        if -1e6 < emf_uv < 1e6 and -1e4 < cold_c < 1e4:
            t_mc = invert(self._handle, round(emf_uv * 1000), round(cold_c * _TICKS_PER_C))
            if t_mc > COLD_JUNCTION:
                return t_mc / 1000
        raise _errors().for_voltage(self, emf_uv, cold_c, 1)

    def millicelsius(self, emf_nv: int, cold_mc: int = 0) -> int:
        """Return what `celsius` does, from and as integers. Allocates nothing."""
        if -_HUGE_NV < emf_nv < _HUGE_NV and -_HUGE_MC < cold_mc < _HUGE_MC:
            t_mc = invert(self._handle, emf_nv, cold_mc << 4)
            if t_mc > COLD_JUNCTION:
                return t_mc
        raise _errors().for_voltage(self, emf_nv, cold_mc, 1000)

    def _try_millicelsius(self, emf_nv: int, cold_mc: int) -> int:
        """Return m°C, or UNDER, OVER or COLD_JUNCTION."""
        if not -_HUGE_MC < cold_mc < _HUGE_MC:
            return COLD_JUNCTION
        if not -_HUGE_NV < emf_nv < _HUGE_NV:
            emf_nv = _HUGE_NV if emf_nv > 0 else -_HUGE_NV
        return invert(self._handle, emf_nv, cold_mc << 4)

    def millicelsius_into(self, out: "array[int]", emf_nv: "array[int]", cold_mc: int = 0) -> int:
        """Convert one array('i') into another or itself, and return how many results are tc.INVALID.

        Works with the heap locked, so a hard interrupt handler may call it.
        """
        _check_block(out, len(emf_nv))
        _check_block(emf_nv, len(out))
        if self._takes_cold(cold_mc):
            return invert_block(self._handle, out, emf_nv, forward(self._handle, cold_mc << 4))
        for at in range(len(out)):
            out[at] = _INVALID
        return len(out)

    def _takes_cold(self, cold_mc: int) -> bool:
        return (self._tables[0][0] >> 4) < cold_mc <= self._limits[1]

    def nanovolts(self, t_mc: int, cold_mc: int = 0) -> int:
        """Return what `microvolts` does, from and as integers. Allocates nothing."""
        if self._limits[2] <= t_mc <= self._limits[1] and self._takes_cold(cold_mc):
            return self._terminal_nv(t_mc << 4, cold_mc << 4)
        raise _errors().for_temperature(self, t_mc, cold_mc, 1000)

    def microvolts(self, t_c: float, cold_c: float = 0.0) -> float:
        """Return the voltage at the terminals, within 0.01 µV, or 0.02 µV unless they are at 0 °C."""
        if -1e4 < t_c < 1e4 and -1e4 < cold_c < 1e4:
            ticks, cold = round(t_c * _TICKS_PER_C), round(cold_c * _TICKS_PER_C)
            low, high = self._tables[0][:2]
            if (self._limits[2] << 4) - 8 <= ticks <= high and low <= cold <= high:
                return self._terminal_nv(ticks, cold) / 1000
        raise _errors().for_temperature(self, t_c, cold_c, 1)

    def _terminal_nv(self, ticks: int, cold: int) -> int:
        return forward(self._handle, ticks) - forward(self._handle, cold) + self._limits[4]

    def seebeck(self, t_c: float) -> float:
        """Return S in µV/°C, within 0.02 µV/°C + 0.1 %."""
        self.microvolts(t_c, self.max_c)  # for its range check
        table = self._tables[0]
        ticks = t_c * _TICKS_PER_C
        at = len(table) - 8
        while ticks < table[at] > table[0]:
            at -= 8
        _, middle, _, slope, shift, a, b, c = table[at : at + 8]
        # The derivative of the kernel's row, in 1/8 nV a tick, is half of S.
        u = (ticks - middle) / 32768 * slope / 32768
        return (0.5**shift + (a + u * (2 * b + 3 * c * u)) / 0x10000000) * slope * 2  # type: ignore[no-any-return]


def _check_block(block: "array[int]", length: int) -> None:
    try:
        if len(block) == length:
            pack_into("0s", block, 4 * length, b"")  # writes nothing, and raises if the buffer is shorter
            return
    except Exception:  # ValueError on a board, struct.error on CPython, TypeError for a list
        pass
    raise ValueError("out and emf_nv must be array('i') of equal length")


def _errors() -> "Any":
    return __import__("tc._errors")._errors  # only a program that meets one pays for the messages
